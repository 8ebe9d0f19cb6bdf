"""Pairings straight from engine `cp`'s duties, for when stage 2 is cut off or never starts."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from itertools import islice

from models.domain.plan import Duty, Pairing, Segment
from models.evaluate.problem import Problem
from models.reach.growth import Growth
from models.reach.timetable import Timetable, shifted

# The caller has been told to stop, so the work is bounded by counts.
STEPS_IN_ALL = 30_000
STEPS_A_DUTY = 300


def _worth(duty: Duty) -> int:
    """Minutes flown, less minutes ridden."""
    return sum(-segment.leg.duration if segment.deadhead else segment.leg.duration for segment in duty)


def _is_free(duty: Duty, covered: set[str]) -> bool:
    return covered.isdisjoint(segment.leg.id for segment in duty if not segment.deadhead)


class ListedDuties(Growth):
    """It takes the fullest of stage 1's duties that operate no `covered` leg."""

    def __init__(
        self, problem: Problem, timetable: Timetable, base: str, duties: Collection[Duty], covered: set[str]
    ) -> None:
        super().__init__(problem, timetable, base)
        self.covered = covered
        self.starting: dict[str, list[Duty]] = defaultdict(list)
        for duty in sorted(duties, key=_worth, reverse=True):
            self.starting[duty[0].leg.id].append(duty)

    def _duties_at(self, segment: Segment, onwards: bool) -> Iterator[Duty | None]:
        # Every pairing here grows from its first duty, so none needs a duty before it.
        listed = self.starting[segment.leg.id] if onwards else []
        return (shifted(duty, segment.shift) for duty in listed if _is_free(duty, self.covered))


def salvage(problem: Problem, timetable: Timetable, duties: Mapping[str, Collection[Duty]]) -> list[Pairing]:
    """Legal pairings that share no leg, each begun with the fullest duty that is still free."""
    covered, pairings, steps = set(problem.locked_legs), [], 0
    growths = {base: ListedDuties(problem, timetable, base, listed, covered) for base, listed in duties.items()}
    firsts = [(base, duty) for base, listed in duties.items() for duty in listed if duty[0].leg.origin == base]
    for base, duty in sorted(firsts, key=lambda first: _worth(first[1]), reverse=True):
        for pairing in islice(growths[base].around(duty), STEPS_A_DUTY) if _is_free(duty, covered) else ():
            steps += 1
            if pairing:
                covered.update(pairing.operated)
                pairings.append(pairing)
                break
        if steps >= STEPS_IN_ALL:
            break
    return pairings
