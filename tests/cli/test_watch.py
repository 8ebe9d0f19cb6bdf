import signal
from math import inf
from threading import Event
from time import monotonic, sleep

import pytest

from crewtui.cli.watch import Watch
from models.domain.errors import InputError
from models.domain.progress import Progress
from tests.files.showing import table_2


def test_ctrl_c_asks_the_solver_to_stop_and_takes_its_plan():
    plan, before = table_2()[0], signal.getsignal(signal.SIGINT)

    def solver(progress, stop):
        signal.raise_signal(signal.SIGINT)
        while not stop():
            sleep(0.001)
        return plan

    assert Watch(monotonic(), inf, quiet=True).run(solver) is plan
    assert signal.getsignal(signal.SIGINT) is before


def test_a_solver_that_overruns_is_left_for_its_last_plan(capsys, monkeypatch):
    monkeypatch.setattr("crewtui.cli.console.is_terminal", lambda stream: True)
    plan, released = table_2()[0], Event()

    def solver(progress, stop):
        progress(Progress("partition", "Choosing pairings"))
        progress(Progress("partition", "A better plan", plan=plan))
        released.wait(60)

    result = Watch(monotonic(), monotonic(), quiet=False).run(solver)
    released.set()
    assert (result.pairings, result.ending) == (plan.pairings, "time limit reached")
    assert "cost 880 · Choosing pairings" in capsys.readouterr().err


def test_the_solvers_error_is_the_commands():
    def solver(progress, stop):
        raise InputError("a locked pairing cannot be kept")

    with pytest.raises(InputError, match="locked"):
        Watch(monotonic(), inf, quiet=True).run(solver)
