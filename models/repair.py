"""Re-solving after an edit: keep what is still legal, and mend the rest."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from models.domain.plan import Outline, Pairing
from models.evaluate.check import on_schedule
from models.evaluate.problem import Answer, Problem, Say

if TYPE_CHECKING:
    from models.search.improve.incumbent import Incumbent
    from models.search.run import Run


def still_legal(problem: Problem, previous: Iterable[Pairing | Outline]) -> list[Pairing]:
    """Those of an earlier plan's pairings that can stay beside the locks and each other."""
    packing, kept = problem.packing(), []
    for given in previous:
        if not (pairing := on_schedule(given, problem.schedule)) or pairing.base not in problem.bases:
            continue
        verdict = problem.judge(pairing := pairing.canonical())
        if verdict.faults or pairing in problem.forbidden:
            continue
        if packing.add(pairing.operated, problem.usage(pairing)):
            kept.append(pairing)
    return kept


def repair(incumbent: "Incumbent", kept: list[Pairing], run: "Run", say: Say) -> Answer:
    """Fill an empty incumbent with the kept pairings, and cover the legs that they leave. No bound survives an edit."""
    from models.search.improve.cover import cover

    incumbent.exchange((), kept, always=True)
    say("partition", f"Keeping {len(kept):,} pairings, and mending the rest")
    coverable = cover(incumbent, incumbent.uncovered, run)
    return Answer((*incumbent.problem.locked, *incumbent.pairings), "search", coverable=frozenset(coverable))
