"""Bringing files in: flights, workspaces, and work that a crash left."""

import asyncio

from crewtui.files import preferences
from crewtui.files.disk import expanded, fingerprint, is_file
from crewtui.files.flights import Imported, append, is_sample, sample_names, source_path
from crewtui.files.profiles import DEFAULT_PROFILE
from crewtui.files.recovery import Orphan, Recovery, orphans
from crewtui.files.size_limits import require_solvable
from crewtui.files.workspaces import is_workspace, read_workspace
from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.import_review import ImportReview
from crewtui.ui.commands.saving import may_abandon
from crewtui.ui.dialogs import importing
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.dialog import Sheet
from crewtui.ui.dialogs.file_picker import FilePicker, short_path
from crewtui.ui.dialogs.file_questions import DISCARD, recovery_question
from crewtui.ui.draw.lines import Line, span
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import key_of
from crewtui.ui.main_screen import MainScreen
from crewtui.ui.state.documents import work_name
from crewtui.workspace import State, Workspace, edits
from crewtui.workspace.fitting import fitted
from models.domain.errors import InputError
from models.domain.schedule import Period, Schedule


async def pick_flights(screen: MainScreen, heading: str) -> str | None:
    recent = [
        MenuItem(str(path), path.name, short_path(path.parent), group="Recent") for path in preferences.recent_files()
    ]
    samples = [MenuItem(name, name, group="Samples") for name in sample_names()]
    return await screen.ask(FilePicker(heading, [*recent, *samples]))


def _needs_no_preview(source: str, imported: Imported) -> bool:
    return is_sample(source) or (imported.own_form and not imported.warnings)


async def import_flights(screen: MainScreen, source: str, *, rides: bool = False) -> Imported | None:
    """Read a file. Unless it is in the product's own form, show how it was understood, until the user agrees."""
    sources, ridden = ([], [source]) if rides else ([source], [])
    review = ImportReview(screen.ask, sources, ridden, screen.documents.options_for_another_file)
    outcome = await review.read()
    if isinstance(outcome, InputError) and not is_file(source_path(source)):
        raise outcome
    if isinstance(outcome, Imported) and _needs_no_preview(source, outcome):
        return outcome
    return await review.until_taken(outcome)


def _start_on(screen: MainScreen, schedule: Schedule, name: str) -> None:
    """Start new work on these flights. The present rules are kept, unless they are just the example's."""
    profile, rules = screen.state.profile, screen.state.saved_rules
    if screen.documents.on_example and profile == rules.profile and name != rules.name:
        rules = screen.documents.rules(DEFAULT_PROFILE)
        profile, screen.documents.on_example = rules.profile, False
        screen.session.say(
            f"The example's rules give way to the {rules.name} profile; {key_of('pick_profile')} picks another"
        )
    if schedule.legs and profile["bases"] and not set(profile["bases"]) & set(schedule.airports):
        screen.session.say(
            f"No leg of {name} touches {', '.join(profile['bases'])}, so the busiest airports are the bases", "warning"
        )
        profile = profile.with_value("bases", None)
    profile, notices = fitted(profile, schedule)
    screen.documents.notices += notices
    screen.take_up(Workspace(State(schedule, profile, rules, stale=True), name))


@command
async def open_file(screen: MainScreen) -> None:
    if not (source := await pick_flights(screen, "Open")):
        return
    seen = fingerprint(source)
    if is_workspace(source):
        state = await asyncio.to_thread(read_workspace, source, to_solve=True)
        if not await may_abandon(screen, "opening another file"):
            return
        if (now := fingerprint(source)) != seen:  # the work may just have been saved to this very file
            seen, state = now, await asyncio.to_thread(read_workspace, source, to_solve=True)
        screen.take_up(screen.documents.workspace_from(expanded(source), state, seen))
    elif (imported := await import_flights(screen, source)) and await may_abandon(screen, "opening another file"):
        screen.documents.note_import([source], imported, seen)
        _start_on(screen, imported.schedule, work_name(source))


async def _append(screen: MainScreen, heading: str, *, rides: bool) -> None:
    if not (source := await pick_flights(screen, heading)):
        return
    if is_workspace(source):
        schedule = (await asyncio.to_thread(read_workspace, source, to_solve=True)).schedule
        legs = (leg._replace(ride_only=True) for leg in schedule.legs) if rides else schedule.legs
        imported: Imported | None = Imported(schedule.with_legs(legs))
    elif imported := await import_flights(screen, source, rides=rides):
        screen.documents.note_import([source], imported, appended=True)
    if not imported:
        return
    before = screen.state.timetable
    try:
        joined, notes = await asyncio.to_thread(append, before, imported.schedule)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    require_solvable(len(joined) - len(screen.state.retracted), f"{source} with the present flights")
    for note in notes:
        screen.session.say(note)
    if screen.state.timetable is not before:
        raise InputError(f"{source} is not appended, as the flights were edited meanwhile; try again")
    if joined != before:
        added = counted(len(joined) - len(before), "ride-only leg" if rides else "leg")
        label = f"Appended {added}" if len(joined) > len(before) else f"Took values from {work_name(source)}"
        screen.session.edit(label, edits.with_timetable(screen.state, joined), improve=True)
    if not before.legs:
        screen.timeline.reset()


@command
async def append_file(screen: MainScreen) -> None:
    await _append(screen, "Append", rides=False)


@command
async def append_rides(screen: MainScreen) -> None:
    await _append(screen, "Append ride-only legs", rides=True)


@command
async def new_schedule(screen: MainScreen) -> None:
    notes = ("the same flights every day", "flights on days of the week", "flights on dates")
    choices = [MenuItem(period, period.value, note) for period, note in zip(Period, notes, strict=True)]
    period = await screen.ask(Chooser[Period]("New schedule", choices, width=56))
    if period and await may_abandon(screen, "starting anew"):
        screen.documents.forget()
        _start_on(screen, Schedule(period=period), "untitled")


@command
async def what_was_read(screen: MainScreen) -> None:
    def lines(styles: TextStyles, width: int) -> list[Line]:
        parts = [
            [[], [span(name, styles.title)], *importing.import_lines(name, one, styles, width)]
            for name, one in screen.documents.imports
        ]
        return [line for part in parts for line in part][1:]

    if screen.documents.imports:
        await screen.ask(Sheet("What was read", lines, width=110))
    else:
        screen.session.say("These flights were not read from a flight file")


async def _offer(screen: MainScreen, orphan: Orphan, recovery: Recovery) -> bool:
    """True if the user discards it."""
    answer = await screen.ask(recovery_question(orphan))
    if answer == DISCARD.key:
        orphan.discard()
    elif answer:
        screen.take_up(screen.documents.recovered(orphan))
        recovery.keep(screen.session.workspace)
        if recovery.flush():
            orphan.discard()
    return answer == DISCARD.key


async def greet(screen: MainScreen, recovery: Recovery) -> None:
    """Offer what earlier runs left unsaved, the newest first, for as long as the user discards it."""
    for orphan in orphans():
        try:
            if not await _offer(screen, orphan, recovery):
                return
        finally:
            orphan.release()
