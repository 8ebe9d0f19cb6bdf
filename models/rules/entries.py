"""The entries of `[[rule]]`, `[[penalty]]` and `[[quota]]`: their fields, and how each is read and written."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from models.rules.kinds import AIRPORTS, DATE, EXPRESSION, FLAG, MONEY, Count, Duration, Kind, ListOf, OneOf, Table
from models.rules.mistakes import Place, ProfileError, suggestion

KINDS_OF_THING = ("leg", "connection", "duty", "rest", "pairing")
MEASURES = ("pairings", "crew_days", "credit", "crews_a_day")
LONGEST_NAME = 80
CREDIT, NUMBER = Duration(longest=10**9), Count("number", example="40")


class FieldSpec(NamedTuple):
    kind: Kind
    label: str
    help: str
    required: bool = False


_ON = FieldSpec(OneOf(KINDS_OF_THING), "On", "The kind of thing in a pairing that it applies to.", required=True)
_WHEN = FieldSpec(EXPRESSION, "When", "It applies only where this is true. Left out, it always does.")
_ENABLED = FieldSpec(FLAG, "Enabled", "When false, the entry has no effect.")
FIELDS: dict[str, dict[str, FieldSpec]] = {
    "rule": {
        "on": _ON,
        "when": _WHEN,
        "require": FieldSpec(EXPRESSION, "Require", "What must hold.", required=True),
        "enabled": _ENABLED,
    },
    "penalty": {
        "on": _ON,
        "when": _WHEN,
        "cost": FieldSpec(
            EXPRESSION, "Cost", "Added to the pairing's cost. A negative amount counts as 0.", required=True
        ),
        "enabled": _ENABLED,
    },
    "quota": {
        "measure": FieldSpec(
            OneOf(MEASURES), "Measure", "What is summed over the plan, or over each day.", required=True
        ),
        "bases": FieldSpec(AIRPORTS, "Bases", "Only the pairings of these bases count."),
        "days": FieldSpec(
            ListOf(Count("days", least=1, most=366), "days", "4, 5"), "Days", "Only pairings of these lengths count."
        ),
        "at_most": FieldSpec(NUMBER, "At most", "The ceiling; a length of time for credit."),
        "at_least": FieldSpec(NUMBER, "At least", "The floor; it needs a cost."),
        "at_most_on": FieldSpec(
            Table(DATE, NUMBER, "date=crews", "2026-05-30=60"), "At most on", "For crews_a_day: other ceilings by date."
        ),
        "cost": FieldSpec(
            MONEY, "Cost", "Makes it soft: the charge for each pairing, day or credit hour beyond a limit."
        ),
        "enabled": _ENABLED,
    },
}


@dataclass(frozen=True)
class Entry:
    """`kind` is rule, penalty or quota, and `entry["on"]` is a field's value or None. `read` and `parse` make one."""

    kind: str
    name: str
    values: tuple[tuple[str, Any], ...]

    def __getitem__(self, field: str) -> Any:
        return dict(self.values).get(field, True if field == "enabled" else None)

    @property
    def key(self) -> str:
        """What profiles, faults and bills call it."""
        return f"{self.kind}.{self.name}"

    @property
    def enabled(self) -> bool:
        return bool(self["enabled"])

    def field_kind(self, field: str) -> Kind:
        return _kind_of(self.kind, field, self["measure"])

    def text(self, field: str) -> str:
        """A field as `parse` reads it."""
        return "" if self[field] is None else self.field_kind(field).show(self[field])

    def place(self, field: str) -> Place:
        return Place(self.key, field, self[field])

    @property
    def summary(self) -> str:
        """All but the name, on one line."""
        if self.kind == "quota":
            shown = [field for field, _ in self.values if field not in ("measure", "enabled")]
            return "; ".join([self["measure"], *(f"{field} {self.text(field)}" for field in shown)])
        text = f"{self['on']}: {self['require'] or self['cost']}" + (f", when {self['when']}" if self["when"] else "")
        return " ".join(text.split())

    def with_value(self, field: str, raw: Any) -> "Entry":
        return Entry.read(self.kind, self.to_table() | {field: raw})

    def to_table(self) -> dict[str, Any]:
        return {"name": self.name} | {field: self.field_kind(field).write(value) for field, value in self.values}

    @classmethod
    def read(cls, kind: str, table: Mapping[str, Any]) -> "Entry":
        """From TOML values, the name among them. The profile that takes it in checks its expressions."""
        return _entry(kind, table, lambda of, raw: of.read(raw))

    @classmethod
    def parse(cls, kind: str, texts: Mapping[str, str]) -> "Entry":
        """From what a person typed. An empty text leaves its field out."""
        return _entry(kind, {field: text for field, text in texts.items() if text.strip()}, lambda of, t: of.parse(t))


def _kind_of(kind: str, field: str, measure: str | None) -> Kind:
    return CREDIT if measure == "credit" and field in ("at_most", "at_least") else FIELDS[kind][field].kind


def _entry(kind: str, table: Mapping[str, Any], read: Callable[[Kind, Any], Any]) -> Entry:
    name = " ".join(table["name"].split()) if isinstance(table.get("name"), str) else ""
    if not name or len(name) > LONGEST_NAME or not name.isprintable():
        raise ProfileError(f"each {kind} needs a name, of {LONGEST_NAME} letters at most", Place(kind, "name"))
    key, values = f"{kind}.{name}", dict[str, Any]()
    if unknown := [field for field in table if field not in ("name", *FIELDS[kind])]:
        raise ProfileError(f"unknown key {unknown[0]}{suggestion(unknown[0], FIELDS[kind])}", Place(key))
    for field, about in FIELDS[kind].items():
        if table.get(field) is not None:
            try:
                values[field] = read(_kind_of(kind, field, values.get("measure")), table[field])
            except ValueError as error:
                raise ProfileError(str(error), Place(key, field)) from None
        elif about.required:
            raise ProfileError(f"it is missing; give one such as {about.kind.example}", Place(key, field))
    entry = Entry(kind, name, tuple(one for one in values.items() if one[1] != () and one != ("enabled", True)))
    if kind == "quota":
        _check_limits(entry)
    return entry


def _check_limits(quota: Entry) -> None:
    most, least, by_date = quota["at_most"], quota["at_least"], quota["at_most_on"]
    for field, wrong, cause in (
        ("at_most", most is least is by_date is None, "a quota needs at_most or at_least"),
        ("cost", least is not None and quota["cost"] is None, "at_least needs a cost, so that there is always a plan"),
        ("at_least", None not in (most, least) and least > most, "it is above at_most"),
        ("at_most_on", by_date and quota["measure"] != "crews_a_day", "only crews_a_day has limits by date"),
    ):
        if wrong:
            raise ProfileError(cause, Place(quota.key, field))
