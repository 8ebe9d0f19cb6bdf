"""From the relaxation to a plan: fix the likeliest columns, price again, and leave the last legs to stage 3."""

from contextlib import suppress
from math import inf

import numpy as np

from models.search.colgen.generation import ColumnGeneration
from models.search.colgen.rounding import best_of_pool, disjoint, rounded
from models.search.master.columns import Columns
from models.search.parameters import Pace
from models.search.run import OutOfTimeError


def dive(
    generation: ColumnGeneration, pace: Pace, last_legs: int = 0, cutoff: float = inf, seconds: float = inf
) -> Columns | None:
    """A plan for the open legs, with the `last_legs` chosen by stage 3. None once `cutoff` is out of reach.

    It takes larger steps if it would otherwise need more than `seconds`.
    """
    master, run, step = generation.master, generation.run, pace.step
    generation.breadth = pace.breadth
    started, priced_legs, fixed_cost, stuck = run.budget.elapsed, 0, 0.0, 0
    with suppress(OutOfTimeError):
        while master.open_count > last_legs and stuck < 3 and not run.spent:
            likely = np.flatnonzero(master.x > 0.01)
            merit = master.x[likely] * run.random.uniform(0.97, 1, len(likely))
            columns = disjoint(master, likely[np.argsort(-merit)], step * master.open_count, run.parameters.certain)
            generation.fix(columns)
            fixed_cost, priced_legs = fixed_cost + float(columns.cost.sum()), priced_legs + master.open_count
            if not master.open_count:
                break
            if not columns.size:
                stuck += 1
                master.duals.legs[master.open_legs] = master.penalty[master.open_legs]
                generation.refresh()
            _reprice(generation, pace)
            if fixed_cost + master.value - 2 * generation.gain > cutoff:
                return None
            # Steps get cheaper as legs close, so all that are left take about the next one's time over `step`.
            used = run.budget.elapsed - started
            step = max(pace.step, min(0.5, used / priced_legs * master.open_count / max(seconds - used, 1e-3)))
            if step > pace.step:
                run.hurried.set()
    last = rounded(master)
    if 0 < master.open_count <= last_legs and not run.spent:
        ending = generation.fork(run)
        ending.master.fixed = []
        last = best_of_pool(master, dive(ending, pace) or last, 12 * last_legs, run.parameters.partition_effort, run)
    return Columns.join([*master.fixed, last])


def _reprice(generation: ColumnGeneration, pace: Pace) -> None:
    settled = generation.run.parameters.settled * generation.master.scale
    for done in range(1, pace.most_rounds + 1):
        generation.round(80)
        if generation.gain < settled * (1 if done >= pace.least_rounds else 0.1):
            return
