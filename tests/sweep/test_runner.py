"""The runner's own logic, on a pool that solves in this process, and then on real child processes."""

import pickle
import shutil
from concurrent.futures import Future
from dataclasses import replace
from pathlib import Path

import pytest

import crewtui
from crewtui.files.disk import state_dir
from crewtui.sweep import Sweep, parse_axis, pools, run_sweep, runner
from crewtui.sweep.store import Store
from models.evaluate.check import check
from models.solve import solve
from tests.models.paper import bundled, table_1


def sweep_of(*axes, **options):
    return Sweep(table_1(), bundled("paper", "pairing.max_days=2"), [parse_axis(axis) for axis in axes], **options)


@pytest.fixture
def tasks(monkeypatch):
    """The arguments of each solve. `tasks.spoil` may change a plan before the runner gets it."""

    class Tasks(list):
        @staticmethod
        def spoil(plan, task):
            return plan

    seen = Tasks()

    class Pool(pools.LocalPool):
        def submit(self, task):
            seen.append(arguments := pickle.loads(task))
            plan = solve(**{**arguments, "previous": None, "improve": False, "engine": "cp"})
            (future := Future()).set_result(pickle.dumps(seen.spoil(plan, arguments)))
            return future

    monkeypatch.setattr(runner, "LocalPool", Pool)
    return seen


def objectives(results):
    return [result.plan and result.plan.objective for result in results]


def test_a_looser_scenario_starts_from_a_stricter_ones_plan(tasks):
    results = run_sweep(sweep_of("plan.max_pairings=2,1"), jobs=1)
    assert [task["profile"]["plan.max_pairings"] for task in tasks] == [None, 1, 2]
    assert [task["previous"] for task in tasks] == [None, None, results[2].plan.pairings]
    assert tasks[2]["improve"]


def test_a_looser_rule_never_shows_a_higher_objective(tasks):
    def unlucky(plan, task):
        if task["profile"]["duty.max_legs"] == 3 and task["profile"]["pairing.max_days"] == 1:
            return plan
        report = check(plan.pairings[:1], task["schedule"], task["profile"])
        spoilt = {"pairings": plan.pairings[:1], "costs": report.costs, "objective": report.objective}
        return replace(plan, **spoilt, status="feasible", lower_bound=800)

    tasks.spoil = unlucky
    sweep = sweep_of("duty.max_legs=3,4", "pairing.max_days=1,2")
    results = run_sweep(sweep)
    assert objectives(results) == [880] * 4
    assert [result.plan.lower_bound for result in results] == [880, 800, 800, 800]
    assert objectives(run_sweep(sweep)) == [880] * 4, "the better plans are the saved ones"


def test_an_interrupted_sweep_resumes_with_only_what_is_missing(tasks):
    sweep = sweep_of("plan.max_pairings=1,2")
    first = run_sweep(sweep, jobs=1, stop=lambda: len(tasks) == 2)
    assert [result.state for result in first] == ["done", "done", "waiting"]
    second = run_sweep(sweep)
    assert ([result.resumed for result in second], len(tasks)) == ([True, True, False], 3)
    assert [result.plan for result in second[:2]] == [result.plan for result in first[:2]]
    run_sweep(sweep, fresh=True)
    assert len(tasks) == 6


@pytest.mark.parametrize("other", [{"seed": 1}, {"time_limit": 50}, {"schedule": table_1().without(["058"])}])
def test_a_saved_plan_is_only_for_the_same_question(tasks, other):
    sweep = sweep_of("pairing.max_days=2")
    run_sweep(sweep)
    assert not run_sweep(replace(sweep, **other))[0].resumed


@pytest.mark.parametrize(
    ("old", "new"),
    [("}", ""), ('"format": 1', '"format": 2'), ('"058"', '"160"'), ("880", "990"), ('"reasons": {}', '"reasons": 1')],
)
def test_a_damaged_file_is_solved_again(tasks, old, new):
    sweep = sweep_of("pairing.max_days=2")
    run_sweep(sweep)
    (file,) = (state_dir() / "sweeps").iterdir()
    file.write_text(file.read_text().replace(old, new))
    (result,) = run_sweep(sweep)
    assert (result.resumed, result.plan.objective) == (False, 880)


def test_a_file_of_format_1_opens():
    sweep = sweep_of("pairing.max_days=2")
    path = Store(sweep).path(sweep.scenarios[0])
    path.parent.mkdir(parents=True)
    shutil.copy(Path(__file__).parents[1] / "fixtures" / "sweep-1.json", path)
    (result,) = run_sweep(sweep)
    assert (result.resumed, result.plan.objective, result.plan.status) == (True, 880, "optimal")


def test_a_plan_that_cannot_be_saved_is_still_shown(tasks):
    state_dir().write_text("in the way")
    (result,) = run_sweep(sweep_of("pairing.max_days=2"))
    assert (result.state, result.plan.objective) == ("done", 880)
    assert result.error.startswith("not saved")


def test_a_dead_process_and_a_refused_scenario_lose_no_others(monkeypatch):
    children = []

    class Watched(pools.Child):
        def __init__(self):
            super().__init__()
            children.append(self.process)
            if len(children) == 1:
                self.process.kill()

    monkeypatch.setattr(pools, "Child", Watched)
    lock = solve(table_1().without(set(table_1().by_id) - {"160", "169"}), bundled("paper"), engine="cp").outlines
    present, refused, solved = run_sweep(sweep_of("duty.max_flying=2:50,3:00", locked=lock), jobs=1)
    assert (present.state, refused.state, solved.state) == ("failed", "failed", "done")
    assert "process ended" in present.error
    assert "a locked pairing cannot be kept" in refused.error
    assert lock[0] in solved.plan.outlines
    assert len(children) == 2
    assert all(child.poll() is not None for child in children)


def test_stopping_ends_the_children(monkeypatch):
    seen, children, real = [], [], pools.Child
    monkeypatch.setattr(pools, "Child", lambda: children.append(real()) or children[-1])
    results = run_sweep(sweep_of("plan.max_pairings=1"), report=seen.append, stop=lambda: len(seen) > 1)
    assert "running" in {result.state for result in seen[1]}
    assert {result.state for result in results} == {"waiting"}
    assert children and all(child.process.returncode is not None for child in children)


def test_the_first_releases_digests_stand_unless_a_further_value_can_matter(monkeypatch):
    monkeypatch.setattr(crewtui, "__version__", "0.1.0", raising=False)

    def digest(rule="none", **further):
        sweep = sweep_of("pairing.max_days=2")
        schedule = sweep.schedule.with_legs(leg._replace(**further) for leg in sweep.schedule.legs)
        sweep = replace(sweep, schedule=schedule, profile=sweep.profile.with_text("crewed", rule))
        return Store(sweep).path(sweep.scenarios[0]).stem

    assert digest() == digest(pilots=3, columns=(("seats", 1.0),)) == "21b41c6602934c2385569b700a9974dd"
    varied = [digest(fare=1), digest(fare=2), digest("pilots > 2"), digest("pilots > 2", pilots=3)]
    assert len({digest(), *varied}) == 5
