"""From a table's columns to listings."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from crewtui.files.flights.columns import Cells, whole
from crewtui.files.flights.content import text_of
from crewtui.files.flights.listing import EVERY_DAY, Listing, Repeat, Timetable
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.times import TimeOfDay
from crewtui.files.flights.weekdays import parse_weekdays
from models.schedule import DAY, HOUR, Clock

Days = list[int | None]


class _End(NamedTuple):
    """The departure or the arrival of a row."""

    airport: str
    day: int | None
    time: TimeOfDay | None
    zone: int | str | Clock | None


def _first_of(first: Days, second: Days) -> Days:
    return [a if a is not None else b for a, b in zip(first, second, strict=True)]


def _identities(cells: Cells) -> tuple[list[str], list[str]]:
    """The ids and the flight numbers. Only a column that is named id, and no more, is held to be unique."""
    ids, flights = ([whole(text) for text in cells.names(name)] for name in ("id", "flight"))
    carriers = cells.labels("carrier")
    if len(set(carriers)) > 1:
        flights = [
            carrier + text if text[:1].isdigit() else text for carrier, text in zip(carriers, flights, strict=True)
        ]
    promised = cells.headers.get("id", "").lower() == "id"
    if "id" in cells.raw and not promised and len(set(ids)) < len(ids):
        cells.account.note(f"{cells.headers['id']} is not unique, so ids are made from the flight numbers")
        return [""] * len(ids), flights if any(flights) else ids
    first = cells.first_column
    is_spare = not cells.raw.keys() & {"id", "flight"} and 0 not in cells.table.found.values()
    if is_spare and len(set(first)) == len(first) and all(re.fullmatch(r"[\w\-]{1,20}", cell) for cell in first):
        cells.account.note(f"{cells.table.headers[0]} is unique, and gives the ids")
        ids = [text_of(cell) for cell in first]
    return ids, flights


def _is_period(cells: Cells, starts: Days, ends: Days) -> bool:
    """Start date and End date are a period of validity when they lie far apart, or have days of operation."""
    if any(cells.stamps("departure")[0]) or "arrival_date" not in cells.raw:
        return False
    spans = [end - start for start, end in zip(starts, ends, strict=True) if start is not None and end is not None]
    return sum(span > 2 for span in spans) > len(spans) / (10 if "days" in cells.raw else 2)


def _calendar(cells: Cells, order: str) -> tuple[Days, Days, list[Repeat | None]]:
    """For each row its day of departure and of arrival, or else when it repeats."""
    count, account = len(cells.lines), cells.account
    starts = _first_of(cells.days("departure", order), cells.days("date", order))
    ends = _first_of(cells.days("arrival", order), cells.days("arrival_date", order))
    first, last = cells.days("valid_from", order), cells.days("valid_to", order)
    if _is_period(cells, starts, ends) or ("valid_to" in cells.raw and "valid_from" not in cells.raw):
        account.note("the dates are read as each row's period of validity")
        first, last, starts, ends = starts, _first_of(last, ends), [None] * count, [None] * count
    if (dated := count - starts.count(None)) and (dated >= count / 2 or "date" in cells.raw):
        for line, day in zip(cells.lines, starts, strict=True):
            if day is None and line not in account.faults:
                account.bad(line, "the departure has no date, though others have")
        if "days" in cells.raw:
            several = any(re.search(r"(?i)daily|[1-7]\D*[1-7]|[a-z][-,/] ?[a-z]", c) for c in set(cells.raw["days"]))
            (account.warn if several else account.note)(f"{cells.headers['days']} is not used, as the legs have dates")
            account.lossy = True
        return starts, ends, [None] * count
    for line, start, end in zip(cells.lines, starts, ends, strict=True):
        if (start is not None or end is not None) and line not in account.faults:
            account.bad(line, "it has a date, though " + ("others have none" if dated else "its departure has none"))
    return [None] * count, [None] * count, list(_repeats(cells, first, last))


def _repeats(cells: Cells, first: Days, last: Days) -> Iterator[Repeat | None]:
    texts = cells.values("days")
    weekly = any(texts)
    weekdays = cells.parse("days", texts, parse_weekdays, needed=weekly)
    if weekly and "freq" in cells.headers["days"].lower() and all(len(text) == 1 for text in texts):
        cells.account.warn(f"{cells.headers['days']} is read as the day of the week (Monday is 1), not as a count")
    for line, days, start, end in zip(cells.lines, weekdays, first, last, strict=True):
        if start is not None and end is not None and end < start:
            cells.account.bad(line, "its period of validity ends before it starts")
        yield Repeat(days or EVERY_DAY, start, end) if weekly or start is not None or end is not None else None


def _stated_times(cells: Cells, clocks: list[list[TimeOfDay | None]]) -> list[str]:
    """Whether the departures, and the arrivals, are said to be local or UTC."""
    stated = []
    for name, column in zip(("departure", "arrival"), clocks, strict=True):
        words = cells.words(name) | {"local" for time in set(column) if time and time.mark == "local"}
        stated.append("utc" if "utc" in words else "local" if "local" in words else "")
    return stated


def _offsets(end: _End, in_utc: bool, table: Timetable) -> tuple[int | None, int | None]:
    """How far the written time is ahead of UTC, and how far the airport's clock is."""
    written = end.time.offset if end.time else None
    if end.time and end.day is not None and written is None and end.time.days is not None and abs(end.time.days) > 1:
        written = end.time.days * HOUR  # after a date, +2 can only be an offset
    if isinstance(end.zone, int):
        return (0 if in_utc else end.zone) if written is None else written, end.zone
    if end.zone is not None:
        table.zones[end.airport] = end.zone
    if written is None:
        return (0 if in_utc and table.zones else None), None
    return written, None if end.time and end.time.mark == "utc" else written


def timetable(cells: Cells, order: str, options: ReadOptions) -> Timetable:
    """The rows that are sound; the others are in the account."""
    ids, flights = _identities(cells)
    clocks = cells.clocks()
    starts, ends, repeats = _calendar(cells, order)
    durations = cells.durations(clocks, options.duration_unit)
    later = cells.parse("arrival_days", cells.values("arrival_days"), _day_count)
    departures = map(_End, cells.airports("from"), starts, clocks[0], cells.zones("from_zone"))
    arrivals = map(_End, cells.airports("to"), ends, clocks[1], cells.zones("to_zone"))
    stated = _stated_times(cells, clocks)
    table = Timetable([], any(day is not None for day in starts), stated_times=stated[0])
    in_utc = [(options.times or said or stated[0]) == "utc" for said in stated]
    if {*stated} == {"utc", "local"} and "duration" in cells.raw:
        arrivals = (end._replace(time=None) for end in arrivals)  # type: ignore[assignment]
    elif {*stated} == {"utc", "local"}:
        raise cells.table.refusal(f"{cells.account.name}: one time is in UTC and one is local; choose two of one kind")
    faults, labels = cells.account.faults, zip(cells.labels("aircraft"), cells.labels("fleet"), strict=True)
    rows = zip(cells.lines, ids, flights, labels, departures, arrivals, later, durations, repeats, strict=True)
    for line, name, flight, (aircraft, fleet), start, end, days, duration, repeat in rows:
        if line in faults or start.time is None:
            continue
        if end.time is None and duration is None:
            cells.account.bad(line, "it has neither an arrival nor a duration")
            continue
        written, local = zip(_offsets(start, in_utc[0], table), _offsets(end, in_utc[1], table), strict=True)
        shift = (start.time.days or 0) if written[0] is None or abs(start.time.days or 0) < 2 else 0
        if abs(shift) > 1:
            cells.account.bad(line, f"the departure ends in {shift:+}; write a UTC offset as {shift:+03}:00")
        day, arrival = start.day or 0, None
        days = end.time.days if end.time and end.time.days is not None else days
        if end.time:
            arrival = (day + (days or 0) if end.day is None else end.day) * DAY + end.time.minute
        known = end.day is not None or bool(days)
        times = ((day + shift) * DAY + start.time.minute, arrival, known, duration)
        airports = (start.airport, end.airport)
        table.listings.append(Listing(line, name, flight, *airports, aircraft, fleet, *times, *written, *local, repeat))
    cells.account.lossy |= any(isinstance(zone, str) for zone in table.zones.values())
    return table


def _day_count(text: str) -> int:
    if not re.fullmatch(r"[+-]?[0-2](\.0)?", text):
        raise ValueError("is not a number of days, such as +1")
    return int(float(text))
