"""Tries the columns that are in doubt against the data. One that fails is barred, and the next best gets its turn.

A column is in doubt if it was taken by its look, or by a part of its header. One that the user names never is.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.table import evidence
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.evidence import MOST, Flown
from crewtui.files.flights.table.layout import FlightTable, sample
from crewtui.files.flights.values import content
from crewtui.files.flights.values.content import share, value_of
from crewtui.files.flights.values.vocabulary import folded, meaning_of

ENOUGH = 1_500  # rows
MOST_FLEETS = 40
TWO_PLACES = "an aircraft would be in two places at once"


def _rows_for(table: FlightTable, place: int) -> FlightTable:
    """A part of a large table: all the rows of some of a column's values, so that an aircraft's days are whole."""
    if len(table.body) <= ENOUGH:
        return table
    kept, count = set(), 0
    for cell, rows in Counter(cells[place] for _, cells in table.body if place < len(cells)).items():
        if count < ENOUGH and not content.is_nothing(cell):
            kept.add(cell)
            count += rows
    body = [row for row in table.body if place < len(row[1]) and row[1][place] in kept][: 2 * ENOUGH]
    return replace(table, grid=replace(table.grid, rows=table.grid.rows[: table.start] + body))


class _Trial:
    """One column, as what it was taken for."""

    def __init__(self, table: FlightTable, name: str) -> None:
        self.table, self.name, self.place = table, name, table.found[name]
        self.header = table.headers[self.place]
        self.words, unknown = meaning_of(self.header) if table.has_header else (frozenset[str](), 0)
        self.is_partial = bool(unknown) or name in table.on_trial

    @cached_property
    def samples(self) -> list[list[str]]:
        return sample(self.table.grid, self.table.start, len(self.table.headers))

    @property
    def cells(self) -> list[str]:
        return self.samples[self.place]

    @property
    def holds_amounts(self) -> bool:
        """Bare numbers, under a header that has an unknown word and does not call them names."""
        are_bare = share(re.compile(r"[+-]?\d+([.,]\d+)?").fullmatch, self.cells) >= MOST
        return are_bare and self.is_partial and self.table.has_header and not self.words & {"number", "id", "code"}

    @cached_property
    def legs(self) -> list[Flown]:
        cells = Cells(_rows_for(self.table, self.place), ReadingLog(""))
        starts, ends = clocks = cells.clocks()
        days = zip(
            *(cells.stamps(name)[0] for name in ("departure", "date", "valid_from")), cells.values("days"), strict=True
        )
        columns = cells.labels(self.name), days, starts, ends, cells.airports("from"), cells.airports("to")
        rows = zip(*columns, cells.labels("aircraft"), cells.durations(clocks, None), strict=True)
        return [
            Flown(cell, day, start.minute, end.minute if end else None, origin, destination, tail, duration)
            for cell, day, start, end, origin, destination, tail, duration in rows
            if cell and start and origin and destination
        ]

    def _are_flyable(self, length: Callable[[Flown], int | None], across_zones: bool = False) -> bool:
        routes = [(leg.origin, leg.destination) for leg in self.legs]
        return evidence.are_flyable(routes, list(map(length, self.legs)), across_zones)

    def tail(self) -> str:
        if self.header == "aircraft" or (not self.is_partial and self.words & {"tail", "number", "id"}):
            return ""
        if share(content.REGISTRATION.fullmatch, self.cells) >= MOST:
            return ""
        if self.table.has_header and "tail" not in self.words and content.are_types(self.cells):
            return "it holds types of aircraft"
        if evidence.overlapping(self.legs) > 1 - MOST:
            return TWO_PLACES
        if not self.is_partial:
            return ""
        if (chaining := evidence.chaining(self.legs)) is None:
            is_likely = not self.table.has_header or (self.words & {"tail", "number", "id"} and not self.holds_amounts)
            return "" if is_likely else "nothing shows that it names aircraft"
        return "" if chaining >= MOST else "an aircraft's legs would not join up"

    def fleet(self) -> str:
        is_named = "fleet" in self.words or {"aircraft", "type"} <= self.words
        if (is_named and not self.is_partial) or content.are_types(self.cells):
            return ""
        if "aircraft" in self.words and not is_named:  # it is a fleet only if it cannot be a tail
            if self.is_partial or evidence.overlapping(self.legs) <= 1 - MOST:
                return "it holds no known type of aircraft"
        elif self.holds_amounts or (self.is_partial and not is_named):
            return "it holds no known type of aircraft"
        if len(set(self.cells)) > MOST_FLEETS:
            return "it has too many values"
        return "an aircraft would be of several fleets" if evidence.splits_tails(self.legs) else ""

    def flight(self) -> str:
        if not self.is_partial and "flight" in self.words and folded(self.header) not in ("fl", "flights"):
            return ""
        if self.is_partial and share(content.FLIGHT_NUMBER.fullmatch, self.cells) < MOST:
            return "it holds no flight numbers"
        are_round = share(re.compile(r"(FL ?)?\d+[05](\.0)?").fullmatch, self.cells) >= MOST
        if are_round and len(set(self.cells)) > (0 if self.holds_amounts else 2):
            return "its numbers are round"
        return "a flight would leave an airport twice a day" if evidence.reused(self.legs) > 1 - MOST else ""

    def duration(self) -> str:
        if not self.is_partial and self.words & {"duration", "flight", "leg"}:
            return ""
        if any(leg.arrival is not None for leg in self.legs):
            leeway = 0 if self.is_partial else 0.5
            return "" if evidence.agreeing(self.legs, leeway) >= 0.5 else "it disagrees with the clock times"
        return "" if not self.legs or self._are_flyable(lambda leg: leg.duration) else "no flights last so long"

    def time(self) -> str:
        if not self.is_partial or "time" in self.words or content.column_kind(self.cells) != "number":
            return ""
        if not any(leg.arrival is not None for leg in self.legs) or self._are_flyable(lambda leg: leg.by_clock, True):
            return ""
        return "its numbers are not the times of flights"

    def airport(self) -> str:
        """Legs leave the airports that others reach. Where they do not, the two columns may name them differently."""
        side, other = ("start", "to") if self.name == "from" else ("end", "from")
        if other not in self.table.found or not self.table.has_header or self.header == self.name:
            return ""
        known = {value_of(cell).upper() for cell in self.samples[self.table.found[other]]} - {""}
        places = [
            self.place,
            *(place for place in self.table.spare if side in meaning_of(self.table.headers[place])[0]),
        ]
        meeting = [place for place in places if known & {cell.upper() for cell in self.samples[place]}]
        return "no leg would leave from where another arrives" if meeting and self.place not in meeting else ""


_TESTS = {
    "to": _Trial.airport,
    "from": _Trial.airport,
    "arrival": _Trial.time,
    "departure": _Trial.time,
    "duration": _Trial.duration,
    "aircraft": _Trial.tail,
    "fleet": _Trial.fleet,
    "flight": _Trial.flight,
}


def failures(table: FlightTable) -> Iterator[tuple[str, str]]:
    """The names whose columns fail, and why. Those that the other tests rest on come first."""
    for name, test in _TESTS.items():
        if name in table.found and name not in table.named and (cause := test(_Trial(table, name))):
            yield name, cause
