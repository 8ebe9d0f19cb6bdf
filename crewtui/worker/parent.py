"""The app's end of the worker. No call here waits for the child."""

import pickle
import tempfile
from collections.abc import Callable
from contextlib import suppress
from itertools import count
from queue import SimpleQueue
from threading import Thread
from typing import IO, cast

from crewtui.worker.codec import Codec
from crewtui.worker.protocol import Died, Event, Job
from crewtui.worker.spawning import ending_text, kill_child, start_child

Listener = Callable[[int, Event], None]


class Worker:
    """Runs one job at a time: a new job stops the one before it.

    `listener` is called from another thread with each event and the ticket of its job.
    """

    def __init__(self, *, warm: bool = True) -> None:
        self.listener: Listener = lambda ticket, event: None
        self._warm = warm
        self._tickets = count(1)
        self._child: _WorkerProcess | None = None

    @property
    def pid(self) -> int | None:
        return self._child.process.pid if self._child else None

    def start(self) -> "_WorkerProcess":
        """Start the child unless it is running. If this is called early, its imports overlap the app's."""
        if self._child is None or self._child.ended:
            self._child = _WorkerProcess(lambda ticket, event: self.listener(ticket, event), self._warm)
        return self._child

    def submit(self, job: Job) -> int:
        ticket = next(self._tickets)
        self.start().outbox.put((ticket, job))
        return ticket

    def stop(self) -> None:
        """Ask the present job to stop and return its best plan."""
        if self._child:
            self._child.outbox.put((0, None))

    def close(self) -> None:
        if child := self._child:
            self._child, child.ended = None, True
            kill_child(child.process)


class _WorkerProcess:
    def __init__(self, listener: Listener, warm: bool) -> None:
        self.outbox: SimpleQueue[tuple[int, Job | None] | None] = SimpleQueue()
        self.ended = False
        self._listener = listener
        self._errors = _scratch_file()
        mode = "warm" if warm else "cold"
        self.process = start_child("crewtui.worker.child", mode, errors=self._errors, low_priority=True)
        Thread(target=self._write, name="worker-in", daemon=True).start()
        Thread(target=self._read, name="worker-out", daemon=True).start()

    def _write(self) -> None:
        codec = Codec()
        with suppress(OSError), cast(IO[bytes], self.process.stdin) as pipe:
            while order := self.outbox.get():
                pickle.dump((order[0], codec.pack(order[1])), pipe, pickle.HIGHEST_PROTOCOL)
                pipe.flush()

    def _read(self) -> None:
        codec = Codec()
        with suppress(OSError, EOFError, pickle.UnpicklingError), cast(IO[bytes], self.process.stdout) as pipe:
            while True:
                ticket, packed = pickle.load(pipe)
                self._listener(ticket, codec.unpack(packed))
        self.outbox.put(None)
        cause = self._cause_of_death()
        if not self.ended:
            self.ended = True
            self._listener(0, Died(cause))

    def _cause_of_death(self) -> str:
        code = self.process.wait()
        lines: list[str] = []
        if self._errors:
            with self._errors:
                self._errors.seek(0)
                lines = self._errors.read().decode(errors="replace").strip().splitlines()
        return ": ".join([ending_text(code), *(lines[-1:] if code >= 0 else [])])


def _scratch_file() -> IO[bytes] | None:
    """A full disk must not keep the solver from starting."""
    try:
        return tempfile.TemporaryFile()
    except OSError:
        return None
