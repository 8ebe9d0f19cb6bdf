"""The quotas as rows beside those of the legs: one for each limit, and for each day where a quota counts by the day."""

from collections.abc import Iterable, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from models.domain.plan import ROUNDING
from models.rules.limits import Quota

Usage = tuple[tuple[int, float], ...]  # (row, amount), for the rows that a pairing is in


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


class Term(NamedTuple):
    row: int
    fixed: float
    per_credit_minute: float


class SideRows:
    def __init__(self, quotas: Iterable[tuple[str, Quota]]) -> None:
        self.rows = [SideRow(key, quota, None, 1, quota.most) for key, quota in quotas]
        self.days = range(1)  # the first days that the rows tell apart
        self.see_days = False  # whether usage depends on when a pairing starts or on how long it is
        self.terms = cache(self._terms)

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def costs(self) -> list[float]:
        """For each row, the charge for a unit beyond its limit; infinite where the limit is hard."""
        return [inf for _ in self.rows]

    def _terms(self, base: str, first_day: int, days: int) -> tuple[Term, ...]:
        return tuple(
            Term(number, row.quota.per_pairing, row.quota.per_credit_minute)
            for number, row in enumerate(self.rows)
            if row.quota.base in (None, base)
        )

    def usage(self, footprint: Footprint) -> Usage:
        terms = self.terms(*footprint[:3]) if self.rows else ()
        return tuple((row, fixed + rate * footprint.credit) for row, fixed, rate in terms)

    def room(self, footprints: Iterable[Footprint]) -> list[float]:
        """What these pairings leave of each row; negative beyond its limit."""
        room = [row.most for row in self.rows]
        for footprint in footprints if room else ():
            for row, amount in self.usage(footprint):
                room[row] -= amount
        return room

    def charge(self, room: Sequence[float]) -> float:
        """What the soft rows cost, with so much room left."""
        return sum(-left * cost for left, cost in zip(room, self.costs, strict=True) if left < -ROUNDING and cost < inf)
