"""The Python API and `explain` under a freeze."""

import pytest

import crewtui
from models.explain import Cause, explain
from tests.models.paper import bundled, dated, leg

RULES = bundled("standard", "bases=HUB", "duty.max_deadheads=1")
FLOWN = leg("OUT", "HUB", "FAR", "8:00", 60), leg("BACK", "FAR", "HUB", "10:00", 60)
SPARE, LATE = leg("SPARE", "HUB", "TOP", "9:00", 60), leg("LATE", "TOP", "HUB", "14:00", 60)


@pytest.fixture(scope="module")
def frozen():
    """Two legs are added at noon. The first has left by then, so no crew can get to the second."""
    schedule, published = dated(*FLOWN, SPARE, LATE), crewtui.solve(dated(*FLOWN), RULES)
    noon = crewtui.plan_json(published, schedule, RULES)["dates"] + " 12:00"
    return schedule, crewtui.solve(schedule, RULES, previous=published, freeze=noon)


def test_a_freeze_holds_until_it_is_lifted(frozen):
    schedule, plan = frozen
    stored = crewtui.plan_json(plan, schedule, RULES)
    assert [one.id for one in plan.uncovered] == ["LATE"]
    assert crewtui.check(stored, schedule, RULES).uncovered == ("LATE",)
    for previous in (plan, stored):
        assert crewtui.solve(schedule, RULES, previous=previous).uncovered == plan.uncovered
        assert not crewtui.solve(schedule, RULES, previous=previous, freeze="none").uncovered
    with pytest.raises(crewtui.InputError, match="needs the plan that has been flown"):
        crewtui.solve(schedule, RULES, freeze=stored["freeze"])


def test_an_explanation_keeps_the_past_and_uses_names(frozen):
    schedule, plan = frozen
    found = explain("LATE", schedule, RULES, plan, time_limit=60)
    assert found.pairing is None and "No legal pairing that keeps the past operates it." in found.details
    assert explain("SPARE", schedule, RULES, plan).cause is Cause.NO_NEED
    named = [outline.named("Red") for outline in plan.outlines]
    assert explain("OUT", schedule, RULES, named).summary == "covered by pairing Red"
