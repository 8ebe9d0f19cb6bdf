"""The one way in: a schedule and a profile go in, a checked plan comes out."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from math import inf
from operator import attrgetter
from time import monotonic
from typing import Literal, NamedTuple, get_args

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
from models.reach.given_up import GivenUp
from models.reach.uncovered import reasons
from models.repair import Memory, bound_again, brought_home, is_carry_in, repair, still_legal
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


class Start(NamedTuple):
    aim: Aim
    earlier: Earlier
    kept: list[Pairing]
    given_up: GivenUp
    memory: Memory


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
    memory: Memory | None = None,
) -> Plan:
    """The cheapest legal plan found within `time_limit` seconds, or before `stop()` turns true.

    With `previous`, that plan is repaired, changing little; with `improve` too, the search goes on from there.
    With `restart` instead, only its names and its past count.
    Every plan keeps the `locked` pairings and has none of the `forbidden` ones. `workers` is the number of threads,
    by default one for each core. `progress` and `stop` may be called from other threads. `parameters` tunes
    engine `search`.

    A pairing of `previous` that stays keeps its name. New names are numbered on from that plan's last number, or from
    `last_number` if that is higher. Of the legs that depart before the minute `freeze`, each pairing keeps those that
    it has in `previous`, and takes no others. A `memory` that is passed from solve to solve makes repairs quicker.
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
    aim: Aim = "restart" if restart or previous is None else "improve" if improve else "repair"
    memory = memory or Memory()
    given_up = memory.given_up(problem) if aim == "repair" else GivenUp()

    def say(stage: Stage, message: str, plan: Plan | None = None) -> None:
        if progress:
            progress(Progress(stage, message, budget.elapsed, plan))

    def finished(answer: Answer) -> Plan:
        plan = checked_plan(problem, answer, earlier, past, given_up.reasons)
        if answer.ending and not budget.spent:
            memory.last = problem, plan
        is_full = answer.ending not in ("", "repaired") and aim != "repair"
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
    if engine != "search":
        patience = None if engine == "cp" else REPAIR_PATIENCE if aim == "repair" else PATIENCE
        if answer := solve_exactly(problem, budget, say, patience=patience, prefer=kept):
            return finished(answer)
    start, threads = Start(aim, earlier, kept, given_up, memory), workers or cores()
    return finished(_search(problem, budget, parameters or Parameters(), abs(seed), threads, start, say, report))


def _search(
    problem: Problem,
    budget: Budget,
    parameters: Parameters,
    seed: int,
    workers: int,
    start: Start,
    say: Say,
    report: Callable[[Answer], None],
) -> Answer:
    # Imported here: small schedules never wait for Numba.
    import numpy as np

    from models.search.colgen.prices import prices_text
    from models.search.compile import load_kernels
    from models.search.engine import Search
    from models.search.improve.incumbent import Incumbent
    from models.search.network.legs import LegTable
    from models.search.run import Run

    (aim, earlier, kept, given_up, memory), compiled = start, []

    def on_compile() -> None:
        compiled.append(monotonic())
        say("setup", "Compiling the solver's kernels. This is done once, and can take a minute")

    if not load_kernels(on_compile, budget.stop):
        return Answer((*problem.locked, *kept), "search", ending="stopped")
    if compiled:
        budget = replace(budget, deadline=budget.deadline + monotonic() - compiled[0])
    incumbent = Incumbent(problem, table := LegTable.of(problem))
    run = Run(parameters, budget, np.random.default_rng(seed), workers)

    def searched(*, is_planned: bool) -> Answer:
        answer = (search := Search(incumbent, run, say, is_planned=is_planned)).run(report)
        if (certificate := search.certificate) is None:
            return answer
        memory.certificate = certificate
        return answer._replace(prices=prices_text(certificate) if search.legs > parameters.large else "")

    if kept:
        incumbent.start_from(kept)
    loose = incumbent.uncovered
    if aim == "restart" or not kept or is_carry_in(incumbent, earlier):
        if (crews := loose & table.is_flown).any():
            repair(incumbent, crews, given_up, run.within(0.25).working(5), say)
        return searched(is_planned=False)
    repaired = repair(incumbent, loose, given_up, run.within(0.25).working(5) if aim == "improve" else run, say)
    if budget.spent or not (aim == "improve" or len(table) <= PROVABLE_LEGS):
        return repaired._replace(ending=budget.ending or "repaired")
    report(repaired)
    if aim == "improve":
        return searched(is_planned=True)
    search = Search(incumbent, replace(run, budget=budget.within(PROVING_SECONDS)), say, is_planned=True)
    answer = search.run(lambda _: None)
    return answer if search.optimal else repaired._replace(lower_bound=answer.lower_bound, ending="repaired")


def prove(
    plan: Plan,
    schedule: Schedule,
    profile: Profile,
    found: Callable[[float], None],
    *,
    locked: Pairings = (),
    stop: Callable[[], bool] = lambda: False,
    workers: int | None = None,
    parameters: Parameters | None = None,
    memory: Memory | None = None,
) -> str:
    """Tell `found` ever better bounds for the problem that a plan was solved for. Gives the plan's new `prices`."""
    import numpy as np

    from models.search.compile import load_kernels
    from models.search.improve.incumbent import Incumbent
    from models.search.network.legs import LegTable
    from models.search.run import Run

    problem, past = with_past(pose(schedule, profile, locked, (), plan.freeze), Earlier(plan, schedule.period))
    if plan.stranded or not problem.has_choices or not load_kernels(lambda: None, stop):
        return plan.prices
    incumbent = Incumbent(problem, LegTable.of(problem))
    incumbent.start_from(still_legal(problem, plan.pairings, past.underway))
    run = Run(parameters or Parameters(), Budget(stop=stop), np.random.default_rng(0), workers or cores())

    def checked(bound: float) -> None:
        plan.bounded_by(bound)  # raises if it is above the plan
        found(min(bound, plan.objective))

    return bound_again(incumbent, memory or Memory(), plan.prices, run, checked)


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


def checked_plan(
    problem: Problem,
    answer: Answer,
    earlier: Earlier | None = None,
    past: Past | None = None,
    known: Mapping[str, str] | None = None,
) -> Plan:
    """Nothing leaves the optimiser but through the checker. Some reasons for uncovered legs may be `known`."""
    stranded: list[Stranded] = []
    if past and problem.freeze is not None:
        answer, stranded = brought_home(problem, past.underway, answer)
        stranded = sorted([*past.stranded, *stranded], key=lambda crew: crew.flown.departure)
    if len(found := problem.judged(answer.pairings)) < len(answer.pairings):
        raise AssertionError(f"engine {answer.engine} made a pairing of legs that the schedule lacks")
    pairings = tuple([one.pairing for one in sorted(found, key=attrgetter("departure", "pairing"))])
    report = check(pairings, problem.schedule, problem.profile, freeze=problem.freeze)
    if report.faults:
        raise AssertionError(f"engine {answer.engine} made an illegal plan: {report.faults[0]}")
    why = reasons(problem, answer, report.uncovered, known)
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
        prices=answer.prices or (earlier.prices if earlier else ""),
        advice=tuple(past.notes) if past else (),
    ).bounded_by(None if stranded else answer.lower_bound)
