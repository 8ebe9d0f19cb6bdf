"""Drives the real app by key presses, from plain functions: each call runs the event loop until the app is idle."""

import asyncio
import contextvars
import time
from contextlib import contextmanager

from textual import events
from textual.keys import _character_to_key, key_to_character
from textual.worker import WorkerState

from crewtui.files.flights import ReadOptions
from crewtui.ui.app import CrewApp
from crewtui.ui.dialogs.dialog import Dialog
from crewtui.ui.state.documents import Documents
from crewtui.ui.state.session import Session

PATIENCE = 90  # seconds; a first run compiles the kernels


class Driver:
    def __init__(self, app, pilot, run):
        self.app, self.pilot, self.run = app, pilot, run
        self.main_screen, self.session = app.main_screen, app.session

    @property
    def state(self):
        return self.session.state

    @property
    def plan(self):
        """The plan, once the solver has ended."""
        self.until(lambda: self.session.run is None)
        return self.state.current_plan

    @property
    def dialog(self):
        return self.app.screen if isinstance(self.app.screen, Dialog) else None

    @property
    def said(self):
        return "\n".join(note.text for note in self.session.notes)

    @property
    def screen(self):
        """The text that the terminal shows."""
        self.settle()
        self.call(lambda: self.app.screen._on_timer_update())
        self.settle()
        return "\n".join(strip.text for strip in self.call(self.app.screen._compositor.render_strips))

    def svg(self):
        assert self.screen
        return self.call(lambda: self.app.export_screenshot(title="crewtui", simplify=True))

    def call(self, function):
        """Widgets may be drawn only inside the app's loop."""

        async def inside():
            return function()

        return self.run(inside())

    def send(self, key):
        name = _character_to_key(key) if len(key) == 1 and not key.isalnum() else key
        event = events.Key(name, key if len(key) == 1 else key_to_character(key))
        event.set_sender(self.app)
        self.app.post_message(event)

    async def _settle(self):
        """Until no widget has had a message waiting for a few turns, and each command has ended or is asking."""
        calm, deadline = 0, time.monotonic() + PATIENCE
        while calm < 2 and self.app.is_running and not self.app._exit:
            assert time.monotonic() < deadline, "the app does not come to rest"
            await asyncio.sleep(0.001)
            await self.pilot._wait_for_screen()
            nodes = [self.app, *self.app.screen.walk_children(with_self=True)]
            working = not self.dialog and any(
                w.state in (WorkerState.PENDING, WorkerState.RUNNING) for w in self.app.workers
            )
            calm = 0 if working or any(node.message_queue_size for node in nodes) else calm + 1

    def settle(self):
        self.run(self._settle())

    def press(self, *keys):
        for key in keys:
            self.run(self.burst(key))
            self.settle()
        return self

    async def burst(self, *keys):
        for key in keys:
            self.send(key)

    def type(self, text):
        self.run(self.burst(*text))
        self.settle()
        return self

    def enter(self, *texts):
        """Fill a dialog's fields in order, and submit it. None leaves a field as it is."""
        for place, text in enumerate(texts):
            if place:
                self.press("tab")
            if text is not None:
                self.type(text) if text else self.press("backspace")
        return self.press("enter")

    def go_to_leg(self, leg_id):
        rows = [leg.id for leg in self.main_screen.flights.legs].index(leg_id)
        self.press("1", "g")
        self.run(self.burst(*"j" * rows))
        self.settle()
        assert self.main_screen.pointer.leg_id == leg_id
        return self

    def go_to_rule(self, key):
        keys = [row.key for row in self.main_screen.rules.rows if not isinstance(row, str)]
        self.press("2", "g")
        self.run(self.burst(*"j" * keys.index(key)))
        self.settle()
        return self

    def set_rule(self, key, text):
        return self.go_to_rule(key).press("enter").enter(text)

    def click(self, text, times=1):
        """Click where the screen first shows the text."""
        y, line = next((y, line) for y, line in enumerate(self.screen.splitlines()) if text in line)
        self.run(self.pilot.click(offset=(line.index(text), y), times=times))
        self.settle()
        return self

    async def wait(self, condition, patience=PATIENCE):
        deadline = time.monotonic() + patience
        while not condition():
            assert time.monotonic() < deadline and not self.app._exception, self.said
            await asyncio.sleep(0.004)

    def until(self, condition, patience=PATIENCE):
        self.run(self.wait(condition, patience))
        self.settle()
        return self


@contextmanager
def driving(worker, *files, profile=None, settings=(), rides=(), size=(120, 36), **options):
    documents = Documents(ReadOptions(**options))
    session = Session(documents.start([str(file) for file in files], profile and str(profile), settings, rides), worker)
    with asyncio.Runner() as runner:
        context = contextvars.copy_context()

        def run(coroutine):
            return runner.run(coroutine, context=context)

        async def make():
            return CrewApp(session, documents)

        app = run(make())
        running = app.run_test(size=size, notifications=True)
        driver = Driver(app, run(running.__aenter__()), run)
        try:
            driver.settle()
            yield driver
        finally:
            run(running.__aexit__(None, None, None))
