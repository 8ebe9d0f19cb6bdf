"""Columns whose headers were not recognised. One that says when a leg flies is never dropped without a warning."""

import re
from collections.abc import Iterator

from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.options import OWN_MARK
from crewtui.files.flights.table.layout import FlightTable, sample
from crewtui.files.flights.values.content import are_dates, column_kind, kind_of, value_of
from crewtui.files.flights.values.vocabulary import folded, meaning_of
from crewtui.files.flights.values.weekdays import LANGUAGES, days_named, weekdays_in
from crewtui.files.flights.zones.letters import LETTERS

_CALENDAR = {"day", "days", "week", "month", "date", "valid"}
_PER = re.compile(r"/|per|weekly", re.IGNORECASE)
_PERIODS = {"valid_from", "valid_to", "period"}


def _day_words(header: str) -> list[str]:
    """The words of a header that could name a weekday. A number does in Op Day 1, but not in Crew 1."""
    words, unknown = meaning_of(header)
    counts_days = not unknown and words <= {"day", "days", "week"}
    return re.findall(r"\d+|[^\W\d_]+" if counts_days else r"[^\W\d_]+", folded(header))


class _Leftovers:
    def __init__(self, table: FlightTable, log: ReadingLog) -> None:
        self.table, self.log, self.found = table, log, table.found
        self.cells = [list(map(value_of, column)) for column in sample(table.grid, table.start, len(table.headers))]
        self.kinds = [column_kind(cells) for cells in self.cells]
        self.words = [meaning_of(header)[0] for header in table.headers]

    def spare(self) -> list[int]:
        places = (place for place in self.table.spare if not self.is_marked(place))
        return [place for place in places if "clerical" not in self.words[place]]

    def is_marked(self, place: int) -> bool:
        return self.table.headers[place].startswith(OWN_MARK)

    def is_free(self, *names: str) -> bool:
        return not any(name in self.found or name in self.table.named for name in names)

    @property
    def is_dated(self) -> bool:
        has_stamps = "departure" in self.found and self.kinds[self.found["departure"]] in ("stamp", "midnight")
        return has_stamps or bool(self.found.keys() & {"date", "day"})

    def adopt(self, name: str, place: int) -> None:
        self.found[name], header = place, self.table.headers[place]
        if not self.words[place] & {"days", "date", "valid"}:
            self.log.warn(f"{header} is taken as {name}, by its look; if it is not, use --column {name}=none")

    def second_leg(self) -> None:
        """Out and back side by side, under the same headers."""
        headers, spare = self.table.headers, self.table.spare
        twins = {a: b for a in self.found.values() for b in reversed(spare) if a < b and headers[a] == headers[b]}
        ends = [self.found.get(name, -1) for name in ("from", "to", "departure")]
        if all(place in twins and self.cells[place] != self.cells[twins[place]] for place in ends):
            self.table.second = twins
            self.log.note("each row holds two legs, side by side")

    def ticks(self) -> None:
        """Five to seven neighbouring columns that are named for the days of the week."""
        needed = {self.found.get(name) for name in ("from", "to", "departure", "arrival")}
        needed |= {place for place in self.table.spare if self.is_marked(place)}
        names = [[] if place in needed else _day_words(header) for place, header in enumerate(self.table.headers)]

        def run(start: int, week: str, language: str) -> Iterator[tuple[int, int]]:
            for place, day in zip(range(start, len(names)), week, strict=False):
                if not any(word == day or int(day) in days_named(word, language) for word in names[place]):
                    return
                yield int(day), place

        weeks = [(week, language) for week in ("1234567", "7123456") for language in LANGUAGES]
        longest = max((dict(run(start, *week)) for start in range(len(names)) for week in weeks), key=len)
        if len(longest) >= 5 and ["8"] not in names and self.table.named.get("days") is None:
            self.table.ticks = longest
            for name in [name for name, place in self.found.items() if place in longest.values() or name == "days"]:
                del self.found[name]

    def weekdays(self) -> None:
        if self.is_dated or self.table.ticks or not self.is_free("days"):
            return
        for place in self.spare():
            cells = set(self.cells[place]) - {""}
            # Seat counts and airports can look like days too: 156, or SAT.
            is_plain = any(len(cell) > (4 if cell.isdigit() else 2) for cell in cells)
            in_order = all((digits := re.findall(r"[1-7]", cell)) == sorted(digits) for cell in cells)  # 5/1 is a date
            if is_plain and in_order and "other" not in self.words[place] and all(map(weekdays_in, cells)):
                patterns = set(map(weekdays_in, cells))
                if len(patterns) > 1 or 1 < len(patterns.pop()) < 7:
                    self.adopt("days", place)
                    return

    def dates(self) -> None:
        if self.is_dated:
            return
        places = [
            place
            for place in self.spare()
            if self.kinds[place] in ("date", "midnight") and are_dates(self.cells[place])
        ]
        repeats = bool(self.table.ticks) or "days" in self.found
        plain = [place for place in places if "other" not in self.words[place]]
        if self.is_free("date", *_PERIODS):
            if len(plain) == 2 and repeats:
                self.adopt("valid_from", plain[0])
                self.adopt("valid_to", plain[1])
            elif len(plain) == 1 and not repeats and len(set(self.cells[plain[0]])) > 1 and all(self.cells[plain[0]]):
                self.adopt("date", plain[0])

    def unused_calendar(self) -> None:
        if self.is_dated or any(place is None for name, place in self.table.named.items() if name != "cancelled"):
            return
        # Beside days of operation, a figure for each week is a sum; beside periods, another date is a clerk's.
        has_days, has_periods = "days" in self.found or self.table.ticks, self.found.keys() & _PERIODS
        for place in self.spare():
            words, cells = self.words[place], self.cells[place]
            is_sum = has_days and "week" in words and "number" not in words and _PER.search(self.table.headers[place])
            is_named = words & _CALENDAR and not words & {"end", "other"} and not is_sum
            if (are_dates(cells) and (is_named or not has_periods)) or (is_named and len(set(cells)) > 1):
                header = self.table.headers[place]
                self.log.warn(f"{header} may say when legs fly, but is not used; if it matters, see --column")

    def times(self) -> None:
        """AM, PM or a zone's letters in the column after a time, and a local time beside one in UTC."""
        for name in filter(self.found.__contains__, ("departure", "arrival")):
            own = self.words[self.found[name]]
            for place in self.spare():
                halves = {cell.lower().replace(".", "") for cell in self.cells[place]}
                if place == self.found[name] + 1 and halves & {"am", "pm"} and halves <= {"am", "pm", ""}:
                    self.table.beside[f"{name}_half"] = place
                zone, letters = "from_zone" if name == "departure" else "to_zone", set(self.cells[place])
                if (
                    place == self.found[name] + 1
                    and letters <= LETTERS
                    and not self.words[place]
                    and self.is_free(zone)
                ):
                    self.adopt(zone, place)
                is_like = self.words[place] - {"local", "time"} == own - {"utc", "time"}
                is_like &= "local" in self.words[place] or not meaning_of(self.table.headers[place])[1]
                if "utc" in own and is_like and self.kinds[place] in ("clock", "number", "stamp"):
                    self.table.beside[f"{name}_local"] = place

    def lengths(self) -> None:
        """A duration in two columns, and a scheduled one beside the one that was flown."""
        if "duration" not in self.found or "duration" in self.table.named:
            return
        place = self.found["duration"]
        for hours, minutes in ((place - 1, place), (place, place + 1)):
            is_pair = hours >= 0 and minutes < len(self.words) and {hours, minutes} - {place} <= {*self.spare()}
            if is_pair and self.words[hours] ^ self.words[minutes] == {"hour", "minute"}:
                cells = [cell for cell in self.cells[hours] + self.cells[minutes] if cell]
                if "arrival" in self.found and self.words[hours] == {"hour"}:  # it may be the departure's time
                    del self.found["duration"]
                elif all(cell.isdecimal() and len(cell) <= 2 and int(cell) < 60 for cell in cells):
                    self.found["duration"], self.table.beside["duration_hours"] = minutes, hours
                return
        for other in self.spare() if "arrival" in self.found and "scheduled" not in self.words[place] else ():
            if self.words[other] == {"scheduled", "time"} and self.kinds[other] == self.kinds[place] == "number":
                self.found["duration"] = other

    def arrival_weekday(self) -> None:
        """A column "Arr Day" may be a weekday and not a count of days. The times then imply it."""
        if "arrival_days" in self.found and "arrival_days" not in self.table.named:
            cells = self.cells[self.found["arrival_days"]]
            is_departures = "days" in self.found and any(map(str.__eq__, cells, self.cells[self.found["days"]]))
            if all(re.match(r"[^+\-0]", cell) for cell in cells) and (is_departures or set(cells) - {"1", "2"}):
                del self.found["arrival_days"]

    def sections(self) -> None:
        """A date or a weekday on a line of its own holds for the legs below it."""
        table, headings = self.table, {}
        for line, cells in table.sparse_rows:
            if len(filled := set(cells) - {""}) == 1:
                text = value_of(filled.pop()).rstrip(":")
                if kind_of(text) == "date" or (len(text) > 5 and text[0].isalpha() and weekdays_in(text)):
                    headings[line] = text
        legs = [line for line, cells in table.body if sum(map(bool, cells)) > 2] if headings else []
        headings = {line: text for line, text in headings.items() if legs and line < legs[-1]}
        # One date above the header, or on every page, may be the day of printing.
        if (
            headings
            and min(headings) < legs[0]
            and (len({*headings.values()}) > 1 or min(headings) >= table.body[0][0])
        ):
            table.sections = dict(sorted((table.sections | headings).items()))


def claim_leftovers(table: FlightTable, log: ReadingLog) -> None:
    if table.has_header and table.body:
        left = _Leftovers(table, log)
        left.second_leg()
        left.ticks()
        left.weekdays()
        left.dates()
        left.times()
        left.lengths()
        left.arrival_weekday()
        left.sections()
        left.unused_calendar()
