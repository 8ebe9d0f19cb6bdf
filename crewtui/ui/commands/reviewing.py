"""Other people's plans: checking one, and comparing it with ours. A month takes too long to check between two keys."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from crewtui.files.plans import read_plan
from crewtui.text import counted
from crewtui.ui.actions import key_of
from crewtui.ui.commands.registry import command
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.comparison import comparison_lines
from crewtui.ui.dialogs.dialog import Sheet
from crewtui.ui.dialogs.file_picker import FilePicker
from crewtui.workspace import Review, State
from crewtui.workspace.lineup import Lineup
from models.domain.plan import Outline
from models.evaluate.check import check

Result = TypeVar("Result")


async def _in_background(desk: Desk, work: Callable[[State], Result]) -> Result:
    """The keys answer meanwhile, so the work is done again if they have changed the legs or the rules."""
    while True:
        then = desk.state
        result = await asyncio.to_thread(work, then)
        now = desk.state
        if now.timetable is then.timetable and (now.retracted, now.profile) == (then.retracted, then.profile):
            return result


def _reviewed(name: str, outlines: tuple[Outline, ...], state: State) -> Review:
    return Review(name, outlines, check(outlines, state.schedule, state.profile))


@command
async def open_plan(desk: Desk) -> None:
    if not (source := await desk.ask(FilePicker("Check a plan: JSON, or the CSV export"))):
        return
    outlines = await asyncio.to_thread(read_plan, source)
    review = await _in_background(desk, partial(_reviewed, Path(source).name, outlines))
    desk.documents.rival = review, desk.state.plan
    faults = counted(len(review.report.faults), "fault") if review.report.faults else "no fault"
    desk.session.show(f"Opened {review.name}: {faults}", replace(desk.state, review=review, stale=False))
    stepping = f"{key_of('next_change')} steps through faults, " if review.report.faults else ""
    desk.session.say(f"{stepping}{key_of('solve')} repairs, {key_of('compare')} compares, {key_of('undo')} goes back")
    desk.go_to(desk.panes[2])


@command
async def compare(desk: Desk) -> None:
    if desk.documents.rival is None:
        desk.session.say(f"First open a plan with {key_of('open_plan')}")
        return
    review, ours = desk.documents.rival

    def priced(state: State) -> tuple[Lineup, dict[str, Lineup]]:
        """On the present legs and rules, so that the columns can be compared."""
        others = {"Ours": Lineup.of(_reviewed("", ours.outlines, state))} if ours else {}
        return Lineup.of(_reviewed("", review.outlines, state)), others

    opened, others = await _in_background(desk, priced)
    if (plan := desk.state.current_plan) and plan is not ours:
        others["Present"] = desk.session.lineup
    lines = partial(comparison_lines, opened, others, desk.state.profile)
    await desk.ask(Sheet(f"{review.name} against ours", lines))
