"""Narrowing a network to the pairings that keep the freeze.

Each crew on its way has its own copies of the legs that it has flown, and the table has no other past leg. A pairing
can start with a crew's first copy, then has no choice until the last, and goes on from there like any other. So all
rules, costs and proofs see whole pairings, and know nothing of the freeze.
"""

from dataclasses import replace

import numpy as np

from models.evaluate.problem import Problem
from models.search.arrays import NEVER, Flags, Ints
from models.search.network.bases import BaseGroup
from models.search.network.connections import Arcs, Connections
from models.search.network.legs import LegTable
from models.search.network.network import CrewClass, Network, network_of
from models.search.run import Run


def frozen_network(problem: Problem, table: LegTable, operable: Flags, run: Run, strays: bool = False) -> Network:
    network = network_of(problem, table, operable, run, strays)
    return _Copies(table).narrowed(network) if table.is_flown.any() else network


class _Copies:
    def __init__(self, table: LegTable) -> None:
        self.table, self.is_flown = table, table.is_flown
        following = table.column("following")
        found = np.searchsorted(table.place, following).clip(max=len(table) - 1)
        self.following: Ints = np.where(table.place[found] == following, found, -1)  # -1 also if it is not in the table
        self.is_bound: Flags = following >= 0  # another copy follows it
        self.rests_after: Flags = table.column("rests after")

    def narrowed(self, network: Network) -> Network:
        leg_cost, flown = network.leg_cost.copy(), np.flatnonzero(self.is_flown)
        leg_cost[flown, 1 - self.table.column("was ridden")[flown]] = NEVER
        operated, ridden, complete = network.connections
        connections = Connections(self._arcs(operated), self._arcs(ridden), complete)
        classes = [self._class(crew) for crew in network.classes]
        return replace(network, leg_cost=leg_cost, connections=connections, classes=classes)

    def _arcs(self, arcs: Arcs) -> Arcs:
        source = arcs.source
        as_flown = (arcs.target == self.following[source]) & ~self.rests_after[source]
        return arcs.only(np.where(self.is_bound[source], as_flown, ~self.is_flown[arcs.target]))

    def _class(self, crew: CrewClass) -> CrewClass:
        caps = crew.duty_caps.copy()
        caps[self.is_flown & ~self.table.column("opens duty")] = -1
        may_end = crew.may_end & (self.rests_after | ~self.is_bound)
        return replace(crew, groups=[self._group(group) for group in crew.groups], duty_caps=caps, may_end=may_end)

    def _group(self, group: BaseGroup) -> BaseGroup:
        by_base, report = group.graph.by_base, group.graph.slots.report
        slot_of = np.append(np.argsort(report), -1)
        # The slots of an airport are in order of time, so its copies come first.
        open_slots = np.append(np.flatnonzero(~self.is_flown[report]), len(report))
        next_open = open_slots[np.searchsorted(open_slots, np.arange(len(report) + 1))]
        only = slot_of[self.following]
        is_allowed = (by_base.first_slot <= only) & (only < by_base.end_slot)
        end = np.where(self.is_bound, np.where(is_allowed, only + 1, 0), by_base.end_slot)
        first = np.minimum(end, np.where(self.is_bound, only.clip(0), next_open[by_base.first_slot]))
        by_base = by_base._replace(
            most_away=by_base.most_away * (~self.is_flown | self.table.column("opens pairing")),
            at_home=by_base.at_home & ~self.is_bound,
            first_slot=first.astype(np.int32),
            bend_slot=by_base.bend_slot.clip(first, end).astype(np.int32),
            end_slot=end.astype(np.int32),
        )
        return replace(group, graph=group.graph._replace(by_base=by_base))
