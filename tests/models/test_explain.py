import json
import pickle

import pytest

from models.domain.errors import InputError
from models.domain.schedule import Schedule
from models.evaluate.check import check
from models.explain import Cause, Change, explain, explain_all, grouped, grouped_by_reason
from models.solve import solve
from tests.models.exhaustive import legal_pairings, optimum
from tests.models.paper import ROOT, bundled, changed, dated, leg, rules, table_1
from tests.models.random_cases import random_case
from tests.seeds import seeds

PATIENT = {"time_limit": 60}  # so that a busy machine changes no answer


def why(name, *settings, solved=False, **options):
    profile = bundled("paper", *settings)
    plan = solve(table_1(), profile, engine="cp") if solved else None
    return explain(name, table_1(), profile, plan, **PATIENT, **options)


@pytest.mark.parametrize(
    ("name", "key", "before", "after"),
    [("160", "duty.max_flying", "2:50", "2:55"), ("214", "duty.min_connection", "0:50", "0:45")],
)
def test_the_papers_blocked_legs(name, key, before, after):
    explanation = why(name, f"{key}={before}")
    assert (explanation.cause, explanation.proved) == (Cause.RULES, True)
    assert key in explanation.rules
    assert explanation.changes == (Change(key, after, before),)
    assert f"  {key} = {after} (now {before})" in explanation.lines


def test_the_manual_shows_a_real_answer():
    text = "\n".join(why("160", "duty.max_flying=170").lines)
    assert text in (ROOT / "docs" / "explain.md").read_text(encoding="utf-8")


def test_only_the_cell_in_the_way_changes():
    there_and_back = dated(leg("a", "ATH", "JFK", "5:00", 240), leg("b", "JFK", "ATH", "11:00", 210))
    explanation = explain("a", there_and_back, bundled("far117", "bases=ATH", "duty.min_legs=2"), **PATIENT)
    assert explanation.changes == (
        Change("duty.max_flight_duty.04:00", "10:00/10:15/10:00/10:00/9:00", "10:00/10:00/10:00/10:00/9:00"),
    )


def test_two_fleets_can_be_grouped():
    mixed = Schedule((leg("a", "ATH", "HER", 0, 60, fleet="320"), leg("b", "HER", "ATH", 120, 60, fleet="319")))
    explanation = explain("a", mixed, rules("bases=ATH", "duty.min_legs=2"), **PATIENT)
    assert explanation.changes == (Change("pairing.fleet_groups", "319/320", "none"),)


def test_no_rule_is_blamed_for_a_missing_flight():
    explanation = explain("160", table_1().without(["169"]), bundled("paper"))
    assert (explanation.cause, explanation.rules, explanation.changes) == (Cause.NO_FLIGHT, (), ())


def test_a_covered_leg_shows_its_pairing():
    explanation = why("160", solved=True)
    assert explanation.cause is Cause.COVERED
    assert "160" in explanation.pairing.operated


@pytest.mark.parametrize(
    ("settings", "words", "key"),
    [
        (["duty.min_legs=4"], "by other legs", "duty.min_legs"),
        (["pairing.max_days=1", "plan.max_pairings=1"], "by plan.max_pairings", "plan.max_pairings"),
        (["plan.max_credit=ATH=10:00"], "by plan.max_credit", "plan.max_credit.ATH"),
        (["cost.per_uncovered_leg=80"], "by cost", "cost.per_uncovered_leg"),
    ],
)
def test_crowded_out(settings, words, key):
    profile = bundled("paper", *settings)
    plan = solve(table_1(), profile, engine="cp")
    explanation = explain(plan.uncovered[0].id, table_1(), profile, plan, **PATIENT)
    assert explanation.cause is Cause.CROWDED
    assert words in explanation.summary
    assert [change.key for change in explanation.changes] == [key]


def test_a_leg_whose_only_pairing_is_forbidden():
    settings = ("pairing.max_days=1", "duty.max_legs=2")
    explanation = why("160", *settings, forbidden=[why("160", *settings).pairing])
    assert (explanation.cause, explanation.changes) == (Cause.CROWDED, ())
    assert "forbidden" in explanation.summary


def test_without_time_nothing_is_claimed():
    explanation = why("160", "duty.max_flying=170", stop=lambda: True)
    assert (explanation.cause, explanation.proved, explanation.rules) == (Cause.UNKNOWN, False, ())


def test_an_unknown_leg_is_bad_input():
    with pytest.raises(InputError, match="no leg has the id 1600; did you mean 160"):
        why("1600")


def test_legs_that_share_a_cause_are_grouped():
    schedule, profile = table_1().without(["174"]), bundled("paper", "duty.max_flying=89")
    plan = solve(schedule, profile, engine="cp")
    groups = {group.heading: group.legs for group in grouped_by_reason(plan)}
    assert (groups["no flight in or out"], groups["blocked by rules: duty.max_flying"]) == (("120",), ("160",))
    explanations = list(explain_all(["120", "242", "245"], schedule, profile, plan, **PATIENT))
    assert [(g.cause, g.legs) for g in grouped(explanations)] == [
        (Cause.RULES, ("242", "245")),
        (Cause.NO_FLIGHT, ("120",)),
    ]


def test_an_explanation_travels():
    explanation = why("160", "duty.max_flying=170")
    assert pickle.loads(pickle.dumps(explanation)) == explanation
    data = json.loads(json.dumps(explanation.to_json(table_1().period)))
    assert data["changes"] == [{"key": "duty.max_flying", "value": "2:55", "before": "2:50"}]
    assert [one["id"] for one in data["pairing"]["duties"][0]["legs"]] == ["160", "169"]


@pytest.mark.parametrize("seed", seeds(311, 326))
def test_each_claim_holds_and_each_change_works(seed):
    schedule, profile = random_case(seed)
    best = optimum(schedule, profile)
    uncovered = check(best.pairings, schedule, profile).uncovered
    for explanation in explain_all(uncovered[:3], schedule, profile, best.pairings, **PATIENT):
        assert explanation.proved
        assert (explanation.cause is Cause.CROWDED) == (explanation.leg in best.coverable)
        if explanation.changes:
            beside = best.pairings if explanation.cause is Cause.CROWDED else ()
            faults = check([*beside, explanation.pairing], schedule, explanation.applied(profile)).faults
            assert not [fault for fault in faults if beside or fault.pairing is not None]
            assert explanation.leg in explanation.pairing.operated
        if explanation.cause is Cause.RULES and explanation.changes:
            assert explanation.rules
            for undone in explanation.changes:
                less = changed(explanation.applied(profile), f"{undone.key}={undone.before}")
                assert explanation.pairing not in legal_pairings(schedule, less)
