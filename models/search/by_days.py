"""Completion bounds in layers of days left, for rules under which time ends a pairing before the count of duties does.

Layer d holds the bounds of a crew that must be home d days after the day of its report, or of its release. Within a
layer, a bound depends only on later times of the same day, so one sweep through the day settles it. A rest may end
at any later report of the same airport and day, which relaxes `max_rest`.
"""

import numpy as np

from models.schedule import DAY
from models.search.arrays import NEVER, Floats, kernel
from models.search.completion import ARMS, TIME, Hops, Tariff
from models.search.network import Rests


@kernel
def complete_backwards(hops: Hops, rests: Rests, tariff: Tariff, base: int, ahead: Floats, after: Floats) -> None:
    """Fill `ahead[d, leg]`, from the report for a leg, and `after[d, leg]`, from its release."""
    start, last, value = hops
    following, report_time, release_time, events, run_end = rests.calendar
    slot_leg, slot_report, release = rests.slot_leg, rests.slot_report, rests.release
    first, end, home = rests.first_slot[base], rests.end_slot[base], rests.lands_home[base]
    per_minute, per_layover, legs = tariff.per_minute, tariff.per_layover, len(release)
    from_here = np.empty_like(ahead)  # the best report of the run from this leg's on, with the time since midnight
    for left in range(len(ahead)):
        for event in events[::-1]:
            leg = event % legs
            if event < legs:
                for arm in range(ARMS):
                    ahead[left, leg, arm] = NEVER
                for hop in range(start[leg], start[leg + 1]):
                    then = left - (report_time[leg] + int(value[hop, TIME]) - 1) // DAY
                    for arm in range(ARMS if then >= 0 else 0):
                        ahead[left, leg, arm] = min(
                            ahead[left, leg, arm], value[hop, arm] + after[then, last[hop], arm]
                        )
                for arm in range(ARMS):
                    later = from_here[left, following[leg], arm] if following[leg] >= 0 else NEVER
                    from_here[left, leg, arm] = min(later, ahead[left, leg, arm] + per_minute[arm] * report_time[leg])
                continue
            for arm in range(ARMS):
                after[left, leg, arm] = 0.0 if home[leg] else NEVER
            slot = first[leg]
            while slot < end[leg]:
                days = (release_time[leg] + slot_report[slot] - release[leg]) // DAY
                if days > left:
                    break
                for arm in range(ARMS):
                    best = from_here[left - days, slot_leg[slot], arm] + per_minute[arm] * (
                        days * DAY - release_time[leg]
                    )
                    after[left, leg, arm] = min(after[left, leg, arm], best + (not home[leg]) * per_layover[arm])
                slot = run_end[slot]


@kernel
def complete_forwards(hops: Hops, rests: Rests, tariff: Tariff, base: int, before: Floats) -> None:
    """Fill `before[d, leg]`: from base to the report for a leg. The time arm starts at minus the time allowed."""
    start, last, value = hops
    following, report_time, release_time, events, run_end = rests.calendar
    slot_leg, slot_report, release = rests.slot_leg, rests.slot_report, rests.release
    first, end, home = rests.first_slot[base], rests.end_slot[base], rests.lands_home[base]
    per_minute, per_layover, legs = tariff.per_minute, tariff.per_layover, len(release)
    released, rested = np.empty_like(before), np.empty_like(before)  # `rested` leaves out the time since midnight
    released.fill(NEVER)
    rested.fill(NEVER)
    for left in range(len(before) - 1, -1, -1):
        for event in events:
            leg = event % legs
            if event < legs:
                most_away = rests.most_away[base, leg]
                begins = rests.leaves_home[base, leg] and (report_time[leg] + most_away - 1) // DAY == left
                for arm in range(ARMS):
                    fresh = (-most_away if arm == TIME else tariff.per_pairing[base]) if begins else NEVER
                    before[left, leg, arm] = min(fresh, rested[left, leg, arm] + per_minute[arm] * report_time[leg])
                    if following[leg] >= 0:
                        rested[left, following[leg], arm] = min(
                            rested[left, following[leg], arm], rested[left, leg, arm]
                        )
                for hop in range(start[leg], start[leg + 1] if before[left, leg, TIME] < 0 else 0):
                    then, to = left - (report_time[leg] + int(value[hop, TIME]) - 1) // DAY, last[hop]
                    for arm in range(ARMS if then >= 0 else 0):
                        released[then, to, arm] = min(released[then, to, arm], before[left, leg, arm] + value[hop, arm])
                continue
            slot = first[leg]
            while slot < end[leg] and released[left, leg, TIME] < 0:
                days, to = (release_time[leg] + slot_report[slot] - release[leg]) // DAY, slot_leg[slot]
                if days > left:
                    break
                for arm in range(ARMS):
                    so_far = released[left, leg, arm] + per_minute[arm] * (days * DAY - release_time[leg])
                    rested[left - days, to, arm] = min(
                        rested[left - days, to, arm], so_far + (not home[leg]) * per_layover[arm]
                    )
                slot = run_end[slot]
