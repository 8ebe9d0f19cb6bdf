"""The graph that pairings run in: a duty leads from a *report* to a *release*, and a rest on to the next report.

Reports and releases are numbered in the order of their legs. The reports of every period, sorted by airport and time,
are *slots*, so the rests after a release are a range of slots. The reports of one airport and day are a *run*.
"""

from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY
from models.rules.facts import Home
from models.search.arrays import Flags, Floats, Ints, sorting_key
from models.search.network.legs import LegTable
from models.search.network.rests import Rests


class Reports(NamedTuple):
    leg: Ints
    day: Ints  # on the bases' clock
    time: Ints  # minutes since a moment that its run shares
    following: Ints  # the next report of its run, or -1
    preceding: Ints


class Releases(NamedTuple):
    leg: Ints
    day: Ints  # a release at midnight belongs to the day that ends
    minute: Ints


class Slots(NamedTuple):
    report: Ints
    copy: Ints
    day: Ints
    minute: Ints
    run_end: Ints  # the first slot of the next run


class ByBase(NamedTuple):
    """The first two are [base, report], the others [base, release]."""

    most_away: Ints  # of a pairing that starts there; 0 where none may
    head_start: Ints  # days that such a pairing is taken to have behind it, since it cannot last the most days
    at_home: Flags
    far: Flags  # a rest there may put the crew on another clock
    first_slot: Ints
    bend_slot: Ints  # from here on, the completion bounds take the cost of a rest to be a line
    end_slot: Ints
    layover: Floats
    intercept: Floats
    kind: Ints


class Graph(NamedTuple):
    """For bases of one clock."""

    reports: Reports
    releases: Releases
    slots: Slots
    by_base: ByBase
    curve: Floats  # as in `Rests`
    slope: float
    events: Ints  # in order of time, or in a periodic schedule of time of day: report i as i, release i as ~i
    period_days: int  # 0 if dated

    def of_bases(self, bases: slice) -> "Graph":
        return self._replace(by_base=ByBase._make(array[bases] for array in self.by_base))

    def only(self, reports: Flags, releases: Flags) -> "Graph":
        """The graph with just these reports and releases."""
        if reports.all() and releases.all():
            return self
        report_number, release_number = np.cumsum(reports) - 1, np.cumsum(releases) - 1
        is_kept = reports[self.slots.report]
        slot_number, kept = np.append(0, np.cumsum(is_kept)).astype(np.int32), np.flatnonzero(releases)
        report, copy, day, minute, run_end = (array[is_kept] for array in self.slots)
        slots = Slots(report_number[report], copy, day, minute, slot_number[run_end].astype(np.int64))
        most_away, head_start, at_home, far, first, bend, end, *costs = self.by_base
        ranges = (slot_number[array.take(kept, axis=1)] for array in (first, bend, end))
        starts = (array.compress(reports, axis=1) for array in (most_away, head_start))
        by_base = [*starts, at_home.take(kept, axis=1), far.take(kept, axis=1), *ranges]
        numbers = np.concatenate([report_number, ~release_number[::-1]])  # so that ~i finds release i
        return self._replace(
            reports=Reports._make([*(one[reports] for one in self.reports[:3]), *_links(slots, int(reports.sum()))]),
            releases=Releases._make(array[kept] for array in self.releases),
            slots=slots,
            by_base=ByBase._make([*by_base, *(array.take(kept, axis=1) for array in costs)]),
            events=numbers[self.events[np.concatenate([reports, releases[::-1]])[self.events]]],
        )


def _links(slots: Slots, count: int) -> tuple[Ints, Ints]:
    following, preceding = np.full(count, -1), np.full(count, -1)
    linked = np.flatnonzero(slots.run_end > np.arange(len(slots.run_end)) + 1)
    following[slots.report[linked]] = slots.report[linked + 1]
    preceding[slots.report[linked + 1]] = slots.report[linked]
    return following, preceding


def graph_of(table: LegTable, homes: list[Home], rests: Rests, most_away: Ints, head_start: Ints, far: Flags) -> Graph:
    legs, home = np.arange(len(table)), homes[0]
    # A day is spare, so that every run is whole in some period.
    copies = table.copies(int((table.release - table.report).max() + rests.longest.max().clip(0)) + DAY)
    minute, airport = table.unrolled(table.report, copies), np.tile(table.origin, copies)
    order = np.argsort(keys := sorting_key(airport, minute), kind="stable")
    keys, (copy, leg), day = keys[order], np.divmod(order, len(table)), home.day(minute[order])
    run = np.cumsum((np.diff(airport[order], prepend=-1) != 0) | (np.diff(day, prepend=0) != 0))
    slots = Slots(leg, copy, day, minute[order], np.searchsorted(run, run, side="right"))

    def first_slot_after(lengths: Ints) -> Ints:
        """Bases differ in few legs, so only those are looked up again."""
        found = np.empty(lengths.shape, np.int32)
        for base, length in enumerate(lengths):
            new = np.flatnonzero(length != lengths[base - 1]) if base else legs
            found[base] = found[base - 1]
            found[base, new] = np.searchsorted(keys, sorting_key(table.destination[new], (table.release + length)[new]))
        return found

    first = first_slot_after(rests.shortest)
    end = np.maximum(first, first_slot_after(rests.longest + 1))
    bend = first_slot_after(rests.bend).clip(first, end) if rests.bend.any() else first
    codes = np.array([one.base for one in homes])[:, None]
    starts, at_home = most_away.clip(0) * (table.origin == codes), table.destination == codes
    report_day, release_day = home.day(table.report), home.day(table.release - 1)
    times = table.report, table.release
    if table.period:
        times = home.time_of_day(table.report), home.time_of_day(table.release - 1) + 1
    # A crew may report at the minute of its release, so releases sort first.
    events = np.concatenate([legs, ~legs])[np.argsort(np.concatenate([2 * times[0] + 1, 2 * times[1]]), kind="stable")]
    return Graph(
        Reports(legs, report_day, table.report - report_day * DAY, *_links(slots, len(table))),
        Releases(legs, release_day, table.release),
        slots,
        ByBase(starts, head_start, at_home, far, first, bend, end, rests.layover, rests.intercept, rests.kind),
        np.ascontiguousarray(rests.curve),
        rests.slope,
        events,
        table.period // DAY,
    )
