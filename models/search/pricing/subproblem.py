"""Pricing: from shortlists of duties and the duals to new columns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.domain.schedule import HOUR
from models.rules import Scope
from models.search.arrays import Floats, Ints
from models.search.master.columns import Columns
from models.search.master.duals import Duals
from models.search.network.bases import BaseGroup
from models.search.network.body_clocks import NOT_FOLLOWED, body_clocks
from models.search.network.graph import Graph
from models.search.pricing import walk as walking
from models.search.pricing.body import Body
from models.search.pricing.completion import DutyArcs, complete_backwards
from models.search.pricing.deferred import DEFERRED, checked, with_body_clocks, with_deferred_rules
from models.search.pricing.lanes import Rates
from models.search.pricing.resources import resources_of
from models.search.pricing.shortlist import Shortlist, arcs_between
from models.search.pricing.walk import Finds, Goal, Subproblem, value_duties
from models.search.pricing.walker import Walker
from models.search.run import Run

MOST_STRETCHES = 64
MOST_BASES = 4000  # at once: the walk's table of dead ends has twelve bits for them


class Priced(NamedTuple):
    columns: Columns
    duals: Duals  # lowered
    exhausted: bool  # every pairing of the shortlists that is still under the mark is among the columns, or banned


def price(shortlists: Sequence[Shortlist], duals: Duals, goal: Goal, most: int, banned: Ints, run: Run) -> Priced:
    """Each set of bases sees the duals that the sets before it have lowered, so their order is drawn."""
    pricers = [
        Pricer(short, group, graph, goal, run)
        for short in shortlists
        if len(short.duties.last)
        for group, graph in _sets_of_bases(short, goal, run)
    ]
    parts, exhausted = [Columns.none()], True
    for turn in run.random.permutation(len(pricers)).tolist():
        columns, duals, done = pricers[turn].price(duals, most, banned)
        parts.append(columns)
        exhausted &= done
    return Priced(Columns.join(parts), duals, exhausted)


def _sets_of_bases(short: Shortlist, goal: Goal, run: Run) -> Iterator[tuple[BaseGroup, Graph]]:
    """As many bases of a group as there is room for completion bounds."""
    for group, graph in zip(short.crew.groups, short.graphs, strict=True):
        cells = (group.fine if goal.proving or goal.fine else group.quick).size * len(graph.reports.leg)
        size = min(MOST_BASES, max(1, run.parameters.caps.layer_cells // cells))
        for first in range(0, len(group.bases), size):
            some = slice(first, first + size)
            part = replace(group, bases=group.bases[some], homes=group.homes[some], closing=group.closing[some])
            yield part, graph.of_bases(some)


class Pricer:
    """The walks from the starts of some bases."""

    def __init__(self, short: Shortlist, group: BaseGroup, graph: Graph, goal: Goal, run: Run) -> None:
        self.network, self.short, self.group, self.graph = short.network, short, group, graph
        self.goal = goal._replace(most_duties=min(goal.most_duties, group.most_duties))
        self.layers = group.fine if goal.proving or goal.fine else group.quick
        self.cells = len(group.bases) * self.layers.size * (len(short.duties.last) + 25 * len(graph.reports.leg))
        self.run = run if self.cells > 1_000_000 else run.alone()

    def price(self, duals: Duals, most: int, banned: Ints) -> Priced:
        goal, run = self.goal, self.run
        rates = Rates(self.network, self.short.crew, duals.side, run.parameters.blends)
        problem = self._subproblem(rates, duals, banned)
        stretches = self._stretches(np.argwhere(self.graph.by_base.most_away > 0), problem.arcs)
        lowered, caps = np.zeros(len(duals.legs)), run.parameters.caps
        walkers = [Walker(problem, goal, starts, lowered, most, len(stretches), caps) for starts in stretches]
        # As duals fall, the completion bounds go slack. They are renewed once the walks have cost as much.
        labels = 3000 + self.cells // run.parameters.cells_a_label // len(walkers)
        while any(walker.is_busy for walker in walkers) and not run.spent:
            self._renew(problem, rates, duals)
            for apart in (walkers[::2], walkers[1::2]):
                run.count(1e-6 * sum(run.spread(lambda walker: walker.walk(labels, run.budget), apart)))
            duals, lowered[:] = duals._replace(legs=duals.legs - lowered), 0
        finds = Finds._make(map(np.concatenate, zip(*(walker.finds for walker in walkers), strict=True)))
        return Priced(self._columns(finds), duals, all(walker.exhausted for walker in walkers))

    def _stretches(self, starts: Ints, arcs: DutyArcs) -> list[Ints]:
        """The starts by stretches of days that outlast any pairing, and the duty after it that a walk may look at.

        Walks from stretches that are not neighbours touch no leg and no bound in common, so they can go side by side.
        """
        table = self.network.table
        if table.period or not len(starts):
            return [starts]
        least = int(self.graph.by_base.most_away.max() + arcs.length.max() + (table.departure - table.report).max())
        minute = table.departure[self.graph.reports.leg[starts[:, 1]]]
        minute, span = minute - minute.min(), int(minute.max() - minute.min()) + 1
        count = max(1, min(span // least, MOST_STRETCHES))
        count = count - count % 4 if count > 3 else 1
        return [starts[minute * count // span == number] for number in range(count)]

    def _subproblem(self, rates: Rates, duals: Duals, banned: Ints) -> Subproblem:
        short, duties, graph = self.short, self.short.duties, self.graph
        arcs = arcs_between(
            self.network, duties.steps[:, 0] >> 2, duties.last, np.empty((len(duties.last), 4)), short.ends
        )
        rest_costs = np.zeros((1, 1, 1)) if short.rest_costs is None else short.rest_costs
        resources = resources_of(self.network, self.group.longest_rest)
        closing = rates.closing(self.group, self.goal.most_duties)
        ahead, after = (
            np.empty((len(self.group.bases), len(places.leg) * self.layers.size, 4))
            for places in (graph.reports, graph.releases)
        )
        lanes = rates.lanes(closing, self.layers)
        clocks = body_clocks(self.network.table) if self.network.analysis.states else NOT_FOLLOWED
        bases = np.array([home.base for home in self.group.homes], np.int64)
        return Subproblem(
            graph,
            duties,
            arcs,
            np.empty(len(duties.last)),
            rest_costs,
            resources,
            closing,
            lanes,
            ahead,
            after,
            duals.cuts,
            Body(clocks, bases, walking.DECLARED + resources.fields),
            banned,
        )

    def _renew(self, problem: Subproblem, rates: Rates, duals: Duals) -> None:
        value_duties(problem.duties, rates.shared, duals.legs, problem.reduced, problem.arcs.value)
        self.run.spread(
            lambda base: complete_backwards(
                self.graph, problem.arcs, problem.lanes, base, problem.ahead[base], problem.after[base]
            ),
            range(len(self.group.bases)),
        )
        self.run.count(5e-4 + 2.5e-9 * self.cells)

    def _columns(self, finds: Finds) -> Columns:
        network, group, analysis = self.network, self.group, self.network.analysis
        cost, earned, away = (finds.labels[:, field] for field in (walking.COST, walking.EARNED, walking.AWAY))
        report = network.table.report[finds.paths[:, 0] >> 2]
        first_day = group.homes[0].day(report)
        days = group.homes[0].day(report + away.astype(np.int64) - 1) - first_day + 1
        credit: Floats = (analysis.criteria @ np.array([earned, away, days, np.ones(len(days))])).max(axis=0)
        cost = cost + credit * network.problem.profile.costs.per_credit_hour / HOUR + away * analysis.per_minute_away
        cost = np.round(cost + group.closing[finds.base, days.clip(1, group.most_days) - 1, finds.duties - 1], 9)
        columns = Columns.of(network, finds.paths, np.array(group.bases)[finds.base], first_day, days, credit, cost)
        is_exact = group.exact and self.short.rest_costs is not None and not analysis.deferred
        if is_exact and analysis.states:
            return checked(network, columns, finds.labels[:, walking.IN_DOUBT] > 0)
        if not is_exact:
            columns = with_deferred_rules(network, columns, (*DEFERRED, Scope.DUTY) if analysis.states else DEFERRED)
        return with_body_clocks(network, columns) if group.graph.by_base.far.any() else columns
