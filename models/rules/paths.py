"""The keys that a profile makes up itself: `airports.LHR.min_rest`, `define.leg.red_eye`, `quota.Day trips.at_most`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from models.domain.errors import InputError
from models.rules.airports import AIRPORT_KEYS
from models.rules.entries import FIELDS, KINDS_OF_THING, Entry
from models.rules.expressions.syntax import KEYWORDS, TRUTHS
from models.rules.expressions.vocabulary import FACTS
from models.rules.kinds import EXPRESSION, Kind, inline_toml
from models.rules.mistakes import suggestion
from models.rules.registry import Setting

GROUPS = ("airports", "define", *FIELDS)


@dataclass(frozen=True)
class WholeEntry(Kind):
    kind: str
    name: str
    unit: str = "table"
    example: str = '{ on = "duty", require = "flying <= 8:00" }'

    def read(self, raw: Any) -> Entry:
        if not isinstance(table := raw.to_table() if isinstance(raw, Entry) else raw, dict):
            raise self.refuse(raw, f"a {self.kind}; set one of its keys ({', '.join(FIELDS[self.kind])}), or a table")
        return Entry.read(self.kind, table | {"name": self.name})

    def write(self, value: Entry) -> dict[str, Any]:
        return value.to_table()

    def parse(self, text: str) -> Entry:
        return self.read(inline_toml(text) or text)

    def show(self, value: Entry) -> str:
        return value.summary


@dataclass(frozen=True)
class EntryField(Setting):
    entry: Entry


def made_up(key: str, values: Mapping[str, Any]) -> Setting | None:
    """The setting behind such a key, which it spells in the one way that profiles hold it."""
    group, _, path = key.partition(".")
    owner, _, name = path.rpartition(".")
    if group not in GROUPS:
        return None
    if group == "airports":
        return _airport_value(key, owner.strip().upper(), name)
    if group == "define":
        return _definition(key, owner, name)
    if key not in values and (entry := values.get(f"{group}.{owner}")):
        if field := FIELDS[group].get(name):
            return EntryField(key, entry.field_kind(name), f"{owner}: {field.label.lower()}", field.help, None, entry)
        raise InputError(f"unknown key {key}{suggestion(name, FIELDS[group])}")
    if key not in values and owner and name in FIELDS[group]:
        raise no_entry(f"{group}.{owner}", values)
    name = " ".join(path.split())
    return Setting(f"{group}.{name}", WholeEntry(group, name), name, f"A {group} of this profile.", None)


def no_entry(key: str, values: Mapping[str, Any]) -> InputError:
    kind, _, name = key.partition(".")
    names = [one.name for one in values.values() if isinstance(one, Entry) and one.kind == kind]
    return InputError(f'the profile has no {kind} "{name}"{suggestion(name, names)}')


def _airport_value(key: str, airport: str, name: str) -> Setting:
    if not airport:
        raise InputError(f"{key}: name an airport and one of its keys, such as airports.LHR.min_rest")
    if not (about := AIRPORT_KEYS.get(name)):
        raise InputError(f"unknown key {key}{suggestion(name, AIRPORT_KEYS)}")
    return Setting(f"airports.{airport}.{name}", about.kind, f"{airport}: {about.label.lower()}", about.help, None)


def _definition(key: str, kind: str, name: str) -> Setting:
    if kind not in KINDS_OF_THING:
        raise InputError(f"{key}: a definition is of a kind of thing{suggestion(kind, KINDS_OF_THING)}")
    if not re.fullmatch(r"[^\W\d]\w*", name) or name in (*KEYWORDS, *TRUTHS):
        raise InputError(f"{key}: this cannot name a fact; use letters, digits and _, such as red_eye")
    if name in FACTS[kind]:
        raise InputError(f"{key}: a {kind} has the fact {name} already; choose another name")
    return Setting(key, EXPRESSION, f"{kind}.{name}", f"A further fact of a {kind}.", None)


def in_order(values: Mapping[str, Any]) -> tuple[tuple[str, Any], ...]:
    """Keys by the alphabet; then definitions and entries kind by kind, as they were written."""

    def rank(item: tuple[str, Any]) -> tuple[int, str]:
        group = item[0].partition(".")[0]
        if group == "define":
            return 1, item[0].rpartition(".")[0]
        return (GROUPS.index(group), "") if group in FIELDS else (0, item[0])

    return tuple(sorted(((key, value) for key, value in values.items() if value not in (None, ())), key=rank))
