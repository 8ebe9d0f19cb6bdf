"""What the user can say about a schedule file, and what reading it gives."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal, NamedTuple

from models.domain.errors import InputError
from models.domain.schedule import Schedule

# The names that `--column NAME=HEADER` takes, and what each holds.
COLUMNS = {
    "id": "unique name of the leg",
    "flight": "flight number",
    "from": "departure airport",
    "to": "arrival airport",
    "departure": "departure time, with or without its date",
    "arrival": "arrival time, with or without its date",
    "duration": "block time",
    "date": "date of departure",
    "days": "days of operation",
    "aircraft": "tail",
    "fleet": "aircraft type",
    "ride_only": "yes for a leg that needs no crew",
    "fare": "what riding the leg costs",
    "pilots": "pilots on board",
    "rest_class": "class of the pilots' rest facility",
    "carrier": "airline code, put before the flight number",
    "route": "both airports, as in ATH-HER",
    "times": "both times, as in 07:25-08:15",
    "arrival_date": "date of arrival",
    "arrival_days": "days from departure to arrival, as in +1",
    "departure_hour": "hour of departure",
    "departure_minute": "minute of departure",
    "arrival_hour": "hour of arrival",
    "arrival_minute": "minute of arrival",
    "from_zone": "UTC offset or time zone of the departure airport",
    "to_zone": "UTC offset or time zone of the arrival airport",
    "valid_from": "first date of operation",
    "valid_to": "last date of operation",
    "period": "first and last date of operation, as in 05JAN26-18JAN26",
    "year": "year of departure",
    "month": "month of departure",
    "day": "day of the month of departure",
    "cancelled": "a mark on the rows that do not fly",
}
CREW_COLUMNS = ("ride_only", "fare", "pilots", "rest_class")
# The columns of the product's own form. None of the flights' own can have one of these names.
OWN_FORM = ("id", "flight", "from", "to", "days", "departure", "arrival", "duration", "aircraft", "fleet")
RESERVED = frozenset((*OWN_FORM, "from_zone", "to_zone", *CREW_COLUMNS))
OWN_MARK = "own:"  # before a header, it says that the column is one of the flights' own, whatever it looks like
CHOICES = {
    "times": ("local", "utc"),
    "date_order": ("dmy", "mdy", "ymd"),
    "duration_unit": ("minutes", "hours", "h.mm", "hhmm"),
    "repeats": ("daily", "weekly"),
}
NO_LAYOUT = "none"
SKIP_HINT = "--skip-bad-rows reads the other rows"


class Mend(NamedTuple):
    """Other cells for a row of a file; none to leave the row out."""

    file: str
    line: int
    cells: tuple[str, ...] = ()


class BadRow(NamedTuple):
    file: str
    line: int
    place: str  # as in "row 4 of Monday"
    cause: str
    headers: tuple[str, ...] = ()
    cells: tuple[str, ...] = ()  # none if the row cannot be mended by itself


@dataclass(frozen=True)
class ReadOptions:
    """An option left at its default is inferred from the file."""

    times: Literal["local", "utc"] | None = None
    columns: tuple[tuple[str, str], ...] = ()  # (a name in COLUMNS, a header or a place from 1; "" for no column)
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    dates: tuple[date, date] | None = None  # the first and the last day of departure to keep
    fleets: tuple[str, ...] = ()
    zones: tuple[tuple[str, str], ...] = ()  # (airport, a zone's name or an offset)
    sheet: str | None = None
    encoding: str | None = None
    duration_unit: Literal["minutes", "hours", "h.mm", "hhmm"] | None = None
    skip_bad_rows: bool = False
    repeats: Literal["daily", "weekly"] | None = None  # take a dated day or week as one that repeats
    layout: str | None = None  # a saved layout's name, or NO_LAYOUT; by default it is found by the headers
    save_layout: str | None = None
    mends: tuple[Mend, ...] = ()

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (value := getattr(self, name)) not in (None, *choices):
                raise InputError(f"{name}: {value!r} is none of {', '.join(choices)}")

    def for_another_file(self) -> "ReadOptions":
        """Without the options that fit only the file that they were given for."""
        layout = NO_LAYOUT if self.layout == NO_LAYOUT else None
        return replace(self, columns=(), sheet=None, encoding=None, layout=layout, save_layout=None, mends=())


def flag(option: str) -> str:
    """The command line's name for a field of `ReadOptions`."""
    names = {"columns": "column", "zones": "zone", "fleets": "fleet", "repeats": "as"}
    return "--" + names.get(option, option).replace("_", "-")


class Layout(NamedTuple):
    """How to read a kind of file, which is known by its row of headers."""

    name: str = ""
    headers: tuple[str, ...] = ()
    options: ReadOptions = ReadOptions()


@dataclass(frozen=True)
class Imported:
    """A schedule, and notes on how it was read. The table's details are those of the first file."""

    schedule: Schedule
    notes: tuple[str, ...] = ()  # what was read and guessed; the first line sums it up
    warnings: tuple[str, ...] = ()
    own_form: bool = False  # saving the schedule over the file loses nothing
    columns: Mapping[str, str] = field(default_factory=dict)  # name in COLUMNS: header
    headers: tuple[str, ...] = ()
    preview: tuple[tuple[str, ...], ...] = ()
    bad_rows: tuple[BadRow, ...] = ()  # those that were skipped
    layout: Layout = field(default_factory=Layout)  # as it was read; it has a name if a saved one was used
    could_repeat: Literal["daily", "weekly"] | None = None  # if it is a single dated day or week


class UnreadableTable(InputError):
    """A table that other options might read. It carries what a dialog needs to ask for them."""

    def __init__(
        self,
        message: str,
        columns: Mapping[str, str] | None = None,
        headers: tuple[str, ...] = (),
        preview: tuple[tuple[str, ...], ...] = (),
    ) -> None:
        super().__init__(message)
        self.columns, self.headers, self.preview = columns or {}, headers, preview
        self.bad_rows: tuple[BadRow, ...] = ()
        self.has_good_rows = False
        self.layout = Layout()


def is_column_name(name: str) -> bool:
    """Whether one of the flights' own columns may have this name."""
    return name.isidentifier() and name.lower() not in RESERVED


def parse_dates(text: str) -> tuple[date, date]:
    """2026-03-02..2026-03-08, one day, or a range with one end left open."""
    day = r"(\d{4}-\d\d-\d\d)?"
    if (match := re.fullmatch(rf"\s*{day}\s*(\.\.|[:,/]|to)?\s*{day}\s*", text)) and (match[1] or match[3]):
        try:
            first = date.fromisoformat(match[1]) if match[1] else date.min
            last = date.fromisoformat(match[3]) if match[3] else date.max if match[2] else first
        except ValueError as error:
            raise InputError(f"--dates: {text}: {error}") from None
        if first <= last:
            return first, last
    raise InputError(f"--dates: {text!r} is not a first and a last day, such as 2026-03-02..2026-03-08")
