"""Where each base's crews could be, and when, if there were no rules. Many legs are worked out at once, as arrays."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from models.reach.columns import FactColumns

Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]
NEVER = 2**34  # minutes; later than any date


class Events:
    """Times at places, sorted so that the next one at a place takes one binary search."""

    def __init__(self, places: Ints, times: Ints) -> None:
        keys = _key(places, times)
        self.order = np.argsort(keys)
        self._keys, self._places = keys[self.order], np.append(places[self.order], -1)
        self.times = np.append(times[self.order], NEVER)

    def next(self, places: Ints, times: Ints) -> Ints:
        """The rank of the first event at each place from a time on; -1 if there is none."""
        rank = np.searchsorted(self._keys, _key(places, times))
        return np.where(self._places[rank] == places, rank, -1)


def _key(places: Ints, times: Ints) -> Ints:
    return places * (4 * NEVER) + times


def _soonest(bases: Ints, airports: int, origin: Ints, destination: Ints, departure: Ints, arrival: Ints) -> Ints:
    """[base, airport]: the first arrival. Each round takes one more flight from where the last round got sooner."""
    routes, route = np.unique(origin * airports + destination, return_inverse=True)
    flights = Events(route, departure)
    # A later flight on a route may land first.
    landing = (
        np.minimum.accumulate(_key(route, arrival)[flights.order][::-1])[::-1] - _key(route, 0 * route)[flights.order]
    )
    landing = np.append(landing, NEVER)
    soonest = np.full((len(bases), airports), NEVER)
    soonest[np.arange(len(bases)), bases] = -NEVER
    improved = soonest < NEVER
    while improved.any():
        base, taken = np.nonzero(improved[:, routes // airports])
        starts, ends = np.divmod(routes[taken], airports)
        before = soonest.copy()
        np.minimum.at(soonest, (base, ends), landing[flights.next(taken, before[base, starts])])
        improved = soonest < before
    return soonest


class Ways:
    """Legs are their places in the schedule, and the tables are [base, leg]."""

    def __init__(self, facts: FactColumns, bases: Sequence[str], period: int) -> None:
        self.period = period
        self.departure, self.arrival = facts.column("departure"), facts.column("arrival")
        # Other texts have codes too, so the airports are numbered anew.
        ends = facts.column("origin"), facts.column("destination"), np.array([facts.code(base) for base in bases], int)
        number = np.cumsum(np.bincount(np.concatenate(ends)) > 0) - 1
        self.origin, self.destination, self.bases = (number[codes] for codes in ends)
        # Where flights repeat, time is no obstacle: a crew can always wait for the next one.
        self._leaves, self._lands = leaves, lands = self.departure * (not period), self.arrival * (not period)
        self._soonest = _soonest(self.bases, number[-1] + 1, self.origin, self.destination, leaves, lands)
        self._latest = -_soonest(self.bases, number[-1] + 1, self.destination, self.origin, -lands, -leaves)

    def comes(self, legs: Ints) -> Flags:
        return np.asarray(self._soonest[:, self.origin[legs]] <= self._leaves[legs])

    def returns(self, legs: Ints) -> Flags:
        return np.asarray(self._latest[:, self.destination[legs]] >= self._lands[legs])

    def ever_comes(self, legs: Ints) -> Flags:
        return np.asarray(self._soonest[:, self.origin[legs]] < NEVER)

    def ever_returns(self, legs: Ints) -> Flags:
        return np.asarray(self._latest[:, self.destination[legs]] > -NEVER)

    def stranded_after(self, legs: Ints, wait: int) -> Flags:
        """For each leg: it lands away from the bases, and nothing leaves there within so many minutes."""
        return self._stranded(self.destination[legs], self.arrival[legs], self.origin, self.departure, wait)

    def stranded_before(self, legs: Ints, wait: int) -> Flags:
        return self._stranded(self.origin[legs], -self.departure[legs], self.destination, -self.arrival, wait)

    def _stranded(self, place: Ints, time: Ints, event_place: Ints, event_time: Ints, wait: int) -> Flags:
        is_away = ~np.isin(place, self.bases)
        matters = np.isin(event_place, place[is_away])
        event_place, event_time = event_place[matters], event_time[matters]
        if period := self.period:
            time, event_place = time % period, np.tile(event_place, 2)
            event_time = np.concatenate([event_time % period, event_time % period + period])
        events = Events(event_place, event_time)
        return np.asarray((events.times[events.next(place, time)] - time > wait) & is_away)
