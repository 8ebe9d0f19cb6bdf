"""Stand-ins for facts. A rule that is written in Python runs on them once, and what it computes is its tree."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NoReturn

from models.rules.trees.nodes import ZERO, Node, Path, apply, constant, fact

COLUMN = "column_"  # before the name of one of the flights' own columns, which may be that of any other fact
# The facts of a duty that depend on the duties before it.
ACCLIMATISATION = ("clock_shift", "flight_duty_loss", "clock_unknown")

# The facts of each kind of thing. Those that are things themselves, or sequences of things, name their kind.
THINGS: dict[str, dict[str, str]] = {
    "leg": dict.fromkeys(["origin", "destination", "departure", "arrival", "operated", "used"], "")
    | {"listed": "listing"},
    "listing": dict.fromkeys(["id", "flight", "fleet", "aircraft", "pilots", "rest_class", "fare", "block"], "")
    | dict.fromkeys(["departs", "arrives", "weekday", "briefing", "debriefing"], ""),
    "connection": dict.fromkeys(["airport", "length", "changes_aircraft"], "") | {"before": "leg", "after": "leg"},
    "duty": dict.fromkeys(["origin", "destination", "report", "release", "length", "used"], "")
    | dict.fromkeys(["flying", "deadheading", "flight_duty", "leg_count", "deadhead_count"], "")
    | dict.fromkeys(["deadhead_travel", "longest_break", "night_break"], "")
    | dict.fromkeys(ACCLIMATISATION, "")
    | {"legs": "leg*"},
    "rest": dict.fromkeys(["airport", "length", "at_base", "used"], "") | {"before": "duty", "after": "duty"},
    "pairing": dict.fromkeys(["report", "release", "away", "days", "flying"], "")
    | dict.fromkeys(["duty_count", "leg_count", "deadhead_count"], "")
    | {"duties": "duty*", "rests": "rest*"},
}


class LengthNeededError(Exception):
    """The rule loops over a sequence, so it has a tree for each length of that sequence."""

    def __init__(self, path: Path) -> None:
        self.path = path


def tree_of(value: Any) -> Node:
    if isinstance(value, Traced):
        return value.node
    return constant(value.item() if hasattr(value, "item") else value)


def traced(operation: str, *inputs: Any) -> "Traced":
    return Traced(apply(operation, *map(tree_of, inputs)))


def _operator(operation: str, reflected: bool = False) -> Callable[["Traced", Any], "Traced"]:
    return lambda own, other: traced(operation, other, own) if reflected else traced(operation, own, other)


class Traced:
    """A value that is computed from facts."""

    __array_ufunc__ = None  # makes NumPy's numbers defer to the operators below

    def __init__(self, node: Node) -> None:
        self.node = node

    def __bool__(self) -> NoReturn:
        raise TypeError("a rule may not branch on a fact; use when=, where() or the operators & and |")

    def __neg__(self) -> "Traced":
        return Traced(apply("-", ZERO, self.node))

    def __abs__(self) -> "Traced":
        return traced("abs", self)

    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__ = _operator("/")
    __floordiv__, __rfloordiv__ = _operator("//"), _operator("//", reflected=True)
    __mod__, __rmod__ = _operator("%"), _operator("%", reflected=True)
    __and__, __rand__ = _operator("and"), _operator("and", reflected=True)
    __or__, __ror__ = _operator("or"), _operator("or", reflected=True)
    __lt__, __le__, __gt__, __ge__ = _operator("<"), _operator("<="), _operator(">"), _operator(">=")
    __eq__, __ne__ = _operator("=="), _operator("!=")  # type: ignore[assignment]


class TracedHome:
    """The crew's base, which is the same from every thing of a pairing."""

    def __init__(self) -> None:
        self.base, self.briefing, self.debriefing = (
            Traced(fact("home", n)) for n in ("base", "briefing", "debriefing")
        )
        self.clock, self._home = self, Traced(fact("home"))

    def code(self, airport: str) -> Traced:
        return Traced(constant(airport))

    def local(self, minute: Any) -> Traced:
        return traced("local", self._home, minute)

    def day(self, minute: Any) -> Traced:
        return traced("day", self._home, minute)

    def time_of_day(self, minute: Any) -> Traced:
        return traced("time_of_day", self._home, minute)


class TracedThing:
    """A leg, a connection, a duty, a rest or a pairing. A loop may run over the sequences in `lengths`."""

    def __init__(self, kind: str, lengths: Mapping[Path, int], path: Path = (), level: int = 0) -> None:
        self._kind, self._lengths, self._path, self._level = kind, lengths, path, level

    def __getattr__(self, name: str) -> Any:
        if name == "home" and self._kind not in ("leg", "listing", "connection"):
            return TracedHome()
        is_column = self._kind == "listing" and name.startswith(COLUMN)
        if (kind := "" if is_column else THINGS[self._kind].get(name)) is None:
            raise AttributeError(f"a {self._kind} has no fact {name}; it has {', '.join(THINGS[self._kind])}")
        if not kind:
            return Traced(fact(*self._path, name, level=self._level))
        made = TracedSequence if kind.endswith("*") else TracedThing
        return made(kind.rstrip("*"), self._lengths, (*self._path, name), self._level)

    def code(self, airport: str) -> Traced:
        return Traced(constant(airport))

    def is_at(self, airport: str) -> Traced:
        return traced("==", self.airport, airport)


class TracedSequence(Sequence[TracedThing]):
    def __init__(self, kind: str, lengths: Mapping[Path, int], path: Path, level: int = 0) -> None:
        self.kind, self._lengths, self._path, self._level = kind, lengths, path, level
        self.node = fact(*path, level=level)

    def __len__(self) -> int:
        if self._path not in self._lengths:
            raise LengthNeededError(self._path)
        return self._lengths[self._path]

    def __iter__(self) -> Iterator[TracedThing]:
        return (self[place] for place in range(len(self)))

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return [self[one] for one in range(len(self))[place]]
        # There is always a first and a last leg or duty, but there may be no rest.
        if place not in (0, -1) or self.kind == "rest":
            place = range(len(self))[place]
        return TracedThing(self.kind, self._lengths, (*self._path, place), self._level)
