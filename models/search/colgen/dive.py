"""From the relaxation to a plan: fix the likeliest columns, price again, and leave the last legs to stage 3."""

from collections.abc import Callable
from contextlib import suppress
from math import inf

import numpy as np

from models.search.colgen.generation import ColumnGeneration
from models.search.colgen.rounding import best_of_pool, disjoint, rounded
from models.search.master.columns import Columns
from models.search.parameters import Pace
from models.search.run import OutOfTimeError


def dive(
    generation: ColumnGeneration,
    pace: Pace,
    last_legs: int = 0,
    cutoff: float = inf,
    seconds: float = inf,
    on_step: Callable[[int], None] = lambda _: None,
) -> Columns | None:
    """A plan for the open legs, with the `last_legs` chosen by stage 3. None once `cutoff` is out of reach.

    It prices less and takes larger steps if it would otherwise need more than `seconds`. `on_step` is told how many
    legs are left.
    """
    master, run, step = generation.master, generation.run, pace.step
    generation.breadth = pace.breadth
    started, priced_legs, stuck, is_at_ease = run.budget.elapsed, 0, 0, False
    with suppress(OutOfTimeError):
        while master.open_count > last_legs and stuck < 3 and not run.spent:
            before = master.open_count
            _fix(generation, step, pace.step)
            on_step(master.open_count)
            if not master.open_count:
                break
            if master.open_count == before:
                stuck += 1
                master.duals.legs[master.open_legs] = master.penalty[master.open_legs]
                generation.refresh()
            for done in range(1, 1 + (pace.most_rounds if is_at_ease else pace.least_rounds)):
                generation.round(run.parameters.sweeps.diving)
                priced_legs += master.open_count
                if generation.gain < run.parameters.settled * master.scale * (1 if done >= pace.least_rounds else 0.1):
                    break
            fixed_cost = sum(float(columns.cost.sum()) for columns in master.fixed) if cutoff < inf else 0.0
            if fixed_cost + master.value - 2 * generation.gain > cutoff:
                return None
            # Steps get cheaper as legs close, so all that are left take about the next one's time over `step`.
            used = run.budget.elapsed - started
            next_step = used / priced_legs * master.open_count * pace.least_rounds
            needed = 1.25 * next_step / max(seconds - used, 1e-3)
            step, is_at_ease = max(pace.step, min(0.5, needed)), 2 * needed <= pace.step
            if not is_at_ease:
                run.hurried.set()
    last = rounded(master)
    if 0 < master.open_count <= last_legs and not run.spent:
        ending = generation.fork(run)
        ending.master.fixed = []
        last = best_of_pool(master, dive(ending, pace) or last, 12 * last_legs, run.parameters.partition_effort, run)
    return Columns.join([*master.fixed, last])


def _fix(generation: ColumnGeneration, share: float, at_once: float) -> None:
    """Fix this share of the open legs. Solving the master is cheap, so a long step does that on the way."""
    master, run = generation.master, generation.run
    parts, closed = round(share / at_once), np.zeros_like(master.open_legs)
    legs = share * master.open_count / parts
    for part in range(parts):
        if part:
            master.solve(run.parameters.sweeps.diving, run)
        likely = np.flatnonzero(master.x > 0.01)
        merit = master.x[likely] * run.random.uniform(0.97, 1, len(likely))
        closed |= master.fix(disjoint(master, likely[np.argsort(-merit)], legs, run.parameters.certain))
    generation.close(closed)
