"""A new rule is one piece: the guide's own code, declared from here, is obeyed everywhere."""

import re
import tomllib

import pytest

from models.evaluate.check import check
from models.explain import Cause, Change, explain
from models.rules import Profile, Scope, credit, rate, rule, settings
from models.rules.kinds import DURATION, SHARE
from models.rules.limits import at_most, negate
from models.rules.registry import withdraw
from models.solve import solve
from tests.models.exhaustive import optimum
from tests.models.paper import ROOT, changed, dated, leg, rules
from tests.models.random_cases import random_case

GUIDE = (ROOT / "docs" / "adding-a-rule.md").read_text(encoding="utf-8")
# The cheap way is a night at HER. The dear one is to ride home and out again.
SCHEDULE = dated(
    leg("out", "ATH", "HER", "18:00", 60),
    leg("late", "HER", "ATH", "20:00", 60),
    leg("early", "ATH", "HER", "31:00", 60),
    leg("back", "HER", "ATH", "33:00", 60),
    leg("far", "ATH", "KAV", "15:00", 60),
    leg("home", "KAV", "ATH", "34:00", 60),
)
PLAIN = ("bases=ATH", "duty.max_length=10:00", "pairing.min_rest=10:00", "cost.per_pairing=100")


@pytest.fixture
def no_layover():
    exec(re.search(r"```python\n(.*?)```", GUIDE, re.DOTALL)[1], {})
    yield changed(Profile.from_table(tomllib.loads(re.search(r"```toml\n(.*?)```", GUIDE, re.DOTALL)[1])), *PLAIN)
    withdraw("pairing.no_layover_at")


@pytest.mark.parametrize("engine", ["cp", "search"])
def test_both_engines_obey_it(no_layover, engine):
    assert not solve(SCHEDULE, rules(*PLAIN), engine=engine).uncovered
    plan = solve(SCHEDULE, no_layover, engine=engine)
    assert plan.engine == engine
    assert [one.id for one in plan.uncovered] == ["far", "home"]
    assert plan.objective == optimum(SCHEDULE, no_layover).objective


def test_the_checker_names_it(no_layover):
    (fault,) = check(solve(SCHEDULE, rules(*PLAIN), engine="cp"), SCHEDULE, no_layover).faults
    assert (fault.rule, fault.message) == ("pairing.no_layover_at", "the crew rests at KAV")


def test_it_is_listed_for_the_editor_and_saved(no_layover):
    (entry,) = [entry for entry in settings() if entry.key == "pairing.no_layover_at"]
    assert (entry.label, entry.help) == ("No layover at", "Airports where a crew never rests.")
    assert no_layover.to_table()["pairing"]["no_layover_at"] == ["HER", "KAV"]


def test_an_explanation_blames_it_and_loosens_it(no_layover):
    explanation = explain("far", SCHEDULE, changed(no_layover, "duty.max_length=2:00"), time_limit=60)
    assert (explanation.cause, explanation.rules) == (Cause.RULES, ("duty.max_length", "pairing.no_layover_at"))
    assert explanation.changes == (Change("pairing.no_layover_at", "HER", "HER, KAV"),)


@pytest.fixture
def max_waiting():
    @rule("pairing.max_waiting", Scope.PAIRING, DURATION, "Waiting, at most")
    def _(pairing, most):
        yield at_most(sum(d.used * (d.length - d.flying - d.deadheading) for d in pairing.duties), most, "waiting")

    yield
    withdraw("pairing.max_waiting")


@pytest.mark.parametrize("engine", ["cp", "search"])
def test_a_rule_on_the_whole_pairing_is_obeyed_too(max_waiting, engine):
    dearer = 0
    for seed in range(5):
        schedule, free = random_case(seed)
        profile = changed(free, "pairing.max_waiting=2:00")
        best = optimum(schedule, profile).objective
        assert solve(schedule, profile, engine=engine).objective == pytest.approx(best), seed
        dearer += best > optimum(schedule, free).objective
    assert dearer


@pytest.fixture
def new_pay():
    @rate("cost.per_night_hour", Scope.REST, "Per hour in a hotel")
    def _(rest):
        return negate(rest.at_base) * rest.length / 60

    @credit("cost.flight_duty_rig", Scope.DUTY, SHARE, "Flight duty rig")
    def _(duty, share):
        return share * duty.flight_duty

    yield
    withdraw("cost.per_night_hour")
    withdraw("cost.flight_duty_rig")


def test_the_checker_charges_a_new_term_of_the_pay(new_pay):
    night = dated(*SCHEDULE.legs[4:])
    plan = solve(night, rules(*PLAIN), engine="cp")
    assert check(plan, night, rules(*PLAIN, "cost.per_night_hour=3")).cost == plan.cost + 3 * 18


@pytest.mark.parametrize("engine", ["cp", "search"])
@pytest.mark.parametrize("setting", ["cost.per_night_hour=7", "cost.flight_duty_rig=0.95"])
def test_both_engines_prove_the_optimum_under_a_new_term_of_the_pay(new_pay, engine, setting):
    dearer = 0
    for seed in range(5):
        schedule, plain = random_case(seed)
        profile = changed(plain, setting)
        plan, best = solve(schedule, profile, engine=engine), optimum(schedule, profile).objective
        assert (plan.objective, plan.status) == (pytest.approx(best), "optimal"), seed
        dearer += best > optimum(schedule, plain).objective
    assert dearer
