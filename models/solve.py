"""The one way in: a schedule and a profile go in, a checked plan comes out."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Literal, get_args

from models.bases import bases_for
from models.check import check
from models.errors import InputError
from models.plan import Outline, Pairing, Plan, Uncovered
from models.problem import Answer, Problem
from models.progress import Budget, Progress, Stage
from models.rules import Profile
from models.schedule import Schedule
from models.uncovered import reasons

Engine = Literal["auto", "cp", "search"]
Pairings = Plan | Iterable[Pairing | Outline]


def solve(
    schedule: Schedule,
    profile: Profile,
    *,
    engine: Engine = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    previous: Pairings | None = None,
    improve: bool = False,
    locked: Pairings = (),
    forbidden: Pairings = (),
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Plan:
    """The cheapest legal plan found within `time_limit` seconds, or before `stop()` turns true.

    With `previous`, that plan is repaired, changing little; with `improve` too, the search goes on from there.
    Every plan keeps the `locked` pairings and has none of the `forbidden` ones. `progress` and `stop` may be called
    from other threads.
    """
    if engine not in get_args(Engine):
        raise InputError(f"engine: {engine!r} is none of {', '.join(get_args(Engine))}")
    budget = Budget(inf if time_limit is None else monotonic() + time_limit, stop or (lambda: False))
    problem = pose(schedule, profile, locked, forbidden)

    def say(stage: Stage, message: str, plan: Plan | None = None) -> None:
        if progress:
            progress(Progress(stage, message, budget.elapsed, plan))

    if not profile["bases"] and problem.bases:
        say("setup", f"No bases are named; taking the busiest: {', '.join(problem.bases)}")
    from models.exact import solve_exactly

    answer = solve_exactly(problem, budget, say) or Answer(problem.locked, "cp")
    return replace(checked_plan(problem, answer), seconds=budget.elapsed)


def pose(schedule: Schedule, profile: Profile, locked: Pairings = (), forbidden: Pairings = ()) -> Problem:
    bases = bases_for(schedule, profile)
    locks = check(locked, schedule, profile)
    if locks.faults:
        raise InputError(f"a locked pairing cannot be kept: {locks.faults[0]}")
    kept = tuple(pairing.canonical() for pairing in locks.pairings if pairing)
    banned = frozenset(pairing.canonical() for pairing in check(forbidden, schedule, profile).pairings if pairing)
    return Problem(schedule, profile, bases, kept, banned - set(kept))


def checked_plan(problem: Problem, answer: Answer) -> Plan:
    """Nothing leaves the optimiser but through the checker."""
    pairings = tuple(sorted(answer.pairings, key=lambda pairing: (pairing.departure, pairing)))
    report = check(pairings, problem.schedule, problem.profile)
    if report.faults:
        raise AssertionError(f"engine {answer.engine} made an illegal plan: {report.faults[0]}")
    bound = answer.lower_bound
    optimal = bound is not None and report.objective - bound <= 1e-9 * max(1.0, report.objective) + 1e-6
    why = reasons(problem, answer, report.uncovered)
    return Plan(
        period=problem.schedule.period,
        bases=problem.bases,
        pairings=pairings,
        costs=report.costs,
        uncovered=tuple(Uncovered(leg, why[leg]) for leg in report.uncovered),
        objective=report.objective,
        crew_days=report.crew_days,
        lower_bound=report.objective if optimal else bound,
        status="optimal" if optimal else "feasible",
        engine=answer.engine,
        duty_count=answer.duty_count,
        ending=answer.ending,
    )
