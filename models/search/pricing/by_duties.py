"""Completion bounds in layers of duties left."""

import numpy as np

from models.search.arrays import NEVER, Floats, Ints, kernel
from models.search.network.network import Rests
from models.search.pricing.completion import ARMS, BLENDED, BY_DUTIES, BY_TRIP, TIME, Hops, Tariff


@kernel
def _levels(rests: Rests, base: int) -> Ints:
    """For each leg, the largest power of two that fits in its range of slots; -1 for an empty range."""
    first, end = rests.first_slot[base], rests.end_slot[base]
    levels = np.full(len(first), -1, np.int64)
    for leg in range(len(first)):
        while 2 << levels[leg] + 1 <= 2 * (end[leg] - first[leg]):
            levels[leg] += 1
    return levels


@kernel
def complete_backwards(hops: Hops, rests: Rests, tariff: Tariff, base: int, ahead: Floats, after: Floats) -> None:
    """Fill `ahead[k, leg]`, from the report for a leg, and `after[k, leg]`, from its release: k more duties at most.

    The best slot of a range comes from a sparse table: row r holds the minima of all runs of 2**r slots.
    """
    start, last, value = hops
    first, end, home = rests.first_slot[base], rests.end_slot[base], rests.lands_home[base]
    slot_leg, slot_report, release = rests.slot_leg, rests.slot_report, rests.release
    per_minute, per_layover = tariff.per_minute, tariff.per_layover
    levels = _levels(rests, base)
    runs = np.empty((max(1, levels.max() + 1), len(slot_leg) * ARMS))
    for leg in range(len(home)):
        for arm in range(ARMS):
            after[0, leg, arm] = 0.0 if home[leg] else NEVER
    for more in range(len(ahead)):
        if more:
            for slot in range(len(slot_leg)):
                for arm in range(ARMS):
                    runs[0, slot * ARMS + arm] = (
                        ahead[more - 1, slot_leg[slot], arm] + per_minute[arm] * slot_report[slot]
                    )
            for level in range(1, len(runs)):
                left, right, longer = runs[level - 1], runs[level - 1, ARMS << (level - 1) :], runs[level]
                for cell in range((len(slot_leg) - (1 << level) + 1) * ARMS):
                    longer[cell] = min(left[cell], right[cell])
            for leg in range(len(home)):
                level = levels[leg]
                for arm in range(ARMS):
                    best = NEVER
                    if level >= 0:
                        best = min(
                            runs[level, first[leg] * ARMS + arm], runs[level, (end[leg] - (1 << level)) * ARMS + arm]
                        )
                        best -= per_minute[arm] * release[leg]
                    after[more, leg, arm] = min(best, 0.0) if home[leg] else best + per_layover[arm]
        then = after[more]
        for leg in range(len(home)):
            by_duties = by_trip = blend = time = NEVER
            for hop in range(np.uint64(start[leg]), np.uint64(start[leg + 1])):
                to = np.uint32(last[hop])
                by_duties = min(by_duties, value[hop, BY_DUTIES] + then[to, BY_DUTIES])
                by_trip = min(by_trip, value[hop, BY_TRIP] + then[to, BY_TRIP])
                blend = min(blend, value[hop, BLENDED] + then[to, BLENDED])
                time = min(time, value[hop, TIME] + then[to, TIME])
            ahead[more, leg, BY_DUTIES], ahead[more, leg, BY_TRIP] = by_duties, by_trip
            ahead[more, leg, BLENDED], ahead[more, leg, TIME] = blend, time


@kernel
def complete_forwards(hops: Hops, rests: Rests, tariff: Tariff, base: int, before: Floats) -> None:
    """Fill `before[k, leg]`: from base to the report for a leg, with k more duties to follow its own.

    The time arm starts at minus the time allowed, so a pairing is short enough when it sums to 0 at most.
    """
    start, last, value = hops
    first, end, home = rests.first_slot[base], rests.end_slot[base], rests.lands_home[base]
    slot_leg, slot_report, release = rests.slot_leg, rests.slot_report, rests.release
    per_minute, per_layover = tariff.per_minute, tariff.per_layover
    levels = _levels(rests, base)
    runs = np.empty((max(1, levels.max() + 1), len(slot_leg) * ARMS))
    released = np.empty((len(home), ARMS))
    before.fill(NEVER)
    for leg in range(len(home)):
        if rests.leaves_home[base, leg]:
            for arm in range(ARMS):
                before[-1, leg, arm] = -rests.most_away[base, leg] if arm == TIME else tariff.per_pairing[base]
    for more in range(len(before) - 2, -1, -1):
        released.fill(NEVER)
        for leg in range(len(home)):
            if before[more + 1, leg, TIME] < 0:
                for hop in range(np.uint64(start[leg]), np.uint64(start[leg + 1])):
                    to = np.uint32(last[hop])
                    for arm in range(ARMS):
                        released[to, arm] = min(released[to, arm], before[more + 1, leg, arm] + value[hop, arm])
        runs.fill(NEVER)
        for leg in range(len(home)):
            level = levels[leg]
            if level >= 0 and released[leg, TIME] < 0:
                for arm in range(ARMS):
                    so_far = released[leg, arm] - per_minute[arm] * release[leg] + (not home[leg]) * per_layover[arm]
                    for cell in (first[leg] * ARMS + arm, (end[leg] - (1 << level)) * ARMS + arm):
                        runs[level, cell] = min(runs[level, cell], so_far)
        for level in range(len(runs) - 1, 0, -1):
            longer = runs[level]
            for offset in (0, ARMS << (level - 1)):
                shorter = runs[level - 1, offset:]
                for cell in range(len(shorter)):
                    shorter[cell] = min(shorter[cell], longer[cell])
        for slot in range(len(slot_leg)):
            leg = slot_leg[slot]
            for arm in range(ARMS):
                reported = runs[0, slot * ARMS + arm] + per_minute[arm] * slot_report[slot]
                before[more, leg, arm] = min(before[more, leg, arm], reported)
