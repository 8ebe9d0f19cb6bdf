"""The linear relaxation of stage 3, solved roughly and from a warm start.

It is the method of multipliers, with one sweep of coordinate descent between two updates. A row's `pull` is the running
estimate dual + stiffness × (demand - Ax), which a change of one column's value moves at once. Simplex stalls on these
degenerate problems and ends in a corner, whose extreme duals mislead pricing; these stay near the last ones.
"""

from typing import NamedTuple

import numpy as np

from models.search.arrays import Floats, Ints, kernel

DAMPING = 0.5  # of a full update of the multipliers; after a single sweep, a full one oscillates
FULL_SWEEP_EVERY = 10  # in between, only the columns that are in use or nearly worth it


class LinearProgram(NamedTuple):
    """Minimise cost · x, plus the penalties for falling short of a row's demand or exceeding a side row's room."""

    rows: Ints  # [column], padded with -1
    cost: Floats
    demand: Floats  # [row]; 0 leaves the row out
    penalty: Floats
    side_rows: Ints  # [column], padded with -1
    usage: Floats
    room: Floats  # [side row]
    side_penalty: Floats


@kernel
def _compress(program: LinearProgram) -> tuple[Ints, Ints, Floats]:
    """The columns without padding, and one over each one's squared length."""
    padded, usage = program.rows, program.usage
    start, rows = np.zeros(len(padded) + 1, np.uint64), np.empty(padded.size, np.uint32)
    seen, inverse_norm, at = np.zeros(len(program.demand), np.int64), np.empty(len(padded)), 0
    for column in range(len(padded)):
        norm, first = 1e-9, at
        for position in range(padded.shape[1]):
            row = padded[column, position]
            if row >= 0:
                rows[at], norm = row, norm + 2 * seen[row] + 1
                seen[row] += 1
                at += 1
        for entry in range(first, at):
            seen[rows[entry]] = 0
        for term in range(usage.shape[1]):
            norm += usage[column, term] ** 2
        start[column + 1], inverse_norm[column] = at, 1 / norm
    return start, rows, inverse_norm


@kernel
def relax(
    program: LinearProgram, x: Floats, duals: Floats, side_duals: Floats, stiffness: float, sweeps: int
) -> tuple[Floats, Floats, Floats]:
    """Improve the columns' values and both kinds of duals in place.

    Gives the mean of each over the second half of the sweeps, which is steadier.
    """
    start, rows, inverse_norm = _compress(program)
    _, cost, demand, penalty, side_rows, usage, room, side_penalty = program
    live = np.flatnonzero(demand).astype(np.uint32)
    pull, push = duals + stiffness * demand, side_duals - stiffness * room  # before they are cut off at their limits
    for column in range(len(cost)):
        for entry in range(start[column], start[column + 1]):
            pull[rows[entry]] -= stiffness * x[column]
        for term in range(usage.shape[1]):
            push[side_rows[column, term]] += stiffness * x[column] * usage[column, term]
    mean_x, mean_duals, mean_side = np.zeros(len(cost)), np.zeros(len(duals)), np.zeros(len(room))
    active, shortfall, count = np.empty(len(cost), np.uint32), np.zeros(len(duals)), 0
    for sweep in range(sweeps):
        weight, full = (sweep >= sweeps // 2) / (sweeps - sweeps // 2), sweep % FULL_SWEEP_EVERY == 0
        for row in live:
            unclipped = pull[row] + shortfall[row]
            pull[row] = min(unclipped, penalty[row])
            shortfall[row] = unclipped - pull[row]
        todo, count = (len(cost), 0) if full else (count, count)
        for turn in range(todo):
            number = np.uint32(turn) if full else active[turn]
            reduced = cost[number]
            for entry in range(start[number], start[number + np.uint32(1)]):
                reduced -= pull[rows[entry]]
            for term in range(usage.shape[1]):
                side = side_rows[number, term]
                if side < 0:
                    break
                reduced += min(max(push[side], 0.0), side_penalty[side]) * usage[number, term]
            move = max(-reduced * inverse_norm[number], -stiffness * x[number])
            if move != 0:
                x[number] = max(0.0, x[number] + move / stiffness)
                for entry in range(start[number], start[number + np.uint32(1)]):
                    pull[rows[entry]] -= move
                for term in range(usage.shape[1]):
                    push[side_rows[number, term]] += move * usage[number, term]
            mean_x[number] += weight * x[number]
            if full and (x[number] > 0 or reduced < 0.2 * stiffness):
                active[count] = number
                count += 1
        for row in live:
            change = DAMPING * (min(pull[row] + shortfall[row], penalty[row]) - duals[row])
            duals[row], pull[row] = duals[row] + change, pull[row] + change
            mean_duals[row] += weight * duals[row]
        for side in range(len(room)):
            change = DAMPING * (min(max(push[side], 0.0), side_penalty[side]) - side_duals[side])
            side_duals[side], push[side] = side_duals[side] + change, push[side] + change
            mean_side[side] += weight * side_duals[side]
    return mean_x, mean_duals, mean_side
