"""Zones from durations: in local times, arrival minus departure is the duration plus the change of zone."""

import heapq
from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from crewtui.files.flights.listing import Listing
from crewtui.files.flights.zones.clocks import offset_at
from models.domain.schedule import DAY, HOUR, Clock

ZONE_STEP = 15  # minutes; every offset in use is a multiple of this


class Drift(NamedTuple):
    origin: str
    destination: str
    day: int
    minutes: int  # ignoring whole days


class Fit(NamedTuple):
    """How well some clocks explain the drifts."""

    unexplained: int
    crossings: int  # explained legs that change zone
    both_ways: bool

    @property
    def is_good(self) -> bool:
        return self.unexplained <= self.crossings / 4


def _within_a_day(minutes: int) -> int:
    return (minutes + 11 * HOUR) % DAY - 11 * HOUR


def drifts_of(rows: list[Listing]) -> Counter[Drift]:
    seen = Counter(
        (row.origin, row.destination, row.departure // DAY, (row.arrival - row.departure - row.duration) % DAY)
        for row in rows
        if row.arrival is not None and row.duration is not None
    )
    return Counter({Drift(a, b, day, _within_a_day(minutes)): count for (a, b, day, minutes), count in seen.items()})


def fit(drifts: Counter[Drift], clocks: Mapping[str, Clock]) -> Fit:
    explained: Counter[int] = Counter()

    @cache
    def offsets(airport: str, day: int) -> set[int]:
        """On the day of a change of clocks, either offset may be the one."""
        return {offset_at(clocks[airport], (day + days) * DAY) for days in (-1, 2)} if airport in clocks else set()

    for (origin, destination, day, minutes), count in drifts.items():
        if any((b - a - minutes) % DAY == 0 for a in offsets(origin, day) for b in offsets(destination, day)):
            explained[minutes] += count
    both_ways = min(explained, default=0) < 0 < max(explained, default=0)
    return Fit(drifts.total() - explained.total(), explained.total() - explained[0], both_ways)


def relative_offsets(drifts: Counter[Drift]) -> list[dict[str, int]]:
    """For each connected network, its airports' offsets from its busiest one, along the routes with most evidence."""
    routes: Counter[tuple[str, str, int]] = Counter()
    traffic: Counter[str] = Counter()
    for (origin, destination, _, minutes), count in drifts.items():
        traffic[origin] += count
        traffic[destination] += count
        if minutes % ZONE_STEP == 0:
            routes[origin, destination, minutes] += count
            routes[destination, origin, -minutes] += count
    leaving: dict[str, list[tuple[int, int, str, int]]] = {}
    for (origin, destination, minutes), count in routes.items():
        leaving.setdefault(origin, []).append((-count, abs(minutes), destination, minutes))
    networks: list[dict[str, int]] = []
    placed: set[str] = set()
    for hub, _ in traffic.most_common():
        offsets, frontier = {}, [(0, 0, hub, 0)]
        while frontier:
            _, _, airport, offset = heapq.heappop(frontier)
            if airport not in placed:
                placed.add(airport)
                offsets[airport] = offset
                for weight, size, other, minutes in leaving.get(airport, ()):
                    heapq.heappush(frontier, (weight, size, other, offset + minutes))
        networks += [offsets] if offsets else []
    return networks


def anchored(
    offsets: dict[str, int], named: Mapping[str, Clock], listed: Mapping[str, Clock], moment: int
) -> tuple[dict[str, Clock], bool]:
    """A network's clocks, and whether they are tied to UTC: by one that is `named`, or by most of the `listed`."""
    known = {**listed, **named}
    shifts = {a: _within_a_day(offset_at(known[a], moment) - offsets[a]) for a in offsets if a in known}
    votes = Counter(shift for airport, shift in shifts.items() if airport in named) or Counter(shifts.values())
    shift, count = votes.most_common(1)[0] if votes else (0, 0)
    if not named.keys() & offsets.keys() and count <= len(offsets) / 2:
        return {airport: Clock(_within_a_day(offset)) for airport, offset in offsets.items()}, False
    agreeing = {airport: known[airport] for airport in shifts if shifts[airport] == shift or airport in named}
    return {airport: Clock(_within_a_day(offset + shift)) for airport, offset in offsets.items()} | agreeing, True
