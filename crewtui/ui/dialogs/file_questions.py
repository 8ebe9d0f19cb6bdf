"""The questions that keep work from being lost: before a file is replaced, and when unsaved work is found."""

from datetime import datetime

from crewtui.files.guard import Conflict, Guard
from crewtui.files.recovery import Orphan
from crewtui.ui.dialogs.dialog import Key, Question
from crewtui.ui.dialogs.file_picker import short_path

OVERWRITE, RELOAD, SAVE_AS = Key("y", "Overwrite"), Key("r", "Reload"), Key("a", "Save as")
RECOVER, DISCARD = Key("enter", "Recover"), Key("d", "Discard")
_CAUSES = {
    "exists": "already exists.",
    "changed": "has changed on disk since this work was read from it or saved to it.",
    "may have changed": "may have changed on disk since this work was read from it.",
}


def _when(seconds: float) -> str:
    try:
        return datetime.fromtimestamp(seconds).strftime("%d %b %Y at %H:%M:%S")
    except (OverflowError, OSError, ValueError):
        return "an unknown date"


def _comparison(conflict: Conflict, edited: float | None, work: str) -> list[str]:
    """Both times, and which is newer."""
    saved = f"  File saved    {_when(conflict.modified)}"
    if edited is None:
        return [saved] if conflict.kind == "exists" else [saved, "", f"The file is newer: {work} has no edits."]
    verdict = f"The file is newer than {work}." if conflict.modified > edited else f"The file is older than {work}."
    return [saved, f"  Work edited   {_when(edited)}", "", verdict]


def overwrite_question(conflict: Conflict, edited: float | None, *, is_document: bool) -> Question:
    """`edited` is the time of the work's last edit. A document, unlike an export, has a backup and can be reloaded."""
    lines = [f"{short_path(conflict.path)} {_CAUSES[conflict.kind]}", ""]
    lines += (
        _comparison(conflict, edited, "your work") if is_document else [f"It was saved {_when(conflict.modified)}."]
    )
    keys = [OVERWRITE, SAVE_AS]
    if is_document:
        lines += ["", "Overwrite keeps the file as a backup (.bak) beside it."]
    if is_document and conflict.kind != "exists":
        lines += ["Reload takes the file; undo brings your work back."]
        keys.insert(1, RELOAD)
    return Question("Replace the file?", "\n".join(lines), *keys)


def recovery_question(orphan: Orphan) -> Question:
    guard = Guard()
    guard.restore(orphan.files, orphan.path)
    text = f"An earlier run ended with unsaved work in {orphan.name}"
    if conflict := guard.change("workspace" if orphan.path else "flights") or guard.change("profile"):
        lines = [f"{text}.", f"{short_path(conflict.path)} {_CAUSES[conflict.kind]}", ""]
        lines += _comparison(conflict, orphan.edited, "the unsaved work")
        lines += ["Recovering leaves the file as it is; saving asks first."]
    else:
        lines = [f"{text}, last changed on {_when(orphan.edited)}."]
    question = Question("Recover unsaved work?", "\n".join(lines), RECOVER, DISCARD)
    question.way_out = "Ask next time"
    return question
