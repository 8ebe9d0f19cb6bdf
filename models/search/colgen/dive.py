"""From the relaxation to a plan: fix the likeliest columns, price again, and leave the last legs to stage 3."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from models.domain.progress import Budget
from models.evaluate.check import ROUNDING
from models.search.arrays import Ints
from models.search.colgen.generation import Generation
from models.search.master.columns import Columns
from models.search.pricing.shortlist import OutOfTimeError
from models.stages.partition import Cap, Partitioning, partition

SETTLED = 0.002  # a share of what the open legs are worth
CERTAIN = 0.9  # a column with this share is fixed whatever the step


def disjoint(generation: Generation, order: Ints, enough_legs: float) -> Columns:
    """Take the pool's columns in this order while they fit; past `enough_legs`, only the certain ones."""
    pool, room = generation.pool.take(order), generation.room + ROUNDING / 2
    usage, shares = pool.usage(generation.network), generation.share[order].tolist()
    taken: set[int] = set()
    chosen = []
    for column, share in enumerate(shares):
        if len(taken) >= enough_legs and share < CERTAIN:
            break
        legs = set(pool.legs[column].tolist()) - {-1}
        worthwhile = pool.cost[column] <= generation.penalty * len(legs)
        if worthwhile and taken.isdisjoint(legs) and (not len(room) or (usage[column] <= room).all()):
            taken |= legs
            room -= usage[column]
            chosen.append(column)
    return pool.take(np.array(chosen, np.int64))


def choose(generation: Generation, columns: Columns, hint: Ints, budget: Budget) -> tuple[Columns, bool]:
    """Stage 3 over the open legs: the best of these columns, and whether that is proved."""
    row = np.append(np.cumsum(generation.open_legs) - 1, -1)
    covers = [[leg for leg in legs if leg >= 0] for legs in row[columns.legs].tolist()]
    usage = columns.usage(generation.network).T.tolist()
    caps = [Cap(used, max(0.0, room)) for used, room in zip(usage, generation.room.tolist(), strict=True)]
    problem = Partitioning(generation.open_count, covers, columns.cost.tolist(), generation.penalty, caps)
    start = np.flatnonzero(np.isin(columns.key, hint)).tolist()
    choice = partition(problem, budget, hint=start, seed=int(generation.random.integers(2**31)))
    return columns.take(np.array(choice.columns if choice else start, np.int64)), bool(choice and choice.proved)


def objective(generation: Generation, columns: Columns) -> float:
    """What these columns cost as a plan for the open legs."""
    return float(
        columns.cost.sum() + generation.penalty * (generation.open_count - np.count_nonzero(columns.legs >= 0))
    )


def best_of_pool(generation: Generation, known: Columns, most: int, budget: Budget) -> Columns:
    """Stage 3 over the `most` columns of least reduced cost, and the known plan."""
    reduced = generation.reduced_costs(generation.pool, generation.duals)
    order = np.argsort(reduced - generation.unit * generation.share)[:most]
    order = order[reduced[order] < objective(generation, known) - generation.value + 0.1 * generation.unit]
    columns = generation.pool.take(order[~np.isin(generation.pool.key[order], known.key)])
    chosen = choose(generation, Columns.join([known, columns]), known.key, budget)[0]
    return min(chosen, known, key=lambda plan: objective(generation, plan))


def rounded(generation: Generation) -> Columns:
    """A plan for the open legs, at once."""
    return disjoint(generation, np.argsort(-generation.share), np.inf)


class Pace(NamedTuple):
    step: float  # the share of the open legs fixed at a time; more when `seconds` would not do
    least_rounds: int  # of pricing after a step, unless the first finds next to nothing
    most_rounds: int
    seconds: float = np.inf


def dive(generation: Generation, pace: Pace, last_legs: int = 0, cutoff: float = np.inf) -> Columns | None:
    """A plan for the open legs, with the `last_legs` chosen by stage 3. None once `cutoff` is out of reach."""
    budget, step = generation.budget, pace.step
    started, priced_legs, fixed_cost, stuck = budget.elapsed, 0, 0.0, 0
    with suppress(OutOfTimeError):
        while generation.open_count > last_legs and not budget.spent and stuck < 3:
            likely = np.flatnonzero(generation.share > 0.01)
            merit = generation.share[likely] * generation.random.uniform(0.97, 1, len(likely))
            columns = disjoint(generation, likely[np.argsort(-merit)], step * generation.open_count)
            generation.fix(columns)
            fixed_cost, priced_legs = fixed_cost + float(columns.cost.sum()), priced_legs + generation.open_count
            if not generation.open_count:
                break
            if not columns.size:
                stuck += 1
                generation.duals.legs[generation.open_legs] = generation.penalty
                generation.refresh()
            _reprice(generation, pace)
            if fixed_cost + generation.value - 2 * generation.gain > cutoff:
                return None
            # Steps get cheaper as legs close, so all that are left take about the next one's time over `step`.
            used = budget.elapsed - started
            step = min(0.5, max(pace.step, used / priced_legs * generation.open_count / max(pace.seconds - used, 1e-3)))
    last = rounded(generation)
    if 0 < generation.open_count <= last_legs and not budget.spent:
        ending = generation.fork(budget, 1)
        ending.fixed = []
        last = best_of_pool(generation, dive(ending, pace) or last, 12 * last_legs, budget.within(0.5))
    return Columns.join([*generation.fixed, last])


def _reprice(generation: Generation, pace: Pace) -> None:
    for done in range(1, pace.most_rounds + 1):
        generation.round(80)
        if generation.gain < SETTLED * generation.scale * (1 if done >= pace.least_rounds else 0.1):
            return
