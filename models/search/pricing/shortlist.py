"""The few duties worth pricing under the present duals, chosen from all of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from threading import Lock
from typing import Any, NamedTuple

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import NEVER, POSSIBLE, Flags, Floats, Ints, stack
from models.search.master.duals import Duals
from models.search.network.bases import BaseGroup
from models.search.network.facts import LateFacts, duty_columns
from models.search.network.graph import Graph
from models.search.network.network import CrewClass, Network
from models.search.network.rests import RestTable, rest_table
from models.search.pricing.by_state import by_state
from models.search.pricing.completion import DutyArcs, complete_backwards, complete_forwards, surround
from models.search.pricing.duty_set import DutySet
from models.search.pricing.enumeration import Batch, steps_of
from models.search.pricing.lanes import LAST, Rates
from models.search.pricing.spans import Spans, Valuation, best_duties, spans_of
from models.search.pricing.stations import likely_ends
from models.search.run import Run

ARCS_AT_ONCE = 100_000  # between two looks at the clock


class Duties(NamedTuple):
    """In the order of their first legs."""

    steps: Ints
    operated: Ints  # rows of legs, padded with -1
    last: Ints  # node
    credit: Floats
    cost: Floats
    class_before: Ints  # in the table of what rests cost
    class_after: Ints
    # These are [duty, state of the crew]. A network that does not follow it has one state, and no surcharges.
    surcharge: Floats
    rest_owed: Ints
    resource_use: Floats


class Selection(NamedTuple):
    """Which duties to shortlist: `most` for each first leg, of those that may be in a pairing under `below`."""

    below: float
    most: int
    for_proof: bool = False
    overflowed: bool = False  # the last try had more such duties than it could list


@dataclass(frozen=True)
class Shortlist:
    """Under the duals that chose it, a pairing with a duty that is not listed has a reduced cost of at least `floor`,
    or else of at least the `omitted` value of a leg that it operates."""

    network: Network
    crew: CrewClass
    duties: Duties
    rest_costs: Floats | None  # as in `RestTable`; None if that would be too large
    floor: float
    omitted: Floats
    count: int  # of all duties
    whole: bool  # the network has no other duty that a pairing can take

    @cached_property
    def ends(self) -> tuple[Flags, Flags]:
        """The legs that its duties start with, and those that they end with."""
        legs = len(self.crew.fleet)
        return np.bincount(self.duties.steps[:, 0] >> 2, minlength=legs) > 0, np.bincount(
            self.duties.last % legs, minlength=legs
        ) > 0

    @cached_property
    def graphs(self) -> list[Graph]:
        """Of each group of bases, with just those legs."""
        return [group.graph.only(*self.ends) for group in self.crew.groups]

    def without(self, closed: Flags) -> "Shortlist":
        """Less the duties that operate one of these legs."""
        keep = np.flatnonzero(~np.append(closed, False)[self.duties.operated].any(axis=1))
        return replace(self, duties=Duties._make(field.take(keep, axis=0) for field in self.duties))


def arcs_between(network: Network, first: Ints, last: Ints, value: Floats, ends: tuple[Flags, Flags]) -> DutyArcs:
    """From first legs, in order, to last nodes, in a graph that has only these `ends`."""
    table = network.table
    copy, leg = np.divmod(last, np.int32(len(table)))
    start = np.append(0, np.cumsum(np.bincount(first, minlength=len(table))[ends[0]]))
    length: Ints = table.release.astype(np.int32)[leg] - table.report.astype(np.int32)[first]
    length += copy * np.int32(table.period)
    release = (np.cumsum(ends[1], dtype=np.int32) - 1)[leg]
    return DutyArcs(start, release, length, (copy * (table.period // DAY)).astype(np.int16), value)


def shortlist(every: DutySet, open_legs: Flags, duals: Duals, selection: Selection, run: Run) -> Shortlist:
    network, crew, legs = every.network, every.crew, len(open_legs)
    rates, operable = Rates(network, crew, duals.side, run.parameters.blends), open_legs & crew.fleet
    for_riding = np.where(network.table.ridden_rows, np.where(open_legs, duals.legs, -NEVER), 0.0)
    by_step = np.column_stack([np.where(operable, duals.legs, -NEVER), for_riding])
    valuation = Valuation(np.tile(by_step.ravel(), network.connections.nodes // legs), rates.shared)
    spans, count, all_enumerated = _spans(every, open_legs, valuation, run)
    first = np.repeat(np.arange(legs, dtype=np.int32), np.diff(spans.start))
    if (likely := None if selection.for_proof else likely_ends(network, crew, duals.legs * operable, run)) is None:
        _set_contexts(network, crew, first, spans, rates, selection, run)
    else:
        own = np.flatnonzero(likely[0][first] & likely[1][spans.node % legs])
        some = Spans(spans.start, spans.node[own], spans.value[own], spans.context[own])
        _set_contexts(network, crew, first[own], some, rates, selection, run)
        spans.context[own] = some.context

    best, marks = spans.context[:, LAST], np.full(legs, selection.below)
    if not selection.for_proof:
        # Most legs of a large airline can only be ridden. Were each to have its share, they would swamp the list.
        ridden = best[~operable[first] & (best < selection.below)]
        most = int(run.parameters.ridden_starts * selection.most * max(200, int(operable.sum())))
        marks[~operable] = np.partition(ridden, most)[most] if len(ridden) > most else selection.below
    promising = np.bincount(first[best < marks[first]], minlength=legs) > 0
    omitted, lock = np.full(len(valuation.duals) // 2 + 1, NEVER), Lock()

    def choose(batch: Batch) -> tuple[Ints, Ints, Floats, Floats]:
        entries, left_out = best_duties(batch, valuation, spans, marks, selection.most)
        with lock:
            np.minimum(omitted, left_out, out=omitted)
        return (
            steps_of(batch.step, batch.parent, entries),
            batch.step[entries] >> 2,
            batch.credit[entries],
            batch.cost[entries],
        )

    steps, *others = zip(*every.scan(choose, promising, open_legs, run), strict=True)
    last, credit, cost = map(np.concatenate, others)
    duties, rest_costs = described(network, crew, stack(steps), last, credit, cost, run)
    floor = min(float(marks.min()), float(omitted[-1]))
    whole = all_enumerated and likely is None and min(floor, float(omitted.min())) >= POSSIBLE
    floor = floor if all_enumerated and network.complete else -np.inf
    return Shortlist(network, crew, duties, rest_costs, floor, omitted[:-1].reshape(-1, legs).min(axis=0), count, whole)


def _spans(every: DutySet, open_legs: Flags, valuation: Valuation, run: Run) -> tuple[Spans, int, bool]:
    """With the number of duties, and whether none was missed."""
    all_legs = np.ones(len(open_legs), np.bool_)
    found = every.scan(lambda batch: (*spans_of(batch, valuation), batch.whole), all_legs, open_legs, run)
    counts, nodes, values, duties, whole = zip(*found, strict=True)
    value = np.concatenate(values)
    del found, values
    start = np.append(0, np.cumsum(np.concatenate(counts)))
    return Spans(start, np.concatenate(nodes), value, np.full_like(value, NEVER)), sum(duties), all(whole)


def _set_contexts(
    network: Network, crew: CrewClass, first: Ints, spans: Spans, rates: Rates, selection: Selection, run: Run
) -> None:
    """`first` has each span's first leg."""
    legs = len(network.table)
    ends = np.bincount(first, minlength=legs) > 0, np.bincount(spans.node % np.int32(legs), minlength=legs) > 0
    arcs = arcs_between(network, first, spans.node, spans.value, ends)
    for group in crew.groups:
        _lower_contexts(group, group.graph.only(*ends), arcs, spans.context, rates, selection, run)


def _lower_contexts(
    group: BaseGroup, graph: Graph, arcs: DutyArcs, context: Floats, rates: Rates, selection: Selection, run: Run
) -> None:
    reports = len(graph.reports.leg)
    can_afford_fine = selection.overflowed or reports * group.fine.size <= run.parameters.fine_cells
    layers = group.fine if selection.for_proof and can_afford_fine else group.quick
    lanes = rates.lanes(rates.closing(group, group.most_duties), layers)
    chunks, lock = np.array_split(np.arange(reports), 1 + len(arcs.release) // ARCS_AT_ONCE), Lock()
    helped = run if len(chunks) > 1 else run.alone()

    def lower(base: int) -> None:
        run.on_time()
        ahead, after = (np.empty((len(places.leg) * layers.size, 4)) for places in (graph.reports, graph.releases))
        complete_backwards(graph, arcs, lanes, base, ahead, after)
        ends = complete_forwards(graph, arcs, lanes, base, ahead, selection.below), after
        with lock:  # the bases lower the same contexts
            helped.spread(lambda some: surround(graph, arcs, lanes, base, ends, some, selection.below, context), chunks)

    bases = np.flatnonzero(graph.by_base.most_away.any(axis=1)).tolist()
    at_once = max(1, run.parameters.caps.layer_cells // max(1, reports * layers.size))
    replace(helped, workers=min(helped.workers, at_once)).spread(lower, bases)
    passes = 1.2 if selection.for_proof else 2  # under a low mark, the forward pass reaches little
    run.count(len(bases) * (2e-4 + passes * layers.size * (3.5e-9 * len(arcs.release) + 5e-8 * reports)))


def described(
    network: Network, crew: CrewClass, steps: Ints, last: Ints, credit: Floats, cost: Floats, run: Run
) -> tuple[Duties, Floats | None]:
    """With all that the rules on rests and pairings ask of them."""
    table, analysis, count = network.table, network.analysis, len(steps)
    facts: Any = LateFacts(lambda: duty_columns(table, steps, crew.home))
    longest, cells = max(group.longest_rest for group in crew.groups), run.parameters.caps.rest_cells
    rests = rest_table(analysis.rest_between_duties, [facts], count, table.algebra, longest, cells)
    classes, demands = (rests or RestTable.free(count))[:2], by_state(network, facts, count)
    run.count(5e-4 + 1e-7 * count * demands.rest_owed.shape[1])
    duties = Duties._make([steps, table.rows(steps), last, credit, cost, *classes, *demands])
    return duties, rests.cost if rests else None
