"""Each airport's clock: from the user's options, the file's offsets or durations, or the table of airports."""

from collections import Counter
from collections.abc import Container, Mapping
from itertools import chain
from typing import NamedTuple

from crewtui.files.flights.listing import ListedFlights, Listing, ReadingLog
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.zones import airports, drift
from crewtui.files.flights.zones.clocks import Sighting, offset_at, parse_zone, steady_clock
from crewtui.text import offset_text, some
from models.domain.errors import InputError
from models.domain.schedule import HOUR, Clock, Period

FASTEST = 1300  # km/h over the ground, with a jet stream behind
Clocks = dict[str, Clock]


class Zoning(NamedTuple):
    clocks: Clocks  # empty for one clock
    local: bool  # times without an offset are on their airport's clock


def _user_zones(options: ReadOptions, codes: list[str], log: ReadingLog) -> dict[str, int | str | Clock]:
    zones = {}
    for airport, text in options.zones:
        try:
            zones[airport.strip().upper()] = parse_zone(text.strip())
        except ValueError as error:
            raise InputError(f"--zone {airport}: {text!r} {error}") from None
    if strangers := zones.keys() - {"*", *codes}:
        log.warn(f"--zone names {some(sorted(strangers))}, which no leg here has")
    return {code: zones.get(code, zones.get("*", 0)) for code in codes if code in zones or "*" in zones}


def _sighted(rows: list[Listing], known: Container[str], period: Period, log: ReadingLog) -> Clocks:
    ends = {(row.origin, row.origin_offset): None for row in rows}
    ends |= {(row.destination, row.destination_offset): None for row in rows}
    offsets = [(airport, offset) for airport, offset in ends if offset is not None and airport not in known]
    if len(dict(offsets)) == len(offsets):  # a fast path, where no clock changes
        return {airport: Clock(offset) for airport, offset in offsets}
    seen: dict[str, tuple[list[Sighting], list[Sighting]]] = {}
    for row in rows:
        if row.origin_offset is None and row.destination_offset is None:
            continue
        start = row.departure - (row.departure_offset or 0)
        if row.origin_offset is not None and row.origin not in known:
            seen.setdefault(row.origin, ([], []))[0].append((start, row.origin_offset))
        if row.destination_offset is not None and row.destination not in known:
            length = row.duration or ((row.arrival or 0) - (row.arrival_offset or 0) - start) % (24 * HOUR)
            seen.setdefault(row.destination, ([], []))[1].append((start + length, row.destination_offset))
    clocks = {airport: steady_clock(*sightings, period) for airport, sightings in seen.items()}
    if mixed := [a for a, (leaving, _) in seen.items() if any(offset_at(clocks[a], at) != off for at, off in leaving)]:
        log.warn(f"the offsets of {some(mixed)} vary; each leg keeps its own, and the rules use the commonest")
    return clocks


class _Survey:
    """What is known of one file's airports."""

    def __init__(
        self, rows: list[Listing], table: ListedFlights, period: Period, options: ReadOptions, log: ReadingLog
    ):
        self.rows, self.period, self.log = rows, period, log
        self.codes = list(
            dict.fromkeys(chain.from_iterable(dict.fromkeys((row.origin, row.destination) for row in rows)))
        )
        self.zones = {a: z for a, z in table.zones.items() if a in self.codes} | _user_zones(options, self.codes, log)
        self.seasons = airports.seasons((row.departure for row in rows), period)
        self.usual = next(iter(self.seasons))

    def named(self, season: str) -> Clocks:
        return {code: airports.clock_of(zone, self.seasons[season]) for code, zone in self.zones.items()}

    def listed(self, season: str) -> Clocks:
        found = airports.look_up(code for code in self.codes if code not in self.zones)
        return {code: airports.clock_of(airport.zone, self.seasons[season]) for code, airport in found.items()}

    def by_durations(self, asked: bool) -> Clocks | None:
        """The clocks that the durations show. Unless local times were `asked` for, the evidence must be plain."""
        drifts = drift.drifts_of(self.rows)
        steps = sum(count for one, count in drifts.items() if one.minutes and one.minutes % drift.ZONE_STEP == 0)
        if not drifts or not (steps or asked):
            return None
        networks = drift.relative_offsets(drifts)
        choices: list[tuple[int, int, int, Clocks, bool]] = []
        for season, (first, last) in self.seasons.items():
            named, listed = self.named(season), self.listed(season)
            parts = [drift.anchored(offsets, named, listed, (first + last) // 2) for offsets in networks]
            solved = {code: clock for clocks, _ in parts for code, clock in clocks.items()}
            for clocks, tied in ((listed | named, True), (listed | solved | named, all(tied for _, tied in parts))):
                fit = drift.fit(drifts, clocks)
                from_table = sum(clocks.get(code) == clock for code, clock in listed.items())
                proved = fit.crossings and (fit.both_ways or from_table + len(named) == len(self.codes))
                if len(clocks) == len(self.codes) and fit.is_good and (proved or asked):
                    choices.append((fit.unexplained, -from_table, len(choices), clocks, tied))
        if not choices:
            return None
        *_, clocks, tied = min(choices)
        hub = next(iter(networks[0]))
        anchor = "" if tied else f"; {hub} is put at {offset_text(clocks[hub].offset)} unless --zone {hub}=ZONE says"
        self.log.note(f"times are local, as the durations show{anchor}")
        return clocks

    def by_table(self) -> Clocks:
        clocks = self.listed(self.usual) | self.named(self.usual)
        if unknown := [code for code in self.codes if code not in clocks]:
            how = f"give each with --zone {unknown[0]}=Europe/Athens or --zone {unknown[0]}=+02:00"
            raise InputError(f"{self.log.name}: no time zone is known for {some(unknown, 20)}; {how}")
        found = airports.look_up(code for code in self.codes if code not in self.zones)
        told = some((f"{code} {airport.zone}" for code, airport in found.items()), 8)
        self.log.note("times are local" + (f", with zones from the table of airports: {told}" if found else ""))
        if self.period is not Period.DATED:
            summer = self.listed("July") | self.named("July")
            if len({summer[code].offset - clocks[code].offset for code in self.codes}) > 1:
                cause = "the schedule has no dates, so January's offsets are taken, but July's would change the legs"
                self.log.warn(f"{cause}; say which with --dates or --zone")
        self._doubt_the_table(found, clocks)
        return clocks

    def _doubt_the_table(self, found: Mapping[str, airports.Airport], clocks: Clocks) -> None:
        """A code may be a private name for another place. That shows in a leg that no airliner could fly."""
        routes = {
            (row.origin, row.destination): row for row in self.rows if {row.origin, row.destination} <= found.keys()
        }
        traffic = Counter(code for route in routes for code in route)
        suspects = {}
        for (origin, destination), row in routes.items():
            crossed = clocks[destination].offset - clocks[origin].offset
            minutes = row.duration or ((row.arrival or 0) - row.departure - crossed) % (24 * HOUR)
            if airports.kilometres(found[origin], found[destination]) > FASTEST * (minutes + HOUR) / HOUR:
                code = min(destination, origin, key=traffic.__getitem__)
                suspects[code] = f"{code} ({found[code].place})"
        if suspects:
            self.log.warn(f"too far for their legs: {some(suspects.values())}; if they lie elsewhere, use --zone")


def find_clocks(
    rows: list[Listing], table: ListedFlights, period: Period, options: ReadOptions, log: ReadingLog
) -> Zoning:
    survey = _Survey(rows, table, period, options, log)
    named, asked = survey.named(survey.usual), options.times == "local"
    in_utc = (options.times or table.stated_times) == "utc"
    log.lossy |= bool(options.zones) or asked
    if any(row.departure_offset is not None or row.arrival_offset is not None for row in rows):
        clocks = _sighted(rows, named.keys(), period, log) | named
        log.note("zones are from the file" if clocks else "times are in UTC")
        listed = survey.listed(survey.usual) if asked else {}
        return Zoning(listed | clocks or dict.fromkeys(survey.codes, Clock()), not in_utc)
    if in_utc:
        log.note("times are in UTC")
        return Zoning(dict.fromkeys(survey.codes, Clock()) | named if named else {}, False)
    if clocks := survey.by_durations(asked or bool(named)) or {}:
        return Zoning(clocks, True)
    if asked or named:
        return Zoning(survey.by_table(), True)
    if table.stated_times == "local":
        log.warn("the file calls its times local, but they are read on one clock; if zones differ, use --times local")
    return Zoning({}, False)
