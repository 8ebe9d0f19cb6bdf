"""Re-solving after an edit: keep what is still legal, mend the rest, and account for every crew on its way."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from models.domain.plan import Outline, Pairing, Stranded
from models.evaluate.check import judged, quota_faults
from models.evaluate.past import Crew
from models.evaluate.problem import Answer, Problem, Say
from models.reach.homeward import way_home
from models.reach.uncovered import obstacles

if TYPE_CHECKING:
    from models.search.arrays import Flags
    from models.search.improve.incumbent import Incumbent
    from models.search.run import Run

MOST_EXPLAINED = 100  # stranded crews
NOT_HOME = "no legal way home was found"


def still_legal(problem: Problem, previous: Iterable[Pairing | Outline], crews: Sequence[Crew] = ()) -> list[Pairing]:
    """Those of an earlier plan's pairings that can stay beside the locks and each other.

    Of those that began before the freeze, only the `crews` on their way count, and they have first call on quotas.
    """
    later = (one for one in judged(previous, problem.schedule, problem.profile) if one)
    found = [crew.planned for crew in crews if crew.planned] + [
        one for one in later if not problem.is_past(one.legs[0].departure)
    ]
    legal = [one for one in found if not one.verdict.faults and one.pairing.base in problem.bases]
    if problem.schedule.period.minutes:
        legal = problem.judged(one.pairing.canonical() for one in legal)
    if problem.forbidden:
        firsts = {pairing.duties[0][0].leg.id for pairing in problem.forbidden}
        legal = [one for one in legal if one.ids[0] not in firsts or one.pairing not in problem.forbidden]
    rows, operated = problem.side_rows, [leg for one in legal for leg in one.operated]
    room = rows.room((one.verdict.footprint for one in legal), problem.room)
    are_disjoint = len(problem.locked_legs.union(operated)) == len(problem.locked_legs) + len(operated)
    if are_disjoint and not any(quota_faults(rows, room)):
        return [one.pairing for one in legal]
    packing = problem.packing()
    return [one.pairing for one in legal if packing.add(one.operated, rows.usage(one.verdict.footprint))]


def repair(incumbent: "Incumbent", loose: "Flags", run: "Run", say: Say) -> Answer:
    """Cover these legs around the incumbent's pairings. No bound survives an edit."""
    from models.search.improve.cover import cover

    say("partition", f"Keeping {len(incumbent.members):,} pairings, and mending the rest")
    coverable = cover(incumbent, loose, run, is_edit=True)
    return Answer((*incumbent.problem.locked, *incumbent.pairings), "search", coverable=frozenset(coverable))


def brought_home(problem: Problem, crews: Sequence[Crew], answer: Answer) -> tuple[Answer, list[Stranded]]:
    """A crew that the answer leaves on its way takes any quick way home, however dear, or else is stranded.

    The engine's bound is then for another objective than the plan's, and is dropped.
    """
    if not (left := _left_on_the_way(problem, crews, answer)):
        return answer, []
    pairings, stranded, packing = list(answer.pairings), [], problem.packing()
    for one in problem.judged(pairings):
        packing.add(one.operated, problem.side_rows.usage(one.verdict.footprint))  # the locked ones are in it already
    for number, crew in enumerate(left):
        is_tried = answer.ending and number < MOST_EXPLAINED
        way = way_home(problem, obstacles(problem).timetable, crew.flown, packing) if is_tried else NOT_HOME
        if isinstance(way, Pairing):
            pairings.append(way)
        else:
            stranded.append(Stranded(crew.name, crew.flown, way))
    ending = "repaired" if answer.ending == "proved optimal" else answer.ending
    return answer._replace(pairings=tuple(pairings), lower_bound=None, ending=ending), stranded


def _left_on_the_way(problem: Problem, crews: Sequence[Crew], answer: Answer) -> list[Crew]:
    same = {id(pairing) for pairing in answer.pairings}
    changed = [crew for crew in crews if not (crew.planned and id(crew.planned.pairing) in same)]
    known = {id(pairing) for pairing in problem.locked} | {id(crew.planned.pairing) for crew in crews if crew.planned}
    new = [pairing for pairing in answer.pairings if id(pairing) not in known and problem.is_past(pairing.departure)]
    served, left = Counter(pairing.before(problem.freeze) for pairing in new), []
    # Of crews with the same past, one whose pairing is still there is the one that is served.
    for crew in sorted(changed, key=lambda crew: not (crew.planned and crew.planned.pairing in new)):
        served[crew.flown] -= 1
        if served[crew.flown] < 0:
            left.append(crew)
    if +served:
        raise AssertionError(f"engine {answer.engine} made a pairing that changes the past")
    return left
