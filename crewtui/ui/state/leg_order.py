"""The legs in the flight list's order. An edit moves only the legs that it touches."""

from bisect import bisect_left, insort
from collections.abc import Callable, Container, Iterable, Sequence
from contextlib import suppress
from operator import attrgetter, itemgetter
from typing import Any

from crewtui.workspace.difference import Difference
from models.domain.schedule import ColumnValue, Leg, Schedule, cell_text

Order = Callable[[Leg], Any]
DEPARTURE: Order = attrgetter("departure")
MOST_MOVED = 200  # more legs are quicker to sort
TEXTS = ("id", "flight", "origin", "destination", "aircraft", "fleet")


def place_of(leg: Leg, legs: list[Leg]) -> int | None:
    """Quick if they are in order of departure, as they mostly are."""
    first = bisect_left(legs, leg.departure, key=DEPARTURE)
    for start, end in ((first, first + MOST_MOVED), (0, len(legs))):
        with suppress(ValueError):
            return legs.index(leg, start, end)
    return None


class Widths:
    """The longest cell of each column, by the name of the leg's field or own column. They only ever grow."""

    def __init__(self) -> None:
        self.fields: dict[str, int] = {}
        self.own: dict[str, int] = {}
        self.lacks_flights = self.has_own_ids = False
        self.longest: dict[int, Leg] = {}  # of the legs that need a crew, for each number of pilots that is named

    def add(self, legs: Sequence[Leg], rides: Container[str]) -> None:
        def widen(widths: dict[str, int], name: str, cells: Iterable[ColumnValue]) -> None:
            widths[name] = max([widths.get(name, 0), *(len(cell_text(cell)) for cell in cells)])

        for name in ("fare", "pilots", *TEXTS[1:]):
            cells = set(map(itemgetter(Leg._fields.index(name)), legs))
            self.lacks_flights |= name == "flight" and "" in cells
            widen(self.fields, name, filter(None, cells))
        widen(self.fields, "id", [max(map(itemgetter(0), legs), key=len, default="")])
        for name, cell in {cell for cells in set(map(attrgetter("columns"), legs)) for cell in cells}:
            widen(self.own, name, [cell])
        self.has_own_ids = self.has_own_ids or any(leg.flight and leg.flight != leg.id for leg in legs)
        for leg in legs:
            if leg.id not in rides and leg.duration > self.longest.setdefault(leg.pilots, leg).duration:
                self.longest[leg.pilots] = leg


class LegOrder:
    """`legs` are those that are not hidden, by the order and then by departure."""

    def __init__(self) -> None:
        self.legs: list[Leg] = []
        self.widths = Widths()
        self._schedule = Schedule()
        self._hidden = frozenset[str]()
        self._by_departure: list[Leg] = []

    def update(self, schedule: Schedule, hidden: frozenset[str], rides: frozenset[str]) -> bool:
        """Whether the legs have changed."""
        if schedule is self._schedule and (hidden is self._hidden or hidden == self._hidden):
            return False
        gone, new = Difference.between(self._schedule, schedule)
        touched = {leg.id for leg in (*gone, *new)}
        if len(touched) > MOST_MOVED or (hidden is not self._hidden and not hidden ^ self._hidden <= touched):
            shown = [leg for leg in schedule.legs if leg.id not in hidden] if hidden else schedule.legs
            self._by_departure, self.widths = sorted(shown, key=DEPARTURE), Widths()
        else:
            for leg in (leg for leg in gone if leg.id not in self._hidden):
                first = bisect_left(self._by_departure, leg.departure, key=DEPARTURE)
                del self._by_departure[self._by_departure.index(leg, first)]
            for leg in (shown := [leg for leg in new if leg.id not in hidden]):
                insort(self._by_departure, leg, key=DEPARTURE)
        self.widths.add(shown, rides)
        self._schedule, self._hidden = schedule, hidden
        return True

    def sort(self, order: Order | None, *, descending: bool) -> None:
        self.legs = sorted(self._by_departure, key=order, reverse=descending) if order else self._by_departure[:]
