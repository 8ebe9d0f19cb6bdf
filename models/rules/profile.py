"""A rule profile: a frozen value for each key that is set."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from models.domain.errors import InputError
from models.rules.kinds import Table
from models.rules.registry import SECTIONS, Rule, Scope, lookup, settings

FORMAT = 1


@dataclass(frozen=True)
class Profile:
    """`profile["duty.max_legs"]` is the value in force: the one set, else the default, else None for no limit."""

    values: tuple[tuple[str, Any], ...] = ()

    @cached_property
    def _by_key(self) -> dict[str, Any]:
        return dict(self.values)

    @cached_property
    def _rules(self) -> dict[Scope, list[tuple[Rule, Any]]]:
        active: dict[Scope, list[tuple[Rule, Any]]] = {scope: [] for scope in Scope}
        for entry in settings():
            if isinstance(entry, Rule) and (value := self[entry.key]) is not None:
                others = [self[key] for key in entry.reads]
                active[entry.scope].append((entry, (value, *others) if others else value))
        return active

    def __reduce__(self) -> tuple[Any, ...]:
        return Profile, (self.values,)  # the cached rules are the receiving process's business

    def __getitem__(self, key: str) -> Any:
        return self._by_key[key] if key in self._by_key else lookup(key).default

    def rules(self, scope: Scope) -> list[tuple[Rule, Any]]:
        """The rules in force, each with its value."""
        return self._rules[scope]

    def text(self, key: str) -> str:
        """The value as `with_text` reads it; empty for no limit."""
        return "" if (value := self[key]) is None else lookup(key).kind.show(value)

    def with_value(self, key: str, raw: Any) -> "Profile":
        """A copy with one key set to a TOML or Python value. None leaves the key out."""
        entry = lookup(key)
        try:
            value = None if raw is None else entry.kind.read(raw)
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None
        values = {**self._by_key, key: value}
        return Profile(tuple(sorted((k, v) for k, v in values.items() if v not in (None, ()))))

    def with_text(self, key: str, text: str) -> "Profile":
        """A copy with one key, or one row of a table (`plan.max_credit.ATH`), set from typed text."""
        cleared = text.strip().lower() in ("", "none")
        table, _, row = key.rpartition(".")
        is_row = key.count(".") == 2 and isinstance(lookup(table).kind, Table)
        kind = lookup(table if is_row else key).kind
        value: Any
        try:
            if is_row and isinstance(kind, Table):
                rows = {**dict(self[table] or ()), kind.key.parse(row): None if cleared else kind.value.parse(text)}
                key, value = table, {start: item for start, item in rows.items() if item is not None}
            else:
                value = None if cleared else kind.parse(text)
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None
        return self.with_value(key, value)

    @classmethod
    def from_table(cls, table: Mapping[str, Any]) -> "Profile":
        """The profile in a parsed TOML document."""
        if (version := table.get("format", FORMAT)) != FORMAT:
            raise InputError(f"format: this release reads format {FORMAT}, not {version!r}")
        profile = cls()
        for name, content in table.items():
            if name == "format":
                continue
            if name in SECTIONS and not isinstance(content, dict):
                raise InputError(f"{name}: this is a section, to be written as [{name}]")
            pairs = {f"{name}.{k}": v for k, v in content.items()} if isinstance(content, dict) else {name: content}
            for key, raw in pairs.items():
                profile = profile.with_value(key, raw)
        return profile

    def to_table(self) -> dict[str, Any]:
        table: dict[str, Any] = {"format": FORMAT}
        for entry in settings():
            if entry.key in self._by_key:
                section = table.setdefault(entry.section, {}) if entry.section else table
                section[entry.name] = entry.kind.write(self[entry.key])
        return table
