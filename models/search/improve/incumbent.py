"""The best plan so far, which several threads improve at once."""

from collections.abc import Collection, Iterable
from threading import Lock
from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.evaluate.check import ROUNDING
from models.evaluate.problem import Problem
from models.search.arrays import Flags, Floats, Ints
from models.search.network.legs import Timetable

NOBODY = -1


class Member(NamedTuple):
    pairing: Pairing
    legs: list[int]
    cost: float
    usage: Floats


class Snapshot(NamedTuple):
    members: dict[int, Member]
    owner: Ints  # [leg]: the number of its member
    room: Floats  # what is left of each quota


class Incumbent:
    """Holds the pairings that are not locked. `objective` is that of the open legs: those that no lock operates."""

    def __init__(self, problem: Problem, timetable: Timetable) -> None:
        self.problem, self.timetable = problem, timetable
        self.open_legs: Flags = np.ones(len(timetable), np.bool_)
        self.open_legs[[timetable.all_places[leg] for leg in problem.locked_legs]] = False
        locks = [self.member(pairing) for pairing in problem.locked]
        self.locked_cost = sum(lock.cost for lock in locks)
        self.full_room: Floats = np.array([q.most for q in problem.quotas], np.float64) - sum(m.usage for m in locks)
        self.objective = problem.penalty * int(self.open_legs.sum())
        self.version = 0
        self._now = Snapshot({}, np.full(len(timetable), NOBODY), self.full_room)
        self._numbers, self._lock = 0, Lock()

    def member(self, pairing: Pairing) -> Member:
        price, places = self.problem.judge(pairing).price, self.timetable.all_places
        usage = np.array([quota.usage(pairing.base, price.credit) for quota in self.problem.quotas], np.float64)
        return Member(pairing, [places[leg] for leg in pairing.operated], price.cost, usage)

    @property
    def snapshot(self) -> Snapshot:
        """Never changed afterwards."""
        return self._now

    @property
    def pairings(self) -> tuple[Pairing, ...]:
        return tuple(member.pairing for member in self._now.members.values())

    @property
    def uncovered(self) -> Flags:
        return np.asarray(self.open_legs & (self._now.owner == NOBODY))

    def exchange(self, old: Collection[int] | None, pairings: Iterable[Pairing], *, always: bool = False) -> float:
        """Put pairings in place of the members `old` (None: all), if that is legal and cheaper. Gives the gain."""
        new = [self.member(pairing) for pairing in pairings]
        with self._lock:
            members, owner = dict(self._now.members), self._now.owner.copy()
            if old is not None and not members.keys() >= set(old):
                return 0.0  # another thread was first
            leaving = [members.pop(number) for number in (list(members) if old is None else old)]
            room = self._now.room + sum(m.usage for m in leaving) - sum(m.usage for m in new)
            freed, taken = ([leg for m in some for leg in m.legs] for some in (leaving, new))
            owner[freed] = NOBODY
            gain = (
                sum(m.cost for m in leaving)
                - sum(m.cost for m in new)
                + self.problem.penalty * (len(taken) - len(freed))
            )
            if (owner[taken] != NOBODY).any() or (room < -ROUNDING).any() or not (always or gain > ROUNDING):
                return 0.0
            for number, member in enumerate(new, self._numbers):
                members[number], owner[member.legs] = member, number
            self._numbers += len(new)
            self._now, self.objective, self.version = (
                Snapshot(members, owner, room),
                self.objective - gain,
                self.version + 1,
            )
            return gain
