"""Choosing a file: type a path, or walk the folders, the recent files and the samples."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, ClassVar

from textual.binding import Binding, BindingType

from crewtui.files.disk import expanded, is_file
from crewtui.ui.dialogs.chooser import Chooser, MenuItem, narrowed
from crewtui.ui.dialogs.dialog import Key

MOST_ENTRIES = 2000


def short_path(path: Path) -> str:
    for start, prefix in ((Path.cwd(), ""), (Path.home(), f"~{os.sep}")):
        if path.is_relative_to(start):
            return prefix + str(path.relative_to(start))
    return str(path)


def _size_text(size: int) -> str:
    return f"{size / 2**20:,.1f} MB" if size >= 2**20 else f"{max(1, round(size / 1024))} kB"


def _entries(text: str, ending: str) -> list[MenuItem]:
    """What the typed folder holds that fits the typed name. A folder's value ends in a separator."""
    cut = max(text.rfind("/"), text.rfind(os.sep)) + 1
    folder, name = text[:cut], text[cut:].lower()
    group = f"In {short_path(expanded(folder).absolute()) if folder else 'this folder'}"
    try:
        found = [entry for entry in os.scandir(expanded(folder or ".")) if name in entry.name.lower()]
    except (OSError, ValueError):
        return []
    found = [entry for entry in found if name.startswith(".") or not entry.name.startswith(".")]
    folders, files = [], []
    for entry in sorted(found, key=lambda entry: entry.name.lower())[:MOST_ENTRIES]:
        try:
            if entry.is_dir():
                folders.append(MenuItem(folder + entry.name + os.sep, entry.name + os.sep, group=group))
            elif entry.name.lower().endswith(ending):
                files.append(MenuItem(folder + entry.name, entry.name, _size_text(entry.stat().st_size), group=group))
        except OSError:
            continue  # a dangling link
    parent = os.path.normpath(expanded(folder or ".") / "..")
    up = MenuItem("" if parent == "." else parent.rstrip(os.sep) + os.sep, f"..{os.sep}", group=group)
    return [*files, *folders, *([up] if name in ("", ".", "..") else [])]


class FilePicker(Chooser[str]):
    """`shortcuts` come before the folder's entries. With `suggestion`, it asks for a name to save under."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("tab", "complete")]

    def __init__(
        self, heading: str, shortcuts: Sequence[MenuItem] = (), *, suggestion: str | None = None, ending: str = ""
    ) -> None:
        self._shortcuts, self._saving, self._ending = shortcuts, suggestion is not None, ending
        verb = "Save" if self._saving else "Open"
        super().__init__(heading, self._offer, verb=verb, text=suggestion or "", prompt="Type a name or a path")
        self.keys = [*self.keys, Key("tab", "Complete")]
        self.field.select_on_focus = True

    def _offer(self, text: str) -> list[MenuItem]:
        known = [*narrowed(self._shortcuts, text), *_entries(text, self._ending)]
        if not text.strip() or text.endswith(("/", os.sep)):
            return known
        if self._saving:
            return [MenuItem(text, text, "replace it" if is_file(expanded(text)) else "a new file"), *known]
        if is_file(expanded(text)):
            return [MenuItem(text, text), *(choice for choice in known if choice.value != text)]
        return known or [MenuItem(text, text, "no such file")]

    def _type(self, text: str) -> None:
        self.field.value = text
        self.field.cursor_position = len(text)

    def action_complete(self) -> None:
        others = [row for row in self.list.rows[self.list.cursor :] if isinstance(row, MenuItem)]
        if choice := next((row for row in others if row.value != self.field.value), None):
            self._type(choice.value)

    def chosen(self, value: Any) -> None:
        if not value or value.endswith(os.sep):
            self._type(value)
        else:
            self.answer(value)
