"""The faults of a plan, from plain data and with no solver."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from models.domain.plan import Duty, Outline, Pairing, Plan, Segment
from models.domain.schedule import Clock, Schedule, clock_text, hours_text
from models.rules import Profile, Scope
from models.rules.facts import ConnectionFacts, DutyFacts, Home, LegFacts, PairingFacts
from models.rules.limits import Limit, at_most
from models.rules.pairing import fleet_group
from models.rules.pay import Price, changes_aircraft, price, uncovered_penalty
from models.rules.plan import quotas

ROUNDING = 1e-6  # credit is a sum of floats


class Reading(NamedTuple):
    """One limit as a pairing meets it. `duty` counts from 0; a rest belongs to the duty before it."""

    rule: str
    limit: Limit
    duty: int | None = None

    @property
    def actual(self) -> str:
        return self._text(self.limit.actual)

    @property
    def bound(self) -> str:
        return self._text(self.limit.bound)

    def _text(self, value: float) -> str:
        if self.limit.unit == "truth":
            return "yes" if value else "no"
        if self.limit.unit == "clock":
            return clock_text(int(value))
        return hours_text(value) if self.limit.unit == "minutes" else str(round(value))

    def fault(self) -> "Fault":
        if self.limit.unit == "truth":
            return Fault(self.rule, self.limit.subject, duty=self.duty)
        message = f"{self.limit.subject} {self.actual}, but at {self.limit.sense} {self.bound} allowed"
        return Fault(self.rule, message, duty=self.duty, actual=self.actual, limit=self.bound)


class Fault(NamedTuple):
    """A broken rule: a profile key, or one of base, airport, operates_nothing, leg_twice, fleet and unknown_leg."""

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
    price: Price
    days: int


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

    @property
    def legal(self) -> bool:
        return not self.faults


def home_of(base: str, clock: Clock, profile: Profile) -> Home:
    return Home(base, clock, profile["duty.briefing"], profile["duty.debriefing"])


def connection_facts(before: Segment, after: Segment) -> ConnectionFacts:
    length = after.departure - before.arrival
    return ConnectionFacts(before.leg.destination, length, changes_aircraft(before.leg, after.leg))


def duty_facts(duty: Duty, home: Home) -> DutyFacts:
    legs = [LegFacts(s.leg.origin, s.leg.destination, s.departure, s.arrival, not s.deadhead) for s in duty]
    return DutyFacts(home, legs)


def pairing_facts(pairing: Pairing, clock: Clock, profile: Profile) -> PairingFacts:
    home = home_of(pairing.base, clock, profile)
    return PairingFacts([duty_facts(duty, home) for duty in pairing.duties])


def readings(pairing: Pairing, clock: Clock, profile: Profile) -> Iterator[Reading]:
    """Every limit that applies to a pairing, kept or not. `clock` is its base's."""
    facts = pairing_facts(pairing, clock, profile)
    subjects: list[tuple[Scope, object, int | None]] = []
    for number, duty in enumerate(pairing.duties):
        subjects += [(Scope.CONNECTION, connection_facts(a, b), number) for a, b in pairwise(duty)]
        subjects.append((Scope.DUTY, facts.duties[number], number))
    subjects += [(Scope.REST, rest, number) for number, rest in enumerate(facts.rests)]
    subjects.append((Scope.PAIRING, facts, None))
    for scope, subject, duty_number in subjects:
        for rule, value in profile.rules(scope):
            yield from (Reading(rule.key, limit, duty_number) for limit in rule.limits(subject, value) if limit.when)


def _shape_faults(pairing: Pairing, profile: Profile) -> Iterator[Fault]:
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
    fleets = {segment.leg.fleet for segment in pairing.segments if not segment.deadhead}
    if len(fleets) > 1 and len({fleet_group(fleet, profile) for fleet in fleets}) > 1:
        yield Fault("fleet", f"it operates the fleets {', '.join(sorted(fleet or '(none)' for fleet in fleets))}")


@lru_cache(maxsize=16_384)  # successive plans share nearly all their pairings
def judge(pairing: Pairing, clock: Clock, profile: Profile) -> Verdict:
    """One pairing's faults, price and calendar days. `clock` is its base's."""
    broken = {(r.rule, r.duty, r.limit.subject): r for r in readings(pairing, clock, profile) if not r.limit.kept()}
    faults = (*_shape_faults(pairing, profile), *(reading.fault() for reading in broken.values()))
    return Verdict(faults, price(pairing, profile), pairing_facts(pairing, clock, profile).days)


def quota_faults(credits: Sequence[tuple[str, float]], profile: Profile) -> Iterator[Fault]:
    """The plan limits that pairings of these bases and credits exceed."""
    for key, quota in quotas(profile):
        used = sum(quota.usage(base, credit) for base, credit in credits)
        if used > quota.most + ROUNDING:
            yield Reading(key, at_most(used, quota.most, quota.subject, quota.unit)).fault()


def check(plan: Plan | Iterable[Pairing | Outline], schedule: Schedule, profile: Profile) -> Report:
    """List each rule that a plan breaks, and price it."""
    faults: list[Fault] = []
    pairings: list[Pairing | None] = []
    costs: list[float] = []
    credits: list[tuple[str, float]] = []
    operator: dict[str, int] = {}
    crew_days = 0
    for number, given in enumerate(plan.pairings if isinstance(plan, Plan) else plan):
        pairing = on_schedule(given, schedule)
        pairings.append(pairing)
        if pairing is None:
            costs.append(0)
            faults += _unreadable_faults(given, schedule, number)
            continue
        verdict = judge(pairing, schedule.clock(pairing.base), profile)
        faults += [fault._replace(pairing=number) for fault in verdict.faults]
        for leg in pairing.operated:
            if operator.setdefault(leg, number) != number:
                faults.append(Fault("leg_twice", f"pairing {operator[leg] + 1} operates {leg} too", number))
        costs.append(verdict.price.cost)
        credits.append((pairing.base, verdict.price.credit))
        crew_days += verdict.days
    faults += quota_faults(credits, profile)
    uncovered = tuple(leg.id for leg in schedule.legs if leg.id not in operator)
    cost = round(sum(costs), 6)
    objective = round(cost + uncovered_penalty(profile) * len(uncovered), 6)
    return Report(tuple(faults), tuple(pairings), tuple(costs), uncovered, cost, objective, crew_days)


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
