"""Completion bounds in layers of days left, for rules under which time ends a pairing before the count of duties does.

Layer d holds the bounds of a crew that must be home d days after the day of its report, or of its release. Within a
layer, a bound depends only on later times of the same day, so one sweep through the day settles it. A rest may end at
any later report of the same airport and day, which relaxes `max_rest`. Where duties are counted as well, there is a
block of such layers for each count.
"""

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import NEVER, Floats, kernel
from models.search.network.network import Rests
from models.search.pricing.completion import ARMS, BLENDED, BY_DUTIES, BY_TRIP, TIME, Hops, Tariff


@kernel
def complete_backwards(hops: Hops, rests: Rests, tariff: Tariff, base: int, ahead: Floats, after: Floats) -> None:
    """Fill `ahead[layer, leg]`, from the report for a leg, and `after[layer, leg]`, from its release."""
    start, last, value = hops
    following, report_time, release_time, events, run_end = rests.calendar
    slot_leg, slot_report, release = rests.slot_leg, rests.slot_report, rests.release
    first, end, home = rests.first_slot[base], rests.end_slot[base], rests.lands_home[base]
    per_minute, per_layover, legs = tariff.per_minute, tariff.per_layover, len(release)
    from_here = np.empty(ahead.shape)  # the best report of the run from this leg's on, with the time since midnight
    for layer in range(len(ahead)):
        left = layer % rests.day_layers
        for event in events[::-1]:
            leg = event if event < legs else event - legs
            if event < legs:
                by_duties = by_trip = blend = time = NEVER
                for hop in range(np.uint64(start[leg]), np.uint64(start[leg + 1])):
                    days = np.uint32(report_time[leg] + value[hop, TIME] - 1) // np.uint32(DAY)
                    if days <= left:
                        then, to = np.uint32(layer - days), np.uint32(last[hop])
                        by_duties = min(by_duties, value[hop, BY_DUTIES] + after[then, to, BY_DUTIES])
                        by_trip = min(by_trip, value[hop, BY_TRIP] + after[then, to, BY_TRIP])
                        blend = min(blend, value[hop, BLENDED] + after[then, to, BLENDED])
                        time = min(time, value[hop, TIME] + after[then, to, TIME])
                ahead[layer, leg, BY_DUTIES], ahead[layer, leg, BY_TRIP] = by_duties, by_trip
                ahead[layer, leg, BLENDED], ahead[layer, leg, TIME] = blend, time
                for arm in range(ARMS):
                    later = from_here[layer, following[leg], arm] if following[leg] >= 0 else NEVER
                    from_here[layer, leg, arm] = min(later, ahead[layer, leg, arm] + per_minute[arm] * report_time[leg])
                continue
            for arm in range(ARMS):
                after[layer, leg, arm] = 0.0 if home[leg] else NEVER
            slot = first[leg]
            while slot < end[leg] and layer >= rests.duty_stride:
                days, to = (release_time[leg] + slot_report[slot] - release[leg]) // DAY, slot_leg[slot]
                if days > left:
                    break
                then, to_midnight = layer - rests.duty_stride - days, days * DAY - release_time[leg]
                for arm in range(ARMS):
                    resting = per_minute[arm] * to_midnight + (not home[leg]) * per_layover[arm]
                    after[layer, leg, arm] = min(after[layer, leg, arm], from_here[then, to, arm] + resting)
                slot = run_end[slot]


@kernel
def complete_forwards(hops: Hops, rests: Rests, tariff: Tariff, base: int, before: Floats) -> None:
    """Fill `before[layer, leg]`: from base to the report for a leg. The time arm starts at minus the time allowed."""
    start, last, value = hops
    following, report_time, release_time, events, run_end = rests.calendar
    slot_leg, slot_report, release = rests.slot_leg, rests.slot_report, rests.release
    first, end, home = rests.first_slot[base], rests.end_slot[base], rests.lands_home[base]
    per_minute, per_layover, legs = tariff.per_minute, tariff.per_layover, len(release)
    released, rested = np.empty(before.shape), np.empty(before.shape)  # `rested` leaves out the time since midnight
    released.fill(NEVER)
    rested.fill(NEVER)
    for layer in range(len(before) - 1, -1, -1):
        left, first_duty = layer % rests.day_layers, layer >= len(before) - rests.day_layers
        for event in events:
            leg = event if event < legs else event - legs
            if event < legs:
                most_away, next_leg = rests.most_away[base, leg], following[leg]
                begins = (
                    first_duty and rests.leaves_home[base, leg] and (report_time[leg] + most_away - 1) // DAY == left
                )
                for arm in range(ARMS):
                    fresh = (-most_away if arm == TIME else tariff.per_pairing[base]) if begins else NEVER
                    before[layer, leg, arm] = min(fresh, rested[layer, leg, arm] + per_minute[arm] * report_time[leg])
                    if next_leg >= 0:
                        rested[layer, next_leg, arm] = min(rested[layer, next_leg, arm], rested[layer, leg, arm])
                for hop in range(start[leg], start[leg + 1] if before[layer, leg, TIME] < 0 else 0):
                    days = np.uint32(report_time[leg] + value[hop, TIME] - 1) // np.uint32(DAY)
                    then, to = np.uint32(layer - days), np.uint32(last[hop])
                    for arm in range(ARMS if days <= left else 0):
                        released[then, to, arm] = min(
                            released[then, to, arm], before[layer, leg, arm] + value[hop, arm]
                        )
                continue
            slot = first[leg]
            while slot < end[leg] and layer >= rests.duty_stride and released[layer, leg, TIME] < 0:
                days, to = (release_time[leg] + slot_report[slot] - release[leg]) // DAY, slot_leg[slot]
                if days > left:
                    break
                then, to_midnight = layer - rests.duty_stride - days, days * DAY - release_time[leg]
                for arm in range(ARMS):
                    resting = per_minute[arm] * to_midnight + (not home[leg]) * per_layover[arm]
                    rested[then, to, arm] = min(rested[then, to, arm], released[layer, leg, arm] + resting)
                slot = run_end[slot]
