"""How near legs are to each other, for crews that might swap them."""

import numpy as np

from models.search.arrays import Floats, Ints, sorting_key
from models.search.network.legs import LegTable


def time_apart(table: LegTable, minutes: Ints) -> Ints:
    period = table.period
    return np.abs((minutes + period // 2) % period - period // 2) if period else np.abs(minutes)


def remoteness(table: LegTable, legs: Ints, seeds: Ints) -> Floats:
    """For each of the legs, about how many flights lie between it and a seed at an airport that they share.

    Crews can swap only where they meet, and an hour at a hub holds more chances than a day at a spoke.
    """

    def ends(some: Ints) -> tuple[Ints, Ints]:
        minute = np.concatenate([table.departure[some], table.arrival[some]])
        return np.concatenate(
            [table.origin[some], table.destination[some]]
        ), minute % table.period if table.period else minute

    (airport, minute), (seed_airport, seed_minute) = ends(legs), ends(seeds)
    order = np.argsort(keys := sorting_key(seed_airport, seed_minute), kind="stable")
    following = np.searchsorted(keys[order], sorting_key(airport, minute))
    traffic, nearest = np.sqrt(np.bincount(airport))[airport], np.full(len(airport), np.inf)
    for seed in (order[following % len(order)], order[following - 1]):
        apart = time_apart(table, minute - seed_minute[seed]) + 30.0
        nearest = np.minimum(nearest, np.where(airport == seed_airport[seed], apart * traffic, 1e6 + apart * 1e3))
    return np.where(np.isin(legs, seeds), 0.0, nearest.reshape(2, -1).min(axis=0))
