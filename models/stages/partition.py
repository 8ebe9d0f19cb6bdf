"""Stage 3: set partitioning (the paper's section 4.3), as a CPMpy model. Both engines end here."""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from math import gcd, inf
from threading import Event, Thread
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.solvers.solver_interface import ExitStatus

from models.domain.progress import Budget
from models.evaluate.check import ROUNDING

LARGEST_SUM = 2**52  # sums up to this are exact in the solver's floats too


class Cap(NamedTuple):
    """The chosen columns' summed `usage` is at most `most`."""

    usage: Sequence[float]
    most: float


class Partitioning(NamedTuple):
    """Column j covers the rows `columns[j]` for `costs[j]`. A row left over costs `penalty`; None forbids that."""

    rows: int
    columns: Sequence[Sequence[int]]
    costs: Sequence[float]
    penalty: float | None
    caps: Sequence[Cap] = ()


class Choice(NamedTuple):
    columns: list[int]
    proved: bool


def whole(amounts: Sequence[float], total: float) -> tuple[list[int], float]:
    """Amounts as the whole numbers that CPMpy needs, and the factor used. Sums up to `total` must fit.

    Rates are decimals per hour, so 60 times a power of ten nearly always leaves nothing to round.
    """
    factor = 60.0
    while factor * total > LARGEST_SUM:
        factor /= 10
    distinct = set(amounts)
    while 10 * factor * total < LARGEST_SUM and any(abs(a - round(a * factor) / factor) > 2e-9 for a in distinct):
        factor *= 10
    divisor = gcd(*(round(amount * factor) for amount in distinct)) or 1
    return [round(amount * factor) // divisor for amount in amounts], factor / divisor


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
        for cap in self.problem.caps:
            if sum(cap.usage) > cap.most:
                usage, factor = whole(cap.usage, sum(cap.usage))
                self.solver.add(_weighted(usage, self.chosen) <= int((cap.most + ROUNDING / 2) * factor))

    def cost(self) -> Any:
        amounts = [*self.problem.costs, *[self.problem.penalty or 0] * len(self.left_over)]
        return _weighted(whole(amounts, sum(map(abs, amounts)))[0], self.chosen + self.left_over)

    def hint(self, columns: Collection[int]) -> None:
        covered = {row for column in columns for row in self.problem.columns[column]}
        values = [j in columns for j in range(len(self.chosen))] + [r not in covered for r in range(self.problem.rows)]
        variables = self.chosen + self.left_over
        self.solver.solution_hint(variables, values[: len(variables)])

    def minimise(self, objective: Any, budget: Budget, workers: int, seed: int) -> Choice | None:
        self.solver.minimize(objective)
        if budget.spent:
            return None
        with interruptible(self.solver, budget.stop):
            found = self.solver.solve(
                time_limit=None if budget.deadline == inf else max(budget.left, 0.001),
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
        return Choice(columns, self.solver.status().exitstatus == ExitStatus.OPTIMAL)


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
) -> Choice | None:
    """The cheapest columns that cover no row twice; None if the budget ends before any choice is found.

    Among equally cheap choices, it takes the least sum of the first of `tie_breaks`, then of the next.
    """
    if not problem.columns:
        return Choice([], True) if problem.penalty is not None or not problem.rows else None
    model = PartitionModel(problem)
    if hint is not None:
        model.hint(set(hint))
    objective = model.cost()
    best = model.minimise(objective, budget, workers, seed)
    if best is None or not best.proved:
        return best
    for weights in tie_breaks:
        model.solver.add(objective <= objective.value())
        model.hint(set(best.columns))
        objective = _weighted(weights, model.chosen)
        if (tied := model.minimise(objective, budget, workers, seed)) is None:
            break
        best = Choice(tied.columns, True)
    return best
