"""From rows that repeat to single legs, and the choice of dates and fleets."""

from collections.abc import Iterator, Sequence
from datetime import date

from crewtui.files import size_limits
from crewtui.files.flights.listing import ENDS_IN_DAY, ListedFlights, Listing, ReadingLog, Repeat
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.values.dates import compact, date_of, day_number
from crewtui.text import counted, some
from models.domain.errors import InputError
from models.domain.schedule import DAY, Period


def require_size(count: int, name: str) -> None:
    if count > size_limits.LEGS:
        cause = f"{count:,} legs are more than the limit of {size_limits.LEGS:,}"
        raise InputError(f"{name}: {cause}; choose a part with --dates or --fleet")


def is_of_fleet(fleet: str, options: ReadOptions) -> bool:
    return not options.fleets or any(fleet.upper() == wanted.strip().upper() for wanted in options.fleets)


def _operating_days(repeat: Repeat, first: int, last: int) -> Iterator[range]:
    """For each weekday, its days from `first` to `last`. Fortnights count from the start of the row's own period."""
    start, step = first if repeat.first is None else repeat.first, 7 * repeat.every_weeks
    for weekday in repeat.weekdays:
        day = start + (weekday - 4 - start) % 7  # day 0 was a Thursday
        day += max(0, -((day - first) // step)) * step
        yield range(day, (last if repeat.last is None else min(last, repeat.last)) + 1, step)


def _window(rows: list[Listing], options: ReadOptions, log: ReadingLog) -> tuple[int, int]:
    """The days to lay the rows out on: those asked for, or else all that the file names."""
    named = [day for row in rows if row.repeat for day in row.repeat[1:3] if day is not None]
    first, last = options.dates or (date.min, date.max)
    has_end = any(row.repeat and row.repeat.last is not None for row in rows)
    if (first == date.min and not named) or (last == date.max and not has_end):
        raise InputError(f"{log.name}: the schedule has no last day or no first; give both with --dates FIRST..LAST")
    window = (
        min(named) if first == date.min else day_number(first),
        max(named) if last == date.max else day_number(last),
    )
    if not options.dates and any(not row.repeat or None in row.repeat[1:3] for row in rows):
        log.note(f"open periods are taken from {date_of(window[0])} to {date_of(window[1])}; --dates changes that")
    return window


def _dates_of(rows: list[Listing], options: ReadOptions, log: ReadingLog) -> list[tuple[Listing, list[range]]]:
    """Each row of the chosen fleets, with the days on which it operates."""
    rows = [row for row in rows if is_of_fleet(row.fleet, options)] or rows[:1]
    first, last = _window(rows, options, log)
    # A time such as 24:00, or a flight's later leg, departs after the day that its row names.
    return [
        (row, list(_operating_days(row.repeat or Repeat(), first - shift, last - shift)))
        for row in rows
        for shift in [row.departure // DAY if options.dates else 0]
    ]


def _on_dates(rows: list[Listing], options: ReadOptions, log: ReadingLog) -> list[Listing]:
    plans = _dates_of(rows, options, log)
    require_size(sum(len(days) for _, ranges in plans for days in ranges), log.name)
    if idle := [row.line for row, ranges in plans if not any(ranges) and not options.dates]:
        log.warn(f"no day of operation falls in the period of {log.lines(idle)}")
    legs = [
        row.later(day * DAY, row.id and f"{row.id}-{compact(day)}")
        for row, ranges in plans
        for days in ranges
        for day in days
    ]
    log.lossy = True
    return sorted(legs, key=lambda leg: leg.departure)


def _on_weekdays(rows: list[Listing], log: ReadingLog) -> list[Listing]:
    require_size(sum(len(row.repeat.weekdays) for row in rows if row.repeat), log.name)
    legs = []
    for row in rows:
        days = (row.repeat or Repeat()).weekdays
        is_whole = not row.id or (len(days) == 1 and ENDS_IN_DAY.search(row.id))
        legs += [row.later((day - 1) * DAY, row.id if is_whole else f"{row.id}@{day}") for day in days]
    return legs


def _needs_dates(rows: list[Listing], options: ReadOptions) -> bool:
    return bool(options.dates) or any(row.repeat and row.repeat[1:3] != (None, None) for row in rows)


def repetitions(table: ListedFlights, options: ReadOptions) -> list[tuple[Listing, Sequence[Sequence[int]]]]:
    """What `expand` and `chosen` would give, without making the legs: each row, and runs of days to add to it."""
    rows, log = table.listings, ReadingLog("")
    if table.dated:
        return [(row, [[0]]) for row in chosen(rows, options, log)]
    if _needs_dates(rows, options):
        return [(row, days) for row, days in _dates_of(rows, options, log) if is_of_fleet(row.fleet, options)]
    is_weekly = any(row.repeat for row in rows)
    return [(row, [(row.repeat or Repeat()).weekdays if is_weekly else [0]]) for row in chosen(rows, options, log)]


def expand(table: ListedFlights, options: ReadOptions, log: ReadingLog) -> tuple[list[Listing], Period]:
    """One listing for each leg. With `--dates`, a daily or weekly schedule is laid out on those dates."""
    rows = table.listings
    if table.dated:
        require_size(len(rows), log.name)
        return rows, Period.DATED
    if _needs_dates(rows, options):
        return _on_dates(rows, options, log), Period.DATED
    if any(row.repeat for row in rows):
        return _on_weekdays(rows, log), Period.WEEKLY
    require_size(len(rows), log.name)
    return rows, Period.DAILY


def chosen(rows: list[Listing], options: ReadOptions, log: ReadingLog) -> list[Listing]:
    """The legs of the dates and fleets asked for. A leg's date is that of its departure as written."""
    if not options.dates and not options.fleets:
        return rows
    first, last = map(day_number, options.dates or (date.min, date.max))
    kept = [row for row in rows if first <= row.departure // DAY <= last or not options.dates]
    kept = [row for row in kept if is_of_fleet(row.fleet, options)]
    if len(kept) < len(rows):
        log.note(f"left out {counted(len(rows) - len(kept), 'leg')} of other dates or fleets")
        log.lossy = True
    return kept


def extent(table: ListedFlights) -> str:
    """A file's dates and fleets, for the message when --dates or --fleet matches no leg."""
    rows = table.listings
    days = [row.departure // DAY for row in rows if table.dated]
    days += [day for row in rows if row.repeat for day in row.repeat[1:3] if day is not None]
    fleets = sorted({row.fleet for row in rows} - {""})
    named = f"its fleets are {some(fleets, 20)}" if fleets else "it names no fleets"
    return f"it runs from {date_of(min(days))} to {date_of(max(days))}, and {named}" if days else named
