"""The few legs around one that an explanation's model chooses from: those on its best ways from and to a base."""

from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from models.domain.plan import Segment
from models.domain.schedule import DAY, Leg
from models.evaluate.facts import duty_facts
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable
from models.rules import Scope
from models.rules.facts import RestFacts

MOST_LEGS = 28
MOST_BASES = 3
STOPS_VISITED = 150  # on each side, once a way to a base is known
FLIGHTS_READ = 400  # at each stop
# A way's length is counted in legs, and these are worth as much as one.
WAIT_WORTH_A_LEG = DAY
LEGS_FOR_A_BROKEN_RULE = 1.5


class Way(NamedTuple):
    length: float
    segments: tuple[Segment, ...]


class NearbyLegs(NamedTuple):
    segments: list[Segment]  # in order of departure
    bases: list[str]
    shortest: int  # legs in the shortest round trip


def nearby_legs(problem: Problem, timetable: Timetable, leg: Leg, bases: list[str]) -> NearbyLegs | None:
    """None if no round trip through the leg was met. Under a freeze, they are for a crew that has yet to set out."""
    target = Segment(leg)
    inward, outward = (_ways(problem, timetable, target, bases, onwards) for onwards in (False, True))
    trips = {base: inward[base][0].length + outward[base][0].length for base in bases if inward[base] and outward[base]}
    if not (nearest := sorted(trips, key=trips.__getitem__)[:MOST_BASES]):
        return None
    ranked = sorted(
        (trips[base] + way.length - side[base][0].length, rank, way.segments)
        for rank, base in enumerate(nearest)
        for side in (inward, outward)
        for way in side[base]
    )
    chosen = {target, *inward[nearest[0]][0].segments, *outward[nearest[0]][0].segments}
    shortest = len(chosen)
    for _, _, segments in ranked:
        if len(more := chosen.union(segments)) <= MOST_LEGS:
            chosen = more
    return NearbyLegs(sorted(chosen, key=lambda segment: (segment.departure, segment)), nearest, shortest)


def _ways(
    problem: Problem, timetable: Timetable, target: Segment, bases: list[str], onwards: bool
) -> dict[str, list[Way]]:
    """For each base, the ways between it and the target, the best first."""
    found: dict[str, list[Way]] = defaultdict(list)
    visited: set[Segment] = set()
    frontier = [Way(0, (target,))]
    while frontier and len(visited) < STOPS_VISITED * (1 if found else 10):
        way = heappop(frontier)
        end = way.segments[-1]
        if (airport := end.leg.destination if onwards else end.leg.origin) in bases:
            found[airport].append(way)
        if end not in visited:
            visited.add(end)
            for length, segment in _steps(problem, timetable, end, onwards):
                heappush(frontier, Way(way.length + length, (*way.segments, segment)))
    return found


def _steps(problem: Problem, timetable: Timetable, end: Segment, onwards: bool) -> Iterator[tuple[float, Segment]]:
    """To each airport, the nearest flight that is a legal connection, the nearest after a rest, and the nearest not."""
    reach = problem.schedule.period.minutes + (4 if problem.schedule.period.minutes else 366) * DAY
    if onwards:
        others = timetable.departures.nearest(end.leg.destination, end.arrival, reach, FLIGHTS_READ)
        waits = [other.departure - end.arrival for other in others]
    else:
        others = timetable.arrivals.nearest(end.leg.origin, end.departure, -reach, FLIGHTS_READ)
        waits = [end.departure - other.arrival for other in others]
    connecting = set(timetable.connections_after(end) if onwards else timetable.connections_before(end))
    airport = end.leg.destination if onwards else end.leg.origin
    before = duty_facts((end,), problem.home(""))
    rests = RestFacts(before, np.array(waits, dtype=np.int64) - timetable.ceilings.overhead_at(airport))
    rested = set(timetable.allowed(others, Scope.REST, rests))
    seen = set()
    for other, wait in zip(others, waits, strict=True):
        kind = (other.leg.destination if onwards else other.leg.origin, other in connecting, other in rested)
        if kind not in seen and not problem.is_past(other.departure):
            seen.add(kind)
            yield 1 + wait / WAIT_WORTH_A_LEG + LEGS_FOR_A_BROKEN_RULE * (not any(kind[1:])), other
