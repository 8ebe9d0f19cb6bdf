"""Pairings straight from engine `cp`'s duties, for when stage 2 is cut off or never starts."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice

from models.domain.plan import Duty, Pairing
from models.evaluate.check import home_of
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable, shifted
from models.rules import Scope

MOST_STEPS = 20_000  # the caller has been told to stop, so the work is bounded by a count
STEPS_A_START = 40
MOST_DUTIES = 4


def _worth(duty: Duty) -> int:
    """Minutes flown, less minutes ridden."""
    return sum(-segment.leg.duration if segment.deadhead else segment.leg.duration for segment in duty)


def _operated(duties: Sequence[Duty]) -> list[str]:
    return [segment.leg.id for duty in duties for segment in duty if not segment.deadhead]


class _Salvage:
    def __init__(self, problem: Problem, timetable: Timetable, duties: Mapping[str, Sequence[Duty]]) -> None:
        self.problem, self.timetable = problem, timetable
        self.covered = set(problem.locked_legs)
        self.homes = {base: home_of(base, problem.schedule.clock(base), problem.profile) for base in duties}
        self.longest = min(MOST_DUTIES, timetable.ceilings.of(Scope.PAIRING, "duty_count").most)
        self.best_first = sorted(((b, duty) for b in duties for duty in duties[b]), key=lambda one: -_worth(one[1]))
        self.starting: dict[tuple[str, str], list[Duty]] = defaultdict(list)
        for base, duty in self.best_first:
            self.starting[base, duty[0].leg.id].append(duty)

    def _is_free(self, duties: Sequence[Duty]) -> bool:
        legs = _operated(duties)
        return len(set(legs)) == len(legs) and self.covered.isdisjoint(legs)

    def _ways_home(self, base: str, duties: tuple[Duty, ...]) -> Iterator[Pairing | None]:
        """Depth first, with None for each step that ends no pairing."""
        if duties[-1][-1].leg.destination == base:
            pairing = Pairing(base, duties).canonical()
            yield None if pairing in self.problem.forbidden or self.problem.judge(pairing).faults else pairing
            return
        yield None
        for first in self.timetable.after_rest(duties[-1], self.homes[base]) if len(duties) < self.longest else ():
            free = (duty for duty in self.starting[base, first.leg.id] if self._is_free((*duties, duty)))
            for duty in sorted(islice(free, STEPS_A_START), key=lambda duty: duty[-1].leg.destination != base)[:2]:
                yield from self._ways_home(base, (*duties, shifted(duty, first.shift)))

    def pairings(self) -> Iterator[Pairing]:
        steps = 0
        for base, duty in self.best_first:
            if steps < MOST_STEPS and duty[0].leg.origin == base and _operated([duty]) and self._is_free([duty]):
                for pairing in islice(self._ways_home(base, (duty,)), STEPS_A_START):
                    steps += 1
                    if pairing:
                        self.covered.update(pairing.operated)
                        yield pairing
                        break


def salvage(problem: Problem, timetable: Timetable, duties: Mapping[str, Sequence[Duty]]) -> list[Pairing]:
    """Legal pairings that share no leg, each begun with the fullest duty that is still free."""
    return list(_Salvage(problem, timetable, duties).pairings())
