"""A schedule in the product's own CSV form."""

import re
from collections.abc import Iterable, Sequence

from crewtui.files.cells import csv_text
from crewtui.files.disk import PathLike, write_atomically
from crewtui.text import moment_text, offset_text, shown_minute, stamp
from models.domain.schedule import DAY, Clock, Leg, Period, Schedule

Row = tuple[str | int, ...]
Columns = dict[str, Sequence[str | int]]
_REQUIRED = ("id", "from", "to", "departure", "duration")
ENDS_IN_DAY = re.compile(r"@[1-7]$")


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
        **_zone_columns(schedule),
    }
    if schedule.period is Period.WEEKLY:
        days = [str(shown_minute(leg.departure, leg.origin, schedule) // DAY % 7 + 1) for leg in legs]
        columns |= {"id": list(map(_row_id, legs, days)), "days": days}
    return {name: cells for name, cells in columns.items() if name in _REQUIRED or any(cells)}


def _row_id(leg: Leg, day: str) -> str:
    stem = leg.id.removesuffix(f"@{day}")
    return stem if stem and not ENDS_IN_DAY.search(stem) else leg.id


def _with_days_joined(header: list[str], rows: Iterable[Row]) -> list[Row]:
    """Neighbouring legs that differ only in their day share a row."""
    place, joined = header.index("days"), list[Row]()
    alike = [n for n, name in enumerate(header) if name != "days" and not name.endswith("_zone")]
    for row in rows:
        if joined and all(row[n] == joined[-1][n] for n in alike) and str(joined[-1][place])[-1] < str(row[place]):
            joined[-1] = (*row[:place], f"{joined[-1][place]}{row[place]}", *joined[-1][place + 1 :])
        else:
            joined.append(row)
    return joined


def flights_table(schedule: Schedule) -> list[Row]:
    """The header and the rows. An optional column that would be empty is left out."""
    columns = _columns(schedule)
    rows = zip(*columns.values(), strict=True)
    return [tuple(columns), *(_with_days_joined(list(columns), rows) if "days" in columns else rows)]


def flights_csv(schedule: Schedule) -> str:
    return csv_text(flights_table(schedule))


def write_flights(schedule: Schedule, path: PathLike) -> str:
    """Keeps a backup, and returns the new file's fingerprint."""
    return write_atomically(path, flights_csv(schedule), backup=True)
