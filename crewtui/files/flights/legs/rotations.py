"""An aircraft's legs, from the onward flight that each names."""

from bisect import bisect_left
from collections.abc import Mapping

from crewtui.files.flights.listing import Onward
from models.domain.schedule import DAY, Leg, Schedule

LegKey = tuple[str, str, int]


def key_of(leg: Leg) -> LegKey:
    """What stays of a leg when files are appended; its id may not."""
    return leg.flight, leg.origin, leg.departure


def with_rotations(schedule: Schedule, onward: Mapping[LegKey, Onward]) -> tuple[Schedule, int]:
    """Legs that are linked get an aircraft, named after the first of them. Also returns the number of links."""
    legs = sorted(schedule.legs, key=lambda leg: leg.departure)
    leaving: dict[tuple[str, str, str], list[Leg]] = {}
    for leg in legs:
        leaving.setdefault((leg.flight, leg.origin, leg.fleet), []).append(leg)
    before: dict[str, Leg] = {}
    for leg in sorted(legs, key=lambda leg: leg.arrival):  # of two that name one flight, the later arrival gets it
        if named := onward.get(key_of(leg)):
            flights, earliest = (
                leaving.get((named.flight, leg.destination, leg.fleet), []),
                leg.arrival + named.days * DAY,
            )
            place = bisect_left(flights, earliest, key=lambda leg: leg.departure)
            if place < len(flights) and flights[place].departure < earliest + DAY:
                before[flights[place].id] = leg
    aircraft: dict[str, str] = {}
    for leg in legs:
        if earlier := before.get(leg.id):
            aircraft[leg.id] = aircraft.setdefault(earlier.id, earlier.aircraft or earlier.id)
    linked = (
        leg._replace(aircraft=leg.aircraft or aircraft[leg.id]) if leg.id in aircraft else leg for leg in schedule.legs
    )
    return schedule.with_legs(linked), len(before)
