"""Gives each value one column, where a table splits it, pairs it with another or puts it in a heading."""

import re
from bisect import bisect
from functools import cache
from itertools import pairwise

from crewtui.files.flights.listing import SHEET_ROWS, ReadingLog
from crewtui.files.flights.table.body import leg_rows
from crewtui.files.flights.table.headers import PAIRS
from crewtui.files.flights.table.layout import FlightTable
from crewtui.files.flights.values import dates
from crewtui.files.flights.values.content import ERROR, ROUTE, TIMES, are_types, is_ticked, kind_of, period_in, value_of
from crewtui.files.flights.values.times import clock_unit, parse_time
from crewtui.files.flights.values.vocabulary import meaning_of
from crewtui.files.flights.zones import letters
from crewtui.files.flights.zones.drift import ZONE_STEP
from crewtui.text import moment_text, offset_text, some
from models.domain.schedule import DAY, HOUR, Period

_ON_WEEKDAY = re.compile(r"([^\W\d_]{2,10})\.?,?\s+(\d\d?:\d\d.*)")
_OPEN_END = re.compile(r"u\.?f\.?n\.?|open|indef.*|until further notice|00xxx00|.*\b(2099|[2-9]999)\b.*", re.IGNORECASE)
_WITH_CODE = re.compile(r"(?P<name>[^()]+?)\s*[(\[](?P<code>[A-Z]{3,4})(?:\s?[/,]\s?[A-Z0-9]{3,4})?[)\]]")
_WITH_TYPE_CODE = re.compile(r"[^()]+ \(([A-Z0-9]{3,4})\)")
_WITH_LETTERS = re.compile(r"(.*\d(?:\s?[AP]M)?)\s*\(?([A-Z]{2,4})\)?(\s*\(?[+-]\d\)?)?", re.IGNORECASE)
_DAY_NUMBER = re.compile(r"(?:day ?|d)?(\d{1,3})(?:\.0)?", re.IGNORECASE)
_HARMLESS = {"aircraft", "carrier", "flight", "fare"}  # a leg is the same leg without these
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
        self.in_error: set[int] = set()  # lines whose fault is told already
        if ticks := sorted(table.ticks.items()):
            days = ["".join(str(day) for day, place in ticks if is_ticked(cells[place])) for _, cells in rows]
            self._put("days", "the row of ticks", days)
        self._find_errors(places | table.own | {f"day {day}": place for day, place in ticks}, columns)
        self._ungroup_thousands()
        self._join_parts()
        self._split_pairs()
        self._split_weekdays()
        self._number_days()
        self._carry_dates_down()
        self._minutes_from_start()
        self._zones_from_local_times()
        self._codes_from_names()
        self._zones_from_letters()
        if "valid_to" in self.raw:
            self.raw["valid_to"] = ["" if _OPEN_END.fullmatch(cell) else cell for cell in self.raw["valid_to"]]

    def words(self, name: str) -> frozenset[str]:
        return meaning_of(self.headers.get(name, ""))[0]

    def _put(self, name: str, header: str, cells: list[str]) -> None:
        self.raw[name], self.headers[name] = cells, header

    def _find_errors(self, places: dict[str, int], columns: list[tuple[str, ...]]) -> None:
        """A cell such as #REF! is not an empty one: its value is unknown."""
        log, (times, ends) = self.log, ({"arrival", "arrival_hour"} & self.raw.keys(), {"duration"} & self.raw.keys())
        for name, place in places.items():
            text = "".join(columns[place])
            if "#" not in text and "Err:" not in text:
                continue
            rows = [row for row, cell in enumerate(columns[place]) if ERROR.fullmatch(cell)]
            is_own = place in self.table.own.values()
            if not rows or (is_own and self.table.is_saved_form):
                continue
            causes = [f"{self._cell_name(row, place)} holds the error {columns[place][row]}" for row in rows]
            is_spare = times and ends and name in ("arrival", "duration")  # if the other fails too, the row is bad
            if is_own or name in _HARMLESS or is_spare:
                log.warn(f"{causes[0]} ({log.lines([self.lines[row] for row in rows])}), and is read as empty")
                log.lossy = True
                for row in rows:
                    (self.own if is_own else self.raw)[name][row] = ""
            else:
                for row, cause in zip(rows, causes, strict=True):
                    log.bad(self.lines[row], cause)
                self.in_error.update(self.lines[row] for row in rows)

    def _cell_name(self, row: int, place: int) -> str:
        if not self.table.grid.sheet:
            return self.table.headers[place]
        letters = chr(ord("A") + place // 26 - 1) * (place >= 26) + chr(ord("A") + place % 26)
        return f"{self.table.headers[place]} (cell {letters}{self.lines[row] % SHEET_ROWS})"

    def _ungroup_thousands(self) -> None:
        """Beside times such as 845, a spreadsheet's 1,300 is 13:00."""
        names = [name for name in ("departure", "arrival") if name in self.raw]
        if not any(re.fullmatch(r"\d{3}|[12][,.\s]\d{3}", cell) for name in names for cell in self.raw[name][:200]):
            return
        texts = {cell for name in names for cell in self.raw[name]}
        grouped = {text: text[0] + text[2:] for text in texts if re.fullmatch(r"[12][,.\s]\d{3}", text)}
        if grouped and any(len(text) == 3 and text.isdecimal() for text in texts):
            for name in names:
                self.raw[name] = [grouped.get(cell, cell) for cell in self.raw[name]]

    def _join_parts(self) -> None:
        if {"month", "day"} <= self.raw.keys() and not {"year", "date"} & self.raw.keys():
            months, days = (map(cache(_part), self.raw[part]) for part in ("month", "day"))
            cells = [
                f"{day} {dates.month_name(month) or month}".strip() for month, day in zip(months, days, strict=True)
            ]
            self._put("date", f"{self.headers['day']} and {self.headers['month']}", cells)
        joins = {name: join for name, join in _PARTS.items() if name not in self.raw}
        joins["duration"] = ("{}:{:0>2}", "duration_hours", "duration")
        for name, (form, *parts) in joins.items():
            if all(part in self.raw for part in parts):
                empty = "0" * (name == "duration")
                columns = [[text or empty for text in map(cache(_part), self.raw[part])] for part in parts]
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
                if self.table.named.get(name) is None:
                    self._put(
                        name, f"{self.headers[both]} ({name})", [two[side] if two else cell for cell, two in halves]
                    )

    def _split_weekdays(self) -> None:
        """Departures such as Mon 07:25 make a weekly schedule."""
        if "days" in self.raw or not any(_ON_WEEKDAY.fullmatch(cell) for cell in self.raw.get("departure", ())[:20]):
            return
        for name in filter(self.raw.__contains__, ("arrival", "departure")):
            parts = [(_ON_WEEKDAY.fullmatch(cell), cell) for cell in self.raw[name]]
            self.raw[name] = [match[2] if match else cell for match, cell in parts]
        self._put("days", f"the day in {self.headers['departure']}", [match[1] if match else "" for match, _ in parts])

    def _number_days(self) -> None:
        """Small numbers under "Date" count the days. So do those under "Day" that are no weekdays."""
        name = "date" if "date" in self.raw else "day" if "day" in self.raw else "days"
        is_day = self.words("days") - {"start", "number"} == {"day"} and "days" not in self.table.named
        if is_day and all(map(_DAY_NUMBER.fullmatch, cells := set(self.raw["days"]))):
            texts = [cell.removesuffix(".0") for cell in cells]
            are_counted = any(re.search(r"[089]|(\d)\1|(?i:d)", text) for text in texts)
            if not are_counted and name == "days" and 7 < max(map(int, texts), default=0) <= 31:
                doubt = f"if they list weekdays, use --column days={self.table.found.get('days', 0) + 1}"
                self.log.warn(f"{self.headers['days']} holds numbers up to {max(map(int, texts))}; {doubt}")
            elif not are_counted:
                name = "" if name == "days" else name
            elif name != "days":
                del self.raw["days"]
        elif name == "days":
            return
        cells = set(self.raw.get(name, ())) - {""}
        numbers = {cell: int(match[1]) for cell in cells if (match := _DAY_NUMBER.fullmatch(cell))}
        if len(numbers) <= len(cells) / 2:
            return
        first, header, counted = min(1, *numbers.values()), self.headers[name], self.raw.pop(name)

        def dated(cell: str) -> str:
            match = _DAY_NUMBER.fullmatch(cell)
            return dates.date_of(FIRST_MONDAY + int(match[1]) - first).isoformat() if match else cell

        self._put("date", header, list(map(cache(dated), counted)))
        if "arrival_date" in self.raw:
            self.raw["arrival_date"] = list(map(cache(dated), self.raw["arrival_date"]))
        self.log.note(f"{header} numbers the days; day {first} is shown as 2001-01-01")
        self.log.lossy = True
        order = list(dict.fromkeys(numbers[cell] for cell in counted if cell in numbers))
        if max(order) <= 31 and [(a >= 28, b) for a, b in pairwise(order) if b < a] == [(True, 1)]:
            self.log.warn(f"{header} starts again at 1; if a new month begins there, write the dates in full")

    def _minutes_from_start(self) -> None:
        """Research files count minutes from the start of a schedule of several days."""
        names = [name for name in ("departure", "arrival") if name in self.raw]
        if self.raw.keys() & {"date", "days"} or not "".join(self.raw.get("departure", ())[:20]).isdecimal():
            return
        texts = {cell for name in names for cell in self.raw[name] if cell.isdecimal() and len(cell) < 6}
        latest = max((int(cell) for cell in texts.intersection(self.raw["departure"])), default=0)
        if latest < DAY + 6 * HOUR or clock_unit(texts, "minute" in self.words("departure"))[0] != "minutes":
            return
        stamps = {text: moment_text(FIRST_MONDAY * DAY + int(text), Period.DATED) for text in texts}
        for name in names:
            self.raw[name] = [stamps.get(cell, cell) for cell in self.raw[name]]
        self.log.warn("times are read as minutes from the start, which is shown as 2001-01-01; if not, write 07:25")
        self.log.lossy = True

    def _carry_dates_down(self) -> None:
        """A day is often written once, above its legs or beside the first of them."""
        if sections := self.table.sections:
            are_dates = (kind_of(text) == "date" or dates.lacks_year(text) for text in sections.values())
            name = "date" if all(are_dates) else "days"
            if not any(self.raw.get(name, ())):
                lines = list(sections)
                self._put(name, "the heading", [sections[lines[bisect(lines, line) - 1]] for line in self.lines])
                by_name = (
                    "each sheet gives its legs their day" if self.log.sheets else "its name gives the legs their day"
                )
                self.log.note(
                    f"headings such as {sections[lines[0]]} hold for the legs below them" if lines[0] else by_name
                )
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
            self._put(zone, self.headers[f"{name}_local"], offsets)

    def _zones_from_letters(self) -> None:
        """Letters after a time become its offset, and in a column of zones that column's."""
        unsure: dict[str, str] = {}

        @cache
        def offset(name: str, airport: str) -> str:
            minutes, is_sure = letters.offset_of(name, airport.upper())
            unsure.update({} if is_sure else {name: f"{name} is read as {offset_text(minutes)}"})
            return offset_text(minutes)

        for side, time in (("from", "departure"), ("to", "arrival")):
            zone, cells = f"{side}_zone", self.raw.get(time, [])
            # A zone's own name, such as CET, follows daylight saving.
            if named := {cell for cell in set(self.raw.get(zone, ())) if cell in letters.LETTERS - letters.ZONE_NAMES}:
                self.raw[zone] = [
                    letters.ZONES.get(cell) or offset(cell, airport) if cell in named else cell
                    for cell, airport in zip(self.raw[zone], self.raw[side], strict=True)
                ]
            if not re.search(r"[TKZBA](?<=[A-Z]{2})(?<!GMT)(?<!LT)\b", "\n".join(cells).upper()):
                continue
            for row, cell in enumerate(cells):
                if (match := _WITH_LETTERS.fullmatch(value_of(cell))) and (name := match[2].upper()) in letters.LETTERS:
                    written = "" if name in letters.ZONES else offset(name, self.raw[side][row])
                    cells[row] = f"{match[1]}{written}{match[3] or ''}"
                    if not written:
                        self.headers.setdefault(zone, self.headers[time])
                        self.raw.setdefault(zone, [""] * len(cells))[row] = letters.ZONES[name]
        if unsure:
            self.log.warn(f"{some(unsure.values())}, but the letters have other meanings; if so, write the offsets")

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
        if "fleet" in self.raw and self.headers["fleet"] != "fleet":  # Airbus A320 (A320)
            typed = {cell: _WITH_TYPE_CODE.fullmatch(value_of(cell)) for cell in set(self.raw["fleet"])}
            codes = {cell: match[1] for cell, match in typed.items() if match and are_types([match[1]])}
            if codes := codes | {cell: "" for cell in typed if cell == "()"}:  # neither a name nor a code
                self.raw["fleet"] = [codes.get(cell, cell) for cell in self.raw["fleet"]]


def _part(cell: str) -> str:
    return re.sub(r"[.,]0+$", "", value_of(cell))


def _halves(both: str, cell: str) -> tuple[str, ...]:
    if both == "period":
        return period_in(cell)
    return match.groups() if (match := (ROUTE if both == "route" else TIMES).fullmatch(cell)) else ()


def _offset_between(utc: str, local: str) -> str:
    """The offset, if the two times show one."""
    try:
        first, second = (parse_time(dates.split_stamp(value_of(cell))[1], "hhmm").minute for cell in (utc, local))
    except ValueError:
        return ""
    offset = (second - first - WESTERNMOST) % DAY + WESTERNMOST
    return offset_text(offset) * (offset % ZONE_STEP == 0)
