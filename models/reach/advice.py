"""One line for a newcomer whose legs stay uncovered because of the profile or the bases that were taken for granted."""

from collections import Counter
from collections.abc import Collection
from itertools import count

from models.domain.progress import Budget
from models.domain.schedule import HOUR, Leg
from models.evaluate.problem import Problem
from models.reach.timetable import Timetable
from models.reach.witness import find_pairing
from models.rules import Scope
from models.rules.ceilings import Ceilings

LONG_HAUL = 8 * HOUR  # a shorter leg that does not fit is no matter of pilots
MOST_LEGS_TRIED, STEPS_A_TRY = 40, 300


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


def unchosen_bases(problem: Problem, uncovered: Collection[str], budget: Budget | None = None) -> dict[str, int]:
    """Airports that are no bases, each with the uncovered legs that its crews are seen to be able to operate.

    The best comes first. Only the ends of the first few legs are tried, briefly, so the counts may be too low.
    """
    budget, profile = budget or Budget(), problem.profile.with_value("bases", None)
    timetable, taken = Timetable(problem.schedule, profile), problem.needed - set(uncovered)
    covered: dict[str, set[str]] = {}
    for leg in (problem.schedule.by_id[name] for name in list(uncovered)[:MOST_LEGS_TRIED]):
        for base in sorted({leg.origin, leg.destination} - set(problem.bases)):
            if not budget.spent and leg.id not in (legs := covered.setdefault(base, set())):
                with_base = Problem(problem.schedule, profile, (base,))
                legs.update(_operated_with(leg, with_base, timetable, taken | legs, budget))
    counts = Counter({base: len(legs.intersection(uncovered)) for base, legs in covered.items()})
    return dict((+counts).most_common())


def _operated_with(leg: Leg, problem: Problem, timetable: Timetable, taken: frozenset[str], time: Budget) -> list[str]:
    steps = count()
    budget = Budget(time.deadline, stop=lambda: next(steps) >= STEPS_A_TRY)
    pairing, _ = find_pairing(problem, timetable, leg, list(problem.bases), taken, budget)
    return list(pairing.operated) if pairing else []


def base_advice(problem: Problem, uncovered: Collection[str], budget: Budget | None = None) -> str:
    """Empty unless a further base would cover some of the legs."""
    for base, legs in unchosen_bases(problem, uncovered, budget).items():
        return f"{base} is no base; as one it would cover {legs:,} of the uncovered legs."
    return ""
