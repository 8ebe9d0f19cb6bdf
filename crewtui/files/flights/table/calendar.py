"""What a table's dates leave open: the order of day and month, and the year."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import pairwise

from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.remarks import doubt_swapped_dates
from crewtui.files.flights.values import dates
from crewtui.files.flights.values.vocabulary import meaning_of
from crewtui.files.flights.values.weekdays import weekdays_in

CALENDAR_CYCLE = 28  # years, in which each date falls on each weekday
_FORMS = {"dmy": r"\bdd?\W?mm?\W?yy", "mdy": r"\bmm?\W?dd?\W?yy", "ymd": r"yy\W?mm?\W?dd?\b"}
_LEADING_WEEKDAY = re.compile(r"([^\W\d_]{3,10})\.?,?\s+(?=\d\d?[-/.]\d|.*[^\W\d_]{3})")


def _departure_dates(cells: Cells) -> list[str]:
    return cells.stamps("departure")[0] if any(cells.stamps("departure")[0]) else cells.stamps("date")[0]


def _stated_weekdays(cells: Cells) -> set[tuple[str, int]]:
    """Dates, each with the weekday that its row or its own cell names."""
    written = cells.raw["departure" if any(cells.stamps("departure")[0]) or "date" not in cells.raw else "date"]
    rows = set(zip(_departure_dates(cells), written, cells.values("days"), strict=True))
    named = ((text, match[1] if (match := _LEADING_WEEKDAY.match(cell)) else day) for text, cell, day in rows)
    return {(text, days[0]) for text, day in named if text and len(days := weekdays_in(day)) == 1}


def _fall_as_stated(stated: set[tuple[str, int]], order: str, earliest: int = dates.LEAP_YEAR) -> bool:
    days = dates.days_of({text for text, _ in stated}, order, earliest)
    return bool(stated) and all(text in days and dates.date_of(days[text]).isoweekday() == day for text, day in stated)


def _stated_orders(cells: Cells, orders: list[str]) -> list[str]:
    """Those that a header spells out, as in Date (MM/DD/YYYY), or that a column of months bears out."""
    headers = " ".join(cells.headers.values()).lower()
    if spelt := [order for order, form in _FORMS.items() if re.search(form, headers) and order in orders]:
        return spelt
    months = next((texts for name, texts in cells.own.items() if meaning_of(name)[0] == {"month"}), [])
    stated = {(text, dates.month_name(month)) for text, month in zip(_departure_dates(cells), months, strict=False)}

    def fits(order: str) -> bool:
        days = dates.days_of({text for text, _ in stated}, order)
        return all(
            text in days and dates.month_name(str(dates.date_of(days[text]).month)) == name for text, name in stated
        )

    return list(filter(fits, orders))


def date_order(cells: Cells, tables: Iterable[Cells], options: ReadOptions) -> str:
    """The order of day and month that fits the dates. If several fit, the weekdays or the other `tables` decide."""
    log, (texts, spans) = cells.log, cells.date_texts()
    if not texts:
        return options.date_order or "ymd"
    starts = {*cells.stamps("departure")[0], *cells.stamps("date")[0]} - {""}
    doubt_swapped_dates(starts, log)
    log.heeded.add("date_order")
    if options.date_order:
        return options.date_order
    orders, everywhere = dates.possible_orders(texts, spans), texts
    if len(orders) > 1:
        orders = _stated_orders(cells, orders) or orders
    if len(orders) > 1 and not any(map(dates.lacks_year, texts)):
        stated = _stated_weekdays(cells)
        orders = [order for order in orders if _fall_as_stated(stated, order)] or orders
    if len(orders) > 1:
        everywhere = dates.unclear(text for table in tables for text in table.date_texts()[0])
        orders = [order for order in orders if order in dates.possible_orders(everywhere)] or orders
    # If all legs share one date, either reading gives the same schedule, unless something depends on the calendar.
    by_options = options.dates or options.times == "local" or options.zones or options.repeats == "weekly"
    by_calendar = by_options or cells.raw.keys() & {"days", "valid_to"}
    if len(orders) > 1 and (by_calendar or not len(everywhere) == len(starts) == 1):
        text = next(t for t in texts if len({str(dates.reading(t, order)) for order in orders}) > 1)
        meanings = " or ".join(dates.reading(text, order) for order in orders)
        options_text = " or ".join(f"--date-order {order}" for order in orders)
        raise cells.table.refusal(
            f"{log.name}: the date {text} is ambiguous: {meanings}; say which with {options_text}"
        )
    doubt = "; they could be month first, which moves all legs alike (--date-order mdy)" if len(orders) > 1 else ""
    log.note(f"dates are read {dates.ORDERS[orders[0]]}{doubt}")
    # Dates that read alike in every order say nothing of the next file's.
    if len({tuple(dates.days_of(texts, order).values()) for order in ("dmy", "mdy")}) > 1 and len(orders) == 1:
        cells.shown_order = orders[0]
    return orders[0]


def _opening_day(days: Iterable[int]) -> date:
    """The first of some days of a leap year. A season that runs over the new year opens after its longest gap."""
    ordered = sorted(set(days))
    gap, after = max(((b - a, b) for a, b in pairwise(ordered)), default=(0, 0))
    return dates.date_of(after if gap > ordered[0] + 366 - ordered[-1] + 31 else ordered[0])


def earliest_day(cells: Cells, order: str, options: ReadOptions) -> int | None:
    """The day from which dates without a year count: by --dates, the weekdays, a title, or else the present."""
    if options.dates and options.dates[0] != date.min:
        return dates.day_number(options.dates[0])
    yearless = dates.days_of(filter(dates.lacks_year, set(_departure_dates(cells))), order)
    if not yearless or ("days" in cells.raw and cells.raw.keys() & {"valid_to", "arrival_date"}):
        return None  # in a period of validity, the year decides which legs there are
    opening, today = _opening_day(yearless.values()), date.today()
    titled = [int(year) for year in re.findall(r"\b20[0-6]\d\b", " ".join(cells.table.remarks))[:1]]

    def start(year: int) -> int:
        return dates.day_number(date(year, opening.month, 1))

    near = sorted(
        range(today.year - CALENDAR_CYCLE, today.year + 2), key=lambda year: abs(start(year) - dates.day_number(today))
    )
    years = [year for year in (*titled, *near) if len(dates.days_of(yearless, order, start(year))) == len(yearless)]
    years = [
        year for year in years if max(dates.days_of(yearless, order, start(year)).values()) < start(year + 1)
    ] or near
    stated = _stated_weekdays(cells)
    fitting = next((year for year in years if _fall_as_stated(stated, order, start(year))), None)
    year = fitting or years[0]
    why = "the weekdays fit it" if fitting else "a title names it" if year in titled else "it is nearest to today"
    tell = cells.log.note if fitting else cells.log.warn
    tell(f"the dates have no year, and start in {year}, as {why}; --dates FIRST.. gives another")
    cells.log.lossy = True
    return start(year)
