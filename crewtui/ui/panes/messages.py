"""The log: each stage's progress, the notices, and the plan as text."""

from typing import ClassVar

from rich.segment import Segment
from textual.binding import Binding, BindingType

from crewtui.ui.draw.canvas import Rows
from crewtui.ui.draw.lines import Line, plain, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.session import Note, Session

PAN = 16


class Messages(Rows):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("left,h", f"pan({-PAN})"), Binding("right,l", f"pan({PAN})")]
    has_cursor = False

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.rows: list[Note] = []
        self._last: Note | None = None
        self._width = 0
        self._panned = 0

    def redraw(self) -> None:
        """Add the new notes. The list stays at its end unless the user has scrolled away."""
        notes, width = self.session.notes, self.size.width - 2
        if width <= 0 or (width == self._width and (notes[-1] if notes else None) is self._last):
            return
        seen = next((n + 1 for n in reversed(range(len(notes))) if notes[n] is self._last), 0)
        at_end = not self.has_focus or self.scroll_offset.y >= self.count - self.page
        if not seen or width != self._width:
            self.rows, seen, at_end = [], 0, True
        for text, tone in notes[seen:]:
            lines = text.splitlines() if tone == "verbatim" else map(plain, wrapped(text, width))
            self.rows += [Note(line, tone) for line in lines]
        self._last, self._width = notes[-1] if notes else None, width
        self.set_count(len(self.rows))
        if at_end:
            self.show_from(self.count)

    def show_from(self, row: int) -> None:
        self.scroll_to(y=max(0, row), animate=False, immediate=True, force=True)

    def on_resize(self) -> None:
        self.redraw()

    def action_pan(self, cells: int) -> None:
        self._panned = max(0, min(self._panned + cells, max((len(row.text) for row in self.rows), default=0) - PAN))
        self.refresh()

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        text, tone = self.rows[row]
        by_tone = {"progress": styles.muted, "result": styles.good, "warning": styles.accent, "error": styles.bad}
        line: list[Segment] = [span(text[self._panned :], by_tone.get(tone, styles.text))]
        return line

    def draw_empty(self, styles: TextStyles, width: int) -> list[Line]:
        return [[], [span(" No messages.", styles.muted)]]
