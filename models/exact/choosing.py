"""Engine `cp`'s way into stage 3: which of its pairings become columns, and a plan for when time is short."""

from collections.abc import Iterable, Sequence
from functools import cache
from math import inf
from typing import NamedTuple

from models.domain.plan import Duty, Pairing
from models.domain.progress import Budget
from models.evaluate.facts import duty_facts, pairing_facts
from models.evaluate.problem import Problem
from models.evaluate.side_rows import Footprint, Usage
from models.rules.facts import DutyFacts, PairingFacts

COLUMNS_A_SECOND = 4_000  # building stage 3 cannot be interrupted, so it gets no more than the time left allows
CREW = "\0crew "  # begins the name of a row that is no leg


class Column(NamedTuple):
    cost: float
    days: int
    legs: frozenset[str]  # its rows: the legs that it operates, and the crew on its way that it takes home
    saving: float  # the penalties for leaving those
    usage: Usage
    pairing: Pairing
    preferred: bool = False


def choose(
    problem: Problem,
    pairings: Sequence[Pairing],
    prefer: Iterable[Pairing],
    budget: Budget,
    ready: Sequence[Pairing] = (),
) -> tuple[list[Pairing], float]:
    """The pairings to fly beside the locked ones, and by how much at most another choice is cheaper.

    `ready` are further pairings that share no leg, and so make a plan by themselves.
    """
    from models.stages.partition import Partitioning, SideConstraints, partition

    earlier, spare = _preferred(problem, prefer), _columns(problem, ready)
    fresh = list(dict.fromkeys(_columns(problem, pairings) + spare))
    columns = earlier + fresh

    def rank(some: Sequence[Column]) -> tuple[float, int]:
        room = list(problem.room)
        for row, amount in (term for column in some for term in column.usage):
            room[row] -= amount
        objective = sum(column.cost - column.saving for column in some) + problem.side_rows.charge(room)
        return round(objective, 6), -sum(column.preferred for column in some)

    quick = min((_greedy(order, problem) for order in (columns, fresh, spare + fresh)), key=rank)
    if budget.spent:
        return [column.pairing for column in quick], inf if columns else 0.0
    offered = columns
    if len(columns) > COLUMNS_A_SECOND * budget.left:
        offered = list(dict.fromkeys(quick + columns[: int(COLUMNS_A_SECOND * budget.left)]))
    rows = {leg: row for row, leg in enumerate(sorted({leg for column in offered for leg in column.legs}))}
    kept = [-column.preferred for column in offered]
    choice = partition(
        Partitioning(
            len(rows),
            [sorted(rows[leg] for leg in column.legs) for column in offered],
            [column.cost for column in offered],
            [_saving(problem, frozenset([row])) for row in rows],
            SideConstraints([column.usage for column in offered], problem.room, problem.side_rows.costs),
        ),
        budget,
        tie_breaks=[
            weights for weights in (kept, [column.days for column in offered], [1] * len(offered)) if any(weights)
        ],
    )
    chosen = [] if choice is None else [offered[column] for column in choice.columns]
    best = min(chosen, quick, key=rank)
    return [column.pairing for column in best], choice.slack if choice and len(offered) == len(columns) else inf


def _columns(problem: Problem, pairings: Sequence[Pairing]) -> list[Column]:
    """The pairings worth choosing from: the best for each set of legs, if a plan can gain by it."""
    best: dict[tuple[frozenset[str], Usage], Column] = {}

    @cache
    def facts_of(duty: Duty, base: str) -> DutyFacts:
        return duty_facts(duty, problem.home(base))

    for pairing in pairings:
        if problem.listings.theatres:
            facts = pairing_facts(pairing, problem.home(pairing.base))
        else:
            facts = PairingFacts([facts_of(duty, pairing.base) for duty in pairing.duties])
        bill = problem.profile.costs.pay(facts)
        footprint = Footprint(pairing.base, facts.home.day(facts.report), facts.days, bill.credit)
        usage = problem.side_rows.usage(footprint)
        towards_floors = sum(-amount * problem.side_rows.costs[row] for row, amount in usage if amount < 0)
        for legs in _rows(problem, pairing):
            rival, saving = best.get((legs, usage)), _saving(problem, legs)
            if bill.cost < saving + towards_floors and (rival is None or bill.cost <= rival.cost):
                days = facts.days
                if rival is None or (bill.cost, days, pairing) < (rival.cost, rival.days, rival.pairing):
                    best[legs, usage] = Column(bill.cost, days, legs, saving, usage, pairing)

    def merit(column: Column) -> tuple[bool, float, int, Pairing]:
        flying = sum(segment.leg.duration for segment in column.pairing.segments if not segment.deadhead)
        return not problem.is_past(column.pairing.departure), column.cost / flying, column.days, column.pairing

    return sorted(best.values(), key=merit)


def _rows(problem: Problem, pairing: Pairing) -> list[frozenset[str]]:
    """Once for each crew that has its past."""
    if (flown := pairing.before(problem.freeze)) is None:
        return [frozenset(pairing.operated)]
    return [frozenset([*pairing.operated, f"{CREW}{crew}"]) for crew in problem.crews.get(flown, ())]


def _saving(problem: Problem, rows: frozenset[str]) -> float:
    takes_home = problem.underway and any(row.startswith(CREW) for row in rows)
    return problem.penalty * len(rows & problem.needed) + (problem.stranding_penalty if takes_home else 0)


def _preferred(problem: Problem, pairings: Iterable[Pairing]) -> list[Column]:
    columns = []
    for pairing in sorted(pairings):
        if pairing not in problem.forbidden and problem.locked_legs.isdisjoint(pairing.operated):
            verdict, usage = problem.judge(pairing), problem.usage(pairing)
            for legs in _rows(problem, pairing):
                saving = _saving(problem, legs)
                columns.append(Column(verdict.pay.cost, verdict.days, legs, saving, usage, pairing, preferred=True))
    return columns


def _greedy(columns: Sequence[Column], problem: Problem) -> list[Column]:
    """A legal choice at once, for when stage 3 has no time to find a better one."""
    packing = problem.packing()
    gaining = (c for c in columns if c.preferred or c.cost + packing.further_charge(c.usage) < c.saving)
    return [column for column in gaining if packing.add(column.legs, column.usage)]
