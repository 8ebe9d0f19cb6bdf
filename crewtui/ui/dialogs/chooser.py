"""A list that narrows as one types."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.widgets import Input

from crewtui.text import width as text_width
from crewtui.ui.dialogs.dialog import FRAME_HEIGHT, Dialog, Key
from crewtui.ui.draw.canvas import Rows
from crewtui.ui.draw.lines import Line, cell, span
from crewtui.ui.draw.theme import TextStyles

Value = TypeVar("Value")


class MenuItem(NamedTuple):
    value: Any  # None for a row that is only to be read
    label: str
    note: str = ""
    key: str = ""
    group: str = ""


def narrowed(choices: Sequence[MenuItem], query: str) -> list[MenuItem]:
    words = query.lower().split()
    return [c for c in choices if all(word in f"{c.label} {c.note} {c.key} {c.group}".lower() for word in words)]


class ChoiceList(Rows, can_focus=False):
    always_active = True

    def __init__(self, empty: str) -> None:
        super().__init__()
        self.rows: list[MenuItem | str] = []
        self._empty = empty
        self._widths = (0, 0)

    @property
    def choice(self) -> MenuItem | None:
        row = self.rows[self.cursor] if self.rows else None
        return row if isinstance(row, MenuItem) else None

    def show(self, choices: Sequence[MenuItem], query: str) -> None:
        self.rows, group = [], ""
        for choice in choices:
            if choice.group != group and (group := choice.group):
                self.rows.append(group)
            self.rows.append(choice)
        keys = max((text_width(choice.key) for choice in choices), default=0)
        self._widths = keys, max((text_width(choice.label) for choice in choices if choice.note), default=0)
        self.set_count(len(self.rows))
        wanted = query.strip().lower()
        labels = [(row, entry.label.lower()) for row, entry in enumerate(self.rows) if isinstance(entry, MenuItem)]
        self.scroll_to(y=0, animate=False, immediate=True)
        self.place_cursor(min(labels, key=lambda r: (r[1] != wanted, not r[1].startswith(wanted)), default=(0, ""))[0])

    def selectable(self, row: int) -> bool:
        return isinstance(self.rows[row], MenuItem)

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        if isinstance(entry := self.rows[row], str):
            return [span(entry, styles.title)]
        keys, labels = self._widths
        line = [span(" "), *([cell(entry.key, keys + 2, styles.key)] if keys else [])]
        if not entry.note:
            return [*line, span(entry.label)]
        return [*line, cell(entry.label, min(labels, width * 3 // 5)), span(f"  {entry.note}", styles.muted)]

    def draw_empty(self, styles: TextStyles, width: int) -> list[Line]:
        return [[span(f" {self._empty}", styles.muted)]]


class Chooser(Dialog[Value]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("down,ctrl+n", "move(1)"),
        Binding("up,ctrl+p", "move(-1)"),
        Binding("pagedown", "move(10)"),
        Binding("pageup", "move(-10)"),
    ]

    def __init__(
        self,
        heading: str,
        choices: Sequence[MenuItem] | Callable[[str], Sequence[MenuItem]],
        *,
        verb: str = "Choose",
        text: str = "",
        prompt: str = "Type to search",
        width: int = 78,
        rows: int = 16,
    ) -> None:
        super().__init__(heading, [Key("enter", verb)], width)
        self._choices = choices
        self._height = rows if callable(choices) else min(rows, len(choices) + len({c.group for c in choices} - {""}))
        self.field = Input(text, prompt, compact=True, id="query", select_on_focus=False)
        self.list = ChoiceList("Nothing fits.")
        self._shown_for: str | None = None

    def body(self) -> ComposeResult:
        yield from (self.field, self.list)

    def on_mount(self) -> None:
        self.query_one("#box").styles.height = max(1, self._height) + FRAME_HEIGHT + 2
        self._narrow()

    def _narrow(self) -> None:
        if (query := self.field.value) != self._shown_for:
            self._shown_for = query
            self.list.show(self._choices(query) if callable(self._choices) else narrowed(self._choices, query), query)

    def on_input_changed(self) -> None:
        self._narrow()

    def action_move(self, rows: int) -> None:
        self.list.move(rows)

    def chosen(self, value: Any) -> None:
        self.answer(value)

    def on_input_submitted(self) -> None:
        self._narrow()
        if (choice := self.list.choice) and choice.value is not None:
            self.chosen(choice.value)

    def on_rows_chosen(self) -> None:
        self.on_input_submitted()
