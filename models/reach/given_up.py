"""What the last solve could not cover or bring home. To try all that again would take longer than the next edit."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from models.domain.edits import small_edit
from models.domain.plan import Pairing, Plan
from models.domain.schedule import Leg
from models.evaluate.problem import Problem
from models.reach.uncovered import obstacles

MOST_PAIRS = 1_000_000  # of a leg that was given up and one that has changed


class GivenUp(NamedTuple):
    legs: frozenset[str] = frozenset()
    crews: frozenset[Pairing] = frozenset()  # what each has flown
    reasons: Mapping[str, str] = {}  # those that are sure to hold still


def still_given_up(last: Problem, plan: Plan, problem: Problem) -> GivenUp:
    """Those of the `last` problem's plan for which the edit since has changed no flight at their quieter airport."""
    if not (plan.uncovered or plan.stranded) or _terms(last) != _terms(problem):
        return GivenUp()
    if (edit := small_edit(last.schedule.legs, problem.schedule.legs)) is None:
        return GivenUp()
    changed, schedule, known = [*edit.gone, *edit.new], problem.schedule, obstacles(problem)
    if len(changed) * (len(plan.uncovered) + len(plan.stranded)) > MOST_PAIRS:
        return GivenUp()

    def near(leg: Leg) -> list[Leg]:
        span = known.timetable.ceilings.pairing_span
        return [other for other in changed if schedule.period.minutes or abs(other.departure - leg.departure) <= span]

    legs, reasons = set(), {}
    why, edited = dict(plan.uncovered), {leg.id for leg in changed}
    same = [schedule.by_id[name] for name in why if name not in edited]
    for leg, was, now in zip(same, obstacles(last).of_each(same), known.of_each(same), strict=True):
        if not (others := near(leg)) and not was:
            reasons[leg.id] = why[leg.id]
        quieter = min(leg.origin, leg.destination, key=schedule.movements.__getitem__)
        if not _touch(others, quieter) and (now or not was):
            legs.add(leg.id)
    lasts = {crew.flown: crew.flown.duties[-1][-1].leg for crew in plan.stranded}
    crews = (flown for flown, leg in lasts.items() if not _touch(near(leg), leg.destination))
    return GivenUp(frozenset(legs), frozenset(crews), reasons)


def _terms(problem: Problem) -> tuple[object, ...]:
    schedule = problem.schedule
    return problem.profile, problem.bases, problem.locked, problem.forbidden, problem.freeze, schedule.clocks


def _touch(legs: Iterable[Leg], airport: str) -> bool:
    return any(airport in (leg.origin, leg.destination) for leg in legs)
