"""A schedule in the product's own CSV form."""

from collections.abc import Iterable, Sequence
from functools import cache

from crewtui.files.cells import csv_text
from crewtui.files.disk import PathLike, write_atomically
from crewtui.files.flights.formats.grid import Grid
from crewtui.files.flights.listing import ENDS_IN_DAY, ReadingLog
from crewtui.files.flights.options import OWN_MARK, ReadOptions, is_column_name
from crewtui.files.flights.table.layout import find_table, sampling_step
from crewtui.files.flights.table.leftovers import claim_leftovers
from crewtui.text import moment_text, offset_text, shown_minute, stamp
from models.domain.errors import InputError
from models.domain.schedule import DAY, Clock, ColumnValue, Leg, Period, Schedule

Row = tuple[ColumnValue, ...]
Columns = dict[str, Sequence[ColumnValue]]
_REQUIRED = ("id", "from", "to", "departure", "duration")


def clock_cell(clock: Clock) -> str:
    """As in `+01:00 until 2026-03-29 01:00Z then +02:00`."""
    changes = (f" until {moment_text(at, Period.DATED)}Z then {offset_text(offset)}" for at, offset in clock.changes)
    return offset_text(clock.offset) + "".join(changes)


def _zone_columns(schedule: Schedule) -> Columns:
    """The clocks that departures' offsets do not give in full. Each is written where its airport first appears."""
    origins = {leg.origin for leg in schedule.legs}
    untold = {a: clock_cell(clock) for a, clock in schedule.clocks.items() if clock.changes or a not in origins}
    starts, ends = [""] * len(schedule), [""] * len(schedule)
    for place, leg in enumerate(schedule.legs):
        if not untold:
            break
        starts[place], ends[place] = untold.pop(leg.origin, ""), untold.pop(leg.destination, "")
    return {"from_zone": starts, "to_zone": ends}


def _cell(value: ColumnValue) -> ColumnValue:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _own_columns(schedule: Schedule) -> Columns:
    if bad := [name for name in schedule.columns if not is_column_name(name)]:
        raise InputError(f"{bad[0]!r} cannot name one of the flights' own columns")

    @cache
    def cells(values: tuple[tuple[str, ColumnValue], ...]) -> Row:
        known = dict(values)
        return tuple(_cell(known.get(name, "")) for name in schedule.columns)

    rows = [cells(leg.columns) for leg in schedule.legs] if schedule.columns else []
    return {name: [row[place] for row in rows] for place, name in enumerate(schedule.columns)}


def _columns(schedule: Schedule) -> Columns:
    legs = schedule.legs
    columns: Columns = {
        "id": [leg.id for leg in legs],
        "flight": [leg.flight for leg in legs],
        "from": [leg.origin for leg in legs],
        "to": [leg.destination for leg in legs],
        "days": [],
        "departure": [stamp(leg.departure, leg.origin, schedule) for leg in legs],
        "duration": [leg.duration for leg in legs],
        "aircraft": [leg.aircraft for leg in legs],
        "fleet": [leg.fleet for leg in legs],
        "ride_only": ["yes" if leg.ride_only else "" for leg in legs],
        "fare": [_cell(leg.fare) if leg.fare else "" for leg in legs],
        "pilots": [leg.pilots or "" for leg in legs],
        "rest_class": [leg.rest_class or "" for leg in legs],
        **_zone_columns(schedule),
    }
    if schedule.period is Period.WEEKLY:
        days = [str(shown_minute(leg.departure, leg.origin, schedule) // DAY % 7 + 1) for leg in legs]
        columns |= {"id": list(map(_row_id, legs, days)), "days": days}
    return {name: cells for name, cells in columns.items() if name in _REQUIRED or any(cells)} | _own_columns(schedule)


def _row_id(leg: Leg, day: str) -> str:
    stem = leg.id.removesuffix(f"@{day}")
    return stem if stem and not ENDS_IN_DAY.search(stem) else leg.id


def _with_days_joined(header: list[str], rows: Iterable[Row]) -> list[Row]:
    """Neighbouring legs that differ only in their day share a row."""
    place, joined = header.index("days"), list[Row]()
    alike = [n for n, name in enumerate(header) if name != "days" and name not in ("from_zone", "to_zone")]
    for row in rows:
        if joined and all(row[n] == joined[-1][n] for n in alike) and str(joined[-1][place])[-1] < str(row[place]):
            joined[-1] = (*row[:place], f"{joined[-1][place]}{row[place]}", *joined[-1][place + 1 :])
        else:
            joined.append(row)
    return joined


def _marked(header: list[str], own: Iterable[str], rows: list[Row]) -> list[str]:
    """The header, with a mark before each of the flights' own columns that the reader would take for another."""
    seen = rows[:: sampling_step(len(rows))]  # the reader judges a column by these
    body = [(line, list(map(str, row))) for line, row in enumerate(seen, 2)]
    while table := find_table(Grid([(1, header), *body], "", separator=","), ReadOptions()):
        claim_leftovers(table, ReadingLog(""))
        if not (mistaken := {name for name in own if name in header and name not in table.own}):
            break
        header = [OWN_MARK + name if name in mistaken else name for name in header]
    return header


def flights_table(schedule: Schedule) -> list[Row]:
    """The header and the rows. An optional column that would be empty is left out."""
    columns = _columns(schedule)
    header, rows = list(columns), list(zip(*columns.values(), strict=True))
    rows = _with_days_joined(header, rows) if "days" in columns else rows
    return [tuple(_marked(header, schedule.columns, rows) if schedule.columns else header), *rows]


def flights_csv(schedule: Schedule) -> str:
    return csv_text(flights_table(schedule))


def write_flights(schedule: Schedule, path: PathLike) -> str:
    """Keeps a backup, and returns the new file's fingerprint."""
    return write_atomically(path, flights_csv(schedule), backup=True)
