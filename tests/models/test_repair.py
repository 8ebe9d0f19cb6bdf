"""Re-solving after an edit."""

from random import Random

import pytest

import crewtui
from models.evaluate.check import check
from models.solve import solve
from tests.models.exhaustive import optimum
from tests.models.paper import bundled, changed, table_1
from tests.models.random_cases import random_case


@pytest.fixture(scope="module")
def month():
    schedule, profile, plans = crewtui.read_flights("month"), bundled("standard"), []
    plan = solve(
        schedule,
        profile,
        progress=lambda n: plans.append(n.plan),
        stop=lambda: any(p and p.gap is not None and p.gap < 0.02 for p in plans),
    )
    assert not plan.uncovered
    return schedule, profile, plan


def gone(before, after):
    return set(before.pairings) - set(after.pairings)


@pytest.mark.parametrize("seed", range(9))
def test_an_edit_changes_few_pairings_and_drops_the_bound(month, seed):
    schedule, profile, plan = month
    leg = Random(seed).choice(schedule.legs[200:-200])
    later = leg._replace(departure=leg.departure + 95, arrival=leg.arrival + 95)
    others = schedule.without([leg.id]).legs
    edited = schedule.with_legs([others, (*others, later), (*schedule.legs, later._replace(id="new"))][seed % 3])
    repaired = solve(edited, profile, previous=plan)
    assert len(gone(plan, repaired)) <= 10
    assert (repaired.lower_bound, repaired.status, repaired.ending) == (None, "feasible", "repaired")
    for left in repaired.uncovered:
        assert "crowded out" not in left.reason


def test_without_an_edit_nothing_changes(month):
    schedule, profile, plan = month
    assert solve(schedule, profile, previous=plan.outlines).pairings == plan.pairings


def test_a_pairing_that_only_rides_a_retracted_leg_is_mended(month):
    schedule, profile, plan = month
    rider, ridden = next((p, s.leg.id) for p in plan.pairings for s in p.segments if s.deadhead)
    edited = schedule.without([ridden])
    repaired = solve(edited, profile, previous=plan)
    assert rider in gone(plan, repaired)
    assert ridden not in {segment.leg.id for pairing in repaired.pairings for segment in pairing.segments}
    assert len(repaired.uncovered) < len(rider.operated)


def test_a_rule_change_keeps_what_stays_legal_at_the_new_price(month):
    schedule, profile, plan = month
    dearer = changed(profile, "cost.per_pairing=10")
    repaired = solve(schedule, dearer, previous=plan)
    assert repaired.pairings == plan.pairings
    assert repaired.cost == pytest.approx(plan.cost + 10 * len(plan.pairings))


def test_a_tighter_rule_is_obeyed_and_its_legs_are_covered_again(month):
    schedule, profile, plan = month
    shorter = changed(profile, "duty.max_legs=3")
    assert not check(plan, schedule, shorter).legal
    repaired = solve(schedule, shorter, previous=plan)
    duties = [duty for pairing in repaired.pairings for duty in pairing.duties]
    assert max(sum(not segment.deadhead for segment in duty) for duty in duties) == 3
    assert not repaired.uncovered


def test_improving_starts_from_the_plan_and_brings_a_bound_back(month):
    schedule, profile, plan = month
    plans = []
    better = solve(
        schedule,
        profile,
        previous=plan,
        improve=True,
        progress=lambda n: n.plan and plans.append(n.plan),
        stop=lambda: any(p.lower_bound for p in plans),
    )
    assert plans[0].pairings == plan.pairings
    assert better.lower_bound <= better.objective <= plan.objective


@pytest.mark.parametrize(("retracted", "objective"), [(["160", "169"], 655), (["169"], 12_655)])
def test_the_papers_example_comes_back_optimal(retracted, objective):
    plan = solve(table_1().without(retracted), bundled("paper"), previous=solve(table_1(), bundled("paper")))
    assert (plan.objective, plan.status) == (objective, "optimal")


@pytest.mark.parametrize("seed", range(400, 412))
def test_a_small_schedule_comes_back_optimal_from_search_too(seed):
    schedule, profile = random_case(seed)
    before = optimum(schedule, profile).pairings
    spare = [leg.id for leg in schedule.legs if set(profile["bases"]) <= set(schedule.without([leg.id]).airports)]
    edited = schedule.without([Random(seed).choice(spare)])
    plan = solve(edited, profile, engine="search", previous=[*before, *before])
    assert plan.objective == pytest.approx(optimum(edited, profile).objective)
