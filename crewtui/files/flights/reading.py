"""From files to a schedule."""

import csv
from collections.abc import Iterable
from datetime import datetime
from os import PathLike as OsPath

from crewtui.files.disk import PathLike, read_bytes
from crewtui.files.flights.joining import append
from crewtui.files.flights.options import Imported, ReadOptions
from crewtui.files.flights.samples import source_path
from models.errors import InputError
from models.schedule import DAY, Leg, Period, Schedule, to_minute

DEFAULTS = ReadOptions()


def _minute(text: str) -> int:
    if "-" in text:
        return to_minute(datetime.fromisoformat(text))
    hours, _, minutes = text.rpartition(":")
    return int(hours or 0) * 60 + int(minutes)


def read(sources: PathLike | Iterable[PathLike], options: ReadOptions = DEFAULTS) -> Imported:
    schedule = Schedule()
    for source in [sources] if isinstance(sources, str | OsPath) else sources:
        legs, period = [], Period.DAILY
        for line, row in enumerate(csv.DictReader(read_bytes(source_path(source)).decode().splitlines()), 2):
            try:
                start = _minute(row["departure"])
                period = Period.DATED if "-" in row["departure"] else Period.WEEKLY if "days" in row else period
                length = _minute(row["duration"]) if "duration" in row else (_minute(row["arrival"]) - start) % DAY
                rest = [row.get(name, "") for name in ("flight", "aircraft", "fleet")]
                for day in row.get("days") or [""]:
                    at = start + (int(day or 1) - 1) * DAY
                    legs.append(Leg(row["id"] + (day and f"@{day}"), row["from"], row["to"], at, at + length, *rest))
            except (KeyError, ValueError, TypeError) as error:
                raise InputError(f"{source}, line {line}: {error}") from None
        schedule, _ = append(schedule, Schedule(tuple(legs), period))
    return Imported(schedule, (f"Read {len(schedule)} legs",), own_form=True)
