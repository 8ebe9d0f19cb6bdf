"""One thread's walk from some starts: what it has found, and which starts are still to do."""

import numpy as np

from models.domain.progress import Budget
from models.search.arrays import Floats, Ints
from models.search.parameters import Caps
from models.search.pricing.body import FIELDS
from models.search.pricing.lanes import LAST
from models.search.pricing.walk import EXHAUSTED, KIND, DeadEnds, Finds, Goal, Stack, Subproblem, walk

LABELS_AT_ONCE = 200_000  # between two looks at the clock
CACHE = 8_000_000  # bytes


class Walker:
    """`walkers` of them share the memory for dead ends and finds."""

    def __init__(
        self, problem: Subproblem, goal: Goal, starts: Ints, lowered: Floats, most: int, walkers: int, caps: Caps
    ) -> None:
        self._problem, self._goal, self._caps = problem, goal, caps
        self._starts, self._unfinished = starts, starts[:0]
        self._insists = goal.proving and goal.lowering > 0  # on exhausting every start, whatever becomes of the finds
        width = problem.body.field + FIELDS * bool(problem.body.clocks.regulation)
        width += problem.closing.rates_compared.shape[1]
        self._stack = _stack(problem, goal, width, lowered)
        self._dead_ends = _dead_ends(problem, goal, width, caps.dead_ends, walkers)
        steps = goal.most_duties * problem.duties.steps.shape[1]
        rows, self._count = 1 + max(1, min(most, caps.found_steps // steps) // walkers), 0
        self._finds = Finds(np.empty((rows, steps), np.int32), np.empty((rows, KIND)), *np.empty((2, rows), np.int64))

    @property
    def is_busy(self) -> bool:
        return len(self._starts) > 0 and (self._insists or self._count < len(self._finds.paths) - 1)

    @property
    def exhausted(self) -> bool:
        return not len(self._starts) and not len(self._unfinished)

    @property
    def finds(self) -> Finds:
        return Finds._make(field[: self._count] for field in self._finds)

    def walk(self, labels: int, budget: Budget) -> int:
        """Make about so many labels, under completion bounds that have just been renewed. Gives their number."""
        self._starts, total = self._promising(), 0
        while self.is_busy and total < labels and not budget.spent:
            starts, outcomes = self._starts, np.empty(len(self._starts), np.int64)
            room, at_once = (
                Finds._make(field[self._count :] for field in self._finds),
                min(labels - total, LABELS_AT_ONCE),
            )
            done, found, made = walk(
                self._problem, self._goal, starts, at_once, self._stack, self._dead_ends, room, outcomes
            )
            self._unfinished = np.concatenate([self._unfinished, starts[:done][outcomes[:done] != EXHAUSTED]])
            self._starts, self._count, total = starts[done:], self._count + found, total + made
        if self._insists and not len(self._starts) and self._goal.labels < self._caps.labels_from_a_start:
            self._goal = self._goal._replace(labels=min(3 * self._goal.labels, self._caps.labels_from_a_start))
            self._starts, self._unfinished = self._unfinished, self._starts
        return total

    def _promising(self) -> Ints:
        """The starts that may have a pairing under the mark, the most promising first. The others are exhausted.

        Where the bounds outgrow the processor's cache, those of one day and base come together, as they read the same.
        """
        problem, (base, report) = self._problem, self._starts.T
        layers = problem.lanes.layers
        rows = report * layers.size + problem.graph.by_base.head_start[base, report] * bool(layers.days)
        bounds = problem.ahead[base, rows, : LAST + 1 - problem.lanes.timed].max(axis=1)
        together = (base, -problem.graph.reports.day[report]) if problem.ahead.nbytes > CACHE else ()
        order = np.lexsort((bounds, *together))
        return np.asarray(self._starts[order[bounds[order] < self._goal.below]])


def _stack(problem: Subproblem, goal: Goal, width: int, lowered: Floats) -> Stack:
    depths, legs, by_base = 2 * goal.most_duties, len(problem.cuts.of_leg), problem.graph.by_base
    options = 1 + max(int(np.diff(problem.arcs.start).max()), int((by_base.end_slot - by_base.first_slot).max()))
    return Stack(
        label=np.zeros((depths, width)),
        place=np.zeros(depths, np.int64),
        choice=np.zeros(depths, np.int64),
        options=np.zeros((depths, options), np.int64),
        bounds=np.zeros((depths, options)),
        untried=np.zeros(depths, np.int64),
        conclusive=np.zeros(depths, np.bool_),
        cursor=np.array([0, -1, 0]),
        taken=np.zeros(legs, np.int32),
        hits=np.zeros((len(problem.cuts.duals), 2), np.int64),
        lowered=lowered,
    )


def _dead_ends(problem: Subproblem, goal: Goal, width: int, most: int, walkers: int) -> DeadEnds:
    bucket = 32 if goal.proving else 4
    wanted = bucket * problem.graph.by_base.most_away.size * min(2, goal.most_duties)
    buckets = 1 << (max(1, min(wanted, most) // bucket // walkers).bit_length() - 1)
    labels = np.empty((buckets, bucket, width - KIND))
    return DeadEnds(np.empty((buckets, bucket), np.int64), labels, np.zeros(buckets, np.int64))
