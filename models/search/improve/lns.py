"""Large neighbourhood search: which part of the plan to solve anew next, and in which order the results count."""

from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.domain.schedule import DAY
from models.search.arrays import Floats, Ints
from models.search.improve.incumbent import NOBODY, Incumbent
from models.search.improve.nearness import remoteness, time_apart
from models.search.improve.neighbourhood import Neighbourhood, cheaper, free
from models.search.master.duals import Duals
from models.search.run import OutOfTimeError, Run

NEARBY = 5 * DAY  # legs further from the seed are not ranked, unless there are too few


class Move(NamedTuple):
    distance: Callable[[Ints, int], Floats]
    size: int


class PendingPart(NamedTuple):
    due: float  # the count of work at which it should end
    number: int
    move: int
    expected: float
    part: Neighbourhood
    run: Run
    result: Future[list[Pairing] | None]


class NeighbourhoodSearch:
    """Gives each move work in step with what it has gained lately.

    Results are taken in the order in which their counted work says that they should come, not as they do come.
    """

    def __init__(self, incumbent: Incumbent, duals: Duals | None, run: Run) -> None:
        self.incumbent, self.duals, self.run = incumbent, duals, run
        self.work = 0.0  # for each thread
        self.steps = self.gains = 0
        self._open = np.flatnonzero(incumbent.open_legs)
        sizes = sorted({min(size, max(60, len(self._open) * 2 // 3)) for size in run.parameters.neighbourhood_sizes})
        self._moves = [Move(distance, size) for distance in (self._by_time, self._by_meeting) for size in sizes]
        self._gained, self._spent, self._given = np.zeros((3, len(self._moves)))
        self._usual = np.array([move.size / 1000 for move in self._moves])
        self._attempts: list[PendingPart] = []
        self._numbers = count()
        self._waste = np.zeros(len(incumbent.table))
        self._rate(self._open)

    def step(self) -> None:
        """Take in one result, with enough attempts under way to keep every thread busy."""
        while len(self._attempts) < self.run.workers + (self.run.workers > 1):
            heappush(self._attempts, self._attempt())
        attempt, gain = heappop(self._attempts), 0.0
        if (pairings := attempt.result.result()) is not None:
            gain = self.incumbent.exchange(attempt.part.members, pairings)
            self._rate(attempt.part.legs)
        move, work, forgetting = attempt.move, attempt.run.meter.work + 1e-3, self.run.parameters.forgetting
        self._gained[move] = forgetting * self._gained[move] + min(gain, self.incumbent.problem.penalty / 20)
        self._spent[move] = forgetting * self._spent[move] + work
        self._usual[move] += (work - self._usual[move]) / 3
        self._given[move] += work - attempt.expected
        self._given *= 0.98
        self.steps, self.gains = self.steps + 1, self.gains + (gain > 0)
        self.work += work / self.run.workers

    def _attempt(self) -> PendingPart:
        incumbent, random = self.incumbent, self.run.random
        rate = self._gained / (self._spent + 1e-3)
        number = int(np.argmin(self._given / (0.15 + rate / (rate.max() or 1.0))))
        (distance, size), expected, seed = self._moves[number], float(self._usual[number]), self._wasteful_leg()
        self._given[number] += expected
        near = self._near(seed, size)
        ranked = near[np.argsort(distance(near, seed) * random.uniform(1, 1.5, len(near)), kind="stable")]
        part = free(incumbent, ranked, size, ranked[:size][incumbent.owner[ranked[:size]] == NOBODY])
        run = self.run.branch()
        result = self.run.start(lambda: _cheaper_in_time(part, self.duals, run))
        return PendingPart(self.work + expected, next(self._numbers), number, expected, part, run, result)

    def _near(self, seed: int, size: int) -> Ints:
        table, minute = self.incumbent.table, self.incumbent.table.departure[seed]
        if table.period:
            return self._open
        first, end = np.searchsorted(self._open, np.searchsorted(table.departure, [minute - NEARBY, minute + NEARBY]))
        place = int(np.searchsorted(self._open, seed))
        return self._open[max(0, min(first, place - 2 * size)) : max(end, place + 2 * size)]

    def _rate(self, legs: Ints) -> None:
        """For each of these legs, its part of how much more its pairing costs than the relaxation pays for it."""
        incumbent, duals = self.incumbent, self.duals
        if duals is None:
            self._waste[legs] = (incumbent.owner[legs] == NOBODY) & (incumbent.table.penalty[legs] > 0)
            return
        self._waste[legs] = incumbent.table.penalty[legs] - duals.legs[legs].clip(0)
        for number in set(incumbent.owner[legs].tolist()) - {NOBODY}:
            member = incumbent.members[number]
            usage = incumbent.problem.side_rows.usage(member.footprint)
            waste = member.cost - duals.legs[member.legs].sum() + sum(duals.side[row] * use for row, use in usage)
            self._waste[member.legs] = max(0.0, waste) / len(member.legs)

    def _wasteful_leg(self) -> int:
        waste, loose = self._waste[self._open], self.incumbent.owner[self._open] == NOBODY
        waste = np.where(loose, np.minimum(waste, 1 + waste[~loose].sum()), waste)
        weight = np.cumsum(waste + 0.3 * waste.mean() + 1e-12)
        return int(self._open[np.searchsorted(weight, self.run.random.random() * weight[-1])])

    def _by_time(self, legs: Ints, seed: int) -> Floats:
        """Pairings in the air at about the same time."""
        table = self.incumbent.table
        apart = time_apart(table, table.departure[legs] - table.departure[seed])
        return np.asarray(apart + self.run.random.uniform(1, 720, len(legs)) * (legs != seed))

    def _by_meeting(self, legs: Ints, seed: int) -> Floats:
        """Pairings that meet this leg's."""
        member = self.incumbent.members.get(int(self.incumbent.owner[seed]))
        return remoteness(self.incumbent.table, legs, np.array(member.legs if member else [seed]))


def _cheaper_in_time(part: Neighbourhood, duals: Duals | None, run: Run) -> list[Pairing] | None:
    with suppress(OutOfTimeError):
        return cheaper(part, duals, run)
    return None
