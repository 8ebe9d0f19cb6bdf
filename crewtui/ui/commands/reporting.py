"""The plan for others to read: its report, and the exports. They are made in a thread, as a month takes seconds."""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from crewtui.files.disk import fingerprint, format_ending, write_atomically
from crewtui.files.exports import FORMATS, REPORT_FORMATS, export, report_content
from crewtui.files.guard import Content
from crewtui.files.stored_plan import stranded_in
from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.destination import destination, name_picker
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.file_picker import short_path
from crewtui.ui.dialogs.report_sheet import ReportSheet
from crewtui.ui.keys import dialog_key, key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.workspace import Review, State
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.heading import Heading, Names
from crewtui.workspace.report.sections import PlanReport, plan_report
from models.domain.plan import Plan


def names_of(screen: MainScreen) -> Names:
    state, name = screen.state, screen.session.workspace.name
    return {
        "schedule_name": name + (f" without {counted(len(state.retracted), 'leg')}" if state.retracted else ""),
        "profile_name": state.saved_rules.name + " with changes" * (state.profile != state.saved_rules.profile),
    }


async def _write(
    screen: MainScreen, content: Content, formats: Mapping[str, str], write: Callable[[Path], object]
) -> None:
    """Ask for a format and a name, and write the file."""
    choices = [MenuItem(ending, ending.removeprefix("."), text) for ending, text in formats.items()]
    if not (ending := await screen.ask(Chooser[str](f"Export the {content}", choices, width=60))):
        return
    suggestion = f"{screen.session.workspace.name}-{content}{ending}"
    ask_name = name_picker(screen, f"Export the {content} as", suggestion, partial(format_ending, endings=formats))
    if path := await destination(screen, content, ask_name):
        await asyncio.to_thread(write, path)
        screen.documents.guard.note(path, content, await asyncio.to_thread(fingerprint, path), written=True)
        screen.session.say(f"Exported the {content} as {short_path(path)}")


@command
async def export_plan(screen: MainScreen) -> None:
    state, names = screen.state, names_of(screen)
    if (plan := state.current_plan) is None:
        screen.session.say(f"There is no up-to-date plan to export; {key_of('solve')} solves")
        return

    def write(path: Path) -> None:
        """A search may have found a better plan while the name was typed."""
        latest = screen.state
        is_same = latest.timetable is state.timetable and latest.retracted == state.retracted
        better = latest.current_plan if is_same and latest.profile == state.profile else None
        export(better or plan, state.schedule, state.profile, path, **names)

    await _write(screen, "plan", FORMATS, write)


def _report(state: State, names: Names, ours: Plan | None, opened: Review | None) -> PlanReport:
    """On the present legs and rules, so that the plans can be compared."""
    schedule, profile, now = state.schedule, state.profile, state.now
    plans = []
    if ours and ours is state.current_plan:
        plans.append(("ours", Figures.of_plan(ours, schedule, profile)))
    elif ours:
        reasons = {place: crew.reason for place, crew in enumerate(ours.stranded, len(ours.pairings))}
        plans.append(("ours", Figures.of_given(ours.outlines, schedule, profile, now, reasons)))
    if opened:
        figures = Figures.of_given(opened.outlines, schedule, profile, now, stranded_in(opened.outlines))
        plans.append((Path(opened.name).stem, figures))
    return plan_report(Heading.of(schedule, profile, **names, freeze=now), *plans)


@command
async def report(screen: MainScreen) -> None:
    state = screen.state
    if state.previous is None or state.stale:
        screen.session.say("There is no up-to-date plan yet")
        return
    opened, earlier = screen.documents.rival or (None, None)
    opened = state.review or opened
    ours = state.current_plan or earlier
    alone = (None, opened) if state.review else (ours, None)  # the plan on show
    is_compared, section = bool(ours and opened), ""
    while True:
        offer = "" if not (ours and opened) else "The plan on show alone" if is_compared else "Side by side"
        work = partial(_report, state, names_of(screen), *((ours, opened) if is_compared else alone))
        answer = await screen.ask(sheet := ReportSheet(work, offer, section))
        if answer != dialog_key("compare"):
            break
        is_compared, section = not is_compared, sheet.section
    if answer and (shown := sheet.report):
        await _write(
            screen, "report", REPORT_FORMATS, lambda path: write_atomically(path, report_content(shown, path.suffix))
        )
