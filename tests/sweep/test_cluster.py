"""A real scheduler and two workers, each a process of this test's own, on loopback."""

import json
import socket
import subprocess
import sys
import time

import pytest

from crewtui.sweep import Sweep, parse_axis, pools, run_sweep
from models.domain.errors import InputError
from tests.contract import contract
from tests.models.paper import bundled, table_1

distributed = pytest.importorskip("distributed")
SWEEP = Sweep(table_1(), bundled("paper"), [parse_axis("plan.max_pairings=1,2")])


def wait_for(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


@pytest.fixture
def start(tmp_path):
    """Starts a Dask program in a folder of its own."""
    processes = []

    def start(name, *arguments):
        (folder := tmp_path / name).mkdir()
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1", "--no-dashboard"]
        command += ["--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL))
        return processes[-1]

    yield start
    for process in processes:
        process.kill()
        process.wait()


@pytest.fixture
def scheduler(start, tmp_path):
    file = tmp_path / "scheduler.json"
    start("scheduler", "scheduler", "--port", "0", "--scheduler-file", str(file))
    wait_for(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
    return json.loads(file.read_text())["address"]


def test_a_sweep_outlives_a_killed_worker(start, scheduler, monkeypatch):
    with monkeypatch.context() as hurried:
        hurried.setattr(pools, "WORKER_SECONDS", 0.1)
        with pytest.raises(InputError, match="has no workers"):
            run_sweep(SWEEP, cluster=scheduler)
    options = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
    workers = {name: start(name, "worker", scheduler, "--name", name, *options) for name in ("one", "two")}
    killed = []
    with distributed.Client(scheduler, set_as_default=False) as watcher:
        watcher.wait_for_workers(2, timeout=90)

        def kill_a_busy_worker():
            if not killed:
                executing = watcher.run(lambda dask_worker: dask_worker.state.executing_count and dask_worker.name)
                killed.extend([name for name in executing.values() if name][:1])
                for name in killed:
                    workers[name].kill()
            return False

        results = run_sweep(SWEEP, cluster=scheduler, stop=kill_a_busy_worker)
        assert (len(killed), len(watcher.nthreads())) == (1, 1)
    assert [(result.state, result.plan.objective) for result in results] == [
        ("done", 880),
        ("done", 930),
        ("done", 880),
    ]


def test_a_contract_and_the_flights_own_columns_reach_a_worker_without_their_files(start, scheduler, tmp_path):
    schedule, profile = contract(tmp_path)
    start("one", "worker", scheduler, "--nthreads", "1", "--no-nanny", "--local-directory", ".")
    with distributed.Client(scheduler, set_as_default=False) as watcher:
        watcher.wait_for_workers(1, timeout=90)
    sweep = Sweep(schedule, profile, [parse_axis("define.leg.big=seats > 100,seats > 200", profile)], engine="cp")
    paying, free = run_sweep(sweep, cluster=scheduler)
    assert paying.plan.objective == paying.plan.lower_bound == free.plan.objective + 30


def test_no_scheduler_is_one_clear_message(monkeypatch):
    monkeypatch.setattr(pools, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="no Dask scheduler answers"):
            run_sweep(SWEEP, cluster=f"tcp://127.0.0.1:{deaf.getsockname()[1]}")


def test_an_empty_address_is_refused():
    with pytest.raises(InputError, match="the address is empty"):
        run_sweep(SWEEP, cluster="")


def test_without_the_extra_it_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"crewtui\[cluster\]"):
        run_sweep(SWEEP, cluster="tcp://127.0.0.1:0")
