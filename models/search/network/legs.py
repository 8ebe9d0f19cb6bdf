"""A schedule as arrays, and pairings as rows of whole numbers.

A *node* is a leg in one period: `copy * len(table) + leg`. A *step* is `node * 4`, plus `RIDDEN` for a deadhead, plus
`OPENS` for the first leg of a duty. A *path* is a row of steps, padded with -1.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from models.domain.plan import Pairing, Segment
from models.domain.schedule import Leg
from models.evaluate.problem import Problem
from models.reach.columns import fact_columns
from models.rules.facts import Home
from models.rules.trees.arrays import Arrays
from models.search.arrays import Flags, Floats, Ints, kernel

OPENS, RIDDEN = 1, 2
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
    """The legs of a problem in order of departure, and a column for each of their facts. Texts are numbered.

    Under a freeze it has, in place of the past legs, a copy of each leg that a crew on its way has taken. A crew's
    *rows* are the copies that it operated, or else its first. They share the penalty for leaving it stranded.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.period = problem, (period := problem.schedule.period.minutes)
        self._facts = facts = fact_columns(problem)
        self.code, self.algebra = facts.code, Arrays(facts.code)
        departure = facts.column("departure")
        later = np.flatnonzero(departure >= (-inf if problem.freeze is None else problem.freeze))
        copies = facts.places(segment.leg.id for flown in problem.underway for segment in flown.segments)
        source = np.append(copies, later)
        order = np.argsort(departure[source] % period if period else departure[source], kind="stable")
        self._source, place = source[order], np.empty_like(order)
        place[order] = np.arange(len(order))
        self._places = np.full(len(departure), -1)  # [place in the schedule]; of the legs that are not past
        self._places[later] = place[len(copies) :]

        self._columns: dict[str, NDArray[Any]] = {}
        shift = self.column("departure") // period * period if period else 0
        self._columns |= {
            "departure": self.column("departure") - shift,
            "arrival": self.column("arrival") - shift,
            "penalty": self.column("needed") * float(problem.penalty),
            "is row": ~self.column("ride only"),
        }
        self.crews: list[Ints] = []  # the places of each one's copies
        self._enter_crews(place[: len(copies)])

    def _enter_crews(self, copies: Ints) -> None:
        underway, columns = self.problem.underway, self._columns
        steps = [
            (crew, n == 0, s.deadhead)
            for crew, flown in enumerate(underway)
            for duty in flown.duties
            for n, s in enumerate(duty)
        ]
        crew, opens, ridden = np.array(steps, np.int64).reshape(-1, 3).T
        is_first, is_last = np.diff(crew, prepend=-1) > 0, np.diff(crew, append=len(underway)) > 0
        is_row = (ridden == 0) | (is_first & (np.bincount(crew, 1 - ridden)[crew] == 0))
        for name, values, otherwise in (
            ("crew", crew, -1),
            ("following", np.where(is_last, -1, np.roll(copies, -1)), -1),
            ("was ridden", ridden > 0, False),
            ("opens pairing", is_first, False),
            ("opens duty", opens > 0, False),
            ("rests after", ~is_last & (np.roll(opens, -1) > 0), False),
        ):
            columns[name] = np.full(len(self), otherwise)
            columns[name][copies] = values
        if not underway:
            return
        columns["is row"][copies] = is_row
        columns["penalty"][copies] = is_row * self.problem.stranding_penalty / np.bincount(crew, is_row)[crew]
        # A leg that is only ridden must not bring in a class of crews for its fleet.
        fleet, is_operated = self.column("fleet group"), columns["is row"] & ~columns["was ridden"]
        fleet[columns["was ridden"]] = fleet[is_operated.argmax()]
        ends = (np.flatnonzero(is_last) + 1).tolist()
        self.crews = [copies[first:end] for first, end in pairwise([0, *ends])]

    def __len__(self) -> int:
        return len(self._source)

    def leg(self, place: int) -> Leg:
        return self._facts.legs[int(self._source[place])]

    def places(self, ids: Iterable[str]) -> Ints:
        """-1 for a leg that is past."""
        return np.asarray(self._places[self._facts.places(ids)])

    def placings(self, pairing: Pairing) -> list[Ints]:
        """The places of its legs: once for each crew that has its past, and so never if it breaks the freeze."""
        places = self.places([segment.leg.id for duty in pairing.duties for segment in duty])
        if (flown := pairing.before(self.problem.freeze)) is None:
            return [places]
        crews = (self.crews[crew] for crew in self.problem.crews.get(flown, ()))
        return [np.concatenate([copies, places[len(copies) :]]) for copies in crews if places[: len(copies)].max() < 0]

    def rows(self, pairing: Pairing) -> list[list[int]]:
        """For each of its `placings`, the legs that it covers."""
        later = [s.leg.id for s in pairing.segments if not (s.deadhead or self.problem.is_past(s.leg.departure))]
        places: list[int] = self.places(later).tolist()
        if (flown := pairing.before(self.problem.freeze)) is None:
            return [places]
        return [self._crews_rows[crew] + places for crew in self.problem.crews.get(flown, ())]

    @cached_property
    def _crews_rows(self) -> list[list[int]]:
        return [copies[self._columns["is row"][copies]].tolist() for copies in self.crews]

    def column(self, fact: str) -> NDArray[Any]:
        if fact not in self._columns:
            self._columns[fact] = self._facts.column(fact)[self._source]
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
        self.is_flown: Flags = self.column("crew") >= 0  # it is a crew's copy of a past leg
        self.ridden_rows: Flags = self.column("was ridden") & self.column("is row")

    @classmethod
    def of(cls, problem: Problem) -> "LegTable":
        return cls(whole := AllLegs(problem), np.arange(len(whole)))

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

    def rows(self, paths: Ints) -> Ints:
        """The legs that each row of steps covers, padded with -1."""
        if self.ridden_rows.any():
            paths = np.where(self.ridden_rows[paths >> 2] & (paths >= 0), paths & ~RIDDEN, paths)
        return operated_legs(paths, len(self))

    def paths(self, pairing: Pairing) -> list[list[int]]:
        """One for each of its placings that this table has all the legs of."""
        found = (
            (places, np.searchsorted(self.place, places).clip(max=len(self) - 1))
            for places in self.whole.placings(pairing)
        )
        return [self._path(pairing, legs) for places, legs in found if (self.place[legs] == places).all()]

    def _path(self, pairing: Pairing, legs: Ints) -> list[int]:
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
            leg = self.whole.leg(self.place[index])
            if step & OPENS:
                duties.append([])
            shift = int(self.departure[index]) + copy * self.period - leg.departure
            duties[-1].append(Segment(leg, shift, bool(step & RIDDEN)))
        return Pairing(base, tuple(map(tuple, duties))).canonical()
