"""Pricing: from shortlists of duties and the duals to new columns."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from models.domain.schedule import HOUR
from models.search.arrays import Floats, Ints
from models.search.master.columns import Columns
from models.search.master.duals import Duals
from models.search.network.bases import BaseGroup
from models.search.network.graph import Graph
from models.search.pricing import walk as walking
from models.search.pricing.completion import complete_backwards
from models.search.pricing.deferred import with_body_clocks, with_deferred_rules
from models.search.pricing.lanes import LAST, Rates
from models.search.pricing.resources import resources_of
from models.search.pricing.shortlist import Shortlist, arcs_between
from models.search.pricing.walk import DeadEnds, Finds, Goal, Stack, Subproblem, duty_values, walk
from models.search.run import Run

MOST_BASES = 4000  # at once: the walk's table of dead ends has twelve bits for them
LABELS_AT_ONCE = 300_000  # between two looks at the clock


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
        cells = (group.fine if goal.proving else group.quick).size * len(graph.reports.leg)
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
        self.layers = group.fine if goal.proving else group.quick
        self.cells = len(group.bases) * self.layers.size * (len(short.duties.last) + 25 * len(graph.reports.leg))
        self.run = run if self.cells > 1_000_000 else run.alone()

    def price(self, duals: Duals, most: int, banned: Ints) -> Priced:
        goal, run, caps = self.goal, self.run, self.run.parameters.caps
        rates = Rates(self.network, self.short.crew, duals.side, run.parameters.blend)
        problem = self._subproblem(rates, duals, banned)
        stack, dead_ends, finds = self._stack(problem), self._dead_ends(problem), self._finds(most)
        starts: Ints = np.argwhere(self.graph.by_base.most_away > 0)
        unfinished, count, stale = starts[:0], 0, np.inf
        goes_on_when_full = goal.proving and goal.lowering > 0
        while len(starts) and not run.spent and (goes_on_when_full or count < len(finds.paths) - 1):
            # As duals fall, the completion bounds go slack. They are renewed once the walk has cost as much.
            if stale >= 3000 + self.cells // 60:
                duals, stale = duals._replace(legs=duals.legs - stack.lowered), 0
                stack.lowered[:] = 0
                self._renew(problem, rates, duals)
                starts = self._promising(problem, starts)
            labels, outcomes = min(LABELS_AT_ONCE, 3000 + self.cells // 60), np.empty(len(starts), np.int64)
            room = Finds._make(field[count:] for field in finds)
            done, added, made = walk(problem, goal, starts, labels, stack, dead_ends, room, outcomes)
            run.count(1e-6 * made)
            unfinished = np.concatenate([unfinished, starts[:done][outcomes[:done] != walking.EXHAUSTED]])
            starts, count, stale = starts[done:], count + added, stale + made
            if goes_on_when_full and not len(starts) and goal.labels < caps.labels_from_a_start:
                goal = goal._replace(labels=min(3 * goal.labels, caps.labels_from_a_start))
                starts, unfinished, stale = unfinished, starts, np.inf
        columns = self._columns(Finds._make(field[:count] for field in finds))
        return Priced(columns, duals._replace(legs=duals.legs - stack.lowered), not len(starts) + len(unfinished))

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
        return Subproblem(graph, duties, arcs, rest_costs, resources, closing, lanes, ahead, after, duals.cuts, banned)

    def _renew(self, problem: Subproblem, rates: Rates, duals: Duals) -> None:
        duty_values(problem.duties, rates.shared, duals.legs, problem.arcs.value)
        self.run.spread(
            lambda base: complete_backwards(
                self.graph, problem.arcs, problem.lanes, base, problem.ahead[base], problem.after[base]
            ),
            range(len(self.group.bases)),
        )
        self.run.count(5e-4 + 2.5e-9 * self.cells)

    def _promising(self, problem: Subproblem, starts: Ints) -> Ints:
        """The starts that may have a pairing under the mark, the most promising first. The others are exhausted."""
        base, report = starts.T
        rows = report * self.layers.size + self.graph.by_base.head_start[base, report] * bool(self.layers.days)
        bounds = problem.ahead[base, rows, : LAST + 1 - problem.lanes.timed].max(axis=1)
        return starts[np.argsort(bounds, kind="stable")[: np.count_nonzero(bounds < self.goal.below)]]

    def _stack(self, problem: Subproblem) -> Stack:
        depths, legs, by_base = 2 * self.goal.most_duties, len(self.network.table), self.graph.by_base
        options = 1 + max(int(np.diff(problem.arcs.start).max()), int((by_base.end_slot - by_base.first_slot).max()))
        return Stack(
            label=np.zeros((depths, _label_width(problem))),
            place=np.zeros(depths, np.int64),
            choice=np.zeros(depths, np.int64),
            options=np.zeros((depths, options), np.int64),
            bounds=np.zeros((depths, options)),
            untried=np.zeros(depths, np.int64),
            conclusive=np.zeros(depths, np.bool_),
            cursor=np.array([0, -1, 0]),
            taken=np.zeros(legs, np.int32),
            hits=np.zeros((len(problem.cuts.duals), 2), np.int64),
            lowered=np.zeros(legs),
        )

    def _dead_ends(self, problem: Subproblem) -> DeadEnds:
        bucket = 32 if self.goal.proving else 4
        wanted = bucket * len(self.group.bases) * len(self.graph.reports.leg) * min(4, self.goal.most_duties)
        buckets = 1 << max(1, min(wanted, self.run.parameters.caps.dead_ends) // bucket).bit_length() - 1
        labels = np.empty((buckets, bucket, _label_width(problem) - walking.KIND))
        return DeadEnds(np.empty((buckets, bucket), np.int64), labels, np.zeros(buckets, np.int64))

    def _finds(self, most: int) -> Finds:
        width = self.goal.most_duties * self.short.duties.steps.shape[1]
        rows = 1 + max(1, min(most, self.run.parameters.caps.found_steps // width))
        paths = np.empty((rows, width), np.int32)
        return Finds(paths, np.empty((rows, walking.KIND)), np.empty(rows, np.int64), np.empty(rows, np.int64))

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
        columns = columns if is_exact else with_deferred_rules(network, columns)
        return with_body_clocks(network, columns) if group.graph.by_base.far.any() else columns


def _label_width(problem: Subproblem) -> int:
    return walking.DECLARED + problem.resources.fields + int(problem.closing.rates_compared.shape[1])
