"""Pricing and its proofs against exhaustive search."""

from dataclasses import replace

import numpy as np
import pytest

from models.search.arrays import POSSIBLE
from models.search.colgen.bound import prove
from models.search.master.cuts import Cuts, separate
from models.search.master.duals import Duals
from models.search.network.bases import Layers
from models.search.parameters import Caps, Parameters
from models.search.pricing.shortlist import Selection
from models.search.pricing.walk import Goal
from tests.models.exhaustive import legal_pairings, optimum
from tests.models.paper import bundled, dated, leg
from tests.models.random_cases import random_case
from tests.models.search.cases import every_column, generation_for
from tests.seeds import seeds

MANY = 10**6


def listed(generation, duals, below):
    shortlists = generation.shortlists_for(duals, Selection(below, MANY, for_proof=True))
    found = generation.price(shortlists, duals, Goal(below, 0.0, MANY, 10 * MANY, 999, proving=True), 200_000)
    assert found.exhausted
    return found.columns.take(found.columns.legal)


def random_duals(generation, dice, cuts=False):
    master = generation.master
    legs = len(master.open_legs)
    side = np.minimum(dice.uniform(0, 1, len(master.room)) * dice.choice([1, 100]), master.side_limits)
    duals = Duals.of(dice.uniform(-100, 900, legs) * master.open_legs, side)
    if cuts:
        sets = np.array([[*dice.permutation(legs)[:size], *[-1] * (5 - size)] for size in (3, 3, 5, 5)])
        return duals._replace(cuts=Cuts.of(sets, dice.uniform(0, 400, len(sets)), legs))
    return duals


def assert_holds(proof, generation):
    problem = generation.network.problem
    assert (generation.master.reduced_costs(every_column(generation), proof.duals) >= proof.floor).all()
    assert proof.bound <= optimum(problem.schedule, problem.profile).objective


@pytest.mark.parametrize("seed", seeds(100, 160))
def test_a_proof_holds_from_any_duals(seed):
    """The bound must not rest on a relaxation that has converged."""
    generation, discounts = generation_for(*random_case(seed)), Parameters().discounts
    generation.relaxed = True
    generation.master.duals = random_duals(generation, np.random.default_rng(seed), cuts=seed % 5 < 2)
    assert_holds(prove(generation, discounts[seed % len(discounts)]), generation)


@pytest.mark.parametrize("seed", seeds(160, 178))
def test_a_proof_holds_when_its_shortlist_overflows(seed):
    generation = generation_for(*random_case(seed), Parameters(Caps(shortlisted=1)))
    generation.relaxed = True
    generation.master.duals = random_duals(generation, np.random.default_rng(seed))
    assert_holds(prove(generation, 0.0), generation)


@pytest.mark.parametrize("seed", seeds(200, 236))
def test_pricing_lists_just_the_legal_pairings_at_the_checkers_prices(seed):
    schedule, profile = random_case(seed)
    generation = generation_for(schedule, profile, Parameters(stored_duties=seed % 2 * MANY))
    columns = listed(generation, generation.master.duals, POSSIBLE / 1e15)
    pairings = columns.pairings(generation.network)
    assert set(pairings) == {pairing.canonical() for pairing in legal_pairings(schedule, profile)}
    assert columns.cost.tolist() == pytest.approx([generation.network.problem.judge(p).pay.cost for p in pairings])


@pytest.mark.parametrize("seed", seeds(600, 618))
@pytest.mark.parametrize("layering", ["duties", "days", "both"])
def test_every_layering_of_the_completion_bounds_loses_no_pairing(seed, layering):
    generation = generation_for(*random_case(seed))
    duals = random_duals(generation, np.random.default_rng(seed))
    for crew in generation.network.classes:
        for number, group in enumerate(crew.groups):
            layers = Layers(group.most_duties * (layering != "days"), group.most_days * (layering != "duties"))
            crew.groups[number] = replace(group, fine=layers)
    every = every_column(generation)
    wanted = every.key[generation.master.reduced_costs(every, duals) < 0.001]
    found = listed(generation, duals, 0.001)
    assert set(found.key[generation.master.reduced_costs(found, duals) < 0.001]) == set(wanted)


def test_a_ring_of_half_pairings_is_cut_off():
    ring = np.array([[leg, (leg + 1) % 5] for leg in range(5)], np.int32)
    cuts = separate(Cuts.none(5), ring, np.full(5, 0.5), np.random.default_rng(0))
    assert (sorted(cuts.legs[0, :5]), cuts.pairs.tolist()) == ([0, 1, 2, 3, 4], [2])
    assert cuts.rows(ring)[:, 2].tolist() == [5] * 5
    assert not len(separate(Cuts.none(4), ring[:4] % 4, np.full(4, 0.5), np.random.default_rng(0)).duals)


@pytest.mark.parametrize("fact", ["after.reports", "after.releases", "after.first.departs", "before.reports"])
def test_a_rest_may_be_priced_by_the_clock_of_either_duty(fact):
    schedule = dated(leg("out", "ATH", "SKG", "18:00", 60), leg("back", "SKG", "ATH", "32:00", 60))
    entry = {"on": "rest", "when": "base == 'ATH' and after.base == 'ATH'", "cost": f"{fact} + length"}
    generation = generation_for(schedule, bundled("standard", "bases=ATH").with_value("penalty.Early", entry))
    assert not generation.network.analysis.deferred
    columns = listed(generation, generation.master.duals, POSSIBLE / 1e15)
    costs = [generation.network.problem.judge(pairing).pay.cost for pairing in columns.pairings(generation.network)]
    assert costs
    assert columns.estimate.tolist() == pytest.approx(costs)
