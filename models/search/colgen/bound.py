"""Proofs: a lower bound from duals that no pairing violates, and optimality where the gap holds few pairings."""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from models.search.arrays import UNLIMITED
from models.search.colgen.dive import choose, objective
from models.search.colgen.generation import Generation, first_duals
from models.search.master.columns import Columns
from models.search.pricing.shortlist import Duals
from models.search.pricing.walk import Aim

# Near the optimum countless pairings have a reduced cost near 0. Taking a small share off every dual lifts them clear
# of it, which makes the walk short and costs the bound that share.
DISCOUNTS = (0.02, 0.007, 0.002, 0.0006, 0.0)
MOST_DUTIES = 25_000_000  # were every first leg to fill its quota; few do
MOST_LISTED = 30_000
EFFORT = 20_000  # for one start, at first
TRIES = 8  # for one discount


class Proof(NamedTuple):
    """Every legal pairing has a reduced cost of `floor` at least under these duals, so no plan is under `bound`."""

    bound: float
    duals: Duals
    floor: float


def prove(generation: Generation, discount: float) -> Proof | None:
    """Lower the duals until nothing prices out. The pairings met on the way join the pool."""
    legs, tolerance = generation.open_count, 1e-7 * generation.unit
    guess = first_duals(generation.network).legs * generation.open_legs
    duals = generation.duals._replace(legs=np.minimum(generation.duals.legs, generation.penalty) - discount * guess)
    shortlists = generation.shortlists_for(duals, -tolerance, MOST_DUTIES // len(generation.open_legs), fine=True)
    aim = Aim(-tolerance, 1.0, True, UNLIMITED, UNLIMITED, EFFORT, 32, persistent=True)
    found = generation.price(shortlists, duals, aim, 20 * legs + 1000)
    generation.add(found.columns)
    if not (found.thorough and generation.network.complete):
        return None
    # A plan has no more pairings than legs, and the doubled tolerance absorbs rounding.
    floor = min(short.floor for short in shortlists) - tolerance
    return Proof(generation.worth(found.duals) + floor * legs, found.duals, floor)


def proofs(generation: Generation) -> Iterator[Proof]:
    """Ever better bounds, until the relaxation is reached or a proof takes too long."""
    generation.relaxed, generation.banned = True, generation.banned[:0]
    budget, patience = generation.budget, inf
    for discount in DISCOUNTS:
        for _ in range(TRIES):
            expected, started = generation.value - discount * generation.scale, budget.elapsed
            generation.budget = budget.within(patience)
            proof = prove(generation, discount)
            generation.budget, patience = budget, 2 + generation.open_count / 1000 + 4 * (budget.elapsed - started)
            if proof is None:
                return
            yield proof
            # When more duties matter than a shortlist holds, a smaller discount would only add to them. At the first
            # discount the cause is poor duals instead, which the tries below mend.
            if discount != DISCOUNTS[0] and -proof.floor > max(discount, 1e-4) * generation.unit:
                return
            if proof.bound > expected - max(discount / 2, 1e-4) * generation.scale:
                break
            # The proof met pairings that the relaxation lacked. Illegal ones are new to it, and move it further.
            generation.relax(100)
            generation.converge(5e-4, 1 if generation.pool.legal.all() else 6, budget)


def close_gap(generation: Generation, proof: Proof, known: Columns) -> tuple[Columns, bool]:
    """List every pairing that could be in a better plan, and let stage 3 choose. True if the choice is optimal."""
    gap = objective(generation, known) - proof.bound - proof.floor
    shortlists = generation.shortlists_for(proof.duals, gap, MOST_LISTED, fine=True)
    aim = Aim(gap, 0.0, False, UNLIMITED, UNLIMITED, 10 * EFFORT, 16)
    found = generation.price(shortlists, proof.duals, aim, MOST_LISTED)
    if not found.thorough or min(short.floor for short in shortlists) < gap or not generation.network.complete:
        return known, False
    columns = found.columns.take(found.columns.legal & ~np.isin(found.columns.key, known.key))
    return choose(generation, Columns.join([known, columns]), known.key, generation.budget)
