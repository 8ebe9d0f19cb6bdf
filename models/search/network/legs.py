"""A schedule as arrays, and pairings as rows of whole numbers.

A *node* is a leg in one period: `copy * len(table) + leg`. A *step* is `node * 4`, plus `RIDDEN` for a deadhead, plus
`OPENS` for the first leg of a duty. A *path* is a row of steps, padded with -1.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.domain.plan import Pairing, Segment
from models.evaluate.problem import Problem
from models.rules.facts import Home
from models.rules.pairing import fleet_group
from models.rules.trees.arrays import Arrays
from models.search.arrays import Flags, Floats, Ints, kernel

OPENS, RIDDEN = 1, 2
PLAIN_FACTS = ("origin", "destination", "departure", "arrival")  # quicker to read from a leg than from its listing
KEY_FACTOR = 6364136223846793005  # a path's key is the polynomial of its steps at this odd number, modulo 2**64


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


@kernel
def path_keys(paths: Ints) -> Ints:
    """A 64-bit name for each pairing."""
    keys = np.zeros(len(paths), np.int64)
    for row in range(len(paths)):
        for position in range(paths.shape[1]):
            if paths[row, position] >= 0:
                keys[row] = keys[row] * KEY_FACTOR + paths[row, position] + 1
    return keys


class AllLegs:
    """The legs of a problem in order of departure, and a column for each of their facts. Texts are numbered."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.period = problem, (period := problem.schedule.period.minutes)
        self.legs = sorted(problem.schedule.legs, key=lambda leg: leg.departure % period if period else leg.departure)
        self.places = {leg.id: place for place, leg in enumerate(self.legs)}
        self._listed = [problem.listed(leg) for leg in self.legs]
        self._codes = dict(problem.text_codes)
        self.algebra = Arrays(self.code)
        self._columns: dict[str, NDArray[Any]] = {}
        departure, arrival = self.column("departure"), self.column("arrival")
        shift = departure // period * period if period else 0
        groups = {fleet: fleet_group(fleet, problem.profile) for fleet in sorted({leg.fleet for leg in self.legs})}
        self._columns |= {
            "departure": departure - shift,
            "arrival": arrival - shift,
            "fleet group": np.array([self.code(groups[leg.fleet]) for leg in self.legs], np.int64),
            "penalty": np.array([problem.penalty_for(leg) for leg in self.legs], np.float64),
        }

    def code(self, text: str) -> int:
        return self._codes.setdefault(text, len(self._codes))

    def column(self, fact: str) -> NDArray[Any]:
        if fact not in self._columns:
            values = [getattr(leg, fact) for leg in (self.legs if fact in PLAIN_FACTS else self._listed)]
            self._columns[fact] = np.array([self.code(one) for one in values] if isinstance(values[0], str) else values)
        return self._columns[fact]


class LegTable:
    """Some or all of the legs. A periodic leg's departure is brought inside the period."""

    def __init__(self, whole: AllLegs, place: Ints) -> None:
        self.whole, self.period, self.algebra = whole, whole.period, whole.algebra
        self.place = place  # of each leg in `whole`
        self._columns: dict[str, NDArray[Any]] = {}
        self.origin: Ints = self.column("origin")
        self.destination: Ints = self.column("destination")
        self.departure: Ints = self.column("departure")
        self.arrival: Ints = self.column("arrival")
        self.report: Ints = self.departure - self.column("briefing")  # of a duty that starts with the leg
        self.release: Ints = self.arrival + self.column("debriefing")
        self.aircraft: Ints = self.column("aircraft")  # 0: not named
        self.fleet: Ints = self.column("fleet group")
        self.penalty: Floats = self.column("penalty")  # for leaving it uncovered

    @classmethod
    def of(cls, problem: Problem) -> "LegTable":
        return cls(AllLegs(problem), np.arange(len(problem.schedule)))

    def __len__(self) -> int:
        return len(self.place)

    def column(self, fact: str) -> NDArray[Any]:
        if fact not in self._columns:
            self._columns[fact] = self.whole.column(fact)[self.place]
        return self._columns[fact]

    def part(self, legs: Flags | Ints) -> "LegTable":
        return LegTable(self.whole, self.place[legs])

    def between(self, first: int, last: int) -> Ints:
        """The legs that leave in a stretch of time. Those of a periodic schedule all do."""
        if self.period:
            return np.arange(len(self))
        return np.arange(*np.searchsorted(self.departure, [first, last + 1]))

    def home(self, base: str) -> Home:
        return self.whole.problem.home(base)._replace(base=self.whole.code(base))

    def copies(self, reach: int) -> int:
        """How many periods hold every node that leaves within `reach` minutes of the first period."""
        return 2 + reach // self.period if self.period else 1

    def unrolled(self, minutes: Ints, copies: int) -> Ints:
        """A time of each leg, for each node."""
        return (minutes + self.period * np.arange(copies)[:, None]).ravel()

    def path(self, pairing: Pairing) -> list[int] | None:
        """None if the pairing takes a leg that is not in this table."""
        places = [self.whole.places[segment.leg.id] for segment in pairing.segments]
        legs = np.searchsorted(self.place, places).clip(max=len(self) - 1)
        if self.place[legs].tolist() != places:
            return None
        steps, first_copy = [], pairing.departure // self.period if self.period else 0
        taken = ((segment, position) for duty in pairing.duties for position, segment in enumerate(duty))
        for leg, (segment, position) in zip(legs.tolist(), taken, strict=True):
            copy = segment.departure // self.period - first_copy if self.period else 0
            steps.append((copy * len(self) + leg) * 4 + RIDDEN * segment.deadhead + OPENS * (position == 0))
        return steps

    def pairing(self, base: str, path: Ints) -> Pairing:
        duties: list[list[Segment]] = []
        for step in path[path >= 0].tolist():
            copy, index = divmod(step // 4, len(self))
            leg = self.whole.legs[self.place[index]]
            if step & OPENS:
                duties.append([])
            shift = int(self.departure[index]) + copy * self.period - leg.departure
            duties[-1].append(Segment(leg, shift, bool(step & RIDDEN)))
        return Pairing(base, tuple(map(tuple, duties))).canonical()
