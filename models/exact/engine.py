"""Engine `cp`: the paper's three stages, one after another.

CPMpy is imported only once the counts say that the engine has a chance.
"""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import accumulate, islice
from math import comb, inf
from time import process_time
from typing import Any

from models.domain.plan import Duty, Pairing
from models.domain.progress import Budget
from models.domain.schedule import Schedule
from models.evaluate.check import check
from models.evaluate.problem import Answer, Problem, Say
from models.exact.chains import Chains, chains_of_duties, chains_of_legs
from models.exact.choosing import choose
from models.exact.salvage import salvage
from models.reach.timetable import Timetable
from models.rules import Scope

# What a second of patience can be expected to get through. Chains outnumber the legal duties and pairings.
LEGS_A_SECOND = 100
DUTY_CHAINS_A_SECOND = 2_500
PAIRING_CHAINS_A_SECOND = 40_000
PAIRINGS_A_SECOND = 8_000
PARTITION_PATIENCE = 6  # times the patience with stages 1 and 2

DUTIES_IN_MEMORY = 100_000
PAIRINGS_IN_MEMORY = 300_000
UNPROVABLE_SECONDS = 30  # for stage 3 when pairings are missing, so that waiting longer would prove nothing


def solve_exactly(
    problem: Problem, budget: Budget, say: Say, *, patience: float | None = None, prefer: Collection[Pairing] = ()
) -> Answer | None:
    """The optimum, or else the best of what was built when the budget or the memory ends.

    `prefer` is an earlier plan's legal pairings. The answer is never worse, and of equal ones it keeps most of them.

    With `patience`, None comes back instead as soon as stages 1 and 2 would need more seconds than that. They are
    seconds of the processor, so that a busy machine does not change which engine a schedule gets.
    """
    if (in_play := _in_play(problem, inf if patience is None else LEGS_A_SECOND * patience)) is None:
        return None
    timetable = Timetable(in_play, problem.profile)
    legs = chains_of_legs(timetable)
    if patience is not None and _exceeds(_duty_counts(legs, timetable, problem), DUTY_CHAINS_A_SECOND * patience):
        return None
    from models.stages.duties import DutyModel
    from models.stages.pairings import PairingModel

    tired = process_time() + (inf if patience is None else patience)
    building = replace(budget, stop=lambda: process_time() >= tired or budget.stop())

    say("duties", "Building duties")
    chains = dict.fromkeys(problem.bases, legs)
    duties, all_duties = _enumerate(DutyModel, problem, chains, building.within(0.3 * budget.left), DUTIES_IN_MEMORY)
    duties = {base: _keeping_the_past(problem, base, found) for base, found in duties.items()}
    duty_count = len({duty for found in duties.values() for duty in found})
    say("duties", _counted(duty_count, "duty", "duties", all_duties))
    if patience is not None and not all_duties:
        return None

    for base, found in duties.items():
        chains[base] = chains_of_duties(timetable, found, problem.home(base))
    counts = (count for of_base in chains.values() for count in of_base.counts())
    if patience is not None and _exceeds(counts, PAIRING_CHAINS_A_SECOND * patience):
        return None
    say("pairings", "Building pairings")
    most = PAIRINGS_IN_MEMORY if patience is None else min(PAIRINGS_IN_MEMORY, PAIRINGS_A_SECOND * patience)
    built, all_pairings = _enumerate(PairingModel, problem, chains, building.within(0.5 * budget.left), most)
    pairings = [pairing for found in built.values() for pairing in found if problem.allows(pairing)]
    complete = all_duties and all_pairings
    say("pairings", _counted(len(pairings), "pairing", "pairings", complete))
    if patience is not None and not complete and not budget.spent:
        return None

    say("partition", "Choosing pairings")
    ready = [] if complete else salvage(problem, timetable, duties)
    seconds = UNPROVABLE_SECONDS if not complete else inf if patience is None else PARTITION_PATIENCE * patience
    chosen, slack = choose(problem, pairings, prefer, budget.within(seconds), ready)
    if patience is not None and slack == inf and not budget.spent:
        return None
    plan = (*problem.locked, *chosen)
    say("partition", f"Chose {_counted(len(plan), 'pairing', 'pairings', True)}")
    proved = complete and slack < inf
    return Answer(
        plan,
        "cp",
        lower_bound=check(plan, problem.schedule, problem.profile, freeze=problem.freeze).objective - slack
        if proved
        else None,
        duty_count=duty_count if all_duties else None,
        coverable=problem.locked_legs.union(*(pairing.operated for pairing in [*pairings, *prefer, *ready])),
        exhaustive=complete,
        ending=_ending(proved, complete, budget),
    )


def _in_play(problem: Problem, most: float) -> Schedule | None:
    """The legs that a further pairing may take; None if there are more than `most`."""
    schedule, flown = problem.schedule, {segment.leg.id for crew in problem.underway for segment in crew.segments}
    legs = (leg for leg in reversed(schedule.legs) if leg.id in flown or not problem.is_past(leg.departure))
    found = list(islice(legs, None if most == inf else int(most) + 1))
    return None if len(found) > most else schedule.with_legs(reversed(found))


def _keeping_the_past(problem: Problem, base: str, duties: Collection[Duty]) -> list[Duty]:
    """The duties that are wholly after the freeze, that a crew on its way has flown, or that it is in the middle of."""
    crews = [crew.duties for crew in problem.underway if crew.base == base]
    flown, begun = {duty for crew in crews for duty in crew}, {crew[-1] for crew in crews}
    parts = ((duty, tuple(segment for segment in duty if problem.is_past(segment.departure))) for duty in duties)
    return [duty for duty, past in parts if not past or duty in flown or past in begun]


def _duty_counts(legs: Chains, timetable: Timetable, problem: Problem) -> Iterator[int]:
    """For each size, at most how many duties there are, with every choice of deadheads."""
    deadheads = timetable.ceilings.of(Scope.DUTY, "deadhead_count").most
    for size, chains in enumerate(legs.counts(), 1):
        yield len(problem.bases) * chains * sum(comb(size, ridden) for ridden in range(min(size, deadheads) + 1))


def _exceeds(counts: Iterable[int], most: float) -> bool:
    return any(total > most for total in accumulate(counts))


def _counted(count: int, one: str, many: str, complete: bool) -> str:
    return f"{count:,} {one if count == 1 else many}{'' if complete else ', and more that were not built'}"


def _enumerate(
    model: Callable[..., Any], problem: Problem, chains: Mapping[str, Chains], budget: Budget, most: float
) -> tuple[Mapping[str, Collection[Any]], bool]:
    """The solutions of a stage's models for each base, and whether that is all of them.

    The short ones come first, for every base and date: if the stage is cut off, those make the best plan.
    """
    found: dict[str, dict[Any, None]] = {base: {} for base in chains}  # a model may give a solution twice
    room = replace(budget, stop=lambda: sum(map(len, found.values())) > most or budget.stop())
    blocks = [(base, block) for base, of_base in chains.items() for block in of_base.blocks()]
    while blocks:
        unfinished = []
        for base, block in blocks:
            if room.spent:
                return found, False
            if (positions := next(block, None)) is None:
                continue
            unfinished.append((base, block))
            if all(positions) and not model(problem, base, positions).each(found[base].setdefault, room):
                return found, False
        blocks = unfinished
    return found, True


def _ending(proved: bool, complete: bool, budget: Budget) -> str:
    if proved:
        return "every pairing was considered"
    if budget.stop():
        return "stopped"
    if complete:
        return "time limit reached"
    within = "in memory" if budget.deadline == inf else "in the time limit"
    return f"too many pairings to list {within}; engine search is made for this"
