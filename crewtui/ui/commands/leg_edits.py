"""Editing the flights."""

import asyncio
import subprocess
import tempfile
from collections.abc import Coroutine, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from textual.app import SuspendNotSupported

from crewtui.files.editor import editor_command, editor_setting
from crewtui.files.flights import read, write_flights
from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.leg_form import leg_form, shift_form
from crewtui.ui.main_screen import MainScreen
from crewtui.workspace import edits
from models.domain.errors import InputError
from models.domain.schedule import Leg, Period, to_minute

USUAL_TURNAROUND = 45


def _named(legs: Sequence[Leg]) -> str:
    return " and ".join(leg.id for leg in legs) if len(legs) <= 2 else counted(len(legs), "leg")


async def _may_change(screen: MainScreen, *legs: Leg) -> bool:
    """True unless one of the legs, as it is or as it would be, leaves before now and the user draws back."""
    state, times = screen.state, screen.pointer.times
    if state.now is None or not (past := list({leg.id: leg for leg in legs if state.is_past(leg)}.values())):
        return True
    text = (
        f"This edit is of the past: {_named(past)}, before {times.moment(state.now)}. Make it only to record what "
        "really happened. No other crew takes a past leg, and one whose past then breaks a rule is shown as stranded."
    )
    return bool(await screen.ask(Question("Change the past?", text, Key("y", "Change it"))))


async def _add(screen: MainScreen, heading: str, model: Leg) -> None:
    if (legs := await screen.ask(leg_form(heading, model, screen.pointer.times))) and await _may_change(screen, *legs):
        screen.session.edit(f"Added {_named(legs)}", edits.add_legs(screen.state, legs))
        await screen.edit_made.wait()
        screen.pointer.point_at(legs[0].id)


@command
async def add_leg(screen: MainScreen) -> None:
    today = to_minute(datetime.now()) if screen.state.timetable.period is Period.DATED else 0
    near = screen.pointer.leg or Leg("", "", "", today, today + 1)
    await _add(screen, "Add a leg", Leg("", near.origin, "", near.departure, near.arrival, fleet=near.fleet))


@command
async def duplicate_leg(screen: MainScreen) -> None:
    if leg := screen.pointer.leg:
        await _add(screen, f"Duplicate {leg.id}", edits.duplicate_of(leg, screen.state.timetable))


@command
async def return_leg(screen: MainScreen) -> None:
    if leg := screen.pointer.leg:
        turnaround = max(USUAL_TURNAROUND, screen.state.profile["duty.min_connection"])
        await _add(screen, f"Return of {leg.id}", edits.return_of(leg, screen.state.timetable, turnaround))


@command
async def edit_leg(screen: MainScreen) -> None:
    if leg := screen.pointer.leg:
        legs = await screen.ask(leg_form(f"Edit {leg.id}", leg, screen.pointer.times, editing=True))
        if legs and legs != [leg] and await _may_change(screen, leg, *legs):
            screen.session.edit(f"Edited {leg.id}", edits.replace_legs(screen.state, legs))


@command
async def shift_legs(screen: MainScreen) -> None:
    if (legs := screen.pointer.targets) and (minutes := await screen.ask(shift_form(legs, screen.pointer.times))):
        moved = [edits.shifted(leg, minutes, screen.state.timetable) for leg in legs]
        if await _may_change(screen, *legs, *moved):
            screen.pointer.selection.clear()
            state = edits.shift_legs(screen.state, [leg.id for leg in legs], minutes)
            screen.session.edit(f"Shifted {_named(legs)}", state)


@command
def retract(screen: MainScreen) -> Coroutine[Any, Any, None] | None:
    """At once, unless there is a question to ask."""
    targets = screen.pointer.targets
    flown = [leg for leg in targets if leg.id not in screen.state.retracted]
    legs, verb, edit = (flown, "Retracted", edits.retract) if flown else (targets, "Restored", edits.restore)

    def apply() -> None:
        screen.pointer.selection.clear()
        screen.session.edit(f"{verb} {_named(legs)}", edit(screen.state, [leg.id for leg in legs]))

    async def ask_first() -> None:
        if await _may_change(screen, *legs):
            apply()

    if any(map(screen.state.is_past, legs)):
        return ask_first()
    if legs:
        apply()
    return None


@command
def select(screen: MainScreen) -> None:
    if leg := screen.pointer.leg:
        if leg.id in screen.pointer.selection:
            del screen.pointer.selection[leg.id]
        else:
            screen.pointer.selection[leg.id] = None


@command
def clear_selection(screen: MainScreen) -> None:
    if screen.pointer.selection:
        screen.pointer.selection.clear()
    else:
        screen.flights.action_drop_filter()
        screen.app.clear_notifications()


def _run_editor(screen: MainScreen, file: Path) -> None:
    editor = editor_setting()
    failure = ""

    def run() -> str:
        try:
            status = subprocess.call([*editor_command(editor), str(file)])
        except (OSError, ValueError) as error:
            return f"cannot be run: {getattr(error, 'strerror', None) or error}"
        return f"ended with status {status}" if status else ""

    try:
        with screen.app.suspend():
            failure = run()
    except SuspendNotSupported:
        failure = run()
    if failure:
        raise InputError(f"$EDITOR: {editor} {failure}; the flights are unchanged")


@command
async def external_editor(screen: MainScreen) -> None:
    before = screen.state.timetable
    try:
        scratch = tempfile.TemporaryDirectory(prefix="crewtui-")
    except OSError as error:
        raise InputError(f"there is no room for a file to edit: {error}") from None
    with scratch as folder:
        file = Path(folder, "flights.csv")
        await asyncio.to_thread(write_flights, before, file)
        original = file.read_bytes()
        while True:
            _run_editor(screen, file)
            if not file.exists() or file.read_bytes() == original:
                screen.session.say("The flights are unchanged")
                return
            try:
                edited = (await asyncio.to_thread(read, file, to_solve=True)).schedule
                break
            except InputError as error:
                text = str(error).replace(str(file), file.name)
                if not await screen.ask(Question("The flights cannot be read", text, Key("enter", "Edit again"))):
                    return
    edited = replace(edited, clocks={**edited.clocks, **before.clocks} if edited.clocks else {})
    if screen.state.timetable is not before:
        raise InputError("The flights were edited in the app meanwhile, so the editor's version was not taken")
    if screen.state.now is not None and not await _may_change(screen, *set(before.legs) ^ set(edited.legs)):
        return
    screen.session.edit("Edited the flights", edits.with_timetable(screen.state, edited))
    await screen.edit_made.wait()
    if edited.period is not before.period or not before.legs:
        screen.timeline.reset()
