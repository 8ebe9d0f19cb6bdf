"""A schedule as arrays, and pairings as rows of whole numbers.

A *node* is a leg in one period: `copy * len(timetable) + leg`. A *step* is `node * 4`, plus `RIDDEN` for a deadhead,
plus `OPENS` for the first leg of a duty. A *path* is a row of steps, padded with -1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from models.domain.plan import Pairing, Segment
from models.domain.schedule import Leg
from models.evaluate.problem import Problem
from models.rules.facts import DutyFacts, Home, LegFacts
from models.rules.pairing import fleet_group
from models.search.arrays import Flags, Ints, kernel

OPENS, RIDDEN = 1, 2


@kernel
def operated_legs(paths: Ints, legs: int) -> Ints:
    """The legs that each row of steps operates, padded with -1."""
    operated = np.full(paths.shape, -1, np.int32)
    for row in range(len(paths)):
        count = 0
        for position in range(paths.shape[1]):
            step = paths[row, position]
            if step >= 0 and not step & RIDDEN:
                operated[row, count] = (step >> 2) % legs
                count += 1
    return operated


@dataclass(frozen=True)
class Timetable:
    """Legs in order of departure. A periodic leg's departure is brought inside the period."""

    all_legs: Sequence[Leg]
    all_places: Mapping[str, int]
    airports: Mapping[str, int]
    period: int
    place: Ints  # of each leg here in `all_legs`
    origin: Ints
    destination: Ints
    departure: Ints
    arrival: Ints
    aircraft: Ints  # 0: not named
    fleet: Ints

    @classmethod
    def of(cls, problem: Problem) -> "Timetable":
        schedule, period = problem.schedule, problem.schedule.period.minutes
        legs = sorted(schedule.legs, key=lambda leg: leg.departure % period if period else leg.departure)
        airports = {name: code for code, name in enumerate(schedule.airports)}
        tails = {name: code for code, name in enumerate(sorted({"", *(leg.aircraft for leg in legs)}))}
        groups = {fleet: fleet_group(fleet, problem.profile) for fleet in {leg.fleet for leg in legs}}
        fleets = {name: code for code, name in enumerate(sorted(set(groups.values())))}
        rows = [
            (airports[origin], airports[to], departure, arrival, tails[tail], fleets[groups[fleet]])
            for _, origin, to, departure, arrival, _, tail, fleet in legs
        ]
        origin, destination, departure, arrival, aircraft, fleet = np.array(rows, np.int64).reshape(-1, 6).T.copy()
        if period:
            departure, arrival = departure % period, arrival - departure // period * period
        places = {leg.id: place for place, leg in enumerate(legs)}
        everything = np.arange(len(legs))
        return cls(legs, places, airports, period, everything, origin, destination, departure, arrival, aircraft, fleet)

    def __len__(self) -> int:
        return len(self.place)

    def part(self, keep: Flags) -> "Timetable":
        return replace(
            self,
            place=self.place[keep],
            origin=self.origin[keep],
            destination=self.destination[keep],
            departure=self.departure[keep],
            arrival=self.arrival[keep],
            aircraft=self.aircraft[keep],
            fleet=self.fleet[keep],
        )

    def code(self, airport: str) -> int:
        return self.airports.get(airport, -1)

    @cached_property
    def _index(self) -> dict[int, int]:
        return {place: index for index, place in enumerate(self.place.tolist())}

    def path(self, pairing: Pairing) -> list[int] | None:
        """None if the pairing takes a leg that is not in this part."""
        steps = []
        first_copy = pairing.departure // self.period if self.period else 0
        for duty in pairing.duties:
            for position, segment in enumerate(duty):
                if (leg := self._index.get(self.all_places[segment.leg.id])) is None:
                    return None
                copy = segment.departure // self.period - first_copy if self.period else 0
                steps.append((copy * len(self) + leg) * 4 + RIDDEN * segment.deadhead + OPENS * (position == 0))
        return steps

    def pairing(self, base: str, path: Ints) -> Pairing:
        duties: list[list[Segment]] = []
        for step in path[path >= 0].tolist():
            copy, index = divmod(step // 4, len(self))
            leg = self.all_legs[self.place[index]]
            if step & OPENS:
                duties.append([])
            shift = int(self.departure[index]) + copy * self.period - leg.departure
            duties[-1].append(Segment(leg, shift, bool(step & RIDDEN)))
        return Pairing(base, tuple(map(tuple, duties))).canonical()

    def duty_facts(self, steps: Ints, home: Home, used: Flags | bool = True) -> DutyFacts:
        """Columns of facts for duties given as rows of steps."""
        counts = (steps >= 0).sum(axis=1)
        rows, legs = np.arange(len(steps)), []
        for slot in range(int(counts.max(initial=1))):
            step, real = steps[rows, np.minimum(slot, counts - 1)], slot < counts
            copy, leg = np.divmod(step // 4, len(self))
            times = self.departure[leg] + copy * self.period, self.arrival[leg] + copy * self.period
            legs.append(LegFacts(self.origin[leg], self.destination[leg], *times, real & (step & RIDDEN == 0), real))
        return DutyFacts(home, legs, used)
