"""The plan as a Gantt chart, with a row for each pairing or, folded, for each duty."""

from functools import cache
from itertools import count
from typing import NamedTuple

from rich.style import Style

from crewtui.text import counted, money
from crewtui.ui.draw import gantt
from crewtui.ui.draw.canvas import Rows
from crewtui.ui.draw.lines import Line, cell, span
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import key_of
from crewtui.ui.state.pointer import Pointer
from crewtui.ui.state.session import Session
from crewtui.ui.state.shown_times import day_name
from crewtui.ui.state.wording import CHANGED, FAULTY, LOCKED
from crewtui.workspace.lineup import STRANDED, Lineup
from models.domain.plan import Duty, Segment
from models.domain.schedule import DAY, HOUR, Clock, Period, hours_text

SCALES = (2, 3, 5, 7.5, 10, 15, 20, 30, 45, 60, 90, 120, 180, 240, 360, 480, 720, 1440)  # minutes in a cell
USUAL_SPAN = 76 * HOUR  # long enough for most pairings
MARGIN = 7  # cells, for the airport at each end


class Row(NamedTuple):
    place: int | None  # None for the uncovered legs
    duty: int | None = None


_whole_row = cache(Row)  # a month's thousands are listed anew after every edit


class Chart(Rows):
    def __init__(self, session: Session, pointer: Pointer) -> None:
        super().__init__()
        self.session, self.pointer = session, pointer
        self.lineup = Lineup()
        self.rows: list[Row] = []
        self.base = ""  # the only one shown, if any
        self.folded = False
        self.scale: float | None = None  # None fits everything
        self.start = 0.0
        self._row_of: dict[int | None, int] = {}
        self._uncovered: Duty = ()
        self._extent = (0, DAY)
        self._clock = Clock()
        self._locked: frozenset[int] = frozenset()
        self._changed: frozenset[int] = frozenset()
        self._base_width = 3
        self._width = 0  # asked for many times in each frame

    def reset(self) -> None:
        """The view that suits a schedule that has just been opened."""
        timetable = self.session.state.timetable
        departures = [leg.departure for leg in timetable.legs] or [0]
        self.folded = timetable.period is Period.DAILY or max(departures) - min(departures) <= 2 * DAY
        self.scale, self.start, self.base = None if self.folded else self._usual_scale, min(departures) // DAY * DAY, ""
        self._arrange()

    @property
    def _usual_scale(self) -> float:
        return next((scale for scale in SCALES if scale * (self.app.size.width - 40) >= USUAL_SPAN), 2 * HOUR)

    @property
    def place(self) -> int | None:
        """The pairing of the cursor's row."""
        return self.rows[self.cursor].place if self.rows else None

    @property
    def caption(self) -> str:
        if not self.rows:
            return ""
        parts = [f"base {self.base}" if self.base else "", f"{hours_text(self.view().scale)} a cell"]
        if self.session.state.timetable.clocks:
            parts.append("UTC" if self.pointer.mode == "utc" else f"{self.base or self.pointer.times.base} time")
        if (leg := self.pointer.leg) and leg.id in self.lineup.uncovered:
            parts.insert(0, f"{leg.id}: {self.lineup.uncovered[leg.id]}")
        elif faults := self.lineup.faults_by_place.get(self.rows[self.cursor].place):
            parts.insert(0, f"{faults[0].rule}: {faults[0].message}")
        return " · ".join(filter(None, parts))

    def redraw(self) -> None:
        if self.lineup is not self.session.lineup or self._clock != self._wanted_clock():
            self.pointer.riding = None
            self._arrange()
        self._locked = self.lineup.locked_places(self.session.state)
        self._changed = frozenset(self.session.changes.added)
        self.refresh()

    def _wanted_clock(self) -> Clock:
        """The axis has one clock, so base time is used when the list shows local times."""
        times = self.pointer.times
        return Clock() if times.mode == "utc" else times.schedule.clock(self.base or times.base)

    def _arrange(self) -> None:
        self.lineup, legs = self.session.lineup, self.session.state.timetable.by_id
        if self.base not in (bases := self._bases()):
            self.base = ""
        self._clock = self._wanted_clock()
        self._base_width = min(8, max(map(len, bases), default=3))
        lost = (Segment(legs[name]) for name in self.lineup.uncovered if name in legs)
        self._uncovered = tuple(sorted(lost, key=lambda segment: segment.departure))
        self._list_rows()
        spans = [self._readings(s.departure, s.arrival) for s in self._uncovered]
        if (pairings := list(filter(None, self.lineup.pairings))) and not self.folded:
            spans.append(self._readings(min(p.departure for p in pairings), max(p.arrival for p in pairings)))
        else:
            spans += [self._readings(duty[0].departure, duty[-1].arrival) for p in pairings for duty in p.duties]
        self._extent = (min(spans)[0], max(end for _, end in spans)) if spans else (0, DAY)
        self.header_height = 1 if self.folded else 2
        self.set_count(len(self.rows))

    def _list_rows(self) -> None:
        """The uncovered legs come first, and then the stranded crews."""
        pairings, priced = self.lineup.pairings, len(self.lineup.priced)
        places = [*range(priced, len(pairings)), *range(priced)]
        if self.base:
            places = [place for place in places if (pairing := pairings[place]) and pairing.base == self.base]
        self.rows, self._row_of = ([Row(None)], {None: 0}) if self._uncovered else ([], {})
        if not self.folded:
            self._row_of.update(zip(places, count(len(self.rows))))
            self.rows += map(_whole_row, places)
            return
        for place in places:
            self._row_of[place], pairing = len(self.rows), pairings[place]
            self.rows += [Row(place, n) for n in range(len(pairing.duties))] if pairing else [Row(place)]

    def _bases(self) -> list[str]:
        return sorted({pairing.base for pairing in self.lineup.pairings if pairing})

    def _origin(self, minute: int) -> int:
        """Where a row's axis starts. When the chart is folded, that is the row's own midnight."""
        return int(self._clock.local(minute)) // DAY * DAY if self.folded else 0

    def _readings(self, start: int, end: int) -> tuple[int, int]:
        origin = self._origin(start)
        return self._clock.local(start) - origin, self._clock.local(end) - origin

    def _duties(self, row: Row) -> tuple[Duty, ...]:
        if row.place is None:
            return (self._uncovered,)
        if (pairing := self.lineup.pairings[row.place]) is None:
            return ()
        return pairing.duties if row.duty is None else (pairing.duties[row.duty],)

    def _segments(self, row: Row) -> list[Segment]:
        return [segment for duty in self._duties(row) for segment in duty]

    def _pointed(self) -> Segment | None:
        segments = self._segments(self.rows[self.cursor]) if self.rows else []
        return next((segment for segment in segments if segment.leg.id == self.pointer.leg_id), None)

    @property
    def _name_width(self) -> int:
        return max(3, self.lineup.name_width)

    @property
    def _left(self) -> int:
        day = {Period.DAILY: 6, Period.WEEKLY: 4, Period.DATED: 11}[self.session.state.timetable.period]
        return max(12, 2 + self._name_width + 1 + self._base_width + 1 + (day if self.folded else 0))

    @property
    def _wide(self) -> bool:
        return self._width >= 100

    def view(self, origin: int = 0) -> gantt.View:
        width = max(2 * MARGIN + 4, self._width - self._left - (24 if self._wide else 9))
        if self.scale is not None:
            return gantt.View(self.start + origin, self.scale, width, self._clock)
        scale = max(SCALES[0], (self._extent[1] - self._extent[0]) / (width - 2 * MARGIN + 2))
        return gantt.View(self._extent[0] - (MARGIN - 1) * scale + origin, scale, width, self._clock)

    def _view_of(self, row: Row, segment: Segment) -> gantt.View:
        return self.view(self._origin((segment if row.place is None else self._duties(row)[0][0]).departure))

    def draw_header(self, styles: TextStyles, width: int) -> list[Line]:
        view, indent = self.view(), span(" " * self._left)
        titles = f"{'flying':>8}{'duty' if self.folded else 'away':>7}" if self._wide else ""
        hours = [
            indent,
            *gantt.hour_axis(view, styles, None if self.folded else self.session.state.now),
            span(f"{titles}{'cost':>9}", styles.muted + styles.strong),
        ]
        if self.folded:
            return [hours]
        return [[indent, *gantt.day_axis(view, self.session.state.timetable.period, styles)], hours]

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        place, duty = entry = self.rows[row]
        pointed = self._pointed() if row == self.cursor else None
        if place is None:
            return self._draw_uncovered(styles, pointed)
        mark, style = self._look(place, styles)
        style = styles.other_leg if style is styles.leg and row % 2 else style
        name = [
            cell("" if duty else mark, 2, style),
            cell("" if duty else self.lineup.names[place], self._name_width + 1, styles.strong),
        ]
        if (pairing := self.lineup.pairings[place]) is None:
            return [*name, span(self.lineup.faults_by_place[place][0].message, styles.bad)]
        duties, state = self._duties(entry), self.session.state
        first, last = duties[0][0], duties[-1][-1]
        track = gantt.Track(self._view_of(entry, first), styles)
        track.midnights()
        more = duty is not None and duty < len(pairing.duties) - 1
        flown = (segment for segment in self._segments(entry) if state.is_past(segment.leg))
        past = {} if style is styles.bad else dict.fromkeys(flown, styles.muted)
        track.duties(duties, style, pointed, rests_after=more, looks=past)
        track.now(state.now)
        day = day_name(self._origin(first.departure) // DAY, state.timetable.period) if self.folded else ""
        label = f"{'' if duty else pairing.base[: self._base_width]:{self._base_width}} {day}"
        line = [*name, cell(label, self._left - self._name_width - 3, styles.muted), *track.line()]
        if self._wide:
            flying = sum(segment.leg.duration for segment in self._segments(entry) if not segment.deadhead)
            ends = (("duty.briefing", first.leg.origin), ("duty.debriefing", last.leg.destination))
            away = last.arrival - first.departure + sum(state.profile[state.profile.key_at(*end)] for end in ends)
            line.append(span(f"{hours_text(flying):>8}{hours_text(away):>7}", styles.muted))
        cost = self.lineup.costs[place]
        if place >= len(self.lineup.pairings) - self.lineup.stranded:
            return [*line, cell("" if more else STRANDED, 9, styles.bad, right=True)]
        return [*line, cell("" if more else money(cost if cost < 10_000 else round(cost)), 9, right=True)]

    def _look(self, place: int, styles: TextStyles) -> tuple[str, Style]:
        if place in self.lineup.faults_by_place:
            return FAULTY, styles.bad
        mark = LOCKED if place in self._locked else CHANGED if place in self._changed else ""
        return mark, styles.muted if self.session.state.stale else styles.good if place in self._changed else styles.leg

    def _draw_uncovered(self, styles: TextStyles, pointed: Segment | None) -> Line:
        view = self.view()
        track = gantt.Track(view, styles)
        end, origins = view.start + view.width * view.scale, {0: view}
        for segment in (*self._uncovered, *([pointed] if pointed else [])):
            start, stop = self._readings(segment.departure, segment.arrival)
            if stop >= view.start and start <= end:
                origin = self._origin(segment.departure)
                track.view = origins.setdefault(origin, view._replace(start=view.start + origin))
                track.leg(segment, gantt.UNCOVERED, styles.bad, segment == pointed)
        track.view = view
        track.now(None if self.folded else self.session.state.now)
        total = cell(counted(len(self._uncovered), "leg"), 24 if self._wide else 9, styles.bad, right=True)
        return [cell("  Uncovered", self._left, styles.bad), *track.line(), total]

    def draw_empty(self, styles: TextStyles, width: int) -> list[Line]:
        if self.session.run:
            return [[], [span("  Solving. The first plan appears here as soon as there is one.", styles.muted)]]
        if not self.session.state.timetable.legs:
            return [[], [span("  The pairings appear here once there are flights.", styles.muted)]]
        return [
            [],
            [span("  No pairings. ", styles.muted), span(key_of("solve"), styles.key), span(" solves.", styles.muted)],
        ]
