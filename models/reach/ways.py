"""Where each base's crews could be, and when, if there were no rules. All legs are worked out at once, as arrays."""

from collections.abc import Sequence
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

from models.domain.schedule import Schedule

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
    """The tables are [base, leg], with the legs in the schedule's order."""

    def __init__(self, schedule: Schedule, bases: Sequence[str]) -> None:
        legs, self.period = schedule.legs, schedule.period.minutes
        code = {airport: number for number, airport in enumerate({*schedule.airports, *bases})}
        self.origin, self.destination = (
            np.fromiter(map(code.__getitem__, map(attrgetter(end), legs)), np.int64)
            for end in ("origin", "destination")
        )
        self.departure, self.arrival = (
            np.fromiter(map(attrgetter(time), legs), np.int64) for time in ("departure", "arrival")
        )
        self.bases = np.array([code[base] for base in bases], np.int64)
        # Where flights repeat, time is no obstacle: a crew can always wait for the next one.
        leaves, lands = (time * (not self.period) for time in (self.departure, self.arrival))
        soonest = _soonest(self.bases, len(code), self.origin, self.destination, leaves, lands)
        latest = -_soonest(self.bases, len(code), self.destination, self.origin, -lands, -leaves)
        self.comes: Flags = soonest[:, self.origin] <= leaves
        self.returns: Flags = latest[:, self.destination] >= lands
        self.ever_comes: Flags = (soonest < NEVER)[:, self.origin]
        self.ever_returns: Flags = (latest > -NEVER)[:, self.destination]

    def stranded_after(self, wait: int) -> Flags:
        """For each leg: it lands away from the bases, and nothing leaves there within so many minutes."""
        return self._stranded(self.destination, self.arrival, self.origin, self.departure, wait)

    def stranded_before(self, wait: int) -> Flags:
        return self._stranded(self.origin, -self.departure, self.destination, -self.arrival, wait)

    def _stranded(self, place: Ints, time: Ints, event_place: Ints, event_time: Ints, wait: int) -> Flags:
        if period := self.period:
            time, event_place = time % period, np.tile(event_place, 2)
            event_time = np.concatenate([event_time % period, event_time % period + period])
        events = Events(event_place, event_time)
        return np.asarray((events.times[events.next(place, time)] - time > wait) & ~np.isin(place, self.bases))
