"""Duties, pairings and plans."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from models.domain.names import completed
from models.domain.schedule import Leg, Period, Schedule

ROUNDING = 1e-6  # costs and credit are sums of floats


class Segment(NamedTuple):
    """A leg as a crew takes it: `shift` minutes (whole periods) after its listed time, operated or ridden."""

    leg: Leg
    shift: int = 0
    deadhead: bool = False

    @property
    def departure(self) -> int:
        return self.leg.departure + self.shift

    @property
    def arrival(self) -> int:
        return self.leg.arrival + self.shift


Duty = tuple[Segment, ...]


class Pairing(NamedTuple):
    """Duties that take one crew from its base back to that base."""

    base: str
    duties: tuple[Duty, ...]

    @property
    def segments(self) -> Iterator[Segment]:
        return (segment for duty in self.duties for segment in duty)

    @property
    def operated(self) -> list[str]:
        """The ids of the legs that it covers."""
        return [segment.leg.id for duty in self.duties for segment in duty if not segment.deadhead]

    @property
    def departure(self) -> int:
        return self.duties[0][0].departure

    @property
    def arrival(self) -> int:
        return self.duties[-1][-1].arrival

    def before(self, freeze: int | None) -> "Pairing | None":
        """Its legs that depart before the freeze, in their duties; None if it has none."""
        if freeze is None:
            return None
        duties = tuple(filter(None, [tuple([s for s in duty if s.leg.departure < freeze]) for duty in self.duties]))
        return None if not duties else self if duties == self.duties else Pairing(self.base, duties)

    def canonical(self) -> "Pairing":
        """The same trip with its first leg at the listed time, so that equal periodic pairings compare equal."""
        if not (first := self.duties[0][0].shift):
            return self
        duties = tuple(tuple(s._replace(shift=s.shift - first) for s in duty) for duty in self.duties)
        return Pairing(self.base, duties)

    def outline(self, period: Period) -> "Outline":
        minutes = period.minutes or 1
        duties = tuple(tuple(NamedLeg(s.leg.id, s.shift // minutes, s.deadhead) for s in duty) for duty in self.duties)
        return Outline(self.base, duties)


class NamedLeg(NamedTuple):
    """A leg as a plan file names it."""

    id: str
    repeat: int = 0
    deadhead: bool = False


class Outline(NamedTuple):
    """A pairing by leg ids alone. It outlives edits of the schedule, and may name legs that do not exist."""

    base: str
    duties: tuple[tuple[NamedLeg, ...], ...]

    @property
    def name(self) -> str:
        """Empty unless it was `named`. The name plays no part in comparisons."""
        return str(getattr(self, "_name", ""))

    def named(self, name: str) -> "Outline":
        outline = _NamedOutline(self.base, self.duties)
        outline._name = name
        return outline

    def unknown_legs(self, schedule: Schedule) -> list[str]:
        return [entry.id for duty in self.duties for entry in duty if entry.id not in schedule.by_id]

    def resolve(self, schedule: Schedule) -> Pairing | None:
        """The pairing on this schedule's present times; None if it lacks one of the legs."""
        legs, period = schedule.by_id, schedule.period.minutes
        try:
            duties = [tuple([Segment(legs[e.id], e.repeat * period, e.deadhead) for e in duty]) for duty in self.duties]
        except KeyError:
            return None
        return Pairing(self.base, tuple(duties))


class _NamedOutline(Outline):
    _name: str


class Outlines(tuple[Outline, ...]):
    """The pairings of a stored plan, with its `Plan.last_number`. It compares as the plain tuple."""

    last_number: int

    def __new__(cls, outlines: Iterable[Outline] = (), last_number: int = 0) -> "Outlines":
        made = super().__new__(cls, outlines)
        made.last_number = last_number
        return made


class Uncovered(NamedTuple):
    id: str
    reason: str


class Stranded(NamedTuple):
    """A crew that set out before the freeze, and that no legal pairing of the plan takes on and home."""

    name: str
    flown: Pairing  # its legs before the freeze, in their duties
    reason: str


def excess(objective: float, bound: float) -> float:
    """How far an objective lies above a bound; 0 if they differ by no more than rounding."""
    return 0.0 if abs(objective - bound) <= ROUNDING + 1e-9 * abs(objective) else objective - bound


@dataclass(frozen=True)
class Plan:
    """Checked pairings in order of departure, with their costs and the legs that they leave.

    The `stranded` crews are no part of its figures. While there is one, the plan as a whole is not legal.
    """

    period: Period
    bases: tuple[str, ...]
    pairings: tuple[Pairing, ...]
    costs: tuple[float, ...]
    uncovered: tuple[Uncovered, ...]
    objective: float
    crew_days: int
    lower_bound: float | None = None
    status: Literal["optimal", "feasible"] = "feasible"
    engine: str = ""
    seconds: float = 0.0
    duty_count: int | None = None  # from stage 1
    ending: str = ""  # why the solver stopped, as a phrase; empty while it runs
    names: tuple[str, ...] = ()  # of the pairings; left out, they are numbered in order
    last_number: int = 0  # the highest that a name has had, in this plan or in one that it comes from
    freeze: int | None = None  # the minute before which nothing was changed
    stranded: tuple[Stranded, ...] = ()
    advice: tuple[str, ...] = ()  # sentences for the planner
    prices: str = field(default="", repr=False, compare=False)  # a large plan's head start for proving its bound again

    def __post_init__(self) -> None:
        count = len(self.pairings)
        given = [*self.names[:count], *[""] * (count - len(self.names)), *(crew.name for crew in self.stranded)]
        names, last_number = completed(given, self.last_number)
        object.__setattr__(self, "names", names[:count])
        object.__setattr__(self, "last_number", last_number)
        stranded = (crew._replace(name=name) for crew, name in zip(self.stranded, names[count:], strict=True))
        object.__setattr__(self, "stranded", tuple(stranded))

    @property
    def cost(self) -> float:
        return round(sum(self.costs), 6)

    @property
    def gap(self) -> float | None:
        """How far above the optimum the objective can at most be, as a share of the cost."""
        if self.lower_bound is None:
            return None
        above = max(0.0, self.objective - self.lower_bound)
        if not self.cost:
            return None if above else 0.0
        return above / self.cost

    def bounded_by(self, bound: float | None) -> "Plan":
        """The plan with a proved bound. This is the one place where a plan becomes optimal."""
        if bound is None or (above := excess(self.objective, bound)) > 0:
            return replace(self, lower_bound=bound, status="feasible")
        if above < 0:
            raise AssertionError(f"engine {self.engine} gave the bound {bound} for a legal plan of {self.objective}")
        return replace(self, lower_bound=self.objective, status="optimal", ending=self.ending and "proved optimal")

    @property
    def crews(self) -> list[tuple[str, Pairing]]:
        """Each pairing with its name, and then what the stranded crews have flown."""
        return [*zip(self.names, self.pairings, strict=True), *((crew.name, crew.flown) for crew in self.stranded)]

    @property
    def outlines(self) -> Outlines:
        """Those of all its `crews`, named."""
        return Outlines((pairing.outline(self.period).named(name) for name, pairing in self.crews), self.last_number)
