"""Large neighbourhood search: which part of the plan to solve anew next."""

from contextlib import suppress
from threading import Lock
from time import thread_time

import numpy as np

from models.domain.progress import Budget
from models.search.arrays import Flags, Floats, Ints
from models.search.improve.incumbent import Incumbent, Snapshot
from models.search.improve.neighbourhood import free, remoteness, rework, time_apart
from models.search.pricing.shortlist import Duals, OutOfTimeError

SIZES = (100, 250, 600, 1500)
FORGETTING = 0.8


class Polisher:
    """Gives each kind and size of neighbourhood time in step with what it has gained lately."""

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self.incumbent = incumbent
        self.duals: Duals | None = None
        self.random, self._lock = np.random.default_rng(seed), Lock()
        self._busy = np.zeros(len(incumbent.timetable), np.bool_)  # freed by some thread
        legs = int(incumbent.open_legs.sum())
        sizes = sorted({min(size, max(60, legs * 2 // 3)) for size in SIZES})
        self.moves = [(rank, size) for rank in (self._by_time, self._by_meeting) for size in sizes]
        self.gained, self.spent, self.total = (
            np.zeros(len(self.moves)),
            np.zeros(len(self.moves)),
            np.zeros(len(self.moves)),
        )

    def step(self, budget: Budget) -> None:
        with self._lock:
            rate = self.gained / (self.spent + 1e-3)
            weight = 0.15 + rate / (rate.max() or 1.0)
            move = int(np.argmin(self.total / weight))
            self.total[move] += 1e-3  # so that another thread takes another move
            random = self.random.spawn(1)[0]
        started, plan, (rank, size) = thread_time(), self.incumbent.snapshot, self.moves[move]
        loose = self.incumbent.open_legs & (plan.owner < 0)
        leg = self._wasteful_leg(plan, loose, random)
        order = np.argsort(rank(plan, leg, random) * random.uniform(1, 1.5, len(loose)))
        loose[order[size:]] = False
        with self._lock:
            plan, gain = self.incumbent.snapshot, 0.0
            ranked = plan.owner[order[~self._busy[order]]].tolist()
            part = free(plan, ranked, size, loose & self.incumbent.uncovered & ~self._busy)
            self._busy |= part.legs
        with suppress(OutOfTimeError):
            if part.legs.any():
                gain = rework(self.incumbent, part, self.duals, budget, int(random.integers(2**31)))
        with self._lock:
            self._busy &= ~part.legs
            seconds = thread_time() - started
            self.gained[move] = FORGETTING * self.gained[move] + min(gain, self.incumbent.problem.penalty / 20)
            self.spent[move] = FORGETTING * self.spent[move] + seconds
            self.total = self.total * 0.98
            self.total[move] += seconds

    def _wasteful_leg(self, plan: Snapshot, loose: Flags, random: np.random.Generator) -> int:
        """A leg drawn by how much more its pairing costs than the relaxation pays for it."""
        waste = np.zeros(len(loose))
        if (duals := self.duals) is not None:
            worth = duals.legs.tolist()
            for member in plan.members.values():
                waste[member.legs[len(member.legs) // 2]] = member.cost - sum(worth[leg] for leg in member.legs)
            waste[loose] = np.minimum(self.incumbent.problem.penalty - duals.legs[loose], 1 + waste.clip(0).sum())
        weight = waste.clip(0) + self.incumbent.open_legs * (0.3 * waste.clip(0).mean() + 1e-12)
        return int(random.choice(len(weight), p=weight / weight.sum()))

    def _by_time(self, plan: Snapshot, leg: int, random: np.random.Generator) -> Ints:
        """Pairings in the air at about the same time."""
        timetable = self.incumbent.timetable
        apart = time_apart(timetable, timetable.departure - timetable.departure[leg])
        return np.asarray(apart + random.integers(1, 720, len(apart)) * (np.arange(len(apart)) != leg))

    def _by_meeting(self, plan: Snapshot, leg: int, random: np.random.Generator) -> Floats:
        """Pairings that meet this leg's."""
        member = plan.members.get(int(plan.owner[leg]))
        seeds = np.array(member.legs if member else [leg])
        distance = remoteness(self.incumbent.timetable, seeds)
        distance[seeds] = 0
        return distance
