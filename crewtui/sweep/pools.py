"""Where scenarios run: in this machine's processes, or on a Dask cluster."""

import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any, Protocol

import crewtui
from crewtui.sweep.process import Child, answer_once
from crewtui.worker.spawning import kill_child
from models.domain.errors import InputError
from models.solve import cores

MOST_DEFAULT_JOBS = 8  # each holds a whole search in memory
CONNECT_SECONDS = 10
WORKER_SECONDS = 10


class Pending(Protocol):
    def done(self) -> bool: ...

    def result(self) -> bytes: ...


class LocalPool:
    """Runs scenarios in child processes, which are reused to save their start-up time."""

    def __init__(self, jobs: int | None) -> None:
        self._slots = jobs or min(cores(), MOST_DEFAULT_JOBS)
        self._threads = ThreadPoolExecutor(self._slots)
        self._children: dict[Child, Pending] = {}

    def slots(self) -> int:
        return self._slots

    def threads_each(self, scenarios: int) -> int:
        """The threads that each solve may use while this many scenarios remain."""
        return max(1, cores() // min(scenarios, self._slots))

    def submit(self, task: bytes) -> Pending:
        idle = (child for child, last in self._children.items() if last.done() and child.process.poll() is None)
        child = next(idle, None) or Child()
        self._children[child] = self._threads.submit(child.answer, task)
        return self._children[child]

    def close(self) -> None:
        for child in self._children:
            kill_child(child.process)
        self._threads.shutdown()
        for child in self._children:
            child.close()


class ClusterPool:
    """All that a scenario needs travels with it. Dask itself reruns the tasks of a lost worker."""

    def __init__(self, address: str, jobs: int | None) -> None:
        if not address.strip():
            raise InputError("cluster: the address is empty; give a Dask scheduler's, such as tcp://host:8786")
        try:
            from distributed import Client
        except ImportError:
            raise InputError("a cluster needs Dask; install it with: pip install 'crewtui[cluster]'") from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its failures come back as results
        try:
            self._client: Any = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(f"cluster {address}: no Dask scheduler answers there: {error}") from None
        try:
            self._client.wait_for_workers(1, timeout=WORKER_SECONDS)
        except TimeoutError:
            self.close()
            raise InputError(f"cluster {address}: the scheduler has no workers") from None
        self._jobs = jobs

    def slots(self) -> int:
        """Workers come and go. Holding scenarios back until one is free lets each start from the plans so far."""
        with suppress(Exception):  # a lost scheduler shows in the scenarios' results
            return self._jobs or max(1, int(sum(self._client.nthreads().values())))
        return 1

    def threads_each(self, scenarios: int) -> int:
        return 1

    def submit(self, task: bytes) -> Pending:
        future: Pending = self._client.submit(answer_once, task, crewtui.__version__, pure=False)
        return future

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)
