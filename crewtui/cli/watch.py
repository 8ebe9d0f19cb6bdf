"""Runs a solve while showing its progress, watching the clock and listening for Ctrl+C."""

import signal
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from queue import SimpleQueue
from threading import Event, Thread, current_thread, main_thread
from time import monotonic

from crewtui.cli import console
from crewtui.text import gap_text, money
from models.domain.plan import Plan
from models.domain.progress import Progress

Solver = Callable[[Callable[[Progress], None], Callable[[], bool]], Plan]
TICK = 0.05
ECHO = 0.2  # seconds; a second signal this soon is the same Ctrl+C, passed on by a wrapper
PATIENCE = 2.0  # seconds that the solver has to wind up after Ctrl+C


@contextmanager
def _on_interrupt(handle: Callable[[], None]) -> Iterator[None]:
    if current_thread() is not main_thread():
        yield
        return
    before = signal.signal(signal.SIGINT, lambda *_: handle())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before or signal.default_int_handler)


class Watch:
    """The solver runs in a thread, because Python handles no signal while the main thread is in compiled code.

    Should the solver overrun `deadline`, or not answer Ctrl+C, the last plan that it reported is the result.
    """

    def __init__(self, started: float, deadline: float, quiet: bool) -> None:
        self._started, self._deadline, self._quiet = started, deadline, quiet
        self._news: SimpleQueue[Progress] = SimpleQueue()
        self._stop = Event()
        self._interrupted = -inf
        self._best: Plan | None = None
        self._doing = "Starting"
        self._line = console.StatusLine(not quiet)

    def run(self, solver: Solver) -> Plan:
        result: Future[Plan] = Future()

        def work() -> None:
            try:
                result.set_result(solver(self._news.put, self._stop.is_set))
            except BaseException as error:
                result.set_exception(error)

        thread = Thread(target=work, daemon=True)
        try:
            with _on_interrupt(self._interrupt):
                thread.start()
                while not wait([result], TICK).done:
                    self._show_news()
                    if self._best and monotonic() >= self._deadline:
                        ending = "stopped" if self._stop.is_set() else "time limit reached"
                        self._stop.set()
                        return replace(self._best, ending=ending)
                self._show_news()
        finally:
            self._line.clear()
        thread.join()
        return result.result()

    def _interrupt(self) -> None:
        if monotonic() - self._interrupted < ECHO:
            return
        self._interrupted = monotonic()
        if self._stop.is_set() and not self._best:
            raise KeyboardInterrupt
        self._deadline = min(self._deadline, monotonic() + (0 if self._stop.is_set() else PATIENCE))
        self._stop.set()

    def _show_news(self) -> None:
        while not self._news.empty():
            news = self._news.get()
            self._best = news.plan or self._best
            if news.stage == "setup" and not self._quiet:
                self._line.clear()
                console.tell_all([news.message])
            self._doing = self._doing if news.plan else news.message or self._doing
        parts = [f"{monotonic() - self._started:.1f} s"]
        if best := self._best:
            parts.append(f"cost {money(best.cost)}")
            parts += [] if best.gap is None else [f"gap {gap_text(best.gap)}"]
            parts += [f"{len(best.uncovered):,} uncovered"] if best.uncovered else []
        self._line.update(" · ".join([*parts, "Stopping" if self._stop.is_set() else self._doing]))
