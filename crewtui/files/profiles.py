"""Rule profiles as TOML files: bundled ones, the user's own, and any path."""

import os
import re
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from crewtui.files import size_limits
from crewtui.files.disk import PathLike, config_dir, expanded, is_file, read_bytes, write_atomically
from crewtui.files.encoding import decode
from models.domain.errors import InputError
from models.rules import Profile, ProfileError
from models.rules.entries import FIELDS

BUNDLED = Path(__file__).resolve().parents[1] / "profiles"
DEFAULT_PROFILE = "standard"
MOST_LAYERS = 16  # profiles that are based on one another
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
    return _load(profile_path(name_or_path), above=())


def _load(path: Path, above: tuple[Path, ...]) -> Profile:
    """`above` are the files that are based on this one, the outermost first."""
    table, beneath = _table(path), None
    if isinstance(name := table.get("based_on"), str) and name and "beneath" not in table:
        base, table["based_on"] = _base(name, path)
        chain = (*above, path)
        if base.resolve() in [one.resolve() for one in chain]:
            circle = " → ".join(one.name for one in (*chain, base))
            raise InputError(f"{path}: based_on: a profile cannot be based on itself ({circle})")
        if len(chain) >= MOST_LAYERS:
            raise InputError(f"{path}: based_on: {MOST_LAYERS} profiles at most can be based on one another")
        beneath = _load(base, chain)
    try:
        return replace(Profile.from_table(table, beneath), file=str(path))
    except ProfileError as error:
        raise error.in_file(str(path)) from None
    except (InputError, RecursionError) as error:
        raise InputError(f"{path}: {error}") from None


def _base(name: str, path: Path) -> tuple[Path, str]:
    """The file that `based_on` means in the file `path`, and a way to say so that holds in any folder."""
    own, bundled = config_dir() / "profiles" / f"{name}.toml", BUNDLED / f"{name}.toml"
    # One's own far117 may be based on the bundled one, and a bundled profile is never changed by one's own.
    if name in own_names() and path.resolve() != own.resolve() and path.resolve().parent != BUNDLED:
        return own, name
    if name in bundled_names():
        return bundled, name
    for file in (name, f"{name}.toml"):
        if is_file(found := path.parent / expanded(file)):
            return found, str(found.resolve())
    names = [*bundled_names(), *own_names(), *(one.name for one in path.parent.glob("*.toml") if one != path)]
    near = get_close_matches(name, names, n=1)
    hint = f"; did you mean {near[0]}?" if near else ""
    raise InputError(f"{path}: based_on: there is no profile or file {name}{hint}")


def _table(path: Path) -> dict[str, Any]:
    text = _text(path)
    try:
        table = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not valid TOML: {error}{_hint(text, str(error))}") from None
    if not table:
        raise InputError(f"{path}: the profile is empty; one without limits is the line format = 1")
    return table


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


def profile_toml(profile: Profile, path: PathLike | None = None) -> str:
    """For a file at `path`: `based_on` and its own changes. If that file could not find its base, it gets all."""
    import tomli_w

    target = None if path is None else expanded(path).resolve()
    table = (profile if target and _finds_base(profile, target) else profile.flattened()).own_table()
    if target and Path(table.get("based_on", "")).is_absolute():
        with suppress(ValueError):  # on another drive
            table["based_on"] = Path(os.path.relpath(table["based_on"], target.parent)).as_posix()
    # Left to itself, the writer would put a short entry on one line.
    entries = [(kind, entry) for kind in FIELDS for entry in table.pop(kind, ())]
    return tomli_w.dumps(table) + "".join(f"\n[[{kind}]]\n{_entry_toml(kind, entry)}" for kind, entry in entries)


def _entry_toml(kind: str, entry: dict[str, Any]) -> str:
    import tomli_w

    return tomli_w.dumps(entry).replace("\n[at_most_on]\n", f"\n[{kind}.at_most_on]\n")


def _finds_base(profile: Profile, target: Path) -> bool:
    """False if the base is gone, if its name now means another file, or if the file would be based on itself."""
    with suppress(InputError):
        if profile.beneath and (base := _base(profile.based_on, target)[0]).resolve() != target:
            _load(base, above=(target,))
            return not profile.beneath.file or Path(profile.beneath.file).resolve() == base.resolve()
    return False


def save_profile(profile: Profile, path: PathLike) -> str:
    """Keeps a backup, and returns the new file's fingerprint."""
    return write_atomically(path, profile_toml(profile, path), backup=True)


def has_comments(path: PathLike) -> bool:
    """Whether saving over this file would drop comments."""
    try:
        return "#" in _STRING.sub("", _text(expanded(path)))
    except InputError:
        return False
