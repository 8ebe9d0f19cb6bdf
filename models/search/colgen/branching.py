"""A better bound where the relaxation leaves a fraction of a leg uncovered, which no plan can.

Let it leave between k and k + 1. A plan's objective under the penalty P is its objective under any other penalty Q,
plus (P - Q) × its uncovered legs. So a bound under a higher Q gives one for the plans that leave k at most, and a bound
under a lower Q gives one for all others. The lesser of the two holds for every plan.
"""

from math import floor, inf

import numpy as np

from models.search.colgen.bound import proofs
from models.search.colgen.generation import ColumnGeneration

LOWER_PENALTIES, HIGHER_PENALTIES = (0.3, 0.1, 0.03), (3.0, 10.0)  # as factors; each is tried while it helps


def bound_by_uncovered(generation: ColumnGeneration, bound: float) -> float:
    """`bound` is the best so far, and the master has settled."""
    master, penalty = generation.master, generation.network.problem.penalty
    needed = master.open_legs & (master.penalty > 0)
    left = float(needed.sum() - master.x @ master.pool.summed(needed.astype(np.float64)))
    most = floor(left)
    if (
        left < 0.05
        or min(left - most + 0.05, most + 1 - left) * penalty < generation.run.parameters.small_gap * master.scale
    ):
        return bound
    leaving_more = _side(generation, LOWER_PENALTIES, most + 1, bound, inf)
    return min(leaving_more, _side(generation, HIGHER_PENALTIES, most, bound, leaving_more))


def _side(generation: ColumnGeneration, factors: tuple[float, ...], legs: int, bound: float, enough: float) -> float:
    other, previous = generation.fork(generation.run), 1.0
    master, network = other.master, other.network
    for factor in factors:
        if bound >= enough:
            break
        # The part of a dual that is no cost of flying comes from the penalty, and scales with it.
        scaled = (network.guess + (master.duals.legs - network.guess) * factor / previous) * master.open_legs
        master.penalty, previous = factor * network.table.penalty, factor
        master.duals = master.duals._replace(legs=np.minimum(scaled, master.penalty))
        other.gain = inf
        other.converge(other.run.parameters.finely, 60)
        other.tighten(other.run.parameters.cut_rounds * bool(len(master.duals.cuts.duals)))
        proved = max((proof.bound for proof in proofs(other)), default=-inf)
        if (proved := proved + (1 - factor) * network.problem.penalty * legs) <= bound:
            break
        bound = proved
    return bound
