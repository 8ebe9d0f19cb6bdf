"""The few of a large airline's legs that are worth riding in a repair. Nearly all the time would go to the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from models.domain.plan import Pairing
from models.rules import Scope
from models.search.arrays import Ints, sorting_key
from models.search.network.analysis import analysis_of
from models.search.network.legs import LegTable

AIRPORTS = 1 << 11  # more than that only makes some routes share their rides


class Offer(NamedTuple):
    most: int  # legs on one route at one time
    ways: Sequence[Pairing]  # all their legs are offered too


class Rides:
    """Of the `near` legs, the `most` nearest in time on a route that leave a crew time to connect, or to rest."""

    def __init__(self, table: LegTable, near: Ints, most: int) -> None:
        self.table, self.most, ceilings = table, most, analysis_of(table.whole.problem.profile).ceilings
        self.waits = ceilings.shortest(Scope.CONNECTION), ceilings.shortest(Scope.REST) + ceilings.overhead
        self.bases: Ints = np.array([table.whole.code(base) for base in table.whole.problem.bases])
        self.offered = offered = table.part(near[~table.is_flown[near]])
        self._onward = _sorted(_route(offered.origin, offered.destination), offered.departure)
        # On the way in, time runs backwards.
        self._inward = _sorted(_route(offered.destination, offered.origin), -offered.arrival)

    def between(self, legs: Ints, airports: Ints) -> Ints:
        """Those that bring a crew from one of the airports to one of the legs, or from that to the airport."""
        table, legs = self.table, legs[:, None]
        onward = self._next(*self._onward, _route(table.destination[legs], airports), table.arrival[legs])
        inward = self._next(*self._inward, _route(table.origin[legs], airports), -table.departure[legs])
        return np.asarray(self.offered.place[np.union1d(onward, inward)])

    def within_two(self, legs: Ints) -> Ints:
        """Those that join the legs to any airport, and those that join these to a base."""
        first = self.between(legs, np.union1d(self.offered.origin, self.offered.destination))
        return np.union1d(first, self.between(first, self.bases))

    def _next(self, order: Ints, keys: Ints, routes: Ints, wanted: Ints, ready: Ints) -> Ints:
        firsts = np.array([np.searchsorted(keys, sorting_key(wanted, ready + wait)) for wait in self.waits])
        ranks = firsts[..., None] + np.arange(self.most)
        return np.asarray(order[ranks[np.append(routes, np.full(self.most, -1))[ranks] == wanted[..., None]]])


def _sorted(routes: Ints, times: Ints) -> tuple[Ints, Ints, Ints]:
    order = np.argsort(keys := sorting_key(routes, times), kind="stable")
    return order, keys[order], routes[order]


def _route(origin: Ints, destination: Ints) -> Ints:
    return np.asarray(origin % AIRPORTS * AIRPORTS + destination % AIRPORTS)
