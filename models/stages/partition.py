"""Stage 3: set partitioning (the paper's section 4.3), as a CPMpy model. Both engines end here."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import chain, islice, repeat
from math import floor, gcd, inf
from threading import Event, Thread
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.solvers.solver_interface import ExitStatus

from models.domain.plan import ROUNDING
from models.domain.progress import Budget

LARGEST_SUM = 2**52  # sums up to this are exact in the solver's floats too
LARGEST_TOTAL = 2**61  # of all weights in one sum, or the solver refuses the model
NO_LOSS = 2e-9  # costs are kept to nine decimals


class SideConstraints(NamedTuple):
    """In each side row, the chosen columns' summed usage is at most `room`, or each unit beyond it has a cost."""

    usage: Sequence[Sequence[tuple[int, float]]] = ()  # for each column, (side row, amount), which may be negative
    room: Sequence[float] = ()
    costs: Sequence[float] = ()  # infinite where the limit is hard


class Partitioning(NamedTuple):
    """Column j covers the rows `columns[j]` for `costs[j]`.

    A row left over costs `penalty`, which is one amount or one for each row; None forbids that.
    """

    rows: int
    columns: Sequence[Sequence[int]]
    costs: Sequence[float]
    penalty: float | Sequence[float] | None
    side: SideConstraints = SideConstraints()


class SoftLimit(NamedTuple):
    """What the `columns` add to the charge of a soft row, and how much of that is free."""

    columns: list[int]
    charges: list[float]
    free: float


class Choice(NamedTuple):
    columns: list[int]
    slack: float  # it is proved that no choice is cheaper by more than this

    @property
    def proved(self) -> bool:
        return self.slack < inf


class Weights(NamedTuple):
    """Amounts times `factor`, as the whole numbers that CPMpy needs. Rounding moved no amount by more than `error`."""

    weights: list[int]
    factor: float
    error: float


def whole(amounts: Sequence[float], most_chosen: int) -> Weights:
    """Rates are decimals per hour, so 60 times a power of ten nearly always leaves nothing to round."""
    distinct = set(amounts)
    largest = max(map(abs, distinct), default=0) or 1
    most = min(LARGEST_SUM / (largest * max(1, most_chosen)), LARGEST_TOTAL / (sum(map(abs, amounts)) or 1))

    def error(factor: float) -> float:
        worst = max((abs(amount - round(amount * factor) / factor) for amount in distinct), default=0.0)
        return worst if worst > NO_LOSS else 0.0

    factor = 60.0
    while factor > most:
        factor /= 10
    while 10 * factor < most and error(factor):
        factor *= 10
    divisor = gcd(*(round(amount * factor) for amount in distinct)) or 1
    return Weights([round(amount * factor) // divisor for amount in amounts], factor / divisor, error(factor))


@contextmanager
def interruptible(solver: Any, stop: Callable[[], bool]) -> Iterator[None]:
    """Let `stop` end a CP-SAT search, which calls back only when it finds a solution."""
    done = Event()

    def watch() -> None:
        while not done.wait(0.05):
            if stop():
                solver.ort_solver.stop_search()

    Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        done.set()


class PartitionModel:
    def __init__(self, problem: Partitioning) -> None:
        self.problem = problem
        self.chosen = [cp.boolvar(name=f"x{j}") for j in range(len(problem.columns))]
        self.left_over: list[Any] = []
        self.soft_limits: list[SoftLimit] = []
        self.excesses: list[tuple[Any, dict[int, int], int]] = []  # the charge, and its limit in whole numbers
        self.slack = 0.0  # what rounding may hide
        self.solver = CPM_ortools()
        self.each_leg_once()
        self.plan_limits()

    def each_leg_once(self) -> None:
        covering: list[list[Any]] = [[] for _ in range(self.problem.rows)]
        for variable, rows in zip(self.chosen, self.problem.columns, strict=True):
            for row in rows:
                covering[row].append(variable)
        for row, variables in enumerate(covering):
            if self.problem.penalty is not None:
                self.left_over.append(cp.boolvar(name=f"u{row}"))
                variables.append(self.left_over[-1])
            self.solver.add(cp.sum(variables) == 1)

    def plan_limits(self) -> None:
        """The paper's most pairings, and any other quota."""
        side = self.problem.side
        members: list[dict[int, float]] = [{} for _ in side.room]
        for column, usage in enumerate(side.usage):
            for row, amount in usage:
                members[row][column] = members[row].get(column, 0) + amount
        for terms, room, cost in zip(members, side.room, chain(side.costs, repeat(inf)), strict=False):
            if not terms or not cost or sum(amount for amount in terms.values() if amount > 0) <= room:
                continue
            if cost == inf:
                self.hard_limit([self.chosen[column] for column in terms], list(terms.values()), room)
            else:
                # The part of a floor that no choice can reach is the same for all.
                room = max(room, sum(amount for amount in terms.values() if amount < 0))
                self.soft_limits.append(SoftLimit(list(terms), [cost * one for one in terms.values()], cost * room))

    def hard_limit(self, variables: Sequence[Any], amounts: Sequence[float], room: float) -> None:
        usage, factor, error = whole(amounts, self.problem.rows)
        # Rounded usage must not break the quota. The margin for that may shut out a legal choice.
        most = room + ROUNDING / 2 - error * self.problem.rows
        most = most if room < 0 and min(amounts) < 0 else max(0.0, most)
        self.solver.add(_weighted(usage, variables) <= floor(most * factor))
        self.slack = inf if error * self.problem.rows > ROUNDING / 4 else self.slack

    def cost(self) -> Any:
        """The objective. Soft limits are posted here, as they are written in money and so share its scale."""
        penalty, variables = self.problem.penalty, self.chosen + self.left_over
        penalties = [penalty or 0] * len(self.left_over) if isinstance(penalty, int | float | None) else penalty
        soft = [amount for limit in self.soft_limits for amount in (*limit.charges, limit.free)]
        terms = self.problem.rows + (self.problem.rows + 1) * len(self.soft_limits)  # no choice has more
        scaled, _, error = whole([*self.problem.costs, *penalties, *soft], terms)
        self.slack += 2 * error * terms
        weights = iter(scaled[len(variables) :])
        for limit in self.soft_limits:
            charges, free = list(islice(weights, len(limit.columns))), next(weights)
            excess = cp.intvar(0, max(1, sum(charge for charge in charges if charge > 0) - free))
            self.solver.add(_weighted([*charges, -1], [*(self.chosen[j] for j in limit.columns), excess]) <= free)
            self.excesses.append((excess, dict(zip(limit.columns, charges, strict=True)), free))
        excesses = [excess for excess, _, _ in self.excesses]
        return _weighted(scaled[: len(variables)] + [1] * len(excesses), variables + excesses)

    def hint(self, columns: Collection[int]) -> None:
        covered = {row for column in columns for row in self.problem.columns[column]}
        values = [j in columns for j in range(len(self.chosen))] + [r not in covered for r in range(self.problem.rows)]
        variables = self.chosen + self.left_over
        over = [max(0, sum(charges.get(j, 0) for j in columns) - free) for _, charges, free in self.excesses]
        self.solver.solution_hint(variables + [one[0] for one in self.excesses], [*values[: len(variables)], *over])

    def minimise(self, objective: Any, budget: Budget, workers: int, seed: int, effort: float) -> Choice | None:
        self.solver.minimize(objective)
        if budget.spent:
            return None
        with interruptible(self.solver, budget.stop):
            found = self.solver.solve(
                time_limit=None if budget.deadline == inf else max(budget.left, 0.001),
                max_deterministic_time=effort,
                num_workers=workers,
                random_seed=seed % 2**31,
                catch_sigint_signal=False,
                # The relaxation of these models is strong, and presolve and probing cost more than they find.
                linearization_level=2,
                add_lp_constraints_lazily=False,
                cp_model_presolve=False,
                cp_model_probing_level=0,
                symmetry_level=0,
            )
        if not found:
            return None
        columns = [j for j, variable in enumerate(self.chosen) if variable.value()]
        return Choice(columns, self.slack if self.solver.status().exitstatus == ExitStatus.OPTIMAL else inf)


def _weighted(weights: Sequence[int], variables: Sequence[Any]) -> Any:
    return cp.expressions.core.Operator("wsum", [list(weights), list(variables)])


def partition(
    problem: Partitioning,
    budget: Budget,
    *,
    hint: Collection[int] | None = None,
    tie_breaks: Sequence[Sequence[int]] = (),
    workers: int = 1,
    seed: int = 0,
    effort: float = inf,
) -> Choice | None:
    """The cheapest columns that cover no row twice; None if the budget ends before any choice is found.

    Among equally cheap choices, it takes the least sum of the first of `tie_breaks`, then of the next. `effort`
    limits the work in the solver's own count, which is roughly seconds but the same on every run.
    """
    if not problem.columns:
        return Choice([], 0.0) if problem.penalty is not None or not problem.rows else None
    model = PartitionModel(problem)
    objective = model.cost()
    if hint is not None:
        model.hint(set(hint))
    best = model.minimise(objective, budget, workers, seed, effort)
    if best is None or not best.proved:
        return best
    for weights in tie_breaks:
        model.solver.add(objective <= objective.value())
        model.hint(set(best.columns))
        objective = _weighted(weights, model.chosen)
        if (tied := model.minimise(objective, budget, workers, seed, effort)) is None:
            break
        best = Choice(tied.columns, best.slack)
    return best
