"""The layout of a profile's TOML document: sections of keys, tables of airports and definitions, lists of entries."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from models.domain.errors import InputError
from models.rules.entries import FIELDS, Entry
from models.rules.mistakes import suggestion
from models.rules.paths import GROUPS
from models.rules.registry import SECTIONS

FORMAT = 1
LIFTED = "none"  # takes away a value of the profile beneath
HEADING = ("format", "based_on", "beneath")


def keys_in(table: Mapping[str, Any], beneath: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Each key of a document with its raw value. `beneath` holds the values of the profile that it is based on."""
    if (version := table.get("format", FORMAT)) != FORMAT:
        raise InputError(f"format: this release reads format {FORMAT}, not {version!r}")
    for name, content in table.items():
        if name in FIELDS:
            yield from _entries(name, content, beneath)
        elif name in GROUPS:
            for owner, values in _section(name, content).items():
                yield from ((f"{name}.{owner}.{key}", raw) for key, raw in _section(f"{name}.{owner}", values).items())
        elif name in HEADING:
            continue
        elif (hint := suggestion(name, [*GROUPS, "based_on"], cutoff=0.7)).endswith("?") and name != "bases":
            raise InputError(f"unknown key {name}{hint}")
        elif name in SECTIONS or isinstance(content, dict):
            yield from ((f"{name}.{key}", raw) for key, raw in _section(name, content).items())
        else:
            yield name, content


def _section(name: str, content: Any) -> dict[str, Any]:
    if not isinstance(content, dict):
        raise InputError(f"{name}: this is a section, to be written as [{name}]")
    return content


def _entries(kind: str, content: Any, beneath: Mapping[str, Any]) -> Iterable[tuple[str, Entry]]:
    if not isinstance(content, list) or not all(isinstance(one, dict) for one in content):
        raise InputError(f"{kind}: write each entry under [[{kind}]], with two pairs of brackets")
    entries: dict[str, Entry] = {}
    for table in content:
        if table.keys() == {"name", "enabled"} and (inherited := beneath.get(f"{kind}.{table['name']}")):
            table = inherited.to_table() | table
        entry = Entry.read(kind, table)
        if entries.setdefault(entry.key, entry) is not entry:
            raise InputError(f'{kind} "{entry.name}": two entries have this name')
    return entries.items()


def table_of(written: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """The sections for these keys and their values as TOML holds them."""
    table: dict[str, Any] = {}
    for key, raw in written:
        group, _, path = key.partition(".")
        if group in FIELDS:
            table.setdefault(group, []).append(raw)
        elif group in GROUPS:
            owner, _, name = path.rpartition(".")
            table.setdefault(group, {}).setdefault(owner, {})[name] = raw
        elif path:
            table.setdefault(group, {})[path] = raw
        else:
            table[key] = raw
    return table
