"""A rule profile: a frozen value for each key that is set, and the rules and costs that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from models.domain.errors import InputError
from models.rules.constraints import Conditions, Constraint, constraint_for
from models.rules.kinds import Table
from models.rules.pay import CostModel
from models.rules.portable import packed, unpacked
from models.rules.registry import SECTIONS, Rule, Scope, Setting, declared_outside, lookup, settings

FORMAT = 1


@dataclass(frozen=True)
class Profile:
    """`profile["duty.max_legs"]` is the value in force: the one set, else the default, else None for no limit.

    A profile owns the keys that its program had `declared`, and takes their code along to other processes.
    """

    values: tuple[tuple[str, Any], ...] = ()
    declared: tuple[Setting, ...] = field(default_factory=declared_outside, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.values, packed(self.declared))

    def __hash__(self) -> int:
        return self._hash

    def __getitem__(self, key: str) -> Any:
        return self._by_key[key] if key in self._by_key else self.setting(key).default

    @cached_property
    def _hash(self) -> int:
        return hash(self.values)

    @cached_property
    def _by_key(self) -> dict[str, Any]:
        return dict(self.values)

    @cached_property
    def settings(self) -> Mapping[str, Setting]:
        """Every key that this profile can have, in the order that the editor shows."""
        return {entry.key: entry for entry in settings(self.declared)}

    def setting(self, key: str) -> Setting:
        return self.settings.get(key) or lookup(key)

    def rules(self, scope: Scope) -> list[tuple[Rule, Any]]:
        """The rules in force, each with its value."""
        return [
            (entry, (value, *(self[key] for key in entry.reads)) if entry.reads else value)
            for entry in self.settings.values()
            if isinstance(entry, Rule) and entry.scope is scope and (value := self[entry.key]) is not None
        ]

    @cached_property
    def constraints(self) -> Mapping[Scope, tuple[Constraint, ...]]:
        """The rules in force as trees, for each kind of thing in a pairing."""
        scopes = [scope for scope in Scope if scope is not Scope.PLAN]
        return {scope: tuple(constraint_for(rule, value) for rule, value in self.rules(scope)) for scope in scopes}

    @cached_property
    def conditions(self) -> Mapping[Scope, Conditions]:
        """The same, for those who only ask whether a thing is legal."""
        return {scope: Conditions.of(constraints) for scope, constraints in self.constraints.items()}

    @cached_property
    def costs(self) -> CostModel:
        return CostModel.of((entry, self[key]) for key, entry in self.settings.items())

    def text(self, key: str) -> str:
        """The value as `with_text` reads it; empty for no limit."""
        return "" if (value := self[key]) is None else self.setting(key).kind.show(value)

    def with_value(self, key: str, raw: Any) -> "Profile":
        """A copy with one key set to a TOML or Python value. None leaves the key out."""
        entry = self.setting(key)
        try:
            value = None if raw is None else entry.kind.read(raw)
        except ValueError as error:
            raise InputError(f"{key}: {error}") from None
        values = tuple(sorted((k, v) for k, v in {**self._by_key, key: value}.items() if v not in (None, ())))
        newer = tuple(other for other in declared_outside() if other.key not in self.settings)
        return replace(self, values=values, declared=self.declared + newer)

    def with_text(self, key: str, text: str) -> "Profile":
        """A copy with one key, or one row of a table (`plan.max_credit.ATH`), set from typed text."""
        cleared = text.strip().lower() in ("", "none")
        table, _, row = key.rpartition(".")
        is_row = key.count(".") == 2 and isinstance(self.setting(table).kind, Table)
        kind = self.setting(table if is_row else key).kind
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
        for entry in self.settings.values():
            if entry.key in self._by_key:
                section = table.setdefault(entry.section, {}) if entry.section else table
                section[entry.name] = entry.kind.write(self[entry.key])
        return table


def _restored(values: tuple[tuple[str, Any], ...], declared: bytes) -> Profile:
    return Profile(values, unpacked(declared))
