"""Changing what is shown."""

import asyncio

from crewtui.files import preferences
from crewtui.files.exports import plan_text
from crewtui.ui.actions import PLACES
from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.chooser import Chooser
from crewtui.ui.dialogs.help import help_dialog, palette_dialog
from crewtui.ui.draw.theme import DARK, LIGHT, PLAIN
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.state.shown_times import MODES

PANE_OF_PLACE = {"flights": 0, "legs": 0, "rules": 1, "timeline": 2}


@command
def show_flights(screen: MainScreen) -> None:
    screen.go_to(screen.panes[0])


@command
def show_rules(screen: MainScreen) -> None:
    screen.go_to(screen.panes[1])


@command
def show_timeline(screen: MainScreen) -> None:
    screen.go_to(screen.panes[2])


@command
def show_summary(screen: MainScreen) -> None:
    screen.go_to(screen.panes[3])


@command
def show_messages(screen: MainScreen) -> None:
    screen.go_to(screen.panes[4])


@command
def next_pane(screen: MainScreen) -> None:
    screen.go_to(screen.panes[(screen.panes.index(screen.pane) + 1) % len(screen.panes)])


@command
def previous_pane(screen: MainScreen) -> None:
    screen.go_to(screen.panes[screen.panes.index(screen.pane) - 1])


@command
def maximise(screen: MainScreen) -> None:
    screen.maximised = not screen.maximised
    screen.go_to(screen.pane)


@command
def switch_times(screen: MainScreen) -> None:
    if screen.state.timetable.clocks:
        screen.pointer.mode = MODES[(MODES.index(screen.pointer.mode) + 1) % len(MODES)]
        screen.session.say(f"Showing {screen.pointer.times.label}")
    else:
        screen.session.say("These flights are on one clock, so base time, local time and UTC are the same")


@command
def switch_theme(screen: MainScreen) -> None:
    if screen.app.theme == PLAIN:
        screen.session.say("NO_COLOR is set, so the terminal's own colours are used")
        return
    screen.app.theme = LIGHT if screen.app.theme == DARK else DARK
    preferences.remember_theme(light=screen.app.theme == LIGHT)


@command
async def print_plan(screen: MainScreen) -> None:
    if (plan := screen.state.current_plan) is None:
        screen.session.say("There is no up-to-date plan yet")
        return
    text = await asyncio.to_thread(plan_text, plan, screen.state.schedule, screen.state.profile)
    screen.session.say(text, "verbatim")
    screen.maximised = True  # the table is wide
    screen.go_to(screen.panes[4])
    screen.call_after_refresh(lambda: screen.messages.show_from(screen.messages.count - len(text.splitlines())))


@command
def clear_messages(screen: MainScreen) -> None:
    screen.session.notes = []
    screen.app.clear_notifications()


async def _run_chosen(screen: MainScreen, dialog: Chooser[str]) -> None:
    if name := await screen.ask(dialog):
        if PLACES[name] not in screen.places:
            screen.go_to(screen.panes[PANE_OF_PLACE[PLACES[name]]])
        screen.app.call_later(screen.app.run_action, f"perform('{name}')")


@command
async def palette(screen: MainScreen) -> None:
    await _run_chosen(screen, palette_dialog())


@command
async def show_help(screen: MainScreen) -> None:
    await _run_chosen(screen, help_dialog(screen.places))
