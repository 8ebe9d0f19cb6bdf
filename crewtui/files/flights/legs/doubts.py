"""The legs as they were read, tested against what holds in any real schedule. What fails is questioned."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from itertools import pairwise
from statistics import median

from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.table.evidence import MOST
from crewtui.files.flights.table.trials import ENOUGH, MOST_FLEETS
from crewtui.files.flights.values.vocabulary import meaning_of
from crewtui.files.flights.zones import airports
from crewtui.files.flights.zones.clocks import offset_at
from crewtui.text import some
from models.domain.schedule import DAY, HOUR, Leg, Period, Schedule, hours_text

UNEVEN = 90  # minutes between out and back; a zone difference of one hour gives 120
EVEN = 40  # the same, where no zone can lie between
SLOWEST, FASTEST = 40, 1_100  # of most legs, in kilometres or miles an hour
TAXI = 15  # minutes of a leg, at the least
Routes = dict[tuple[str, str], float]


def doubt_twins(schedule: Schedule, log: ReadingLog) -> None:
    """Warn if two rows are one flight, which would get two crews. Overlapping periods and codeshares cause this."""
    if not any(leg.flight for leg in schedule.legs):
        return
    first: dict[tuple[object, ...], Leg] = {}
    crewed = (leg for leg in schedule.legs if not leg.ride_only)
    pairs = [(other, leg) for leg in crewed if (other := first.setdefault(leg[1:5], leg)) is not leg]

    def carrier(leg: Leg) -> str:
        return match[0] if (match := re.match(r"[A-Z]\w|\d[A-Z]", leg.flight)) else ""

    if twins := [(a, b) for a, b in pairs if a.flight and (a.flight == b.flight or carrier(a) != carrier(b))]:
        named = some((f"{a.id} and {b.id}" for a, b in twins), 3)
        log.warn(f"these have the same route and times, and each gets a crew; retract any codeshare or copy: {named}")


def doubt_one_clock(schedule: Schedule, log: ReadingLog) -> None:
    """Warn where out and back differ by more than winds explain, or where the times lack their AM and PM."""
    on_a_dial = all(HOUR <= minute % DAY < 13 * HOUR for leg in schedule.legs for minute in leg[3:5])
    if on_a_dial and any(leg.duration > 12 * HOUR for leg in schedule.legs):
        log.warn("no time is past 12:59, and a leg lasts over 12 hours; if some times are PM, write that after them")
    lengths: dict[tuple[str, str], list[int]] = {}
    for leg in schedule.legs:
        lengths.setdefault((leg.origin, leg.destination), []).append(leg.duration)
    usual = {route: median(minutes) for route, minutes in lengths.items()}
    pairs = [(out - back, out, back, a, b) for (a, b), out in usual.items() if (back := usual.get((b, a)))]
    if uneven := [pair for pair in pairs if pair[0] >= max(UNEVEN, pair[1] / 5)]:
        _, out, back, a, b = max(uneven)
        example = f"{a}–{b} takes {hours_text(out)} and the way back {hours_text(back)}"
        log.warn(f"the times look local, but are read on one clock: {example}; use --times local, or --times utc")
    elif len(pairs) < len(usual) or any(pair[0] >= EVEN for pair in pairs):
        _doubt_by_distance(usual, schedule, log)


def _doubt_by_distance(usual: Routes, schedule: Schedule, log: ReadingLog) -> None:
    """Warn if the legs fit the distances between their airports as local times, and do not on one clock."""
    found = airports.look_up(schedule.airports)
    moment = schedule.legs[0].departure if schedule.period is Period.DATED else airports.SEASONS["January"]
    offsets = {code: offset_at(airports.clock_of(one.zone, (moment, moment)), moment) for code, one in found.items()}
    routes = [(a, b) for a, b in usual if a in found and b in found]
    crossing = [(a, b) for a, b in routes if offsets[a] != offsets[b]]
    if len(routes) < MOST * len(usual) or not crossing:
        return

    def minutes(route: tuple[str, str], is_local: bool) -> float:
        return (usual[route] - is_local * (offsets[route[1]] - offsets[route[0]])) % DAY

    def is_too_fast(route: tuple[str, str], is_local: bool) -> bool:
        return (
            airports.kilometres(found[route[0]], found[route[1]]) > FASTEST * (minutes(route, is_local) - TAXI) / HOUR
        )

    def misfit(route: tuple[str, str], is_local: bool) -> float:
        """In units of what winds and taxiing explain."""
        expected = 35 + airports.kilometres(found[route[0]], found[route[1]]) / 13
        return abs(minutes(route, is_local) - expected) / (20 + expected / 8)

    fitting = sum(misfit(route, True) <= 1 for route in routes)
    fit_as_local = fitting >= MOST * len(routes) and sum(misfit(r, False) > 1 for r in crossing) > len(crossing) / 2
    too_fast = [sum(is_too_fast(route, is_local) for route in routes) for is_local in (False, True)]
    fly_as_local = too_fast[0] > len(crossing) / 10 and too_fast[1] <= too_fast[0] / 10
    if fit_as_local or (fly_as_local and median(misfit(route, True) for route in crossing) < 2):
        a, b = max(crossing, key=lambda route: misfit(route, False))
        example = f"{a}–{b} takes {hours_text(usual[a, b])} for {airports.kilometres(found[a], found[b]):,.0f} km"
        log.warn(f"the times look local, but are read on one clock: {example}; use --times local, or --times utc")


def doubt_speeds(schedule: Schedule, log: ReadingLog) -> None:
    """Warn if a column of distances shows that the durations are in another unit."""
    for name in (name for name, kind in schedule.columns.items() if kind is float):
        if re.fullmatch(r"(?i)(flight_?)?dist(ance)?_?(km|mi|miles|nm)?|km|miles", name):
            known = ((dict(leg.columns).get(name), leg.duration) for leg in schedule.legs[:ENOUGH])
            speeds = [far * HOUR / minutes for far, minutes in known if isinstance(far, float) and 50 < far < 20_000]
            if speeds and not SLOWEST <= median(speeds) <= FASTEST:
                cause = f"by {name}, the legs fly at about {median(speeds):,.0f} km or miles an hour"
                log.warn(f"{cause}; if their lengths are wrong, see --duration-unit and --column")


def _legs_by_tail(schedule: Schedule) -> list[list[Leg]]:
    """Of a large schedule, those of some of its aircraft."""
    tails: dict[str, list[Leg]] = {}
    count = 0
    for tail, legs in Counter(leg.aircraft for leg in schedule.legs).items():
        if tail and count < ENOUGH:
            tails[tail], count = [], count + legs
    for leg in schedule.legs if tails else ():
        if leg.aircraft in tails and not leg.ride_only:
            tails[leg.aircraft].append(leg)
    return [sorted(legs, key=lambda leg: leg.departure) for legs in tails.values()]


def doubt_aircraft(schedule: Schedule, headers: Mapping[str, str], tell: Callable[[str], None]) -> None:
    """A tail is in one place at a time and of one fleet, and fleets are few."""
    rotations = _legs_by_tail(schedule) if "aircraft" in headers else []
    pairs = [pair for legs in rotations for pair in pairwise(legs) if pair[0][1:5] != pair[1][1:5]]
    if len(clashes := [(a, b) for a, b in pairs if b.departure < a.arrival]) > (1 - MOST) * len(pairs):
        (a, b), header = clashes[0], headers["aircraft"]
        example = f"{a.aircraft} flies {a.id} and {b.id} at once"
        fleet = "" if "fleet" in headers or "tail" in meaning_of(header)[0] else f"--column fleet={header} or "
        tell(f"{header} is read as the tail, but {example}; check the dates, or use {fleet}--column aircraft=none")
    if "fleet" not in headers:
        return
    fleets, remedy = {leg.fleet for leg in schedule.legs}, "if it is none, use --column fleet=none"
    mixed = [legs for legs in rotations if len({leg.fleet for leg in legs} - {""}) > 1]
    if len(fleets) > max(MOST_FLEETS, len(schedule) / 100):
        tell(f"{headers['fleet']} is read as the fleet, but has {len(fleets):,} values; {remedy}")
    elif len(mixed) > (1 - MOST) * len(rotations):
        example = f"{mixed[0][0].aircraft} is of {some(sorted({leg.fleet for leg in mixed[0]} - {''}), 3)}"
        tell(f"{headers['fleet']} is read as the fleet, but {example}; {remedy}")


def doubt_network(schedule: Schedule, tell: Callable[[str], None]) -> None:
    origins, destinations = {leg.origin for leg in schedule.legs}, {leg.destination for leg in schedule.legs}
    if origins.isdisjoint(destinations) and min(len(origins), len(destinations)) > 2:
        tell("no leg leaves from where another arrives; from and to may name the airports differently, see --column")
