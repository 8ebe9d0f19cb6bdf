"""The values in a table's columns. Each distinct cell of a column is parsed once."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache
from typing import Any, TypeVar

from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.table.combining import Assembly
from crewtui.files.flights.table.layout import FlightTable
from crewtui.files.flights.values import dates, times
from crewtui.files.flights.values.content import NOTHING, are_clean, is_nothing, text_of, value_of
from crewtui.files.flights.zones.clocks import parse_zone
from models.domain.schedule import DAY, HOUR, Clock

T = TypeVar("T")


class Cells(Assembly):
    """A table's columns by name. A cell that cannot be parsed is None, and its line is in the log."""

    def __init__(self, table: FlightTable, log: ReadingLog) -> None:
        super().__init__(table, log)
        self._stamps: dict[str, tuple[list[str], list[str]]] = {}
        self.shown_order: str | None = None  # of day and month, where the dates prove it

    def values(self, name: str) -> list[str]:
        return list(map(cache(value_of), self.raw[name])) if name in self.raw else [""] * len(self.lines)

    def names(self, name: str) -> list[str]:
        if name not in self.raw:
            return [""] * len(self.lines)
        return list(self.raw[name] if are_clean(self.raw[name]) else map(cache(text_of), self.raw[name]))

    def stamps(self, name: str) -> tuple[list[str], list[str]]:
        """The dates and the times of day in a column."""
        if name not in self._stamps:
            timed = name in ("departure", "arrival")

            def split(cell: str) -> tuple[str, str]:
                day, time = dates.split_stamp(text := value_of(cell))
                if not timed:
                    return day or text, time
                return day, time or "0:00" * dates.is_serial(text)  # a day number without a fraction means midnight

            parts = list(map(cache(split), self.raw.get(name, ())))
            empty = [""] * len(self.lines)
            self._stamps[name] = [day for day, _ in parts] or empty, [time for _, time in parts] or empty
        return self._stamps[name]

    def parse(
        self,
        name: str,
        texts: Sequence[str],
        parse: Callable[[str], T],
        needed: bool = False,
        is_needless: Callable[[int], object] = lambda row: False,
    ) -> list[T | None]:
        """A bad cell in a row where it `is_needless` gets only a warning."""
        if name not in self.raw:
            return [None] * len(texts)
        parsed: dict[str, T | None] = {"": None}
        causes = {"": "is empty"} if needed and "" in texts else {}
        for text in set(texts) - {""}:
            try:
                parsed[text] = parse(text)
            except ValueError as error:
                parsed[text], causes[text] = None, str(error)
        passed: dict[int, str] = {}
        for row, (line, text, cell) in enumerate(zip(self.lines, texts, self.raw[name], strict=True) if causes else ()):
            if text in causes and line not in self.in_error:
                cause = causes[text] if text or not cell else "has no value that can be used"
                fault = " ".join(filter(None, [self.headers[name], cell and repr(cell[:40]), cause]))
                if is_needless(row):
                    passed[line] = fault
                else:
                    self.log.bad(line, fault)
        if passed:
            where = self.log.lines(list(passed))
            self.log.warn(f"{next(iter(passed.values()))}; the row's other cells do without it ({where})")
            self.log.lossy = True
        return list(map(parsed.__getitem__, texts))

    def date_texts(self) -> tuple[list[str], set[tuple[str, str, int]]]:
        """The dates that depend on the order, and pairs of them that must lie near each other."""
        names = [n for n in ("departure", "date", "arrival", "arrival_date", "valid_from", "valid_to") if n in self.raw]
        texts = dates.unclear(text for name in names for text in dict.fromkeys(self.stamps(name)[0]))
        pairs = [("departure", "arrival", 2), ("date", "arrival_date", 2), ("valid_from", "valid_to", 10**6)]
        spans = {
            (first, last, most)
            for start, end, most in (pairs if texts else [])
            if any(self.stamps(end)[0])
            for first, last in zip(self.stamps(start)[0], self.stamps(end)[0], strict=True)
        }
        return texts, spans

    def days(self, name: str, order: str, earliest: int | None) -> list[int | None]:
        """A date without a year is the first such day from `earliest` on."""
        is_implied = name == "arrival_date" and not self.raw.keys() & {"days", "valid_from"}  # by the time of arrival
        texts = self.stamps(name)[0]
        return self.parse(
            name, texts, lambda text: dates.parse_date(text, order, earliest), False, lambda _: is_implied
        )

    def _has_duration(self, row: int) -> bool:
        with suppress(ValueError):
            return "duration" in self.raw and times.parse_duration(value_of(self.raw["duration"][row])) > 0
        return False

    def clocks(self) -> list[list[times.WrittenTime | None]]:
        """The times of departure and of arrival."""
        texts = {name: self.stamps(name)[1] for name in ("departure", "arrival")}
        in_minutes = "minute" in self.words("departure") and not self.words("departure") & {"hour"}
        unit, sure = times.clock_unit({*texts["departure"], *texts["arrival"]}, in_minutes)
        if unit not in ("none", "hhmm"):
            said = f"times are read as {times.UNIT_NAMES[unit]}{' after midnight' * (unit == 'minutes')}"
            (self.log.note if sure else self.log.warn)(said + ("" if sure else "; if not, write them as 07:25"))
        columns: list[list[times.WrittenTime | None]] = []
        for name, cells in texts.items():
            if name not in self.raw:
                columns.append([None] * len(cells))
                continue
            if any(days := self.stamps(name)[0]) and not all(cells):
                for line, day, time in zip(self.lines, days, cells, strict=True):
                    if day and not time:
                        self.log.bad(line, f"{self.headers[name]} {day!r} has no time of day")
                cells = [time or "0:00" * bool(day) for day, time in zip(days, cells, strict=True)]
            needed = name == "departure" or "duration" not in self.raw
            is_needless = self._has_duration if name == "arrival" else lambda row: False
            columns.append(self.parse(name, cells, lambda text: times.parse_time(text, unit), needed, is_needless))
        if any(time and time.seconds for column in columns for time in set(column)):
            self.log.note("seconds are dropped")
            self.log.lossy = True
        return columns

    def durations(self, clocks: list[list[times.WrittenTime | None]], unit: times.Unit | None) -> list[int | None]:
        if "duration" not in self.raw:
            return [None] * len(self.lines)
        texts = self.values("duration")
        self.log.heeded.add("duration_unit")
        chosen = unit or self._duration_unit(texts, clocks)
        needed, has_arrival = "arrival" not in self.raw, clocks[1].__getitem__
        return self.parse("duration", texts, lambda text: times.parse_duration(text, chosen), needed, has_arrival)

    def _duration_unit(self, texts: list[str], clocks: list[list[times.WrittenTime | None]]) -> times.Unit:
        header, words = self.headers["duration"], self.words("duration")
        hints: dict[times.Unit, bool] = {
            "hhmm": "hhmm" in header.lower().replace(":", "").replace(".", ""),
            "minutes": "minute" in words or header == "duration",
            "hours": "hour" in words,
            "seconds": "second" in words,
        }
        units, sure = times.duration_units(set(texts), next((unit for unit in hints if hints[unit]), None))
        rows = [
            (text, b.minute - a.minute) for text, a, b in zip(texts[:500], *clocks, strict=False) if a and b and text
        ]

        def agreement(unit: times.Unit) -> int:
            """How well the durations agree with the clock times, ignoring whole hours that zones may explain."""
            score = 0
            for text, length in rows:
                try:
                    minutes = times.parse_duration(text, unit)
                except ValueError:
                    continue
                score += (minutes < DAY) * (((length - minutes) % HOUR == 0) + ((length - minutes) % DAY == 0))
            return score

        unit = max(units, key=agreement)
        if agreement(unit) < len(rows) * 0.7 or not rows:
            unit = units[0]
            sure = sure and not (unit == "minutes" and not hints["minutes"] and times.could_be_hhmm(set(texts)))
        else:
            sure = True
        if not sure:
            self.log.warn(f"{header} is read as {times.UNIT_NAMES[unit]}; if it is not, use --duration-unit")
        elif unit != "minutes":
            self.log.note(f"{header} is read as {times.UNIT_NAMES[unit]}")
        return unit

    def zones(self, name: str) -> list[int | str | Clock | None]:
        if name not in self.raw:
            return [None] * len(self.lines)
        texts = self.values(name)
        in_minutes = times.offsets_in_minutes({*self.values("from_zone"), *self.values("to_zone")})
        return self.parse(name, texts, lambda text: parse_zone(text, in_minutes))

    def airports(self, name: str) -> list[Any]:
        def airport(text: str) -> str:
            if not any(map(str.isalnum, text)) or text.upper() in ("N/A", "#N/A", "NULL", "#REF!", "#VALUE!"):
                raise ValueError("is not an airport")
            name = " ".join(unicodedata.normalize("NFKC", text).upper().split())
            return name.rstrip(".") if len(name) <= 5 else name

        return self.parse(name, self.names(name), airport, needed=True)

    def labels(self, name: str) -> list[str]:
        """Optional names. Names that differ only in letter case all get the commonest spelling."""
        texts = self.names(name)
        if not any(texts):
            return texts
        distinct = list(dict.fromkeys(texts))
        lowered = list(map(str.lower, distinct))
        if len(set(lowered)) < len(lowered):
            spelt = {text.lower(): text for text, _ in reversed(Counter(texts).most_common())}
            texts = [spelt[text.lower()] for text in texts]
        if not NOTHING.isdisjoint(filter(None, lowered)):
            texts = ["" if is_nothing(text) else text for text in texts]
        return wholes(texts)


def wholes(texts: list[str]) -> list[str]:
    """Turn a spreadsheet's 242.0 back into 242."""
    return list(map(cache(_whole), texts)) if ".0" in "".join(texts) else texts


def _whole(text: str) -> str:
    digits, point, zeros = text.partition(".")
    return digits if point and digits.isdigit() and zeros in ("0", "00") else text
