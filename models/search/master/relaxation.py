"""The linear relaxation of stage 3, solved roughly and from a warm start.

It is the method of multipliers, with one sweep of coordinate descent between two updates. `duals` is the running
estimate y + stiffness × (1 - Ax), which a change of one column's share moves at once. Simplex stalls on these
degenerate problems and ends in a corner, whose extreme duals make poor prices; these stay near the last ones.
"""

from typing import NamedTuple

import numpy as np

from models.search.arrays import Floats, Ints, kernel

PACE = 0.5  # of a full update of the multipliers; after a single sweep, a full one oscillates
FULL_SWEEP_EVERY = 10  # in between, only the columns that are in use or nearly worth it


class Program(NamedTuple):
    """Minimise cost · share + penalty × uncovered, with each row's demand met and usage · share at most `room`."""

    legs: Ints  # [column], padded with -1
    cost: Floats
    usage: Floats  # [column, quota]
    room: Floats
    demand: Floats  # [row]; 0 leaves the row out
    penalty: Floats  # [row]


@kernel
def _compress(legs: Ints, usage: Floats) -> tuple[Ints, Ints, Floats]:
    """The columns without padding, and one over each one's squared length."""
    start, rows = np.zeros(len(legs) + 1, np.uint64), np.empty(legs.size, np.uint32)
    seen, inverse_norm, at = np.zeros(legs.max() + 1, np.int64), np.empty(len(legs)), 0
    for column in range(len(legs)):
        norm, first = 1e-9, at
        for position in range(legs.shape[1]):
            leg = legs[column, position]
            if leg >= 0:
                rows[at], norm = leg, norm + 2 * seen[leg] + 1
                seen[leg] += 1
                at += 1
        for entry in range(first, at):
            seen[rows[entry]] = 0
        for quota in range(usage.shape[1]):
            norm += usage[column, quota] ** 2
        start[column + 1], inverse_norm[column] = at, 1 / norm
    return start, rows, inverse_norm


@kernel
def relax(
    program: Program, share: Floats, duals: Floats, prices: Floats, stiffness: float, sweeps: int
) -> tuple[Floats, Floats, Floats]:
    """Improve the shares, the legs' duals and the quotas' prices in place.

    Gives the mean of each over the second half of the sweeps, which is steadier.
    """
    start, rows, inverse_norm = _compress(program.legs, program.usage)
    cost, usage, penalty = program.cost, program.usage, program.penalty
    legs = np.flatnonzero(program.demand).astype(np.uint32)
    # `pull` and `push` are the estimates before they are cut off at the penalty and at 0.
    pull, push = duals + stiffness * program.demand, prices - stiffness * program.room
    for column in range(len(cost)):
        for entry in range(start[column], start[column + 1]):
            pull[rows[entry]] -= stiffness * share[column]
        for quota in range(len(prices)):
            push[quota] += stiffness * share[column] * usage[column, quota]
    mean_share, mean_duals, mean_prices = np.zeros(len(cost)), np.zeros(len(duals)), np.zeros(len(prices))
    active, weight = np.empty(len(cost), np.uint32), 1 / (sweeps - sweeps // 2)
    uncovered, count = np.zeros(len(duals)), 0
    for sweep in range(sweeps):
        for leg in legs:
            unclipped = pull[leg] + uncovered[leg]
            pull[leg] = min(unclipped, penalty[leg])
            uncovered[leg] = unclipped - pull[leg]
        full = sweep % FULL_SWEEP_EVERY == 0
        todo, count = (len(cost), 0) if full else (count, count)
        for turn in range(todo):
            number = np.uint32(turn) if full else active[turn]
            reduced = cost[number]
            for entry in range(start[number], start[number + np.uint32(1)]):
                reduced -= pull[rows[entry]]
            for quota in range(len(prices)):
                reduced += max(push[quota], 0.0) * usage[number, quota]
            move = max(-reduced * inverse_norm[number], -stiffness * share[number])
            if move != 0:
                share[number] = max(0.0, share[number] + move / stiffness)
                for entry in range(start[number], start[number + np.uint32(1)]):
                    pull[rows[entry]] -= move
                for quota in range(len(prices)):
                    push[quota] += move * usage[number, quota]
            if sweep >= sweeps // 2:
                mean_share[number] += weight * share[number]
            if full and (share[number] > 0 or reduced < 0.2 * stiffness):
                active[count] = number
                count += 1
        for leg in legs:
            change = PACE * (min(pull[leg] + uncovered[leg], penalty[leg]) - duals[leg])
            duals[leg], pull[leg] = duals[leg] + change, pull[leg] + change
            mean_duals[leg] += weight * duals[leg] if sweep >= sweeps // 2 else 0.0
        for quota in range(len(prices)):
            change = PACE * (max(push[quota], 0.0) - prices[quota])
            prices[quota], push[quota] = prices[quota] + change, push[quota] + change
            mean_prices[quota] += weight * prices[quota] if sweep >= sweeps // 2 else 0.0
    return mean_share, mean_duals, mean_prices
