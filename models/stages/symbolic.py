"""What the CPMpy models of duties, pairings and explanations share: facts as variables, and all solutions."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations
from typing import Any

import cpmpy as cp
from cpmpy.solvers.ortools import CPM_ortools
from cpmpy.solvers.solver_interface import ExitStatus
from ortools.sat.python.cp_model import CpSolverSolutionCallback

from models.domain.progress import Budget
from models.domain.schedule import DAY, Leg
from models.evaluate.problem import Problem
from models.rules.constraints import Conditions
from models.rules.facts import Home
from models.rules.limits import Value
from models.rules.pairing import fleet_group
from models.stages.algebra import Expressions, TooLargeError, common_form, over
from models.stages.partition import interruptible

DAYS_AHEAD = 10**6  # more than lie between the year 1 and minute 0

# These models are small and solved many times over, so anything but propagation costs more than it saves.
PLAIN_SEARCH = {
    "num_workers": 1,
    "catch_sigint_signal": False,
    "linearization_level": 0,
    "cp_model_presolve": False,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "use_sat_inprocessing": False,
}


class SymbolicHome(Home):
    """CPMpy's division rounds towards zero, so times are first moved well past it."""

    def day(self, minute: Value) -> Value:
        return (self.clock.local(minute) + DAYS_AHEAD * DAY) // DAY - DAYS_AHEAD

    def time_of_day(self, minute: Value) -> Value:
        return self.clock.local(minute) - self.day(minute) * DAY


class Solver(CPM_ortools):  # type: ignore[misc]
    """CPMpy 1.1 cannot post a product whose condition has simplified to a constant, as a rule's often does."""

    def solver_vars(self, cpm_vars: Any) -> Any:
        if isinstance(cpm_vars, list | tuple):
            cpm_vars = [int(one.value()) if isinstance(one, cp.BoolVal) else one for one in cpm_vars]
        return super().solver_vars(cpm_vars)


class SlotModel:
    """A model whose variables each pick one of a list of candidates."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.profile = problem, problem.profile
        self.constraints: list[Value] = []
        self._other_codes: dict[str, int] = {}
        self.algebra = Expressions(self.code, lambda condition: self.require([condition]))

    def code(self, name: str) -> int:
        """A number for a name; 0 for no name. Those that rules can read are in the order of the alphabet."""
        known, others = self.problem.text_codes, self._other_codes
        return known[name] if name in known else others.setdefault(name, len(known) + len(others))

    def home(self, base: Value, clock: Any) -> Home:
        return SymbolicHome(base, clock, self.profile["duty.briefing"], self.profile["duty.debriefing"])

    def fleet(self, leg: Leg) -> str:
        return f"fleet {fleet_group(leg.fleet, self.profile)}"

    def require(self, conditions: Iterable[Value]) -> None:
        # Not `+=`: a condition may post the columns that it needs while it is being made.
        self.constraints.extend([condition for condition in conditions if condition is not True])

    def keep(self, conditions: Conditions, thing: object) -> None:
        """Post what the rules ask of a thing."""
        for condition in conditions.singly:
            try:
                self.require(condition.verdicts(thing, self.algebra))
            except TooLargeError:
                self.algebra.lenient = True

    def column(self, pick: Value, values: Sequence[float | str]) -> Value:
        """The value of the picked candidate. One that all candidates share stays a plain number."""
        numbers = [self.code(value) if isinstance(value, str) else value for value in values]
        if min(numbers) == max(numbers):
            return numbers[0]
        if any(isinstance(number, float) for number in numbers):
            numerators, denominator = common_form(*numbers)
            return over(self.column(pick, numerators), denominator)
        variable = cp.boolvar() if isinstance(numbers[0], bool) else cp.intvar(min(numbers), max(numbers))
        self.constraints.append(cp.Table([pick, variable], [[row, int(n)] for row, n in enumerate(numbers)]))
        return variable

    def solver(self) -> Solver:
        return Solver(cp.Model(self.constraints))

    def each_solution(self, variables: Sequence[Value], take: Callable[[list[int]], None], budget: Budget) -> bool:
        """Pass the variables' values in each solution to `take`. False if the budget ended first."""
        if any(constraint is False for constraint in self.constraints):
            return True
        solver = self.solver()
        indices = [variable.index for variable in solver.solver_vars(variables)]

        class Collector(CpSolverSolutionCallback):  # type: ignore[misc]
            def on_solution_callback(self) -> None:
                take([self.SolutionIntegerValue(index) for index in indices])

        with interruptible(solver, lambda: budget.spent):
            solver.solve(solution_callback=Collector(), enumerate_all_solutions=True, **PLAIN_SEARCH)
        return solver.status().exitstatus in (ExitStatus.OPTIMAL, ExitStatus.UNSATISFIABLE)


class Picked:
    """The facts of whichever candidate a variable picks. Each becomes a column when it is first asked for."""

    def __init__(self, model: SlotModel, pick: Value, candidates: Sequence[object], **known: Value) -> None:
        self._model, self._pick, self._candidates = model, pick, candidates
        vars(self).update(known)

    def __getattr__(self, fact: str) -> Value:
        values = [getattr(one, fact) for one in self._candidates]
        is_thing = fact == "listed"
        vars(self)[fact] = (
            Picked(self._model, self._pick, values) if is_thing else self._model.column(self._pick, values)
        )
        return vars(self)[fact]


class PaddedLegs(list[Any]):
    """A duty's legs with spare slots. The last slot may be spare, so `[-1]` gives the `last` real leg instead."""

    def __init__(self, slots: Iterable[Any], last: Any) -> None:
        super().__init__(slots)
        self._last = last

    def __getitem__(self, place: Any) -> Any:
        return self._last if place == -1 else super().__getitem__(place)


def pick_among(candidates: Sequence[object]) -> Value:
    return cp.intvar(0, len(candidates) - 1)


def all_alike(members: Sequence[tuple[Value, Value]]) -> Iterator[Value]:
    """Of these (counts, value) pairs, those that count have one value."""
    for (first_counts, first), (second_counts, second) in combinations(members, 2):
        if (alike := first == second) is not True:
            yield alike | ((first_counts & second_counts) == 0)
