"""What changed in the plan, pairing by pairing, and what a new version of the schedule would change."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from textual import events
from textual.app import ComposeResult

from crewtui.files.notices import ALTERED, IN, OUT, Entry, entries, leg_text, summary_text, times_text
from crewtui.text import aligned, money, shown_minute
from crewtui.ui.dialogs.dialog import FRAME_HEIGHT, Dialog, Key, Sheet
from crewtui.ui.draw import gantt
from crewtui.ui.draw.canvas import Rows
from crewtui.ui.draw.lines import Line, cell, span, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.state.shown_times import day_name
from crewtui.workspace.replacements import Comparison, Named, Replacement
from models.domain.plan import Segment
from models.domain.schedule import DAY, Period

MARGIN = 7  # cells, for the airport at each end of a pairing
LEAST_SCALE = 5  # minutes in a cell


class Heading(NamedTuple):
    replacement: Replacement


class Axis(NamedTuple):
    replacement: Replacement


class Bars(NamedTuple):
    replacement: Replacement
    side: str
    named: Named
    differing: Sequence[Entry]


class Remark(NamedTuple):
    mark: str
    text: str


ChangeRow = Heading | Axis | Bars | Remark


def change_rows(comparison: Comparison) -> list[ChangeRow]:
    """Slow after a search of a whole month, and safe to call from any thread."""
    rows: list[ChangeRow] = [Remark("", summary_text(comparison)), Remark("", "")]
    for replacement in comparison.replacements:
        rows += _rows_of(replacement, comparison)
    legs, lost = comparison.state.timetable, comparison.newly_uncovered
    cells = [[*leg_text(legs.by_id[leg], legs), comparison.after.uncovered[leg]] for leg in lost if leg in legs.by_id]
    return [*rows, *[Remark("", "Newly uncovered")] * bool(cells), *(Remark(OUT, line) for line in aligned(cells))]


def _rows_of(replacement: Replacement, comparison: Comparison) -> Iterator[ChangeRow]:
    schedule, base, listed = comparison.state.timetable, replacement.latest.pairing.base, list[Entry]()
    yield from (Heading(replacement), Axis(replacement))
    for side, named in replacement.sides:
        differing = [entry for entry in entries(comparison, replacement, side, named) if entry.mark]
        listed += [entry for entry in differing if entry.mark != ALTERED or side == "after"]
        yield Bars(replacement, side, named, differing)

    def cells(segment: Segment) -> list[str]:
        leg, day = segment.leg, day_name(shown_minute(segment.departure, base, schedule) // DAY, schedule.period)
        flight = (leg.flight or leg.id) + " (DH)" * segment.deadhead
        return [
            flight,
            f"{leg.origin}–{leg.destination}",
            day,
            times_text(segment, base, schedule).replace("-", "–", 1),
        ]

    lines = aligned([[*cells(entry.segment), entry.remark] for entry in listed])
    yield from (Remark(entry.mark, line) for entry, line in zip(listed, lines, strict=True))
    yield Remark("", "")


class ChangeList(Rows):
    has_cursor = False

    def __init__(self, comparison: Comparison, rows: Sequence[ChangeRow]) -> None:
        super().__init__()
        self._schedule, self.rows = comparison.state.timetable, rows
        names = (named.name for one in comparison.replacements for _, named in one.sides)
        self._left = len("  before  ") + min(12, max(map(len, names), default=0))

    def on_mount(self) -> None:
        self.set_count(len(self.rows))

    def _view(self, replacement: Replacement, width: int) -> gantt.View:
        """One scale for both, so that a leg that stays is in one column."""
        pairings = [named.pairing for _, named in replacement.sides]
        clock, cells = self._schedule.clock(pairings[-1].base), max(width - self._left - 1, 2 * MARGIN + 1)
        start, end = min(one.departure for one in pairings), max(one.arrival for one in pairings)
        scale = max(LEAST_SCALE, (end - start) / (cells - 2 * MARGIN))
        return gantt.View(clock.local(start) - MARGIN * scale, scale, cells, clock)

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        by_mark = {OUT: styles.bad, IN: styles.good, ALTERED: styles.accent}
        match self.rows[row]:
            case Heading(one):
                cost = f"cost {money(one.cost, signed=True)}" if one.cost else "same cost"
                return [span(one.heading, styles.title), span(f" · {one.latest.pairing.base} · {cost}", styles.muted)]
            case Axis(one):
                period: Period = self._schedule.period
                return [span(" " * self._left), *gantt.day_axis(self._view(one, width), period, styles)]
            case Bars(one, side, named, differing):
                track = gantt.Track(self._view(one, width), styles)
                track.midnights()
                looks = {entry.segment: by_mark[entry.mark] for entry in differing}
                track.duties(named.pairing.duties, styles.leg, None, rests_after=False, looks=looks)
                label = [span(f"  {side:7}", styles.muted), cell(named.name, self._left - 9, styles.strong)]
                return [*label, *track.line()]
            case Remark(mark, text):
                return [span(f"  {mark} ", by_mark[mark]), span(text)] if mark else [span(text, styles.strong)]


class ChangeSheet(Dialog[str]):
    """Its answer is the key that was pressed."""

    DEFAULT_CSS = "ChangeSheet ChangeList { margin-top: 1; }"
    way_out = "Close"

    def __init__(self, heading: str, comparison: Comparison, rows: Sequence[ChangeRow], keys: Sequence[Key]) -> None:
        super().__init__(heading, keys, width=132)
        self.list = ChangeList(comparison, rows)

    def body(self) -> ComposeResult:
        yield self.list

    def on_resize(self) -> None:
        self.list.styles.height = max(1, min(len(self.list.rows), self.app.size.height - FRAME_HEIGHT))

    def on_key(self, event: events.Key) -> None:
        if event.key in (*(key for key, _ in self.keys), "q", "enter"):
            event.stop()
            self.answer(None if event.key in ("q", "enter") else event.key)


class VersionSheet(Sheet):
    way_out = "Cancel"

    def __init__(self, heading: str, text: str, keys: Sequence[Key]) -> None:
        """`text` is a summary, remarks, and lists whose rows are indented."""
        summary, *rest = text.splitlines()

        def lines(styles: TextStyles, width: int) -> list[Line]:
            shown = wrapped(summary, width, styles.strong)
            for line in rest:
                if line.startswith(" "):
                    shown.append([span(line)])
                elif line.endswith(":"):
                    shown += [[], [span(line[:-1], styles.title)]]
                else:
                    shown += wrapped(line, width, styles.accent)
            return shown

        super().__init__(heading, lines, keys, width=100)
