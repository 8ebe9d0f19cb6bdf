"""What every step of a search is given: its parameters, its budget, its cores and a count of its work."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future, wait
from dataclasses import dataclass, field, replace
from math import inf
from threading import Event
from typing import TypeVar

import numpy as np

from models.domain.progress import Budget
from models.search.parameters import Parameters

Item = TypeVar("Item")
Result = TypeVar("Result")


class OutOfTimeError(Exception):
    """The budget ended in the middle of a step that has nothing to show before it is whole."""


@dataclass
class Meter:
    work: float = 0.0


@dataclass(frozen=True)
class Run:
    """One thread's line of work. Its results depend on the seed and on `workers`, but not on who is quicker."""

    parameters: Parameters
    budget: Budget
    random: np.random.Generator
    workers: int = 1
    threads: Executor | None = None
    meter: Meter = field(default_factory=Meter)
    most_work: float = inf  # on the meter
    hurried: Event = field(default_factory=Event)  # the clock has changed a decision, so the run will not repeat

    def branch(self) -> "Run":
        """For a task that goes its own way, perhaps in another thread."""
        return replace(self, random=self.random.spawn(1)[0], meter=Meter(), most_work=inf)

    def alone(self) -> "Run":
        return replace(self, workers=1)

    def within(self, share: float) -> "Run":
        """With only this share of the time that is left."""
        return replace(self, budget=self.budget.within(share * self.budget.left))

    def working(self, work: float) -> "Run":
        """With only so much more work to do."""
        return replace(self, most_work=min(self.most_work, self.meter.work + work))

    @property
    def spent(self) -> bool:
        return self.meter.work > self.most_work or self.note_clock()

    def note_clock(self) -> bool:
        """Whether time is up, which then counts as having changed the run."""
        if spent := self.budget.spent:
            self.hurried.set()
        return spent

    def on_time(self) -> None:
        if self.spent:
            raise OutOfTimeError

    def count(self, work: float) -> None:
        self.meter.work += work

    def start(self, task: Callable[[], Result]) -> Future[Result]:
        """Tasks begin in the order in which they are started, so one may wait for an earlier one."""
        if self.threads is None:
            raise AssertionError("this run has no threads")
        return self.threads.submit(task)

    def spread(self, function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """The results in order. This thread works through the items, and idle ones join it."""
        if self.workers == 1 or self.threads is None or len(items) < 2:
            return [function(item) for item in items]
        results: dict[int, Result] = {}
        waiting = enumerate(items)

        def work() -> None:
            for place, item in waiting:
                results[place] = function(item)

        offer = [work]  # a cancelled task stays in the queue, where it must not keep the items alive
        helpers = [self.threads.submit(lambda: offer[0]()) for _ in range(min(self.workers, len(items)) - 1)]
        try:
            work()
        finally:
            wait(started := [helper for helper in helpers if not helper.cancel()])
            offer.clear()
        for helper in started:
            helper.result()
        return [results[place] for place in range(len(items))]
