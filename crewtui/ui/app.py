"""The app: it joins the screen to the solver's process and to the recovery file, and routes actions."""

import asyncio
import os
from collections.abc import Coroutine, Mapping
from queue import SimpleQueue
from time import monotonic
from typing import TYPE_CHECKING, Any

from textual.app import App
from textual.message import Message
from textual.screen import Screen

from crewtui.files import preferences
from crewtui.files.disk import NotWritten
from crewtui.files.recovery import Recovery, unsaved_files
from crewtui.text import printable
from crewtui.ui.actions import ACTIONS, PLACES
from crewtui.ui.draw.theme import COLOURS, DARK, LIGHT, PLAIN, textual_theme
from crewtui.ui.keys import rebind, use_own_keys
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.panes.status import Task
from crewtui.ui.state.documents import Documents
from crewtui.ui.state.session import Note, Preparation, Session
from crewtui.worker import Event
from models.domain.errors import InputError

if TYPE_CHECKING:
    from crewtui.ui.commands.command_table import Command

NOTICE_LINES = 6


def _commands() -> "Mapping[str, Command]":
    """They bring all the dialogs with them, so they are loaded after the first paint."""
    from crewtui.ui.commands import COMMANDS

    return COMMANDS


class CrewApp(App[None], inherit_bindings=False):
    TITLE = "crewtui"
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False

    class SolverSpoke(Message):
        """The solver's process has sent events."""

    class AddedUp(Message):
        """A large plan's totals are ready."""

    def __init__(self, session: Session, documents: Documents) -> None:
        plain = bool(os.environ.get("NO_COLOR"))
        super().__init__(ansi_color=plain or None)
        for name in COLOURS:
            self.register_theme(textual_theme(name))
        self.theme = PLAIN if plain else LIGHT if preferences.prefers_light() else DARK
        self.animation_level = "none"
        self.session = session
        documents.notices += use_own_keys()
        self.main_screen = MainScreen(session, documents)
        rebind(self.main_screen, *(pane.body for pane in self.main_screen.panes))
        self.recovery = Recovery(lambda message: self._alert(Note(message, "warning")), documents.guard)
        self._inbox: SimpleQueue[tuple[int, Event]] = SimpleQueue()

    def get_default_screen(self) -> Screen[None]:
        return self.main_screen

    def on_mount(self) -> None:
        self.session.changed, self.session.alert = self._changed, self._alert
        self.session.defer = self._defer
        self.session.worker.listener = self._hear
        self.session.adding_up.done = lambda: self.post_message(self.AddedUp())
        self.session.open(self.session.workspace)
        if unsaved_files():
            from crewtui.ui.commands import greet

            self._follow(greet(self.main_screen, self.recovery), "Recovering")
        self.set_timer(0.1, _commands)

    def on_unmount(self) -> None:
        self.session.close()
        self.recovery.close(discard=self.main_screen.documents.abandoned)

    def _hear(self, ticket: int, event: Event) -> None:
        self._inbox.put((ticket, event))
        self.post_message(self.SolverSpoke())

    def on_crew_app_solver_spoke(self) -> None:
        """Handle all waiting events, then draw the screen once."""
        if not self._inbox.empty():
            while not self._inbox.empty():
                self.session.receive(*self._inbox.get())
            self._changed()

    def on_crew_app_added_up(self) -> None:
        if self.main_screen.is_mounted:
            self.main_screen.summary.redraw()
            self.main_screen.rules.redraw()

    def _changed(self) -> None:
        while self.main_screen.documents.notices:
            self.session.say(self.main_screen.documents.notices.pop(0), "warning")
        self.recovery.keep(self.session.workspace)
        if self.main_screen.is_mounted:
            self.main_screen.redraw()

    def _alert(self, note: Note) -> None:
        lines = [printable(line) for line in note.text.split("\n")]
        text = "\n".join(lines if len(lines) <= NOTICE_LINES else [*lines[: NOTICE_LINES - 1], "… more in Messages"])
        if note.tone == "error" or note.tone == "warning":
            self.notify(text, severity=note.tone, timeout=8, markup=False)
        else:
            self.notify(text, timeout=3, markup=False)

    async def action_perform(self, name: str) -> None:
        """Run an action. Every key, hint and palette entry calls this."""
        screen = self.main_screen
        if command := _commands().get(name):
            await screen.edit_made.wait()  # a command builds on the edits before it
            screen.failed_save = ""
            try:
                dialogue = command(screen)
            except InputError as error:
                self._tell(error)
                dialogue = None
            if dialogue is None:
                self._changed()
                return
            self._follow(dialogue, ACTIONS[name].label if name in ACTIONS else "Working")
            await asyncio.sleep(0.001)  # lets its first dialog take the keys that were typed ahead
            return
        widgets = {"lists": self.focused, "timeline": screen.timeline, "rules": screen.rules}
        widget = widgets.get(PLACES.get(name, ""), screen.flights)
        if widget:
            getattr(widget, f"action_{name}")()
            if PLACES.get(name) != "lists":
                widget.refresh()
            screen.redraw_margins()

    def _defer(self, prepare: Preparation) -> None:
        async def edit() -> None:
            try:
                (await asyncio.to_thread(prepare))()
            finally:
                self.main_screen.edit_made.set()

        self.main_screen.edit_made.clear()
        self._follow(edit(), "Checking the edit")

    def _tell(self, error: InputError) -> None:
        """A notice goes after some seconds, so a failed save also stays on the status line, until the next command."""
        self.session.say(str(error), "error")
        if isinstance(error, NotWritten):
            self.main_screen.failed_save = str(error)

    def _follow(self, dialogue: Coroutine[Any, Any, None], label: str) -> None:
        """Run a command that asks questions. Bad input ends it with a notice, and with the work as it was."""

        async def guarded() -> None:
            self.main_screen.tasks[dialogue] = Task(label, monotonic())
            try:
                await dialogue
            except InputError as error:
                self._tell(error)
            finally:
                del self.main_screen.tasks[dialogue]
            self._changed()

        self.run_worker(guarded())
