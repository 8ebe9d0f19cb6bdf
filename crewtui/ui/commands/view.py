"""Changing what is shown."""

import asyncio

from crewtui.files import preferences
from crewtui.files.exports import plan_text
from crewtui.ui.actions import PLACES
from crewtui.ui.commands.registry import command
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.chooser import Chooser
from crewtui.ui.dialogs.help import help_dialog, palette_dialog
from crewtui.ui.draw.theme import DARK, LIGHT, PLAIN
from crewtui.ui.state.times import MODES

PANE_OF_PLACE = {"flights": 0, "legs": 0, "rules": 1, "timeline": 2}


@command
def show_flights(desk: Desk) -> None:
    desk.go_to(desk.panes[0])


@command
def show_rules(desk: Desk) -> None:
    desk.go_to(desk.panes[1])


@command
def show_timeline(desk: Desk) -> None:
    desk.go_to(desk.panes[2])


@command
def show_summary(desk: Desk) -> None:
    desk.go_to(desk.panes[3])


@command
def show_messages(desk: Desk) -> None:
    desk.go_to(desk.panes[4])


@command
def next_pane(desk: Desk) -> None:
    desk.go_to(desk.panes[(desk.panes.index(desk.pane) + 1) % len(desk.panes)])


@command
def previous_pane(desk: Desk) -> None:
    desk.go_to(desk.panes[desk.panes.index(desk.pane) - 1])


@command
def maximise(desk: Desk) -> None:
    desk.maximised = not desk.maximised
    desk.go_to(desk.pane)


@command
def switch_times(desk: Desk) -> None:
    if desk.state.timetable.clocks:
        desk.pointer.mode = MODES[(MODES.index(desk.pointer.mode) + 1) % len(MODES)]
        desk.session.say(f"Showing {desk.pointer.times.label}")
    else:
        desk.session.say("These flights are on one clock, so base time, local time and UTC are the same")


@command
def switch_theme(desk: Desk) -> None:
    if desk.app.theme == PLAIN:
        desk.session.say("NO_COLOR is set, so the terminal's own colours are used")
        return
    desk.app.theme = LIGHT if desk.app.theme == DARK else DARK
    preferences.remember_theme(light=desk.app.theme == LIGHT)


@command
async def print_plan(desk: Desk) -> None:
    if (plan := desk.state.current_plan) is None:
        desk.session.say("There is no up-to-date plan yet")
        return
    text = await asyncio.to_thread(plan_text, plan, desk.state.schedule, desk.state.profile)
    desk.session.say(text, "verbatim")
    desk.maximised = True  # the table is wide
    desk.go_to(desk.panes[4])
    desk.call_after_refresh(lambda: desk.messages.show_from(desk.messages.count - len(text.splitlines())))


@command
def clear_messages(desk: Desk) -> None:
    desk.session.notes = []
    desk.app.clear_notifications()


async def _run_chosen(desk: Desk, dialog: Chooser[str]) -> None:
    if name := await desk.ask(dialog):
        if PLACES[name] not in desk.places:
            desk.go_to(desk.panes[PANE_OF_PLACE[PLACES[name]]])
        desk.app.call_later(desk.app.run_action, f"perform('{name}')")


@command
async def palette(desk: Desk) -> None:
    await _run_chosen(desk, palette_dialog())


@command
async def show_help(desk: Desk) -> None:
    await _run_chosen(desk, help_dialog(desk.places))
