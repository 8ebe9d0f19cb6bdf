"""The freeze, and the names that last through it."""

from math import inf

import pytest

from models.domain.errors import InputError
from models.evaluate.check import check
from models.solve import solve
from tests.models.paper import bundled, changed, dated, leg, table_1
from tests.models.random_freezes import pasts, solved_case

ENGINES = pytest.mark.parametrize("engine", ["cp", "search"])
RULES = bundled("standard", "bases=HUB", "duty.max_deadheads=1")


@pytest.mark.parametrize("seed", range(12))
@ENGINES
def test_an_engine_equals_the_optimum(engine, seed):
    (schedule, profile, previous, freeze), least = solved_case(seed)
    plan = solve(schedule, profile, engine=engine, previous=previous, freeze=freeze, workers=1, restart=seed % 4 == 3)
    assert pasts([flown for _, flown in plan.crews], schedule, freeze) == pasts(previous, schedule, freeze)
    assert check(plan.pairings, schedule, profile).legal
    assert all(schedule.by_id[leg.id].departure >= freeze for leg in plan.uncovered)
    if least == inf:
        assert plan.stranded and plan.lower_bound is None and not check(plan, schedule, profile).legal
    else:
        assert not plan.stranded
        assert plan.objective == pytest.approx(least)
        assert plan.lower_bound <= least + 1e-4


@pytest.fixture(scope="module")
def trip():
    """A crew that spends the night away, another that makes a day trip, and a freeze in that night."""
    legs = [leg("OUT", "HUB", "FAR", "18:00", 120), leg("BACK", "FAR", "HUB", "34:00", 120)]
    schedule = dated(*legs, leg("UP", "HUB", "TOP", "80:00", 60), leg("DOWN", "TOP", "HUB", "82:00", 60))
    plan = solve(schedule, RULES, engine="cp")
    assert legs_by_name(plan) == {"P1": ["OUT", "BACK"], "P2": ["UP", "DOWN"]}
    return schedule, plan, schedule.by_id["OUT"].arrival + 60


def legs_by_name(plan):
    return {name: [segment.leg.id for segment in pairing.segments] for name, pairing in plan.crews}


def later(schedule, name, minutes, **changes):
    old = schedule.by_id[name]
    return old._replace(departure=old.departure + minutes, arrival=old.arrival + minutes, **changes)


@ENGINES
def test_a_crew_whose_flight_is_cancelled_rides_home_however_dear(trip, engine):
    schedule, plan, now = trip
    edited = schedule.edited([later(schedule, "BACK", 120, id="RIDE", ride_only=True, fare=10**9)]).without(["BACK"])
    repaired = solve(edited, RULES, engine=engine, previous=plan, freeze=now)
    assert legs_by_name(repaired) == {"P3": ["OUT", "RIDE"], "P2": ["UP", "DOWN"]}
    assert not repaired.stranded and check(repaired, edited, RULES).legal


@ENGINES
def test_a_stranded_crew_is_named_with_the_reason_and_goes_home_when_it_can(trip, engine):
    schedule, plan, now = trip
    stuck = solve(schedule.without(["BACK"]), RULES, engine=engine, previous=plan, freeze=now)
    (crew,) = stuck.stranded
    assert (crew.name, crew.flown.operated, stuck.lower_bound) == ("P1", ["OUT"], None)
    assert "at FAR" in crew.reason and "no flight takes it back to HUB" in crew.reason
    again = solve(schedule, RULES, engine=engine, previous=stuck.outlines, freeze=now)
    assert (again.stranded, again.pairings) == ((), plan.pairings)


@ENGINES
def test_the_rule_that_strands_a_crew_is_named(trip, engine):
    schedule, plan, now = trip
    (crew,) = solve(schedule, changed(RULES, "pairing.max_days=1"), engine=engine, previous=plan, freeze=now).stranded
    assert "going by BACK breaks pairing.max_days" in crew.reason


@ENGINES
def test_last_months_plan_is_the_carry_in(trip, engine):
    schedule, _, now = trip
    last_month = solve(schedule.without(["UP", "DOWN"]), RULES, engine="cp")
    missed = later(schedule, "OUT", -300, id="MISSED")
    plan = solve(schedule.edited([missed]), RULES, engine=engine, previous=last_month.outlines, freeze=now)
    assert legs_by_name(plan) == {"P1": ["OUT", "BACK"], "P2": ["UP", "DOWN"]}
    assert (plan.uncovered, plan.status) == ((), "optimal")


def test_a_name_is_never_given_again(trip):
    schedule, plan, _ = trip
    fewer = solve(schedule.without(["UP", "DOWN"]), RULES, previous=plan)
    assert solve(schedule, RULES, previous=fewer.outlines).names == ("P1", "P3")


def test_a_lock_cannot_change_the_past(trip):
    schedule, plan, now = trip
    with pytest.raises(InputError, match="no crew has flown as it says before the freeze, from OUT on"):
        solve(schedule, RULES, previous=plan.pairings[1:], locked=plan.pairings[:1], freeze=now)


def test_a_schedule_that_repeats_has_no_past():
    with pytest.raises(InputError, match="a daily schedule repeats"):
        solve(table_1(), bundled("paper"), freeze=600)
