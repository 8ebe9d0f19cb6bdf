"""A dated day or week, taken as one that repeats."""

import re
from typing import Literal

from crewtui.files.flights.legs.naming import with_ids
from crewtui.files.flights.listing import Listing, ReadingLog
from crewtui.text import day_text, shown_minute, some
from models.domain.errors import InputError
from models.domain.schedule import DAY, WEEK, Clock, Leg, Period, Schedule

FIRST_MONDAY = 4 * DAY  # of 1970
WORKING_WEEK = 5  # days


def _extent(schedule: Schedule) -> tuple[int, int, int]:
    """The first and the last local day of departure, and the minutes between the first departure and the last."""
    days = [shown_minute(leg.departure, leg.origin, schedule) // DAY for leg in schedule.legs]
    starts = [leg.departure for leg in schedule.legs]
    return min(days), max(days), max(starts) - min(starts)


def _fits(schedule: Schedule, period: Period) -> bool:
    first, last, minutes = _extent(schedule)
    return (last - first) * DAY < period.minutes or minutes < period.minutes


def likely_period(schedule: Schedule) -> Literal["daily", "weekly"] | None:
    """For a schedule that holds a single day or week, and whose pairings could not run past its end."""
    legs = schedule.legs
    if schedule.period is not Period.DATED or len(legs) < 2 or abs(legs[-1].departure - legs[0].departure) > WEEK + DAY:
        return None
    if _fits(schedule, Period.DAILY):
        return "daily"
    first, last, _ = _extent(schedule)
    return "weekly" if last - first + 1 >= WORKING_WEEK and _fits(schedule, Period.WEEKLY) else None


def _own_id(leg: Leg) -> str:
    """Empty for an id that the reader made, and that may hold a date."""
    stem, origin = re.escape(leg.flight or f"{leg.origin}-{leg.destination}"), re.escape(leg.origin)
    return "" if re.fullmatch(rf"{stem}(-\d{{8}})?(-{origin})?(-\d{{4}})?(-\d\d?)?", leg.id) else leg.id


def repeating(schedule: Schedule, period: Period, log: ReadingLog) -> Schedule:
    """Each leg keeps its local time of departure and its length."""
    if schedule.period is period or not schedule.legs:
        return schedule
    option = f"{log.name}: --as {period.value}"
    if schedule.period is not Period.DATED:
        raise InputError(
            f"{option} is for legs with dates, and these are {schedule.period.value}; --dates gives them some"
        )
    first, last, _ = _extent(schedule)
    dates = [day_text(day * DAY, Period.DATED) for day in (first, last, first + period.minutes // DAY - 1)]
    if not _fits(schedule, period):
        part = f"{dates[0]}..{dates[2]}" if period is Period.WEEKLY else dates[0]
        raise InputError(f"{option}: the legs run from {dates[0]} to {dates[1]}; choose a part, as with --dates {part}")
    start, end = (pick(leg.departure for leg in schedule.legs) for pick in (min, max))
    clocks = {airport: Clock(clock.local(start) - start) for airport, clock in schedule.clocks.items()}
    if changing := [
        airport for airport, clock in schedule.clocks.items() if clock.local(end) - end != clocks[airport].offset
    ]:
        log.warn(f"the clocks of {some(changing)} change in these days; the offsets of the first day are kept")
    rows = []
    for place, leg in enumerate(schedule.legs):
        local = (shown_minute(leg.departure, leg.origin, schedule) - FIRST_MONDAY) % period.minutes
        name = _own_id(leg)
        name += f"@{local // DAY + 1}" if name and period is Period.WEEKLY else ""
        rows.append(Listing(place, name, leg.flight, leg.origin, leg.destination, "", "", local, None, False, None))
    legs = []
    for leg, row in zip(schedule.legs, with_ids(rows, period, ReadingLog("")), strict=True):
        departure = row.departure - clocks.get(leg.origin, Clock()).offset
        legs.append(leg._replace(id=row.id, departure=departure, arrival=departure + leg.duration))
    log.note(f"the legs of {' to '.join(dict.fromkeys(dates[:2]))} repeat {period.value}")
    return Schedule(tuple(legs), period, clocks, schedule.columns)
