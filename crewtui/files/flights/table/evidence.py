"""What holds in any real schedule, as measures on a few of its legs. Their times may be local, in unknown zones."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from models.domain.schedule import DAY, HOUR

MOST = 0.8  # the share of legs that must agree with a reading; real files have faults
SHORTEST, LONGEST = 10, 20 * HOUR  # of a leg, in minutes


class Flown(NamedTuple):
    """A leg, with the cell of the column that is on trial."""

    cell: str
    day: Hashable  # whatever the row says of when it flies
    departure: int
    arrival: int | None
    origin: str
    destination: str
    tail: str
    duration: int | None

    @property
    def by_clock(self) -> int | None:
        return None if self.arrival is None else (self.arrival - self.departure) % DAY


def _successions(legs: Iterable[Flown]) -> Iterator[tuple[Flown, Flown]]:
    """Each two legs that follow each other on one day, and have the same cell."""
    days: dict[Hashable, set[Flown]] = {}
    for leg in legs:
        days.setdefault((leg.cell, leg.day), set()).add(leg)
    for day in days.values():
        yield from pairwise(sorted(day, key=lambda leg: (leg.departure, leg.origin, leg.destination)))


def _share(tests: Iterable[bool]) -> float | None:
    results = list(tests)
    return sum(results) / len(results) if results else None


def chaining(legs: Iterable[Flown]) -> float | None:
    """How often an aircraft's next leg leaves from where it is. None if no aircraft has a next leg."""
    return _share(a.destination == b.origin and not _overlap(a, b) for a, b in _successions(legs))


def _overlap(first: Flown, second: Flown) -> bool:
    length = first.by_clock if first.by_clock is not None and first.by_clock < LONGEST else None
    return second.departure < first.departure + (SHORTEST if length is None else length)


def overlapping(legs: Iterable[Flown]) -> float:
    """How often an aircraft would leave before it has landed."""
    return _share(_overlap(a, b) for a, b in _successions(legs)) or 0


def reused(legs: Sequence[Flown]) -> float:
    """How often a flight number would leave an airport a second time on one day."""
    departures = {(leg.cell, leg.day, leg.origin, leg.departure, leg.destination) for leg in legs}
    return 1 - len({departure[:3] for departure in departures}) / len(departures) if departures else 0


def splits_tails(legs: Iterable[Flown]) -> bool:
    """Whether aircraft would be of several fleets."""
    fleets: dict[str, set[str]] = {}
    for leg in legs:
        fleets.setdefault(leg.tail, set()).add(leg.cell)
    return (_share(len(named) > 1 for tail, named in fleets.items() if tail) or 0) > 1 - MOST


def agreeing(legs: Iterable[Flown], leeway: float) -> float:
    """How often a duration is within a share of the time from departure to arrival, or whole zones away from it."""
    both = [(leg.duration or 0, length) for leg in legs if (length := leg.by_clock) is not None]
    near = (
        abs(length - given) <= length * leeway or (given >= SHORTEST and (length - given) % 30 == 0)
        for given, length in both
    )
    return _share(near) or 0


def are_flyable(routes: Sequence[tuple[str, str]], lengths: Sequence[int | None], across_zones: bool = False) -> bool:
    """Whether legs can last so long, and about equally long on each route. `across_zones`, some seem not to."""
    by_route: dict[tuple[str, str], list[int]] = {}
    for route, length in zip(routes, lengths, strict=True):
        if length is not None:
            by_route.setdefault(route, []).append(length)
    possible = _share(SHORTEST <= length <= LONGEST for lengths in by_route.values() for length in lengths) or 0
    usual = [(median(lengths), lengths) for lengths in by_route.values() if len(lengths) > 1]
    steady = _share(abs(length - middle) <= max(20, middle / 4) for middle, lengths in usual for length in lengths)
    return possible >= (0.5 if across_zones else MOST) and (steady is None or steady >= MOST)
