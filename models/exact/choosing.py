"""Engine `cp`'s way into stage 3: which of its pairings become columns, and a plan for when time is short."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.progress import Budget
from models.evaluate.check import ROUNDING, pairing_facts
from models.evaluate.problem import Problem
from models.rules.pay import price

COLUMNS_A_SECOND = 4_000  # building stage 3 cannot be interrupted, so it gets no more than the time left allows


class Column(NamedTuple):
    cost: float
    days: int
    legs: frozenset[str]
    usage: tuple[float, ...]  # of each quota
    pairing: Pairing
    preferred: bool = False


def choose(
    problem: Problem,
    pairings: Sequence[Pairing],
    prefer: Iterable[Pairing],
    budget: Budget,
    ready: Sequence[Pairing] = (),
) -> tuple[list[Pairing], bool]:
    """The pairings to fly beside the locked ones, and whether they are proved the best choice.

    `ready` are further pairings that share no leg, and so make a plan by themselves.
    """
    from models.stages.partition import Cap, Partitioning, partition

    earlier, spare = _preferred(problem, prefer), _columns(problem, ready)
    fresh = list(dict.fromkeys(_columns(problem, pairings) + spare))
    columns = earlier + fresh
    locks = [(pairing.base, problem.judge(pairing).price.credit) for pairing in problem.locked]
    room = [quota.most - sum(quota.usage(*lock) for lock in locks) for quota in problem.quotas]

    def rank(some: Sequence[Column]) -> tuple[float, int]:
        return round(sum(c.cost - problem.penalty * len(c.legs) for c in some), 6), -sum(c.preferred for c in some)

    quick = min((_greedy(order, room) for order in (columns, fresh, spare + fresh)), key=rank)
    if budget.spent:
        return [column.pairing for column in quick], not columns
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
            problem.penalty,
            [Cap([column.usage[number] for column in offered], most) for number, most in enumerate(room)],
        ),
        budget,
        tie_breaks=[
            weights for weights in (kept, [column.days for column in offered], [1] * len(offered)) if any(weights)
        ],
    )
    chosen = [] if choice is None else [offered[column] for column in choice.columns]
    best = min(chosen, quick, key=rank)
    return [column.pairing for column in best], choice is not None and choice.proved and len(offered) == len(columns)


def _columns(problem: Problem, pairings: Sequence[Pairing]) -> list[Column]:
    """The pairings worth choosing from: the best for each set of legs, if it beats leaving them uncovered."""
    best: dict[tuple[frozenset[str], tuple[float, ...]], Column] = {}
    for pairing in pairings:
        bill, legs = price(pairing, problem.profile), frozenset(pairing.operated)
        usage = tuple(quota.usage(pairing.base, bill.credit) for quota in problem.quotas)
        rival = best.get((legs, usage))
        if bill.cost < problem.penalty * len(legs) and (rival is None or bill.cost <= rival.cost):
            days = pairing_facts(pairing, problem.schedule.clock(pairing.base), problem.profile).days
            if rival is None or (bill.cost, days, pairing) < (rival.cost, rival.days, rival.pairing):
                best[legs, usage] = Column(bill.cost, days, legs, usage, pairing)
    minutes = {leg.id: leg.duration for leg in problem.schedule.legs}
    return sorted(best.values(), key=lambda c: (c.cost / sum(minutes[leg] for leg in c.legs), c.days, c.pairing))


def _preferred(problem: Problem, pairings: Iterable[Pairing]) -> list[Column]:
    columns = []
    for pairing in sorted(pairings):
        if pairing not in problem.forbidden and problem.locked_legs.isdisjoint(pairing.operated):
            _, bill, days = problem.judge(pairing)
            usage = tuple(quota.usage(pairing.base, bill.credit) for quota in problem.quotas)
            columns.append(Column(bill.cost, days, frozenset(pairing.operated), usage, pairing, preferred=True))
    return columns


def _greedy(columns: Sequence[Column], room: Sequence[float]) -> list[Column]:
    """A legal choice at once, for when stage 3 has no time to find a better one."""
    chosen: list[Column] = []
    covered: set[str] = set()
    for column in columns:
        left = [most - used for most, used in zip(room, column.usage, strict=True)]
        if covered.isdisjoint(column.legs) and min(left, default=0) >= -ROUNDING / 2:
            chosen.append(column)
            covered |= column.legs
            room = left
    return chosen
