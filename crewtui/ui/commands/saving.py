"""Writing the work to files, and leaving."""

import asyncio
from pathlib import Path

from crewtui.files import preferences
from crewtui.files.disk import expanded, require_writable
from crewtui.files.exports import FORMATS, export, export_ending
from crewtui.files.flights import write_flights
from crewtui.files.guard import Content
from crewtui.files.workspaces import ENDING, write_workspace
from crewtui.text import counted
from crewtui.ui.actions import key_of
from crewtui.ui.commands.registry import command
from crewtui.ui.desk import Desk
from crewtui.ui.dialogs.chooser import Choice, Chooser
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import FilePicker, short_path
from models.domain.errors import InputError


async def may_write(desk: Desk, path: Path, content: Content) -> bool:
    question = desk.documents.guard.question(path, content)
    return question is None or bool(await desk.ask(Question("Replace the file?", question, Key("y", "Replace it"))))


async def ask_path(desk: Desk, heading: str, suggestion: str, content: Content) -> Path | None:
    """A path that may be written. A name without an ending takes the suggestion's."""
    ending = Path(suggestion).suffix
    if not (name := await desk.ask(FilePicker(heading, suggestion=suggestion, ending=ending))):
        return None
    path = expanded(name if Path(name).suffix else name + ending)
    require_writable(path)
    return path if await may_write(desk, path, content) else None


def _write_workspace(desk: Desk, path: Path) -> None:
    write_workspace(desk.state, path)
    desk.documents.guard.note(path, "workspace")
    desk.session.workspace.mark_saved(path.resolve(), desk.state)
    preferences.remember_file(path)
    desk.session.say(f"Saved {short_path(path)}")


@command
async def save(desk: Desk) -> None:
    if (path := desk.session.workspace.path) is None:
        await save_as(desk)
    elif await may_write(desk, path, "workspace"):
        _write_workspace(desk, path)


@command
async def save_as(desk: Desk) -> None:
    workspace = desk.session.workspace
    suggestion = short_path(workspace.path) if workspace.path else workspace.name + ENDING
    if path := await ask_path(desk, "Save the workspace as", suggestion, "workspace"):
        _write_workspace(desk, path)


@command
async def save_flights(desk: Desk) -> None:
    documents, workspace = desk.documents, desk.session.workspace
    suggestion = str(documents.flights_path or f"{workspace.name}{'-flights' if documents.imports else ''}.csv")
    if not (path := await ask_path(desk, "Save the flights as", suggestion, "flights")):
        return
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: flights are saved as CSV, so the name must end in .csv")
    if (retracted := desk.state.retracted) and path.exists():
        text = f"{short_path(path)} will be without the {counted(len(retracted), 'retracted leg')}."
        if not await desk.ask(Question("Leave the retracted legs out?", text, Key("y", "Save anyway"))):
            return
    schedule = desk.state.schedule
    write_flights(schedule, path)
    documents.guard.note(path, "flights")
    documents.flights_path = path
    preferences.remember_file(path)
    workspace.mark_flights_saved(path.stem)
    desk.session.say(f"Saved {counted(len(schedule), 'leg')} as {short_path(path)}")


@command
async def export_plan(desk: Desk) -> None:
    state = desk.state
    if (plan := state.current_plan) is None:
        desk.session.say(f"There is no up-to-date plan to export; {key_of('solve')} solves")
        return
    choices = [Choice(ending, ending.removeprefix("."), text) for ending, text in FORMATS.items()]
    if not (ending := await desk.ask(Chooser[str]("Export the plan", choices, width=60))):
        return
    if path := await ask_path(desk, "Export the plan as", f"{desk.session.workspace.name}-plan{ending}", "plan"):
        export_ending(path)
        await asyncio.to_thread(export, desk.state.current_plan or plan, state.schedule, state.profile, path)
        desk.documents.guard.note(path, "plan")
        desk.session.say(f"Exported the plan as {short_path(path)}")


async def may_abandon(desk: Desk, doing: str) -> bool:
    """True if nothing is unsaved, or the user saves it or lets it go."""
    workspace = desk.session.workspace
    if not (unsaved := workspace.unsaved):
        return True
    text = f"Not saved in {workspace.name}: {', '.join(unsaved)}."
    answer = await desk.ask(Question(f"Save before {doing}?", text, Key("s", "Save"), Key("d", "Discard")))
    if answer == "s":
        before = workspace.saved
        await save(desk)
        return workspace.saved is not before or not workspace.unsaved
    return answer == "d"


@command
async def leave(desk: Desk) -> None:
    if await may_abandon(desk, "quitting"):
        desk.documents.abandoned = True
        desk.app.exit()
