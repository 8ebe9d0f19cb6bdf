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
from models.search.arrays import NEVER
from models.search.colgen.generation import Generation, first_duals
from models.search.master.cuts import Cuts, separate
from models.search.network.legs import OPENS, Timetable
from models.search.network.network import Network
from models.search.pricing.shortlist import ANY, Shortlist, duty_table

ONE_DUTY = Profile((("pairing.max_duties", 1),))
_lock, _loaded = Lock(), False


class NotCachedError(Exception):
    """A kernel would have to be compiled."""


class Refuser(event.Listener):  # type: ignore[misc]
    def on_start(self, _: object) -> None:
        raise NotCachedError

    def on_end(self, _: object) -> None:
        pass


def _toy(profile: Profile) -> Generation:
    legs = Leg("out", "A", "B", 600, 660), Leg("back", "B", "A", 720, 780)
    problem = Problem(Schedule(legs), profile, ("A",))
    network = Network(problem, Timetable.of(problem), np.ones(2, np.bool_))
    return Generation(network, np.zeros(0), first_duals(network), Budget(), 0)


def _use_duty_kernels() -> None:
    for profile in (Profile((("pairing.max_days", 1),)), ONE_DUTY):  # bounds by days, and by duties
        toy = _toy(profile)
        toy.shortlists_for(toy.duals, ANY, 1)
    toy.add(toy.pool.from_pairings(toy.network, [toy.network.timetable.pairing("A", np.array([OPENS, 4]))]))
    toy.duals = toy.duals._replace(cuts=Cuts.of(np.array([[0, 1]]), np.zeros(1), 2))
    toy.relax(2)
    separate(Cuts.none(2), toy.pool.legs, toy.share, toy.random)


def _use_pairing_kernels() -> None:
    toy = _toy(ONE_DUTY)
    crew = toy.network.crews[0]
    duties = duty_table(toy.network, crew, np.array([[OPENS, 4]], np.int32), np.zeros((1, 2)))
    toy.price([Shortlist(crew, duties, NEVER, 1)], toy.duals, toy.aim(1), 1)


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
