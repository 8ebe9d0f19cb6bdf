"""Pricing across time zones, against the checker."""

from functools import cache
from random import Random

import pytest

from models.domain.schedule import HOUR, Clock
from models.evaluate.duty_states import duty_states
from models.search.arrays import POSSIBLE
from models.search.parameters import Parameters
from models.search.pricing.shortlist import Selection
from models.search.pricing.walk import Goal
from tests.models.exhaustive import legal_pairings
from tests.models.paper import bundled, dated, leg
from tests.models.random_long_haul import random_long_haul
from tests.models.search.cases import generation_for

MANY = 10**6
SEEDS = range(100, 124)
FOLLOWING, NOT_FOLLOWING = Parameters(), Parameters(long_haul=2.0)
IN_THE_WALK = {
    "rule.Buffer": {"on": "duty", "require": "flight_duty <= flight_duty_limit - 1:00"},
    "penalty.Tight": {"on": "duty", "cost": "flight_duty + 5:00 - flight_duty_limit"},
    "rule.Recovery": {"on": "rest", "require": "length >= 14:00 + before.flight_duty - before.flight_duty_limit / 2"},
}
DEFERRED = {
    "penalty.Rushed": {"on": "rest", "cost": "30:00 - length - (after.flight_duty_limit - after.flight_duty)"},
    "rule.Spare": {"on": "pairing", "require": "sum(d.flight_duty_limit - d.flight_duty for d in duties) >= 3:00"},
}


@cache
def case(seed, deferred=False):
    schedule, profile = random_long_haul(seed, duties=4)
    for key, entry in (IN_THE_WALK | (DEFERRED if deferred else {})).items():
        profile = profile.with_value(key, entry) if Random(f"{seed} {key}").random() < 0.4 else profile
    return schedule, profile, {pairing.canonical() for pairing in legal_pairings(schedule, profile)}


def everything(generation):
    duals, below = generation.master.duals, POSSIBLE / 1e15
    shortlists = generation.shortlists_for(duals, Selection(below, MANY, for_proof=True))
    found = generation.price(shortlists, duals, Goal(below, 0.0, MANY, 10 * MANY, 999, proving=True), 200_000)
    assert found.exhausted
    return found.columns


@pytest.mark.parametrize("seed", SEEDS)
def test_pricing_misses_no_pairing_and_overprices_none(seed):
    schedule, profile, legal = case(seed, deferred=seed % 3 == 0)
    generation = generation_for(schedule, profile, FOLLOWING if seed % 4 else NOT_FOLLOWING)
    found = everything(generation)
    found, lowest = found.take(found.legal), {}
    for pairing, cost, estimate in zip(found.pairings(generation.network), found.cost, found.estimate, strict=True):
        assert cost == pytest.approx(generation.network.problem.judge(pairing).pay.cost)
        lowest[pairing] = min(lowest.get(pairing, POSSIBLE), estimate - cost)
    assert lowest.keys() == legal
    assert max(lowest.values(), default=0) < 1e-6


def is_on_a_third_clock(pairing, schedule, profile):
    for duty, state in zip(pairing.duties, duty_states(pairing, schedule, profile), strict=True):
        own = duty[0].leg.origin if state.state == "acclimatised" else pairing.base
        if state.clock not in (pairing.base, own):
            return True
    return False


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if seed % 3])
def test_the_walk_itself_is_exact_on_the_bases_clock_and_the_local_one(seed):
    schedule, profile, _ = case(seed, deferred=False)
    generation = generation_for(schedule, profile, FOLLOWING)
    found = everything(generation)
    misjudged = found.take(~found.legal | (abs(found.cost - found.estimate) > 1e-6))
    assert all(is_on_a_third_clock(one, schedule, profile) for one in misjudged.pairings(generation.network))


def test_within_two_hours_easa_needs_no_state_but_local_time():
    clocks = {"HEL": Clock(2 * HOUR), "LHR": Clock(0), "LPA": Clock(0)}
    legs = [leg("A", "HEL", "LHR", "10:00", 180), leg("B", "LHR", "LPA", "28:45", 270)]
    schedule = dated(*legs, leg("C", "LPA", "HEL", "34:30", 375), clocks=clocks)
    profile = bundled("easa", "bases=HEL", "duty.max_deadheads=0")
    generation = generation_for(schedule, profile)
    assert not generation.network.reaches_far
    assert everything(generation).size == 0
    assert everything(generation_for(schedule, profile.with_value("pairing.acclimatisation", None))).size == 1
