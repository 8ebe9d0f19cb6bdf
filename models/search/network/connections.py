"""Which leg may follow which within a duty, and at what cost."""

from typing import Any, NamedTuple

import numpy as np

from models.rules import Scope
from models.rules.facts import ConnectionFacts
from models.search.arrays import POSSIBLE, Flags, Floats, Ints, sorting_key
from models.search.network.analysis import Analysis
from models.search.network.facts import LegColumns
from models.search.network.legs import LegTable
from models.search.run import Run

AT_ONCE = 500_000  # connections whose facts are in memory together


class Arcs(NamedTuple):
    """Node i connects to `target[start[i]:start[i + 1]]`, in order of departure."""

    start: Ints
    target: Ints
    cost: Floats  # [arc, whether the leg before is ridden]; one column where that makes no difference

    @property
    def source(self) -> Ints:
        return np.repeat(np.arange(len(self.start) - 1), np.diff(self.start))

    def only(self, keep: Flags) -> "Arcs":
        return Arcs(np.append(0, np.cumsum(keep))[self.start], self.target[keep], self.cost[keep])


class Connections(NamedTuple):
    operated: Arcs  # to a leg that the crew then operates
    ridden: Arcs
    complete: bool  # no legal connection is missing

    @property
    def nodes(self) -> int:
        return len(self.operated.start) - 1

    @property
    def widest(self) -> int:
        return max(int(np.diff(arcs.start).max()) for arcs in (self.operated, self.ridden))

    def thinned(self, table: LegTable, most: int) -> "Connections":
        """Each leg keeps its aircraft's next leg and its `most` soonest others. At 0 it keeps a single connection."""
        operated, ridden, _ = self
        source = operated.source
        tail, rank = table.aircraft[source % len(table)], np.arange(len(source)) - operated.start[source]
        aboard = np.flatnonzero((tail > 0) & (tail == table.aircraft[operated.target % len(table)]))
        aboard = aboard[np.diff(source[aboard], prepend=-1) > 0]
        keep = rank < most if most else (rank == 0) & ~np.isin(source, source[aboard])
        keep[aboard] = True
        keep_ridden = np.arange(len(ridden.target)) - ridden.start[ridden.source] < most
        complete = self.complete and bool(keep.all() and keep_ridden.all())
        return Connections(operated.only(keep), ridden.only(keep_ridden), complete)


def connections(table: LegTable, analysis: Analysis, leg_cost: Floats, reach: int, run: Run) -> Connections:
    """`reach` is the longest time from a duty's first departure to its last."""
    copies = table.copies(reach)
    departure, arrival = table.unrolled(table.departure, copies), table.unrolled(table.arrival, copies)
    origin, destination = np.tile(table.origin, copies), np.tile(table.destination, copies)
    may_take = np.tile(leg_cost < POSSIBLE, (copies, 1))
    waits = (
        analysis.ceilings.shortest(Scope.CONNECTION),
        min(reach, analysis.ceilings.of(Scope.CONNECTION, "length").most),
    )
    both, complete = [], True
    for ridden in (False, True):
        targets = np.flatnonzero(may_take[:, int(ridden)])
        keys = sorting_key(origin[targets], departure[targets])
        order = np.argsort(keys, kind="stable")
        first = np.searchsorted(keys[order], sorting_key(destination, arrival + waits[0]))
        end = np.searchsorted(keys[order], sorting_key(destination, arrival + waits[1]), side="right")
        counts = (end - first).clip(0) * may_take.any(axis=1)
        while counts.sum() > run.parameters.caps.connections / 2:
            counts, complete = np.minimum(counts, counts.max() * 3 // 4), False
        both.append(_arcs(table, analysis, targets[order], first, counts, ridden, run))
    return Connections(both[0], both[1], complete)


def _arcs(
    table: LegTable, analysis: Analysis, targets: Ints, first: Ints, counts: Ints, ridden: bool, run: Run
) -> Arcs:
    """The legal ones of each node's `counts` connections, which are the `targets` from its `first` on."""
    ends = np.cumsum(counts)

    def legal_arcs(nodes: Ints) -> tuple[Ints, Ints, Floats]:
        run.on_time()
        source = np.repeat(nodes, counts[nodes])
        offset = np.cumsum(counts[nodes]) - counts[nodes] - first[nodes]
        target = targets[np.arange(len(source)) - np.repeat(offset, counts[nodes])]
        cost = np.empty((len(source), 2 if analysis.connections_see_deadheads else 1))
        for before_ridden in range(cost.shape[1]):
            legs: list[Any] = [LegColumns(table, source, not before_ridden), LegColumns(table, target, not ridden)]
            (cost[:, before_ridden],) = analysis.connection_cost.run(table.algebra, ConnectionFacts.between(*legs))
        legal = np.flatnonzero(cost.min(axis=1) < POSSIBLE)
        return source[legal].astype(np.int32), target[legal].astype(np.int32), cost[legal]

    chunks = np.split(np.arange(len(counts)), np.searchsorted(ends, np.arange(AT_ONCE, ends[-1], AT_ONCE)))
    source, target, cost = map(np.concatenate, zip(*run.spread(legal_arcs, chunks), strict=True))
    run.count(6e-8 * int(ends[-1]))
    return Arcs(np.searchsorted(source, np.arange(len(counts) + 1, dtype=np.int32)), target, cost)
