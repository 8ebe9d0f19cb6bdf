"""A legal pairing that operates one leg, or the proof that the whole schedule holds none.

A pairing is grown from each duty that has the leg. A blocked leg has few ways on one of its two sides, so the proof is
short even on a large schedule.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import combinations, tee
from typing import NamedTuple

from models.domain.plan import Duty, Pairing, Segment
from models.domain.progress import Budget
from models.domain.schedule import Leg
from models.evaluate.check import is_legal_duty
from models.evaluate.facts import duty_facts
from models.evaluate.problem import Problem
from models.reach.growth import Growth, in_turn
from models.reach.timetable import Timetable, shifted
from models.rules import Scope


class Finding(NamedTuple):
    pairing: Pairing | None
    settled: bool  # there is the pairing, or there is none


class WitnessSearch(Growth):
    """It builds duties as it needs them, and only rides the `taken` legs."""

    def __init__(self, problem: Problem, timetable: Timetable, base: str, leg: Leg, taken: frozenset[str]) -> None:
        super().__init__(problem, timetable, base)
        self.leg, self.taken, self.conditions = leg, taken, problem.sure_conditions(base)
        self.may_rest = self.ceilings.of(Scope.PAIRING, "duty_count").most > 1
        self._duties: dict[tuple[str, bool], Iterator[Duty | None]] = {}
        self._neighbours: dict[tuple[Segment, bool], list[Segment]] = {}

    def attempts(self) -> Iterator[Iterator[Pairing | None] | None]:
        """A search for each legal duty that operates the leg."""
        target = Segment(self.leg)
        for onwards, is_open in ((False, self._may_start), (True, self._may_end)):
            for chain in self._chains(target, (onwards,)):
                if is_open(chain):
                    break
                yield None
            else:
                return
        for duty in self._legal(self._chains(target, (False, True))):
            yield self.around(duty) if duty and target in duty and self._fits((duty,)) else None

    def _is_free(self, leg: str) -> bool:
        return leg not in self.taken and leg not in self.problem.ride_only

    def _may_start(self, chain: Duty) -> bool:
        return self._at_base(chain, False) or (self.may_rest and self.timetable.has_flight_before_rest(chain[0]))

    def _may_end(self, chain: Duty) -> bool:
        return self._at_base(chain, True) or (self.may_rest and self.timetable.has_flight_after_rest(chain[-1]))

    def _duties_at(self, segment: Segment, onwards: bool) -> Iterator[Duty | None]:
        """Each is worked out once, when first asked for."""
        key = segment.leg.id, onwards
        if key not in self._duties:
            self._duties[key] = tee(self._legal(self._chains(Segment(segment.leg), (onwards,))), 1)[0]
        return (duty and shifted(duty, segment.shift) for duty in copy(self._duties[key]))

    def _chains(self, segment: Segment, directions: tuple[bool, ...]) -> Iterator[Duty]:
        """The chains of connecting legs that grow from one, in each of the directions in turn; the shortest first."""
        queue: deque[tuple[Duty, tuple[bool, ...]]] = deque([((segment,), directions)])
        while queue:
            chain, directions = queue.popleft()
            yield chain
            for place, onwards in enumerate(directions if len(chain) < self.ceilings.duty_size else ()):
                for other in self._connections(chain[-1] if onwards else chain[0], onwards):
                    longer = (*chain, other) if onwards else (other, *chain)
                    if longer[-1].arrival - longer[0].departure <= self.ceilings.duty_span:
                        queue.append((longer, directions[place:]))

    def _connections(self, segment: Segment, onwards: bool) -> list[Segment]:
        if (segment, onwards) not in self._neighbours:
            find = self.timetable.connections_after if onwards else self.timetable.connections_before
            self._neighbours[segment, onwards] = find(segment)
        return self._neighbours[segment, onwards]

    def _legal(self, chains: Iterable[Duty]) -> Iterator[Duty | None]:
        """Each chain with each choice of deadheads that makes it a legal duty."""
        most = self.ceilings.of(Scope.DUTY, "deadhead_count").most
        for chain in chains:
            yield None
            if not (self._may_start(chain) and self._may_end(chain)):
                continue
            free = [place for place, segment in enumerate(chain) if self._is_free(segment.leg.id)]
            for count in range(len(free), max(0, len(chain) - most) - 1, -1):
                for operated in combinations(free, count):
                    duty = tuple([Segment(s.leg, s.shift, place not in operated) for place, s in enumerate(chain)])
                    yield duty if is_legal_duty(duty_facts(duty, self.home), self.conditions) else None


def find_pairing(
    problem: Problem, timetable: Timetable, leg: Leg, bases: Iterable[str], taken: frozenset[str], budget: Budget
) -> Finding:
    """A legal pairing that is not forbidden, operates `leg`, and at most rides the `taken` legs."""
    for pairing in in_turn(in_turn(WitnessSearch(problem, timetable, base, leg, taken).attempts()) for base in bases):
        if pairing:
            return Finding(pairing, True)
        if budget.spent:
            return Finding(None, False)
    return Finding(None, True)
