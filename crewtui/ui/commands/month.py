"""Living with a plan: the time now, a new version of the schedule, the next month, and what changed."""

import asyncio
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from crewtui.files.disk import format_ending
from crewtui.files.flights import Imported
from crewtui.files.notices import FORMS, version_text, write_notice
from crewtui.files.size_limits import require_solvable
from crewtui.files.workspaces import is_workspace, read_workspace
from crewtui.text import counted, day_text
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.destination import destination, name_picker
from crewtui.ui.commands.opening import import_flights, pick_flights
from crewtui.ui.commands.reporting import names_of
from crewtui.ui.commands.saving import may_abandon
from crewtui.ui.dialogs.change_sheets import ChangeRow, ChangeSheet, VersionSheet, change_rows
from crewtui.ui.dialogs.dialog import Key
from crewtui.ui.dialogs.file_picker import short_path
from crewtui.ui.dialogs.form import Field, Form
from crewtui.ui.keys import key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.state.documents import work_name
from crewtui.ui.state.shown_times import Times, parse_moment
from crewtui.workspace import State, Workspace
from crewtui.workspace.lineup import Lineup
from crewtui.workspace.past import carried_in, under_way
from crewtui.workspace.replacements import Comparison, Snapshot
from crewtui.workspace.versions import Version
from models.domain.errors import InputError
from models.domain.schedule import DAY, Period, clock_text
from models.evaluate.listings import validate

Result = TypeVar("Result")
MOST_LEGS_LISTED = 2000  # of each kind
APPLY, AS_PART = Key("enter", "Apply and repair"), Key("p", "Keep the dropped legs")
WRITE, OTHER_SPAN = Key("w", "Write a notice"), "s"


def _require_dates(screen: MainScreen) -> None:
    if (period := screen.state.timetable.period) is not Period.DATED:
        raise InputError(f"A {period} schedule repeats, so it has no past; this needs a dated one")


def _time_form(
    heading: str, intro: str, times: Times, proposal: int | None, describe: Callable[[int | None], str]
) -> Form[tuple[int | None]]:
    """An empty field gives None. `describe` raises ValueError for a time that will not do."""
    times = times if times.mode == "utc" else replace(times, mode="base")

    def build(values: dict[str, Any]) -> tuple[tuple[int | None], str]:
        return (values["time"],), describe(values["time"])

    def parse(text: str) -> int | None:
        return parse_moment(text, times) if text.strip() else None

    reading = None if proposal is None else times.reading(proposal, times.base)
    text = "" if reading is None else f"{day_text(reading, Period.DATED)} {clock_text(reading)}"
    hint = "YYYY-MM-DD HH:MM" + f", {times.label}" * bool(times.schedule.clocks)
    return Form(heading, [Field("time", "Time", text, parse, hint)], build, intro=intro, verb="Set")


@command
async def set_now(screen: MainScreen) -> None:
    _require_dates(screen)
    before, leg = screen.state.now, screen.pointer.leg

    def describe(now: int | None) -> str:
        if screen.state.stale:
            raise ValueError("The plan is out of date. Let the solver repair it first.")
        if now is None:
            return "No time is set: every pairing may change."
        freed = " What was fixed since then may change again." * (before is not None and now < before)
        crews = under_way(screen.session.lineup.pairings, now)
        return f"{screen.pointer.times.moment(now)}: {counted(crews, 'crew')} on the way.{freed}"

    intro = "Legs that leave before this time stay as the plan has them. Leave it empty to free them all."
    proposal = leg.departure if before is None and leg else before
    answer = await screen.ask(_time_form("Now", intro, screen.pointer.times, proposal, describe))
    if answer and (now := answer[0]) != before:
        label = "Freed the past" if now is None else f"Fixed the plan up to {screen.pointer.times.moment(now)}"
        screen.session.edit(label, replace(screen.state, now=now))
        await screen.edit_made.wait()
        screen.timeline.show_now()


async def _read_flights(screen: MainScreen, heading: str) -> tuple[str, Imported] | None:
    if not (source := await pick_flights(screen, heading)):
        return None
    if is_workspace(source):
        return source, Imported((await asyncio.to_thread(read_workspace, source, to_solve=True)).schedule)
    imported = await import_flights(screen, source)
    return (source, imported) if imported else None


def _question(state: State) -> object:
    return state.timetable, state.profile, state.retracted, state.locked, state.forbidden, state.now, state.review


async def _in_thread(screen: MainScreen, source: str, work: Callable[[State], Result]) -> Result:
    """The keys work meanwhile, so the user may edit. The result is then of no use."""
    state = screen.state
    try:
        result = await asyncio.to_thread(work, state)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    if _question(screen.state) != _question(state):
        raise InputError(f"{source} was not taken in, as the work was edited meanwhile; please try again")
    return result


@command
async def new_version(screen: MainScreen) -> None:
    if not (read := await _read_flights(screen, "New version of the schedule")):
        return
    (source, imported), name = read, Path(read[0]).name
    version = await _in_thread(screen, source, lambda state: Version.of(state, imported.schedule))
    while not version.is_same:
        text = await _in_thread(screen, source, partial(version_text, version, most=MOST_LEGS_LISTED))
        answer = await screen.ask(VersionSheet(name, text, [APPLY, *[AS_PART] * bool(version.dropped)]))
        if answer == APPLY.key:
            break
        if answer is None:
            return
        version = version.as_part()
    else:
        screen.session.say(f"No leg of {name} differs from the present ones")
        return
    state = await _in_thread(screen, source, version.applied_to)
    require_solvable(len(state.timetable) - len(state.retracted), source)
    pointer, was_empty = screen.pointer, not screen.state.timetable.legs
    pointed = version.renamed.get(pointer.leg_id, pointer.leg_id)
    pointer.selection.clear()
    screen.session.edit(f"Took in {name}", state)
    await screen.edit_made.wait()
    if was_empty:
        screen.timeline.reset()
    if pointed in screen.state.timetable.by_id:
        pointer.point_at(pointed)
    if not is_workspace(source):
        screen.documents.note_import([source], imported, appended=True)
    screen.session.say(f"{name}: {version.summary}", "progress")


@command
async def next_month(screen: MainScreen) -> None:
    _require_dates(screen)
    if screen.state.previous is None or screen.state.stale:
        raise InputError("The next month starts from this one's plan, and there is no up-to-date one")
    if not (read := await _read_flights(screen, "The next month's flights")):
        return
    (source, imported), times = read, screen.pointer.times
    if imported.schedule.period is not Period.DATED or not imported.schedule.legs:
        raise InputError(f"{source}: the next month needs dated flights")
    first = min(leg.departure for leg in imported.schedule.legs)

    def describe(now: int | None) -> str:
        if now is None:
            raise ValueError("The new month needs a start.")
        return f"{times.moment(now)}: {counted(under_way(screen.session.lineup.pairings, now), 'crew')} carried in."

    intro = "The trips that are under way at this time go into the new work, and keep what they have flown."
    midnight = first - times.reading(first, times.base) % DAY
    if not (answer := await screen.ask(_time_form("Start of the next month", intro, times, midnight, describe))):
        return
    state, notices = await _in_thread(
        screen, source, lambda s: carried_in(replace(s, now=answer[0]), imported.schedule)
    )
    require_solvable(len(state.timetable) - len(state.retracted), source)
    validate(state.timetable, state.profile)
    if await may_abandon(screen, "starting the next month"):
        screen.documents.forget()
        if not is_workspace(source):
            screen.documents.note_import([source], imported, appended=True)
        screen.documents.notices += notices
        workspace = Workspace(state, work_name(source))
        workspace.saved = replace(state, timetable=imported.schedule, now=None)  # all that a file holds
        screen.take_up(workspace, improve=True)


def _is_same_plan(one: Snapshot, other: Snapshot) -> bool:
    """Whatever ids their legs have."""

    def crews(lineup: Lineup) -> object:
        trips = (pairing and [one.leg[1:] for one in pairing.segments] for pairing in lineup.pairings)
        return dict(zip(lineup.names, trips, strict=True))

    first, second = one.lineup, other.lineup
    if len(first.uncovered) != len(second.uncovered) or set(first.names) != set(second.names):
        return False
    return first.pairings == second.pairings or crews(first) == crews(second)


def _compared(before: Snapshot, after: Lineup, state: State) -> tuple[Comparison, list[ChangeRow]]:
    return (comparison := Comparison(before, after, state)), change_rows(comparison)


async def _write_notice(screen: MainScreen, comparison: Comparison, since: Snapshot) -> None:
    """A notice that leaves out earlier changes does not count as the last one."""
    session = screen.session
    suggestion = f"{session.workspace.name}-changes.txt"
    ask_name = name_picker(
        screen, "Write the notice as .txt, .csv or .json", suggestion, lambda path: format_ending(path, FORMS)
    )
    if path := await destination(screen, "plan", ask_name):
        await asyncio.to_thread(write_notice, comparison, names_of(screen), path)
        if session.announced and _is_same_plan(since, session.announced):
            session.announced = Snapshot(comparison.after, comparison.state.timetable)
        session.say(f"Wrote the notice as {short_path(path)}")


@command
async def what_changed(screen: MainScreen) -> None:
    session, state, after = screen.session, screen.state, screen.session.lineup
    if state.stale or state.previous is None:
        session.say("There is no up-to-date plan yet")
        return
    known = {"in the last step": session.before, "since the last notice": session.announced}
    spans = [(span, before) for span, before in known.items() if before and not _is_same_plan(before, session.snapshot)]
    if not spans:
        session.say("No pairing has changed since the plan was opened, or since the last notice")
        return
    spans = spans[:1] if _is_same_plan(spans[0][1], spans[-1][1]) else spans
    while True:
        comparison, rows = await asyncio.to_thread(_compared, spans[0][1], after, state)
        keys = [WRITE, *(Key(OTHER_SPAN, span.capitalize()) for span, _ in spans[1:])]
        answer = await screen.ask(ChangeSheet(f"What changed {spans[0][0]}", comparison, rows, keys))
        if answer != OTHER_SPAN:
            break
        spans.reverse()
    if answer and session.run:
        session.say(f"The plan is still changing; {key_of('stop')} stops the solver")
    elif answer:
        await _write_notice(screen, comparison, spans[0][1])
