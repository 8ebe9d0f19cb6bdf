"""From times as written to legs on one clock."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from crewtui.files import size_limits
from crewtui.files.flights.listing import Listing, ReadingLog
from crewtui.files.flights.values.dates import LONGEST_SEASON
from crewtui.files.flights.zones.choice import Zoning
from crewtui.files.flights.zones.clocks import offset_at, utc_minutes
from crewtui.text import counted, day_text, moment_text
from models.domain.schedule import DAY, HOUR, Clock, Leg, Period, Schedule, hours_text

LONG_LEG = 20 * HOUR
_leg_of: Callable[[tuple[Any, ...]], Leg] = partial(tuple.__new__, Leg)  # as `Leg._make`, in half the time


class _Timer:
    def __init__(self, zoning: Zoning, period: Period, log: ReadingLog) -> None:
        self.zoning, self.period, self.log = zoning, period, log
        self.twice: list[int] = []  # lines with a time that occurs twice
        self.disagreeing: list[tuple[int, int, int]] = []  # line, minutes by the clock, and as given
        self._steady_offset = cache(self._offset_around)

    def _offset_around(self, airport: str, day: int) -> int | None:
        """How far times at an airport are ahead of the schedule's clock, unless that changes within days."""
        if not self.zoning.local:
            return 0
        if (clock := self.zoning.clocks.get(airport)) is None:
            return None
        return None if any(abs(at // DAY - day) <= 3 for at, _ in clock.changes) else offset_at(clock, day * DAY)

    def _instants(self, minute: int, offset: int | None, airport: str) -> list[int]:
        if offset is not None or not self.zoning.local:
            return [minute - (offset or 0)]
        if airport not in self.zoning.clocks:
            raise ValueError(f"a time has no UTC offset, though others have; add it, or use --zone {airport}=ZONE")
        return utc_minutes(self.zoning.clocks[airport], minute)

    def _no_such_time(self, minute: int, airport: str) -> ValueError:
        return ValueError(f"{moment_text(minute, self.period)} does not exist at {airport}: the clocks go forward then")

    def _arrivals(self, row: Listing, arrival: int, start: int) -> list[int]:
        if not row.arrival_day_known:
            clock = self.zoning.clocks.get(row.destination, Clock()) if self.zoning.local else Clock()
            offset = offset_at(clock, start) if row.arrival_offset is None else row.arrival_offset
            # The day before is tried first, in case the clocks go back during the flight.
            arrival += (start + offset - arrival) // DAY * DAY
            if (ends := self._instants(arrival, row.arrival_offset, row.destination)) and ends[-1] > start:
                return ends
            arrival += DAY
        if not (ends := self._instants(arrival, row.arrival_offset, row.destination)):
            raise self._no_such_time(arrival, row.destination)
        return ends

    def times(self, row: Listing) -> tuple[int, int]:
        departure, arrival, duration = row.departure, row.arrival, row.duration
        ahead, end_ahead = row.departure_offset, row.arrival_offset
        if ahead is None:
            ahead = self._steady_offset(row.origin, departure // DAY)
        if end_ahead is None:
            end_ahead = self._steady_offset(row.destination, departure // DAY)
        if ahead is not None and end_ahead is not None:  # a fast path for the common case
            length = (duration or 0) if arrival is None else arrival - end_ahead - departure + ahead
            length = length if row.arrival_day_known or arrival is None else length % DAY
            if 0 < length < DAY and duration in (None, length):
                return departure - ahead, departure - ahead + length
        return self._doubtful_times(row)

    def _doubtful_times(self, row: Listing) -> tuple[int, int]:
        if not (starts := self._instants(row.departure, row.departure_offset, row.origin)):
            raise self._no_such_time(row.departure, row.origin)
        if row.arrival is None:
            options = [(start, start + (row.duration or 0)) for start in starts]
        else:
            options = [
                (start, end) for start in starts for end in self._arrivals(row, row.arrival, start) if end > start
            ]
        if not options:
            hint = "" if self.zoning.clocks else " (if times are local, use --times local)"
            raise ValueError(f"it does not arrive after it departs{hint}")
        if len(options) > 1:
            options = [(start, end) for start, end in options if end - start == row.duration] or options
            self.twice += [row.line] * (len(options) > 1)
        start, end = options[0]
        if row.duration and not row.arrival_day_known and (end - start - row.duration) % DAY == 0:
            end = start + row.duration
        elif end - start == DAY and not row.arrival_day_known:
            hint = "" if self.zoning.clocks else " (if times are local, use --times local)"
            raise ValueError(f"it arrives at the time at which it departs{hint}")
        if end - start > size_limits.LEG_MINUTES:
            raise ValueError(
                f"it lasts {hours_text(end - start)}, above the limit of {hours_text(size_limits.LEG_MINUTES)}"
            )
        if row.duration and row.duration != end - start:
            self.disagreeing.append((row.line, end - start, row.duration))
        return start, end

    def report(self) -> None:
        log = self.log
        if self.twice:
            log.warn(f"the clocks go back, so a time occurs twice ({log.lines(self.twice)}); the first is taken")
        if self.disagreeing:
            _, by_clock, given = self.disagreeing[0]
            where = f"{counted(len(self.disagreeing), 'leg')} ({log.lines([line for line, *_ in self.disagreeing])})"
            example = f"the first is {hours_text(by_clock)} by the clock and {hours_text(given)} by its duration"
            remedy = "the clock times win, unless you use --column arrival=none"
            log.warn(f"the duration disagrees with the clock times in {where}: {example}; {remedy}")
            log.lossy = True


def timed_schedule(
    rows: list[Listing], zoning: Zoning, period: Period, columns: dict[str, type], log: ReadingLog
) -> Schedule:
    """The schedule of the rows whose times are sound; the others are in the log."""
    timer, clocks, length = _Timer(zoning, period, log), dict(zoning.clocks), period.minutes
    legs, lines, long = [], [], []
    for row in rows:
        line, leg_id, flight, origin, destination, aircraft, fleet = row[:7]
        try:
            start, end = timer.times(row)
        except ValueError as error:
            log.bad(line, str(error))
            continue
        if clocks and not (origin in clocks and destination in clocks):
            # An airport with no known zone takes the clock of the leg's other airport.
            home = clocks.setdefault(origin, clocks.get(destination, Clock()))
            clocks.setdefault(destination, home)
        if length:  # a leg is listed in the period in which it leaves by its airport's clock
            shift = (start + (clocks[origin].offset if clocks else 0)) // length * length
            start, end = start - shift, end - shift
        if end - start > LONG_LEG:
            long.append(line)
        if line not in log.faults:
            legs.append(_leg_of((leg_id, origin, destination, start, end, flight, aircraft, fleet, *row.extras)))
            lines.append(line)
    if log.faults:  # a row that repeats may have failed on a later day
        legs = [leg for leg, line in zip(legs, lines, strict=True) if line not in log.faults]
    timer.report()
    if long:
        hint = "" if clocks else "; if times are local, use --times local"
        log.warn(f"a leg lasts more than {LONG_LEG // HOUR} hours in {log.lines(long)}{hint}")
    if loops := [row.line for row in rows if row.origin == row.destination]:
        log.warn(f"a leg ends where it starts in {log.lines(loops)}")
    if legs and period is Period.DATED:
        first, last = min(leg.departure for leg in legs), max(leg.departure for leg in legs)
        if last - first > LONGEST_SEASON * DAY:
            log.warn(f"the legs span more than a year, from {day_text(first, period)} to {day_text(last, period)}")
    return Schedule(tuple(legs), period, clocks, columns)
