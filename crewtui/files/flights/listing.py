"""What every format is read into before days and zones are worked out, and the log of the reading."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from crewtui.text import counted, printable, some
from models.domain.schedule import Clock, ColumnValue

MOST_LISTED = 500
SHEET_ROWS = 2**21  # where sheets are read as one table, each numbers its rows from a multiple of this
EVERY_DAY = (1, 2, 3, 4, 5, 6, 7)
ENDS_IN_DAY = re.compile(r"@[1-7]$")


class Repeat(NamedTuple):
    """When a row operates. Days count from 1970; an end that is None is open."""

    weekdays: tuple[int, ...] = EVERY_DAY
    first: int | None = None
    last: int | None = None
    every_weeks: int = 1


class Extras(NamedTuple):
    """The last fields of a `Leg`, which pass through the reader unchanged."""

    ride_only: bool = False
    fare: float = 0
    pilots: int = 0
    rest_class: int = 0
    columns: tuple[tuple[str, ColumnValue], ...] = ()


NO_EXTRAS = Extras()


class Listing(NamedTuple):
    """A leg as its file gives it. Times are minutes as written, on whatever clock that is."""

    line: int
    id: str
    flight: str
    origin: str
    destination: str
    aircraft: str
    fleet: str
    departure: int
    arrival: int | None
    arrival_day_known: bool  # if not, the arrival is the first such time of day after the departure
    duration: int | None
    departure_offset: int | None = None  # how far the written times are ahead of UTC
    arrival_offset: int | None = None
    origin_offset: int | None = None  # how far the airports' own clocks are
    destination_offset: int | None = None
    repeat: Repeat | None = None
    extras: Extras = NO_EXTRAS

    def later(self, minutes: int, leg_id: str) -> "Listing":
        arrival = None if self.arrival is None else self.arrival + minutes
        return listing_of((self.line, leg_id, *self[2:7], self.departure + minutes, arrival, *self[9:]))


# As `Listing._make`, in half the time; a large file makes each of its listings three times.
listing_of: Callable[[tuple[Any, ...]], Listing] = partial(tuple.__new__, Listing)


@dataclass
class ListedFlights:
    listings: list[Listing]
    dated: bool = False  # the times hold their dates
    zones: dict[str, str | Clock] = field(default_factory=dict)  # by airport: a zone's name, or a clock in full
    stated_times: str = ""  # "local" or "utc", where the file says
    columns: dict[str, type] = field(default_factory=dict)  # the flights' own
    dates_clock: str = ""  # "local", "utc" or "unsure", where the dates may not be on the clock of the times
    onward: dict[int, "Onward"] = field(default_factory=dict)  # by line


class Onward(NamedTuple):
    """The flight that a leg's aircraft takes next."""

    flight: str
    days: int = 0  # whole days on the ground before it


@dataclass
class ReadingLog:
    """The notes, warnings and bad rows found while reading one file."""

    name: str
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: dict[int, list[str]] = field(default_factory=dict)
    skipped: dict[int, str] = field(default_factory=dict)
    repeats: list[tuple[int, int]] = field(default_factory=list)  # a line, and a later one with the same leg
    lossy: bool = False  # the file holds something that the schedule does not
    code_page: str = ""  # set only if the encoding was guessed
    line_word: str = "line"
    sheets: list[str] = field(default_factory=list)  # their names, where several are read as one table
    heeded: set[str] = field(default_factory=set)  # the options that had something to act on

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)

    def bad(self, line: int, cause: str) -> None:
        causes = self.faults.setdefault(line, [])
        if cause not in causes and len(causes) < 4:
            causes.append(cause)

    def skip(self, line: int, text: str) -> None:
        self.lossy = True
        self.skipped[line] = " ".join(text.split())[:40]

    def _number(self, line: int) -> str:
        sheet, row = divmod(line, SHEET_ROWS)
        return f"{row} of {self.sheets[sheet]}" if self.sheets else str(line)

    def place(self, line: int) -> str:
        return f"{self.line_word} {self._number(line)}"

    def lines(self, numbers: list[int]) -> str:
        distinct = sorted(set(numbers))
        return f"{self.line_word}{'s' * (len(distinct) > 1)} {some(map(self._number, distinct))}"

    def skipped_text(self) -> str:
        quoted = some((f"{self.place(line)} ({text})" for line, text in sorted(self.skipped.items())), 3)
        return f"skipped, as no legs: {quoted}"

    def fault_lines(self) -> list[str]:
        listed = sorted(self.faults)[:MOST_LISTED]
        rest = [f"{len(self.faults) - MOST_LISTED:,} more"] if len(self.faults) > MOST_LISTED else []
        return [*(printable(f"{self.place(line)}: {'; '.join(self.faults[line])}") for line in listed), *rest]

    def fault_text(self, remedy: str = "") -> str:
        rows, remedy = self.fault_lines(), remedy and f"; {remedy}"
        if len(rows) == 1:
            return f"{self.name}, {rows[0]}{remedy}"
        return "\n  ".join([f"{self.name}: {counted(len(self.faults), 'bad row')}{remedy}", *rows])
