"""The faults of a plan, from plain data and with no solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import filterfalse, pairwise
from math import inf
from typing import NamedTuple

from models.domain.edits import Carried, Edit
from models.domain.plan import ROUNDING, Outline, Pairing, Plan
from models.domain.schedule import Leg, Schedule, clock_text, hours_text
from models.evaluate.facts import home_of, pairing_facts
from models.evaluate.ledger import ledger
from models.evaluate.listings import listings_for, remembered
from models.evaluate.side_rows import Footprint, SideRows
from models.evaluate.side_rows import side_rows as side_rows
from models.evaluate.tally import tally
from models.rules import Profile, Scope
from models.rules.constraints import Conditions
from models.rules.facts import DutyFacts, Home, PairingFacts
from models.rules.limits import Limit, Unit, at_most
from models.rules.pairing import fleet_group
from models.rules.pay import Pay

MOST_VERDICTS = 65_536


def amount_text(value: float, unit: Unit) -> str:
    if unit == "truth":
        return "yes" if value else "no"
    if unit == "clock":
        return clock_text(int(value))
    return hours_text(value) if unit == "minutes" else f"{value:.2f}".rstrip("0").removesuffix(".")


class Reading(NamedTuple):
    """One limit as a pairing meets it. `duty` counts from 0; a rest belongs to the duty before it."""

    rule: str
    limit: Limit
    duty: int | None = None

    @property
    def actual(self) -> str:
        return amount_text(self.limit.actual, self.limit.unit)

    @property
    def bound(self) -> str:
        return amount_text(self.limit.bound, self.limit.unit)

    def fault(self) -> "Fault":
        if self.limit.unit == "truth":
            return Fault(self.rule, self.limit.subject, duty=self.duty)
        subject = "it comes to" if self.rule == f"rule.{self.limit.subject}" else self.limit.subject
        message = f"{subject} {self.actual}, but at {self.limit.sense} {self.bound} allowed"
        return Fault(self.rule, message, duty=self.duty, actual=self.actual, limit=self.bound)


class Fault(NamedTuple):
    """A broken rule: a profile key, or base, airport, operates_nothing, leg_twice, ride_only, fleet or unknown_leg."""

    rule: str
    message: str
    pairing: int | None = None  # its place in the plan, from 0
    duty: int | None = None
    actual: str = ""
    limit: str = ""

    def __str__(self) -> str:
        places = [f"{name} {n + 1}" for name, n in (("pairing", self.pairing), ("duty", self.duty)) if n is not None]
        return f"{', '.join(places) or 'plan'}: {self.rule}: {self.message}"


class Verdict(NamedTuple):
    faults: tuple[Fault, ...]
    pay: Pay
    footprint: Footprint

    @property
    def days(self) -> int:
        return self.footprint.days


@dataclass(frozen=True)
class Report:
    """A plan's faults and its price. A pairing that names an unknown leg is None, costs nothing and covers nothing."""

    faults: tuple[Fault, ...]
    pairings: tuple[Pairing | None, ...]
    costs: tuple[float, ...]
    uncovered: tuple[str, ...]
    cost: float
    objective: float
    crew_days: int
    to_cover: int = 0  # the legs that need a crew
    quota_charge: float = 0.0  # the soft quotas' part of the objective

    @property
    def legal(self) -> bool:
        return not self.faults


def _in_duty(duty: DutyFacts) -> list[tuple[Scope, object]]:
    legs, connections = ((Scope.LEG, leg) for leg in duty.legs), ((Scope.CONNECTION, one) for one in duty.connections)
    return [*legs, *connections, (Scope.DUTY, duty)]


def is_legal_duty(duty: DutyFacts, conditions: Mapping[Scope, Conditions]) -> bool:
    """Whether a duty, its legs and its connections keep their rules."""
    return all(conditions[scope].hold(thing) for scope, thing in _in_duty(duty))


def _subjects(facts: PairingFacts) -> list[tuple[Scope, object, int | None]]:
    """Each thing of a pairing that rules are about, with the number of its duty."""
    in_duties = [(*subject, number) for number, duty in enumerate(facts.duties) for subject in _in_duty(duty)]
    rests = [(Scope.REST, rest, number) for number, rest in enumerate(facts.rests)]
    return [*in_duties, *rests, (Scope.PAIRING, facts, None)]


def _readings(subjects: Iterable[tuple[Scope, object, int | None]], profile: Profile) -> Iterator[Reading]:
    for scope, thing, duty in subjects:
        for constraint in profile.constraints[scope]:
            key = profile.key_at(constraint.key, getattr(thing, "airport", ""))
            yield from (Reading(key, limit, duty) for limit in constraint.readings(thing))


def readings(pairing: Pairing, schedule: Schedule, profile: Profile) -> Iterator[Reading]:
    """Every limit that applies to a pairing, kept or not."""
    return _readings(_subjects(pairing_facts(pairing, home_of(pairing.base, schedule, profile))), profile)


def _shape_faults(pairing: Pairing, home: Home, profile: Profile) -> Iterator[Fault]:
    """What makes a sequence of legs a pairing at all."""
    legs = [segment.leg for segment in pairing.segments]
    if profile["bases"] and pairing.base not in profile["bases"]:
        yield Fault("base", f"{pairing.base} is not a base")
    if not legs[0].origin == legs[-1].destination == pairing.base:
        yield Fault("base", f"it runs from {legs[0].origin} to {legs[-1].destination}, but its base is {pairing.base}")
    for before, after in pairwise(legs):
        if before.destination != after.origin:
            yield Fault("airport", f"{before.id} lands at {before.destination}, but {after.id} leaves {after.origin}")
    if not (operated := pairing.operated):
        yield Fault("operates_nothing", "it operates no leg")
    if len(set(operated)) < len(operated):
        yield Fault("leg_twice", f"it operates {Counter(operated).most_common(1)[0][0]} more than once")
    for leg in (segment.leg for segment in pairing.segments if not segment.deadhead):
        if home.listings.is_ride_only(leg):
            yield Fault("ride_only", f"it operates {leg.id}, which can only be ridden")
    fleets = {segment.leg.fleet for segment in pairing.segments if not segment.deadhead}
    if len(fleets) > 1 and len({fleet_group(fleet, profile) for fleet in fleets}) > 1:
        yield Fault("fleet", f"it operates the fleets {', '.join(sorted(fleet or '(none)' for fleet in fleets))}")


def judge(pairing: Pairing, schedule: Schedule, profile: Profile) -> Verdict:
    """One pairing's faults, price and calendar days."""
    return _judge(pairing, home_of(pairing.base, schedule, profile), profile)


@lru_cache(maxsize=MOST_VERDICTS)  # successive plans share nearly all their pairings
def _judge(pairing: Pairing, home: Home, profile: Profile) -> Verdict:
    facts, conditions = pairing_facts(pairing, home), profile.conditions
    at_fault = [one for one in _subjects(facts) if conditions[one[0]] and not conditions[one[0]].hold(one[1])]
    broken = {(r.rule, r.duty, r.limit.subject): r for r in _readings(at_fault, profile) if not r.limit.kept()}
    faults = (*_shape_faults(pairing, home, profile), *(reading.fault() for reading in broken.values()))
    pay = profile.costs.pay(facts)
    return Verdict(faults, pay, Footprint(pairing.base, home.day(facts.report), facts.days, pay.credit))


class Judged(NamedTuple):
    """A pairing on a schedule's own legs, with all that plans ask about it again and again."""

    pairing: Pairing
    verdict: Verdict
    operated: tuple[str, ...]
    departure: int
    arrival: int


class _Known:
    """Pairings on one schedule's legs. They go by identity, since hashing a month's takes longer than a repair may.

    With them are the takers of each leg. Edited schedules share those, so they may be too many.
    """

    def __init__(self) -> None:
        self._tables: tuple[dict[int, Judged], dict[str, list[int]]] = {}, {}

    def tables(self) -> tuple[dict[int, Judged], dict[str, list[int]]]:
        if len(self._tables[0]) > MOST_VERDICTS:
            self._tables = {}, {}
        return self._tables

    def carried(self, edit: Edit[Leg]) -> "_Known":
        made, (pairings, takers) = _Known(), self._tables
        made._tables = (pairings := pairings.copy()), takers
        for leg in edit.gone:
            for taker in takers.get(leg.id, ()):
                pairings.pop(taker, None)
        return made


_known = Carried[Leg, _Known]()


def judged(plan: Iterable[Pairing | Outline], schedule: Schedule, profile: Profile) -> list[Judged | None]:
    """None for a pairing that names an unknown leg. A verdict is kept while the pairing's legs stay the same."""
    listings, given = listings_for(schedule, profile), list(plan)
    start = partial(_known.get, schedule.legs, listings, _Known, _Known.carried)
    known, takers = remembered(schedule, "judged", listings, start).tables()
    found = list(map(known.get, map(id, given)))
    for place in [place for place, one in enumerate(found) if one is None]:
        if pairing := on_schedule(given[place], schedule):
            for segment in pairing.segments:
                takers.setdefault(segment.leg.id, []).append(id(pairing))
            verdict = judge(pairing, schedule, profile)
            one = Judged(pairing, verdict, tuple(pairing.operated), pairing.departure, pairing.arrival)
            found[place] = known.setdefault(id(pairing), one)
    return found


def quota_faults(rows: SideRows, room: Sequence[float]) -> Iterator[Fault]:
    """The hard limits on the plan that are exceeded."""
    for (key, quota, day, _, most), left, cost in zip(rows.rows, room, rows.costs, strict=True):
        if left < -ROUNDING and cost == inf:
            subject = f"on {name}, crews" if (name := rows.calendar.name(day)) else quota.subject
            yield Reading(key, at_most(most - left, most, subject, quota.unit)).fault()


def check(
    plan: Plan | Iterable[Pairing | Outline], schedule: Schedule, profile: Profile, *, freeze: int | None = None
) -> Report:
    """List each rule that a plan breaks, and price it. A leg that departs before the `freeze` is never uncovered.

    A `Plan` brings its own freeze, and its stranded crews are judged after its pairings.
    """
    if isinstance(plan, Plan):
        freeze = plan.freeze if freeze is None else freeze
        plan = [pairing for _, pairing in plan.crews]
    given, needed, rows = list(plan), tally(schedule, profile).needed, side_rows(schedule, profile)
    found = judged(given, schedule, profile)
    sums = ledger(readable := list(filter(None, found)), rows)
    is_sound, room = sums.is_sound and len(readable) == len(found), sums.room
    faults = (*(() if is_sound else _pairing_faults(given, found, schedule)), *quota_faults(rows, room))

    left = list(filterfalse(sums.operated.__contains__, needed))
    ahead = {leg for leg in left if freeze is None or needed[leg] >= freeze}
    uncovered = tuple(filter(ahead.__contains__, schedule.by_id) if len(ahead) > 1 else ahead)
    costs = tuple([one.verdict.pay.cost if one else 0 for one in found])
    cost, charge = round(sum(costs), 6), rows.charge(room)
    return Report(
        faults=faults,
        pairings=tuple([one.pairing if one else None for one in found]),
        costs=costs,
        uncovered=uncovered,
        cost=cost,
        objective=round(cost + profile.costs.per_uncovered_leg * len(uncovered) + charge, 6),
        crew_days=sums.crew_days,
        to_cover=len(needed) - len(left) + len(ahead),
        quota_charge=charge,
    )


def _pairing_faults(
    plan: Sequence[Pairing | Outline], found: Sequence[Judged | None], schedule: Schedule
) -> Iterator[Fault]:
    operator: dict[str, int] = {}
    for number, (given, one) in enumerate(zip(plan, found, strict=True)):
        if one is None:
            yield from _unreadable_faults(given, schedule, number)
            continue
        yield from (fault._replace(pairing=number) for fault in one.verdict.faults)
        for leg in one.operated:
            if operator.setdefault(leg, number) != number:
                yield Fault("leg_twice", f"pairing {operator[leg] + 1} operates {leg} too", number)


def on_schedule(given: Pairing | Outline, schedule: Schedule) -> Pairing | None:
    """The pairing with the schedule's own legs: a plan may be older than an edit."""
    if not given.duties or not all(given.duties):
        return None
    if isinstance(given, Outline):
        return given.resolve(schedule)
    legs = schedule.by_id
    if all(legs.get(segment.leg.id) == segment.leg for duty in given.duties for segment in duty):
        return given
    return given.outline(schedule.period).resolve(schedule)


def _unreadable_faults(given: Pairing | Outline, schedule: Schedule, number: int) -> list[Fault]:
    outline = given if isinstance(given, Outline) else given.outline(schedule.period)
    faults = [Fault("unknown_leg", f"no leg has the id {name}", number) for name in outline.unknown_legs(schedule)]
    return faults or [Fault("operates_nothing", "it has no duty, or a duty without legs", number)]
