"""Layouts that the user has saved: the options for a kind of file, found again by its headers."""

import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from crewtui.files import size_limits
from crewtui.files.disk import config_dir, modified_time, read_bytes, write_atomically
from crewtui.files.flights.formats.grid import Grid
from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.options import NO_LAYOUT, Layout, ReadOptions, flag
from crewtui.files.flights.table.layout import HEADER_WITHIN, column_name
from crewtui.files.flights.values.content import text_of
from crewtui.text import printable, some
from models.domain.errors import InputError

FORMAT = 1
# The options that a layout keeps, with their types in its file. The dates belong to one file and not to its kind.
_KEPT: dict[str, type] = {
    **dict.fromkeys(("times", "date_order", "duration_unit", "sheet", "encoding", "repeats"), str),
    "skip_bad_rows": bool,
    "fleets": list,
    "columns": dict,
    "zones": dict,
}


def _folder() -> Path:
    return config_dir() / "layouts"


def names() -> list[str]:
    """The newest first."""
    return [path.stem for path in sorted(_folder().glob("*.toml"), key=lambda path: -(modified_time(path) or 0))]


def checked_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w\- ]{0,59}", name := name.strip()) or name.lower() == NO_LAYOUT:
        raise InputError(
            f"{name!r} cannot name a layout: use up to 60 letters, digits, spaces and dashes, but not none"
        )
    return name


def _plain(value: Any, kind: type) -> Any:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    if not isinstance(value, kind) or not all(isinstance(item, str) for item in items):
        raise ValueError(f"{value!r} is of the wrong kind")
    return tuple(value.items()) if isinstance(value, dict) else tuple(value) if isinstance(value, list) else value


def load(name: str) -> Layout:
    if not (
        spelt := [known for known in names() if known == name] or [k for k in names() if k.lower() == name.lower()]
    ):
        near = get_close_matches(name, names(), n=1)
        hint = f"did you mean {near[0]}?" if near else f"there are {some(names(), 10)}" if names() else "none is saved"
        raise InputError(f"--layout: no layout is named {printable(name)}; {hint}")
    path = _folder() / f"{spelt[0]}.toml"
    content = read_bytes(path, size_limits.PROFILE_BYTES)
    try:
        data = tomllib.loads(content.decode("utf-8-sig"))
        if data.pop("format", None) != FORMAT:
            raise ValueError(f"its format is not {FORMAT}")
        headers = _plain(data.pop("headers", []), list)
        if unknown := sorted(data.keys() - _KEPT.keys()):
            raise ValueError(f"{unknown[0]} is none of its keys")
        return Layout(spelt[0], headers, ReadOptions(**{key: _plain(data[key], _KEPT[key]) for key in data}))
    except (ValueError, InputError, RecursionError) as error:
        raise InputError(f"{path}: the layout cannot be read: {error}") from None


def save(layout: Layout) -> Path:
    """An older layout of its name is kept as a backup."""
    import tomli_w

    kept = {key: kind(value) for key, kind in _KEPT.items() if (value := getattr(layout.options, key))}
    path = _folder() / f"{checked_name(layout.name)}.toml"
    write_atomically(path, tomli_w.dumps({"format": FORMAT, "headers": layout.headers, **kept}), backup=True)
    return path


def _spelling(cells: Iterable[str], in_order: bool) -> list[str]:
    words = [" ".join(text_of(cell).lower().split()) for cell in cells]
    while words and not words[-1]:
        words.pop()
    return words if in_order else sorted(filter(None, words))


def _fits(layout: Layout, grids: Sequence[Grid]) -> bool:
    in_order = any(header.isdecimal() for _, header in layout.options.columns)  # columns that are named by place
    wanted = _spelling(layout.headers, in_order)
    rows = (cells for grid in grids for _, cells in grid.rows[:HEADER_WITHIN])
    return bool(wanted) and any(len(cells) >= len(wanted) and _spelling(cells, in_order) == wanted for cells in rows)


def find(wanted: str | None, grids: Callable[[str | None], Sequence[Grid]], log: ReadingLog) -> Layout | None:
    """The layout that is named, or the newest with the file's headers. `grids` gives its top rows in an encoding."""
    if wanted is not None:
        return None if wanted.lower() == NO_LAYOUT else load(wanted)
    for name in names():
        try:
            layout = load(name)
        except InputError as error:
            log.warn(f"a saved layout is passed over: {error}")
            continue
        if _fits(layout, grids(layout.options.encoding)):
            return layout
    return None


def applied(layout: Layout, given: ReadOptions) -> ReadOptions:
    """The layout's options, under those that are given now."""
    values = {key: getattr(given, key) or getattr(layout.options, key) for key in _KEPT}
    taken = {header.lower() for _, header in given.columns} - {"", "none"}
    columns = [pair for pair in layout.options.columns if pair[1].lower() not in taken]
    values["columns"] = tuple({column_name(name): header for name, header in (*columns, *given.columns)}.items())
    values["zones"] = tuple({code.upper(): zone for code, zone in (*layout.options.zones, *given.zones)}.items())
    return replace(given, **values)


def described(layout: Layout) -> str:
    """What a layout sets, as the command line would say it."""
    words = []
    for key, kind in _KEPT.items():
        value = getattr(layout.options, key)
        values = [f"{a}={b or 'none'}" for a, b in value] if kind is dict else value if kind is list else [value]
        words += [flag(key) + ("" if kind is bool else f" {one}") for one in values if one]
    return some(words, 8) or "no options"
