"""Engine search against exhaustive search, and as an anytime solver."""

import subprocess
import sys
from itertools import pairwise
from random import Random

import pytest

import crewtui
from models.domain.schedule import DAY
from models.search.parameters import Parameters
from models.solve import solve
from tests.models.exhaustive import optimum
from tests.models.paper import bundled, changed, table_1
from tests.models.random_cases import random_case
from tests.seeds import seeds


@pytest.fixture(scope="module")
def day():
    return crewtui.read_flights("day")


@pytest.mark.parametrize("seed", seeds(45))
def test_it_reaches_the_optimum_and_never_states_a_bound_above_it(seed):
    schedule, profile = random_case(seed)
    news = []
    plan = solve(schedule, profile, engine="search", seed=seed, progress=news.append, workers=1 + seed % 3)
    best = optimum(schedule, profile).objective
    assert (plan.engine, plan.status, plan.objective) == ("search", "optimal", pytest.approx(best))
    assert all((item.plan.lower_bound or 0) <= best + 1e-6 for item in news if item.plan)


@pytest.mark.parametrize("seed", seeds(300, 312))
def test_locks_stay_and_forbidden_pairings_go(seed):
    schedule, profile = random_case(seed)
    chosen = list(optimum(schedule, profile).pairings)
    Random(seed).shuffle(chosen)
    locked, forbidden = chosen[:1], chosen[1:]
    plan = solve(schedule, profile, engine="search", locked=locked, forbidden=forbidden)
    assert plan.objective == pytest.approx(optimum(schedule, profile, locked, forbidden).objective)
    assert {p.canonical() for p in locked} <= set(plan.pairings)
    assert not {p.canonical() for p in forbidden} & set(plan.pairings)


def test_the_papers_example():
    plan = solve(table_1(), bundled("paper"), engine="search")
    assert (plan.objective, plan.status, plan.duty_count) == (880, "optimal", 13)


@pytest.mark.parametrize("factor", [0.01, 100])
def test_the_scale_of_the_costs_changes_nothing(day, factor):
    profile = bundled("standard")
    rates = [key for key, _ in profile.values if key.startswith("cost.per_")] + ["cost.per_credit_hour"]
    scaled = changed(profile, *(f"{key}={profile[key] * factor}" for key in rates))
    assert solve(day, scaled).objective == pytest.approx(solve(day, profile).objective * factor, rel=0.002)


def test_plans_get_better_and_stopping_keeps_the_best():
    schedule, profile, plans = crewtui.read_flights("month"), bundled("standard"), []
    plan = solve(schedule, profile, progress=lambda n: n.plan and plans.append(n.plan), stop=lambda: len(plans) > 0)
    assert plan.ending == "stopped"
    assert all(later.objective <= earlier.objective for earlier, later in pairwise([*plans, plan]))
    assert len(plan.uncovered) < len(schedule) / 100


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_a_stop_at_any_stage_ends_the_run(day, workers):
    for count in range(1, 4):
        news = []
        options = {"progress": news.append, "stop": lambda news=news, count=count: len(news) > count}
        endless = Parameters(closable=0, small_gap=-1, patience=10**6)
        plan = solve(day, bundled("standard"), engine="search", workers=workers, parameters=endless, **options)
        assert plan.ending == "stopped"


def test_no_time_at_all_still_gives_a_legal_plan(day):
    plan = solve(day, bundled("standard"), engine="search", time_limit=0)
    assert (plan.ending, plan.lower_bound, len(plan.uncovered)) == ("time limit reached", None, len(day))


def test_a_second_process_compiles_nothing(day):
    solve(day, bundled("standard"), engine="search")
    program = """
import crewtui
from numba.core import event
with event.install_recorder("numba:compile") as compiled:
    for profile in ("standard", "easa"):
        rules = crewtui.load_profile(profile, {"plan.max_pairings": 30})
        crewtui.solve("day", rules, engine="search", time_limit=1)
print(len(compiled.buffer))
"""
    assert subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stdout.strip() == "0"


@pytest.mark.parametrize(("name", "objective", "uncovered"), [("turkish-38", 27_438.75, 2), ("turkish-96", 9230, 0)])
def test_the_turkish_timetables(shared, name, objective, uncovered):
    plan = crewtui.solve(shared / "schedules" / f"{name}.csv", shared / "profiles" / "turkish.toml")
    assert (plan.objective, len(plan.uncovered), plan.status) == (objective, uncovered, "optimal")


def test_a_real_month_beats_the_published_plan_and_passes_the_audit(shared, tmp_path):
    flights, profile, plans = shared / "schedules" / "gerad-1.csv", shared / "profiles" / "gerad.toml", []

    def proved_near():
        return any(plan and plan.gap is not None and plan.gap < 0.02 for plan in plans)

    plan = crewtui.solve(flights, profile, progress=lambda news: plans.append(news.plan), stop=proved_near)
    assert not plan.uncovered
    assert plan.lower_bound <= plan.objective < 125_030
    crewtui.export(plan, flights, profile, tmp_path / "plan.json")
    subprocess.run(
        [sys.executable, shared / "tools" / "audit.py", tmp_path / "plan.json", flights, profile], check=True
    )


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_a_run_that_the_clock_does_not_end_repeats(workers):
    month = crewtui.read_flights("month")
    days = month.with_legs(leg for leg in month.legs if leg.departure < month.legs[0].departure + 3 * DAY)
    every_step = Parameters(large=0, closable=0, small_gap=0, patience=0.03, neighbourhood_sizes=(40, 80))
    options = {"engine": "search", "workers": workers, "seed": 7, "parameters": every_step}
    first, second = (solve(days, bundled("standard"), **options) for _ in range(2))
    assert (first.pairings, first.ending) == (second.pairings, "progress has ceased")


@pytest.mark.parametrize("engine", ["cp", "search"])
def test_the_long_duty(shared, engine):
    plan = crewtui.solve(shared / "faults" / "long-duty.csv", shared / "faults" / "long-duty.toml", engine=engine)
    assert (plan.objective, plan.status) == (1260, "optimal")
