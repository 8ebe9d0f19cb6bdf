"""The one way in: a schedule and a profile go in, a checked plan comes out."""

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from math import inf
from time import monotonic
from typing import Literal, get_args

from models.domain.errors import InputError
from models.domain.lineage import Earlier
from models.domain.plan import Outline, Pairing, Plan, Stranded, Uncovered
from models.domain.progress import Budget, Progress, Stage
from models.domain.schedule import MOST_LEGS_TO_SOLVE, Schedule
from models.evaluate.bases import bases_for
from models.evaluate.check import check, judged, quota_faults
from models.evaluate.moments import require_dates
from models.evaluate.past import Past, past_of
from models.evaluate.problem import Answer, Problem, Say
from models.exact.engine import solve_exactly
from models.reach.advice import advised
from models.reach.uncovered import reasons
from models.repair import brought_home, repair, still_legal
from models.rules import Profile
from models.search.parameters import Parameters

Engine = Literal["auto", "cp", "search"]
Aim = Literal["repair", "improve", "restart"]
Pairings = Plan | Iterable[Pairing | Outline]

PATIENCE = 1.5  # seconds that `auto` gives stages 1 and 2 of engine cp
REPAIR_PATIENCE = 0.6
PROVABLE_LEGS = 120  # after a repair of so few legs, a moment goes to proving the optimum
PROVING_SECONDS = 1.5
SECONDS_TO_CHECK_A_LEG = 4e-5  # kept back from the time limit, for the last check
MOST_TO_CHECK = 0.35  # of the time limit, since a short run covers few legs
ADVICE_SECONDS = 0.3


def solve(
    schedule: Schedule,
    profile: Profile,
    *,
    engine: Engine = "auto",
    time_limit: float | None = None,
    seed: int = 0,
    previous: Pairings | None = None,
    improve: bool = False,
    restart: bool = False,
    locked: Pairings = (),
    forbidden: Pairings = (),
    freeze: int | None = None,
    last_number: int = 0,
    progress: Callable[[Progress], None] | None = None,
    stop: Callable[[], bool] | None = None,
    workers: int | None = None,
    parameters: Parameters | None = None,
) -> Plan:
    """The cheapest legal plan found within `time_limit` seconds, or before `stop()` turns true.

    With `previous`, that plan is repaired, changing little; with `improve` too, the search goes on from there.
    With `restart` instead, only its names and its past count.
    Every plan keeps the `locked` pairings and has none of the `forbidden` ones. `workers` is the number of threads,
    by default one for each core. `progress` and `stop` may be called from other threads. `parameters` tunes
    engine `search`.

    A pairing of `previous` that stays keeps its name. New names are numbered on from that plan's last number, or from
    `last_number` if that is higher. Of the legs that depart before the minute `freeze`, each pairing keeps those that
    it has in `previous`, and takes no others.
    """
    if engine not in get_args(Engine):
        raise InputError(f"engine: {engine!r} is none of {', '.join(get_args(Engine))}")
    if workers is not None and workers < 1:
        raise InputError(f"workers: {workers!r} is not 1 or more")
    seconds = inf if time_limit is None else time_limit
    overall = Budget(monotonic() + seconds, stop or (lambda: False))
    seconds -= min(SECONDS_TO_CHECK_A_LEG * len(schedule), MOST_TO_CHECK * seconds)
    budget = overall.within(seconds)
    earlier = Earlier(() if previous is None else previous, schedule.period, last_number)
    problem, past = with_past(pose(schedule, profile, locked, forbidden, freeze), earlier)

    def say(stage: Stage, message: str, plan: Plan | None = None) -> None:
        if progress:
            progress(Progress(stage, message, budget.elapsed, plan))

    def finished(answer: Answer) -> Plan:
        plan = checked_plan(problem, answer, earlier, past)
        is_full = answer.ending not in ("", "repaired") and (previous is None or improve or restart)
        if is_full and plan.uncovered and not budget.stop():
            plan = advised(problem, plan, overall.within(min(ADVICE_SECONDS, overall.left / 2)))
        return replace(plan, seconds=budget.elapsed)

    def report(answer: Answer) -> None:
        if progress:
            say("partition", "A better plan", finished(answer))

    if not profile["bases"] and problem.bases:
        say("setup", f"No bases are named; taking the busiest: {', '.join(problem.bases)}")
    if not problem.has_choices:
        objective = problem.locked_cost + problem.side_rows.charge(problem.room)
        return finished(
            Answer(problem.locked, "search" if engine == "search" else "cp", objective, ending="proved optimal")
        )
    kept = still_legal(problem, () if restart else earlier.pairings, past.underway)
    aim: Aim = "restart" if restart or previous is None else "improve" if improve else "repair"
    if engine != "search":
        patience = None if engine == "cp" else REPAIR_PATIENCE if aim == "repair" else PATIENCE
        if answer := solve_exactly(problem, budget, say, patience=patience, prefer=kept):
            return finished(answer)
    threads = workers or cores()
    return finished(_search(problem, budget, parameters or Parameters(), abs(seed), threads, kept, aim, say, report))


def _search(
    problem: Problem,
    budget: Budget,
    parameters: Parameters,
    seed: int,
    workers: int,
    kept: list[Pairing],
    aim: Aim,
    say: Say,
    report: Callable[[Answer], None],
) -> Answer:
    # Imported here: small schedules never wait for Numba.
    import numpy as np

    from models.search.compile import load_kernels
    from models.search.engine import Search
    from models.search.improve.incumbent import Incumbent
    from models.search.network.legs import LegTable
    from models.search.run import Run

    compiled = []

    def on_compile() -> None:
        compiled.append(monotonic())
        say("setup", "Compiling the solver's kernels. This is done once, and can take a minute")

    if not load_kernels(on_compile, budget.stop):
        return Answer((*problem.locked, *kept), "search", ending="stopped")
    if compiled:
        budget = replace(budget, deadline=budget.deadline + monotonic() - compiled[0])
    incumbent = Incumbent(problem, table := LegTable.of(problem))
    run = Run(parameters, budget, np.random.default_rng(seed), workers)
    if kept:
        incumbent.exchange((), kept, always=True)
    loose, ahead = incumbent.uncovered, incumbent.open_legs & ~table.is_flown
    # Last month's plan has only the carry-in, and there is nothing to repair.
    is_carry_in = problem.freeze is not None and (loose & ahead).sum() > max(PROVABLE_LEGS, ahead.sum() / 2)
    if aim == "restart" or is_carry_in or not kept:
        if (crews := loose & table.is_flown).any():
            repair(incumbent, crews, run.within(0.25).working(5), say)
        return Search(incumbent, run, say).run(report)
    repaired = repair(incumbent, loose, run.within(0.25).working(5) if aim == "improve" else run, say)
    if budget.spent or not (aim == "improve" or len(table) <= PROVABLE_LEGS):
        return repaired._replace(ending=budget.ending or "repaired")
    report(repaired)
    if aim == "improve":
        return Search(incumbent, run, say, is_planned=True).run(report)
    search = Search(incumbent, replace(run, budget=budget.within(PROVING_SECONDS)), say, is_planned=True)
    answer = search.run(lambda _: None)
    return answer if search.optimal else repaired._replace(lower_bound=answer.lower_bound, ending="repaired")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def warm_up() -> None:
    """Load, or compile, all that a later solve may need."""
    import models.search.engine  # noqa: F401
    from models.search.compile import load_kernels

    load_kernels(lambda: None, lambda: False)


def pose(
    schedule: Schedule, profile: Profile, locked: Pairings = (), forbidden: Pairings = (), freeze: int | None = None
) -> Problem:
    if freeze is not None:
        require_dates(schedule)
    if len(schedule) > MOST_LEGS_TO_SOLVE:
        raise InputError(f"the schedule has {len(schedule):,} legs; at most {MOST_LEGS_TO_SOLVE:,} can be solved")
    bases = bases_for(schedule, profile)
    locks = check(locked, schedule, profile) if locked else None
    if locks and locks.faults:
        raise InputError(f"a locked pairing cannot be kept: {locks.faults[0]}")
    kept = tuple(pairing.canonical() for pairing in (locks.pairings if locks else ()) if pairing)
    bans = judged(forbidden.pairings if isinstance(forbidden, Plan) else forbidden, schedule, profile)
    banned = frozenset(one.pairing.canonical() for one in bans if one and one.pairing.before(freeze) != one.pairing)
    return Problem(schedule, profile, bases, kept, banned - set(kept), freeze)


def with_past(problem: Problem, earlier: Earlier) -> tuple[Problem, Past]:
    if problem.freeze is None:
        return problem, Past()
    past = past_of(earlier, problem.locked, problem.schedule, problem.profile, problem.freeze)
    problem = replace(
        problem,
        bases=tuple(dict.fromkeys([*problem.bases, *(crew.flown.base for crew in past.underway)])),
        locked=(*problem.locked, *past.settled),
        underway=tuple(crew.flown for crew in past.underway),
        given_up=tuple(crew.flown for crew in past.stranded),
    )
    if fault := next(quota_faults(problem.side_rows, problem.room), None):
        raise InputError(f"a locked pairing cannot be kept beside what has been flown: {fault}")
    return problem, past


def checked_plan(problem: Problem, answer: Answer, earlier: Earlier | None = None, past: Past | None = None) -> Plan:
    """Nothing leaves the optimiser but through the checker."""
    stranded: list[Stranded] = []
    if past and problem.freeze is not None:
        answer, stranded = brought_home(problem, past.underway, answer)
        stranded = sorted([*past.stranded, *stranded], key=lambda crew: crew.flown.departure)
    pairings = tuple(sorted(answer.pairings, key=lambda pairing: (pairing.departure, pairing)))
    report = check(pairings, problem.schedule, problem.profile, freeze=problem.freeze)
    if report.faults:
        raise AssertionError(f"engine {answer.engine} made an illegal plan: {report.faults[0]}")
    why = reasons(problem, answer, report.uncovered)
    is_unproved = stranded and answer.ending == "proved optimal"
    return Plan(
        period=problem.schedule.period,
        bases=problem.bases,
        pairings=pairings,
        costs=report.costs,
        uncovered=tuple(Uncovered(leg, why[leg]) for leg in report.uncovered),
        objective=report.objective,
        crew_days=report.crew_days,
        engine=answer.engine,
        duty_count=answer.duty_count,
        ending="repaired" if is_unproved else answer.ending,
        names=earlier.names_for(pairings) if earlier else (),
        last_number=earlier.last_number if earlier else 0,
        freeze=problem.freeze,
        stranded=tuple(stranded),
        advice=tuple(past.notes) if past else (),
    ).bounded_by(None if stranded else answer.lower_bound)
