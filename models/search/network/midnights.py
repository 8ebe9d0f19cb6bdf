"""Where midnight falls among the reports and releases, for bounds in layers of days."""

from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import Ints


class Calendar(NamedTuple):
    """The reports of one airport and day form a *run* of slots."""

    following: Ints  # [leg]: the leg of the next report in its run, or -1
    report_time: Ints  # [leg]: from 0, less than a day
    release_time: Ints  # [leg]: above 0, up to a day
    events: Ints  # by time of day: a report is its leg, a release its leg plus the count of legs
    run_end: Ints  # [slot]


def calendar(airport: Ints, report: Ints, release: Ints, slot_leg: Ints, slot_report: Ints, period: int) -> Calendar:
    """All times are on the clock whose days are counted."""
    report_time, release_time = report % DAY, (release - 1) % DAY + 1
    day = report // DAY % (period // DAY) if period else report // DAY
    order = np.lexsort((report_time, day, airport))
    same_run = (np.diff(airport[order]) == 0) & (np.diff(day[order]) == 0)
    following = np.full(len(report), -1)
    following[order[:-1][same_run]] = order[1:][same_run]
    # A crew may report at the minute of its release, so releases sort first.
    events = np.argsort(np.concatenate([2 * report_time + 1, 2 * release_time]), kind="stable")
    run = (airport[slot_leg] << 32) + slot_report // DAY
    return Calendar(following, report_time, release_time, events, np.searchsorted(run, run, side="right"))
