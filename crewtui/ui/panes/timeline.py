"""The timeline: the chart, with a cursor that is linked to the flight list, zoom, pan and a filter by base."""

from typing import ClassVar

from textual import events
from textual.binding import BindingType

from crewtui.ui.keys import bindings
from crewtui.ui.panes.chart import MARGIN, SCALES, Chart
from models.domain.plan import Segment
from models.domain.schedule import HOUR, Period


class Timeline(Chart):
    BINDINGS: ClassVar[list[BindingType]] = bindings("timeline", "legs")

    def _arrange(self) -> None:
        super()._arrange()
        self.follow()

    def follow(self) -> None:
        """Go to the leg that is pointed at."""
        leg_id, place = self.pointer.leg_id, self.pointer.place
        if (place is None and leg_id not in self.lineup.uncovered) or (first := self._row_of.get(place)) is None:
            self.refresh_line(self.cursor + self.header_height)
            return
        rows = [row for row in range(first, min(first + 40, self.count)) if self.rows[row].place == place]
        holding = [row for row in rows if any(s.leg.id == leg_id for s in self._segments(self.rows[row]))] or rows
        self.place_cursor(self.cursor if self.cursor in holding else holding[0])
        self._pan_to_cursor()

    def _pan_to_cursor(self) -> None:
        """Show the whole row if it fits, and else the leg."""
        if self.scale is None or not self.size.width or (pointed := self._pointed()) is None:
            return
        row = self.rows[self.cursor]
        view, segments = self._view_of(row, pointed), self._segments(row)
        left, right = view.x(segments[0].departure), view.x(segments[-1].arrival)
        if row.place is None or right - left > view.width - 2 * MARGIN:
            left, right = view.x(pointed.departure), view.x(pointed.arrival)
        if left < MARGIN - 1 or right > view.width - MARGIN:
            lead = max(MARGIN, (view.width - (right - left)) / 4)
            start = max(self.start + (left - lead) * self.scale, self._extent[0] - MARGIN * self.scale)
            self.start = start // self.scale * self.scale
            self.refresh()

    def show_now(self) -> None:
        """Go to the first row that starts after now. The crews on their way are just above it."""
        if (now := self.session.state.now) is None:
            return
        for number, row in enumerate(self.rows):
            if row.place is not None and (duties := self._duties(row)) and duties[0][0].departure >= now:
                self.place_cursor(number)
                self._point_at(duties[0][0])
                break
        view = self.view()
        if not self.folded and self.scale is not None and not 0 <= view.x(now) < view.width:
            self.start = (self._clock.local(now) - view.width * self.scale / 2) // self.scale * self.scale
            self.refresh()

    def on_resize(self) -> None:
        self._width = self.row_width
        self.refresh()
        self._pan_to_cursor()

    def _point_at(self, segment: Segment | None) -> None:
        self.pointer.point_at(segment.leg.id if segment else "", self.rows[self.cursor].place)

    def cursor_moved(self) -> None:
        self._point_at(next(iter(self._segments(self.rows[self.cursor])), None))

    def row_clicked(self, x: int, event: events.Click) -> None:
        row = self.rows[self.cursor]

        def distance(segment: Segment) -> int:
            cells = self._view_of(row, segment).cells(segment)
            return max(cells.start - (x - self._left), x - self._left - cells[-1], 0)

        self._point_at(min(self._segments(row), key=distance, default=None))

    def _step(self, step: int) -> None:
        if not self.rows:
            return
        segments, pointed = self._segments(self.rows[self.cursor]), self._pointed()
        index = segments.index(pointed) + step if pointed else 0
        if not 0 <= index < len(segments):
            if not 0 <= self.cursor + step < self.count:
                return
            self.place_cursor(self.cursor + step)
            segments, index = self._segments(self.rows[self.cursor]), min(0, step)
        self._point_at(segments[index] if segments else None)

    def action_previous_leg(self) -> None:
        self._step(-1)

    def action_next_leg(self) -> None:
        self._step(1)

    def _zoom(self, scale: float) -> None:
        """Keep the leg under the cursor where it is, or else the middle."""
        view, pointed = self.view(), self._pointed()
        x = self._view_of(self.rows[self.cursor], pointed).x(pointed.departure) if pointed else -1
        x = x if 0 <= x < view.width else view.width / 2
        self.start, self.scale = (view.start + x * (view.scale - scale)) // scale * scale, scale

    def action_zoom_in(self) -> None:
        self._zoom(max((scale for scale in SCALES if scale < self.view().scale * 0.9), default=SCALES[0]))

    def action_zoom_out(self) -> None:
        view = self.view()
        scale = min((scale for scale in SCALES if scale > view.scale * 1.1), default=None)
        if scale is None or scale * (view.width - 2 * MARGIN) >= self._extent[1] - self._extent[0]:
            self.scale = None
        else:
            self._zoom(scale)

    def action_zoom_fit(self) -> None:
        self.scale = None

    def _pan(self, share: float) -> None:
        view = self.view()
        shown = view.width * view.scale
        self.start = min(max(view.start + share * shown, self._extent[0] - shown / 2), self._extent[1] - shown / 2)
        self.scale = view.scale
        self.refresh()

    def action_pan_left(self) -> None:
        self._pan(-1 / 4)

    def action_pan_right(self) -> None:
        self._pan(1 / 4)

    def on_mouse_scroll_left(self) -> None:
        self._pan(-1 / 16)

    def on_mouse_scroll_right(self) -> None:
        self._pan(1 / 16)

    def action_next_base(self) -> None:
        bases = ["", *self._bases()]
        self.show_base(bases[(bases.index(self.base) + 1) % len(bases)])
        if self.rows and self._pointed() is None:
            self.cursor_moved()

    def show_base(self, base: str) -> None:
        self.base = base
        self._arrange()

    def action_fold(self) -> None:
        self.folded = not self.folded
        periodic = self.session.state.timetable.period is Period.DAILY
        self.scale, self.start = None if self.folded or periodic else self._usual_scale, -HOUR
        self._arrange()
