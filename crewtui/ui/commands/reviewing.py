"""Other people's plans: checking one, and comparing it with ours. A month is checked in a thread, as it is slow."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from crewtui.files.plans import read_plan
from crewtui.files.stored_plan import freeze_of, matched
from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.bill_sheet import bill_lines
from crewtui.ui.dialogs.dialog import Sheet
from crewtui.ui.dialogs.file_picker import FilePicker
from crewtui.ui.dialogs.plan_comparison import comparison_lines
from crewtui.ui.keys import key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.workspace import Review, State
from crewtui.workspace.bill import Bill
from crewtui.workspace.lineup import Lineup
from models.domain.plan import Outline
from models.evaluate.check import check

Result = TypeVar("Result")


async def _in_background(screen: MainScreen, work: Callable[[State], Result]) -> Result:
    """Run `work` in a thread, and again if the user has changed the legs or the rules meanwhile."""
    while True:
        then = screen.state
        result = await asyncio.to_thread(work, then)
        now = screen.state
        if now.timetable is then.timetable and (now.retracted, now.profile) == (then.retracted, then.profile):
            return result


def _reviewed(name: str, outlines: tuple[Outline, ...], state: State) -> Review:
    outlines = matched(outlines, state.timetable)
    return Review(name, outlines, check(outlines, state.schedule, state.profile, freeze=state.now))


@command
async def open_plan(screen: MainScreen) -> None:
    if not (source := await screen.ask(FilePicker("Check a plan: JSON, or the CSV export"))):
        return
    outlines = await asyncio.to_thread(read_plan, source)
    now = screen.state.now
    now = freeze_of(outlines, screen.state.timetable, screen.state.profile) if now is None else now
    review = await _in_background(screen, lambda state: _reviewed(Path(source).name, outlines, replace(state, now=now)))
    screen.documents.rival = review, screen.state.plan
    faults = counted(len(review.report.faults), "fault") if review.report.faults else "no fault"
    screen.session.show(f"Opened {review.name}: {faults}", replace(screen.state, review=review, stale=False, now=now))
    stepping = f"{key_of('next_change')} steps through faults, " if review.report.faults else ""
    screen.session.say(f"{stepping}{key_of('solve')} repairs, {key_of('compare')} compares, {key_of('undo')} goes back")
    screen.go_to(screen.panes[2])


@command
async def bill(screen: MainScreen) -> None:
    lineup, state = screen.session.lineup, screen.state
    if state.previous is None or state.stale:
        screen.session.say("There is no up-to-date plan yet")
        return
    whole = await asyncio.to_thread(Bill.of, lineup.priced, state.schedule, state.profile)
    await screen.ask(Sheet("The plan's bill", partial(bill_lines, lineup, whole), width=84 if whole.quotas else 66))


@command
async def compare(screen: MainScreen) -> None:
    if screen.documents.rival is None:
        screen.session.say(f"First open a plan with {key_of('open_plan')}")
        return
    review, ours = screen.documents.rival

    def priced(state: State) -> tuple[Lineup, dict[str, Lineup]]:
        """On the present legs and rules, so that the columns can be compared."""
        others = {"Ours": Lineup.of(_reviewed("", ours.outlines, state))} if ours else {}
        return Lineup.of(_reviewed("", review.outlines, state)), others

    opened, others = await _in_background(screen, priced)
    if (plan := screen.state.current_plan) and plan is not ours:
        others["Present"] = screen.session.lineup
    lineups = {"Opened": opened, **others}
    totals = await _in_background(
        screen, lambda state: [one.totals(state.schedule, state.profile) for one in lineups.values()]
    )
    lines = partial(comparison_lines, lineups, totals)
    await screen.ask(Sheet(f"{review.name} against ours", lines))
