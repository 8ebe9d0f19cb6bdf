"""A quick reason for each uncovered leg. It says only what is certain; `models.explain` finds out the rest."""

from collections.abc import Mapping, Sequence
from enum import StrEnum
from functools import cache, cached_property, lru_cache
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from models.domain.plan import Segment
from models.domain.progress import Budget
from models.domain.schedule import Leg, hours_text
from models.evaluate.facts import leg_facts
from models.evaluate.problem import Answer, Problem
from models.reach.columns import fact_columns
from models.reach.timetable import Timetable
from models.reach.ways import Flags, Ints, Ways
from models.reach.witness import find_pairing
from models.rules import Scope
from models.rules.trees.evaluation import NUMBERS


class Cause(StrEnum):
    RULES = "blocked by rules"
    NO_FLIGHT = "no flight in or out"
    EDGE = "edge of the dates"
    CROWDED = "crowded out"
    COVERABLE = "coverable"
    COVERED = "covered"
    NO_NEED = "needs no crew"
    UNKNOWN = "not settled"


CROWDED_OUT = f"{Cause.CROWDED}: a legal pairing operates it, but none was chosen for this plan"
NO_PAIRING = f"{Cause.RULES}: no legal pairing operates it"
BY_HAND = "no legal pairing operates it, beside the locked pairings and without the forbidden ones"
FROZEN = "no legal pairing operates it that keeps the freeze, the locks and the bans"
NOT_FOUND = "no pairing was found for it"
MOST_SEARCHED, STEPS_A_LEG, STEPS_IN_ALL = 100, 600, 6_000
SECONDS_IN_ALL = 0.3


class Obstacle(NamedTuple):
    """Why no legal pairing operates a leg."""

    cause: Cause
    text: str


# The legs that it applies to. In its text, {0} is a leg's origin and {1} its destination.
Case = tuple[Flags, Cause, str]


class Obstacles:
    """What rules a leg out at a glance."""

    def __init__(self, problem: Problem) -> None:
        self.schedule, self.profile, self.bases = problem.schedule, problem.profile, problem.bases
        self._problem = problem
        self.listings, self.timetable = problem.listings, Timetable(problem.schedule, problem.profile)
        # A rule that reads a leg's time as it stands might be kept in another period.
        self._leg_rules = problem.profile.conditions[Scope.LEG].without(["departure", "arrival"])
        self._found: dict[str, Obstacle | None] = {}
        self._too_long = cache(self._length_obstacle)

    def of(self, leg: Leg) -> Obstacle | None:
        if leg.id not in self._found:
            self._look_at([leg])
        return self._found[leg.id]

    def of_each(self, legs: Sequence[Leg]) -> list[Obstacle | None]:
        """Far quicker than one by one."""
        if new := [leg for leg in legs if leg.id not in self._found]:
            self._look_at(new)
        return [self._found[leg.id] for leg in legs]

    def _look_at(self, legs: Sequence[Leg]) -> None:
        places = self._places(legs)
        no_way, stranded = _first_of(legs, *self._no_way(places)), _first_of(legs, *self._stranded(places))
        for leg in legs:
            found = no_way.get(leg.id) or self._too_long(leg.duration) or self._barred(leg)
            self._found[leg.id] = found or stranded.get(leg.id)

    @cached_property
    def ways(self) -> Ways:
        return Ways(fact_columns(self._problem), self.bases, self.schedule.period.minutes)

    @cached_property
    def dates(self) -> tuple[int, int]:
        return int(self.ways.departure.min()), int(self.ways.arrival.max())

    def bases_in_reach(self, leg: Leg) -> list[str]:
        """Those whose crews could come for the leg and go home again, if there were no rules."""
        places = self._places([leg])
        return list(compress(self.bases, (self.ways.comes(places) & self.ways.returns(places))[:, 0]))

    def _places(self, legs: Sequence[Leg]) -> Ints:
        return fact_columns(self._problem).places(leg.id for leg in legs)

    def _no_way(self, legs: Ints) -> list[Case]:
        ways, span = self.ways, self.timetable.ceilings.pairing_span
        comes = ways.comes(legs)
        no_way_in, no_way_home = ~_for_any_base(comes), ~_for_any_base(comes & ways.returns(legs))
        ever_in, ever_home = _for_any_base(ways.ever_comes(legs)), _for_any_base(comes & ways.ever_returns(legs))
        # The edge is to blame where the way exists on other dates, and a pairing could reach past the first or last.
        early, late = ways.arrival[legs] - self.dates[0] < span, self.dates[1] - ways.departure[legs] < span
        return [
            (no_way_in & ever_in & early, Cause.EDGE, "the schedule starts too late to bring a crew to {0} for it"),
            (no_way_in & ever_in, Cause.NO_FLIGHT, "no flight brings a crew from a base to {0} in time"),
            (no_way_in, Cause.NO_FLIGHT, "no flight brings a crew from a base to {0}"),
            (no_way_home & ever_home & late, Cause.EDGE, "the schedule ends too soon to take a crew home from {1}"),
            (no_way_home & ever_home, Cause.NO_FLIGHT, "no later flight takes a crew from {1} back to its base"),
            (no_way_home, Cause.NO_FLIGHT, "no flight takes a crew from {1} back to its base"),
        ]

    def _stranded(self, legs: Ints) -> list[Case]:
        """Away from the bases, the crew must have come on one flight and must leave on another."""
        wait = max(self.timetable.longest_connection, self.timetable.longest_stop)
        within = f"within the {hours_text(wait)} that the rules let a crew wait"
        return [
            (self.ways.stranded_after(legs, wait), Cause.RULES, f"no flight leaves {{1}} {within}"),
            (self.ways.stranded_before(legs, wait), Cause.RULES, f"no flight reaches {{0}} {within}"),
        ]

    def _length_obstacle(self, block: int) -> Obstacle | None:
        ceilings = self.timetable.ceilings
        for scope, fact, name, least in (
            (Scope.DUTY, "flying", "flying", block),
            (Scope.DUTY, "length", "duty", block + ceilings.overhead),
            (Scope.PAIRING, "away", "time away", block + ceilings.overhead),
        ):
            most, key = ceilings.of(scope, fact)
            if least > most:
                return Obstacle(Cause.RULES, f"alone it is {hours_text(least)} of {name}; {key} is {hours_text(most)}")
        return None

    def _barred(self, leg: Leg) -> Obstacle | None:
        rules = self._leg_rules
        if not rules or all(verdicts := rules.verdicts(leg_facts(Segment(leg), self.listings), NUMBERS)):
            return None
        return _obstacle(Cause.RULES, "to operate it breaks {0}", rules.clauses[verdicts.index(False)].key)


def _first_of(legs: Sequence[Leg], *cases: Case) -> dict[str, Obstacle]:
    """Each leg's first case."""
    return {
        leg.id: _obstacle(cause, text, leg.origin, leg.destination)
        for applies, cause, text in reversed(cases)
        for leg in compress(legs, applies.tolist())
    }


def _for_any_base(table: Flags) -> Flags:
    return np.asarray(table.any(axis=0))


@lru_cache(maxsize=4096)
def _obstacle(cause: Cause, text: str, *names: str) -> Obstacle:
    return Obstacle(cause, text.format(*names))


_latest: list[Obstacles] = []  # a solve asks again for each better plan, and a repair for the problem before the edit


def obstacles(problem: Problem) -> Obstacles:
    for known in _latest[:]:
        if known.schedule is problem.schedule and (known.profile, known.bases) == (problem.profile, problem.bases):
            return known
    _latest[:] = [made := Obstacles(problem), *_latest[:1]]
    return made


def reasons(
    problem: Problem, answer: Answer, uncovered: Sequence[str], earlier: Mapping[str, str] | None = None
) -> dict[str, str]:
    """The `earlier` reasons still hold, and spare a search."""
    if not uncovered:
        return {}
    known, legs = obstacles(problem), problem.schedule.by_id
    found = {leg: CROWDED_OUT for leg in uncovered if leg in answer.coverable}
    others = [leg for leg in uncovered if leg not in found]
    for leg, obstacle in zip(others, known.of_each([legs[leg] for leg in others]), strict=True):
        if obstacle:
            found[leg] = f"{obstacle.cause}: {obstacle.text}"
        elif earlier and leg in earlier:
            found[leg] = earlier[leg]
    unexplained = [leg for leg in uncovered if leg not in found]
    if answer.exhaustive:
        return found | dict.fromkeys(unexplained, _none(problem, bool(problem.locked or problem.forbidden)))
    # Only the last plan of a solve has an ending. A plan with many such legs is unfinished rather than blocked.
    steps = STEPS_IN_ALL // len(unexplained) if answer.ending and 0 < len(unexplained) <= MOST_SEARCHED else 0
    steps, budget = min(steps, STEPS_A_LEG), Budget().within(SECONDS_IN_ALL)
    if not steps:
        return found | dict.fromkeys(unexplained, NOT_FOUND)
    return found | {leg: _searched(problem, known, legs[leg], steps, budget) for leg in unexplained}


def _searched(problem: Problem, known: Obstacles, leg: Leg, steps: int, time: Budget) -> str:
    """A short search settles most legs. Steps share it out evenly; the clock keeps it inside a time limit."""
    if time.spent:
        return NOT_FOUND
    taken = count()
    budget = Budget(time.deadline, stop=lambda: next(taken) >= steps)
    pairing, settled = find_pairing(problem, known.timetable, leg, known.bases_in_reach(leg), frozenset(), budget)
    if not settled:
        return NOT_FOUND
    return CROWDED_OUT if pairing else _none(problem, bool(problem.forbidden))


def _none(problem: Problem, is_by_hand: bool) -> str:
    return FROZEN if problem.freeze is not None else BY_HAND if is_by_hand else NO_PAIRING
