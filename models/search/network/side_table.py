"""The side rows as arrays: what a pairing takes of each, by its base, its first day and its length."""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from models.domain.plan import ROUNDING
from models.evaluate.side_rows import SideRows
from models.search.arrays import Floats, Ints


class SideTable(NamedTuple):
    """The first three are [base, first day, days - 1, term]. A first day is taken modulo the size of its axis."""

    row: Ints  # padded with -1
    fixed: Floats
    per_credit_minute: Floats
    costs: Floats  # [row]: of a unit beyond its limit; infinite where that is hard
    credit_floors: Ints  # the rows that reward credit
    most_credit_floors: int  # of those that one pairing is in

    def usage(self, base: Ints, first_day: Ints, days: Ints, credit: Floats) -> tuple[Ints, Floats]:
        """For each pairing, its rows and how much it takes of each."""
        cell = base, first_day % self.row.shape[1], np.minimum(days, self.row.shape[2]) - 1
        return self.row[cell], self.fixed[cell] + self.per_credit_minute[cell] * credit[:, None]

    def charge(self, room: Floats) -> float:
        return side_charge(room, self.costs)


def side_charge(room: Floats, costs: Floats) -> float:
    """What the rows cost with so much room left; infinite if a hard one is broken."""
    over = room < -ROUNDING
    return float(-room[over] @ costs[over])


@lru_cache(maxsize=8)  # every neighbourhood asks again
def side_table(rows: SideRows, bases: tuple[str, ...], most_days: int) -> SideTable:
    shape = len(bases), len(rows.days), most_days if rows.see_days else 1
    cells = {
        (base, day % shape[1], length): rows.terms(bases[base], day, length + 1)
        for base, day, length in product(range(shape[0]), rows.days, range(shape[2]))
    }
    terms = np.tile([-1.0, 0.0, 0.0], (*shape, max(map(len, cells.values())), 1))
    for cell, listed in cells.items():
        if listed:
            terms[cell][: len(listed)] = listed
    row, fixed, per_credit = (np.ascontiguousarray(terms[..., part]) for part in range(3))
    floors = np.unique(row[per_credit < 0]).astype(np.int64), int((per_credit < 0).sum(axis=3).max())
    return SideTable(row.astype(np.int32), fixed, per_credit, np.array(rows.costs, np.float64), *floors)
