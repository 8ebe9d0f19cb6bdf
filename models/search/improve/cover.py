"""Covering the legs that a plan leaves, changing as little of it as will do."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from models.domain.plan import Pairing
from models.domain.progress import Budget
from models.domain.schedule import DAY
from models.reach.uncovered import obstacles
from models.search.arrays import Flags
from models.search.improve.incumbent import Incumbent
from models.search.improve.neighbourhood import free, remoteness, rework, ways_to_cover
from models.search.pricing.shortlist import OutOfTimeError

LOYALTY = 0.4  # changing a pairing must save this share of what a typical leg costs
SIZES = (50, 120, 300, 800)  # legs freed around the loose ones, until those are covered
APART = 3 * DAY  # loose legs further apart are mended one group after another


def mend(incumbent: Incumbent, loose: Flags, budget: Budget, seed: int) -> set[str]:
    """Cover those of these legs that are uncovered. Gives ids of legs that a legal pairing is known to operate."""
    timetable, ruled_out = incumbent.timetable, obstacles(incumbent.problem)
    loose = loose & incumbent.uncovered
    loose[[leg for leg in np.flatnonzero(loose).tolist() if ruled_out.of(timetable.all_legs[leg])]] = False
    coverable: set[str] = set()
    with suppress(OutOfTimeError):
        for group in _groups(incumbent, loose):
            coverable.update(leg for pairing in _mend_group(incumbent, group, budget, seed) for leg in pairing.operated)
    return coverable


def _groups(incumbent: Incumbent, loose: Flags) -> Iterator[Flags]:
    legs = np.flatnonzero(loose)
    gaps = np.diff(incumbent.timetable.departure[legs]) > APART
    for group in np.split(legs, np.flatnonzero(gaps) + 1) if len(legs) else ():
        yield np.isin(np.arange(len(loose)), group)


def _mend_group(incumbent: Incumbent, loose: Flags, budget: Budget, seed: int) -> list[Pairing]:
    """Free ever more pairings around the loose legs. Gives the ways to cover them that it came across."""
    ways: list[Pairing] = []
    for attempt, size in enumerate(SIZES):
        if attempt:
            # What the first try left may need legs far away, or be hopeless.
            found = ways_to_cover(incumbent, loose, budget)
            loose, ways = loose & _operated(incumbent, found), ways + found
        if not loose.any() or budget.spent:
            break
        plan, before = incumbent.snapshot, incumbent.uncovered
        needed = _operated(incumbent, found) if attempt else loose
        distance = remoteness(incumbent.timetable, np.flatnonzero(needed | loose))
        distance[needed] = 0
        part = free(plan, plan.owner[np.argsort(distance, kind="stable")].tolist(), size, loose)
        rework(incumbent, part, None, budget, seed, LOYALTY)
        loose = incumbent.uncovered & (loose | ~before)
        if not loose.any() or (attempt and len(part.members) == len(plan.members)):
            break
    return ways


def _operated(incumbent: Incumbent, pairings: Iterable[Pairing]) -> Flags:
    legs = np.zeros(len(incumbent.timetable), np.bool_)
    legs[[incumbent.timetable.all_places[leg] for pairing in pairings for leg in pairing.operated]] = True
    return legs
