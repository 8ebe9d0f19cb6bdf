"""A legal pairing that operates one leg, or the proof that the whole schedule holds none.

The search grows outwards from each duty that has the leg: back to the base, and on to the base. A blocked leg has
few ways on one of the two sides, so the proof is short even on a large schedule. All duties and both sides take
turns, so that a hub's countless ways on one side never hide a dead end on the other.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from copy import copy
from itertools import combinations, islice, tee
from typing import NamedTuple, TypeVar

from models.domain.plan import Duty, Pairing, Segment
from models.domain.progress import Budget
from models.domain.schedule import Leg
from models.evaluate.check import duty_facts, home_of
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable, kept, shifted
from models.rules import Scope
from models.rules.facts import RestFacts

Duties = tuple[Duty, ...]
Item = TypeVar("Item")
STEPS_A_TURN = 8


class Finding(NamedTuple):
    pairing: Pairing | None
    settled: bool  # there is the pairing, or there is none


class BaseSearch:
    """The search for one base. Its generators yield None for work that found nothing, to give others their turn."""

    def __init__(self, problem: Problem, timetable: Timetable, base: str, leg: Leg, taken: frozenset[str]) -> None:
        self.problem, self.timetable, self.ceilings = problem, timetable, timetable.ceilings
        self.leg, self.taken = leg, taken
        self.home = home_of(base, problem.schedule.clock(base), problem.profile)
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
            yield self._around(duty) if duty and target in duty and self._fits((duty,)) else None

    def _may_start(self, chain: Duty) -> bool:
        return self._at_base(chain, False) or (self.may_rest and self.timetable.has_flight_before_rest(chain[0]))

    def _may_end(self, chain: Duty) -> bool:
        return self._at_base(chain, True) or (self.may_rest and self.timetable.has_flight_after_rest(chain[-1]))

    def _around(self, duty: Duty) -> Iterator[Pairing | None]:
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
        return None if pairing in self.problem.forbidden or self.problem.judge(pairing).faults else pairing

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
        return _in_turn(self._duties_at(first, True) for first in self.timetable.after_rest(duty, self.home))

    def _before(self, duty: Duty) -> Iterator[Duty | None]:
        airport, departure, overhead = duty[0].leg.origin, duty[0].departure, self.ceilings.overhead
        lasts = self.timetable.arrivals.between(airport, departure - self.timetable.longest_stop, departure - overhead)
        for other in _in_turn(self._duties_at(last, False) for last in reversed(lasts)):
            rest = other and RestFacts(duty_facts(other, self.home), departure - other[-1].arrival - overhead)
            yield other if rest and all(kept(self.problem.profile, Scope.REST, rest)) else None

    def _duties_at(self, segment: Segment, onwards: bool) -> Iterator[Duty | None]:
        """The legal duties that start, or end, with a leg. Each is worked out once, when first asked for."""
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
            free = [place for place, segment in enumerate(chain) if segment.leg.id not in self.taken]
            for count in range(len(free), max(0, len(chain) - most) - 1, -1):
                for operated in combinations(free, count):
                    duty = tuple([Segment(s.leg, s.shift, place not in operated) for place, s in enumerate(chain)])
                    yield duty if all(kept(self.problem.profile, Scope.DUTY, duty_facts(duty, self.home))) else None


def _in_turn(sources: Iterable[Iterator[Item | None] | None]) -> Iterator[Item | None]:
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


def find_pairing(
    problem: Problem, timetable: Timetable, leg: Leg, bases: Iterable[str], taken: frozenset[str], budget: Budget
) -> Finding:
    """A legal pairing that is not forbidden, operates `leg`, and at most rides the `taken` legs."""
    for pairing in _in_turn(_in_turn(BaseSearch(problem, timetable, base, leg, taken).attempts()) for base in bases):
        if pairing:
            return Finding(pairing, True)
        if budget.spent:
            return Finding(None, False)
    return Finding(None, True)
