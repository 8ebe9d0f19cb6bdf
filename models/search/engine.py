"""The run of engine `search`: what each thread does, and when the run ends."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from threading import Event

import numpy as np

from models.domain.progress import Budget
from models.evaluate.problem import Answer, Say
from models.search.arrays import Flags
from models.search.colgen.bound import Proof, close_gap, proofs
from models.search.colgen.dive import Pace, dive
from models.search.colgen.generation import Generation, first_duals
from models.search.improve.cover import mend
from models.search.improve.incumbent import Incumbent
from models.search.improve.lns import Polisher
from models.search.master.columns import Columns
from models.search.network.network import Network
from models.search.pricing.shortlist import OutOfTimeError, thin_to_fit

MOST_DUTIES = 200_000_000
DUTIES_A_SECOND = 1_000_000  # of the time limit: a run makes dozens of passes over them
SMALL_GAP = 0.001
PROGRESS = 0.0002  # a gain below this share of the cost is no reason to go on
LAST_LEGS = 60  # what a dive leaves to stage 3
LARGE = 3000  # legs. Beyond, cuts cost more time than they save, and the dive is long in coming
CLOSABLE_LEGS = 400  # beyond, a gap holds too many pairings to list


class Search:
    """One thread solves the relaxation and dives. Another makes quick first plans, then the bound. All then polish."""

    def __init__(self, incumbent: Incumbent, budget: Budget, seed: int, workers: int, say: Say) -> None:
        self.incumbent, self.seed, self.workers, self.say = incumbent, seed, workers, say
        self.caller, self._over = budget, Event()
        self.budget = replace(budget, stop=self._over.is_set)
        self.network = Network(incumbent.problem, incumbent.timetable, incumbent.open_legs)
        self.polisher = Polisher(incumbent, seed)
        self.proof: Proof | None = None
        self.optimal = False
        self.duty_count: int | None = None
        self.coverable: Flags = np.zeros(len(incumbent.timetable), np.bool_)
        self._root: Generation | None = None
        self._rough: Generation | None = None
        self._roughed, self._relaxed, self._bounded, self._settled = Event(), Event(), Event(), Event()

    def answer(self, ending: str = "") -> Answer:
        incumbent, bound = self.incumbent, None
        if self.optimal or self.proof:
            proved = incumbent.objective if self.optimal or not self.proof else max(0.0, self.proof.bound)
            bound = incumbent.locked_cost + proved
        legs = incumbent.timetable.all_legs
        coverable = frozenset(legs[leg].id for leg in np.flatnonzero(self.coverable & incumbent.uncovered).tolist())
        return Answer(
            (*incumbent.problem.locked, *incumbent.pairings), "search", bound, self.duty_count, coverable, ending=ending
        )

    def run(self, report: Callable[[Answer], None]) -> Answer:
        """Work in threads, and report from this one."""
        thin_to_fit(self.network, min(MOST_DUTIES, DUTIES_A_SECOND * (5 + self.budget.left)))
        if not self.network.complete:
            self.say("duties", "There are too many duties to consider all, so no bound can be proved")
        tasks = [self._first_plan, self._main, self._second_plan, self._bound, *[self._polish] * self.workers]
        with ThreadPoolExecutor(self.workers) as threads:
            futures = [threads.submit(self._until_out_of_time, task) for task in tasks]
            try:
                ending = self._watch(futures, report)
            finally:
                # A task that never starts cannot wake those that wait for it.
                for event in (self._over, self._roughed, self._relaxed, self._bounded):
                    event.set()
        for future in futures:
            future.result()
        return self.answer("proved optimal" if self.optimal else ending)

    def _watch(self, futures: list[Future[None]], report: Callable[[Answer], None]) -> str:
        incumbent, shown, quiet_until = self.incumbent, (self.incumbent.version, self.proof), 0.0
        mark, marked, settled = incumbent.objective, self.caller.elapsed, 0.0
        while not self._over.wait(0.02):
            if self.caller.spent or any(future.done() and future.exception() for future in futures):
                return self.caller.ending
            now, proof = self.caller.elapsed, self.proof
            if incumbent.version and (incumbent.version != shown[0] or proof is not shown[1]) and now >= quiet_until:
                shown = incumbent.version, proof
                report(self.answer())
                quiet_until = self.caller.elapsed + max(0.25, 10 * (self.caller.elapsed - now))
            cost = incumbent.objective - incumbent.problem.penalty * incumbent.uncovered.sum() + incumbent.locked_cost
            if incumbent.objective < mark - PROGRESS * cost:
                mark, marked = incumbent.objective, now
            if self._settled.is_set() and proof and incumbent.objective - proof.bound <= SMALL_GAP * cost:
                return f"the gap is under {SMALL_GAP:.1%}"
            if self._settled.is_set() and self._bounded.is_set():
                settled = settled or now
                # Who names a time limit is willing to wait longer.
                patience = max(len(self.coverable) ** 0.5 / 8, settled / 2) * (1 if self.caller.left == np.inf else 3)
                if now - max(marked, settled) > patience:
                    return "progress has ceased"
        return ""

    def _until_out_of_time(self, task: Callable[[], None]) -> None:
        with suppress(OutOfTimeError):
            if not self.budget.spent:
                task()

    def _generation(self, seed: int) -> Generation:
        return Generation(self.network, self.incumbent.full_room, first_duals(self.network), self.budget, seed)

    def _offer(self, plan: Columns | None, to_mend: Flags | None = None) -> None:
        """Adopt a whole plan if it is cheaper. A dive may strand a few legs, which would hide that it is."""
        if plan is None:
            return
        pairings = plan.pairings(self.network)
        self.incumbent.exchange(None, pairings)
        if to_mend is not None and (to_mend & ~plan.covered(len(to_mend))).any():
            draft = Incumbent(self.incumbent.problem, self.incumbent.timetable)
            draft.exchange((), pairings, always=True)
            mend(draft, to_mend, self.budget.within(min(self.budget.left / 3, 1 + len(to_mend) / 2000)), self.seed)
            self.incumbent.exchange(None, draft.pairings)

    def _first_plan(self) -> None:
        if self.incumbent.version:
            return
        generation = self._generation(self.seed + 1)
        generation.effort, generation.quota = 60, 12
        for _ in range(3):
            generation.round(30)
            if self.budget.left < 2 * self.budget.elapsed:
                break
        self._offer(dive(generation, Pace(0.35, 1, 2)), self.incumbent.open_legs)

    def _second_plan(self) -> None:
        """A quick dive from a half-solved relaxation, to bridge the wait for the careful one."""
        self._roughed.wait()
        rough, self._rough = self._rough, None
        if rough and not self._relaxed.is_set():
            rough.effort = 150
            self._offer(dive(rough, Pace(0.2, 1, 2)), self.incumbent.open_legs)

    def _main(self) -> None:
        try:
            root = self._generation(self.seed)
            root.workers = self.workers
            root.refresh()
            self.duty_count = sum(short.count for short in root.shortlists)
            self.say("duties", f"{self.duty_count:,} duties")
            self.say("pairings", "Generating pairings")
            budget = self.budget.within(0.33 * self.budget.left)
            if large := root.open_count > LARGE:
                root.converge(0.05, 30, budget, most_effort=root.effort)
                self._rough = root.fork(self.budget, 1)
            self._roughed.set()
            root.converge(7e-4, 150, budget)
            root.tighten(0 if large else 12, budget)
            self.coverable, self.polisher.duals = root.pool.covered(len(self.coverable)), root.duals
            self.say("pairings", f"{root.pool.size:,} pairings are worth choosing from")
            self._root = root
        finally:
            self._relaxed.set()
        self.say("partition", "Choosing pairings")
        self._dive(root)
        if root.open_count <= CLOSABLE_LEGS:
            if self.workers == 1:
                self._bound()
            self._close(root)
        self.say("partition", "Improving the plan")
        self._settled.set()

    def _dive(self, root: Generation) -> None:
        diver = root.fork(self.budget, 1)
        diver.effort, diver.quota = 500, 40
        worth_covering = self.coverable & (root.duals.legs < 0.99 * root.penalty)
        self._offer(dive(diver, Pace(0.05, 2, 6, 0.6 * self.budget.left), LAST_LEGS), worth_covering)

    def _bound(self) -> None:
        self._relaxed.wait()
        try:
            if self._root and self.network.complete and not self._bounded.is_set():
                for proof in proofs(self._root.fork(self.budget.within(0.7 * self.budget.left), 1)):
                    if self.proof is None or proof.bound > self.proof.bound:
                        self.proof = proof
        finally:
            self._bounded.set()

    def _close(self, root: Generation) -> None:
        """Small schedules end proved optimal. A second try follows some polishing, which narrows the gap."""
        self._bounded.wait()
        for polishing in (0.0, 0.5 + root.open_count / 100):
            budget = self.budget.within(polishing)
            while not budget.spent:
                self.polisher.step(self.budget)
            if self.proof is None:
                return
            known = Columns.from_pairings(self.network, self.incumbent.pairings)
            with suppress(OutOfTimeError):
                closer = root.fork(self.budget.within(min(self.budget.left / 2, 2 + 4 * polishing)), 1)
                plan, proved = close_gap(closer, self.proof, known)
                self._offer(plan)
                if proved:
                    self.optimal = True
                    self._over.set()
                    return

    def _polish(self) -> None:
        self._relaxed.wait()
        while not self.budget.spent:
            self.polisher.step(self.budget)
