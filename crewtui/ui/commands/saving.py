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
from crewtui.ui.commands.command_table import command
from crewtui.ui.dialogs.chooser import Chooser, MenuItem
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import FilePicker, short_path
from crewtui.ui.main_screen import MainScreen
from models.domain.errors import InputError


async def may_write(screen: MainScreen, path: Path, content: Content) -> bool:
    question = screen.documents.guard.question(path, content)
    return question is None or bool(await screen.ask(Question("Replace the file?", question, Key("y", "Replace it"))))


async def ask_path(screen: MainScreen, heading: str, suggestion: str, content: Content) -> Path | None:
    """A path that may be written. A name without an ending takes the suggestion's."""
    ending = Path(suggestion).suffix
    if not (name := await screen.ask(FilePicker(heading, suggestion=suggestion, ending=ending))):
        return None
    path = expanded(name if Path(name).suffix else name + ending)
    require_writable(path)
    return path if await may_write(screen, path, content) else None


def _write_workspace(screen: MainScreen, path: Path) -> None:
    write_workspace(screen.state, path)
    screen.documents.guard.note(path, "workspace")
    screen.session.workspace.mark_saved(path.resolve(), screen.state)
    preferences.remember_file(path)
    screen.session.say(f"Saved {short_path(path)}")


@command
async def save(screen: MainScreen) -> None:
    if (path := screen.session.workspace.path) is None:
        await save_as(screen)
    elif await may_write(screen, path, "workspace"):
        _write_workspace(screen, path)


@command
async def save_as(screen: MainScreen) -> None:
    workspace = screen.session.workspace
    suggestion = short_path(workspace.path) if workspace.path else workspace.name + ENDING
    if path := await ask_path(screen, "Save the workspace as", suggestion, "workspace"):
        _write_workspace(screen, path)


@command
async def save_flights(screen: MainScreen) -> None:
    documents, workspace = screen.documents, screen.session.workspace
    suggestion = str(documents.flights_path or f"{workspace.name}{'-flights' if documents.imports else ''}.csv")
    if not (path := await ask_path(screen, "Save the flights as", suggestion, "flights")):
        return
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: flights are saved as CSV, so the name must end in .csv")
    if (retracted := screen.state.retracted) and path.exists():
        text = f"{short_path(path)} will be without the {counted(len(retracted), 'retracted leg')}."
        if not await screen.ask(Question("Leave the retracted legs out?", text, Key("y", "Save anyway"))):
            return
    schedule = screen.state.schedule
    write_flights(schedule, path)
    documents.guard.note(path, "flights")
    documents.flights_path = path
    preferences.remember_file(path)
    workspace.mark_flights_saved(path.stem)
    screen.session.say(f"Saved {counted(len(schedule), 'leg')} as {short_path(path)}")


@command
async def export_plan(screen: MainScreen) -> None:
    state = screen.state
    if (plan := state.current_plan) is None:
        screen.session.say(f"There is no up-to-date plan to export; {key_of('solve')} solves")
        return
    choices = [MenuItem(ending, ending.removeprefix("."), text) for ending, text in FORMATS.items()]
    if not (ending := await screen.ask(Chooser[str]("Export the plan", choices, width=60))):
        return
    if path := await ask_path(screen, "Export the plan as", f"{screen.session.workspace.name}-plan{ending}", "plan"):
        export_ending(path)
        await asyncio.to_thread(export, screen.state.current_plan or plan, state.schedule, state.profile, path)
        screen.documents.guard.note(path, "plan")
        screen.session.say(f"Exported the plan as {short_path(path)}")


async def may_abandon(screen: MainScreen, doing: str) -> bool:
    """True if nothing is unsaved, or the user saves it or lets it go."""
    workspace = screen.session.workspace
    if not (unsaved := workspace.unsaved):
        return True
    text = f"Not saved in {workspace.name}: {', '.join(unsaved)}."
    answer = await screen.ask(Question(f"Save before {doing}?", text, Key("s", "Save"), Key("d", "Discard")))
    if answer == "s":
        before = workspace.saved
        await save(screen)
        return workspace.saved is not before or not workspace.unsaved
    return answer == "d"


@command
async def leave(screen: MainScreen) -> None:
    if await may_abandon(screen, "quitting"):
        screen.documents.abandoned = True
        screen.app.exit()
