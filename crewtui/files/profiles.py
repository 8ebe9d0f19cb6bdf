"""Rule profiles as TOML files: bundled ones, the user's own, and any path."""

import re
import tomllib
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from crewtui.files import size_limits
from crewtui.files.disk import PathLike, config_dir, expanded, is_file, read_bytes, write_atomically
from crewtui.files.encoding import decode
from models.domain.errors import InputError
from models.rules import Profile

BUNDLED = Path(__file__).resolve().parents[1] / "profiles"
DEFAULT_PROFILE = "standard"
_STRING = re.compile(r'"(?:\\.|[^"\\\n])*"|\'[^\'\n]*\'')


def bundled_names() -> list[str]:
    return sorted(path.stem for path in BUNDLED.glob("*.toml"))


def own_names() -> list[str]:
    return sorted(path.stem for path in (config_dir() / "profiles").glob("*.toml"))


def own_profile_path(name: str) -> Path:
    stem = name.strip().removesuffix(".toml")
    if not stem or stem.startswith(".") or re.search(r'[/\\:*?"<>|]', stem) or not stem.isprintable():
        raise InputError(f"{name!r} cannot name a profile: use letters, digits, spaces and dashes")
    return config_dir() / "profiles" / f"{stem}.toml"


def profile_path(name_or_path: PathLike) -> Path:
    """The file behind a name or a path. The user's own profile comes before a bundled one of the same name."""
    name = str(name_or_path)
    if name in own_names():
        return config_dir() / "profiles" / f"{name}.toml"
    if name in bundled_names():
        return BUNDLED / f"{name}.toml"
    path = expanded(name_or_path)
    if is_file(path) or path.suffix or len(path.parts) > 1:
        return path
    if is_file(beside := Path(f"{name}.toml")):
        return beside
    names = sorted({*bundled_names(), *own_names()})
    near = get_close_matches(name.lower(), names, n=1)
    hint = f"did you mean {near[0]}?" if near else f"there are {', '.join(names)}"
    raise InputError(f"{name}: no such profile or file; {hint}")


def _text(path: Path) -> str:
    text = decode(read_bytes(path, size_limits.PROFILE_BYTES), str(path)).text
    return re.sub(r"\r+\n?", "\n", text).replace("\xa0", " ")


def load_profile(name_or_path: PathLike) -> Profile:
    path = profile_path(name_or_path)
    text = _text(path)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}{_hint(text, str(error))}") from None
    if not table:
        raise InputError(f"{path}: the profile is empty; one without limits is the line format = 1")
    try:
        return Profile.from_table(table)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _hint(text: str, cause: str) -> str:
    """Advice on the common mistakes in a profile."""
    place = re.search(r"line (\d+)", cause)
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    if re.search("[“”‘’„]", line):
        return '; use straight quotes (")'
    if clock := re.search(r"=\s*(\d+:\d\d)", line):
        return f'; put the time in quotes: "{clock[1]}"'
    return "; write a decimal point, not a comma" if re.search(r"=\s*\d+,\d", line) else ""


def with_settings(profile: Profile, settings: Iterable[tuple[str, str]]) -> Profile:
    """The profile with these keys set from typed text, as by `--set`."""
    for key, text in settings:
        profile = profile.with_text(key, text)
    return profile


def profile_toml(profile: Profile) -> str:
    import tomli_w

    return tomli_w.dumps(profile.to_table())


def save_profile(profile: Profile, path: PathLike) -> str:
    """Keeps a backup, and returns the new file's fingerprint."""
    return write_atomically(path, profile_toml(profile), backup=True)


def has_comments(path: PathLike) -> bool:
    """Whether saving over this file would drop comments."""
    try:
        return "#" in _STRING.sub("", _text(expanded(path)))
    except InputError:
        return False
