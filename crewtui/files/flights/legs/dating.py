"""Dates that are on another clock than their times, such as a local date beside times in UTC."""

from itertools import pairwise

from crewtui.files.flights.listing import ListedFlights, Listing, ReadingLog
from crewtui.files.flights.zones import airports
from crewtui.files.flights.zones.choice import Zoning
from crewtui.files.flights.zones.clocks import offset_at
from models.domain.schedule import DAY, Clock, Period


def _days_off(row: Listing, zoning: Zoning, dates_clock: str) -> int:
    """How many days the departure lies after its date, on the clock of its time."""
    home = row.origin_offset
    home = offset_at(zoning.clocks.get(row.origin, Clock()), row.departure) if home is None else home
    written = (home if zoning.local else 0) if row.departure_offset is None else row.departure_offset
    return -((row.departure % DAY - written + (0 if dates_clock == "utc" else home)) // DAY)


def _listed_clocks(rows: list[Listing], period: Period) -> dict[str, Clock]:
    """Those of the origins, if the table of airports has them all."""
    origins = {row.origin for row in rows}
    found = airports.look_up(origins)
    season, *_ = airports.seasons((row.departure for row in rows), period).values()
    return (
        {code: airports.clock_of(one.zone, season) for code, one in found.items()} if len(found) == len(origins) else {}
    )


def _breaks(rows: list[Listing]) -> int:
    """How often an aircraft leaves from another airport than it came to."""
    flown = sorted((row.aircraft, row.departure, row.origin, row.destination) for row in rows if row.aircraft)
    return sum(a[0] == b[0] and a[3] != b[2] for a, b in pairwise(flown))


def on_their_dates(
    rows: list[Listing], zoning: Zoning, table: ListedFlights, period: Period, log: ReadingLog
) -> list[Listing]:
    """Move each leg by the day that lies between the two clocks. If the dates' clock is unsure, the aircraft tell."""
    dates_clock = table.dates_clock
    kind = "in UTC" if dates_clock == "utc" else "local"
    by_table = not zoning.clocks and dates_clock == "local" and table.stated_times == "utc"
    zoning = Zoning(_listed_clocks(rows, period), local=False) if by_table else zoning
    if not zoning.clocks:
        if dates_clock == "utc" or table.stated_times == "utc":
            doubt = "so a leg near midnight may be a day off"
            log.warn(f"the dates are {kind} and the times may not be, {doubt}; give --zone")
        return rows
    shifts = [_days_off(row, zoning, dates_clock) for row in rows]
    if not (lines := [row.line for row, days in zip(rows, shifts, strict=True) if days]):
        return rows
    moved = [
        row.later(days * DAY, row.id)._replace(arrival_day_known=False) if days else row
        for row, days in zip(rows, shifts, strict=True)
    ]
    if by_table:
        doubt = "if an airport lies elsewhere, give --zone"
        log.warn(
            f"the dates are local, so by the table of airports the day in UTC differs in {log.lines(lines)}; {doubt}"
        )
    elif dates_clock != "unsure":
        log.note(f"the dates are {kind} and the times are not, which matters in {log.lines(lines)}")
    elif (gain := _breaks(rows) - _breaks(moved)) != 0:
        log.note(
            f"the dates are {'local' if gain > 0 else 'in UTC'}, as the tails show; it matters in {log.lines(lines)}"
        )
        return moved if gain > 0 else rows
    else:
        remedy = "if they are local, name the local times with --column"
        log.warn(f"the dates are taken to be in UTC, which matters in {log.lines(lines)}; {remedy}")
        return rows
    return moved
