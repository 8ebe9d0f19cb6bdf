"""The benchmark schedules, their targets, and a measured run in a process of its own."""

import json
import re
import resource
import subprocess
import sys
import tempfile
from pathlib import Path
from time import time
from typing import NamedTuple

from tests.conftest import SHARED


class Case(NamedTuple):
    schedule: str
    profile: str
    time_limit: float
    best_known: float | None = None
    bases: str = ""
    days: int | None = None  # only the first so many
    settings: tuple[tuple[str, str], ...] = ()
    published: float | None = None


CASES = {
    "gerad-1": Case("gerad-1", "gerad", 15, 115_284.75),
    "gerad-2": Case("gerad-2", "gerad", 15, 121_086.5),
    "gerad-3": Case("gerad-3", "gerad", 15, 181_902),
    "gerad-4": Case("gerad-4", "gerad", 60, 523_235.25),
    "gerad-7": Case("gerad-7", "gerad", 60, 1_307_135.25),
    "roadef-day": Case("roadef-day", "short-haul", 60, bases="ORY CDG"),
    "southwest-day": Case("southwest-day", "short-haul", 300, bases="ATL BWI MDW DAL DEN HOU LAS LAX OAK MCO PHX BNA"),
    "contest-month": Case("contest-month", "short-haul", 300, bases="TGD HOM"),
    "gerad-1-own": Case("gerad-1", "gerad-own", 15, published=216_838.33),
    "gerad-2-own": Case("gerad-2", "gerad-own", 15, published=245_325.67),
    "gerad-3-own": Case("gerad-3", "gerad-own", 15, published=425_057.07),
    "gerad-4-own": Case("gerad-4", "gerad-own", 60, published=757_769.67),
    "gerad-7-own": Case("gerad-7", "gerad-own", 60, published=2_148_277.67),
    "roadef-paper": Case("roadef-day", "paper", 60, bases="ORY CDG"),
    "gerad-2-windows": Case("gerad-2", "gerad", 30, settings=(("pairing.max_legs_in_days", "2=6, 3=8"),)),
    "gerad-3-week": Case("gerad-3", "gerad", 30, settings=(("pairing.max_duty_in_week", "24:00"),)),
    "737": Case("american", "737", 300, published=6_748_213.69),
    "777": Case("american", "777", 60, published=1_659_184.38),
    "737-week": Case("american", "737", 60, days=7),
}


class Run(NamedTuple):
    plan: dict | None  # None if the method gave none
    seconds: float
    mebibytes: float
    history: list[list]  # of [seconds since the process started, objective, gap, uncovered legs]
    audit: str

    def first(self, reached):
        return next((seconds for seconds, objective, gap, _ in self.history if reached(objective, gap)), None)


def load(case):
    import crewtui
    from models.domain.schedule import DAY

    american = case.schedule == "american"
    files = sorted(SHARED.glob("american/*.csv")) if american else SHARED / "schedules" / f"{case.schedule}.csv"
    schedule = crewtui.read_flights(files)
    if case.days:
        end = (min(leg.departure for leg in schedule.legs) // DAY + case.days) * DAY
        schedule = schedule.with_legs(leg for leg in schedule.legs if leg.departure < end)
    bundled = case.profile in ("far117", "easa")
    settings = dict(case.settings) | ({"bases": case.bases} if case.bases else {})
    profile = case.profile if bundled else SHARED / ("american" if american else "profiles") / f"{case.profile}.toml"
    return schedule, crewtui.load_profile(profile, settings)


def measure(case, method, seed, gap=0.0, workers=None):
    """Times the whole process: starting Python, reading, solving and writing the plan. It stops early at `gap`."""
    from crewtui.files.flights import write_flights
    from crewtui.files.profiles import save_profile

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        schedule, profile = load(case)
        write_flights(schedule, flights := folder / "flights.csv")
        save_profile(profile.flattened(), rules := folder / "rules.toml")
        started = time()
        job = json.dumps([name, method, seed, started, case.time_limit, gap, workers])
        child = subprocess.Popen([sys.executable, "-m", __name__, job], stdout=subprocess.PIPE, text=True)
        history = [json.loads(line) for line in child.stdout]
        status, seconds = child.wait(), time() - started
        mebibytes = float(peak.read_text()) if (peak := folder / "peak").exists() else 0.0
        if status or not (plan := folder / "plan.json").exists():
            return Run(None, seconds, mebibytes, history, "failed" if status else "no plan")
        audit = subprocess.run(
            [sys.executable, SHARED / "tools" / "audit.py", plan, flights, rules], capture_output=True
        )
        return Run(json.loads(plan.read_text()), seconds, mebibytes, history, "FAULTS" if audit.returncode else "clean")


def _child(folder, method, seed, started, time_limit, gap, workers):
    import crewtui

    schedule, profile = crewtui.read_flights(f"{folder}/flights.csv"), crewtui.load_profile(f"{folder}/rules.toml")
    reached = []

    def note(plan):
        if plan:
            print(json.dumps([time() - started, plan.objective, plan.gap, len(plan.uncovered)]), flush=True)
            reached.extend([plan] if gap and plan.gap is not None and plan.gap <= gap else [])

    left = started + time_limit - time()
    watching = {"progress": lambda news: note(news.plan), "stop": lambda: bool(reached)}
    plan = crewtui.solve(schedule, profile, engine=method, time_limit=left, seed=seed, workers=workers, **watching)
    note(plan)
    crewtui.export(plan, schedule, profile, f"{folder}/plan.json")
    Path(folder, "peak").write_text(str(_peak_mebibytes()))


def _peak_mebibytes():
    """Linux counts the parent's peak into a child's `ru_maxrss`, so there the status file is read."""
    if (status := Path("/proc/self/status")).exists():
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


if __name__ == "__main__":
    _child(*json.loads(sys.argv[1]))
