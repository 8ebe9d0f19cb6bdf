"""The facts that an expression can name: the built-in ones, a profile's definitions, and the flights' own columns."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from models.rules.flight_duty import Tables
from models.rules.limits import Value, negate

Columns = Mapping[str, Literal["number", "text"]]
SEQUENCES = {"legs": "leg", "duties": "duty", "rests": "rest"}


class Fact(NamedTuple):
    """`sort` is minutes, clock, number, truth or text; or a kind of thing, or its plural.

    `read` finds it on a stand-in for the thing. Without that, the stand-in has it under the same name.
    """

    sort: str
    help: str
    read: Callable[[Any], Value] | None = None


def _listed(sort: str, help: str, name: str) -> Fact:
    return Fact(sort, help, lambda leg: getattr(leg.listed, name))


_BASE = Fact("text", "the pairing's base", lambda thing: thing.home.base)
_WORK = {
    "flying": Fact("minutes", "block time of the operated legs"),
    "leg_count": Fact("number", "operated legs"),
    "deadhead_count": Fact("number", "ridden legs"),
}
FACTS: dict[str, dict[str, Fact]] = {
    "leg": {
        "id": _listed("text", "its unique name", "id"),
        "flight": _listed("text", "the flight number", "flight"),
        "origin": Fact("text", "the airport that it leaves"),
        "destination": Fact("text", "the airport where it lands"),
        "block": _listed("minutes", "from departure to arrival", "block"),
        "fleet": _listed("text", "the type that a crew is qualified for", "fleet"),
        "aircraft": _listed("text", "the tail", "aircraft"),
        "pilots": _listed("number", "pilots on board; 2 unless the flights or duty.pilots_by_block say", "pilots"),
        "fare": _listed("number", "what riding it costs", "fare"),
        "deadhead": Fact("truth", "the crew rides it", lambda leg: negate(leg.operated)),
        "departs": _listed("clock", "local time of departure", "departs"),
        "arrives": _listed("clock", "local time of arrival", "arrives"),
        "weekday": _listed("number", "local day of departure; Monday is 1", "weekday"),
    },
    "connection": {
        "airport": Fact("text", "where the crew waits"),
        "length": Fact("minutes", "from the arrival to the next departure"),
        "changes_aircraft": Fact("truth", "both legs name an aircraft, and these differ"),
        "before": Fact("leg", "the leg that arrives"),
        "after": Fact("leg", "the leg that departs"),
    },
    "duty": {
        "base": _BASE,
        "origin": Fact("text", "where it starts"),
        "destination": Fact("text", "where it ends"),
        "length": Fact("minutes", "from report to release"),
        **_WORK,
        "deadheading": Fact("minutes", "block time of the ridden legs"),
        "flight_duty": Fact("minutes", "from the report to the last operated arrival"),
        "flight_duty_limit": Fact("minutes", "the flight duty that the tables allow it"),
        "reports": Fact("clock", "time of the report, at the base", lambda duty: duty.home.time_of_day(duty.report)),
        "releases": Fact("clock", "time of the release, at the base", lambda duty: duty.home.time_of_day(duty.release)),
        "legs": Fact("legs", "its legs, deadheads too"),
        "first": Fact("leg", "its first leg", lambda duty: duty.legs[0]),
        "last": Fact("leg", "its last leg", lambda duty: duty.legs[-1]),
    },
    "rest": {
        "base": _BASE,
        "airport": Fact("text", "where the crew rests"),
        "at_base": Fact("truth", "the rest is at the pairing's base"),
        "length": Fact("minutes", "from the release to the next report"),
        "before": Fact("duty", "the duty before it"),
        "after": Fact("duty", "the duty after it"),
    },
    "pairing": {
        "base": _BASE,
        "days": Fact("number", "calendar days touched"),
        "away": Fact("minutes", "from the first report to the last release"),
        **_WORK,
        "duty_count": Fact("number", "duties"),
        "duties": Fact("duties", "its duties"),
        "rests": Fact("rests", "the rests between its duties"),
        "legs": Fact("legs", "its legs, deadheads too", lambda pairing: pairing.duties),
    },
}


@dataclass(frozen=True)
class Vocabulary:
    """Without a schedule `columns` is None, and any unknown name on a leg may yet turn out to be a column."""

    defines: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # kind of thing: name: expression
    tables: Tables = field(default_factory=Tables)
    columns: Columns | None = None
    has_weekdays: bool = True

    def names(self, kind: str) -> dict[str, str]:
        """The facts of a kind of thing, each with its help."""
        columns = (self.columns or {}) if kind == "leg" else {}
        names = {name: fact.help for name, fact in FACTS[kind].items()} | dict(self.defines.get(kind, {}))
        return names | {
            name: f"the flights' own column ({sort})" for name, sort in columns.items() if name not in names
        }

    def read(self, kind: str, name: str, thing: Any) -> Value:
        """A built-in fact of a stand-in."""
        if name == "flight_duty_limit":
            return self.tables.limit(thing)
        read = FACTS[kind][name].read
        return read(thing) if read else getattr(thing, name)
