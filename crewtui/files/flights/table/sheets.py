"""A workbook with a sheet for each day, as one table."""

import re
from collections.abc import Sequence
from dataclasses import replace

from crewtui.files.flights.formats.grid import Grid
from crewtui.files.flights.listing import SHEET_ROWS, ReadingLog
from crewtui.files.flights.table.layout import FlightTable, sample
from crewtui.files.flights.values import dates
from crewtui.files.flights.values.content import column_kind, kind_of, value_of
from crewtui.files.flights.values.weekdays import language_of, weekdays_in
from crewtui.text import some

FIRST_DAY = dates.parse_date("2000-12-31", "ymd")  # so that day 1 is a Monday


def _date_in(text: str) -> str:
    """The date that a name or a title ends with, or is."""
    words = value_of(text).replace("_", " ").split()
    for part in (" ".join(words[start:]) for start in range(max(0, len(words) - 4), len(words))):
        if (kind_of(part) == "date" and not dates.is_serial(part)) or dates.lacks_year(part):
            return part
    return "/".join(re.findall(r"\d\d", text)) if re.fullmatch(r"\d{6}", text) and not text.startswith("20") else ""


def days_named(names: Sequence[str]) -> list[str]:
    """The dates or the weekdays that these sheets or files are named for; empty for a name that is neither."""
    words = [re.sub(r"\d+(st|nd|rd|th)?", "", name).strip(" -_.") for name in names]  # Tue 3 is no list of two days
    language = language_of(words)
    weekdays = [weekdays_in(word, language) if re.search(r"[^\W\d_]{2}", word) else () for word in words]
    numbered = [re.fullmatch(r"(?i)(?:day|tag|jour|d[ií]a|giorno)[ _-]?(\d{1,3})", name.strip()) for name in names]
    return [
        _date_in(name) or "".join(map(str, days)) or (dates.date_of(FIRST_DAY + int(n[1])).isoformat() if n else "")
        for name, days, n in zip(names, weekdays, numbered, strict=True)
    ]


def _dates_of(table: FlightTable) -> set[str]:
    """The days that its own columns name."""
    for name in ("date", "departure", "day", "days"):
        if (place := table.found.get(name)) is not None:
            if name == "departure" and column_kind(sample(table.grid, table.start, place + 1)[place]) != "stamp":
                continue
            places = (
                [table.found[part] for part in ("month", "day") if part in table.found] if name == "day" else [place]
            )
            cells = {
                " ".join(cells[p] for p in places)
                for _, cells in table.body
                if max(places) < len(cells) and sum(map(bool, cells)) > 2
            }
            return {dates.split_stamp(value_of(cell))[0] or cell for cell in cells} - {""}
    return set()


def has_dates(table: FlightTable) -> bool:
    return bool(_dates_of(table))


def _titled_day(table: FlightTable) -> str:
    titles = (cell for _, cells in table.grid.rows[: table.start - 1] for cell in cells)
    return next(filter(None, map(_date_in, titles)), "")


def _days(tables: Sequence[FlightTable], log: ReadingLog) -> list[str]:
    """For each sheet, the day that its title or its name gives, if those tell the sheets apart."""
    for days in ([_titled_day(table) for table in tables], days_named([table.grid.sheet for table in tables])):
        named = list(filter(None, days))
        if len(set(named)) == len(named) > 1 and len({day.isdigit() and len(day) < 8 for day in named}) == 1:
            return days
    numbers = [table.grid.sheet.strip() for table in tables]
    if len(numbers) > 2 and all(re.fullmatch(r"0?[1-9]|[12]\d|3[01]", number) for number in numbers):
        log.warn("the sheets' numbers are read as days, with day 1 as 2001-01-01; --sheet reads one alone")
        return days_named([f"day {number}" for number in numbers])
    return [""] * len(tables)


def joined(tables: Sequence[FlightTable], best: FlightTable, log: ReadingLog) -> FlightTable | None:
    """The sheets that have the columns of the `best`, and each their own days. Others may be drafts or seasons."""
    tables = [table for table in tables if table.columns == best.columns and table.grid.sheet]
    tables = list({table.grid.sheet: table for table in reversed(tables)}.values())[::-1]
    if len(tables) < 2:
        return None
    own = [_dates_of(table) for table in tables]
    if any(own):
        days = [""] * len(tables)
        if len(set().union(*own)) < sum(map(len, own)) or not all(own) or "valid_to" in best.found:
            return None
    else:
        days = _days(tables, log)
        tables, days = [table for table, day in zip(tables, days, strict=True) if day], list(filter(None, days))
        if not tables:
            return None
    first = tables[0]
    log.sheets = [table.grid.sheet for table in tables]
    grid = Grid(first.grid.rows[: first.start], f"workbook, sheets {some(log.sheets, 7)}", sheet=first.grid.sheet)
    for number, table in enumerate(tables):
        places = [table.headers.index(header) if header in table.headers else -1 for header in first.headers]
        for line, cells in table.body:
            moved = (
                cells if table.headers == first.headers else [cells[p] if 0 <= p < len(cells) else "" for p in places]
            )
            grid.rows.append((number * SHEET_ROWS + line, moved))
    sections = {number * SHEET_ROWS: day for number, day in enumerate(days) if day}
    return replace(first, grid=grid, sections=sections)
