"""What a plan adds up to."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple, TypeVar

from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from crewtui.workspace.report.trips import Trip, names_in, trip_of
from models.domain.plan import ROUNDING, Outline, Pairing, Plan
from models.domain.schedule import DAY, HOUR, Leg, Schedule
from models.evaluate.check import Fault, check, on_schedule
from models.rules import Profile, Scope
from models.rules.registry import Credit
from models.rules.trees.evaluation import NUMBERS, Program
from models.rules.trees.tracing import TracedThing, tree_of

Key = TypeVar("Key", str, int)
DEAD_OF_NIGHT = 4 * HOUR  # a crew that is in its hotel at this local time has taken the room for that night
WORK = "cost.deadhead_credit"  # the criterion that pays for flying and deadheading


class Sums(NamedTuple):
    """Of some pairings. Times are in minutes."""

    pairings: int
    crew_days: int
    flying: int
    credit: float
    cost: float

    @classmethod
    def of(cls, trips: Sequence[Trip]) -> "Sums":
        credit, cost = sum(one.pay.credit for one in trips), sum(one.pay.cost for one in trips)
        flying = sum(one.flying for one in trips)
        return cls(len(trips), sum(one.days for one in trips), flying, round(credit, 6), round(cost, 6))


class Stay(NamedTuple):
    """A layover, and its hotel nights, each by the local day of its evening."""

    airport: str
    nights: Sequence[int]


@dataclass(frozen=True, eq=False)
class Figures:
    """`trips` leaves out a pairing that names an unknown leg. `stranded` crews, each with the reason, count nowhere.

    Only a `plan` that we solved has a bound.
    """

    schedule: Schedule
    profile: Profile
    pairings: Sequence[Pairing | None]
    names: Sequence[str]
    uncovered: Mapping[str, str]  # leg id: reason
    objective: float
    freeze: int | None = None
    faults: Sequence[Fault] = ()
    stranded: Sequence[tuple[Trip, str]] = ()
    plan: Plan | None = None

    @classmethod
    def of_plan(cls, plan: Plan, schedule: Schedule, profile: Profile) -> "Figures":
        stranded = [(trip_of(name, flown, schedule, profile), reason) for name, flown, reason in plan.stranded]
        return cls(
            schedule,
            profile,
            plan.pairings,
            plan.names,
            dict(plan.uncovered),
            plan.objective,
            plan.freeze,
            (),
            stranded,
            plan,
        )

    @classmethod
    def of_given(
        cls,
        given: Sequence[Pairing | Outline],
        schedule: Schedule,
        profile: Profile,
        freeze: int | None = None,
        stranded: Mapping[int, str] | None = None,
    ) -> "Figures":
        """Of anyone's plan, faults and all. `stranded` has the reasons by the places of those crews, who come last."""
        names, reasons = names_in(given), stranded or {}
        whole = len(given) - len(reasons)
        found = check(given[:whole], schedule, profile, freeze=freeze)
        uncovered = dict.fromkeys(found.uncovered, "no pairing of this plan operates it")
        flown = ((place, on_schedule(given[place], schedule)) for place in reasons)
        crews = [(trip_of(names[place], legs, schedule, profile), reasons[place]) for place, legs in flown if legs]
        return cls(
            schedule, profile, found.pairings, names[:whole], uncovered, found.objective, freeze, found.faults, crews
        )

    @cached_property
    def trips(self) -> list[Trip]:
        named = zip(self.names, self.pairings, strict=True)
        return [trip_of(name, pairing, self.schedule, self.profile) for name, pairing in named if pairing]

    @cached_property
    def sums(self) -> Sums:
        return Sums.of(self.trips)

    @cached_property
    def bill(self) -> Bill:
        return Bill.of(self.pairings, self.schedule, self.profile)

    @cached_property
    def needs(self) -> Needs:
        return Needs.of(self.schedule, self.profile)

    @cached_property
    def to_cover(self) -> int:
        """The legs that need a crew. One that nobody operated before the freeze no longer does."""
        if self.freeze is None:
            return self.needs.to_cover()
        crews = (*self.trips, *(trip for trip, _ in self.stranded))
        operated = {leg for trip in crews for leg in trip.pairing.operated}
        return len(operated - self.needs.ride_only - self.needs.outside) + len(self.uncovered)

    @property
    def duties(self) -> int:
        return sum(len(one.shifts) for one in self.trips)

    @property
    def away(self) -> int:
        return sum(one.away for one in self.trips)

    @property
    def above_flying(self) -> float | None:
        """Credit that is no flying, as a share of the flying."""
        return self.sums.credit / self.sums.flying - 1 if self.sums.flying else None

    def _grouped(self, key: Callable[[Trip], Key]) -> dict[Key, Sums]:
        groups: dict[Key, list[Trip]] = {}
        for one in self.trips:
            groups.setdefault(key(one), []).append(one)
        return {name: Sums.of(groups[name]) for name in sorted(groups)}

    @cached_property
    def by_base(self) -> dict[str, Sums]:
        """With the profile's bases that have no pairing."""
        used = self._grouped(lambda one: one.pairing.base)
        return {base: used.get(base) or Sums.of(()) for base in sorted({*used, *(self.profile["bases"] or ())})}

    @cached_property
    def by_length(self) -> dict[int, Sums]:
        return self._grouped(lambda one: one.days)

    @cached_property
    def payers(self) -> Counter[str]:
        """For each item of the bill, the pairings that pay it."""
        return Counter(item.key for one in self.trips for item in one.pay.items if item.cost)

    @cached_property
    def soft_credit(self) -> dict[str, float]:
        """The credit above flying, by the key of the rig or guarantee that earns it."""
        for_duty, for_pairing = (_Criteria(self.profile, scope) for scope in (Scope.DUTY, Scope.PAIRING))
        minutes = dict.fromkeys([WORK, *for_duty.keys, *for_pairing.keys], 0.0)
        for one in self.trips:
            for duty, credit in zip(one.facts.duties, one.pay.duty_credits, strict=True):
                earned = for_duty.of(duty)
                minutes[WORK] += earned[WORK] - duty.flying
                minutes[max(earned, key=earned.__getitem__)] += credit - earned[WORK]
            if (more := one.pay.credit - sum(one.pay.duty_credits)) > ROUNDING:
                earned = for_pairing.of(one.facts)
                minutes[max(earned, key=earned.__getitem__)] += more
        return {key: round(amount, 6) for key, amount in minutes.items() if amount > ROUNDING}

    @cached_property
    def stays(self) -> list[Stay]:
        return [stay for one in self.trips for stay in _stays(one, self.schedule)]

    @cached_property
    def hotel_nights(self) -> dict[str, Counter[int]]:
        """For each airport, the busiest first, its nights by the day."""
        nights: dict[str, Counter[int]] = {}
        for airport, days in self.stays:
            nights.setdefault(airport, Counter()).update(days)
        return dict(sorted(nights.items(), key=lambda one: (-one[1].total(), one[0])))

    @cached_property
    def deadheads(self) -> list[Leg]:
        return [segment.leg for one in self.trips for segment in one.pairing.segments if segment.deadhead]

    @cached_property
    def deadheads_by_route(self) -> dict[tuple[str, str], list[Leg]]:
        """The most ridden first."""
        routes: dict[tuple[str, str], list[Leg]] = {}
        for leg in self.deadheads:
            routes.setdefault((leg.origin, leg.destination), []).append(leg)
        return dict(sorted(routes.items(), key=lambda one: (-len(one[1]), one[0])))

    def overhead(self, trip: Trip) -> float:
        """What a pairing costs beyond the pay for its flying."""
        return round(trip.pay.cost - trip.flying * self.profile.costs.per_credit_hour / HOUR, 6)


class _Criteria:
    """The profile's rigs and guarantees for a duty or for a pairing."""

    def __init__(self, profile: Profile, scope: Scope) -> None:
        entries = [one for one in profile.settings.values() if isinstance(one, Credit) and one.scope is scope]
        self.keys = [one.key for one in entries]
        trees = [tree_of(one.minutes(TracedThing(scope.value, {}), profile[one.key])) for one in entries]
        self._program = Program(trees)

    def of(self, facts: object) -> dict[str, float]:
        return dict(zip(self.keys, self._program.run(NUMBERS, facts), strict=True))


def _stays(trip: Trip, schedule: Schedule) -> Iterator[Stay]:
    cycle = schedule.period.minutes // DAY
    for before, after in pairwise(trip.shifts):
        if (airport := before.segments[-1].leg.destination) != trip.pairing.base:
            start, end = (int(schedule.clock(airport).local(minute)) for minute in (before.release, after.report))
            nights: Iterable[int] = range((start - DEAD_OF_NIGHT) // DAY, (end - DEAD_OF_NIGHT) // DAY)
            yield Stay(airport, [day % cycle if cycle else day for day in nights or [start // DAY]])
