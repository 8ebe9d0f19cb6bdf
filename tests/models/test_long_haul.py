"""Long haul from end to end: the engines, `explain`, a newcomer's advice, and an airline's own plans."""

from functools import cache
from itertools import islice

import pytest

from crewtui import check, load_profile, read_flights
from models.domain.schedule import HOUR, Clock
from models.evaluate.check import judge
from models.explain import Cause, explain, explain_all
from models.explain.explanation import applied
from models.reach.advice import long_haul_advice
from models.solve import pose, solve
from tests.models.exhaustive import optimum
from tests.models.paper import bundled, changed, dated, leg
from tests.models.random_long_haul import random_long_haul
from tests.seeds import seeds

SEEDS = seeds(90)


@cache
def solved(seed):
    schedule, profile = random_long_haul(seed)
    return schedule, profile, optimum(schedule, profile)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("engine", ["cp", "search"])
def test_an_engine_equals_the_optimum(engine, seed):
    schedule, profile, best = solved(seed)
    plan = solve(schedule, profile, engine=engine)
    assert plan.objective == pytest.approx(best.objective, abs=1e-4)
    assert (plan.lower_bound or 0) <= best.objective + 1e-4


@pytest.mark.parametrize("regulation", [0, 1])
@pytest.mark.parametrize("key", ["pairing.acclimatisation", "duty.max_flight_duty_augmented"])
def test_the_long_haul_rules_move_some_of_those_optima(key, regulation):
    cases = map(solved, range(regulation, 80, 2))
    moved = (optimum(legs, rules.with_value(key, None)).objective != best.objective for legs, rules, best in cases)
    assert len(list(islice(filter(None, moved), 2))) == 2


@pytest.mark.parametrize("seed", seeds(2, 8))
def test_an_explanation_is_true(seed):
    schedule, profile, best = solved(seed)
    for found in explain_all(sorted(schedule.by_id.keys() - best.coverable)[:2], schedule, profile, time_limit=3):
        assert found.cause is not Cause.COVERABLE
        assert not found.pairing or not judge(found.pairing, schedule, applied(found.changes, profile)).faults


def test_easa_reads_its_table_on_the_clock_of_a_layover():
    clocks = {"HEL": Clock(2 * HOUR), "LHR": Clock(0), "LPA": Clock(0)}
    legs = [leg("A", "HEL", "LHR", "10:00", 180), leg("B", "LHR", "LPA", "28:45", 270)]
    schedule = dated(*legs, leg("C", "LPA", "HEL", "34:30", 375), clocks=clocks)
    profile = bundled("easa", "bases=HEL", "duty.max_deadheads=0")
    found = explain("C", schedule, profile, time_limit=60)
    assert (found.cause, found.rules[0]) == (Cause.RULES, "duty.max_flight_duty")
    assert "reports at 04:00 on LHR's clock: flight duty 12:45 of at most 11:00" in found.details[-3]
    assert not solve(schedule, changed(profile, "pairing.acclimatisation=none"), engine="cp").uncovered


def test_an_explanation_moves_one_cell_of_an_augmented_table():
    schedule = dated(leg("a", "ATH", "ATH", "8:00", 12 * HOUR + 30, pilots=3, rest_class=3))
    profile = bundled("far117", "duty.max_flight_duty_augmented=3=00:00=15:00/14:00/13:00")
    (change,) = explain("a", schedule, profile, time_limit=60).changes
    assert change[:2] == ("duty.max_flight_duty_augmented.3", "00:00=15:00/14:00/13:15")


@pytest.mark.parametrize("name", ["far117", "easa"])
def test_the_sample_week_is_covered_and_so_are_its_relief_seats(name):
    week = read_flights("long-haul")
    for seat in (2, 3, 4):
        profile = bundled(name, "bases=LHR", f"crewed=pilots >= {seat}")
        plan, problem = solve(week, profile, engine="cp"), pose(week, profile)
        assert {one for pairing in plan.pairings for one in pairing.operated} == problem.needed
        assert len(problem.needed) == {2: 42, 3: 20, 4: 10 if name == "far117" else 7}[seat]


def test_the_legs_to_crew_follow_an_edit_of_pilots_by_block():
    week, profile = read_flights("long-haul"), bundled("far117", "crewed=pilots >= 4")
    assert len(pose(week, profile).needed) == 10
    assert len(pose(week, changed(profile, "duty.pilots_by_block=16:00=4")).needed) == 4


def test_a_newcomer_is_told_of_legs_that_are_too_long():
    week = read_flights("long-haul")
    assert long_haul_advice(pose(week, bundled("standard"))).startswith("20 legs are too long for two pilots")
    assert not long_haul_advice(pose(week, bundled("easa")))
    assert not long_haul_advice(pose(read_flights("day"), bundled("standard", "duty.max_flying=0:30")))


def test_a_base_that_was_not_chosen_is_named(monkeypatch):
    legs = [leg("1", "HAM", "MUC", "7:00", 75), leg("2", "MUC", "HAM", "9:00", 75), leg("3", "STR", "NUE", "9:00", 60)]
    schedule = dated(*legs, leg("5", "CGN", "BER", "7:00", 70), leg("6", "BER", "CGN", "9:00", 70))
    monkeypatch.setattr("models.solve.ADVICE_SECONDS", 60)
    profile = bundled("standard", "bases=HAM")
    plan = solve(schedule, profile)
    assert plan.advice == ("CGN is no base; as one it would cover 2 of the uncovered legs.",)
    assert {one.id for one in plan.uncovered if one.reason.endswith("a base at CGN would cover it")} == {"5", "6"}
    assert explain("5", schedule, profile).details[1:] == ("A crew based at CGN could operate it.",)
    assert not solve(dated(*legs), profile).advice


def test_an_airlines_own_plans_keep_the_law(shared):
    folder = shared / "american"
    month = read_flights(sorted(folder.glob("*.csv")))
    report = check(folder / "777.published.json", month, load_profile(folder / "777.toml"))
    assert (report.faults, round(report.cost, 2)) == ((), 1_659_184.38)
    law = bundled("far117", "duty.briefing=1:00", "pairing.max_rest=none")
    for fleet in ("777", "737"):
        assert check(folder / f"{fleet}.published.json", month, law).faults == ()
