"""The two widgets that all others are drawn on. Only the visible lines are ever made."""

from collections.abc import Callable, Sequence
from itertools import groupby, zip_longest
from typing import ClassVar

from rich.segment import Segment
from rich.style import Style
from textual import events
from textual.binding import BindingType
from textual.geometry import Region, Size
from textual.message import Message
from textual.scroll_view import ScrollView
from textual.strip import Strip
from textual.widget import Widget

from crewtui.ui.draw.lines import Line, fit, joined, span
from crewtui.ui.draw.theme import DARK, TEXT_STYLES, TextStyles
from crewtui.ui.keys import bindings


def text_styles_of(widget: Widget) -> TextStyles:
    return TEXT_STYLES.get(widget.app.theme, TEXT_STYLES[DARK])


def painted(line: Line, width: int, base: Style) -> Strip:
    """Neighbours of one style become one segment, as Textual's work grows with their number."""
    runs = (list(run) for _, run in groupby(fit(line, width), key=lambda segment: id(segment.style)))
    return Strip([Segment("".join([part.text for part in run]), base + run[0].style) for run in runs], width)


class Canvas(Widget):
    """A few lines, drawn together."""

    ALLOW_SELECT = False
    _lines: Sequence[Line] = ()
    _drawn_for: object = None

    def draw(self, styles: TextStyles, width: int) -> list[Line]:
        raise NotImplementedError

    def redraw(self) -> None:
        """Repaint the lines that have changed, if it is on show."""
        if not (size := self.size).area:
            self._drawn_for = None
            self.refresh()
            return
        before, self._lines, self._drawn_for = (
            self._lines,
            self.draw(text_styles_of(self), size.width),
            (size, self.app.theme),
        )
        if changed := [
            Region(0, y, size.width, 1) for y, (old, new) in enumerate(zip_longest(before, self._lines)) if old != new
        ]:
            self.refresh(*changed)

    def render_line(self, y: int) -> Strip:
        if self._drawn_for != ((size := self.size), self.app.theme):
            self._lines, self._drawn_for = self.draw(text_styles_of(self), size.width), (size, self.app.theme)
        return painted(self._lines[y] if y < len(self._lines) else [], size.width, self.rich_style)

    def on_click(self, event: events.Click) -> None:
        if key := event.style.meta.get("key"):
            event.stop()
            self.app.simulate_key(key)


class Drawing(Canvas):
    """A canvas whose lines come from a function."""

    def __init__(self, lines: Callable[[TextStyles, int], list[Line]], *, id: str | None = None) -> None:
        super().__init__(id=id)
        self._source = lines

    def draw(self, styles: TextStyles, width: int) -> list[Line]:
        return self._source(styles, width)


def hint_line(hints: Sequence[tuple[str, str, str]], styles: TextStyles, width: int | None = None) -> Line:
    """(key, its name, label) hints. On a canvas, a click presses the key."""
    parts = []
    for key, name, label in hints:
        click = Style(meta={"key": key})
        parts.append([span(f"{name} ", styles.key + click), span(label, styles.text + click)])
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
    _frame: tuple[TextStyles, int, Style, list[Line]]

    class Chosen(Message):
        """A row was clicked twice."""

    def draw_header(self, styles: TextStyles, width: int) -> list[Line]:
        return []

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        raise NotImplementedError

    def draw_empty(self, styles: TextStyles, width: int) -> list[Line]:
        return []

    def selectable(self, row: int) -> bool:
        return True

    def cursor_moved(self) -> None:
        """The user moved the cursor."""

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
        row, before = max(0, min(row, self.count - 1)), self.cursor
        ahead, behind = range(row, self.count), range(row, -1, -1)
        for rows in (ahead, behind) if step > 0 else (behind, ahead):
            if self.count and (found := next(filter(self.selectable, rows), None)) is not None:
                self.cursor = found
                break
        self.reveal()
        for changed in (before, self.cursor):
            self.refresh_line(changed + self.header_height)

    def reveal(self) -> None:
        if not self.size.height or not self.has_cursor:
            return
        top = self.scroll_offset.y
        margin = min(1, (self.page - 1) // 2)
        if not top - self.page <= self.cursor < top + 2 * self.page:
            top = self.cursor - self.page // 3
        top = min(max(top, self.cursor + margin - self.page + 1), self.cursor - margin)
        if max(0, top) != self.scroll_offset.y:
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

    def render_lines(self, crop: Region) -> list[Strip]:
        """What all lines of a frame share is looked up once."""
        styles, width = text_styles_of(self), self.row_width
        top = self.draw_header(styles, width) if self.count else self.draw_empty(styles, width)
        self._frame = styles, width, self.rich_style, top
        return super().render_lines(crop)

    def render_line(self, y: int) -> Strip:
        styles, width, style, top = self._frame
        row = y - self.header_height + self.scroll_offset.y
        if y < len(top) or row >= self.count or not self.count:
            return painted(top[y] if y < len(top) else [], width, style)
        if self.has_cursor and row == self.cursor:
            style += styles.cursor if self.has_focus or self.always_active else styles.idle_cursor
        return painted(self.draw_row(row, styles, width), width, style)


class Page(Rows):
    """Lines to read and scroll, made anew for each width."""

    has_cursor = False

    def __init__(self, lines: Callable[[TextStyles, int], list[Line]], *, can_focus: bool = True) -> None:
        super().__init__(can_focus=can_focus)
        self._source = lines
        self.lines: list[Line] = []

    def redraw(self) -> None:
        if self.size.width:
            self.lines = self._source(text_styles_of(self), self.size.width - 2)
            self.set_count(len(self.lines))

    def get_content_height(self, container: Size, viewport: Size, width: int) -> int:
        return len(self._source(text_styles_of(self), width - 2))

    def on_resize(self) -> None:
        self.redraw()

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        return self.lines[row]
