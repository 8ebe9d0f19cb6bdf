"""Bytes from and to the disk, and the user's folders."""

import errno
import hashlib
import io
import os
import secrets
import shutil
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from difflib import get_close_matches
from pathlib import Path
from typing import IO

from crewtui.files import size_limits
from models.domain.errors import InputError

PathLike = str | os.PathLike[str]
BACKUP_ENDING = ".bak"


class NotWritten(InputError):
    """A save or an export that failed."""


def config_dir() -> Path:
    """The folder of the user's profiles. It is not created here."""
    return _user_dir("XDG_CONFIG_HOME", "APPDATA", ".config")


def state_dir() -> Path:
    """The folder of recent files and unsaved work. It is not created here."""
    return _user_dir("XDG_STATE_HOME", "LOCALAPPDATA", ".local/state")


def _user_dir(variable: str, on_windows: str, in_home: str) -> Path:
    named = os.environ.get(variable) or (os.name == "nt" and os.environ.get(on_windows))
    return (Path(named) if named else Path.home() / in_home) / "crewtui"


def expanded(path: PathLike) -> Path:
    """The path with `~` resolved, where it can be."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        return Path(path)


def is_file(path: Path) -> bool:
    """Whether something other than a folder is there; false too for a name that no file can have."""
    try:
        return path.exists() and not path.is_dir()
    except OSError:
        return False


def is_backup(path: PathLike) -> bool:
    return Path(path).suffix.lower() == BACKUP_ENDING


def modified_time(path: Path) -> float | None:
    """None if nothing is there."""
    try:
        return path.stat().st_mtime
    except (OSError, ValueError):
        return None


def fingerprint(path: PathLike) -> str | None:
    """A hash of the content, as times and sizes can stay the same through a change. None unless it is a plain file."""
    file = expanded(path)
    try:
        if not file.is_file() or file.stat().st_size > size_limits.FILE_BYTES:
            return None
        with file.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()
    except (OSError, ValueError):
        return None


def _cause(error: OSError | ValueError) -> str:
    if getattr(error, "errno", None) == errno.EROFS:
        return "the disk is read-only"
    text = str(getattr(error, "strerror", None) or error)
    return text[:1].lower() + text[1:]


def read_bytes(path: PathLike, most: int | None = None) -> bytes:
    """A file of at most `most` bytes. A pipe will do."""
    file, most = expanded(path), most or size_limits.FILE_BYTES
    try:
        if file.is_dir():
            raise InputError(f"{path}: this is a folder, not a file")
        with file.open("rb") as stream:
            if file.stat().st_size <= most and len(content := stream.read(most + 1)) <= most:
                return content
    except FileNotFoundError:
        raise InputError(f"{path}: no such file{_nearest(file)}") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read: {_cause(error)}") from None
    raise InputError(f"{path}: the file is larger than the limit of {most / size_limits.MEBIBYTE:,.0f} MiB")


def _nearest(file: Path) -> str:
    with suppress(OSError):
        if near := get_close_matches(file.name, [other.name for other in file.parent.iterdir()], n=1, cutoff=0.8):
            return f"; did you mean {file.with_name(near[0])}?"
    return ""


def format_ending(path: PathLike, endings: Collection[str]) -> str:
    """The path's ending in lower case, which must be one of these."""
    if (ending := Path(path).suffix.lower()) not in endings:
        raise InputError(f"{path}: the ending picks the format, and must be one of {', '.join(endings)}")
    return ending


def require_writable(path: PathLike) -> None:
    """Refuse a file that clearly cannot be written, before a long solve is spent on it."""
    file = expanded(path)
    try:
        if file.is_dir():
            raise NotWritten(f"{path}: cannot be written: this is a folder")
        if not file.parent.is_dir():
            raise NotWritten(f"{path}: cannot be written: there is no folder {file.parent}")
        if not os.access(file if file.exists() else file.parent, os.W_OK):
            is_locked = hasattr(os, "statvfs") and os.statvfs(file.parent).f_flag & os.ST_RDONLY
            raise NotWritten(
                f"{path}: cannot be written: {'the disk is read-only' if is_locked else 'permission denied'}"
            )
    except OSError as error:
        raise NotWritten(f"{path}: cannot be written: {_cause(error)}") from None


def write_atomically(path: PathLike, content: str | bytes, make_folder: bool = False, *, backup: bool = False) -> str:
    """Write the whole file, or leave the old one as it was. Returns the fingerprint of what was written.

    The user's own folders are made as needed. With `backup`, an old file that differs is kept as NAME.bak.
    """
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    file, written = expanded(path), hashlib.sha256(data).hexdigest()
    try:
        if make_folder or file.is_relative_to(config_dir()) or file.is_relative_to(state_dir()):
            file.parent.mkdir(parents=True, exist_ok=True)
        require_writable(path)
        if file.exists() and not file.is_file():
            file.write_bytes(data)  # a device or a pipe must not be replaced
            return written
        file = file.resolve()
        with _draft(file, io.BytesIO(data)) as draft:
            if backup and file.exists() and fingerprint(file) != written:
                _back_up(file)
            draft.replace(file)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise NotWritten(f"{path}: cannot be written: {_cause(error)}") from None
    return written


def _back_up(file: Path) -> None:
    """A copy and not a rename, so that the file is there at every moment."""
    backup = file.with_name(file.name + BACKUP_ENDING)
    try:
        with file.open("rb") as old, _draft(file, old) as draft:
            with suppress(OSError):
                shutil.copystat(file, draft)
            draft.replace(backup)
    except OSError as error:
        raise NotWritten(f"{file}: not saved, as its backup {backup.name} cannot be made: {_cause(error)}") from None


@contextmanager
def _draft(file: Path, source: IO[bytes]) -> Iterator[Path]:
    """A complete temporary file beside `file`, with its permissions. It is removed unless it has been renamed."""
    draft = file.with_name(f".{file.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            with suppress(OSError):
                shutil.copymode(file, draft)
            shutil.copyfileobj(source, stream)
            stream.flush()
            os.fsync(stream.fileno())
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()
