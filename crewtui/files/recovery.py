"""Unsaved work, kept on disk in case the app crashes or is killed.

Each running app holds a lock beside its file. The system lets go of the lock however the app ends, so a file whose
lock can be taken is an orphan.
"""

import json
import secrets
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple

from crewtui.files.disk import modified_time, state_dir, write_atomically
from crewtui.files.guard import Guard
from crewtui.files.workspaces import ENDING, read_workspace, workspace_text
from crewtui.workspace import State, Workspace
from models.domain.errors import InputError

DELAY = 0.3  # seconds; a burst of edits is written once
DELAY_A_LEG = 2e-5  # a large file waits until the repair is drawn
SEARCH_DELAY_A_LEG = 3e-4  # and far longer for a better plan alone, or a search would keep it being written


class UnsavedWork(NamedTuple):
    state: State
    origin: dict[str, Any]  # its name, its files, and the time of its last edit


def _take_lock(file: Path) -> IO[bytes] | None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        lock = file.with_suffix(".lock").open("ab")
    except OSError:
        return None
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(lock.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        lock.close()
        return None
    return lock


def _remove(file: Path, lock: IO[bytes] | None) -> None:
    with suppress(OSError):
        file.unlink(missing_ok=True)
        if lock:
            lock.close()
        file.with_suffix(".lock").unlink(missing_ok=True)


class Orphan(NamedTuple):
    """Unsaved work that another run left. We hold its lock until it is released or discarded."""

    file: Path
    lock: IO[bytes]
    name: str
    path: Path | None
    edited: float
    files: Any = None  # as `Guard.record` gave them

    def open(self) -> Workspace:
        workspace = Workspace(read_workspace(self.file), self.name, self.path)
        workspace.saved, workspace.edited = None, self.edited
        return workspace

    def release(self) -> None:
        self.lock.close()

    def discard(self) -> None:
        _remove(self.file, self.lock)


def _orphan(file: Path, lock: IO[bytes], modified: float) -> Orphan:
    try:
        origin = json.loads(file.read_bytes())["origin"]
        name, path = str(origin["name"]), Path(origin["path"]) if origin["path"] else None
    except (OSError, ValueError, LookupError, TypeError, RecursionError):
        return Orphan(file, lock, "untitled", None, modified)
    edited = origin.get("edited")  # older recovery files have neither this nor "files"
    return Orphan(file, lock, name, path, edited if isinstance(edited, float) else modified, origin.get("files"))


def unsaved_files() -> list[Path]:
    """Those of running apps too."""
    try:
        return list((state_dir() / "unsaved").glob(f"*{ENDING}"))
    except OSError:
        return []


def orphans() -> Iterator[Orphan]:
    """The newest first."""
    for modified, file in sorted(((modified_time(file) or 0.0, file) for file in unsaved_files()), reverse=True):
        if lock := _take_lock(file):
            if file.exists():
                yield _orphan(file, lock, modified)
            else:  # its app has saved it since the folder was listed
                _remove(file, lock)


class Recovery:
    """Writes in the background. `failed` is called from another thread, once for each series of failed writes."""

    def __init__(self, failed: Callable[[str], None], guard: Guard | None = None) -> None:
        self.file = state_dir() / "unsaved" / f"{secrets.token_hex(6)}{ENDING}"
        self._failed, self._guard = failed, guard or Guard()
        self._failing = False
        self._wanted: UnsavedWork | None = None
        self._written: UnsavedWork | None = None
        self._lock: IO[bytes] | None = None
        self._writing = threading.RLock()
        self._timer: threading.Timer | None = None

    def keep(self, workspace: Workspace) -> None:
        origin = {"name": workspace.name, "path": workspace.path and str(workspace.path)}
        known = {"edited": workspace.edited, "files": self._guard.record()}
        self._wanted = UnsavedWork(workspace.state, origin | known) if workspace.unsaved else None
        wanted, written = self._wanted, self._written
        is_edit = wanted is None or written is None or wanted.origin != written.origin
        delay = DELAY + len(workspace.state.timetable) * (DELAY_A_LEG if is_edit else SEARCH_DELAY_A_LEG)
        if (timer := self._timer) and delay < timer.interval / 2:
            timer.cancel()
            self._timer = None
        if self._timer is None and wanted != written:
            self._timer = timer = threading.Timer(delay, self.flush)
            timer.daemon = True
            timer.start()

    def flush(self) -> bool:
        """Bring the file up to date now. False if it cannot be written."""
        with self._writing:
            self._timer = None
            if (wanted := self._wanted) is None:
                _remove(self.file, self._lock)
                self._lock = None
            elif wanted != self._written:
                self._lock = self._lock or _take_lock(self.file)
                try:
                    write_atomically(self.file, workspace_text(wanted.state, wanted.origin), make_folder=True)
                except InputError as error:
                    if not self._failing:
                        self._failed(f"Unsaved work is not being kept against a crash: {error}")
                    self._failing = True
                    return False
            self._written, self._failing = wanted, False
            return True

    def close(self, *, discard: bool) -> None:
        with self._writing:
            self._wanted = None if discard else self._wanted
            self.flush()
            if self._lock:
                self._lock.close()
