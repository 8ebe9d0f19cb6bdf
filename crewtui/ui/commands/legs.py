"""Editing the flights."""

import os
import shlex
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from textual.app import SuspendNotSupported

from crewtui.files.flights import read, write_flights
from crewtui.text import counted
from crewtui.ui.commands.registry import command
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.leg_form import leg_form, shift_form
from crewtui.workspace import edits
from models.domain.errors import InputError
from models.domain.schedule import Leg, Period, to_minute

USUAL_TURNAROUND = 45


def _named(legs: Sequence[Leg]) -> str:
    return " and ".join(leg.id for leg in legs) if len(legs) <= 2 else counted(len(legs), "leg")


async def _add(desk: Desk, heading: str, model: Leg) -> None:
    if legs := await desk.ask(leg_form(heading, model, desk.pointer.times)):
        desk.session.edit(f"Added {_named(legs)}", edits.add_legs(desk.state, legs))
        desk.pointer.point_at(legs[0].id)


@command
async def add_leg(desk: Desk) -> None:
    today = to_minute(datetime.now()) if desk.state.timetable.period is Period.DATED else 0
    near = desk.pointer.leg or Leg("", "", "", today, today + 1)
    await _add(desk, "Add a leg", Leg("", near.origin, "", near.departure, near.arrival, fleet=near.fleet))


@command
async def duplicate_leg(desk: Desk) -> None:
    if leg := desk.pointer.leg:
        await _add(desk, f"Duplicate {leg.id}", edits.duplicate_of(leg, desk.state.timetable))


@command
async def return_leg(desk: Desk) -> None:
    if leg := desk.pointer.leg:
        turnaround = max(USUAL_TURNAROUND, desk.state.profile["duty.min_connection"])
        await _add(desk, f"Return of {leg.id}", edits.return_of(leg, desk.state.timetable, turnaround))


@command
async def edit_leg(desk: Desk) -> None:
    if leg := desk.pointer.leg:
        legs = await desk.ask(leg_form(f"Edit {leg.id}", leg, desk.pointer.times, editing=True))
        if legs and legs != [leg]:
            desk.session.edit(f"Edited {leg.id}", edits.replace_legs(desk.state, legs))


@command
async def shift_legs(desk: Desk) -> None:
    if (legs := desk.pointer.targets) and (minutes := await desk.ask(shift_form(legs, desk.pointer.times))):
        desk.pointer.selection.clear()
        desk.session.edit(f"Shifted {_named(legs)}", edits.shift_legs(desk.state, [leg.id for leg in legs], minutes))


@command
def retract(desk: Desk) -> None:
    legs, state = desk.pointer.targets, desk.state
    desk.pointer.selection.clear()
    if flown := [leg for leg in legs if leg.id not in state.retracted]:
        desk.session.edit(f"Retracted {_named(flown)}", edits.retract(state, [leg.id for leg in flown]))
    elif legs:
        desk.session.edit(f"Restored {_named(legs)}", edits.restore(state, [leg.id for leg in legs]))


@command
def select(desk: Desk) -> None:
    if leg := desk.pointer.leg:
        if leg.id in desk.pointer.selection:
            del desk.pointer.selection[leg.id]
        else:
            desk.pointer.selection[leg.id] = None


@command
def clear_selection(desk: Desk) -> None:
    if desk.pointer.selection:
        desk.pointer.selection.clear()
    else:
        desk.flights.action_drop_filter()
        desk.app.clear_notifications()


def _run_editor(desk: Desk, file: Path) -> None:
    editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or ("notepad" if os.name == "nt" else "vi")
    failure = ""

    def run() -> str:
        try:
            status = subprocess.call([*shlex.split(editor, posix=os.name != "nt"), str(file)])
        except (OSError, ValueError) as error:
            return f"cannot be run: {getattr(error, 'strerror', None) or error}"
        return f"ended with status {status}" if status else ""

    try:
        with desk.app.suspend():
            failure = run()
    except SuspendNotSupported:
        failure = run()
    if failure:
        raise InputError(f"$EDITOR: {editor} {failure}; the flights are unchanged")


@command
async def external_editor(desk: Desk) -> None:
    before = desk.state.timetable
    try:
        scratch = tempfile.TemporaryDirectory(prefix="crewtui-")
    except OSError as error:
        raise InputError(f"there is no room for a file to edit: {error}") from None
    with scratch as folder:
        file = Path(folder, "flights.csv")
        write_flights(before, file)
        original = file.read_bytes()
        while True:
            _run_editor(desk, file)
            if not file.exists() or file.read_bytes() == original:
                desk.session.say("The flights are unchanged")
                return
            try:
                edited = read(file).schedule
                break
            except InputError as error:
                text = str(error).replace(str(file), file.name)
                if not await desk.ask(Question("The flights cannot be read", text, Key("enter", "Edit again"))):
                    return
    edited = replace(edited, clocks={**edited.clocks, **before.clocks} if edited.clocks else {})
    desk.session.edit("Edited the flights", edits.with_timetable(desk.state, edited))
    if edited.period is not before.period or not before.legs:
        desk.timeline.reset()
