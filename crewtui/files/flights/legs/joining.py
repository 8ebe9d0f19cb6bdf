"""Appending one schedule to another."""

from collections.abc import Container
from dataclasses import replace

from crewtui.files.flights.zones.clocks import joined_clocks
from crewtui.text import counted, moment_text, some
from models.domain.errors import InputError
from models.domain.schedule import Leg, Period, Schedule

_KINDS = {
    Period.DAILY: "daily (times only)",
    Period.WEEKLY: "weekly (days of operation)",
    Period.DATED: "dated",
}


def made_id(name: str, taken: Container[str]) -> str:
    """The name itself, or the first of name-2, name-3, … that is free."""
    candidate, count = name, 1
    while candidate in taken:
        count += 1
        stem, at, day = name.rpartition("@") if name[-2:-1] == "@" else (name, "", "")
        candidate = f"{stem}-{count}{at}{day}"
    return candidate


def _has_made_id(leg: Leg) -> bool:
    """Whether the id comes from the flight number or the route, and not from the file's own id column."""
    return leg.id.startswith(leg.flight or f"{leg.origin}-{leg.destination}")


def _described(leg: Leg, period: Period) -> str:
    return f"{leg.origin}–{leg.destination} at {moment_text(leg.departure, period)} for {leg.duration} min"


def append(first: Schedule, second: Schedule) -> tuple[Schedule, list[str]]:
    """Both schedules as one, with notes on what was merged or renamed. The ids of `first` stay as they are."""
    if not first.legs or not second.legs:
        return (first if first.legs else second), []
    if first.period is not second.period:
        kinds = f"a {_KINDS[second.period]} schedule cannot be appended to a {_KINDS[first.period]} one"
        raise InputError(f"{kinds}: give both the same kind of departure, or solve them apart")
    legs = dict(first.by_id)
    made = {leg[1:] for leg in first.legs if _has_made_id(leg)}
    merged, renamed, clashes = [], [], []
    for leg in second.legs:
        other = legs.get(leg.id)
        if other == leg or (_has_made_id(leg) and leg[1:] in made):
            merged.append(leg.id)
        elif other is None:
            legs[leg.id] = leg
        elif _has_made_id(leg) and _is_another_flight(leg, other, first.period):
            name = made_id(leg.id, legs.keys() | second.by_id.keys())
            legs[name] = leg._replace(id=name)
            renamed.append(f"{leg.id} to {name}")
        else:
            clashes.append((other, leg))
    if clashes:
        old, new = (_described(leg, first.period) for leg in clashes[0])
        detail = f"is already {old}, and here {new}" if old != new else "has another flight number, aircraft or fleet"
        ids = some(leg.id for leg, _ in clashes)
        raise InputError(f"different legs share an id ({ids}): {clashes[0][0].id} {detail}; rename or remove one")
    notes = [f"Merged {counted(len(merged), 'identical leg')}: {some(merged)}"] if merged else []
    notes += [f"Renamed {counted(len(renamed), 'leg')} whose id was taken: {some(renamed)}"] if renamed else []
    return replace(first, legs=tuple(legs.values()), clocks=joined_clocks(first, second)), notes


def _is_another_flight(leg: Leg, other: Leg, period: Period) -> bool:
    """A flight number on another day or route is another flight. Otherwise it is a second version of the leg."""
    if not leg.flight or (leg.origin, leg.destination) != (other.origin, other.destination):
        return True
    return period is Period.DATED and abs(leg.departure - other.departure) > 12 * 60
