"""A pairing from legs that a planner picked: their order, their days, and where the rests fall."""

from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

from models.domain.plan import Pairing, Segment
from models.domain.schedule import Leg, Schedule
from models.evaluate.check import Verdict, judge
from models.evaluate.listings import listings_for
from models.rules import Profile

MOST_SELECTED_LEGS = 40  # a larger selection is for some other purpose


class DraftPairing(NamedTuple):
    pairing: Pairing
    verdict: Verdict

    @property
    def rank(self) -> tuple[int, float, int]:
        return len(self.verdict.faults), self.verdict.pay.cost, self.verdict.days


def assemble(legs: Sequence[Leg], schedule: Schedule, profile: Profile, ridden: Collection[str] = ()) -> DraftPairing:
    """The arrangement found with the fewest faults, then the lowest cost.

    Legs go in order of time. In a periodic schedule, where a leg may be taken on a later day, the order in which they
    were picked is tried too. A ride-only leg is always ridden.
    """
    listings = listings_for(schedule, profile)
    ridden = {*ridden, *(leg.id for leg in legs if listings.is_ride_only(leg))}
    orders = [sorted(legs, key=lambda leg: leg.departure)]
    if schedule.period.minutes and list(legs) != orders[0]:
        orders.append(list(legs))
    return min((_best_rests(order, schedule, profile, ridden) for order in orders), key=lambda draft: draft.rank)


def _best_rests(legs: Sequence[Leg], schedule: Schedule, profile: Profile, ridden: Collection[str]) -> DraftPairing:
    """Start with a rest in each gap that is long enough, then switch one gap at a time while that helps."""
    period = schedule.period.minutes
    parts = ("duty.debriefing", "pairing.min_rest", "duty.briefing")
    shortest = [sum(profile[profile.key_at(key, leg.destination)] or 0 for key in parts) for leg in legs]

    def draft(rests: frozenset[int]) -> DraftPairing:
        duties = [[Segment(legs[0], 0, legs[0].id in ridden)]]
        for gap, leg in enumerate(legs[1:]):
            earliest = duties[-1][-1].arrival + (shortest[gap] if gap in rests else 0)
            shift = -((leg.departure - earliest) // period) * period if period else 0
            if gap in rests:
                duties.append([])
            duties[-1].append(Segment(leg, shift, leg.id in ridden))
        pairing = Pairing(legs[0].origin, tuple(map(tuple, duties)))
        return DraftPairing(pairing, judge(pairing, schedule, profile))

    waits = [after.departure - before.arrival for before, after in pairwise(legs)]
    rests = frozenset(gap for gap, wait in enumerate(waits) if (wait % period if period else wait) >= shortest[gap])
    if any(before.destination != after.origin for before, after in pairwise(legs)):
        return draft(rests)  # no choice of rests can make it legal
    while True:
        options = [rests, *(rests ^ {gap} for gap in range(len(waits)))]
        if (best := min(options, key=lambda option: draft(option).rank)) == rests:
            return draft(rests)
        rests = best
