"""A rule profile: a frozen value for each key that is set, and the rules and costs that follow from them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from models.domain.errors import InputError
from models.rules.airports import STAND_INS, airport_values, by_airport
from models.rules.constraints import Conditions, Constraint, constraint_for
from models.rules.entries import KINDS_OF_THING, Entry
from models.rules.expressions.translation import Expression
from models.rules.expressions.vocabulary import Columns, Vocabulary
from models.rules.flight_duty import TABLE_KEYS, Tables
from models.rules.kinds import Table
from models.rules.mistakes import Place, ProfileError
from models.rules.paths import EntryField, WholeEntry, in_order, made_up, no_entry
from models.rules.pay import FARES, CostModel
from models.rules.portable import packed, unpacked
from models.rules.registry import Rule, Scope, Setting, declared_outside, lookup, settings
from models.rules.tables import FORMAT, LIFTED, keys_in, table_of
from models.rules.trees.nodes import TRUE, Node
from models.rules.trees.tracing import Traced
from models.rules.written import charge_of, constraint_of, layover_bans


@dataclass(frozen=True)
class Profile:
    """`profile["duty.max_legs"]` is the value in force: the one set, else the default, else None for no limit.

    Airports' values (`airports.LHR.min_rest`), definitions (`define.leg.red_eye`), entries (`rule.NAME`) and their
    fields (`quota.NAME.at_most`) are keys like any other. `values` holds all that is set, here or in the profile
    `beneath`, which `based_on` names. `file` is for messages.

    A profile owns the keys that its program had `declared`, and takes their code along to other processes.
    """

    values: tuple[tuple[str, Any], ...] = ()
    declared: tuple[Setting, ...] = field(default_factory=declared_outside, repr=False)
    based_on: str = ""
    beneath: "Profile | None" = field(default=None, repr=False)
    file: str = field(default="", compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, (self.values, packed(self.declared), self.based_on, self.beneath, self.file)

    def __hash__(self) -> int:
        return self._hash

    def __getitem__(self, key: str) -> Any:
        if key in self._by_key:
            return self._by_key[key]
        setting = self.setting(key)
        if isinstance(setting, EntryField):
            return setting.entry[setting.name]
        return self._by_key.get(setting.key, setting.default)

    @cached_property
    def _hash(self) -> int:
        return hash(self.values)

    @cached_property
    def _by_key(self) -> dict[str, Any]:
        return dict(self.values)

    @cached_property
    def settings(self) -> Mapping[str, Setting]:
        """The keys that every profile of this program has, in the order that the editor shows."""
        return {entry.key: entry for entry in settings(self.declared)}

    def setting(self, key: str) -> Setting:
        return self.settings.get(key) or made_up(key, self._by_key) or lookup(key)

    def keys(self, group: str) -> list[str]:
        """Those that are set under airports, define, rule, penalty or quota."""
        return [key for key in self._by_key if key.startswith(f"{group}.")]

    def entries(self, kind: str = "") -> list[Entry]:
        """The rules, penalties and quotas that are written in it, also those that are switched off."""
        return [one for _, one in self.values if isinstance(one, Entry) and kind in ("", one.kind)]

    def in_force(self, kind: str) -> list[Entry]:
        return [entry for entry in self.entries(kind) if entry.enabled]

    @cached_property
    def airports(self) -> Mapping[str, dict[str, Any]]:
        """For each key that an airport can have, such as `min_rest`, the airports that have it."""
        return airport_values(self.values)

    def key_at(self, key: str, airport: str) -> str:
        """The key that holds at an airport: its own, or else the general one."""
        name = STAND_INS.get(key)
        return f"airports.{airport}.{name}" if name and airport in self.airports[name] else key

    def is_inherited(self, key: str) -> bool:
        """Whether the value is set by the profile beneath, and left as it is."""
        return self.beneath is not None and key in self._by_key and self.beneath._by_key.get(key) == self[key]

    def label(self, key: str) -> str:
        """For the key of any fault's rule or any item of a bill."""
        return "Fares" if key == FARES.key else self.setting(key).label

    def rate(self, key: str) -> float | None:
        """What each unit of an item of a bill costs; None if that varies."""
        varies = key not in self.settings or (key in STAND_INS and self.airports[STAND_INS[key]])
        return None if varies else self[key]

    def rules(self, scope: Scope) -> list[tuple[Rule, Any]]:
        """The declared rules in force, each with its value."""
        return [
            (entry, (value, *(self[key] for key in entry.reads)) if entry.reads else value)
            for entry in self.settings.values()
            if isinstance(entry, Rule) and entry.scope is scope and (value := self[entry.key]) is not None
        ]

    @cached_property
    def constraints(self) -> Mapping[Scope, tuple[Constraint, ...]]:
        """The rules in force as trees, for each kind of thing in a pairing."""
        written = [constraint_of(rule, self.vocabulary()) for rule in self.in_force("rule")]
        written += layover_bans(self.airports["layover"])
        return {
            scope: (*self._declared_constraints(scope), *(one for one in written if one.scope is scope))
            for scope in map(Scope, KINDS_OF_THING)
        }

    def _declared_constraints(self, scope: Scope) -> Iterator[Constraint]:
        values = {rule.key: value for rule, value in self.rules(scope)}
        for key, rule in self.settings.items():
            if isinstance(rule, Rule) and rule.scope is scope:
                if tree := self._by_airport(key):
                    yield _with_tree(rule, tree)
                elif key in values:
                    yield constraint_for(rule, values[key])

    def _by_airport(self, key: str) -> Node | None:
        own = self.airports[STAND_INS[key]] if key in STAND_INS else None
        return by_airport(own, self[key] or 0) if own else None

    @cached_property
    def conditions(self) -> Mapping[Scope, Conditions]:
        """The same, for those who only ask whether a thing is legal."""
        return {scope: Conditions.of(constraints) for scope, constraints in self.constraints.items()}

    @cached_property
    def costs(self) -> CostModel:
        values = ((entry, self._by_airport(key) or self[key]) for key, entry in self.settings.items())
        return CostModel.of(values, [charge_of(penalty, self.vocabulary()) for penalty in self.in_force("penalty")])

    @cached_property
    def crewed(self) -> Node:
        """True of the legs that this profile's crews may operate, unless the flights mark them ride-only."""
        return self._crewed(self.vocabulary())

    def _crewed(self, vocabulary: Vocabulary) -> Node:
        text = self["crewed"]
        return Expression(Place("crewed", text=text), "leg", vocabulary).condition() if text else TRUE

    def vocabulary(self, columns: Columns | None = None, has_weekdays: bool = True) -> Vocabulary:
        defines: dict[str, dict[str, str]] = {}
        for key in self.keys("define"):
            _, kind, name = key.split(".")
            defines.setdefault(kind, {})[name] = self[key]
        return Vocabulary(defines, Tables(*(self[key] for key in TABLE_KEYS)), columns, has_weekdays)

    def check_expressions(self, columns: Columns | None = None, has_weekdays: bool = True) -> None:
        """Raise the first mistake. Given a schedule's `columns`, a definition counts only where it is used."""
        vocabulary = self.vocabulary(columns, has_weekdays)
        for key in self.keys("define") if columns is None else ():
            Expression(Place(key, text=self[key]), key.split(".")[1], vocabulary).value()
        self._crewed(vocabulary)
        for rule in self.in_force("rule"):
            constraint_of(rule, vocabulary)
        for penalty in self.in_force("penalty"):
            charge_of(penalty, vocabulary)

    def file_of(self, key: str) -> str:
        return self.beneath.file_of(key) if self.beneath and self.is_inherited(key) else self.file

    def text(self, key: str) -> str:
        """The value as `with_text` reads it; empty for no limit. For a whole entry it is a summary."""
        return "" if (value := self[key]) is None else self.setting(key).kind.show(value)

    def with_value(self, key: str, raw: Any) -> "Profile":
        """A copy with one key set to a TOML or Python value.

        None leaves the key out. An entry of the profile beneath cannot go, and is switched off instead.
        """
        setting = self.setting(key)
        if isinstance(setting, EntryField):
            return self.with_entry(setting.entry.with_value(setting.name, raw))
        if raw is None and isinstance(setting.kind, WholeEntry):
            if setting.key not in self._by_key:
                raise no_entry(setting.key, self._by_key)
            if self.beneath and (inherited := self.beneath._by_key.get(setting.key)):
                raw = inherited.with_value("enabled", False)
        return self._holding(self._by_key | dict([self._read(key, raw)]))

    def with_entry(self, entry: Entry, replacing: str = "") -> "Profile":
        """A copy with an entry added, or in place of the one of its name. `replacing` is its key before a rename."""
        values = self._by_key
        if replacing in values and replacing != entry.key:
            if entry.key in values:
                raise ProfileError(f"another {entry.kind} has this name", Place(entry.key, "name"))
            if self.beneath and replacing in self.beneath._by_key:
                return self.with_value(replacing, None).with_entry(entry)
            values = {entry.key if key == replacing else key: value for key, value in self.values}
        return self._holding(values | {entry.key: entry})

    def reverted(self, key: str) -> "Profile":
        """A copy in which a key is as the profile beneath has it."""
        return self.with_value(key, self.beneath._by_key.get(key) if self.beneath else None)

    def with_text(self, key: str, text: str) -> "Profile":
        """A copy with one key, or one row of a table (`plan.max_credit.ATH`), set from typed text."""
        cleared = text.strip().lower() in ("", LIFTED)
        table, _, row = key.rpartition(".")
        is_row = self._is_table(table)
        kind = self.setting(table if is_row else key).kind
        value: Any
        try:
            if is_row and isinstance(kind, Table):
                rows = {**dict(self[table] or ()), kind.key.parse(row): None if cleared else kind.value.parse(text)}
                key, value = table, {start: item for start, item in rows.items() if item is not None}
            else:
                value = None if cleared else kind.parse(text)
        except ValueError as error:
            raise _about(key, error) from None
        return self.with_value(key, value)

    def _is_table(self, key: str) -> bool:
        if key.partition(".")[0] in ("airports", "define", "rule", "penalty", "quota"):
            return key.endswith(".at_most_on")
        return key.count(".") == 1 and isinstance(self.setting(key).kind, Table)

    def _read(self, key: str, raw: Any) -> tuple[str, Any]:
        setting = self.setting(key)
        try:
            return setting.key, None if raw is None else setting.kind.read(raw)
        except ValueError as error:
            raise _about(key, error) from None

    def _holding(self, values: Mapping[str, Any]) -> "Profile":
        newer = tuple(other for other in declared_outside() if other.key not in self.settings)
        # A saved profile has the order of the one beneath, so an edited one must too.
        order = dict.fromkeys(self.beneath._by_key if self.beneath else ())
        profile = replace(self, values=in_order(order | dict(values)), declared=self.declared + newer)
        profile.check_expressions()
        return profile

    @classmethod
    def from_table(cls, table: Mapping[str, Any], beneath: "Profile | None" = None) -> "Profile":
        """The profile in a parsed TOML document. If that is `based_on` another, this is `beneath`, or in the table."""
        based_on = table.get("based_on", "")
        if not isinstance(based_on, str):
            raise InputError(f"based_on: {based_on!r} is not a profile's name or a path")
        if based_on and beneath is None:
            if not isinstance(table.get("beneath"), dict):
                raise InputError(f"based_on: only a profile that is loaded from a file can find {based_on}")
            beneath = cls.from_table(table["beneath"])
        empty, values = cls(based_on=based_on, beneath=beneath), dict(beneath.values if beneath else ())
        for key, raw in keys_in(table, dict(values)):
            values.update([(key, raw) if isinstance(raw, Entry) else empty._read(key, None if raw == LIFTED else raw)])
        return empty._holding(values)

    def to_table(self) -> dict[str, Any]:
        """All that `from_table` needs, with no file."""
        return self.own_table() | ({"beneath": self.beneath.to_table()} if self.beneath else {})

    def own_table(self) -> dict[str, Any]:
        """What its file says: `based_on`, and what differs from that profile."""
        inherited = self.beneath._by_key if self.beneath else {}
        keys: Iterable[str] = dict.fromkeys([*self.settings, *inherited, *self._by_key])
        own = [key for key in keys if self._by_key.get(key) != inherited.get(key)]
        heading = {"format": FORMAT} | ({"based_on": self.based_on} if self.beneath else {})
        return heading | table_of((key, self._written(key, inherited.get(key))) for key in own)

    def _written(self, key: str, inherited: Any) -> Any:
        value = self._by_key.get(key)
        if not isinstance(value, Entry):
            return LIFTED if value is None else self.setting(key).kind.write(value)
        is_switched = inherited and inherited.with_value("enabled", value.enabled) == value
        return {"name": value.name, "enabled": value.enabled} if is_switched else value.to_table()

    def flattened(self) -> "Profile":
        """The same rules, based on nothing."""
        return replace(self, based_on="", beneath=None)


def _about(key: str, error: ValueError) -> ProfileError:
    return error if isinstance(error, ProfileError) else ProfileError(str(error), Place(key))


def _with_tree(rule: Rule, value: Node) -> Constraint:
    return Constraint(rule.key, rule.scope, lambda facts: rule.limits(facts, Traced(value)))


def _restored(values: tuple[tuple[str, Any], ...], declared: bytes, *others: Any) -> Profile:
    return Profile(values, unpacked(declared), *others)
