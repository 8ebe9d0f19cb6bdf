"""Which files may be written over, and which only after asking."""

from pathlib import Path
from typing import Literal

from models.domain.errors import InputError

Content = Literal["flights", "imported", "workspace", "profile", "plan", "sweep"]
Stamp = tuple[int, int]


def _stamp(path: Path) -> Stamp | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size


class Guard:
    def __init__(self) -> None:
        self._known: dict[Path, tuple[Content, Stamp | None]] = {}

    def note(self, path: Path, content: Content) -> None:
        """The file has just been read or written. An `imported` one holds more than the product would write."""
        self._known[path.resolve()] = content, _stamp(path)

    def question(self, path: Path, content: Content) -> str | None:
        """What to ask before writing there; None if nothing would be lost."""
        if (stamp := _stamp(path)) is None:
            return None
        held, seen = self._known.get(path.resolve(), (None, None))
        if held == "imported":
            raise InputError(f"{path}: this file was imported, and holds more than would be saved; choose another name")
        if held == "flights" and content != "flights":
            raise InputError(f"{path}: this file holds the flights; choose another name")
        if held != content:
            return f"{path} already exists."
        return None if stamp == seen else f"{path} has changed on disk since it was last read or saved here."
