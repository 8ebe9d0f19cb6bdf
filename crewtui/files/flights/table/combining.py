"""Gives each value one column, where a table splits it, pairs it with another or puts it in a heading."""

import re
from bisect import bisect
from functools import cache

from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.table.headers import PAIRS
from crewtui.files.flights.table.layout import FlightTable, leg_rows
from crewtui.files.flights.values import dates
from crewtui.files.flights.values.content import ROUTE, TIMES, is_ticked, kind_of, period_in, value_of
from crewtui.files.flights.values.times import parse_time
from crewtui.files.flights.values.vocabulary import meaning_of
from crewtui.files.flights.zones.drift import ZONE_STEP
from crewtui.text import offset_text
from models.domain.schedule import DAY, HOUR

_ON_WEEKDAY = re.compile(r"([^\W\d_]{2,10})\.?,?\s+(\d\d?:\d\d.*)")
_OPEN_END = re.compile(r"u\.?f\.?n\.?|open|indef.*|until further notice|00xxx00|.*\b(2099|[2-9]999)\b.*", re.IGNORECASE)
_WITH_CODE = re.compile(r"(?P<name>[^()]+?)\s*[(\[](?P<code>[A-Z]{3,4})[)\]]")
_PARTS = {
    "departure": ("{}:{:0>2}", "departure_hour", "departure_minute"),
    "arrival": ("{}:{:0>2}", "arrival_hour", "arrival_minute"),
    "date": ("{}-{}-{}", "year", "month", "day"),
}
WESTERNMOST = -10 * HOUR  # Hawaii; a day later, the clocks of Kiritimati read the same
FIRST_MONDAY = dates.parse_date("2001-01-01", "ymd")


class Assembly:
    """The text of a table's columns, by name."""

    def __init__(self, table: FlightTable, log: ReadingLog) -> None:
        self.table, self.log = table, log
        rows = leg_rows(table, log)
        self.lines = [line for line, _ in rows]
        places = table.found | table.beside
        columns = list(zip(*(cells for _, cells in rows), strict=False)) or [()] * len(table.headers)
        self.raw = {name: list(columns[place]) for name, place in places.items()}
        self.own = {name: list(columns[place]) for name, place in table.own.items()}
        self.headers = {name: table.headers[place] for name, place in places.items()}
        self.first_column = columns[0]
        if ticks := sorted(table.ticks.items()):
            days = ["".join(str(day) for day, place in ticks if is_ticked(cells[place])) for _, cells in rows]
            self._put("days", "the row of ticks", days)
        self._join_parts()
        self._split_pairs()
        self._split_weekdays()
        self._number_days()
        self._carry_dates_down()
        self._zones_from_local_times()
        self._codes_from_names()
        if "valid_to" in self.raw:
            self.raw["valid_to"] = ["" if _OPEN_END.fullmatch(cell) else cell for cell in self.raw["valid_to"]]

    def words(self, name: str) -> frozenset[str]:
        return meaning_of(self.headers.get(name, ""))[0]

    def _put(self, name: str, header: str, cells: list[str]) -> None:
        self.raw[name], self.headers[name] = cells, header

    def _join_parts(self) -> None:
        joins = {name: join for name, join in _PARTS.items() if name not in self.raw}
        joins["duration"] = ("{}:{:0>2}", "duration_hours", "duration")
        for name, (form, *parts) in joins.items():
            if all(part in self.raw for part in parts):
                empty = "0" * (name == "duration")
                columns = [[re.sub(r"\.0+$", "", cell) or empty for cell in self.raw[part]] for part in parts]
                cells = [form.format(*row) if all(row) else " ".join(row).strip() for row in zip(*columns, strict=True)]
                self._put(name, " and ".join(self.headers[part] for part in parts), cells)
        for name in ("departure", "arrival"):
            if halves := self.raw.get(f"{name}_half"):
                self.raw[name] = [" ".join(parts).strip() for parts in zip(self.raw[name], halves, strict=True)]

    def _split_pairs(self) -> None:
        for both, names in PAIRS.items():
            if both not in self.raw:
                continue
            halves = [(cell, _halves(both, cell)) for cell in self.raw[both]]
            for line, (cell, found) in zip(self.lines, halves, strict=True):
                if cell and not found and both == "route":
                    self.log.bad(line, f"{self.headers[both]} {cell[:40]!r} is not two airports, such as ATH-HER")
            for side, name in enumerate(names):
                self._put(name, f"{self.headers[both]} ({name})", [two[side] if two else cell for cell, two in halves])

    def _split_weekdays(self) -> None:
        """Departures such as Mon 07:25 make a weekly schedule."""
        if "days" in self.raw or not any(_ON_WEEKDAY.fullmatch(cell) for cell in self.raw.get("departure", ())[:20]):
            return
        for name in filter(self.raw.__contains__, ("arrival", "departure")):
            parts = [(_ON_WEEKDAY.fullmatch(cell), cell) for cell in self.raw[name]]
            self.raw[name] = [match[2] if match else cell for match, cell in parts]
        self._put("days", f"the day in {self.headers['departure']}", [match[1] if match else "" for match, _ in parts])

    def _number_days(self) -> None:
        """A column "Day" that runs past 7, or from 0, counts the days of the schedule and not those of the week."""
        if self.words("days") - {"start", "number"} != {"day"}:
            return
        cells = self.raw["days"]
        if all(re.fullmatch(r"\d{1,3}", c) for c in cells) and any(re.search(r"[089]|(.)\1", c) for c in cells):
            if "date" not in self.raw:
                first = min(1, *map(int, cells))
                days = [dates.date_of(FIRST_MONDAY + int(cell) - first).isoformat() for cell in cells]
                self._put("date", self.headers["days"], days)
                self.log.note(f"{self.headers['days']} numbers the days; day {first} is shown as 2001-01-01")
            del self.raw["days"]

    def _carry_dates_down(self) -> None:
        """A day is often written once, above its legs or beside the first of them."""
        if sections := self.table.sections:
            name = "date" if all(kind_of(text) == "date" for text in sections.values()) else "days"
            if not any(self.raw.get(name, ())):
                lines = list(sections)
                self._put(name, "the heading", [sections[lines[bisect(lines, line) - 1]] for line in self.lines])
                self.log.note(f"headings such as {sections[lines[0]]} hold for the legs below them")
        cells = self.raw.get("date", [])
        written = list(filter(None, cells))
        if cells and cells[0] and len(set(written)) == len(written) <= len(cells) / 2:
            for place in range(1, len(cells)):
                cells[place] = cells[place] or cells[place - 1]
            self.log.warn(f"where {self.headers['date']} is empty, the date above it is taken")
            self.log.lossy = True

    def _zones_from_local_times(self) -> None:
        """A time that is given both in UTC and locally shows its airport's offset."""
        for name, zone in (("departure", "from_zone"), ("arrival", "to_zone")):
            if zone in self.raw or f"{name}_local" not in self.raw:
                continue
            offsets = list(map(cache(_offset_between), self.raw[name], self.raw[f"{name}_local"]))
            self._put(zone, self.headers[f"{name}_local"], [text for text, _ in offsets])
            lines = [line for line, (_, other_day) in zip(self.lines, offsets, strict=True) if other_day]
            for day in ("date", "days") if lines and name == "departure" else ():
                if day in self.raw and "utc" not in self.words(day):
                    column = f"{self.headers[day]} is taken to be in UTC, which matters in {self.log.lines(lines)}"
                    self.log.warn(f"{column}; if it is local, name the local times with --column")

    def _codes_from_names(self) -> None:
        """Rome (FCO) and Rome Fiumicino (FCO) are one airport. Paris (FRA) and Nice (FRA) are not."""
        matches = list(filter(None, map(_WITH_CODE.fullmatch, {*self.raw["from"], *self.raw["to"]})))
        towns = {(match["code"], match["name"][:4].lower()) for match in matches}
        if matches and len(towns) == len(dict(towns)):
            codes = {match[0]: match["code"] for match in matches}
            for name in ("from", "to"):
                self.raw[name] = [codes.get(cell, cell) for cell in self.raw[name]]
            self.log.note(f"airports are named by their codes, as {codes[min(codes)]} for {min(codes)}")
            self.log.lossy = True


def _halves(both: str, cell: str) -> tuple[str, ...]:
    if both == "period":
        return period_in(cell)
    return match.groups() if (match := (ROUTE if both == "route" else TIMES).fullmatch(cell)) else ()


def _offset_between(utc: str, local: str) -> tuple[str, bool]:
    """The offset, if the two times show one, and whether they lie on different days."""
    try:
        first, second = (parse_time(dates.split_stamp(value_of(cell))[1], "hhmm").minute for cell in (utc, local))
    except ValueError:
        return "", False
    offset = (second - first - WESTERNMOST) % DAY + WESTERNMOST
    return offset_text(offset) * (offset % ZONE_STEP == 0), first + offset != second
