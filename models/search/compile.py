"""Getting the kernels ready: from the cache, or else by compiling them once."""

import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from threading import Lock
from time import sleep

import numpy as np
from numba.core import event

from models.domain.progress import Budget
from models.domain.schedule import Leg, Schedule
from models.evaluate.problem import Problem
from models.rules import Profile
from models.search.arrays import NEVER, POSSIBLE
from models.search.colgen.generation import ColumnGeneration
from models.search.master.columns import Columns
from models.search.master.cuts import Cuts, separate
from models.search.master.duals import Duals
from models.search.network.legs import OPENS, LegTable
from models.search.network.network import Network, network_of
from models.search.parameters import Parameters
from models.search.pricing.duty_set import duty_sets
from models.search.pricing.enumeration import summed
from models.search.pricing.shortlist import Selection, Shortlist, described
from models.search.pricing.subproblem import price
from models.search.pricing.walk import Goal
from models.search.run import Run

ROUND_TRIP = np.array([[OPENS, 4]], np.int32)
_lock, _loaded = Lock(), False


class NotCachedError(Exception):
    """A kernel would have to be compiled."""


class Refuser(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        raise NotCachedError

    def on_end(self, _: object) -> None:
        pass


def _toy() -> tuple[Network, Run]:
    legs = Leg("out", "A", "B", 600, 660), Leg("back", "B", "A", 720, 780)
    problem, run = (
        Problem(Schedule(legs), Profile(declared=()), ("A",)),
        Run(Parameters(), Budget(), np.random.default_rng(0)),
    )
    return network_of(problem, LegTable.of(problem), np.ones(2, np.bool_), run), run


def _use_duty_kernels() -> None:
    network, run = _toy()
    toy = ColumnGeneration(duty_sets(network, 100, run), np.zeros(0), run)
    master = toy.master
    toy.shortlists_for(master.duals, Selection(POSSIBLE, 1))
    summed(ROUND_TRIP[0], np.array([-1, 0], np.int32), np.zeros(4))
    master.add(Columns.from_pairings(network, [network.table.pairing("A", ROUND_TRIP[0])]))
    master.duals = master.duals._replace(cuts=Cuts.of(np.array([[0, 1]]), np.zeros(1), 2))
    master.solve(2, run)
    separate(Cuts.none(2), master.pool.legs, master.x, run.random)


def _use_pairing_kernels() -> None:
    network, run = _toy()
    crew = network.classes[0]
    duties, rests = described(network, crew, ROUND_TRIP, np.ones(1, np.int32), np.zeros(1), np.zeros(1), run)
    short, duals = (
        Shortlist(network, crew, duties, rests, NEVER, np.zeros(2), 1, True),
        Duals.of(np.ones(2), np.zeros(0)),
    )
    price([short], duals, Goal(0.0, 1.0, 1, 10, 1), 1, np.zeros(0, np.int64), run)


HALVES = (_use_duty_kernels, _use_pairing_kernels)


def load_kernels(on_compile: Callable[[], None], stop: Callable[[], bool]) -> bool:
    """Make the kernels ready to run. False if `stop` came first."""
    global _loaded
    if not _lock.acquire(timeout=2):  # loading takes less, so another thread is compiling
        on_compile()
        while not _lock.acquire(timeout=0.1):
            if stop():
                return False
    try:
        if not _loaded:
            try:
                with event.install_listener("numba:compile", Refuser()):
                    _use_kernels()
            except NotCachedError:
                on_compile()
                if not _fill_cache(stop):
                    return False
                _use_kernels()  # compiles here whatever could not be cached
            _loaded = True
        return True
    finally:
        _lock.release()


def _use_kernels() -> None:
    for half in HALVES:
        half()


def _fill_cache(stop: Callable[[], bool]) -> bool:
    """Numba compiles on one core and cannot be interrupted, so a process for each half of the kernels does it."""
    home = str(Path(__file__).parents[2])
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, [home, os.environ.get("PYTHONPATH")]))}
    with ExitStack() as children:
        running = []
        for half in range(len(HALVES)):
            command = [sys.executable, "-P", "-c", f"from {__name__} import HALVES; HALVES[{half}]()"]
            quiet = subprocess.DEVNULL
            running.append(
                children.enter_context(
                    subprocess.Popen(command, env=environment, stdin=quiet, stdout=quiet, stderr=quiet)
                )
            )
            children.callback(running[-1].kill)
        while any(child.poll() is None for child in running):
            if stop():
                return False
            sleep(0.05)
    return True
