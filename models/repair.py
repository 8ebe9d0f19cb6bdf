"""Re-solving after an edit: keep what is still legal, and mend the rest."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from models.domain.plan import Outline, Pairing
from models.domain.progress import Budget
from models.evaluate.check import ROUNDING, on_schedule
from models.evaluate.problem import Answer, Problem, Say

if TYPE_CHECKING:
    from models.search.improve.incumbent import Incumbent


def still_legal(problem: Problem, previous: Iterable[Pairing | Outline]) -> list[Pairing]:
    """Those of an earlier plan's pairings that can stay beside the locks and each other."""
    taken, kept = set(problem.locked_legs), []
    locks = [(pairing.base, problem.judge(pairing).price.credit) for pairing in problem.locked]
    room = [quota.most - sum(quota.usage(*lock) for lock in locks) for quota in problem.quotas]
    for given in previous:
        if not (pairing := on_schedule(given, problem.schedule)) or pairing.base not in problem.bases:
            continue
        verdict = problem.judge(pairing := pairing.canonical())
        left = [
            most - quota.usage(pairing.base, verdict.price.credit)
            for most, quota in zip(room, problem.quotas, strict=True)
        ]
        fits = taken.isdisjoint(pairing.operated) and min(left, default=0) >= -ROUNDING / 2
        if fits and not verdict.faults and pairing not in problem.forbidden:
            taken.update(pairing.operated)
            kept.append(pairing)
            room = left
    return kept


def repair(incumbent: "Incumbent", kept: list[Pairing], budget: Budget, seed: int, say: Say) -> Answer:
    """Fill an empty incumbent with the kept pairings and what mends them. No bound survives an edit."""
    from models.search.improve.cover import mend

    incumbent.exchange((), kept, always=True)
    say("partition", f"Keeping {len(kept):,} pairings, and mending the rest")
    coverable = mend(incumbent, incumbent.open_legs, budget, seed)
    return Answer((*incumbent.problem.locked, *incumbent.pairings), "search", coverable=frozenset(coverable))
