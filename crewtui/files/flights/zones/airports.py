"""The table of airports. A code alone proves nothing: the table is used when the user asks, or the file agrees."""

from collections.abc import Iterable
from functools import cache
from math import acos, cos, radians, sin
from typing import NamedTuple

from crewtui.files.flights.zones.clocks import zone_clock
from models.domain.schedule import DAY, WEEK, Clock, Period

# A schedule without dates has no season. These days, in January and in July 2025, stand for the two.
SEASONS = {"January": 20103 * DAY, "July": 20284 * DAY}
EARTH_RADIUS = 6371  # km


class Airport(NamedTuple):
    place: str
    zone: str
    latitude: float
    longitude: float


@cache
def _table(length: int) -> dict[str, Airport]:
    import airportsdata

    rows = airportsdata.load("IATA" if length == 3 else "ICAO").items()
    return {code: Airport(f"{a['name']}, {a['country']}", a["tz"], a["lat"], a["lon"]) for code, a in rows if a["tz"]}


def look_up(codes: Iterable[str]) -> dict[str, Airport]:
    """Those of these IATA or ICAO codes that the table has."""
    return {code: found for code in codes if len(code) in (3, 4) and (found := _table(len(code)).get(code))}


def kilometres(a: Airport, b: Airport) -> float:
    north, other, east = radians(a.latitude), radians(b.latitude), radians(a.longitude - b.longitude)
    return EARTH_RADIUS * acos(max(-1, min(1, sin(north) * sin(other) + cos(north) * cos(other) * cos(east))))


def seasons(departures: Iterable[int], period: Period) -> dict[str, tuple[int, int]]:
    """The periods for which to look zones up: a dated schedule's own with a margin, or else winter and summer."""
    if period is not Period.DATED:
        return {name: (minute, minute) for name, minute in SEASONS.items()}
    days = {minute // DAY for minute in departures}
    return {"": (min(days) * DAY - 2 * WEEK, max(days) * DAY + 2 * WEEK)}


def clock_of(zone: int | str | Clock, season: tuple[int, int]) -> Clock:
    return zone_clock(zone, *season) if isinstance(zone, str) else zone if isinstance(zone, Clock) else Clock(zone)
