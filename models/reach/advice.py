"""One line for a newcomer whose legs stay uncovered because of the profile or the bases that were taken for granted."""

from collections.abc import Collection
from dataclasses import replace
from itertools import count

from models.domain.plan import Plan, Uncovered
from models.domain.progress import Budget
from models.domain.schedule import HOUR, Leg
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable
from models.reach.uncovered import Cause
from models.reach.witness import find_pairing
from models.rules import Scope
from models.rules.ceilings import Ceilings

LONG_HAUL = 8 * HOUR  # a shorter leg that does not fit is no matter of pilots
MOST_LEGS_TRIED, STEPS_A_TRY = 40, 300


def advised(problem: Problem, plan: Plan, budget: Budget) -> Plan:
    """With its advice, and with the base that would cover a leg as that leg's reason."""
    # The search for a further base knows nothing of a freeze.
    is_asked = problem.freeze is None and not budget.spent
    bases = unchosen_bases(problem, [leg.id for leg in plan.uncovered], budget) if is_asked else {}
    advice = [long_haul_advice(problem)]
    for base, legs in list(bases.items())[:1]:
        advice.append(f"{base} is no base; as one it would cover {len(legs):,} of the uncovered legs.")
    base_of = {leg: base for base, legs in reversed(bases.items()) for leg in legs}
    uncovered = (_for_want_of(base_of[one.id], one, problem) if one.id in base_of else one for one in plan.uncovered)
    return replace(plan, uncovered=tuple(uncovered), advice=(*plan.advice, *filter(None, advice)))


def _for_want_of(base: str, uncovered: Uncovered, problem: Problem) -> Uncovered:
    """A leg from or to a base keeps its reason: on the first and last days, its other end would always do."""
    leg = problem.schedule.by_id[uncovered.id]
    if {leg.origin, leg.destination} & set(problem.bases):
        return uncovered
    if not uncovered.reason.startswith((Cause.EDGE, Cause.NO_FLIGHT)):
        return uncovered
    return Uncovered(leg.id, f"{Cause.NO_FLIGHT}: it is out of the bases' reach; a base at {base} would cover it")


def long_haul_advice(problem: Problem) -> str:
    """Empty unless the profile knows no augmented crews, and some legs are too long for any of its duties."""
    profile = problem.profile
    if profile["duty.max_flight_duty_augmented"]:
        return ""
    ceilings = Ceilings(profile)
    longest = [ceilings.of(Scope.DUTY, "flying").most, ceilings.of(Scope.DUTY, "length").most - ceilings.overhead]
    if rows := profile["duty.max_flying_by_report"]:
        longest.append(max(most for _, most in rows))
    fits = max(LONG_HAUL, min(longest))
    if not (legs := sum(leg.duration > fits and leg.id in problem.needed for leg in problem.schedule.legs)):
        return ""
    subject = "1 leg is" if legs == 1 else f"{legs:,} legs are"
    return f"{subject} too long for two pilots; the profiles far117 and easa allow for three and four."


def unchosen_bases(problem: Problem, uncovered: Collection[str], budget: Budget) -> dict[str, set[str]]:
    """Airports that are no bases, each with the uncovered legs that its crews are seen to be able to operate.

    The best comes first. Only the ends of the first few legs are tried, briefly, so the counts may be too low.
    """
    profile = problem.profile.with_value("bases", None)
    timetable, taken = Timetable(problem.schedule, profile), problem.needed - set(uncovered)
    covered: dict[str, set[str]] = {}
    for leg in (problem.schedule.by_id[name] for name in list(uncovered)[:MOST_LEGS_TRIED]):
        for base in sorted({leg.origin, leg.destination} - set(problem.bases)):
            if not budget.spent and leg.id not in (legs := covered.setdefault(base, set())):
                with_base = Problem(problem.schedule, profile, (base,))
                legs.update(_operated_with(leg, with_base, timetable, taken | legs, budget))
    found = [(base, gained) for base, legs in covered.items() if (gained := legs.intersection(uncovered))]
    return dict(sorted(found, key=lambda one: -len(one[1])))


def _operated_with(leg: Leg, problem: Problem, timetable: Timetable, taken: frozenset[str], time: Budget) -> list[str]:
    steps = count()
    budget = Budget(time.deadline, stop=lambda: next(steps) >= STEPS_A_TRY)
    pairing, _ = find_pairing(problem, timetable, leg, list(problem.bases), taken, budget)
    return list(pairing.operated) if pairing else []
