"""The columns of a table without a header. Where its cells allow several readings, the data must single one out."""

import re
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations
from statistics import median

from crewtui.files.flights.table.evidence import MOST, are_flyable
from crewtui.files.flights.values import content, times
from crewtui.files.flights.values.content import are_weekdays, column_kind, period_in, share, value_of
from crewtui.files.flights.values.dates import split_stamp
from crewtui.files.flights.values.weekdays import weekdays_in
from models.domain.schedule import DAY, HOUR

MOST_CANDIDATES = 24  # columns of times or lengths; each three of them are tried
NARROW = 2  # spare columns before the airports, such as a date and a flight number
MOST_NUMBERS = 8  # among more columns of bare numbers, some look like times by chance
Minutes = list[int | None]


def _clock_minutes(cells: Sequence[str]) -> Minutes:
    texts = [split_stamp(value_of(cell))[1] for cell in cells]
    unit, minutes = times.clock_unit(texts)[0], list[int | None]([None] * len(texts))
    for place, text in enumerate(texts):
        with suppress(ValueError):
            minutes[place] = times.parse_time(text, unit).minute
    return minutes


def _lengths(cells: Sequence[str]) -> Minutes:
    texts = list(map(value_of, cells))
    unit, minutes = times.duration_units(texts, None)[0][0], list[int | None]([None] * len(texts))
    for place, text in enumerate(texts):
        with suppress(ValueError):
            minutes[place] = times.parse_duration(text, unit)
    return minutes


def _are_most_filled(minutes: Minutes) -> bool:
    return minutes.count(None) < len(minutes) / 2


def _between(starts: Minutes, ends: Minutes) -> Minutes:
    return [None if a is None or b is None else (b - a) % DAY for a, b in zip(starts, ends, strict=True)]


def _airport_columns(columns: Sequence[Sequence[str]], kinds: list[str]) -> tuple[int, int] | None:
    """The two columns of names that have most in common: a network leaves the airports that it arrives at."""

    def likeness(pair: tuple[int, int]) -> tuple[int, bool]:
        first, second = ({cell.upper() for cell in columns[place] if value_of(cell)} for place in pair)
        return len(first & second), all(re.fullmatch(r"[A-Z]{3,4}", name) for name in first | second)

    names = [place for place, kind in enumerate(kinds) if kind == "text" and not are_weekdays(columns[place])]
    pairs = [(a, b) for a, b in combinations(names[:60], 2) if columns[a] != columns[b] and any(likeness((a, b)))]
    return max(pairs, key=likeness, default=None)


class Guess:
    """`found` has what each column holds. If the times stay in doubt, their likeliest columns are `proposed`."""

    def __init__(
        self, columns: Sequence[Sequence[str]], fixed: dict[str, int | None], barred: Container[tuple[str, int]] = ()
    ):
        self.columns, self.fixed, self.barred = columns, fixed, barred
        self.kinds = ["period" if cells and period_in(cells[0]) else column_kind(cells) for cells in columns]
        self.found = {name: place for name, place in fixed.items() if place is not None}
        self.proposed: dict[str, int] = {}
        self.rivals: list[tuple[str, int]] = []
        self.on_trial: set[str] = set()
        for name, place in zip(("from", "to"), _airport_columns(columns, self.kinds) or (), strict=False):
            self._take(name, place)
        if {"from", "to"} <= self.found.keys():
            self.routes = list(zip(columns[self.found["from"]], columns[self.found["to"]], strict=True))
            self._date_parts()
            self._times()
            self._names()
            self._dates()

    def _take(self, name: str, place: int) -> bool:
        is_free = name not in self.found and name not in self.fixed and place not in self.found.values()
        if is_free := is_free and (name, place) not in self.barred:
            self.found[name] = place
        return is_free

    def _spare(self, *kinds: str) -> list[int]:
        return [place for place, kind in enumerate(self.kinds) if kind in kinds and place not in self.found.values()]

    def _date_parts(self) -> None:
        """A year, a month and a day side by side, and perhaps the day of the week after them."""
        forms = {"year": r"(19[789]|20[0-6])\d", "month": r"0?[1-9]|1[0-2]", "day": r"0?[1-9]|[12]\d|3[01]"}
        for start in range(len(self.columns) - 2):
            parts = list(zip(forms.items(), range(start, start + 3), strict=True))
            if all(share(re.compile(form).fullmatch, self.columns[place]) == 1 for (_, form), place in parts):
                if len(set(self.columns[start])) <= 2:
                    for (name, _), place in parts:
                        self._take(name, place)
                return

    def _confirmed(self, clocks: dict[int, Minutes]) -> Iterator[tuple[int, int, int]]:
        """A departure, an arrival and a duration that agree, but for whole hours between zones."""
        lengths = {place: _lengths(self.columns[place]) for place in self._spare("number", "clock")[:MOST_CANDIDATES]}
        lengths = {place: minutes for place, minutes in lengths.items() if are_flyable(self.routes, minutes)}
        for start, end in permutations(clocks, 2):
            between = _between(clocks[start], clocks[end])
            for place in lengths.keys() - {start, end}:
                gaps = [gap for gap in _between(lengths[place], between) if gap is not None]
                agreeing = sum(gap % HOUR == 0 and min(gap, DAY - gap) <= 6 * HOUR for gap in gaps)
                if len(gaps) > 1 and agreeing >= MOST * len(gaps) and 0 in gaps:
                    yield start, end, place

    def _by_place(self, clocks: dict[int, Minutes]) -> dict[str, int]:
        """The paper's order: the first time is the departure, and the arrival or the duration follows."""
        written = [place for place in clocks if self.kinds[place] != "number"]
        bare = [place for place in clocks if place > self.found["from"]] or list(clocks)[-2:]
        if (start := self.found.get("departure", next(iter(written or bare), None))) is None or start not in clocks:
            return {}
        later = [place for place in (*written, *self._spare("number")) if place > start or place in written]
        if (end := next((place for place in later if place != start), None)) is None:
            return {"departure": start}
        is_time = end in clocks and (self.kinds[end] != "number" or self.kinds[start] == "number")
        if is_time and self.kinds[end] != "stamp":  # times that follow the departures by a few hours are arrivals
            between, ends = (
                [m for m in ms if m is not None] or [0] for ms in (_between(clocks[start], clocks[end]), clocks[end])
            )
            is_time = median(between) <= max(median(ends), 3 * HOUR)
        return {"departure": start, "arrival" if is_time else "duration": end}

    def _holds(self, reading: dict[str, int], clocks: dict[int, Minutes]) -> bool:
        """Whether bare numbers can be these times. A distance, unlike a departure, is the same out and back."""
        if len(reading) < 2 or self.kinds[reading["departure"]] != "number":
            return True
        if "departure" not in self.fixed and len(self._spare("number")) > MOST_NUMBERS:
            return False
        starts = clocks[reading["departure"]]
        by_route = dict(zip(self.routes, starts, strict=True))
        mirrored = [by_route[a, b] == by_route[b, a] for a, b in by_route if (b, a) in by_route]
        if "departure" not in self.fixed and mirrored and all(mirrored) and len(self._spare("number")) > 3:
            return False
        if "arrival" in reading:
            return are_flyable(self.routes, _between(starts, clocks[reading["arrival"]]), across_zones=True)
        return are_flyable(self.routes, _lengths(self.columns[reading["duration"]]))

    def _times(self) -> None:
        places = [*self._spare("clock", "stamp")]
        places += [
            place for place in self._spare("number") if share(lambda cell: len(cell) > 2, self.columns[place]) >= 0.5
        ]
        places = [*(self.found[name] for name in ("departure", "arrival") if name in self.found), *places]
        clocks = {place: _clock_minutes(self.columns[place]) for place in sorted(places[:MOST_CANDIDATES])}
        clocks = {place: minutes for place, minutes in clocks.items() if _are_most_filled(minutes)}
        readings = [
            dict(zip(("departure", "arrival", "duration"), one, strict=True)) for one in self._confirmed(clocks)
        ]
        readings = [one for one in readings if all(self.fixed.get(name, one[name]) == one[name] for name in one)]

        def roundness(reading: dict[str, int]) -> float:
            """Scheduled times mostly end in 0 or 5, and times as flown do not."""
            minutes = [m for name in ("departure", "arrival") for m in clocks[reading[name]] if m is not None]
            return sum(minute % 5 == 0 for minute in minutes) / len(minutes)

        readings.sort(key=lambda one: (-roundness(one), one["duration"] < one["arrival"], *one.values()))
        best = readings[0] if readings else self._by_place(clocks)
        # A departure plus a duration is the same as the duration plus the departure, so that is no other reading.
        others = [one for one in readings if one["arrival"] != best["arrival"]]
        if others and roundness(others[0]) > roundness(best) - 0.25:
            self.proposed = best
        elif readings or self._holds(best, clocks):
            for name, place in best.items():
                if readings or name == "departure" or not self.found.keys() & {"arrival", "duration"}:
                    self._take(name, place)
            spare = self._spare("clock", "stamp") if len(self._spare("clock", "stamp")) > 1 else []
            rivals = [one["departure"] for one in others if one["departure"] != best["departure"]] or spare
            self.rivals = [("departure", place) for place in rivals[:1] if "departure" not in self.fixed]

    def _names(self) -> None:
        """Days of operation, flight numbers, tails and types, among the columns that are left."""
        spare, last = self._spare("text", "number"), max(self.found.values())
        before = [place for place in spare if place < self.found["from"]]
        is_wide, is_dated = len(before) > NARROW + 1, "year" in self.found or "stamp" in self.kinds
        for place in spare:
            cells = self.columns[place]
            # Before the airports, 135 is a flight number, unless another column has those.
            is_plain = (
                place > last
                or not "".join(cells).isdigit()
                or ("flight" in self.found and all(map(weekdays_in, cells)))
            )
            if not is_dated and are_weekdays(cells) and max(map(len, cells)) > (2 if is_plain else 3):
                self._take("days", place)
            elif place in before and not is_wide:
                if "flight" not in self.fixed and ("flight", place) not in self.barred:
                    self.found["flight"] = place
            elif place == last + 1 == len(self.columns) - 1:
                self._take("aircraft", place)
        for place in self._spare("text", "number"):
            cells = self.columns[place]
            after_carrier = place and share(re.compile(r"[A-Z]\w|\d[A-Z]").fullmatch, self.columns[place - 1]) == 1
            if share(content.REGISTRATION.fullmatch, cells) >= MOST:
                self._take("aircraft", place)
            elif self.kinds[place] == "text" and content.are_types(cells):
                self._take("fleet", place)
            elif share(content.FLIGHT_NUMBER.fullmatch, cells) >= MOST and (
                after_carrier or self.kinds[place] == "text"
            ):
                self._take("flight", place)
        self.on_trial = {"aircraft", *(["flight"] if len(before) > 1 or self.found.get("flight") not in before else [])}

    def _dates(self) -> None:
        if periods := self._spare("period"):
            self._take("period", periods[0])
        elif "year" not in self.found:
            dates = [place for place in self._spare("date") if content.are_dates(self.columns[place])]
            roles = ("valid_from", "valid_to") if "days" in self.found and len(dates) == 2 else ("date", "arrival_date")
            for name, place in zip(roles, dates, strict=False):
                self._take(name, place)
