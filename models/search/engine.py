"""The run of engine `search`: its steps, which of them go side by side, and when it ends.

One thread directs the steps, others carry them out, and the caller's thread reports. Each decision rests on results and
on counted work, never on which step ends first, so a run repeats unless the clock ends or hurries it.
"""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial
from math import inf
from threading import Event
from typing import Any, TypeVar

import numpy as np

from models.domain.progress import Stage
from models.evaluate.problem import Answer, Say
from models.search.arrays import Flags
from models.search.colgen.bound import Proof, close_gap, proofs
from models.search.colgen.branching import bound_by_uncovered
from models.search.colgen.certificate import Certificate
from models.search.colgen.dive import dive
from models.search.colgen.generation import ColumnGeneration
from models.search.colgen.typical_day import TypicalDay, typical_day
from models.search.improve.cover import cover
from models.search.improve.first_plan import first_plan
from models.search.improve.incumbent import Incumbent
from models.search.improve.lns import NeighbourhoodSearch
from models.search.master.columns import Columns
from models.search.network.flown import frozen_network
from models.search.network.network import Network
from models.search.pricing.duty_set import duty_sets
from models.search.run import OutOfTimeError, Run

Result = TypeVar("Result")
HURRIED = ", and the time limit hurried some steps"


class Search:
    def __init__(self, incumbent: Incumbent, run: Run, say: Say, *, is_planned: bool = False) -> None:
        """Unless the incumbent `is_planned`, a first plan is made for the legs that it leaves."""
        self.incumbent, self.say, self.parameters = incumbent, say, run.parameters
        self.caller, self._over = run.budget, Event()
        self._run = replace(run, budget=replace(run.budget, stop=self._over.is_set))
        self.legs = int(incumbent.open_legs.sum())
        self.proof: Proof | None = None
        self.bound = -inf
        self.optimal = False
        self.duty_count: int | None = None
        self.coverable: Flags = np.zeros(len(incumbent.table), np.bool_)
        self._tasks: list[Future[Any]] = []
        self._quiet_until = run.budget.elapsed + self.parameters.news_every
        self._has_first_plan = is_planned

    def answer(self, ending: str = "") -> Answer:
        incumbent = self.incumbent
        proved = incumbent.objective if self.optimal else self.bound
        bound = None if proved == -inf else incumbent.problem.locked_cost + max(0.0, proved)
        whole = incumbent.table.whole
        coverable = frozenset(
            whole.leg(leg).id for leg in np.flatnonzero(self.coverable & incumbent.uncovered).tolist()
        )
        pairings = (*incumbent.problem.locked, *incumbent.pairings)
        return Answer(pairings, "search", bound, self.duty_count, coverable, ending=ending)

    @property
    def certificate(self) -> Certificate | None:
        return self.proof and Certificate.of(self.incumbent.table.whole, self.incumbent.open_legs, self.proof)

    def run(self, report: Callable[[Answer], None], *, only_bound: bool = False) -> Answer:
        with ThreadPoolExecutor(self._run.workers) as threads, ThreadPoolExecutor(1) as director:
            self._run = replace(self._run, threads=threads)
            directing = director.submit(self._direct_proof if only_bound else self._direct)
            try:
                ending = self._watch(directing, report)
            finally:
                self._over.set()
                # A step may still hand work to the threads, which they would refuse once they are shut down.
                wait([directing])
                wait(self._tasks)
        for task in (*self._tasks, directing):
            task.result()
        return self.answer("proved optimal" if self.optimal else ending)

    def _watch(self, directing: Future[str], report: Callable[[Answer], None]) -> str:
        shown, quiet_until = (self.incumbent.version, self.bound), 0.0
        while not wait([directing], 0.02).done:
            if self.caller.spent or any(task.done() and task.exception() for task in self._tasks[:]):
                return self.caller.ending
            now, state = self.caller.elapsed, (self.incumbent.version, self.bound)
            is_shown = self._has_first_plan or now >= self.parameters.held_back
            if is_shown and self.incumbent.version and state != shown and now >= quiet_until:
                shown = state
                report(self.answer())
                quiet_until = self.caller.elapsed + max(0.25, 10 * (self.caller.elapsed - now))
        ending = directing.result()
        return ending + HURRIED * self._run.hurried.is_set() if ending else self.caller.ending

    def _start(self, step: Callable[[Run], Result]) -> Future[Result | None]:
        """The result is None if time ran out."""
        run = self._run.branch()

        def in_time() -> Result | None:
            with suppress(OutOfTimeError):
                run.on_time()
                return step(run)
            return None

        self._tasks.append(task := self._run.start(in_time))
        return task

    def _direct(self) -> str:
        """Gives the reason to end; none if it was the budget."""
        network, finding = self._head_start()
        # The duties are listed while the typical day is solved. A single thread makes the first plan first.
        start_first_plan = partial(self._start, lambda run: self._first_plan(finding.result(), run))
        first = start_first_plan() if self._run.workers == 1 else None
        relaxing = self._start(lambda run: self._relaxation(network, finding, run))
        first = first or start_first_plan()
        if not (root := relaxing.result()):
            wait([first])
            return self._improve(None, None)
        # Shortlists take much memory, so only the dive, which shrinks them as it goes, keeps the relaxation's.
        diver, root.shortlists = root.fork(self._run.branch()), []
        diving = self._start(lambda _: self._dive(diver, first))
        proving = self._start(lambda run: self._prove(root.fork(run.within(self.parameters.proof_time))))
        wait([first, diving])
        return self._improve(root, proving)

    def _direct_proof(self) -> str:
        network, finding = self._head_start()
        if root := self._start(lambda run: self._relaxation(network, finding, run, only_bound=True)).result():
            root.shortlists = []
            wait([self._start(lambda run: self._prove(root.fork(run)))])
        return ""

    def _head_start(self) -> tuple[Network | None, Future[TypicalDay | None]]:
        network = self._start(self._network).result() if self.legs > self.parameters.large else None
        finding = self._start(lambda run: typical_day(network, self.incumbent.full_room, run) if network else None)
        return network, finding

    @property
    def _seconds(self) -> float:
        return 5 + self.caller.deadline - self.caller.started

    def _network(self, run: Run) -> Network:
        return frozen_network(self.incumbent.problem, self.incumbent.table, self.incumbent.open_legs, run)

    def _first_plan(self, day: TypicalDay | None, run: Run) -> None:
        if not self._has_first_plan:
            first_plan(self.incumbent, day, run)
        self._has_first_plan = True

    def _relaxation(
        self, network: Network | None, finding: Future[TypicalDay | None], run: Run, *, only_bound: bool = False
    ) -> ColumnGeneration | None:
        parameters = self.parameters
        if self.legs > parameters.legs_a_second * self._seconds:
            self.say("pairings", "The time limit only suffices to plan a few days at a time, so no bound can be proved")
            run.hurried.set()
            return None
        self.say("duties", "Listing the duties")
        duties = duty_sets(network := network or self._network(run), parameters.duties_a_second * self._seconds, run)
        day = finding.result()
        root = ColumnGeneration(duties, self.incumbent.full_room, run, day.duals(network) if day else None)
        if day:
            day.start(root)
        root.refresh()
        self.duty_count = sum(short.count for short in root.shortlists)
        self.say("duties", f"{self.duty_count:,} duties")
        if any(short.floor == -inf for short in root.shortlists):
            self.say("duties", "There are too many duties to consider all, so no bound can be proved")
            if only_bound:
                return None
        if deferred := list(dict.fromkeys(network.analysis.deferred)):
            self.say("pairings", f"Only applied to finished pairings, which may widen the gap: {', '.join(deferred)}")
        self.say("pairings", "Generating pairings")
        until = run.within(parameters.relaxation_time)
        root.converge(parameters.finely, parameters.most_rounds, until, on_round=self._tell_round)
        root.tighten(0 if self.legs > parameters.large else parameters.cut_rounds, until)
        self.coverable = root.master.pool.covered(len(self.coverable))
        self.say("pairings", f"{root.master.pool.size:,} pairings are worth choosing from")
        return root

    def _tell(self, stage: Stage, message: str) -> None:
        """How far a step is, seldom enough to read."""
        if self.caller.elapsed >= self._quiet_until:
            self._quiet_until = self.caller.elapsed + self.parameters.news_every
            self.say(stage, message)

    def _tell_round(self, number: int, generation: ColumnGeneration) -> None:
        goal = self.parameters.finely
        gain = generation.gain / generation.master.scale
        self._tell("pairings", f"Generating pairings: round {number} gains {gain:.2%}; it ends under {goal:.2%}")

    def _dive(self, diver: ColumnGeneration, first: Future[None]) -> None:
        """Adopt its plan if that is cheaper. It may strand a few legs, which would hide that it is."""
        self.say("partition", "Choosing pairings")
        parameters, master, run = self.parameters, diver.master, diver.run
        worth_covering = self.coverable & (master.duals.legs < 0.99 * master.penalty)

        def tell(left: int) -> None:
            self._tell("partition", f"Choosing pairings: {1 - left / self.legs:.0%} of the legs are placed")

        plan = dive(
            diver, parameters.pace, parameters.last_legs, seconds=parameters.dive_time * run.budget.left, on_step=tell
        )
        diver.shortlists = []
        draft = Incumbent(self.incumbent.problem, self.incumbent.table)
        draft.exchange((), plan.pairings(diver.network) if plan else (), always=True)
        wait([first])
        self.incumbent.exchange(None, draft.pairings)
        cover(draft, worth_covering, run.working(1 + self.legs / 2000))
        self.incumbent.exchange(None, draft.pairings)

    def _prove(self, prover: ColumnGeneration) -> None:
        for proof in proofs(prover):
            if proof.bound > self.bound:
                self.proof, self.bound = proof, proof.bound
        if self.proof and self.legs > self.parameters.closable:
            self.bound = bound_by_uncovered(prover, self.bound)

    def _improve(self, root: ColumnGeneration | None, proving: Future[None] | None) -> str:
        incumbent, parameters, run = self.incumbent, self.parameters, self._run
        search = NeighbourhoodSearch(incumbent, root.master.duals if root else None, run.branch())
        if root and proving and self.legs <= parameters.closable:
            wait([proving])
            if self._close(root, search):
                return "proved optimal"
        self.say("partition", "Improving the plan")
        # Who names a time limit is willing to wait longer.
        patience = parameters.patience * max(self.legs**0.5, 8 * root.run.meter.work if root else 0)
        patience *= 1 if run.budget.deadline == inf else 3
        mark, marked = incumbent.objective, search.work
        while not run.spent:
            cost = incumbent.cost + incumbent.problem.locked_cost
            if root and proving and self._is_near_bound(parameters.small_gap * cost, root, proving):
                return f"the gap is under {parameters.small_gap:.1%}"
            if incumbent.objective < mark - parameters.progress * cost:
                mark, marked = incumbent.objective, search.work
            if search.work - marked > patience:
                wait([proving] if proving else [])
                return "progress has ceased"
            search.step()
            self._tell(
                "partition", f"Improving the plan: {search.steps:,} parts solved anew, {search.gains:,} for less"
            )
        return ""

    def _is_near_bound(self, near: float, root: ColumnGeneration, proving: Future[None]) -> bool:
        """The proofs go at their own speed, so they are only asked, and waited for, when the relaxation gives hope."""
        enough = self.incumbent.objective - near
        if root.master.value + root.gain < enough:
            return False
        while self.bound < enough and wait([proving], 0.02).not_done:
            pass
        return self.bound >= enough

    def _close(self, root: ColumnGeneration, search: NeighbourhoodSearch) -> bool:
        """Small schedules end proved optimal. A second try follows some improving, which narrows the gap."""
        if (proof := self.proof) is None:
            return False
        for improving in (0.0, self.parameters.closing_work * (1 + self.legs / 50)):
            while search.work < improving and not self._run.spent:
                search.step()
            known = Columns.from_pairings(root.network, self.incumbent.pairings)
            with suppress(OutOfTimeError):
                plan, proved = close_gap(root.fork(self._run.branch().within(0.5)), proof, known, 1 + 2 * improving)
                self.incumbent.exchange(None, plan.pairings(root.network))
                self.optimal = proved
            if self.optimal:
                break
        return self.optimal
