"""Airports' clocks from offsets and from time zones."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from functools import cache, lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo, available_timezones

from crewtui.files.flights.values.times import parse_offset
from crewtui.text import offset_text
from models.domain.errors import InputError
from models.domain.schedule import DAY, HOUR, WEEK, Clock, Period, Schedule, to_datetime, to_minute

_SEASONS = {"EDT": -4, "CDT": -5, "MDT": -6, "PDT": -7, "PST": -8, "BST": 1, "CEST": 2, "EEST": 3}
Sighting = tuple[int, int]  # a minute in UTC, and the offset in force then


def offset_at(clock: Clock, minute: int) -> int:
    offset = clock.offset
    for start, later in clock.changes:
        if minute >= start:
            offset = later
    return offset


def clock_from(sightings: Iterable[Sighting], period: Period) -> Clock:
    """The clock that agrees with each sighting. One that repeats every day or week has a single offset."""
    ordered = sorted(dict(sightings).items())
    if period is not Period.DATED:
        return Clock(Counter(offset for _, offset in ordered).most_common(1)[0][0])
    changes = [(_change_between(a, b), b[1]) for a, b in pairwise(ordered) if a[1] != b[1]]
    return Clock(ordered[0][1], tuple(changes))


def _change_between(before: Sighting, after: Sighting) -> int:
    """Clocks change at about 02:00, on a Sunday if one lies between the sightings."""
    last = (after[0] + before[1] - 2 * HOUR) // DAY
    days = [day for day in range(last, last - 7, -1) if day * DAY + 2 * HOUR - before[1] > before[0]]
    sundays = [day for day in days if day % 7 == 3]  # day 0 was a Thursday
    return (sundays or days)[0] * DAY + 2 * HOUR - before[1] if days else after[0]


def _visits(schedules: Iterable[Schedule]) -> dict[str, list[int]]:
    visits: dict[str, list[int]] = {}
    for schedule in schedules:
        for leg in schedule.legs:
            visits.setdefault(leg.origin, []).append(leg.departure)
            visits.setdefault(leg.destination, []).append(leg.arrival)
    return visits


class JoinedClocks:
    """Clocks that serve the legs of all the schedules added."""

    def __init__(self) -> None:
        self.clocks: Mapping[str, Clock] = {}
        self._earlier: list[Schedule] = []
        self._origins: set[str] = set()

    def add(self, schedule: Schedule) -> None:
        origins = {leg.origin for leg in schedule.legs}
        self.clocks = self._joined(schedule, origins) if self._earlier else schedule.clocks
        self._earlier.append(schedule)
        self._origins |= origins

    def _joined(self, schedule: Schedule, origins: set[str]) -> Mapping[str, Clock]:
        before, added = self.clocks, schedule.clocks
        if bool(before) != bool(added):
            zoned, plain = ("the earlier legs", "these") if before else ("these legs", "the earlier ones")
            if any(clock != Clock() for clock in (before or added).values()):
                raise InputError(f"{zoned} have time zones and {plain} have none; say --times local or --times utc")
        clocks = {**added, **before}
        # The clock of an airport that a schedule only arrives at may be a guess.
        clocks |= {name: clock for name, clock in added.items() if name in origins and name not in self._origins}
        differing = [name for name, clock in added.items() if clocks[name] != clock and name in origins]
        visits = (_visits(self._earlier), _visits([schedule])) if differing else ({}, {})
        for name in differing:
            known = (before[name], added[name])
            if schedule.period is not Period.DATED:
                old, new = (offset_text(clock.offset) for clock in known)
                raise InputError(f"{name} is at {new} here and at {old} in the earlier legs; settle it with --zone")
            seen = [(at, offset_at(one, at)) for one, v in zip(known, visits, strict=True) for at in v.get(name, ())]
            fitting = (clock for clock in known if all(offset_at(clock, at) == offset for at, offset in seen))
            clocks[name] = next(fitting, None) or clock_from(seen, schedule.period)
        return clocks


def steady_clock(departures: list[Sighting], arrivals: list[Sighting], period: Period) -> Clock:
    """The clock that fits the sightings. If it would change twice in a week, only the surer sightings count."""
    for sightings in (arrivals + departures, departures):
        if sightings:
            clock = clock_from(sightings, period)
            if all(later[0] - earlier[0] > WEEK for earlier, later in pairwise(clock.changes)):
                return clock
    return clock_from(departures or arrivals, Period.DAILY)


def utc_minutes(clock: Clock, local: int) -> list[int]:
    """The UTC minutes with this clock reading: none when the clocks skip it, and two when they repeat it."""
    if not clock.changes:
        return [local - clock.offset]
    if (offset := offset_at(clock, local - DAY)) == offset_at(clock, local + DAY):
        return [local - offset]
    offsets = {clock.offset, *(offset for _, offset in clock.changes)}
    return sorted(local - offset for offset in offsets if clock.local(local - offset) == local)


def parse_zone(text: str, in_minutes: bool = False) -> int | str | Clock:
    """An offset in minutes, the name of a zone, or a clock as the own form writes it."""
    first, *changes = text.split(" until ")
    with suppress(ValueError):
        offset = parse_offset(first, in_minutes)
        pairs = [change.split("Z then ") for change in changes]
        steps = tuple((to_minute(datetime.strptime(at, "%Y-%m-%d %H:%M")), parse_offset(to)) for at, to in pairs)
        return Clock(offset, tuple(sorted(steps))) if steps else offset
    if text.upper() in _SEASONS:
        return _SEASONS[text.upper()] * HOUR
    if name := _zone_names().get(text.lower().replace(" ", "_")):
        return name
    raise ValueError("is neither an offset such as +02:00 nor a time zone such as Europe/Athens")


@cache
def _zone_names() -> dict[str, str]:
    return {name.lower(): name for name in available_timezones()}


@lru_cache(maxsize=1024)
def zone_clock(name: str, first: int, last: int) -> Clock:
    """A zone's clock between two minutes."""
    zone = ZoneInfo(name)

    def offset(minute: int) -> int:
        shift = to_datetime(minute).replace(tzinfo=UTC).astimezone(zone).utcoffset()
        return shift // timedelta(minutes=1) if shift else 0

    changes = []
    for start in range(first, last, DAY):
        if (after := offset(start + DAY)) != offset(start):
            changes.append(
                (start + bisect_left(range(start, start + DAY), True, key=lambda m: offset(m) == after), after)
            )
    return Clock(offset(first), tuple(changes))
