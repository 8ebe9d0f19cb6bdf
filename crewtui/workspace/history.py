"""The present state, its undo and redo steps, and which parts are saved."""

from collections import deque
from collections.abc import MutableSequence
from dataclasses import replace
from pathlib import Path
from time import time
from typing import NamedTuple

from crewtui.workspace.locks import Locks, legal_locks
from crewtui.workspace.state import SavedRules, State
from models.domain.plan import Plan
from models.evaluate.listings import listings_for

UNDO_STEPS = 200
COSTLY_SECONDS = 30  # a plan that took this long is work to be kept, even if nothing was edited


class Step(NamedTuple):
    label: str
    state: State


class Workspace:
    def __init__(self, state: State, name: str = "untitled", path: Path | None = None) -> None:
        self.state = state
        self.name = name
        self.path = path  # the workspace file, once there is one
        self.saved: State | None = state  # what files hold; None for recovered work
        self.edited: float | None = None  # the time of the last step, to compare with a file's
        self._costly = False
        self._undo: deque[Step] = deque(maxlen=UNDO_STEPS)
        self._redo: list[Step] = []

    def push(self, label: str, state: State) -> None:
        """Go to a new state by one step that can be undone."""
        self._undo.append(Step(label, self.state))
        self._redo.clear()
        self._go_to(state)

    def _go_to(self, state: State) -> None:
        if (spent := self.state.last_number) > state.last_number:
            state = replace(state, spent_number=spent)
        self.state, self.edited = state, time()

    def edit(self, label: str, edited: State, locks: Locks | None = None) -> list[str]:
        """Take edited legs, rules or locks. Returns a notice for each lock that had to be released.

        Rules that name what the flights lack raise InputError, and leave the work as it was. `locks` are the edit's
        `legal_locks`, if those have been worked out.
        """
        listings_for(edited.timetable, edited.profile)  # validates them, once for all who ask
        locked, notices = locks or legal_locks(edited, self.state)
        self.push(label, replace(edited, locked=locked, stale=True))
        return notices

    def accept(self, plan: Plan) -> None:
        """Take the solver's answer to the present state. It is undone with the edit that caused it."""
        self.state = replace(self.state, plan=plan, stale=False, review=None)
        self._costly |= plan.seconds >= COSTLY_SECONDS

    def undo(self) -> str | None:
        """The label of the step taken back; None if there is none."""
        return self._move(self._undo, self._redo)

    def redo(self) -> str | None:
        return self._move(self._redo, self._undo)

    def _move(self, source: MutableSequence[Step], target: MutableSequence[Step]) -> str | None:
        if not source:
            return None
        label, state = source.pop()
        target.append(Step(label, self.state))
        self._go_to(state)
        return label

    @property
    def unsaved(self) -> list[str]:
        """The parts of the work that no file holds."""
        now, saved = self.state, self.saved
        if saved is None:
            return ["recovered work"]
        pairings = [state.plan.pairings if state.plan else () for state in (now, saved)]
        differs = {
            "flights": (now.timetable, now.retracted) != (saved.timetable, saved.retracted),
            "rules": now.profile not in (saved.profile, None if self.path else now.saved_rules.profile),
            "locks": (now.locked, now.forbidden) != (saved.locked, saved.forbidden),
            "the time now": now.now != saved.now,
            "plan": bool(self.path or self._costly) and pairings[0] != pairings[1],
        }
        return [part for part, changed in differs.items() if changed]

    def mark_saved(self, path: Path, state: State) -> None:
        self.path, self.name, self.saved = path, path.stem, state

    def mark_flights_saved(self, name: str) -> None:
        if self.saved and not self.path:
            self.name = name
            self.saved = replace(self.saved, timetable=self.state.timetable, retracted=self.state.retracted)

    def mark_rules_saved(self, rules: SavedRules) -> None:
        """Every step that came from the same profile is now measured against the new file."""
        before = self.state.saved_rules
        for steps in (self._undo, self._redo):
            for place, (label, state) in enumerate(list(steps)):
                if state.saved_rules == before:
                    steps[place] = Step(label, replace(state, saved_rules=rules))
        self.state = replace(self.state, saved_rules=rules)
