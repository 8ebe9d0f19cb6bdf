"""Bytes from and to the disk, and the user's folders."""

import os
import secrets
import shutil
from contextlib import suppress
from difflib import get_close_matches
from pathlib import Path

from crewtui.files import size_limits
from models.domain.errors import InputError

PathLike = str | os.PathLike[str]


def config_dir() -> Path:
    """Where the user's profiles lie. It is not created here."""
    return _user_dir("XDG_CONFIG_HOME", "APPDATA", ".config")


def state_dir() -> Path:
    """Where recent files and unsaved work lie. It is not created here."""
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


def _cause(error: OSError | ValueError) -> str:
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


def require_writable(path: PathLike) -> None:
    """Fail now, and not after a long solve, where it is plain that a file cannot be written."""
    file = expanded(path)
    try:
        if file.is_dir():
            raise InputError(f"{path}: cannot be written: this is a folder")
        if not file.parent.is_dir():
            raise InputError(f"{path}: cannot be written: there is no folder {file.parent}")
        if not os.access(file if file.exists() else file.parent, os.W_OK):
            raise InputError(f"{path}: cannot be written: permission denied")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from None


def write_atomically(path: PathLike, content: str | bytes, make_folder: bool = False) -> None:
    """Write the whole file, or leave the old one as it was. The user's own folders are made as needed."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    file = expanded(path)
    try:
        if make_folder or file.is_relative_to(config_dir()) or file.is_relative_to(state_dir()):
            file.parent.mkdir(parents=True, exist_ok=True)
        require_writable(path)
        if file.exists() and not file.is_file():
            file.write_bytes(data)  # a device or a pipe must not be replaced
        else:
            _replace(file.resolve(), data)
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be written: {_cause(error)}") from None


def _replace(file: Path, data: bytes) -> None:
    draft = file.with_name(f".{file.name[:40]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            shutil.copymode(file, draft)
        draft.replace(file)
    finally:
        with suppress(OSError):
            draft.unlink()
