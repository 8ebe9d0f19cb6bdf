"""The steps that only large schedules take, on schedules small enough to check."""

import numpy as np
import pytest

import crewtui
from models.domain.schedule import DAY, Leg, Period, Schedule
from models.rules import Entry, Profile
from models.search.colgen.bound import proofs
from models.search.colgen.branching import bound_by_uncovered
from models.search.colgen.typical_day import typical_day
from models.search.network.analysis import analysis_of
from models.search.parameters import Parameters
from models.solve import solve
from tests.models.exhaustive import optimum
from tests.models.paper import bundled, changed
from tests.models.random_cases import FIRST_DATE, random_case
from tests.models.search.cases import generation_for

WEEKEND = {"name": "Weekend", "on": "leg", "when": "weekday > 5", "cost": "10"}


@pytest.fixture(scope="module")
def fortnight():
    """The same few flights every day, but that one is cancelled and one is late."""
    trips = [("AAA", "BBB", 420), ("BBB", "AAA", 540), ("AAA", "CCC", 1080), ("CCC", "AAA", 480)]
    legs = []
    for day in range(14):
        for number, (origin, destination, time) in enumerate(trips):
            leaves = FIRST_DATE + day * DAY + time + 15 * ((day, number) == (9, 0))
            legs += [Leg(f"{number}-{day}", origin, destination, leaves, leaves + 80)] * ((day, number) != (4, 1))
    return Schedule(tuple(legs), Period.DATED)


def day_of(schedule, profile):
    generation = generation_for(schedule, profile)
    return generation, typical_day(generation.network, generation.master.room, generation.run)


def test_a_typical_days_pairings_are_laid_out_wherever_they_are_legal(fortnight):
    generation, day = day_of(fortnight, changed(bundled("standard"), "bases=AAA", "duty.min_connection=30"))
    day.start(generation)
    pool, problem = generation.master.pool, generation.network.problem
    verdicts = [problem.judge(pairing) for pairing in pool.pairings(generation.network)]
    assert not any(verdict.faults for verdict in verdicts)
    assert pool.cost.tolist() == pytest.approx([verdict.pay.cost for verdict in verdicts])
    assert pool.first_day.tolist() == [verdict.footprint.first_day for verdict in verdicts]
    assert pool.covered(len(fortnight)).sum() >= 0.9 * len(fortnight)


def test_there_is_no_typical_day_if_a_rule_reads_the_weekday_or_days_differ(fortnight):
    profile = changed(bundled("standard"), "bases=AAA")
    assert day_of(fortnight, profile.with_entry(Entry.read("penalty", WEEKEND)))[1] is None
    delays = np.random.default_rng(0).integers(0, 600, len(fortnight)).tolist()
    moved = (
        leg._replace(departure=leg.departure + by, arrival=leg.arrival + by)
        for leg, by in zip(fortnight.legs, delays, strict=True)
    )
    assert day_of(fortnight.with_legs(moved), profile)[1] is None


def test_a_run_from_a_typical_day_in_windows_ends_at_the_optimum(fortnight):
    profile = changed(bundled("standard"), "bases=AAA", "pairing.max_days=2")
    as_if_large = Parameters(large=0, window=8, closable=0, patience=0.02)
    plan, best = (solve(fortnight, profile, engine="search", parameters=one) for one in (as_if_large, None))
    assert best.status == "optimal"
    assert plan.lower_bound <= best.objective == pytest.approx(plan.objective)


def settled(schedule, profile):
    generation = generation_for(schedule, profile)
    generation.converge(1e-4, 100)
    return generation, max(proof.bound for proof in proofs(generation))


def test_a_bound_by_uncovered_legs_is_better_where_the_relaxation_covers_half_a_leg():
    """The quota pays for two legs and a half."""
    times = [FIRST_DATE + 400 + 100 * number for number in range(4)]
    legs = [Leg(f"L{n}", *("AB", "BA")[n % 2], time, time + 60) for n, time in enumerate(times)]
    schedule, profile = Schedule(tuple(legs), Period.DATED), changed(Profile(), "bases=A", "plan.max_credit.A=2:30")
    generation, plain = settled(schedule, profile)
    assert plain + 5000 < bound_by_uncovered(generation, plain) <= optimum(schedule, profile).objective


@pytest.mark.parametrize("seed", range(900, 912))
def test_a_bound_by_uncovered_legs_is_never_above_the_optimum(seed):
    schedule, profile = random_case(seed)
    profile = changed(profile, f"plan.max_credit.AAA={200 + 37 * (seed % 9)}")
    generation, plain = settled(schedule, profile)
    assert bound_by_uncovered(generation, plain) <= optimum(schedule, profile).objective


@pytest.mark.parametrize("name", ["paper", "standard"])
def test_pricing_applies_every_rule_of_these_profiles(name):
    assert analysis_of(bundled(name)).deferred == []


def test_a_rule_that_can_only_filter_is_named_in_the_messages():
    ratio = {"name": "Flying by the day", "on": "pairing", "require": "flying * duty_count >= days * days"}
    profile, news = bundled("paper").with_entry(Entry.read("rule", ratio)), []
    crewtui.solve("paper", profile, engine="search", progress=news.append)
    assert next(item.message for item in news if "finished pairings" in item.message).endswith("rule.Flying by the day")
