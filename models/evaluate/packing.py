"""Putting pairings into a plan one by one, for as long as they fit."""

from collections.abc import Collection, Hashable, Iterable
from math import inf

from models.domain.plan import ROUNDING
from models.evaluate.side_rows import SideRows


class Packing:
    """`taken` are the legs that are operated so far, and `room` is what is left of each side row."""

    def __init__(self, rows: SideRows, room: Iterable[float], taken: Iterable[Hashable] = ()) -> None:
        self.room, self.taken = list(room), set(taken)
        self._costs = rows.costs

    def further_charge(self, usage: Iterable[tuple[int, float]]) -> float:
        """What one more pairing adds to the charges of the soft quotas; negative if it helps to reach a floor."""
        soft = ((self._costs[row], self.room[row], amount) for row, amount in usage if self._costs[row] < inf)
        return sum(cost * (max(0, amount - room) - max(0, -room)) for cost, room, amount in soft)

    def add(self, legs: Collection[Hashable], usage: Collection[tuple[int, float]]) -> bool:
        """Take a pairing in, unless one of its legs is taken or a hard quota has no room for it."""
        if not self.taken.isdisjoint(legs):
            return False
        # Half the checker's tolerance, so that another order of summing cannot turn this into a fault.
        if any(self._costs[row] == inf and amount > self.room[row] + ROUNDING / 2 for row, amount in usage):
            return False
        for row, amount in usage:
            self.room[row] -= amount
        self.taken.update(legs)
        return True
