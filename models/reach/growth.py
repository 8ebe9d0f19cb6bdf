"""Pairings without a solver: they grow outwards from one duty, back to the base and on to the base.

The two sides take turns, so that a hub's countless ways on one side never hide a dead end on the other. Generators
yield None for work that found nothing, which gives others their turn and lets the caller count steps.
"""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TypeVar

from models.domain.plan import Duty, Pairing, Segment
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable
from models.rules import Scope

Duties = tuple[Duty, ...]
Item = TypeVar("Item")
STEPS_A_TURN = 8


class Growth(ABC):
    """The pairings of one base. A subclass says which duties there are."""

    def __init__(self, problem: Problem, timetable: Timetable, base: str) -> None:
        self.problem, self.timetable, self.ceilings = problem, timetable, timetable.ceilings
        self.home = problem.home(base)

    @abstractmethod
    def _duties_at(self, segment: Segment, onwards: bool) -> Iterator[Duty | None]:
        """The legal duties that start, or else end, with a leg."""

    def around(self, duty: Duty) -> Iterator[Pairing | None]:
        """The legal pairings that have this duty and that the problem allows."""
        sides = {onwards: self._ways(duty, onwards) for onwards in (False, True)}
        found: dict[bool, list[Duties]] = {False: [], True: []}
        while sides:
            for onwards in list(sides):
                try:
                    way = next(sides[onwards])
                except StopIteration:
                    if not found[onwards]:
                        return
                    del sides[onwards]
                    continue
                yield None
                if way is not None:
                    found[onwards].append(way)
                    for other in found[not onwards]:
                        yield self._pairing((*other, duty, *way) if onwards else (*way, duty, *other))

    def _pairing(self, duties: Duties) -> Pairing | None:
        if not self._fits(duties):
            return None
        pairing = Pairing(self.home.base, duties).canonical()
        return pairing if self.problem.allows(pairing) and not self.problem.judge(pairing).faults else None

    def _ways(self, duty: Duty, onwards: bool) -> Iterator[Duties | None]:
        """The duties that lead on from `duty` to the base, or from the base up to it; the fewest first."""
        queue: deque[Duties] = deque([(duty,)])
        if self._at_base(duty, onwards):
            yield ()
        while queue:
            duties = queue.popleft()
            if len(duties) >= self.ceilings.of(Scope.PAIRING, "duty_count").most:
                continue
            for other in self._after(duties[-1]) if onwards else self._before(duties[0]):
                if other and self._fits(longer := (*duties, other) if onwards else (other, *duties)):
                    queue.append(longer)
                    if self._at_base(other, onwards):
                        yield longer[1:] if onwards else longer[:-1]
                yield None

    def _at_base(self, duty: Duty, onwards: bool) -> bool:
        return bool(self.home.base == (duty[-1].leg.destination if onwards else duty[0].leg.origin))

    def _fits(self, duties: Duties) -> bool:
        """False only if no pairing that has these duties is legal."""
        operated = [segment.leg.id for duty in duties for segment in duty if not segment.deadhead]
        return (
            len(set(operated)) == len(operated) <= self.ceilings.of(Scope.PAIRING, "leg_count").most
            and len(duties) <= self.ceilings.of(Scope.PAIRING, "duty_count").most
            and duties[-1][-1].arrival <= self.ceilings.pairing_end(duties[0][0].departure, self.home)
        )

    def _after(self, duty: Duty) -> Iterator[Duty | None]:
        return in_turn(self._duties_at(first, True) for first in self.timetable.after_rest(duty, self.home))

    def _before(self, duty: Duty) -> Iterator[Duty | None]:
        airport, departure = duty[0].leg.origin, duty[0].departure
        overhead = self.ceilings.overhead_at(airport)
        lasts = self.timetable.arrivals.between(airport, departure - self.timetable.longest_stop, departure - overhead)
        for other in in_turn(self._duties_at(last, False) for last in reversed(lasts)):
            may_rest = other and self.timetable.may_rest(other, departure - other[-1].arrival - overhead, self.home)
            yield other if may_rest else None


def in_turn(sources: Iterable[Iterator[Item | None] | None]) -> Iterator[Item | None]:
    """All that the sources yield. They take turns, and a few more join in each round."""
    waiting = iter(sources)
    running: list[Iterator[Item | None]] = []
    while (joining := list(islice(waiting, STEPS_A_TURN))) or running:
        yield None
        turns, running = [*running, *filter(None, joining)], []
        for source in turns:
            steps = list(islice(source, STEPS_A_TURN))
            yield from steps
            if len(steps) == STEPS_A_TURN:
                running.append(source)
