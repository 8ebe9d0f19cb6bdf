"""The quotas as rows beside those of the legs: one for each limit, and for each day where a quota counts by the day."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache
from math import inf
from typing import NamedTuple

from models.domain.plan import ROUNDING
from models.domain.schedule import DAY, WEEK, Schedule, to_datetime
from models.evaluate.listings import listings_for, remembered
from models.evaluate.tally import tally
from models.rules import Profile
from models.rules.kinds import day_number
from models.rules.limits import Quota
from models.rules.plan import quotas

Usage = tuple[tuple[int, float], ...]  # (row, amount), for the rows that a pairing is in
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")


class Footprint(NamedTuple):
    """All that quotas see of a pairing. Days are those of its base, counted from the schedule's minute 0."""

    base: str
    first_day: int
    days: int
    credit: float


class SideRow(NamedTuple):
    """The summed usage is at most `most`. A floor is written as a ceiling, with its `sign` on both sides."""

    key: str
    quota: Quota
    day: int | None
    sign: int
    most: float


class RowTerm(NamedTuple):
    row: int
    fixed: float
    per_credit_minute: float


class Calendar(NamedTuple):
    """The days that a pairing can touch, and those on which a leg needs a crew. `period` is 0 unless they repeat."""

    days: range = range(1)
    busy: frozenset[int] = frozenset()
    period: int = DAY

    @classmethod
    def of(cls, schedule: Schedule, profile: Profile) -> "Calendar":
        listings, legs, period = listings_for(schedule, profile), tally(schedule, profile), schedule.period.minutes
        busy = frozenset(legs.by_day)
        if period or not schedule.legs:
            days = range(max(1, period // DAY))
            return cls(days, frozenset(day % len(days) for day in busy), period)
        clocks = {schedule.clock(airport) for airport in schedule.airports}
        offsets = [offset for clock in clocks for _, offset in ((0, clock.offset), *clock.changes)]
        first = legs.first_departure - max([listings.briefing, *listings.briefings.values()])
        last = legs.last_arrival + max([listings.debriefing, *listings.debriefings.values()])
        return cls(range((first + min(offsets)) // DAY, (last + max(offsets)) // DAY + 1), busy, period)

    def name(self, day: int | None) -> str:
        """The date or the weekday of a row; empty if it has none."""
        if day is None or self.period == DAY:
            return ""
        return WEEKDAYS[day] if self.period == WEEK else to_datetime(day * DAY).date().isoformat()


class SideRows:
    def __init__(self, quotas: Iterable[tuple[str, Quota]], calendar: Calendar | None = None) -> None:
        self.calendar = calendar or Calendar()
        self.quotas = list(quotas)
        self.rows: list[SideRow] = []
        self._numbers: list[dict[int | None, list[int]]] = []  # for each quota, its rows by their day
        for key, quota in self.quotas:
            self._numbers.append({})
            for row in self._rows(key, quota):
                self._numbers[-1].setdefault(row.day, []).append(len(self.rows))
                self.rows.append(row)
        # The first days that the rows tell apart, and whether usage depends on those or on a pairing's length.
        self.days = self.calendar.days if any(quota.daily for _, quota in self.quotas) else range(1)
        self.see_days = any(quota.daily or quota.per_day or quota.lengths for _, quota in self.quotas)
        self.costs = [row.quota.cost for row in self.rows]  # of a unit beyond the limit; infinite where that is hard
        self.terms, self.usage = cache(self._terms), lru_cache(maxsize=65_536)(self._usage)

    def __len__(self) -> int:
        return len(self.rows)

    def _rows(self, key: str, quota: Quota) -> Iterator[SideRow]:
        by_date: dict[int | None, float] = {day_number(date): most for date, most in quota.most_on}
        for day in self.calendar.days if quota.daily else [None]:
            if (most := quota.most if self.calendar.period else by_date.get(day, quota.most)) < inf:
                yield SideRow(key, quota, day, 1, most)
            if quota.least and (day is None or day in self.calendar.busy):
                yield SideRow(key, quota, day, -1, -quota.least)

    def _terms(self, base: str, first_day: int, days: int) -> tuple[RowTerm, ...]:
        cycle = self.calendar.period // DAY
        touched = Counter[int | None](day % cycle if cycle else day for day in range(first_day, first_day + days))
        terms = []
        for (_, quota), numbers in zip(self.quotas, self._numbers, strict=True):
            if quota.counts(base, days):
                fixed = quota.per_pairing + quota.per_day * days
                for day, times in touched.items() if quota.daily else [(None, 1)]:
                    signs = ((number, self.rows[number].sign * times) for number in numbers.get(day, ()))
                    terms += [RowTerm(number, sign * fixed, sign * quota.per_credit_minute) for number, sign in signs]
        return tuple(sorted(terms))

    def _usage(self, footprint: Footprint) -> Usage:
        terms = self.terms(*footprint[:3]) if self.rows else ()
        return tuple((row, fixed + rate * footprint.credit) for row, fixed, rate in terms)

    def room(self, footprints: Iterable[Footprint], before: Iterable[float] | None = None) -> list[float]:
        """What these pairings leave of each row, or of the room `before` them; negative beyond its limit."""
        room = [row.most for row in self.rows] if before is None else list(before)
        for footprint in footprints if room else ():
            for row, amount in self.usage(footprint):
                room[row] -= amount
        return room

    def charge(self, room: Sequence[float]) -> float:
        """What the soft rows cost, with so much room left."""
        return sum(-left * cost for left, cost in zip(room, self.costs, strict=True) if left < -ROUNDING and cost < inf)


_shared_rows = lru_cache(maxsize=16)(SideRows)  # few edits change the calendar


def rows_of(limits: Sequence[tuple[str, Quota]], schedule: Schedule, profile: Profile) -> SideRows:
    if not any(quota.daily for _, quota in limits):
        return _shared_rows(tuple(limits))
    return _shared_rows(
        tuple(limits), remembered(schedule, "calendar", profile, lambda: Calendar.of(schedule, profile))
    )


def side_rows(schedule: Schedule, profile: Profile) -> SideRows:
    return rows_of(quotas(profile), schedule, profile)
