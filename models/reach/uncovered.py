"""A quick reason for each uncovered leg. It says only what is certain; `models.explain` finds out the rest."""

from collections.abc import Sequence
from enum import StrEnum
from functools import cached_property
from itertools import compress, count
from math import inf
from typing import NamedTuple

from models.domain.progress import Budget
from models.domain.schedule import Leg, hours_text
from models.evaluate.problem import Answer, Problem
from models.reach.timetable import Timetable
from models.reach.witness import find_pairing
from models.rules import Scope


class Cause(StrEnum):
    RULES = "blocked by rules"
    NO_FLIGHT = "no flight in or out"
    EDGE = "edge of the dates"
    CROWDED = "crowded out"
    COVERABLE = "coverable"
    COVERED = "covered"
    UNKNOWN = "not settled"


CROWDED_OUT = f"{Cause.CROWDED}: a legal pairing operates it, but none was chosen for this plan"
NO_PAIRING = f"{Cause.RULES}: no legal pairing operates it"
BY_HAND = "no legal pairing operates it, beside the locked pairings and without the forbidden ones"
NOT_FOUND = "no pairing was found for it"
MOST_SEARCHED, STEPS_A_LEG, STEPS_IN_ALL = 100, 600, 6_000
SECONDS_IN_ALL = 0.3


class Obstacle(NamedTuple):
    """Why no legal pairing operates a leg."""

    cause: Cause
    text: str


class Reach(NamedTuple):
    """For one base: the soonest that its crews can be at each airport, and the latest that they can leave for home."""

    soonest: dict[str, float]
    latest: dict[str, float]


class Obstacles:
    """What rules a leg out at a glance."""

    def __init__(self, problem: Problem) -> None:
        self.schedule, self.profile, self.bases = problem.schedule, problem.profile, problem.bases
        self.timetable = Timetable(problem.schedule, problem.profile)
        self._known: dict[str, Obstacle | None] = {}

    def of(self, leg: Leg) -> Obstacle | None:
        if leg.id not in self._known:
            self._known[leg.id] = self._no_way(leg) or self._too_long(leg) or self._stranded(leg)
        return self._known[leg.id]

    @cached_property
    def reaches(self) -> list[Reach]:
        legs, dated = self.schedule.legs, not self.schedule.period.minutes
        # Where flights repeat, time is no obstacle: a crew can always wait for the next one.
        hops = sorted({(leg.departure * dated, leg.arrival * dated, leg.origin, leg.destination) for leg in legs})
        backwards = sorted((-arrival, -departure, to, origin) for departure, arrival, origin, to in hops)
        return [
            Reach(_soonest(base, hops, dated), {at: -time for at, time in _soonest(base, backwards, dated).items()})
            for base in self.bases
        ]

    @cached_property
    def dates(self) -> tuple[int, int]:
        return min(leg.departure for leg in self.schedule.legs), max(leg.arrival for leg in self.schedule.legs)

    def bases_in_reach(self, leg: Leg) -> list[str]:
        """Those whose crews could come for the leg and go home again, if there were no rules."""
        arrival = 0 if self.schedule.period.minutes else leg.arrival
        coming = compress(zip(self.bases, self.reaches, strict=True), self._comes(leg))
        return [base for base, reach in coming if reach.latest.get(leg.destination, -inf) >= arrival]

    def _comes(self, leg: Leg) -> list[bool]:
        departure = 0 if self.schedule.period.minutes else leg.departure
        return [reach.soonest.get(leg.origin, inf) <= departure for reach in self.reaches]

    def _no_way(self, leg: Leg) -> Obstacle | None:
        if self.bases_in_reach(leg):
            return None
        comes = self._comes(leg)
        # The edge is to blame where the way exists on other dates, and a pairing could reach past the first or last.
        span = self.timetable.ceilings.pairing_span
        if not any(comes):
            ever = any(leg.origin in reach.soonest for reach in self.reaches)
            if ever and leg.arrival - self.dates[0] < span:
                return Obstacle(Cause.EDGE, f"the schedule starts too late to bring a crew to {leg.origin} for it")
            return Obstacle(Cause.NO_FLIGHT, f"no flight brings a crew from a base to {leg.origin}{' in time' * ever}")
        ever = any(leg.destination in reach.latest for reach in compress(self.reaches, comes))
        if ever and self.dates[1] - leg.departure < span:
            return Obstacle(Cause.EDGE, f"the schedule ends too soon to take a crew home from {leg.destination}")
        later = " later" * ever
        return Obstacle(Cause.NO_FLIGHT, f"no{later} flight takes a crew from {leg.destination} back to its base")

    def _too_long(self, leg: Leg) -> Obstacle | None:
        ceilings = self.timetable.ceilings
        for scope, fact, name, least in (
            (Scope.DUTY, "flying", "flying", leg.duration),
            (Scope.DUTY, "length", "duty", leg.duration + ceilings.overhead),
            (Scope.PAIRING, "away", "time away", leg.duration + ceilings.overhead),
        ):
            most, key = ceilings.of(scope, fact)
            if least > most:
                return Obstacle(Cause.RULES, f"alone it is {hours_text(least)} of {name}; {key} is {hours_text(most)}")
        return None

    def _stranded(self, leg: Leg) -> Obstacle | None:
        """Away from the bases, the crew must have come on one flight and must leave on another."""
        wait = max(self.timetable.longest_connection, self.timetable.longest_stop)
        within = f"within the {hours_text(wait)} that the rules let a crew wait"
        departures, arrivals = self.timetable.departures, self.timetable.arrivals
        if leg.destination not in self.bases and not departures.nearest(leg.destination, leg.arrival, wait, 1):
            return Obstacle(Cause.RULES, f"no flight leaves {leg.destination} {within}")
        if leg.origin not in self.bases and not arrivals.nearest(leg.origin, leg.departure, -wait, 1):
            return Obstacle(Cause.RULES, f"no flight reaches {leg.origin} {within}")
        return None


def _soonest(base: str, hops: Sequence[tuple[int, int, str, str]], in_order: bool) -> dict[str, float]:
    """The first arrival at each airport. Hops `in_order` of time need one pass."""
    soonest = {base: -inf}
    while True:
        reached = len(soonest)
        for departure, arrival, origin, destination in hops:
            if soonest.get(origin, inf) <= departure and arrival < soonest.get(destination, inf):
                soonest[destination] = arrival
        if in_order or len(soonest) == reached:
            return soonest


_latest: list[Obstacles] = []  # a solve asks again for each better plan


def obstacles(problem: Problem) -> Obstacles:
    for known in _latest[:]:
        if known.schedule is problem.schedule and (known.profile, known.bases) == (problem.profile, problem.bases):
            return known
    _latest[:] = [made := Obstacles(problem)]
    return made


def reasons(problem: Problem, answer: Answer, uncovered: Sequence[str]) -> dict[str, str]:
    if not uncovered:
        return {}
    known, legs = obstacles(problem), problem.schedule.by_id
    found = {leg: CROWDED_OUT for leg in uncovered if leg in answer.coverable}
    for leg in uncovered:
        if leg not in found and (obstacle := known.of(legs[leg])):
            found[leg] = f"{obstacle.cause}: {obstacle.text}"
    unexplained = [leg for leg in uncovered if leg not in found]
    if answer.exhaustive:
        return found | dict.fromkeys(unexplained, BY_HAND if problem.locked or problem.forbidden else NO_PAIRING)
    # Only the last plan of a solve has an ending. A plan with many such legs is unfinished rather than blocked.
    steps = STEPS_IN_ALL // len(unexplained) if answer.ending and 0 < len(unexplained) <= MOST_SEARCHED else 0
    steps, budget = min(steps, STEPS_A_LEG), Budget().within(SECONDS_IN_ALL)
    return found | {leg: _searched(problem, known, legs[leg], steps, budget) for leg in unexplained}


def _searched(problem: Problem, known: Obstacles, leg: Leg, steps: int, time: Budget) -> str:
    """A short search settles most legs. Steps share it out evenly; the clock keeps it inside a time limit."""
    if not steps or time.spent:
        return NOT_FOUND
    taken = count()
    budget = Budget(time.deadline, stop=lambda: next(taken) >= steps)
    pairing, settled = find_pairing(problem, known.timetable, leg, known.bases_in_reach(leg), frozenset(), budget)
    if not settled:
        return NOT_FOUND
    return CROWDED_OUT if pairing else BY_HAND if problem.forbidden else NO_PAIRING
