"""Work that is too slow for the thread that takes the keys."""

from collections.abc import Callable
from threading import Lock, Thread
from typing import Generic, TypeVar

Result = TypeVar("Result")
Job = Callable[[Callable[[], bool]], Result | None]  # it is given a test for whether a newer job waits
MOST_PAIRINGS_AT_ONCE, MOST_LEGS_AT_ONCE, MOST_LOCKS_AT_ONCE = 60, 2_000, 100  # about a frame's time


def is_quick(pairings: int, legs: int) -> bool:
    return pairings <= MOST_PAIRINGS_AT_ONCE and legs <= MOST_LEGS_AT_ONCE


class Background(Generic[Result]):
    """One job at a time, and a newer one replaces one that waits. `done` is called from another thread."""

    def __init__(self, done: Callable[[], object]) -> None:
        self.done = done
        self.busy = False
        self._outcome: Result | Exception | None = None
        self._waiting: Job[Result] | None = None
        self._lock = Lock()

    @property
    def result(self) -> Result | None:
        """That of the last job to end. Its error is raised here, where the app can report it."""
        if isinstance(outcome := self._outcome, Exception):
            raise outcome
        return outcome

    def run(self, job: Job[Result], *, at_once: bool = False) -> None:
        with self._lock:
            if self.busy or not at_once:
                if not self.busy:
                    Thread(target=self._work, name="background", daemon=True).start()
                self.busy, self._waiting = True, job
                return
        self._outcome = job(lambda: False)

    def drop(self) -> None:
        """Forget the result, and ask the running job to end early."""
        self._outcome = None
        self.run(lambda _: None, at_once=True)

    def _work(self) -> None:
        while True:
            with self._lock:
                job, self._waiting = self._waiting, None
                self.busy = job is not None
            if job is None:
                self.done()
                return
            try:
                self._outcome = job(lambda: self._waiting is not None)
            except Exception as error:
                self._outcome = error
