"""Whatever a cap drops, no bound is above the optimum; and a schedule that meets the caps still gets a plan."""

from dataclasses import fields

import pytest

import crewtui
from models.domain.plan import Pairing, Segment
from models.domain.schedule import DAY, Leg, Period, Schedule
from models.rules import Profile
from models.search.parameters import Caps, Parameters
from models.solve import solve
from tests.models.exhaustive import optimum
from tests.models.paper import bundled, changed
from tests.models.random_cases import FIRST_DATE, random_case
from tests.seeds import seeds

CAPS = [field.name for field in fields(Caps)]
IMPATIENT = {"patience": 0.01}


def solved(schedule, profile, parameters, seed=0):
    news = []
    plan = solve(schedule, profile, engine="search", seed=seed, progress=news.append, parameters=parameters)
    return plan, max(one.lower_bound or 0 for one in [plan, *(item.plan for item in news if item.plan)])


@pytest.mark.parametrize("cap", CAPS)
def test_no_cap_leads_to_a_false_bound(cap):
    for seed in seeds(701 + 3 * CAPS.index(cap), 707 + 3 * CAPS.index(cap)):
        schedule, profile = random_case(seed)
        plan, bound = solved(
            schedule,
            profile,
            Parameters(Caps(**{cap: (1, 4, 7)[(seed + seed // 3) % 3]}), closing_work=0.02, **IMPATIENT),
            seed,
        )
        assert bound - 1e-6 <= optimum(schedule, profile).objective <= plan.objective + 1e-6


@pytest.mark.parametrize("seed", seeds(800, 818))
def test_the_steps_for_large_schedules_keep_the_bound_true_and_come_near(seed):
    schedule, profile = random_case(seed)
    as_if_large = Parameters(large=0, closable=0, last_legs=2, window=3, neighbourhood_sizes=(3, 12), **IMPATIENT)
    plan, bound = solved(schedule, profile, as_if_large, seed)
    best = optimum(schedule, profile).objective
    assert plan.lower_bound is not None
    assert bound - 1e-6 <= best <= plan.objective + 1e-6 < 1.5 * best


@pytest.mark.parametrize("seed", seeds(820, 832))
def test_neighbourhood_search_alone_makes_a_plan_and_claims_no_bound(seed):
    schedule, profile = random_case(seed)
    windows_only = Parameters(legs_a_second=0, window=3, **IMPATIENT)
    plan = solve(schedule, profile, engine="search", time_limit=100, parameters=windows_only)
    assert plan.lower_bound is None
    assert plan.objective < 1.5 * optimum(schedule, profile).objective


def shuttle(legs, block, turn):
    times = [FIRST_DATE + 300 + (block + turn) * number for number in range(legs)]
    ends = ("AAA", "BBB"), ("BBB", "AAA")
    return Schedule(
        tuple(Leg(f"S{n}", *ends[n % 2], t, t + block, "", "T1") for n, t in enumerate(times)), Period.DATED
    )


@pytest.mark.parametrize("engine", ["cp", "search"])
def test_a_duty_may_have_any_number_of_legs(engine):
    schedule = shuttle(30, 15, 10)
    profile = changed(Profile(), "bases=AAA", "duty.max_connection=10", "cost.per_pairing=1000", "pairing.max_duties=1")
    plan = solve(schedule, profile, engine=engine)
    assert plan.pairings == (Pairing("AAA", (tuple(map(Segment, schedule.legs)),)),)
    assert (plan.objective, plan.status) == (30 * 15 + 1000, "optimal")


def test_a_shuttle_with_countless_duties_is_covered():
    schedule, profile = shuttle(120, 4, 2), changed(Profile(), "bases=AAA", "cost.per_pairing=100")
    parameters = Parameters(Caps(sampled_duties=50_000), closable=0, **IMPATIENT)
    plan = solve(schedule, profile, engine="search", parameters=parameters)
    assert schedule.legs[-1].arrival < FIRST_DATE + DAY
    assert (plan.uncovered, plan.lower_bound) == ((), None)


def test_a_thinned_network_gives_a_plan_and_says_why_it_has_no_bound():
    day, news = crewtui.read_flights("day"), []
    parameters = Parameters(Caps(duties=1500), **IMPATIENT)
    plan = solve(day, bundled("standard"), engine="search", progress=news.append, parameters=parameters)
    assert (plan.lower_bound, plan.status) == (None, "feasible")
    assert any("too many duties" in item.message for item in news)
    assert len(plan.uncovered) < len(day) / 10


def test_a_schedule_beyond_the_stated_size_is_refused(monkeypatch):
    monkeypatch.setattr("models.solve.MOST_LEGS_TO_SOLVE", 29)
    with pytest.raises(crewtui.InputError, match="30 legs; at most 29"):
        solve(shuttle(30, 15, 10), Profile())


def test_the_dense_shuttle(shared):
    plans = []
    watching = {
        "progress": lambda news: plans.append(news.plan),
        "stop": lambda: any(p and not p.uncovered for p in plans),
    }
    assert not crewtui.solve(shared / "faults" / "dense-shuttle.csv", time_limit=60, **watching).uncovered
