"""Which files may be written over, and which only after asking."""

from pathlib import Path
from typing import Any, Literal, NamedTuple, get_args

from crewtui.files.disk import fingerprint, is_backup, modified_time
from models.domain.errors import InputError

Content = Literal["flights", "workspace", "profile", "plan", "report", "sweep"]
UNKNOWN = "unknown"  # in place of a fingerprint that was not recorded
OUTDATED = "outdated"  # in place of a fingerprint of which we know only that it differs from the file's


class OwnFile(NamedTuple):
    """A file that the present work was read from or saved to."""

    path: Path
    fingerprint: str | None  # of its content at that time
    written: bool = False


class Conflict(NamedTuple):
    """Why writing to a file could destroy something."""

    path: Path
    kind: Literal["exists", "changed", "may have changed"]
    modified: float


class Guard:
    """The work has at most one file of its own for each kind of content. Only that is replaced without a question."""

    def __init__(self) -> None:
        self.own: dict[Content, OwnFile] = {}
        self._sources: dict[Path, bool] = {}  # every flights file seen, and whether it can be saved without loss

    def note(self, path: Path, content: Content, seen: str | None, *, written: bool = False) -> None:
        """Make this the work's own file. Take the fingerprint before reading, or a change in between goes unnoticed."""
        self.own[content] = OwnFile(path.resolve(), seen, written)
        if content == "flights":
            self.protect(path, own_form=True)

    def protect(self, path: Path, *, own_form: bool) -> None:
        """Only flights may replace a flights file, and nothing may replace one that is not in the product's form."""
        self._sources[path.resolve()] = own_form

    def path_of(self, content: Content) -> Path | None:
        return self.own[content].path if content in self.own else None

    def conflict(self, path: Path, content: Content) -> Conflict | None:
        """None if writing there loses nothing. Raises InputError where it is not allowed at all."""
        if is_backup(path):
            raise InputError(f"{path}: this name is for backups, which later saves replace; choose another name")
        if (modified := modified_time(path)) is None:
            return None
        own_form = self._sources.get(path.resolve())
        if own_form is False:
            raise InputError(f"{path}: this file was imported, and holds more than would be saved; choose another name")
        if own_form and content != "flights":
            raise InputError(f"{path}: this file holds the flights; choose another name")
        if self.path_of(content) != path.resolve():
            return Conflict(path, "exists", modified)
        return self.change(content)

    def change(self, content: Content) -> Conflict | None:
        """How the work's own file differs from what was read or saved. None if it is the same, or is not there."""
        own = self.own.get(content)
        if own is None or (modified := modified_time(own.path)) is None or fingerprint(own.path) == own.fingerprint:
            return None
        return Conflict(own.path, "may have changed" if own.fingerprint == UNKNOWN else "changed", modified)

    def lost(self) -> list[Path]:
        """The files that held the work and no longer do: deleted, or replaced after it was saved there."""
        contents: list[Content] = ["workspace"] if "workspace" in self.own else ["flights", "profile"]
        files = [self.own[content] for content in contents if content in self.own]
        return [
            own.path
            for own in files
            if (fingerprint(own.path) != own.fingerprint if own.written else modified_time(own.path) is None)
        ]

    def record(self) -> dict[str, Any]:
        """What a recovery file keeps, so that recovered work is guarded as it was before."""
        return {
            "own": {content: [str(own.path), own.fingerprint] for content, own in self.own.items()},
            "sources": {str(path): own_form for path, own_form in self._sources.items()},
        }

    def restore(self, record: Any, workspace: Path | None) -> None:
        """Take over recovered work's files. The record is missing from older recovery files, and may be damaged."""
        self.own = {"workspace": OwnFile(workspace, UNKNOWN)} if workspace else {}
        match record:
            case {"own": dict(own), "sources": dict(sources)}:
                self._sources = {Path(name): form is True for name, form in sources.items()} | self._sources
                for content in get_args(Content):
                    match own.get(content):
                        case [str(name), str(seen)]:
                            self.own[content] = OwnFile(Path(name), seen)
