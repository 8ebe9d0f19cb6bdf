"""A head start for a long schedule whose days are much alike: solve one day as if it repeated, and lay it out on all.

Were every day the same, that day's relaxation would be the whole schedule's. Its duals and columns only start the real
work, so nothing here bears on legality or on the bound.
"""

from typing import NamedTuple

import numpy as np

from models.domain.errors import InputError
from models.domain.schedule import DAY, Clock, Period, Schedule
from models.evaluate.problem import Problem
from models.rules import Scope
from models.search.arrays import Flags, Floats, Ints, sorting_key
from models.search.colgen.generation import ColumnGeneration
from models.search.master.columns import Columns
from models.search.master.duals import Duals
from models.search.network.legs import LegTable
from models.search.network.network import Network, network_of
from models.search.pricing.deferred import with_body_clocks, with_deferred_rules
from models.search.pricing.duty_set import duty_sets
from models.search.run import Run

FEWEST_DAYS = 7
ALIKE = 20  # minutes by which a flight's departure may differ from day to day
ALL_SCOPES = [scope for scope in Scope if scope is not Scope.PLAN]


class Twins(NamedTuple):
    """For each leg of the schedule, the typical day's nearest departure on its route."""

    leg: Ints  # -1 if the typical day lacks the route
    day: Ints  # the days that it must be moved by
    is_alike: Flags


def _routes(table: LegTable, operable: Flags) -> Ints:
    kinds = np.column_stack([table.origin, table.destination, np.where(operable, table.fleet, -1)])
    return np.asarray(np.unique(kinds @ (kinds.max() + 2) ** np.arange(3), return_inverse=True)[1])


def _twins(table: LegTable, route: Ints, typical: Ints) -> Twins:
    """`typical` are the legs of one day, in order."""
    time = table.departure % DAY
    copies, legs = np.repeat([-1, 0, 1], len(typical)), np.tile(typical, 3)
    keys = sorting_key(route[legs], time[legs] + DAY * (copies + 1))
    order, wanted = np.argsort(keys, kind="stable"), sorting_key(route, time + DAY)
    later = np.searchsorted(keys[order], wanted).clip(1, len(order) - 1)
    nearest = order[later - (wanted - keys[order[later - 1]] < keys[order[later]] - wanted)]
    apart = np.where(table.is_flown, DAY, np.abs(keys[nearest] - wanted))
    return Twins(
        np.where(apart < DAY, nearest % len(typical), -1), table.departure // DAY - copies[nearest], apart <= ALIKE
    )


def _as_daily(problem: Problem, table: LegTable, typical: Ints) -> Problem:
    midnight = int(table.departure[typical[0]]) // DAY * DAY
    dated = (table.whole.leg(place) for place in table.place[typical].tolist())
    legs = tuple(leg._replace(departure=leg.departure - midnight, arrival=leg.arrival - midnight) for leg in dated)
    clocks = {name: Clock(clock.local(midnight) - midnight) for name, clock in problem.schedule.clocks.items()}
    return Problem(Schedule(legs, Period.DAILY, clocks, problem.schedule.columns), problem.profile, problem.bases)


class TypicalDay:
    """`generation` is that of the daily problem, and `whole` the network of the schedule."""

    def __init__(self, generation: ColumnGeneration, whole: Network, twins: Twins, rows: Ints) -> None:
        self.generation, self.whole, self._twins, self._rows = generation, whole, twins, rows

    def fork(self, run: Run) -> "TypicalDay":
        return TypicalDay(self.generation.fork(run), self.whole, self._twins, self._rows)

    def duals(self, network: Network) -> Duals:
        """For the whole schedule or a part of it. A day that is out of balance may value a leg far too highly."""
        duals, guess, twin = self.generation.master.duals, network.guess, self._twins.leg[network.table.place]
        leeway = 3 * self.generation.master.unit
        legs = np.where(twin >= 0, duals.legs[twin], guess).clip(guess - leeway, guess + leeway)
        return Duals.of(legs, np.append(duals.side, 0.0)[self._rows])

    def laid_out(self, columns: Columns) -> tuple[Columns, Ints]:
        """Daily columns on each day that has their legs and where they are legal, and which column each came from."""
        network, twins, size = self.whole, self._twins, len(self.generation.network.table)
        copy, leg = np.divmod(columns.paths >> 2, size)
        first, days = int(twins.day.min()), int(np.ptp(twins.day)) + 1
        on_day = np.full((size, days + int(copy.max(initial=0))), -1, np.int32)
        alike = np.flatnonzero(twins.is_alike)
        on_day[twins.leg[alike], twins.day[alike] - first] = alike
        is_step = (columns.paths >= 0)[:, None]
        nodes = on_day[leg[:, None], copy.clip(0)[:, None] + np.arange(days)[:, None]]  # [column, day, position]
        source, day = np.nonzero(((nodes >= 0) | ~is_step).all(axis=2))
        paths = np.where(is_step[source, 0], nodes[source, day] * 4 + columns.paths[source] % 4, -1).astype(np.int32)
        if not len(paths):
            return Columns.none(), source
        daily = columns.take(source)
        made = Columns.of(network, paths, daily.base, daily.first_day, daily.days, daily.credit, daily.cost)
        made = with_deferred_rules(network, made, ALL_SCOPES)
        made = with_body_clocks(network, made) if network.reaches_far else made
        banned = Columns.forbidden(network).key
        keep = made.legal & ~made.touching(~network.operable) & ~np.isin(made.key, banned)
        return made._replace(estimate=made.cost).take(keep), source[keep]

    def start(self, generation: ColumnGeneration) -> None:
        """Give the whole schedule's master the day's best columns."""
        daily, master = self.generation.master, generation.master
        merit = daily.reduced_costs(daily.pool, daily.duals) - daily.unit * daily.x
        best = np.argsort(merit, kind="stable")[: 3 * daily.open_count]
        columns, source = self.laid_out(daily.pool.take(best))
        master.add(columns, daily.x[best][source])
        generation.is_warm = True
        generation.run.count(8e-6 * columns.size)


def typical_day(whole: Network, room: Floats, run: Run) -> TypicalDay | None:
    """None unless most legs have a twin on one day."""
    problem, table, open_legs = whole.problem, whole.table, whole.operable & ~whole.table.is_flown
    day, parameters = table.departure // DAY, run.parameters
    if table.period or not open_legs.any() or np.ptp(day[~table.is_flown]) < FEWEST_DAYS:
        return None
    route, wanted = _routes(table, open_legs), open_legs & (table.penalty > 0)
    flight = sorting_key(route, table.departure % DAY)[wanted]
    _, kind, repeats = np.unique(flight, return_inverse=True, return_counts=True)
    typical = np.flatnonzero(day == day[0] + np.bincount(day[wanted] - day[0], repeats[kind], 1).argmax())
    typical = typical[~table.is_flown[typical]]
    if not wanted.any():
        return None
    twins = _twins(table, route, typical)
    if twins.is_alike[wanted].mean() < parameters.likeness:
        return None
    daily = _as_daily(problem, table, typical)
    try:
        daily_table = LegTable.of(daily)
    except InputError:  # a rule reads the weekday
        return None
    numbers = {(row.key, row.quota, row.sign): number for number, row in enumerate(daily.side_rows.rows)}
    rows = np.array([numbers.get((row.key, row.quota, row.sign), -1) for row in problem.side_rows.rows], np.int64)
    # The day has its share of each quota on the whole plan.
    daily_room, share = np.array(daily.room, np.float64), open_legs[typical].sum() / open_legs.sum()
    on_whole = np.array([row.day is None for row in problem.side_rows.rows], np.bool_)
    daily_room[rows[on_whole]] = share * room[on_whole]
    network = network_of(daily, daily_table, open_legs[typical], run)
    generation = ColumnGeneration(duty_sets(network, parameters.typical_duties, run), daily_room, run)
    generation.converge(parameters.typically, parameters.typical_rounds, widen=False)
    return TypicalDay(generation, whole, twins, rows)
