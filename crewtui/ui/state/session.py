"""The workspace and the solver together: it takes every edit and delivers every plan, without any widgets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from time import monotonic
from typing import Literal, NamedTuple

from crewtui.ui.state.background import Background, is_quick
from crewtui.ui.state.wording import changes_text, pairing_text, result_text, standing_text
from crewtui.worker import Died, Done, Event, Failed, Solve, Worker
from crewtui.workspace import Review, State, Workspace
from crewtui.workspace.lineup import Changes, Lineup, Totals
from crewtui.workspace.needs import Needs
from models.domain.plan import Outline, Pairing, Plan
from models.domain.progress import Progress, Stage

Tone = Literal["progress", "result", "plan", "verbatim", "information", "warning", "error"]
Mode = Literal["repair", "improve", "restart"]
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


class Session:
    def __init__(self, workspace: Workspace, worker: Worker) -> None:
        self.workspace, self.worker = workspace, worker
        self.aside = Worker(warm=False)  # for jobs that must not stop a solve; started when first needed
        self.changed: Callable[[], None] = lambda: None
        self.alert: Callable[[Note], None] = lambda note: None
        self.notes: list[Note] = []
        self.run: SolveRun | None = None
        self.trace: list[Point] = []
        self.changes = Changes()
        self.outcome = Note("", "result")  # the result of the last edit or solve
        self._deaths = 0  # since the last answer
        self._lineup: tuple[Plan | Review | None, Lineup] = (None, Lineup())
        self._needs: tuple[object, object, Needs] = (None, None, Needs(0))
        self.adding_up = Background[Totals](lambda: None)
        self._added_up: tuple[Lineup | None, object] = (None, None)

    @property
    def state(self) -> State:
        return self.workspace.state

    @property
    def lineup(self) -> Lineup:
        source = self.state.review or self.state.plan
        if source is not self._lineup[0]:
            self._lineup = source, Lineup.of(source)
        return self._lineup[1]

    @property
    def needs(self) -> Needs:
        """For all legs, the retracted ones too."""
        timetable, profile = self.state.timetable, self.state.profile
        deciding = profile.crewed, profile["plan.dates"]
        if timetable is not self._needs[0] or deciding != self._needs[1]:
            self._needs = timetable, deciding, Needs.of(timetable, profile)
        return self._needs[2]

    @property
    def totals(self) -> Totals | None:
        """Those of the plan on show. A large one is added up in the background; until then, the last one's stand."""
        lineup, state = self.lineup, self.state
        if state.previous is None:
            return None
        if lineup is not self._added_up[0] or (state.profile != self._added_up[1] and not state.stale):
            self._added_up = lineup, state.profile
            at_once = is_quick(len(lineup.pairings), len(state.timetable))
            self.adding_up.run(lambda _: lineup.totals(state.schedule, state.profile), at_once=at_once)
        return self.adding_up.result

    def say(self, text: str, tone: Tone = "information") -> None:
        """Add to the messages. Information, warnings and errors are also shown as a notice."""
        self.notes = [*self.notes[-MOST_NOTES:], Note(text, tone)]
        if tone in ("information", "warning", "error"):
            self.alert(self.notes[-1])

    def close(self) -> None:
        self.worker.stop()
        self.aside.close()

    def open(self, workspace: Workspace) -> None:
        if workspace is not self.workspace:
            self.adding_up.drop()
        self.workspace = workspace
        self._arrive(f"Opened {workspace.name}" if self.state.current_plan else "")
        if self.run is None and self.state.current_plan:
            # Nobody waits for this answer: it fills the solver's caches, so that the first edit is as quick as any.
            self.worker.submit(self._job(self.state.previous, improve=False))

    def edit(self, label: str, state: State, *, improve: bool = False) -> None:
        """Make an edit and repair the plan. A search that the edit interrupts goes on after the repair."""
        searching = self.run is not None and self.run.mode != "repair" and not self.run.stopping
        for notice in self.workspace.edit(label, state):
            self.say(notice, "warning")
        self._start("improve" if improve or searching else "repair", label)

    def show(self, label: str, state: State) -> None:
        """Go to a state that comes with its own plan, or with none."""
        self.workspace.push(label, state)
        self._arrive(label)

    def solve(self, mode: Mode, label: str) -> None:
        if self.state.previous is not None:
            self.workspace.push(label, self.state)
        self._start(mode, label)

    def undo(self) -> None:
        if label := self.workspace.undo():
            self._arrive(f"Undone: {label}")
        else:
            self.say("There is nothing to undo")

    def redo(self) -> None:
        if label := self.workspace.redo():
            self._arrive(f"Redone: {label}")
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
        self.changed()

    def _arrive(self, label: str) -> None:
        if self.state.stale:
            self._start("repair", label)
            return
        self.worker.stop()
        self.changes, self.trace = Changes(), []
        self._end(Note(label, "result"))
        self.changed()

    def _job(self, previous: Sequence[Pairing | Outline] | None, *, improve: bool) -> Solve:
        state = self.state
        return Solve(state.schedule, state.profile, previous, improve, state.locked, state.forbidden)

    def _start(self, mode: Mode, label: str) -> None:
        state = self.state
        self.changes = Changes()
        if not state.timetable.legs:
            self.workspace.state = replace(state, plan=None, stale=False)
            self._arrive(label)
            return
        previous = None if mode == "restart" else state.previous
        mode = "restart" if previous is None else mode
        job = self._job(previous, improve=mode == "improve")
        before = None if state.previous is None else self.lineup
        self.run = SolveRun(self.worker.submit(job), mode, label, before, state.current_plan)
        self.trace = self.run.trace
        self.changed()

    def receive(self, ticket: int, event: Event) -> None:
        """Handle an event from the worker. Events of any solve but the latest are dropped."""
        if isinstance(event, Died):
            self._revive(event.cause)
            return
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
                    self._report(run, self._accept(run, plan))
            case Failed(message=message):
                self._end(Note(message, "error"))

    def _accept(self, run: SolveRun, plan: Plan) -> Plan:
        bound = run.standing.lower_bound if run.standing else None
        if bound is not None and (plan.lower_bound is None or plan.lower_bound < bound):
            plan = plan.bounded_by(bound)
        self.workspace.accept(plan)
        run.trace.append(Point(monotonic() - run.started, plan.objective, plan.lower_bound))
        if run.before is not None:
            self.changes = Changes.between(run.before, self.lineup)
        return plan

    def _report(self, run: SolveRun, plan: Plan) -> None:
        places = range(len(plan.pairings)) if run.before is None else self.changes.added
        lines = [pairing_text(plan, place) for place in places] if len(places) <= PRINTED_PAIRINGS else []
        if len(plan.uncovered) <= PRINTED_PAIRINGS:
            lines += [f"{leg} is uncovered: {reason}" for leg, reason in plan.uncovered]
        if lines:
            self.say("\n".join(lines), "plan")
        if run.before is None:
            self._end(Note(result_text(plan), "result"))
        else:
            self.say(result_text(plan), "progress")
            self._end(Note(f"{run.label or 'Repaired'}: {changes_text(self.changes)}", "result"))

    def _end(self, outcome: Note) -> None:
        self.run, self.outcome = None, outcome
        if outcome.text:
            self.say(*outcome)

    def _revive(self, cause: str) -> None:
        """Start another process and retry, but only once, because the job itself may be what kills it."""
        self._deaths += 1
        if self._deaths > 1:
            self._end(Note(f"The solver's process died again ({cause}). The work is kept; solve to try anew.", "error"))
            return
        self.say(f"The solver's process died ({cause}). Another has been started.", "warning")
        self.worker.start()
        if run := self.run:
            self._start("improve" if run.mode == "restart" and run.trace else run.mode, run.label)
