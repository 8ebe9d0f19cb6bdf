"""Engine search against exhaustive search, and as an anytime solver."""

import subprocess
import sys
from dataclasses import replace
from itertools import pairwise
from random import Random

import numpy as np
import pytest

import crewtui
from models.domain.progress import Budget
from models.domain.schedule import DAY
from models.evaluate.check import check
from models.search import engine
from models.search.colgen.bound import DISCOUNTS, prove
from models.search.colgen.generation import Generation, first_duals
from models.search.master.cuts import Cuts, separate
from models.search.network.legs import Timetable
from models.search.network.network import Network
from models.search.pricing import shortlist
from models.search.pricing.shortlist import ANY, Duals, thin_to_fit
from models.solve import pose, solve
from tests.models.exhaustive import legal_pairings, optimum
from tests.models.paper import bundled, changed, table_1
from tests.models.random_cases import random_case


def generation_for(schedule, profile):
    problem = pose(schedule, profile)
    network = Network(problem, Timetable.of(problem), np.ones(len(schedule), np.bool_))
    room = np.array([quota.most for quota in problem.quotas], np.float64)
    return Generation(network, room, first_duals(network), Budget(), 0)


@pytest.fixture(scope="module")
def day():
    return crewtui.read_flights("day")


@pytest.mark.parametrize("seed", range(45))
def test_it_reaches_the_optimum_and_never_states_a_bound_above_it(seed):
    schedule, profile = random_case(seed)
    news = []
    plan = solve(schedule, profile, engine="search", seed=seed, progress=news.append, workers=1 + seed % 3)
    best = optimum(schedule, profile).objective
    assert (plan.engine, plan.status, plan.objective) == ("search", "optimal", pytest.approx(best))
    assert check(plan, schedule, profile).legal
    assert all((item.plan.lower_bound or 0) <= best + 1e-6 for item in news if item.plan)


@pytest.mark.parametrize("seed", range(100, 136))
def test_a_proof_holds_from_any_duals(seed):
    """The bound must not rest on a relaxation that has converged."""
    schedule, profile = random_case(seed)
    generation, dice = generation_for(schedule, profile), np.random.default_rng(seed)
    generation.relaxed = True
    generation.duals = Duals.of(dice.uniform(-100, 900, len(schedule)), dice.uniform(0, 1, len(generation.room)))
    proof = prove(generation, DISCOUNTS[seed % len(DISCOUNTS)])
    every = generation.pool.from_pairings(generation.network, legal_pairings(schedule, profile))
    assert (generation.reduced_costs(every, proof.duals) >= proof.floor).all()
    assert proof.bound <= optimum(schedule, profile).objective


@pytest.mark.parametrize("seed", range(200, 236))
def test_pricing_lists_just_the_legal_pairings_at_the_checkers_prices(seed):
    schedule, profile = random_case(seed)
    generation = generation_for(schedule, profile)
    aim = generation.aim(999)._replace(below=1e9, lowering=0.0, finds=10**6, effort=10**7)
    found = generation.price(generation.shortlists_for(generation.duals, ANY, 10**6), generation.duals, aim, 200_000)
    columns = found.columns.take(found.columns.legal)
    pairings = columns.pairings(generation.network)
    assert set(pairings) == {pairing.canonical() for pairing in legal_pairings(schedule, profile)}
    assert columns.cost.tolist() == pytest.approx([generation.network.problem.judge(p).price.cost for p in pairings])


@pytest.mark.parametrize("seed", range(300, 312))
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
    assert check(plan, schedule, profile).legal
    assert len(plan.uncovered) < len(schedule) / 100


@pytest.mark.parametrize("workers", [1, 2, 3])
def test_a_stop_at_any_stage_ends_the_run(day, workers):
    for count in range(1, 5):
        news = []
        options = {"progress": news.append, "stop": lambda news=news, count=count: len(news) > count}
        assert check(
            solve(day, bundled("standard"), engine="search", workers=workers, **options), day, bundled("standard")
        ).legal


@pytest.mark.parametrize("seed", range(500, 524))
def test_a_proof_holds_under_priced_cuts(seed):
    schedule, profile = random_case(seed)
    generation, dice = generation_for(schedule, profile), np.random.default_rng(seed)
    sets = np.array([[*dice.permutation(len(schedule))[:size], *[-1] * (5 - size)] for size in (3, 3, 5, 5)])
    cuts = Cuts.of(sets, dice.uniform(0, 400, len(sets)), len(schedule))
    generation.relaxed, generation.duals = (
        True,
        Duals(dice.uniform(0, 900, len(schedule)), generation.duals.quotas, cuts),
    )
    proof = prove(generation, 0.0)
    every = generation.pool.from_pairings(generation.network, legal_pairings(schedule, profile))
    assert (generation.reduced_costs(every, proof.duals) >= proof.floor).all()
    assert proof.bound <= optimum(schedule, profile).objective


def test_a_ring_of_half_pairings_is_cut_off():
    ring = np.array([[leg, (leg + 1) % 5] for leg in range(5)], np.int32)
    cuts = separate(Cuts.none(5), ring, np.full(5, 0.5), np.random.default_rng(0))
    assert (sorted(cuts.legs[0, :5]), cuts.pairs.tolist()) == ([0, 1, 2, 3, 4], [2])
    assert cuts.rows(ring)[:, 2].tolist() == [5] * 5
    assert not len(separate(Cuts.none(4), ring[:4] % 4, np.full(4, 0.5), np.random.default_rng(0)).price)


def test_no_time_at_all_still_gives_a_legal_plan(day):
    plan = solve(day, bundled("standard"), engine="search", time_limit=0)
    assert (plan.ending, plan.lower_bound, len(plan.uncovered)) == ("time limit reached", None, len(day))


def test_a_thinned_network_gives_a_plan_and_no_bound(day, monkeypatch):
    monkeypatch.setattr(engine, "MOST_DUTIES", 1500)
    plans = []
    plan = solve(
        day, bundled("standard"), progress=lambda n: plans.append(n.message), stop=lambda: "Improving the plan" in plans
    )
    assert (plan.lower_bound, plan.status) == (None, "feasible")
    assert len(plan.uncovered) < len(day) / 10


def test_duties_that_overflow_the_trie_void_the_proof(day, monkeypatch):
    generation = generation_for(day, bundled("standard"))
    thin_to_fit(generation.network, 10**9)
    assert prove(generation, 0.02)
    monkeypatch.setattr(shortlist, "TRIE_SIZE", 10)
    assert prove(generation, 0.02) is None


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


@pytest.mark.parametrize("seed", range(600, 618))
@pytest.mark.parametrize("layering", ["duties", "days", "both"])
def test_every_layering_of_the_completion_bounds_loses_no_pairing(seed, layering):
    schedule, profile = random_case(seed)
    generation = generation_for(schedule, profile)
    network, duals = generation.network, generation.duals._replace(legs=generation.duals.legs * 2.5)
    for number, crew in enumerate(network.crews):
        days = 2 + network.longest_away // DAY
        day_layers, duty_stride = {"duties": (0, 1), "days": (days, 0), "both": (days, days)}[layering]
        network.crews[number] = replace(crew, rests=crew.rests._replace(day_layers=day_layers, duty_stride=duty_stride))
    aim = generation.aim(999)._replace(below=0.001, lowering=0.0, finds=10**6, effort=10**7)
    found = generation.price(generation.shortlists_for(duals, 0.001, 10**6), duals, aim, 200_000).columns
    every = found.from_pairings(network, legal_pairings(schedule, profile))
    assert set(found.key[found.legal]) == set(every.key[generation.reduced_costs(every, duals) < 0.001])
