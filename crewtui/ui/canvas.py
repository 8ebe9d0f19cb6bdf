"""The two widgets that all others are drawn on. Only the visible lines are ever made."""

from collections.abc import Callable, Sequence
from typing import ClassVar

from rich.style import Style
from textual import events
from textual.binding import BindingType
from textual.geometry import Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.widget import Widget

from crewtui.ui.actions import bindings
from crewtui.ui.lines import Line, fit, joined, span
from crewtui.ui.theme import DARK, INKS, Ink


def ink_of(widget: Widget) -> Ink:
    return INKS.get(widget.app.theme, INKS[DARK])


class Canvas(Widget):
    """A few lines, drawn together."""

    ALLOW_SELECT = False
    _lines: list[Line] | None = None
    _drawn_for: object = None

    def draw(self, ink: Ink, width: int) -> list[Line]:
        raise NotImplementedError

    def redraw(self) -> None:
        self._lines = None
        self.refresh()

    def render_line(self, y: int) -> Strip:
        if self._lines is None or self._drawn_for != (self.size, self.app.theme):
            self._lines, self._drawn_for = self.draw(ink_of(self), self.size.width), (self.size, self.app.theme)
        line = self._lines[y] if y < len(self._lines) else []
        return Strip(fit(line, self.size.width)).apply_style(self.rich_style)

    def on_click(self, event: events.Click) -> None:
        if key := event.style.meta.get("key"):
            event.stop()
            self.app.simulate_key(key)


class Drawing(Canvas):
    """A canvas whose lines come from a function."""

    def __init__(self, lines: Callable[[Ink, int], list[Line]], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._source = lines

    def draw(self, ink: Ink, width: int) -> list[Line]:
        return self._source(ink, width)


def hint_line(hints: Sequence[tuple[str, str, str]], ink: Ink, width: int | None = None) -> Line:
    """(key, its name, label) hints. On a canvas, a click presses the key."""
    parts = []
    for key, name, label in hints:
        click = Style(meta={"key": key})
        parts.append([span(name, ink.key + click), span(f" {label}", ink.text + click)])
    return joined(parts, span("  "), width)


class Rows(ScrollView, can_focus=True, inherit_bindings=False):
    """A list of any length under a fixed header, with a cursor or without."""

    ALLOW_SELECT = False
    BINDINGS: ClassVar[list[BindingType]] = bindings("lists")
    header_height = 0
    has_cursor = True
    always_active = False  # it is steered from a field that keeps the focus
    cursor = 0
    count = 0

    class Chosen(Message):
        """A row was clicked twice."""

    def draw_header(self, ink: Ink, width: int) -> list[Line]:
        return []

    def draw_row(self, row: int, ink: Ink, width: int) -> Line:
        raise NotImplementedError

    def draw_empty(self, ink: Ink, width: int) -> list[Line]:
        return []

    def selectable(self, row: int) -> bool:
        return True

    def cursor_moved(self) -> None:
        """The user moved the cursor."""

    def highlight(self, line: Line, style: Style) -> Strip:
        return Strip(line).apply_style(style)

    @property
    def page(self) -> int:
        return max(1, self.size.height - self.header_height)

    @property
    def row_width(self) -> int:
        return self.scrollable_content_region.width

    def set_count(self, count: int) -> None:
        self.count = count
        self.cursor = max(0, min(self.cursor, count - 1))
        self.virtual_size = Size(1, count + self.header_height if count else 0)
        self.refresh()

    def place_cursor(self, row: int, step: int = 1) -> None:
        """Put the cursor on the first selectable row from `row` on, and bring it into view."""
        row = max(0, min(row, self.count - 1))
        ahead, behind = range(row, self.count), range(row, -1, -1)
        for rows in (ahead, behind) if step > 0 else (behind, ahead):
            if self.count and (found := next(filter(self.selectable, rows), None)) is not None:
                self.cursor = found
                break
        self.reveal()
        self.refresh()

    def reveal(self) -> None:
        if not self.size.height or not self.has_cursor:
            return
        top = self.scroll_offset.y
        margin = min(1, (self.page - 1) // 2)
        if not top - self.page <= self.cursor < top + 2 * self.page:
            top = self.cursor - self.page // 3
        top = min(max(top, self.cursor + margin - self.page + 1), self.cursor - margin)
        self.scroll_to(y=max(0, top), animate=False, immediate=True, force=True)

    def move(self, rows: int) -> None:
        if not self.has_cursor:
            self.scroll_to(y=max(0, self.scroll_offset.y + rows), animate=False, immediate=True)
        elif self.count:
            self.place_cursor(self.cursor + rows, rows)
            self.cursor_moved()

    def action_up(self) -> None:
        self.move(-1)

    def action_down(self) -> None:
        self.move(1)

    def action_page_up(self) -> None:
        self.move(-self.page)

    def action_page_down(self) -> None:
        self.move(self.page)

    def action_first(self) -> None:
        self.move(-self.count)

    def action_last(self) -> None:
        self.move(self.count)

    def on_resize(self) -> None:
        self.reveal()

    def on_click(self, event: events.Click) -> None:
        if (at := event.get_content_offset(self)) is None:
            return
        row = at.y - self.header_height + self.scroll_offset.y
        if at.y < self.header_height:
            self.header_clicked(at.x)
        elif self.has_cursor and row < self.count and self.selectable(row):
            self.cursor = row
            self.row_clicked(at.x, event)
            self.refresh()
            if event.chain == 2:
                self.post_message(self.Chosen())

    def header_clicked(self, x: int) -> None:
        pass

    def row_clicked(self, x: int, event: events.Click) -> None:
        self.cursor_moved()

    def render_line(self, y: int) -> Strip:
        ink, width = ink_of(self), self.row_width
        row = y - self.header_height + self.scroll_offset.y
        if not self.count:
            lines = self.draw_empty(ink, width)
            line = lines[y] if y < len(lines) else []
        elif y < self.header_height:
            line = self.draw_header(ink, width)[y]
        else:
            line = self.draw_row(row, ink, width) if row < self.count else []
        line = fit(line, width)
        if self.has_cursor and self.count and y >= self.header_height and row == self.cursor:
            strip = self.highlight(line, ink.cursor if self.has_focus or self.always_active else ink.idle_cursor)
        else:
            strip = Strip(line)
        return strip.apply_style(self.rich_style)


class Page(Rows):
    """Lines to read and scroll, made anew for each width."""

    has_cursor = False

    def __init__(self, lines: Callable[[Ink, int], list[Line]], *, can_focus: bool = True) -> None:
        super().__init__(can_focus=can_focus)
        self._source = lines
        self.lines: list[Line] = []

    def redraw(self) -> None:
        if self.size.width:
            self.lines = self._source(ink_of(self), self.size.width - 2)
            self.set_count(len(self.lines))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._source(ink_of(self), width - 2))

    def on_resize(self) -> None:
        self.redraw()

    def draw_row(self, row: int, ink: Ink, width: int) -> Line:
        return self.lines[row]
