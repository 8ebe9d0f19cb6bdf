"""Time as terminal cells: the bars of one row, and the axis above them."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import groupby, pairwise
from math import ceil, floor
from string import ascii_letters
from typing import NamedTuple

from rich.cells import cell_len
from rich.segment import Segment as Span
from rich.style import Style

from crewtui.text import printable
from crewtui.ui.draw.lines import Line
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.shown_times import day_name
from models.domain.plan import Duty, Segment
from models.domain.schedule import DAY, HOUR, Clock, Period

OPERATED, RIDDEN, CONNECTION, REST, UNCOVERED, POINTED = "█", "░", "─", "·", "×", "▓"
MIDNIGHT, NOW = "┊", "│"
SEAM = "▊"  # ends a leg that touches the next one
LEGEND = (
    (OPERATED * 3, "an operated leg"),
    (RIDDEN * 3, "a deadhead"),
    (CONNECTION * 3, "a connection"),
    (REST * 3, "a rest"),
    (UNCOVERED * 3, "an uncovered leg"),
    (f" {NOW} ", "now; what left before it is grey, and fixed"),
)
LABEL = Style(reverse=True)


@cache
def _solid(style: Style) -> Style:
    """Some fonts leave hairlines between blocks, unless the background has their colour."""
    return style + Style(bgcolor=style.color)


class View(NamedTuple):
    start: float  # the clock's reading at the left edge
    scale: float  # minutes in a cell
    width: int
    clock: Clock

    def x(self, minute: int) -> float:
        return float(self.clock.local(minute) - self.start) / self.scale

    def column(self, minute: int) -> int:
        return floor(self.x(minute) + 0.5)

    def cells(self, segment: Segment) -> range:
        first = self.column(segment.departure)
        return range(first, max(first + 1, self.column(segment.arrival)))

    def marks(self, step: int) -> list[tuple[int, int]]:
        """(cell, reading) at each multiple of `step` minutes."""
        readings = range(ceil(self.start / step) * step, ceil(self.start + self.width * self.scale), step)
        return [(floor((reading - self.start) / self.scale + 0.5), reading) for reading in readings]


class Track:
    """One row of cells, painted back to front. What falls outside is dropped."""

    def __init__(self, view: View, styles: TextStyles) -> None:
        self.view, self.styles = view, styles
        self._glyphs, self._cell_styles = [" "] * view.width, [styles.text] * view.width

    def fill(self, cells: range, glyph: str, style: Style) -> None:
        first, end = max(0, cells.start), min(self.view.width, cells.stop)
        if first < end:
            self._glyphs[first:end], self._cell_styles[first:end] = glyph * (end - first), [style] * (end - first)

    def write(self, x: int, text: str, style: Style) -> None:
        text = printable(text)
        if (
            x >= 0
            and x + len(text) <= self.view.width
            and (text.isascii() or all(cell_len(letter) == 1 for letter in text))
        ):
            self._glyphs[x : x + len(text)], self._cell_styles[x : x + len(text)] = text, [style] * len(text)

    def centre(self, cells: range, text: str, style: Style) -> None:
        first, end = max(0, cells.start), min(self.view.width, cells.stop)
        if (spare := end - first - len(printable(text))) >= 0:
            self.write(first + spare // 2, text, style)

    def midnights(self) -> None:
        if DAY / self.view.scale >= 8:
            for x, _ in self.view.marks(DAY):
                self.write(x, MIDNIGHT, self.styles.faint)

    def now(self, minute: int | None) -> None:
        """A line through the row, wherever no leg or label is."""
        x = -1 if minute is None else self.view.column(minute)
        if 0 <= x < self.view.width and self._glyphs[x] in (" ", MIDNIGHT, CONNECTION, REST):
            self.write(x, NOW, self.styles.accent)

    def duties(
        self,
        duties: Sequence[Duty],
        style: Style,
        pointed: Segment | None,
        rests_after: bool,
        looks: Mapping[Segment, Style] | None = None,
    ) -> None:
        """Legs, with what lies between them and the airports at both ends. Some may have `looks` of their own."""
        view, styles = self.view, self.styles
        placed = [(number, segment, view.cells(segment)) for number, duty in enumerate(duties) for segment in duty]
        (_, first, opening), (_, last, closing) = placed[0], placed[-1]
        if rests_after:
            self.fill(range(closing.stop + 1, view.width), REST, styles.faint)
        self.write(opening.start - len(first.leg.origin) - 1, f"{first.leg.origin} ", styles.muted)
        self.write(closing.stop, f" {last.leg.destination} ", styles.muted)
        for (duty, before, left), (next_duty, _, right) in pairwise(placed):
            gap = range(left.stop, right.start)
            self.fill(gap, CONNECTION if duty == next_duty else REST, styles.muted)
            self.centre(gap[1:-1], before.leg.destination, styles.muted)
        if closing.stop <= 0 or opening.start >= view.width:
            self.write(*((0, "◂") if closing.stop <= 0 else (view.width - 1, "▸")), styles.muted)
        starts = {cells.start for _, _, cells in placed}
        for _, segment, cells in sorted(placed, key=lambda item: item[1] == pointed):
            own = looks.get(segment) if looks else None
            if segment.deadhead:
                self.leg(segment, RIDDEN, own or styles.ridden, segment == pointed)
            else:
                self.leg(segment, OPERATED, own or style, segment == pointed, seam=cells.stop in starts)

    def leg(self, segment: Segment, glyph: str, style: Style, pointed: bool, *, seam: bool = False) -> None:
        cells, name = self.view.cells(segment), segment.leg.flight or segment.leg.id
        solid = glyph == OPERATED
        room = cells[: -1 if seam else None] if solid else cells[1:-1]
        if len(name) > len(room):
            name = segment.leg.flight.lstrip(ascii_letters) or name  # the number without its airline
        if pointed:
            style = self.styles.key
        filled = _solid(style) if solid else style
        self.fill(cells, POINTED if pointed and not self.styles.coloured else glyph, filled)
        if seam and not pointed:
            self.fill(cells[-1:], SEAM, style)
        self.centre(room, name, style + LABEL if solid else style)

    def line(self) -> Line:
        text, line, x = "".join(self._glyphs), [], 0
        for _, run in groupby(self._cell_styles, key=id):
            alike = list(run)
            line.append(Span(text[x : x + len(alike)], alike[0]))
            x += len(alike)
        return line


def hour_axis(view: View, styles: TextStyles, now: int | None = None) -> Line:
    track, at = Track(view, styles), -view.width if now is None else view.column(now)
    label = at + 1 if at + 4 <= view.width else at - 3
    taken = range(min(at, label) - 2, max(at + 2, label + 4)) if 0 <= at < view.width else range(0)
    if step := next((hours * HOUR for hours in (1, 2, 3, 6, 12) if hours * HOUR / view.scale >= 5), None):
        for x, reading in view.marks(step):
            track.write(x, "" if x in taken else f"{reading % DAY // HOUR:02}", styles.muted)
    else:
        for x, _ in view.marks(DAY):
            track.write(x, "╷", styles.faint)
    if taken:
        track.write(at, NOW, styles.accent)
        track.write(label, "now", styles.key)
    return track.line()


def day_axis(view: View, period: Period, styles: TextStyles) -> Line:
    track, free = Track(view, styles), 0
    marks = view.marks(DAY)
    if not marks or marks[0][0] > len("Mon 01 Jan"):
        marks.insert(0, (0, int(view.start)))
    for x, reading in marks:
        text = day_name(reading // DAY, period)
        if period is Period.DATED and DAY / view.scale <= len(text):
            text = text.partition(" ")[2]
        if x >= free:
            track.write(x, text, styles.strong)
            free = x + len(text) + 1
    return track.line()
