"""The flight list."""

from collections.abc import Callable, Container, Iterable, Sequence
from functools import partial
from itertools import filterfalse, islice
from operator import attrgetter
from typing import Any, ClassVar, NamedTuple

from textual import events
from textual.binding import Binding, BindingType
from textual.widgets import Input

from crewtui.text import counted
from crewtui.ui.draw.canvas import Rows
from crewtui.ui.draw.lines import Line, cell, span
from crewtui.ui.draw.theme import TextStyles
from crewtui.ui.keys import bindings, key_of
from crewtui.ui.state.background import MOST_LEGS_AT_ONCE, Background
from crewtui.ui.state.leg_filter import SHORTEST_KEYWORD, SearchTexts, matching
from crewtui.ui.state.leg_order import LegOrder, Widths, place_of
from crewtui.ui.state.pointer import Pointer
from crewtui.ui.state.session import Session
from crewtui.ui.state.wording import CHANGED, FAULTY, LOCKED, SELECTED
from models.domain.schedule import ColumnValue, Leg, Period, cell_text, clock_text, hours_text
from models.evaluate.listings import USUAL_PILOTS, listings_for

WIDEST = 14
MOST_OWN_COLUMNS = 4
MARK = 2
MANY_RIDES = 50  # more are hidden until they are asked for
RIDE_ONLY, OPTIONAL, PAST = "ride-only", "optional", "past"
SPARED_FIRST = ("Id", "Fleet", "Aircraft", "Block", "Arr")  # where the pane is narrow
EMPTY_HINTS = (("add_leg", "add a leg"), ("open_file", "open a file or a sample"), ("external_editor", "type a table"))


class FlightColumn(NamedTuple):
    title: str
    width: int
    text: Callable[[Leg], str]
    order: Callable[[Leg], Any]
    is_extra: bool = False  # shown only where all others fit


def _extra_columns(widths: Widths, names: Iterable[str]) -> list[FlightColumn]:
    """Those of the fare and the flights' own columns that some leg fills."""

    def column(title: str, width: int, value: Callable[[Leg], ColumnValue]) -> FlightColumn:
        return FlightColumn(
            title,
            width and min(WIDEST, max(width, len(title))),
            lambda leg: cell_text(value(leg)),
            lambda leg: (isinstance(one := value(leg), str), one),
            is_extra=True,
        )

    def own(name: str) -> Callable[[Leg], ColumnValue]:
        return lambda leg: dict(leg.columns).get(name, "")

    columns = [column("Fare", widths.fields.get("fare", 0), lambda leg: leg.fare or "")]
    columns += [column(name, widths.own.get(name, 0), own(name)) for name in islice(names, MOST_OWN_COLUMNS)]
    return [one for one in columns if one.width]


class FilterField(Input):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,down,up", "app.perform('keep_filter')", priority=True),
        Binding("escape", "app.perform('drop_filter')", priority=True),
    ]

    def __init__(self) -> None:
        self.typed: Callable[[], None] = lambda: None
        super().__init__(placeholder="flight, airport, 3..7 may, aircraft, P3, uncovered…", compact=True)
        self.cursor_blink = False

    def watch_value(self) -> None:
        """Filter directly. A message would draw the letter and its effect in separate frames."""
        self.typed()


class FlightList(Rows):
    BINDINGS: ClassVar[list[BindingType]] = bindings("flights", "legs")
    header_height = 1

    def __init__(self, session: Session, pointer: Pointer) -> None:
        super().__init__()
        self.session, self.pointer = session, pointer
        self.field = FilterField()
        self.field.display = False
        self.legs: list[Leg] = []
        self.sort_by, self.descending = "Dep", False
        self.shows_rides: bool | None = None  # None: if they are few
        self._columns: list[FlightColumn] = []
        self._order = LegOrder()
        self._texts = SearchTexts(pointer.times)
        self._indexing = Background[None](lambda: None)
        self._sorted_for: object = None
        self._filtered_for: object = None
        self._marks: dict[int, str] = {}
        self._laid_out: tuple[list[FlightColumn], int] = ([], 1)

    @property
    def caption(self) -> str:
        state = self.session.state
        total = counted(len(self._order.legs), f"{state.timetable.period} leg")
        parts = [f"{self.count:,} of {total}" if self.field.value else total]
        if rides := len(self.session.needs.ride_only):
            parts.append(f"{rides:,} {RIDE_ONLY}" + " hidden" * bool(self._hidden))
        parts += [f"{len(state.retracted):,} retracted"] if state.retracted else []
        parts += [self.pointer.times.label] if state.timetable.clocks else []
        return " · ".join(parts)

    @property
    def _hidden(self) -> frozenset[str]:
        rides = self.session.needs.ride_only
        words = self.field.value.lower().split()
        is_asked = any(len(word) >= SHORTEST_KEYWORD and RIDE_ONLY.startswith(word) for word in words)
        is_shown = len(rides) <= MANY_RIDES if self.shows_rides is None else self.shows_rides
        return frozenset() if is_shown or is_asked else rides

    def redraw(self) -> None:
        """Sort and filter again, but only if what they depend on has changed."""
        state, lineup, times = self.session.state, self.session.lineup, self.pointer.times
        self._marks = dict.fromkeys(self.session.changes.added, CHANGED)
        self._marks |= dict.fromkeys(lineup.locked_places(state), LOCKED)
        self._marks |= {place: FAULTY for place in lineup.faults_by_place if place is not None}
        has_new_legs = self._order.update(state.timetable, self._hidden, self.session.needs.ride_only)
        self._columns = self._all_columns(self._order.widths)
        if self.sort_by not in (column.title for column in self._columns):
            self.sort_by = "Dep"
        order = self.sort_by, self.descending, times.mode, times.base, self.sort_by == "Pairing" and lineup
        if has_new_legs or order != self._sorted_for:
            key = next(column.order for column in self._columns if column.title == self.sort_by)
            self._order.sort(key if self.sort_by != "Dep" or self.descending else None, descending=self.descending)
            self._sorted_for, self._filtered_for = order, None
            self._texts = self._texts.on(times)
            if len(self._texts) < len(self._order.legs) - MOST_LEGS_AT_ONCE:  # so that the first letter need not wait
                self._indexing.run(partial(self._texts.fill, self._order.legs))
        query, session = self.field.value.strip(), self.session
        wanted = (
            (query, lineup, state.retracted, state.locked, state.now, session.changes, session.needs) if query else ()
        )
        if wanted != self._filtered_for:
            self._filtered_for = wanted
            self.legs = (
                matching(query, self._order.legs, self._texts, lineup, self._keyword) if query else self._order.legs
            )
            self.set_count(len(self.legs))
        if self.follow() is None and (self.has_focus or self.field.has_focus or self._lost):
            self.place_cursor(0 if self.field.has_focus else self.cursor)
            self.cursor_moved()
        self.refresh()

    @property
    def _lost(self) -> bool:
        """Whether the cursor's leg is gone, as after an undo."""
        return self.pointer.leg is None and self.pointer.riding is None

    def _keyword(self, word: str) -> Container[str] | None:
        """The legs that a keyword stands for. It may be cut short."""
        state, lineup, needs = self.session.state, self.session.lineup, self.session.needs
        keywords: dict[str, Callable[[], Container[str]]] = {
            "uncovered": lambda: lineup.uncovered,
            "retracted": lambda: state.retracted,
            "changed": lambda: {leg for place in self.session.changes.added for leg in lineup.operated(place)},
            "locked": lambda: {entry.id for outline in state.locked for duty in outline.duties for entry in duty},
            "selected": lambda: self.pointer.selection,
            RIDE_ONLY: lambda: needs.ride_only,
            OPTIONAL: lambda: needs.outside,
            PAST: lambda: set(map(attrgetter("id"), filter(state.is_past, self._order.legs))),
            "future": lambda: set(map(attrgetter("id"), filterfalse(state.is_past, self._order.legs))),
        }
        return next((legs() for name, legs in keywords.items() if name.startswith(word)), None)

    def _all_columns(self, widths: Widths) -> list[FlightColumn]:
        times, lineup = self.pointer.times, self.session.lineup

        def named(title: str, fields: Sequence[str], text: Callable[[Leg], str]) -> list[FlightColumn]:
            width = min(WIDEST, max((widths.fields.get(field, 0) for field in fields), default=0))
            return [FlightColumn(title, max(len(title), width), text, text)] if width else []

        def day(leg: Leg) -> str:
            return times.day(times.departure(leg))

        days = {Period.DATED: ("Date", 10), Period.WEEKLY: ("Day", 3)}.get(times.schedule.period)
        columns = [
            *named("Flight", ["flight", *["id"] * widths.lacks_flights], lambda leg: leg.flight or leg.id),
            *named("From", ["origin"], attrgetter("origin")),
            *named("To", ["destination"], attrgetter("destination")),
            *([FlightColumn(*days, day, times.departure)] if days else []),
            FlightColumn("Dep", 5, lambda leg: clock_text(times.departure(leg)), attrgetter("departure")),
            FlightColumn("Arr", 7, times.arrival_text, attrgetter("arrival")),
            FlightColumn("Block", 5, lambda leg: f"{hours_text(leg.duration):>5}", attrgetter("duration")),
            *named("Aircraft", ["aircraft"], attrgetter("aircraft")),
            *named("Fleet", ["fleet"], attrgetter("fleet")),
            *named("Id", ["id"] * widths.has_own_ids, attrgetter("id")),
            FlightColumn(
                "Pairing", max(9, lineup.name_width + 2), self.pairing_text, lambda leg: lineup.operator.get(leg.id, -1)
            ),
        ]
        titles, last = {column.title for column in columns}, columns.pop()
        extras = [*self._pilots_column(widths), *_extra_columns(widths, times.schedule.columns)]
        return [*columns, *(one for one in extras if one.title not in titles), last]

    def _pilots_column(self, widths: Widths) -> list[FlightColumn]:
        """The pilots that apply. With an augmented crew among them, other columns give way to it."""
        state, rides = self.session.state, self.session.needs.ride_only
        listings = listings_for(state.timetable, state.profile)

        def pilots(leg: Leg) -> int:
            return leg.pilots if leg.id in rides else listings.of(leg).pilots

        is_augmented = any(pilots(leg) > USUAL_PILOTS for leg in widths.longest.values())
        column = FlightColumn("Pilots", 6, lambda leg: str(pilots(leg) or ""), pilots, is_extra=not is_augmented)
        return [column] if is_augmented or widths.fields.get("pilots") else []

    def _layout(self, width: int) -> tuple[list[FlightColumn], int]:
        """The columns that fit, and the gap between them."""
        columns = list(self._columns)
        while (
            columns[-2:-1] and columns[-2].is_extra and MARK + sum(column.width + 2 for column in columns) - 2 > width
        ):
            del columns[-2]
        for title in SPARED_FIRST:
            gap = 2 if title == SPARED_FIRST[0] else 1  # drop the id before narrowing the other columns
            if MARK + sum(column.width + gap for column in columns) - gap > width:
                columns = [column for column in columns if column.title != title]
        spare = width - MARK - sum(column.width for column in columns)
        return columns, max(1, min(3, spare // max(1, len(columns) - 1)))

    def pairing_text(self, leg: Leg) -> str:
        lineup = self.session.lineup
        if leg.id in self.session.state.retracted:
            return "retracted"
        if (place := lineup.operator.get(leg.id)) is not None:
            return f"{lineup.names[place]} {self._marks.get(place, '')}"
        if leg.id in (needs := self.session.needs).ride_only or leg.id in needs.outside:
            return RIDE_ONLY if leg.id in needs.ride_only else OPTIONAL
        if self.session.state.is_past(leg):
            return PAST
        return "uncovered" if leg.id in lineup.uncovered else "…" if self.session.run else ""

    def draw_header(self, styles: TextStyles, width: int) -> list[Line]:
        columns, gap = self._laid_out = self._layout(width)  # each frame starts with its header
        line = [span(" " * MARK)]
        for column in columns:
            arrow = ("↓" if self.descending else "↑") if column.title == self.sort_by else ""
            line.append(
                cell(column.title + arrow, column.width + gap, styles.title if arrow else styles.muted + styles.strong)
            )
        return [[*line[:-1], span(line[-1].text.rstrip(), line[-1].style or styles.text)]]

    def draw_row(self, row: int, styles: TextStyles, width: int) -> Line:
        leg, state = self.legs[row], self.session.state
        retracted, selected = leg.id in state.retracted, leg.id in self.pointer.selection
        usual = styles.ridden if leg.id in self.session.needs.ride_only else styles.text
        usual = styles.muted if state.is_past(leg) else usual
        style = styles.struck if retracted else styles.accent if selected else usual
        columns, gap = self._laid_out
        line = [cell(SELECTED if selected else "", MARK, styles.key)]
        for column in columns[:-1]:
            line += [cell(column.text(leg), column.width, style), span(" " * gap, style)]
        text = self.pairing_text(leg)
        if text == RIDE_ONLY:
            return [*line, span(text, styles.ridden)]
        if retracted or state.stale or text in (OPTIONAL, PAST):
            return [*line, span(text, styles.muted)]
        bad = text == "uncovered" or text.endswith(FAULTY)
        return [*line, span(text, styles.bad if bad else styles.good if text.endswith(CHANGED) else styles.leg)]

    def draw_empty(self, styles: TextStyles, width: int) -> list[Line]:
        def advice(fact: str, key: str, remedy: str) -> Line:
            return [span(f"  {fact} ", styles.muted), span(key, styles.key), span(f" {remedy}", styles.muted)]

        if self.session.state.timetable.legs:
            lines = [advice("No leg fits the filter.", "Esc", "clears it.")] if self.field.value else []
            hidden = advice(
                f"Hidden: {counted(len(self._hidden), 'ride-only leg')}.", key_of("show_rides"), "shows them."
            )
            return [[], *lines, *[hidden] * bool(self._hidden)]
        hints = [[span(f"  {key_of(name)}  ", styles.key), span(text)] for name, text in EMPTY_HINTS]
        return [[], [span("  No flights yet.", styles.strong)], [], *hints]

    def follow(self) -> int | None:
        """Go to the leg that is pointed at; None if the filter hides it."""
        if self.legs and self.legs[self.cursor].id == self.pointer.leg_id:
            return self.cursor
        if (leg := self.pointer.leg) is None or (row := place_of(leg, self.legs)) is None:
            return None
        self.place_cursor(row)
        return row

    def cursor_moved(self) -> None:
        self.pointer.point_at(self.legs[self.cursor].id if self.legs else "")

    def on_focus(self) -> None:
        self.cursor_moved()  # a key must never act on a leg that the filter hides

    def row_clicked(self, x: int, event: events.Click) -> None:
        self.cursor_moved()
        if x < MARK or event.ctrl:
            self.app.call_later(self.app.run_action, "perform('select')")

    def header_clicked(self, x: int) -> None:
        columns, gap = self._layout(self.row_width)
        edge = MARK
        for column in columns:
            if x < (edge := edge + column.width + gap):
                self._sort(column.title, descending=column.title == self.sort_by and not self.descending)
                return

    def _sort(self, title: str, *, descending: bool) -> None:
        self.sort_by, self.descending = title, descending
        self.redraw()

    def action_sort(self) -> None:
        titles = [column.title for column in self._layout(self.row_width)[0]]
        place = titles.index(self.sort_by) + 1 if self.sort_by in titles else 0
        self._sort(titles[place % len(titles)], descending=False)

    def action_reverse(self) -> None:
        self._sort(self.sort_by, descending=not self.descending)

    def action_show_rides(self) -> None:
        if self.session.needs.ride_only:
            self.shows_rides = (
                len(self.session.needs.ride_only) > MANY_RIDES if self.shows_rides is None else not self.shows_rides
            )
            self.redraw()
        else:
            self.session.say("No leg is ride-only")

    def action_filter(self) -> None:
        self.field.display = True
        self.screen.set_focus(self.field)

    def action_keep_filter(self) -> None:
        self.redraw()
        self.screen.set_focus(self)
        self.field.display = bool(self.field.value)

    def action_drop_filter(self) -> None:
        self.field.value = ""
        if self.field.has_focus:
            self.screen.set_focus(self)
        self.field.display = False
        self.redraw()

    def action_select_all(self) -> None:
        self.pointer.selection |= dict.fromkeys(leg.id for leg in self.legs)

    def action_select_down(self) -> None:
        self._extend(1)

    def action_select_up(self) -> None:
        self._extend(-1)

    def _extend(self, step: int) -> None:
        if self.legs:
            self.pointer.selection[self.legs[self.cursor].id] = None
            self.move(step)
            self.pointer.selection[self.legs[self.cursor].id] = None
