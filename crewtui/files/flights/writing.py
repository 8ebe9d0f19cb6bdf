"""A schedule in the product's own CSV form."""

import re
from collections.abc import Iterator

from crewtui.files.cells import csv_text
from crewtui.files.disk import PathLike, write_atomically
from crewtui.text import moment_text, offset_text, shown_minute, stamp
from models.schedule import DAY, Clock, Leg, Period, Schedule

Row = dict[str, str | int]
_REQUIRED = ("id", "from", "to", "departure", "duration")
_ORDER = ("id", "flight", "from", "to", "days", "departure", "duration", "aircraft", "fleet", "from_zone", "to_zone")
ENDS_IN_DAY = re.compile(r"@[1-7]$")


def clock_cell(clock: Clock) -> str:
    """As in `+01:00 until 2026-03-29 01:00Z then +02:00`."""
    changes = (f" until {moment_text(at, Period.DATED)}Z then {offset_text(offset)}" for at, offset in clock.changes)
    return offset_text(clock.offset) + "".join(changes)


def _leg_rows(schedule: Schedule) -> Iterator[tuple[Leg, Row]]:
    # A departure shows its airport's offset. What it cannot show is written once, where the airport first appears.
    origins = {leg.origin for leg in schedule.legs}
    untold = {name for name, clock in schedule.clocks.items() if clock.changes or name not in origins}
    for leg in schedule.legs:
        row: Row = {"id": leg.id, "flight": leg.flight, "from": leg.origin, "to": leg.destination}
        row |= {"departure": stamp(leg.departure, leg.origin, schedule), "duration": leg.duration}
        row |= {"aircraft": leg.aircraft, "fleet": leg.fleet}
        for column, airport in (("from_zone", leg.origin), ("to_zone", leg.destination)):
            if airport in untold:
                untold.remove(airport)
                row[column] = clock_cell(schedule.clock(airport))
        yield leg, row


def _weekly_rows(schedule: Schedule) -> list[Row]:
    """Neighbouring legs that differ only in their day share a row."""
    rows: list[Row] = []
    for leg, row in _leg_rows(schedule):
        day = str(shown_minute(leg.departure, leg.origin, schedule) // DAY % 7 + 1)
        stem = leg.id.removesuffix(f"@{day}")
        row["id"] = stem if stem and not ENDS_IN_DAY.search(stem) else leg.id
        if rows and row.items() <= rows[-1].items() and str(rows[-1]["days"])[-1] < day:
            rows[-1]["days"] = f"{rows[-1]['days']}{day}"
        else:
            rows.append(row | {"days": day})
    return rows


def flights_table(schedule: Schedule) -> list[list[str | int]]:
    """The header and the rows. An optional column that would be empty is left out."""
    weekly = schedule.period is Period.WEEKLY
    rows = _weekly_rows(schedule) if weekly else [row for _, row in _leg_rows(schedule)]
    needed = (*_REQUIRED, "days") if weekly else _REQUIRED
    header = [name for name in _ORDER if name in needed or any(row.get(name) for row in rows)]
    return [list(header), *([row.get(name, "") for name in header] for row in rows)]


def flights_csv(schedule: Schedule) -> str:
    return csv_text(flights_table(schedule))


def write_flights(schedule: Schedule, path: PathLike) -> None:
    write_atomically(path, flights_csv(schedule))
