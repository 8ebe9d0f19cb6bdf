"""Writing the work to files, and leaving."""

import asyncio
from pathlib import Path

from crewtui.files import preferences
from crewtui.files.disk import is_file
from crewtui.files.flights import write_flights
from crewtui.files.workspaces import ENDING, write_workspace
from crewtui.text import counted
from crewtui.ui.commands.command_table import command
from crewtui.ui.commands.destination import destination, name_picker
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import short_path
from crewtui.ui.dialogs.file_questions import DISCARD
from crewtui.ui.main_screen import MainScreen
from models.domain.errors import InputError


async def _save_workspace(screen: MainScreen, path: Path | None) -> bool:
    """Under a name that is asked for if `path` is None. True if it was saved."""
    workspace = screen.session.workspace
    suggestion = short_path(workspace.path) if workspace.path else workspace.name + ENDING
    ask_name = name_picker(screen, "Save the workspace as", suggestion)
    if not (path := await destination(screen, "workspace", ask_name, path)):
        return False
    state = screen.state  # the user may edit on while it is written
    screen.documents.guard.note(path, "workspace", await asyncio.to_thread(write_workspace, state, path), written=True)
    workspace.mark_saved(path.resolve(), state)
    preferences.remember_file(path)
    screen.session.say(f"Saved {short_path(path)}")
    return True


@command
async def save(screen: MainScreen) -> None:
    async with screen.documents.saving:
        await _save_workspace(screen, screen.session.workspace.path)


@command
async def save_as(screen: MainScreen) -> None:
    async with screen.documents.saving:
        await _save_workspace(screen, None)


def _require_csv(path: Path) -> None:
    if path.suffix.lower() != ".csv":
        raise InputError(f"{path}: flights are saved as CSV, so the name must end in .csv")


async def _save_flights(screen: MainScreen) -> None:
    def warning(path: Path) -> Question | None:
        if not (screen.state.retracted and path.exists()):
            return None
        text = f"{short_path(path)} will be without the {counted(len(screen.state.retracted), 'retracted leg')}."
        return Question("Leave the retracted legs out?", text, Key("y", "Save anyway"))

    documents, workspace = screen.documents, screen.session.workspace
    own = documents.guard.path_of("flights")
    suggestion = short_path(own) if own else f"{workspace.name}{'-flights' if documents.imports else ''}.csv"
    ask_name = name_picker(screen, "Save the flights as", suggestion, _require_csv)
    if not (path := await destination(screen, "flights", ask_name, warning=warning)):
        return
    state, schedule = screen.state, screen.state.schedule
    documents.guard.note(path, "flights", await asyncio.to_thread(write_flights, schedule, path), written=True)
    preferences.remember_file(path)
    if screen.state.timetable is state.timetable and screen.state.retracted == state.retracted:
        workspace.mark_flights_saved(path.stem)
    screen.session.say(f"Saved {counted(len(schedule), 'leg')} as {short_path(path)}")


@command
async def save_flights(screen: MainScreen) -> None:
    async with screen.documents.saving:
        await _save_flights(screen)


def _what_would_be_lost(screen: MainScreen) -> str:
    workspace = screen.session.workspace
    lines = [f"Not saved in {workspace.name}: {', '.join(workspace.unsaved)}."] if workspace.unsaved else []
    lines += [
        f"{short_path(path)} {'has changed on disk' if is_file(path) else 'is gone'}, and no longer holds this work."
        for path in screen.documents.guard.lost()
    ]
    return "\n".join(lines)


async def may_abandon(screen: MainScreen, doing: str) -> bool:
    """True if files still hold all of the work, or the user saves it or lets it go."""
    async with screen.documents.saving:
        while lost := _what_would_be_lost(screen):
            answer = await screen.ask(Question(f"Save before {doing}?", lost, Key("s", "Save"), DISCARD))
            if answer != "s":
                return answer == DISCARD.key
            edited = screen.session.workspace.edited
            if not await _save_workspace(screen, screen.session.workspace.path):
                return False
            if screen.session.workspace.edited == edited:  # an edit during the save is asked about again
                break
    return True


@command
async def leave(screen: MainScreen) -> None:
    if await may_abandon(screen, "quitting"):
        screen.documents.abandoned = True
        screen.app.exit()
