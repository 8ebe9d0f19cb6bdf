"""Asks the user where to write. Every save and export of the app comes through here."""

from collections.abc import Awaitable, Callable
from pathlib import Path

from crewtui.files.disk import expanded, fingerprint, require_writable
from crewtui.files.guard import Content
from crewtui.ui.commands.reloading import RELOADERS
from crewtui.ui.dialogs.dialog import Question
from crewtui.ui.dialogs.file_picker import FilePicker
from crewtui.ui.dialogs.file_questions import OVERWRITE, RELOAD, SAVE_AS, overwrite_question
from crewtui.ui.main_screen import MainScreen

AskName = Callable[[], Awaitable[Path | None]]


def name_picker(
    screen: MainScreen, heading: str, suggestion: str, validate: Callable[[Path], object] = lambda path: None
) -> AskName:
    """A name without an ending takes the suggestion's. `validate` raises InputError for a name that will not do."""

    async def ask() -> Path | None:
        ending = Path(suggestion).suffix
        if not (name := await screen.ask(FilePicker(heading, suggestion=suggestion, ending=ending))):
            return None
        path = expanded(name if Path(name).suffix else name + ending)
        require_writable(path)
        validate(path)
        return path

    return ask


async def destination(
    screen: MainScreen,
    content: Content,
    ask_name: AskName,
    path: Path | None = None,
    warning: Callable[[Path], Question | None] = lambda path: None,
) -> Path | None:
    """A path that may be written now, or None if the user cancels or reloads.

    `path` is tried before a name is asked for. `warning` gives a last question about the chosen file, if it needs one.
    """
    path = path or await ask_name()
    while path:
        seen = fingerprint(path)
        answer: str | None = OVERWRITE.key
        if conflict := screen.documents.guard.conflict(path, content):
            edited = screen.session.workspace.edited
            answer = await screen.ask(overwrite_question(conflict, edited, is_document=content in RELOADERS))
        if answer == SAVE_AS.key:
            path = await ask_name()
        elif answer == RELOAD.key:
            await RELOADERS[content](screen, path)
            return None
        elif not answer or ((question := warning(path)) and not await screen.ask(question)):
            return None
        elif fingerprint(path) == seen:  # otherwise it changed while a question was open, and is asked about again
            return path
    return None
