"""A plan within seconds, whatever the schedule: a hasty dive on few connections, one window of time after another."""

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import Floats, Ints
from models.search.colgen.dive import dive
from models.search.colgen.generation import ColumnGeneration
from models.search.colgen.typical_day import TypicalDay
from models.search.improve.cover import REACH, cover
from models.search.improve.incumbent import NOBODY, Incumbent
from models.search.improve.neighbourhood import around, crews_copies, local_duties
from models.search.network.analysis import analysis_of
from models.search.run import Run

PAIRINGS_AT_ONCE = 500  # between two looks at the clock


def first_plan(incumbent: Incumbent, day: TypicalDay | None, run: Run) -> None:
    """Plan the legs without an owner. A typical day's plan is flown where it fits, which leaves few to the windows."""
    if day and incumbent.open_legs.sum() > 1.5 * run.parameters.window:
        _repeat(incumbent, day.fork(run), run)
    table, parameters = incumbent.table, run.parameters
    span = min(REACH, analysis_of(incumbent.problem.profile).ceilings.pairing_span)
    legs, start = np.flatnonzero(incumbent.open_legs & (incumbent.owner == NOBODY)), 0
    while start < len(legs):
        end = kept = len(legs)
        if not table.period and len(legs) - start > 1.5 * parameters.window:
            # Pairings that start near a window's end could not see their best way on, so the next window has those.
            last = max(table.departure[legs[start + parameters.window]], table.departure[legs[start]] + 2 * span + DAY)
            kept, end = np.searchsorted(table.departure[legs], [last - span, last]).tolist()
            kept = end if end == len(legs) else max(kept, start + 1)
        window = legs[start:end][incumbent.owner[legs[start:end]] == NOBODY]
        if len(window):
            share = len(window) / np.count_nonzero(incumbent.owner[legs[start:]] == NOBODY)
            _plan_window(incumbent, window, int(legs[kept - 1]) if kept < len(legs) else len(table), share, day, run)
        start = kept
    cover(incumbent, incumbent.open_legs, run.working(1 + len(legs) / 2000))


def _repeat(incumbent: Incumbent, day: TypicalDay, run: Run) -> None:
    if (plan := dive(day.generation, run.parameters.first_pace)) is not None:
        problem, laid_out = incumbent.problem, day.laid_out(plan)[0]
        packing, in_order = incumbent.packing(), np.argsort(laid_out.paths[:, 0], kind="stable")
        for some in np.array_split(in_order, 1 + len(in_order) // PAIRINGS_AT_ONCE):
            run.on_time()
            pairings = laid_out.take(some).pairings(day.whole)
            incumbent.exchange((), [one for one in pairings if packing.add(one.operated, problem.usage(one))])


def _plan_window(
    incumbent: Incumbent, legs: Ints, last_first_leg: int, share: float, day: TypicalDay | None, run: Run
) -> None:
    table, parameters = incumbent.table, run.parameters
    most = min(parameters.window_duties, parameters.first_duties * max(len(legs), 1000))
    duties = local_duties(
        incumbent.problem, table, around(table, np.append(legs, crews_copies(table, legs)), DAY), legs, most, run
    )
    generation = ColumnGeneration(duties, _room(incumbent, share), run, day.duals(duties[0].network) if day else None)
    generation.breadth = parameters.first_pace.breadth
    for _ in range(parameters.first_rounds):
        generation.round(parameters.sweeps.rough, cautiously=day is not None)
        if run.budget.left < 2 * run.budget.elapsed:
            run.hurried.set()
            break
    if (plan := dive(generation, parameters.first_pace)) is not None:
        network = generation.network
        first_legs = network.table.place[(plan.paths[:, 0] >> 2) % len(network.table)]
        incumbent.exchange((), plan.take(first_legs <= last_first_leg).pairings(network))


def _room(incumbent: Incumbent, share: float) -> Floats:
    """A window has its share of each quota on the whole plan, and all of a day's."""
    by_day = np.array([row.day is not None for row in incumbent.problem.side_rows.rows], np.bool_)
    return np.where(by_day, incumbent.room, share * incumbent.room)
