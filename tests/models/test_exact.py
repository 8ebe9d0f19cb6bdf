import subprocess
import sys
from random import Random

import pytest

from models.domain.progress import Budget
from models.domain.schedule import DAY, Schedule
from models.evaluate.check import check
from models.exact import engine as exact
from models.exact.chains import chains_of_legs
from models.exact.engine import solve_exactly
from models.reach.timetable import Timetable
from models.solve import checked_plan, pose
from models.stages.duties import DutyModel
from tests.models.exhaustive import legal_pairings, optimum
from tests.models.paper import ROOT, bundled, dated, leg, rules, table_1
from tests.models.random_cases import random_case
from tests.seeds import seeds


def quiet(stage, message):
    pass


def exact_plan(schedule, profile, budget=None, say=quiet, **problem):
    posed = pose(schedule, profile, **problem)
    return checked_plan(posed, solve_exactly(posed, budget or Budget(), say))


def shuttles(days):
    return dated(
        *(
            leg(f"{day}/{hour}/{origin}", origin, destination, day * DAY + hour * 60, 50)
            for day in range(days)
            for hour in range(6, 22, 2)
            for origin, destination in (("ATH", "HER"), ("HER", "ATH"))
        )
    )


@pytest.mark.parametrize(
    ("settings", "retracted", "answer"),
    [
        ([], [], (880, 5, 2)),
        (["plan.max_pairings=1"], [], (930, 4, 1)),
        (["pairing.max_days=2"], [], (880, 5, 3)),
        (["duty.max_flying=170"], [], (24_655, 4, 1)),
        (["duty.min_legs=4"], [], (24_795, 2, 1)),
        (["duty.min_connection=50"], [], (24_745, 4, 1)),
        ([], ["160", "169"], (655, 4, 1)),
        ([], ["169"], (12_655, 4, 1)),
    ],
)
def test_table_1(settings, retracted, answer):
    plan = exact_plan(table_1().without(retracted), bundled("paper", *settings))
    assert (plan.objective, plan.crew_days, len(plan.pairings)) == answer
    assert (plan.status, plan.lower_bound) == ("optimal", plan.objective)


def test_each_stage_reports_and_the_first_gives_13_duties():
    said = {}
    assert exact_plan(table_1(), bundled("paper"), say=said.__setitem__).duty_count == 13
    assert said == {"duties": "13 duties", "pairings": "1,381 pairings", "partition": "Chose 2 pairings"}


def test_the_four_legs_make_the_papers_two_jobs():
    legs = [("ATH", "LGW", "7:45", 60), ("ATH", "LHR", "7:45", 90), ("LGW", "ATH", "12:45", 60)]
    legs.append(("LHR", "ATH", "18:00", 90))
    problem = pose(Schedule(tuple(leg(str(key), *one) for key, one in enumerate(legs, 1))), bundled("paper"))
    duties = []
    for block in chains_of_legs(Timetable(problem.schedule, problem.profile)).blocks():
        for positions in block:
            assert DutyModel(problem, "ATH", positions).each(duties.append, Budget())
    jobs = {(*(segment.leg.id for segment in duty), duty[-1].arrival - duty[0].departure) for duty in duties}
    assert jobs == {("1", "3", 360), ("2", "4", 705)}


@pytest.mark.parametrize("seed", seeds(42))
def test_it_equals_exhaustive_search(seed):
    schedule, profile = random_case(seed)
    said = {}
    plan, best = exact_plan(schedule, profile, say=said.__setitem__), optimum(schedule, profile)
    assert (plan.objective, plan.crew_days, len(plan.pairings)) == (pytest.approx(best.objective), *best[1:3])
    assert plan.status == "optimal"
    assert said["pairings"].startswith(f"{len(list(legal_pairings(schedule, profile))):,} ")


@pytest.mark.parametrize("seed", seeds(100, 112))
def test_it_keeps_locks_and_avoids_forbidden_pairings(seed):
    schedule, profile = random_case(seed)
    forbidden = optimum(schedule, profile).pairings
    others = [
        p for p in legal_pairings(schedule, profile) if p not in forbidden and check([p], schedule, profile).legal
    ]
    locked = Random(seed).sample(others, min(1, len(others)))
    plan = exact_plan(schedule, profile, locked=locked, forbidden=forbidden)
    assert plan.objective == pytest.approx(optimum(schedule, profile, locked, forbidden).objective)
    assert set(locked) <= set(plan.pairings)
    assert not set(forbidden) & set(plan.pairings)


def test_of_equal_plans_it_keeps_most_of_an_earlier_one():
    earlier = exact_plan(table_1(), bundled("paper", "pairing.max_days=1")).pairings
    problem = pose(table_1(), bundled("paper"))
    assert set(solve_exactly(problem, Budget(), quiet, prefer=earlier).pairings) == set(earlier)
    assert set(solve_exactly(problem, Budget(stop=lambda: True), quiet, prefer=earlier).pairings) == set(earlier)


def test_a_cheaper_plan_beats_an_earlier_one():
    earlier = exact_plan(table_1(), bundled("paper", "plan.max_pairings=1")).pairings
    assert solve_exactly(pose(table_1(), bundled("paper")), Budget(), quiet, prefer=earlier).lower_bound == 880


def test_an_empty_schedule_has_the_empty_plan():
    plan = exact_plan(Schedule(), rules())
    assert (plan.pairings, plan.objective, plan.status) == ((), 0, "optimal")


def test_patience_is_enough_for_the_paper():
    assert solve_exactly(pose(table_1(), bundled("paper")), Budget(), quiet, patience=1.5).lower_bound == 880


@pytest.mark.parametrize("days", [3, 60])
def test_hopeless_counts_hand_over_before_any_pairing_is_built(days):
    said = {}
    assert solve_exactly(pose(shuttles(days), bundled("standard")), Budget(), said.__setitem__, patience=1.5) is None
    assert "pairings" not in said


def test_a_large_schedule_hands_over_without_importing_cpmpy():
    code = """import sys
from models.exact.engine import solve_exactly
from models.evaluate.problem import Problem
from models.domain.progress import Budget
from tests.models.paper import dated, leg, rules
month = dated(*(leg(str(n), "ATH", "ATH", 40 * n, 30) for n in range(1000)))
assert solve_exactly(Problem(month, rules(), ("ATH",)), Budget(), print, patience=1.5) is None
assert "cpmpy" not in sys.modules"""
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


def test_too_many_pairings_give_a_legal_plan_without_a_bound(monkeypatch):
    monkeypatch.setattr(exact, "PAIRINGS_IN_MEMORY", 10)
    plan = exact_plan(table_1(), bundled("paper"))
    assert (plan.uncovered, plan.lower_bound, plan.status) == ((), None, "feasible")
    assert plan.ending.startswith("too many pairings")


@pytest.mark.parametrize(("stage", "covers"), [("duties", False), ("pairings", True), ("partition", True)])
def test_stopping_keeps_the_best_of_what_was_built(stage, covers):
    said = {}
    plan = exact_plan(table_1(), bundled("paper"), Budget(stop=lambda: stage in said), said.__setitem__)
    assert (bool(plan.pairings), plan.lower_bound, plan.ending) == (covers, None, "stopped")


def test_stopping_before_stage_2_still_covers_the_paper():
    said = {}
    plan = exact_plan(table_1(), bundled("paper"), Budget(stop=lambda: "pairings" in said), said.__setitem__)
    assert (said["pairings"].startswith("0 pairings"), plan.uncovered) == (True, ())


@pytest.mark.parametrize("seed", seeds(200, 209))
def test_a_plan_saved_from_duties_keeps_clear_of_locks_and_forbidden_pairings(seed):
    schedule, profile = random_case(seed)
    best, said = optimum(schedule, profile).pairings, {}
    budget = Budget(stop=lambda: "pairings" in said)
    plan = exact_plan(schedule, profile, budget, said.__setitem__, locked=best[:1], forbidden=best[1:])
    assert check(plan.pairings, schedule, profile).legal
    assert set(plan.pairings) & set(best) == set(best[:1])
