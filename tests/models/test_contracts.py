"""Random contracts: the checker against an oracle, and both engines and `explain` against exhaustive search."""

from functools import cache
from itertools import islice
from random import Random

import pytest

from models.domain.progress import Budget
from models.evaluate.check import check, judge
from models.evaluate.effects import Effects
from models.exact.engine import solve_exactly
from models.explain import Cause, explain_all
from models.reach.uncovered import obstacles
from models.reach.witness import find_pairing
from models.rules import Entry
from models.solve import pose, solve
from tests.models.exhaustive import legal_pairings, optimum
from tests.models.oracle import Trip, beyond
from tests.models.random_contracts import random_contract, random_penalty, random_quota, random_rule
from tests.models.random_expressions import Writer
from tests.seeds import seeds

SEEDS = seeds(75)


@cache
def solved(seed):
    schedule, profile = random_contract(seed)
    return schedule, profile, optimum(schedule, profile)


def without(profile, *groups):
    for key in (key for group in groups for key in profile.keys(group)):
        profile = profile.with_value(key, None)
    return profile


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("engine", ["cp", "search"])
def test_an_engine_equals_exhaustive_search(engine, seed):
    schedule, profile, best = solved(seed)
    plan = solve(schedule, profile, engine=engine)
    assert plan.objective == pytest.approx(best.objective, abs=1e-4)
    assert (plan.lower_bound or 0) <= best.objective + 1e-4
    if engine == "cp":
        assert plan.status == "optimal"
        assert (plan.crew_days, len(plan.pairings)) == (best.crew_days, best.pairing_count)


@pytest.mark.parametrize("group", ["rule", "penalty", "quota", "airports"])
def test_each_kind_of_entry_moves_some_of_those_optima(group):
    cases = map(solved, range(60))
    moved = (optimum(flights, without(profile, group)).objective != best.objective for flights, profile, best in cases)
    assert len(list(islice(filter(None, moved), 2))) == 2


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_engine_cp_and_the_witness_search_know_just_the_legs_that_can_be_covered(seed):
    schedule, profile, best = solved(seed)
    problem = pose(schedule, profile)
    assert solve_exactly(problem, Budget(), lambda *_: None).coverable == best.coverable
    known = obstacles(problem)
    for leg in schedule.legs:
        found = find_pairing(problem, known.timetable, leg, known.bases_in_reach(leg), frozenset(), Budget())
        assert bool(found.pairing) == (leg.id in best.coverable)
        assert not (found.pairing and known.of(leg))


@pytest.mark.parametrize("seed", seeds(15))
def test_each_explanation_holds_and_its_changes_work(seed):
    schedule, profile, best = solved(seed)
    uncovered = check(best.pairings, schedule, profile).uncovered
    for explanation in explain_all(uncovered[:2], schedule, profile, best.pairings, time_limit=60):
        assert explanation.proved
        assert (explanation.cause is Cause.CROWDED) == (explanation.leg in best.coverable)
        if explanation.changes:
            beside = best.pairings if explanation.cause is Cause.CROWDED else ()
            faults = check([*beside, explanation.pairing], schedule, explanation.applied(profile)).faults
            assert not [fault for fault in faults if beside or fault.pairing is not None]


def test_expressions_mean_what_python_makes_of_them():
    verdicts = []
    for seed in seeds(45):
        (schedule, profile), dice = random_contract(seed), Random(seed)
        profile = without(profile, "rule", "penalty").with_value("pairing.acclimatisation", None)
        pairings = list(islice(legal_pairings(schedule, profile), 60))[::4]
        trips, writer = [Trip(one, schedule, profile) for one in pairings], Writer(dice, weekdays=seed % 3 > 0)
        for key in profile.keys("define"):
            writer.defined[key.split(".")[1]].append(key.split(".")[2])
        for _ in range(12):
            rule = Entry.read("rule", random_rule(dice, writer) | {"name": "R"})
            penalty = Entry.read("penalty", random_penalty(dice, writer) | {"name": "P"})
            both = profile.with_entry(rule).with_entry(penalty)
            for pairing, trip in zip(pairings, trips, strict=True):
                verdict = judge(pairing, schedule, both)
                assert {fault.rule for fault in verdict.faults} == ({"rule.R"} if trip.breaks(rule) else set()), rule
                assert verdict.pay.items[-1][::2] == ("penalty.P", pytest.approx(trip.pays(penalty))), penalty
                verdicts.append((bool(verdict.faults), verdict.pay.items[-1].cost > 0))
            effects = Effects(pairings, schedule, profile)
            assert effects.of(rule).pairings == tuple(n for n, trip in enumerate(trips) if trip.breaks(rule))
            assert effects.of(penalty).cost == pytest.approx(sum(trip.pays(penalty) for trip in trips), abs=1e-5)
    assert min(verdicts.count((broken, pays)) for broken in (False, True) for pays in (False, True)) > 20


def test_quotas_count_as_an_oracle_does():
    excesses = []
    for seed in SEEDS:
        (schedule, profile, best), dice = solved(seed), Random(seed)
        profile = without(profile, "quota")
        trips = [Trip(pairing, schedule, profile) for pairing in best.pairings]
        credits = [judge(pairing, schedule, profile).pay.credit for pairing in best.pairings]
        needed = [schedule.by_id[leg] for leg in check([], schedule, profile).uncovered]
        plain = check(best.pairings, schedule, profile).objective
        for _ in range(8):
            quota = Entry.read("quota", random_quota(dice, profile) | {"name": "Q"})
            report = check(best.pairings, schedule, profile.with_entry(quota))
            excesses.append(excess := beyond(quota, trips, credits, needed, schedule))
            assert report.legal == (excess == 0 or quota["cost"] is not None), quota
            assert report.objective == pytest.approx(plain + excess * (quota["cost"] or 0)), quota
    assert 0.2 < excesses.count(0) / len(excesses) < 0.8
