"""The best plan so far. Changing a part of it takes no longer on a long schedule than on a short one."""

from collections.abc import Collection, Iterable
from itertools import chain, count, islice
from threading import RLock
from typing import NamedTuple

import numpy as np

from models.domain.plan import ROUNDING, Pairing
from models.evaluate.check import Judged
from models.evaluate.ledger import ledger
from models.evaluate.packing import Packing
from models.evaluate.problem import Problem
from models.evaluate.side_rows import Footprint
from models.search.arrays import Flags, Floats, Ints
from models.search.network.legs import LegTable
from models.search.network.side_table import side_charge

NOBODY = -1


class Member(NamedTuple):
    pairing: Pairing
    legs: list[int]
    cost: float
    footprint: Footprint


class Incumbent:
    """Holds the pairings that are not locked. The *open* legs are those that they may operate.

    `objective` is the plan's, less the cost of the locked pairings.
    """

    def __init__(self, problem: Problem, table: LegTable) -> None:
        self.problem, self.table = problem, table
        self.open_legs: Flags = table.column("is row").copy()
        locked = table.whole.places(leg for one in problem.locked_ahead for leg in one.operated)
        self.open_legs[locked[locked >= 0]] = False
        self.members: dict[int, Member] = {}
        self.owner: Ints = np.full(len(table), NOBODY)  # [leg]: the number of its member
        self.full_room: Floats = np.array(problem.room, np.float64)
        self.room = self.full_room  # what is left of each side row
        self._side_costs = np.array(problem.side_rows.costs, np.float64)
        self.cost = 0.0
        self.objective = float(table.penalty[self.open_legs].sum()) + side_charge(self.room, self._side_costs)
        self.version = 0
        self._numbers, self._lock = count(), RLock()

    @property
    def pairings(self) -> tuple[Pairing, ...]:
        with self._lock:
            return tuple(member.pairing for member in self.members.values())

    @property
    def uncovered(self) -> Flags:
        """The open legs that cost a penalty."""
        return np.asarray(self.open_legs & (self.owner == NOBODY) & (self.table.penalty > 0))

    def packing(self) -> Packing:
        """A plan that holds the locked pairings and the members."""
        taken = [leg for one in self.problem.judged(self.pairings) for leg in one.operated]
        return Packing(self.problem.side_rows, self.room.tolist(), self.problem.locked_legs.union(taken))

    def _members(self, found: list[Judged], leaving: Collection[int]) -> list[Member]:
        """Of the crews that have a pairing's past, it gets one that no staying member has."""
        whole, freeze, members, taken, end = self.table.whole, self.problem.freeze, [], set(), 0
        places = whole.places(chain.from_iterable([one.operated for one in found])).tolist()
        for pairing, verdict, operated, departure, _ in found:
            legs = places[end : (end := end + len(operated))]
            if verdict.faults:
                raise AssertionError(f"engine search made an illegal pairing: {verdict.faults[0]}")
            if freeze is not None and departure < freeze:
                if not (choices := whole.rows(pairing)):
                    raise AssertionError("engine search made a pairing that changes the past")
                legs = min(choices, key=lambda rows: (rows[0] in taken, self._stays(rows[0], leaving)))
                taken.add(legs[0])
            members.append(Member(pairing, legs, verdict.pay.cost, verdict.footprint))
        return members

    def _stays(self, leg: int, leaving: Collection[int]) -> bool:
        return bool(self.owner[leg] != NOBODY and self.owner[leg] not in leaving)

    def usage(self, members: Iterable[Member]) -> Floats:
        total, usage = [0.0] * len(self.room), self.problem.side_rows.usage
        for member in members:
            for row, amount in usage(member.footprint):
                total[row] += amount
        return np.array(total, np.float64)

    def exchange(self, old: Collection[int] | None, pairings: Iterable[Pairing], *, always: bool = False) -> float:
        """Put pairings in place of the members `old` (None: all), if that is legal and cheaper. Gives the gain."""
        found = self.problem.judged(pairings)  # the slow part, which needs no lock
        with self._lock:
            numbers = list(self.members if old is None else old)
            if not all(number in self.members for number in numbers):
                return 0.0  # another neighbourhood was first
            leaving, new = [self.members[number] for number in numbers], self._members(found, numbers)
            freed, taken = ([leg for member in some for leg in member.legs] for some in (leaving, new))
            room = self.room + self.usage(leaving) - self.usage(new)
            saved = sum(member.cost for member in leaving) - sum(member.cost for member in new)
            gain = saved + float(self.table.penalty[taken].sum() - self.table.penalty[freed].sum())
            gain += side_charge(self.room, self._side_costs) - side_charge(room, self._side_costs)
            if not np.isin(self.owner[taken], [NOBODY, *numbers]).all() or gain <= (-np.inf if always else ROUNDING):
                return 0.0
            for number in numbers:
                del self.members[number]
            self.owner[freed] = NOBODY
            self._enter(new, taken)
            self.room, self.cost, self.objective = room, self.cost - saved, self.objective - gain
            return gain

    def start_from(self, kept: Iterable[Pairing]) -> None:
        """Its first members: those of an earlier plan, which must be legal together."""
        found = self.problem.judged(kept)
        new = self._members(found, ())
        self._enter(new, list(chain.from_iterable([member.legs for member in new])))
        self.room = np.array(ledger(found, self.problem.side_rows).room_within(self.problem.room), np.float64)
        self.cost = sum([member.cost for member in new])
        penalties = float(self.table.penalty[self.uncovered].sum())
        self.objective = self.cost + penalties + side_charge(self.room, self._side_costs)

    def _enter(self, new: list[Member], legs: list[int]) -> None:
        fresh = list(islice(self._numbers, len(new)))
        self.members.update(zip(fresh, new, strict=True))
        self.owner[legs] = np.repeat(fresh, [len(member.legs) for member in new])
        self.version += 1
