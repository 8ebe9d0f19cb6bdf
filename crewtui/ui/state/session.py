"""The workspace and the solver together: it takes every edit and delivers every plan, without any widgets."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Literal, NamedTuple

from crewtui.text import money
from crewtui.ui.state.background import MOST_LEGS_AT_ONCE, MOST_LOCKS_AT_ONCE, Background, is_quick
from crewtui.ui.state.wording import changes_text, drift_text, pairing_text, proof_text, result_text, standing_text
from crewtui.worker import Died, Done, Event, Failed, Proved, Solve, Worker
from crewtui.workspace import Review, State, Workspace
from crewtui.workspace.lineup import Changes, Lineup
from crewtui.workspace.locks import Locks, legal_locks
from crewtui.workspace.needs import KnownNeeds, Needs
from crewtui.workspace.past import require_same_past
from crewtui.workspace.replacements import Snapshot
from crewtui.workspace.totals import RunningTotals, Totals
from models.domain.plan import Pairing, Plan, excess
from models.domain.progress import Progress, Stage
from models.evaluate.listings import listings_for

Tone = Literal["progress", "result", "plan", "verbatim", "information", "warning", "error"]
Mode = Literal["repair", "improve", "restart"]
Preparation = Callable[[], Callable[[], None]]  # it may run in any thread; what it returns, only in the keys'
MOST_NOTES = 2000
PRINTED_PAIRINGS = 12  # more are written into the messages only on request


class Note(NamedTuple):
    text: str
    tone: Tone


class Point(NamedTuple):
    seconds: float
    objective: float
    bound: float | None


@dataclass
class SolveRun:
    """One solve. Its changes are counted against `before`; `standing` is an earlier plan for the same problem."""

    ticket: int
    mode: Mode
    label: str
    before: Lineup | None
    standing: Plan | None
    started: float = field(default_factory=monotonic)
    stage: Stage = "setup"
    message: str = ""
    trace: list[Point] = field(default_factory=list)
    stopping: bool = False
    given: dict[Pairing, str] = field(default_factory=dict)  # the names of the new pairings that it has shown

    def named(self, plan: Plan, last_number: int) -> Plan:
        """The solver numbers each of its plans from the same start, but one on show may have been handed on."""
        if self.before is None:
            return plan
        old, crews = self.before.named, zip(plan.names, plan.pairings, strict=True)
        names = tuple(name if name in old else self.given.get(pairing, "") for name, pairing in crews)
        plan = replace(plan, names=names, last_number=last_number)
        self.given.update((pairing, name) for name, pairing in plan.crews if name not in old)
        return plan


class Session:
    def __init__(self, workspace: Workspace, worker: Worker) -> None:
        self.workspace, self.worker = workspace, worker
        self.aside = Worker(warm=False)  # for jobs that must not stop a solve; started when first needed
        self.changed: Callable[[], None] = lambda: None
        self.alert: Callable[[Note], None] = lambda note: None
        self.defer: Callable[[Preparation], None] = lambda prepare: prepare()()
        self.notes: list[Note] = []
        self.run: SolveRun | None = None
        self.trace: list[Point] = []
        self.changes = Changes()
        self.before: Snapshot | None = None  # the plan that the last step changed
        self.announced: Snapshot | None = None  # the first plan, or that of the last change notice
        self.proving: int | None = None  # the ticket of the job that seeks a bound for the plan on show
        self.outcome = Note("", "result")  # the result of the last edit or solve
        self._deaths = 0  # since the last answer
        self._lineup: tuple[Plan | Review | None, Lineup] = (None, Lineup())
        self._needs = KnownNeeds()
        self._advice: tuple[str, ...] = ()
        self._running = RunningTotals()
        self.adding_up = Background[Totals](lambda: None)
        self._added_up: tuple[Lineup | None, object] = (None, None)

    @property
    def state(self) -> State:
        return self.workspace.state

    @property
    def lineup(self) -> Lineup:
        source = self.state.review or self.state.plan
        if source is not self._lineup[0]:
            self._lineup = source, self._lineup[1].followed_by(source)
        return self._lineup[1]

    @property
    def snapshot(self) -> Snapshot:
        return Snapshot(self.lineup, self.state.timetable)

    @property
    def needs(self) -> Needs:
        """For all legs, the retracted ones too."""
        self._needs = self._needs.following(self.state.timetable, self.state.profile)
        return self._needs.needs

    @property
    def totals(self) -> Totals | None:
        """Those of the plan on show. A large one is added up in the background; until then, the last one's stand."""
        lineup, state = self.lineup, self.state
        if state.previous is None:
            return None
        if lineup is not self._added_up[0] or (state.profile != self._added_up[1] and not state.stale):
            self._added_up = lineup, state.profile
            at_once = is_quick(len(lineup.pairings), len(state.timetable))
            self.adding_up.run(lambda _: self._running.of(lineup.priced, state), at_once=at_once)
        return self.adding_up.result

    def say(self, text: str, tone: Tone = "information") -> None:
        """Add to the messages. Information, warnings and errors are also shown as a notice."""
        self.notes = [*self.notes[-MOST_NOTES:], Note(text, tone)]
        if tone in ("information", "warning", "error"):
            self.alert(self.notes[-1])

    def close(self) -> None:
        self.worker.stop()
        self.aside.close()

    def open(self, workspace: Workspace, *, improve: bool = False) -> None:
        if workspace is not self.workspace:
            self.adding_up.drop()
        self.workspace, self._advice = workspace, ()
        self.announced = self.snapshot if self.state.plan and self.state.plan.bases else None
        self._arrive(f"Opened {workspace.name}" if self.state.current_plan else "", improve=improve)
        is_large = len(self.state.timetable) > MOST_LEGS_AT_ONCE
        if is_large and self.run is None and self.proving is None and self.state.current_plan:
            # The saved bound comes without its proof, from which the solver gets the gap back quickly after an edit.
            self.proving = self.worker.submit(self._job(prove=True))

    def edit(self, label: str, state: State, *, improve: bool = False) -> None:
        """Make an edit and repair the plan. One that is slow to check is made later, through `defer`."""
        before = self.state
        listings_for(state.timetable, state.profile)  # bad rules are refused at once

        def prepare() -> Callable[[], None]:
            if state.now is not None and state.locked is not before.locked and state.timetable is before.timetable:
                require_same_past(set(state.locked) - set(before.locked), state)
            locks, needs = legal_locks(state, before), self._needs.following(state.timetable, state.profile)

            def make() -> None:
                latest = self.state if state.plan is before.plan and state.review is before.review else state
                self._needs = needs
                self._edit(label, replace(state, plan=latest.plan, review=latest.review), locks, improve)

            return make

        if len(state.locked) > MOST_LOCKS_AT_ONCE or self._needs.to_judge(state) > MOST_LEGS_AT_ONCE:
            self.defer(prepare)
        else:
            prepare()()

    def _edit(self, label: str, state: State, locks: Locks, improve: bool) -> None:
        """A search that the edit interrupts goes on after the repair."""
        searching = self.run is not None and self.run.mode != "repair" and not self.run.stopping
        if notices := self.workspace.edit(label, state, locks):
            self.say("\n".join(notices), "warning")
        self._start("improve" if improve or searching else "repair", label)

    def show(self, label: str, state: State) -> None:
        """Go to a state that comes with its own plan, or with none."""
        before = self.snapshot
        self.workspace.push(label, state)
        self._arrive(label, before)

    def solve(self, mode: Mode, label: str) -> None:
        if self.state.previous is not None:
            self.workspace.push(label, self.state)
        self._start(mode, label)

    def undo(self) -> None:
        before = self.snapshot
        if label := self.workspace.undo():
            self._arrive(f"Undone: {label}", before)
        else:
            self.say("There is nothing to undo")

    def redo(self) -> None:
        before = self.snapshot
        if label := self.workspace.redo():
            self._arrive(f"Redone: {label}", before)
        else:
            self.say("There is nothing to redo")

    def stop(self) -> None:
        if self.run and self.run.stopping:
            self.worker.close()
            self.worker.start()
            self._end(Note("Stopped by ending the solver's process", "result"))
        elif self.run:
            self.run.stopping = True
            self.worker.stop()
        elif self.proving is not None:
            self.proving = None
            self.worker.stop()
        self.changed()

    def _arrive(self, label: str, before: Snapshot | None = None, *, improve: bool = False) -> None:
        if self.state.stale:
            self._start("improve" if improve else "repair", label)
            return
        self.worker.stop()
        self.changes, self.trace, self.proving = Changes(), [], None
        self.before = before if before and before.lineup.pairings and self.state.previous is not None else None
        if (plan := self.state.current_plan) and plan.lower_bound is None and not plan.stranded:
            self.proving = self.worker.submit(self._job(prove=True))
        self._end(Note(label, "result"))
        self.changed()

    def _job(self, mode: Mode = "repair", *, prove: bool = False) -> Solve:
        state = self.state
        job = Solve(state.schedule, state.profile, state.origin, mode == "improve", state.locked, state.forbidden)
        return job._replace(freeze=state.now, last_number=state.last_number, restart=mode == "restart", prove=prove)

    def _start(self, mode: Mode, label: str) -> None:
        state = self.state
        self.changes, self.proving = Changes(), None
        if not state.timetable.legs:
            self.workspace.state = replace(state, plan=None, stale=False, spent_number=state.last_number)
            self._arrive(label)
            return
        mode = "restart" if state.origin is None else mode
        self.before = None if state.origin is None else self.snapshot
        ticket = self.worker.submit(self._job(mode, prove=mode == "repair"))
        self.run = SolveRun(ticket, mode, label, self.before and self.before.lineup, state.current_plan)
        self.trace = self.run.trace
        self.changed()

    def receive(self, ticket: int, event: Event) -> None:
        """Handle an event from the worker. Events of any solve but the latest are dropped."""
        if isinstance(event, Died):
            self._revive(event.cause)
            return
        if ticket == self.proving:
            self._hear_of_proof(event)
        if (run := self.run) is None or ticket != run.ticket:
            return
        match event:
            case Progress(stage=stage, message=message, plan=plan):
                only_a_bound = bool(plan and run.trace and run.trace[-1].objective == plan.objective)
                if plan:
                    message = standing_text(self._accept(run, plan)).capitalize()
                run.stage, run.message = stage, message
                if not only_a_bound:
                    self.say(f"{event.seconds:5.1f} s  {message}", "progress")
            case Done(result=plan):
                self._deaths = 0
                if run.stopping and run.standing and run.standing.objective < plan.objective:
                    self._accept(run, run.standing)
                    self._end(Note("Stopped; the earlier plan was better, and is kept", "result"))
                else:
                    self._report(run, plan := self._accept(run, plan))
                    if run.mode == "repair" and plan.lower_bound is None and not (run.stopping or plan.stranded):
                        self.proving = ticket
            case Failed(message=message):
                self._end(Note(message, "error"))

    def _hear_of_proof(self, event: Event) -> None:
        """A bound holds for the problem, whichever plan the solver had before it."""
        match event:
            case Proved(bound=bound, is_last=is_last, prices=prices):
                if prices and (plan := self.state.current_plan):
                    self.workspace.state = replace(self.state, plan=replace(plan, prices=prices))
            case Done(result=Plan(lower_bound=bound)):
                is_last = bound is not None or bool(event.result.stranded)
            case Failed(message=message):
                bound, is_last = None, True
                self.say(f"No gap was proved: {message}", "warning")
            case _:
                return
        if bound is not None and (plan := self.state.current_plan):
            if excess(plan.objective, bound) < 0:
                self.proving = None
                figures = f"a bound of {money(bound)} for a legal plan of {money(plan.objective)}"
                self._end(Note(f"The solver proved {figures}. That is a fault of crewtui; the plan is kept", "error"))
                return
            if plan.lower_bound is None or plan.lower_bound < bound:
                self.workspace.state = replace(self.state, plan=plan.bounded_by(bound))
        if is_last:
            self.proving = None
            if (plan := self.state.current_plan) and (drift := drift_text(plan)):
                self.say(f"{standing_text(plan).capitalize()}; {drift}", "progress")

    def _accept(self, run: SolveRun, plan: Plan) -> Plan:
        plan = run.named(plan, self.state.last_number)
        bound = run.standing.lower_bound if run.standing else None
        if bound is not None and not plan.stranded and (plan.lower_bound is None or plan.lower_bound < bound):
            plan = plan.bounded_by(bound)
        self.workspace.accept(plan)
        run.trace.append(Point(monotonic() - run.started, plan.objective, plan.lower_bound))
        if run.before is not None:
            self.changes = Changes.between(run.before, self.lineup)
        return plan

    def _report(self, run: SolveRun, plan: Plan) -> None:
        places = range(len(plan.pairings)) if run.before is None else self.changes.added
        places = [place for place in places if place < len(plan.pairings)]  # the others are stranded crews
        lines = [pairing_text(plan, place) for place in places] if len(places) <= PRINTED_PAIRINGS else []
        if len(plan.uncovered) <= PRINTED_PAIRINGS:
            lines += [f"{leg} is uncovered: {reason}" for leg, reason in plan.uncovered]
        if lines:
            self.say("\n".join(lines), "plan")
        self._warn(run, plan)
        self.announced = self.announced or self.snapshot
        if run.before is None:
            self._end(Note(result_text(plan), "result"))
        else:
            self.say(result_text(plan), "progress")
            stranded = f"{proof_text(plan)}, " * bool(plan.stranded)
            self._end(Note(f"{run.label or 'Repaired'}: {stranded}{changes_text(self.changes)}", "result"))

    def _warn(self, run: SolveRun, plan: Plan) -> None:
        """Of what is new: crews that cannot be brought home, and the solver's advice."""
        known = run.before.names[len(run.before.priced) :] if run.before else ()
        if lines := [f"{crew.name} is stranded: {crew.reason}" for crew in plan.stranded if crew.name not in known]:
            self.say("\n".join(lines), "error")
        for line in plan.advice:
            if line not in self._advice:
                self.say(line, "warning")
        self._advice = plan.advice or self._advice

    def _end(self, outcome: Note) -> None:
        self.run, self.outcome = None, outcome
        if outcome.text:
            self.say(*outcome)

    def _revive(self, cause: str) -> None:
        """Start another process and retry, but only once, because the job itself may be what kills it."""
        self._deaths, self.proving = self._deaths + 1, None
        if self._deaths > 1:
            self._end(Note(f"The solver's process died again ({cause}). The work is kept; solve to try anew.", "error"))
            return
        self.say(f"The solver's process died ({cause}). Another has been started.", "warning")
        self.worker.start()
        if run := self.run:
            self._start("improve" if run.mode == "restart" and run.trace else run.mode, run.label)
