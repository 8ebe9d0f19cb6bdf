"""From a table's columns to listings."""

import re
from collections.abc import Iterator
from functools import cache

from crewtui.files.flights.listing import EVERY_DAY, ListedFlights, Repeat, listing_of
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.table.calendar import earliest_day
from crewtui.files.flights.table.column_values import Cells, wholes
from crewtui.files.flights.table.extras import extras_of
from crewtui.files.flights.values.content import text_of, value_of
from crewtui.files.flights.values.dates import lacks_year, year_before
from crewtui.files.flights.values.times import WrittenTime
from crewtui.files.flights.values.vocabulary import folded
from crewtui.files.flights.values.weekdays import counted_from_zero, language_of, parse_weekdays, with_sunday_as_7
from models.domain.schedule import DAY, HOUR, Clock

_SAID = {  # in a title or a footnote
    "utc": re.compile(r"(times?|zeiten|heures|horarios|orari)\b\D{0,20}\b(utc|gmt|zulu)\b(?!\s?[+-]\s?\d)|\butc times"),
    "local": re.compile(r"times?\b\D{0,20}\b(local|lt)\b|\blocal times?\b|ortszeit|heures? locales?|horas? local"),
}
Days = list[int | None]
Clocks = list[WrittenTime | None]
Offsets = tuple[int | None, int | None]  # how far the written time is ahead of UTC, and how far the airport's clock is


def _first_of(first: Days, second: Days) -> Days:
    return (
        second
        if first.count(None) == len(first)
        else [b if a is None else a for a, b in zip(first, second, strict=True)]
    )


def _identities(cells: Cells) -> tuple[list[str], list[str]]:
    """The ids and the flight numbers. Only a column named exactly "id" must be unique."""
    ids, flights = (wholes(cells.names(name)) for name in ("id", "flight"))
    if cells.headers.get("flight") != "flight" and ("E+" in (text := "".join(flights)) or not text.isascii()):
        flights = cells.values("flight")  # a spreadsheet's 1.21E+02, or full-width digits
    carriers = list(map(cache(lambda text: value_of(text).rstrip(".")), cells.labels("carrier")))
    if len(set(carriers)) > 1 or "carrier" in cells.table.named:
        flights = [
            carrier + text if text[:1].isdigit() else text for carrier, text in zip(carriers, flights, strict=True)
        ]
    promised = cells.headers.get("id", "").lower() == "id"
    if "id" in cells.raw and not promised and len(set(ids)) < len(ids):
        cells.log.note(f"{cells.headers['id']} is not unique, so ids are made from the flight numbers")
        return [""] * len(ids), flights if any(flights) else ids
    first = cells.first_column
    is_spare = not cells.raw.keys() & {"id", "flight"} and 0 not in cells.table.found.values()
    if is_spare and len(set(first)) == len(first) and all(re.fullmatch(r"[\w\-]{1,20}", cell) for cell in first):
        cells.log.note(f"{cells.table.headers[0]} is unique, and gives the ids")
        ids = [text_of(cell) for cell in first]
    return ids, flights


def _is_period(cells: Cells, starts: Days, ends: Days) -> bool:
    """Columns "Start date" and "End date" are a period of validity if far apart, or with days of operation."""
    if any(cells.stamps("departure")[0]) or "arrival_date" not in cells.raw:
        return False
    spans = [end - start for start, end in zip(starts, ends, strict=True) if start is not None and end is not None]
    return sum(abs(span) > 2 for span in spans) > len(spans) / (10 if "days" in cells.raw else 2)


def _calendar(cells: Cells, order: str, options: ReadOptions) -> tuple[Days, Days, list[Repeat | None]]:
    """For each row its day of departure and of arrival, or else when it repeats."""
    count, log = len(cells.lines), cells.log
    earliest = earliest_day(cells, order, options)

    def days(name: str) -> Days:
        return cells.days(name, order, earliest)

    starts, ends = _first_of(days("departure"), days("date")), _first_of(days("arrival"), days("arrival_date"))
    first, last, opening = days("valid_from"), days("valid_to"), "valid_from"
    if _is_period(cells, starts, ends) or ("valid_to" in cells.raw and "valid_from" not in cells.raw):
        log.note("the dates are read as each row's period of validity")
        first, last, starts, ends, opening = starts, _first_of(last, ends), [None] * count, [None] * count, "date"
    if earliest is not None:  # a period without years may have begun before the earliest day
        periods = zip(first, last, cells.stamps(opening)[0], strict=True)
        first = [year_before(a) if a and b and a > b and lacks_year(text) else a for a, b, text in periods]
    if (dated := count - starts.count(None)) and (dated >= count / 2 or "date" in cells.raw):
        for line, day in zip(cells.lines, starts, strict=True):
            if day is None and line not in log.faults:
                log.bad(line, "the departure has no date, though others have")
        _tell_unused_calendar(cells)
        return starts, ends, [None] * count
    for line, start, end in zip(cells.lines, starts, ends, strict=True):
        if (start is not None or end is not None) and line not in log.faults:
            log.bad(line, "it has a date, though " + ("others have none" if dated else "its departure has none"))
    return [None] * count, [None] * count, list(_repeats(cells, first, last))


def _tell_unused_calendar(cells: Cells) -> None:
    """Columns that say when legs fly, beside the dates that win over them."""
    named = {name for name, place in cells.table.named.items() if place is not None}
    named |= (
        {"date"} if named & {"day", "month", "year"} else {"valid_from", "valid_to"} if "period" in named else set()
    )
    beaten = ["date"] if all(cells.stamps("departure")[0]) and "date" in named else []
    for name in filter(cells.raw.__contains__, ("days", "valid_from", "valid_to", *beaten)):
        lists = (re.search(r"(?i)daily|[1-7]\D*[1-7]|[a-z][-,/] ?[a-z]", cell) for cell in set(cells.raw[name]))
        tell = cells.log.warn if name in named or (name == "days" and any(lists)) else cells.log.note
        tell(f"{cells.headers[name]} is not used, as the {'departures' if name == 'date' else 'legs'} have dates")
        cells.log.lossy = True


def _repeats(cells: Cells, first: Days, last: Days) -> Iterator[Repeat | None]:
    texts = cells.values("days")
    weekly = any(texts)
    if counted_from_zero(set(texts)):
        texts = list(map(cache(with_sunday_as_7), texts))
        doubt = "if it is Monday, each leg shows a day early"
        cells.log.warn(f"{cells.headers['days']} counts from 0, which is read as Sunday; {doubt}")
        cells.log.lossy = True
    if (language := language_of(set(texts))) != "English":
        cells.log.note(f"the days are read as {language}")
    weekdays = cells.parse("days", texts, lambda text: parse_weekdays(text, language), needed=weekly)
    if weekly and "freq" in cells.headers["days"].lower() and all(len(text) == 1 for text in texts):
        cells.log.warn(f"{cells.headers['days']} is read as the day of the week (Monday is 1), not as a count")
    for line, days, start, end in zip(cells.lines, weekdays, first, last, strict=True):
        if start is not None and end is not None and end < start:
            cells.log.bad(line, "its period of validity ends before it starts")
        yield Repeat(days or EVERY_DAY, start, end) if weekly or start is not None or end is not None else None


def _stated_times(cells: Cells, clocks: list[Clocks]) -> list[str]:
    """Whether the departures, and the arrivals, are said to be local or UTC."""
    stated = []
    for name, column in zip(("departure", "arrival"), clocks, strict=True):
        words = cells.words(name) | {"local" for time in set(column) if time and time.mark == "local"}
        stated.append("utc" if "utc" in words else "local" if "local" in words else "")
    remarks = folded(" ".join(cells.table.remarks))
    said = [kind for kind, pattern in _SAID.items() if pattern.search(remarks)]
    return said * 2 if len(said) == 1 and not any(stated) else stated


def _dates_clock(cells: Cells, times: str) -> str:
    """The clock of the dates or weekdays, if they have a column of their own and it may not be that of the `times`."""
    name = next((name for name in ("date", "days") if name in cells.raw), None)
    if name is None or any(cells.stamps("departure")[0]):
        return ""
    said = cells.words(name) & {"local", "utc"}
    if len(said) == 1:
        return "" if times in said else min(said)
    return "unsure" if times == "utc" and "departure_local" in cells.raw else ""


def _offsets(time: WrittenTime | None, zone: int | str | Clock | None, in_utc: bool) -> Offsets:
    written = time.offset if time else None
    if written is None and in_utc and zone is not None:
        written = 0
    if isinstance(zone, int):
        return zone if written is None else written, zone
    return written, None if zone is not None or (time and time.mark == "utc") else written


def _airports(
    cells: Cells, table: ListedFlights, side: str, clocks: Clocks, in_utc: bool
) -> tuple[list[str], list[Offsets]]:
    """One end of each row, with its offsets. Zones that are more than an offset go to the table."""
    airports, zones = cells.airports(side), cells.zones(f"{side}_zone")
    if f"{side}_zone" not in cells.raw and all(time.offset is None for time in set(clocks) if time):
        return airports, [(None, None)] * len(airports)
    table.zones |= {a: zone for a, zone in zip(airports, zones, strict=True) if a and isinstance(zone, str | Clock)}
    return airports, list(map(cache(lambda time, zone: _offsets(time, zone, in_utc)), clocks, zones))


def _with_short_offsets(clocks: Clocks, dates: list[str]) -> Clocks:
    """After a date, +2 cannot count days, and so is an offset."""
    if not any(dates):
        return clocks
    return [
        time._replace(days=None, offset=time.days * HOUR)
        if time and time.days and day and time.offset is None
        else time
        for time, day in zip(clocks, dates, strict=True)
    ]


def listed_flights(cells: Cells, order: str, options: ReadOptions) -> ListedFlights:
    """The rows that are sound; the others are in the log."""
    log, (ids, flights), clocks = cells.log, _identities(cells), cells.clocks()
    starts, ends, repeats = _calendar(cells, order, options)
    durations = cells.durations(clocks, options.duration_unit)
    later = cells.parse("arrival_days", cells.values("arrival_days"), _day_count)
    leaving = _with_short_offsets(clocks[0], cells.stamps("departure")[0])
    # Where the departure has no offset, an arrival's +1 is a day even after a date.
    is_zoned = any(time and time.offset is not None for time in set(leaving))
    landing = _with_short_offsets(clocks[1], cells.stamps("arrival")[0]) if is_zoned else clocks[1]
    stated = _stated_times(cells, clocks)
    if {*stated} == {"utc", "local"}:
        if "duration" not in cells.raw:
            raise cells.table.refusal(f"{log.name}: one time is in UTC and one is local; choose two of one kind")
        landing = [None] * len(landing)
    table = ListedFlights([], any(day is not None for day in starts), stated_times=stated[0] or stated[1])
    in_utc = (options.times or table.stated_times) == "utc"
    table.dates_clock = _dates_clock(cells, options.times or table.stated_times)
    if options.times != "utc" or any(time and time.offset in (None, 0) for time in {*leaving, *landing}):
        log.heeded.add("times")
    if options.times and table.stated_times not in ("", options.times):
        kind = "UTC" if options.times == "local" else "local"
        remedy = "--zone alone gives the airports their clocks" if kind == "UTC" else "they are read as UTC"
        log.warn(f"the file calls its times {kind}, but --times {options.times} overrules it; {remedy}")
    origins, start_offsets = _airports(cells, table, "from", leaving, in_utc)
    destinations, end_offsets = _airports(cells, table, "to", landing, in_utc)
    labels = cells.labels("aircraft"), cells.labels("fleet")
    names = zip(cells.lines, ids, flights, origins, destinations, *labels, strict=True)
    extras, table.columns = extras_of(cells)
    lasts = zip(repeats, extras, strict=True)
    rows = zip(names, starts, leaving, ends, landing, later, durations, start_offsets, end_offsets, lasts, strict=True)
    for name, day, start, end_day, end, days, duration, (ahead, home), (end_ahead, away), last in rows:
        if name[0] in log.faults or start is None:
            continue
        if end is None and duration is None:
            log.bad(name[0], "it has neither an arrival nor a duration")
            continue
        if start.days and abs(start.days) > 1:
            log.bad(name[0], f"the departure ends in {start.days:+}; write a UTC offset as {start.days:+03}:00")
            continue
        departure, arrival = ((day or 0) + (start.days or 0)) * DAY + start.minute, None
        if end is not None:
            days = days if end.days is None else end.days
            first = day or 0
            arrival = (
                first + (days or 0) if end_day is None or (days and end_day == first) else end_day
            ) * DAY + end.minute
        known = end_day is not None or bool(days)
        times = (departure, arrival, known, duration, ahead, end_ahead, home, away)
        table.listings.append(listing_of(name + times + last))
    log.lossy |= any(isinstance(zone, str) for zone in table.zones.values())
    return table


def _day_count(text: str) -> int:
    if text.upper() == "P":  # the previous day, as timetable data has it
        return -1
    if not re.fullmatch(r"[+-]?[0-2](\.0)?", text):
        raise ValueError("is not a number of days, such as +1")
    return int(float(text))
