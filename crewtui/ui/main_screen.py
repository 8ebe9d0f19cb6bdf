"""The main screen: it lays out the panes, and keeps them in step with the session."""

import asyncio
from collections.abc import Awaitable
from time import monotonic
from typing import ClassVar, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import BindingType
from textual.containers import Horizontal
from textual.screen import Screen

from crewtui.ui.dialogs.dialog import Dialog
from crewtui.ui.draw.canvas import Drawing, Rows, hint_line
from crewtui.ui.draw.lines import Line, span
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import bindings
from crewtui.ui.panes import bars
from crewtui.ui.panes.flight_list import FlightList
from crewtui.ui.panes.messages import Messages
from crewtui.ui.panes.pane import Pane
from crewtui.ui.panes.rule_list import RuleList
from crewtui.ui.panes.status import Task, failure_line, status_line
from crewtui.ui.panes.summary import Summary
from crewtui.ui.panes.timeline import Timeline
from crewtui.ui.state.documents import Documents
from crewtui.ui.state.pointer import Pointer
from crewtui.ui.state.session import Session
from crewtui.workspace import State, Workspace

Answer = TypeVar("Answer")
SMALLEST_FOR_ALL_PANES = (110, 32)
PLACES_BY_PANE = {"Flights": ("flights", "legs"), "Rules": ("rules",), "Timeline": ("timeline", "legs")}


class MainScreen(Screen[None], inherit_bindings=False):
    BINDINGS: ClassVar[list[BindingType]] = bindings("anywhere")
    AUTO_FOCUS = "FlightList"

    def __init__(self, session: Session, documents: Documents) -> None:
        super().__init__()
        self.session, self.documents = session, documents
        self.pointer = pointer = Pointer(session)
        self.flights, self.rules = FlightList(session, pointer), RuleList(session)
        self.timeline, self.summary, self.messages = Timeline(session, pointer), Summary(session), Messages(session)
        self.panes = [
            Pane("Flights", self.flights, self.flights.field),
            Pane("Rules", self.rules, self.rules.help),
            Pane("Timeline", self.timeline),
            Pane("Summary", self.summary),
            Pane("Messages", self.messages),
        ]
        self.pane = self.panes[0]
        self.maximised = False
        self.edit_made = asyncio.Event()  # clear while a thread checks a large edit
        self.edit_made.set()
        self.tasks: dict[object, Task] = {}  # the commands that have not ended
        self.failed_save = ""  # why the last command could not write its file
        titles = [pane.title for pane in self.panes]
        self.headline = Drawing(lambda styles, width: [bars.headline(session, styles, width)], id="headline")
        self.tabs = Drawing(
            lambda styles, width: [bars.tabs(titles, self.pane.title, self.maximised, styles)], id="tabs"
        )
        self.status = Drawing(self._status, id="status")
        self.hints = Drawing(self._hints, id="hints")

    @property
    def state(self) -> State:
        return self.session.state

    @property
    def places(self) -> tuple[str, ...]:
        """The groups of actions whose keys work in the focused pane."""
        return (*PLACES_BY_PANE.get(self.pane.title, ()), "anywhere")

    def compose(self) -> ComposeResult:
        yield from (self.headline, self.tabs)
        yield Horizontal(*self.panes[:2], id="upper")
        yield self.panes[2]
        yield Horizontal(*self.panes[3:], id="lower")
        yield from (self.status, self.hints)

    def on_mount(self) -> None:
        self.pointer.moved, self.flights.field.typed = self._pointer_moved, self._filter_changed
        self.rules.moved = self.hints.redraw
        self.tell_what_was_read()
        self._lay_out()
        self.timeline.reset()
        self.redraw()
        self.timeline.show_now()
        self.set_interval(0.2, self._tick)

    def ask(self, dialog: Dialog[Answer]) -> Awaitable[Answer | None]:
        return self.app.push_screen_wait(dialog)

    def on_screen_resume(self) -> None:
        """The time that a dialog was open was no work."""
        self.tasks = {key: Task(task.label, monotonic()) for key, task in self.tasks.items()}

    def take_up(self, workspace: Workspace, *, improve: bool = False) -> None:
        """Replace the present work with another workspace."""
        self.pointer.selection.clear()
        self.pointer.leg_id, self.flights.cursor, self.flights.shows_rides = "", 0, None
        self.session.open(workspace, improve=improve)
        self.tell_what_was_read()
        self.flights.action_drop_filter()
        self.timeline.reset()
        self.go_to(self.panes[0])
        self.redraw()
        self.timeline.show_now()

    def tell_what_was_read(self) -> None:
        for _, imported in self.documents.imports:
            for note in imported.notes:
                self.session.say(note, "progress")

    def redraw(self) -> None:
        for widget in (self.timeline, self.flights, self.rules, self.summary, self.messages, self.headline):
            widget.redraw()
        self.redraw_margins()

    def redraw_margins(self) -> None:
        for pane, caption in zip(
            self.panes, (self.flights.caption, self.rules.caption, self.timeline.caption), strict=False
        ):
            pane.caption(caption)
        self.status.redraw()
        self.hints.redraw()

    def _pointer_moved(self) -> None:
        self.flights.follow()
        self.timeline.follow()
        self.redraw_margins()

    def _tick(self) -> None:
        if self.session.run or self.session.proving is not None or self.tasks:
            self.status.redraw()
        if self.session.run and self.session.trace:
            self.summary.redraw()

    def _status(self, styles: TextStyles, width: int) -> list[Line]:
        if self.failed_save:
            return [failure_line(self.failed_save, styles, width)]
        task = next(reversed(self.tasks.values()), None) if self.is_active else None
        return [status_line(self.session, self.pointer, task, styles, width)]

    def _hints(self, styles: TextStyles, width: int) -> list[Line]:
        if self.flights.field.has_focus:
            return [
                [span(" "), *hint_line([("enter", "Enter", "Keep the filter"), ("escape", "Esc", "Clear it")], styles)]
            ]
        return [bars.key_hints(self.session, self.pointer, self.places, self.rules.key, styles, width)]

    def go_to(self, pane: Pane) -> None:
        self.pane = pane
        self._lay_out()
        self.set_focus(pane.body, scroll_visible=False)

    def _lay_out(self) -> None:
        width, height = self.app.size
        single = self.maximised or width < SMALLEST_FOR_ALL_PANES[0] or height < SMALLEST_FOR_ALL_PANES[1]
        self.set_class(single, "-single")
        for pane in self.panes:
            pane.display = not single or pane is self.pane
        for row in self.query_children(Horizontal):
            row.display = any(pane.display for pane in row.children)
        self.tabs.redraw()
        self.hints.redraw()
        self.call_after_refresh(self.redraw_margins)  # the timeline's scale follows from its new width

    def on_resize(self) -> None:
        self._lay_out()

    def on_descendant_focus(self, event: events.DescendantFocus) -> None:
        if self.focused and isinstance(pane := self.focused.parent, Pane):
            self.pane = pane
            self.hints.redraw()

    def _filter_changed(self) -> None:
        self.flights.redraw()
        self.redraw_margins()

    async def on_rows_chosen(self, event: Rows.Chosen) -> None:
        await self.app.run_action(f"perform('{'edit_rule' if self.rules.has_focus else 'detail'}')")
