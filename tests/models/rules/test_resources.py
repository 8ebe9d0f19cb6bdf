"""A decomposition, applied step by step, against the checker."""

from collections import Counter
from random import Random

import pytest

from models.domain.schedule import DAY, HOUR, WEEK, Clock
from models.evaluate.check import judge
from models.evaluate.facts import home_of, pairing_facts
from models.rules import Entry, Scope
from models.rules.resources import decomposed
from models.rules.trees.evaluation import NUMBERS, Program
from models.rules.trees.nodes import facts_in
from tests.models.exhaustive import legal_pairings
from tests.models.paper import bundled, dated, leg, rules, trip
from tests.models.random_cases import random_case
from tests.models.random_contracts import random_contract
from tests.models.random_long_haul import random_long_haul
from tests.seeds import seeds

RULES = {
    "all(duty.length <= 5:00 and duty.leg_count < 3 for duty in duties)": "duty duty",
    "not any(leg.block > 3:00 for leg in legs if not leg.deadhead)": "leg",
    "all(rest.length >= 12:00 or rest.after.flying < 2:00 for rest in rests)": "rest",
    "base == 'BBB' or all(leg.block < 3:30 for leg in legs)": "duty",
    "base == 'BBB' or flying <= 5:00": "resource",
    "sum(duty.length for duty in duties) < 8:00": "resource",
    "flying >= 5:00": "at_end",
    "away <= 4 * flying - 60 * deadhead_count": "at_end",
    "sum(leg.block - 2:00 for leg in legs) <= 30": "at_end",
    "sum(rest.length + rest.before.flying for rest in rests) <= 20:00": "resource",
    "any(rest.length >= 13:00 for rest in rests)": "at_end",
    "flying / 60 < 5": "resource pairing",
    "sum(rest.after.flying for rest in rests) <= 3:00": "pairing",
    "all(duty.flying * 3 >= flying for duty in duties)": "pairing",
    "leg_count >= 3 or days == 1": "pairing",
}
PENALTIES = {
    "5 + away / 7 + 2 * flying + 30 * duty_count": "duty pairing",
    "sum(leg.block / 3 for leg in legs if leg.deadhead) + sum(rest.length for rest in rests)": "leg rest",
    "sum(max(0, duty.length - 4:00) for duty in duties)": "duty",
    "sum(duty.length - 4:00 for duty in duties)": "pairing",
    "flying - 4:00": "pairing",
}


def value(tree, thing):
    return Program([tree]).run(NUMBERS, thing)[0]


def keeps(resource, facts):
    amount, amounts = 0, []
    for rest, duty in zip([None, *facts.rests], facts.duties, strict=True):
        if rest:
            kept, added, layover = (value(tree, rest) for tree in resource[4:7])
            amount = kept * amount + added + layover
        amount = value(resource.kept, duty) * amount + value(resource.added, duty)
        amounts.append(amount)
    return max(amounts[-1:] if resource.at_end_only else amounts) <= resource.most


def fits(window, facts):
    by_day = Counter()
    for one, _ in facts.things(Scope.LEG):
        by_day[facts.home.day(one.departure)] += value(window.amount, one)
    return all(sum(by_day[day + n] for n in range(window.days)) <= window.most for day in by_day)


def assert_agrees(pairing, schedule, profile):
    parts, facts = decomposed(profile), pairing_facts(pairing, home_of(pairing.base, schedule, profile))
    things = [(scope, thing) for scope in parts.clauses for thing, _ in facts.things(scope)]
    broken = {key for scope, thing in things for key, test in parts.clauses[scope] if not value(test, thing)}
    broken |= {one.key for one in parts.resources if not keeps(one, facts)}
    broken |= {one.key for one in parts.windows if not fits(one, facts)}
    verdict = judge(pairing, schedule, profile)
    assert bool(broken) == bool(verdict.faults)
    of_pairing = {one.key for one in profile.constraints[Scope.PAIRING]}
    assert broken & of_pairing == {fault.rule for fault in verdict.faults} & of_pairing
    paid = [value(charge.cost, thing) for scope, thing in things for charge in parts.charges[scope]]
    assert min(paid) >= 0
    assert sum(paid) + verdict.pay.credit / HOUR * profile.costs.per_credit_hour == pytest.approx(verdict.pay.cost)


def with_entry(profile, kind, text, name="X"):
    field = "require" if kind == "rule" else "cost"
    return profile.with_entry(Entry.read(kind, {"name": name, "on": "pairing", field: text}))


@pytest.mark.parametrize("seed", seeds(60))
def test_step_by_step_it_gives_the_checkers_verdict_and_cost(seed):
    (schedule, profile), dice = (random_contract if seed % 2 else random_case)(seed), Random(seed)
    loose = profile
    for key in {one.key for one in profile.constraints[Scope.PAIRING]} - {"pairing.max_days", "pairing.max_duties"}:
        loose = loose.with_value(key, None)
    for kind, texts in (("rule", RULES), ("penalty", PENALTIES)):
        for number, text in enumerate(dice.sample(sorted(texts), 4)):
            profile = with_entry(profile, kind, text, f"X{number}")
    for resource in decomposed(profile).resources:
        assert facts_in(resource.rest_kept) | facts_in(resource.rest_added) <= {("length",)}
        assert not {path[0] for path in facts_in(resource.layover_added)} & {"length", "after"}
    candidates = list(legal_pairings(schedule, loose))
    for pairing in dice.sample(candidates, min(40, len(candidates))):
        assert_agrees(pairing, schedule, profile)


@pytest.mark.parametrize("seed", seeds(10))
def test_it_agrees_where_the_night_is_on_the_body_clock(seed):
    schedule, profile = random_long_haul(seed)
    profile = profile.with_value("pairing.max_night_duties", None)
    strict = with_entry(profile, "rule", "all(duty.flight_duty < duty.flight_duty_limit - 2:00 for duty in duties)")
    for pairing in legal_pairings(schedule, profile):
        assert_agrees(pairing, schedule, strict.with_value("pairing.max_night_duties", 1))


def places(profile, key):
    parts = decomposed(profile)
    found = ["at_end" if one.at_end_only else "resource" for one in parts.resources if one.key == key]
    found += ["window" for one in parts.windows if one.key == key]
    for by_scope in (parts.clauses, parts.charges):
        found += [scope.value for scope, some in by_scope.items() for one in some if one.key == key]
    return " ".join(found)


@pytest.mark.parametrize(("kind", "texts"), [("rule", RULES), ("penalty", PENALTIES)])
def test_where_written_entries_go(kind, texts):
    assert {text: places(with_entry(rules(), kind, text), f"{kind}.X") for text in texts} == texts


def test_where_built_in_rules_go():
    profile = bundled("far117", "pairing.max_legs=9", "pairing.max_legs_in_days=2=6", "pairing.max_duty_in_week=50:00")
    assert not any(conditions.looping for conditions in profile.conditions.values())
    assert {one.key: places(profile, one.key) for one in profile.constraints[Scope.PAIRING]} == {
        "pairing.max_days": "pairing",
        "pairing.max_duties": "pairing",
        "pairing.max_legs": "resource",
        "pairing.max_legs_in_days": "window",
        "pairing.max_duty_in_week": "resource",
        "pairing.max_flight_duty_in_week": "resource",
        "pairing.max_between_weekly_rests": "resource",
        "pairing.max_night_duties": "resource",
    }


@pytest.mark.parametrize(("most", "legal"), [("3:00", True), ("2:59", False)])
def test_seven_days_outlast_a_week_when_the_clocks_go_back(most, legal):
    legs = leg("out", "ATH", "HER", 0, 2 * HOUR), leg("back", "HER", "ATH", WEEK - HOUR, 2 * HOUR)
    schedule = dated(*legs, clocks={"ATH": Clock(0, ((3 * DAY, -HOUR),))})
    pairing, profile = trip(legs[:1], legs[1:]), rules(f"pairing.max_duty_in_week={most}")
    assert (not judge(pairing, schedule, profile).faults) == legal
    assert_agrees(pairing, schedule, profile)
