"""Airports' clocks from the offsets that a schedule shows."""

from collections import Counter
from collections.abc import Iterable, Mapping
from itertools import pairwise

from crewtui.text import offset_text
from models.errors import InputError
from models.schedule import DAY, HOUR, Clock, Period, Schedule

Sighting = tuple[int, int]  # a minute in UTC, and the offset in force then


def offset_at(clock: Clock, minute: int) -> int:
    return int(clock.local(minute)) - minute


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


def _visits(schedule: Schedule) -> dict[str, list[int]]:
    visits: dict[str, list[int]] = {}
    for leg in schedule.legs:
        visits.setdefault(leg.origin, []).append(leg.departure)
        visits.setdefault(leg.destination, []).append(leg.arrival)
    return visits


def joined_clocks(first: Schedule, second: Schedule) -> Mapping[str, Clock]:
    """Clocks that serve the legs of both schedules."""
    if bool(first.clocks) != bool(second.clocks):
        zoned, plain = ("the earlier legs", "these") if first.clocks else ("these legs", "the earlier ones")
        if any(clock != Clock() for clock in (first.clocks or second.clocks).values()):
            raise InputError(f"{zoned} have time zones and {plain} have none; say --times local or --times utc")
    clocks = {**second.clocks, **first.clocks}
    differing = [name for name, clock in second.clocks.items() if clocks[name] != clock]
    visits = (_visits(first), _visits(second)) if differing else ({}, {})
    for name in differing:
        known = (first.clocks[name], second.clocks[name])
        if first.period is not Period.DATED:
            old, new = (offset_text(clock.offset) for clock in known)
            raise InputError(f"{name} is at {new} here and at {old} in the earlier legs; settle it with --zone")
        seen = [(at, offset_at(clock, at)) for clock, v in zip(known, visits, strict=True) for at in v.get(name, ())]
        fitting = (clock for clock in known if all(offset_at(clock, at) == offset for at, offset in seen))
        clocks[name] = next(fitting, None) or clock_from(seen, first.period)
    return clocks
