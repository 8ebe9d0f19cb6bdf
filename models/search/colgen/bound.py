"""Proofs: a lower bound from duals that no pairing violates, and optimality where the gap holds few pairings.

Whatever may have dropped a pairing shows here in one of two ways: a shortlist's floor is minus infinity, or a walk is
not exhausted. Either way there is no proof.
"""

from collections.abc import Iterator
from math import inf
from typing import NamedTuple

import numpy as np

from models.rules.trees.analysis import UNLIMITED
from models.search.colgen.generation import ColumnGeneration
from models.search.colgen.rounding import choose
from models.search.master.columns import Columns
from models.search.master.duals import Duals
from models.search.pricing.shortlist import Selection
from models.search.pricing.walk import Goal


class Proof(NamedTuple):
    """Every legal pairing has a reduced cost of `floor` at least under these duals, so no plan is under `bound`."""

    bound: float
    duals: Duals
    floor: float
    overflowed: bool  # more duties mattered than a shortlist holds, and the bound paid for that


def prove(generation: ColumnGeneration, discount: float) -> Proof | None:
    """Lower the duals until nothing prices out. The pairings met on the way join the pool."""
    master, parameters = generation.master, generation.run.parameters
    legs, tolerance = master.open_count, 1e-7 * master.unit
    discounted = np.minimum(master.duals.legs, master.penalty) - discount * generation.network.guess
    duals = master.duals._replace(legs=discounted * master.open_legs)
    selection = Selection(-tolerance, max(1, parameters.caps.shortlisted // legs), for_proof=True)
    labels = min(parameters.proof_labels, parameters.caps.labels_from_a_start)
    goal = Goal(-tolerance, 1.0, UNLIMITED, labels, UNLIMITED, repeats=True, proving=True)
    for passes_left in reversed(range(parameters.proof_passes)):
        shortlists = generation.shortlists_for(duals, selection)
        floor = min(short.floor for short in shortlists) - tolerance  # doubled, to absorb rounding
        if floor == -inf:
            return None
        # A duty that did not fit is in no pairing under 0 once one of its legs has given up enough. That is dear, so
        # the duals that the listed duties lower are first given the chance to make room.
        shortfall = np.min([short.omitted for short in shortlists], axis=0).clip(max=0)
        overflowed = bool(-(shortfall.sum() + floor * legs) > max(discount / 4, 1e-4) * master.scale)
        is_last = not (overflowed and passes_left)
        found = generation.price(
            shortlists, duals._replace(legs=duals.legs + shortfall * is_last), goal, 20 * legs + 1000
        )
        generation.add(found.columns)
        duals, shortlists, selection = found.duals, [], selection._replace(overflowed=True)
        if not found.exhausted:
            return None
        if is_last:
            break
    # A plan has no more pairings than legs.
    return Proof(master.dual_objective(duals) + floor * legs, duals, floor, overflowed)


def proofs(generation: ColumnGeneration) -> Iterator[Proof]:
    """Ever better bounds, until the relaxation is reached or a proof takes too much more work than the last."""
    master, run, discounts = generation.master, generation.run, generation.run.parameters.discounts
    generation.relaxed, generation.banned = True, generation.banned[:0]
    master.pool = master.pool._replace(cost=master.pool.estimate)
    patience = inf
    # The first discount is for duals that may be far off. On a large schedule, a proof is too slow to spend on it idly.
    is_spared = len(generation.network.table) > run.parameters.large and generation.gain < discounts[1] * master.scale
    discounts = discounts[is_spared:]
    for discount in discounts:
        for _ in range(run.parameters.proof_tries):
            expected, started = master.value - discount * master.scale, run.meter.work
            generation.run, generation.shortlists = run.working(patience), []
            proof = prove(generation, discount)
            generation.run, patience = run, 2 + master.open_count / 1000 + 4 * (run.meter.work - started)
            if proof is None:
                return
            yield proof
            # A smaller discount would only add to the duties. At the first one the cause is poor duals instead, which
            # the tries below mend.
            if proof.overflowed and discount != discounts[0]:
                return
            if proof.bound > expected - max(discount / 2, 1e-4) * master.scale:
                break
            # The proof met pairings that the relaxation lacked. Illegal ones are new to it, and move it further.
            master.solve(run.parameters.sweeps.usual, run)
            generation.converge(5e-4, 1 if master.pool.legal.all() else 6)


def close_gap(generation: ColumnGeneration, proof: Proof, known: Columns, effort: float) -> tuple[Columns, bool]:
    """List every pairing that could be in a better plan, and let stage 3 choose. True if the choice is optimal."""
    master, run, caps = generation.master, generation.run, generation.run.parameters.caps
    gap = master.objective(known) - proof.bound - proof.floor
    generation.run = run.working(effort)
    generation.banned = np.sort(Columns.forbidden(master.network).key)
    shortlists = generation.shortlists_for(proof.duals, Selection(gap, caps.listed, for_proof=True))
    if any(min(short.floor, short.omitted.min()) < gap for short in shortlists):
        return known, False
    labels = min(10 * run.parameters.proof_labels, caps.labels_from_a_start)
    found = generation.price(
        shortlists, proof.duals, Goal(gap, 0.0, UNLIMITED, labels, UNLIMITED, proving=True), caps.listed
    )
    if not found.exhausted:
        return known, False
    return choose(master, found.columns.take(found.columns.legal), known, effort, run)
