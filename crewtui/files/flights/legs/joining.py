"""Appending one schedule to another."""

from collections import ChainMap
from collections.abc import Container, Iterable, Iterator

from crewtui.files.flights.zones.clocks import JoinedClocks
from crewtui.text import counted, moment_text, some
from models.domain.errors import InputError
from models.domain.schedule import Leg, Period, Schedule, cell_text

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


def _merged(leg: Leg, again: Leg) -> Leg:
    """A leg that two files list. It needs a crew if either says so, and the second fills what the first leaves out."""
    return leg._replace(
        ride_only=leg.ride_only and again.ride_only,
        fare=leg.fare or again.fare,
        pilots=leg.pilots or again.pilots,
        rest_class=leg.rest_class or again.rest_class,
        columns=tuple(sorted((dict(again.columns) | dict(leg.columns)).items())),
    )


def with_texts(legs: Iterable[Leg], names: Container[str]) -> Iterator[Leg]:
    """The legs with the numbers in these of their own columns as texts."""
    for leg in legs:
        yield leg._replace(columns=tuple((name, cell_text(v) if name in names else v) for name, v in leg.columns))


class Appender:
    """Appends schedules one by one, in a time that grows with each and not with those before it."""

    def __init__(self) -> None:
        self._parts: list[Schedule] = []
        self._legs: dict[str, Leg] = {}
        self._made: dict[tuple[object, ...], str] = {}  # a leg's route, times and names, and the id made for it
        self._newest: list[Leg] = []  # not yet in `_made`
        self._clocks = JoinedClocks()

    def add(self, schedule: Schedule) -> list[str]:
        """Returns notes on what was merged, renamed or turned into text."""
        if not schedule.legs:
            return []
        notes = []
        if self._parts:
            if (period := self._parts[0].period) is not schedule.period:
                kinds = f"a {_KINDS[schedule.period]} schedule cannot be appended to a {_KINDS[period]} one"
                raise InputError(f"{kinds}: give both the same kind of departure, or solve them apart")
            notes = self._add_legs(schedule)
        mixed = self._mixed_columns()
        self._parts.append(schedule)
        self._clocks.add(schedule)
        if mixed := self._mixed_columns() - mixed:
            notes.append(f"Numbers in one file and text in another, so text in all: {some(sorted(mixed))}")
        return notes

    def schedule(self) -> Schedule:
        if len(self._parts) < 2:
            return self._parts[0] if self._parts else Schedule()
        columns = {name: kind for part in self._parts for name, kind in part.columns.items()}
        mixed = self._mixed_columns()
        legs = with_texts(self._legs.values(), mixed) if mixed else self._legs.values()
        return Schedule(tuple(legs), self._parts[0].period, self._clocks.clocks, columns)

    def _mixed_columns(self) -> set[str]:
        """A column without a filled cell has no type to disagree with."""
        numbers = {name for part in self._parts for name, kind in part.columns.items() if kind is float}
        doubtful = [part for part in self._parts if any(part.columns.get(name) is str for name in numbers)]
        cells = (cell for part in doubtful for leg in part.legs for cell in leg.columns)
        return numbers & {name for name, value in cells if isinstance(value, str)}

    def _add_legs(self, schedule: Schedule) -> list[str]:
        legs, made, period = self._legs, self._made, schedule.period
        if not legs:
            legs.update(self._parts[0].by_id)
            self._newest = list(legs.values())
        made.update((leg[1:8], leg.id) for leg in self._newest if _has_made_id(leg))
        self._newest, merged, renamed, clashes = [], [], [], []
        own = {leg.id: leg for leg in schedule.legs}
        for leg in schedule.legs:
            other = legs.get(leg.id)
            same = leg.id if other and other[:8] == leg[:8] else made.get(leg[1:8])
            if same and (same == leg.id or _has_made_id(leg)):
                legs[same] = legs[same] if legs[same][8:] == leg[8:] else _merged(legs[same], leg)
                merged.append(leg.id)
                continue
            if other and not (_has_made_id(leg) and _is_another_flight(leg, other, period)):
                clashes.append((other, leg))
                continue
            if other:
                leg = leg._replace(id=made_id(leg.id, ChainMap(legs, own)))
                renamed.append(f"{other.id} to {leg.id}")
            legs[leg.id] = leg
            self._newest.append(leg)
        if clashes:
            raise _clash(clashes, period)
        notes = [f"Merged {counted(len(merged), 'identical leg')}: {some(merged)}"] if merged else []
        notes += [f"Renamed {counted(len(renamed), 'leg')} whose id was taken: {some(renamed)}"] if renamed else []
        return notes


def _clash(clashes: list[tuple[Leg, Leg]], period: Period) -> InputError:
    old, new = (_described(leg, period) for leg in clashes[0])
    detail = f"is already {old}, and here {new}" if old != new else "has another flight number, aircraft or fleet"
    ids = some(leg.id for leg, _ in clashes)
    return InputError(f"different legs share an id ({ids}): {clashes[0][0].id} {detail}; rename or remove one")


def append(first: Schedule, second: Schedule) -> tuple[Schedule, list[str]]:
    """Both schedules as one, with notes on what was merged or renamed. The ids of `first` stay as they are."""
    if not first.legs or not second.legs:
        return (first if first.legs else second), []
    whole = Appender()
    notes = whole.add(first) + whole.add(second)
    return whole.schedule(), notes


def _is_another_flight(leg: Leg, other: Leg, period: Period) -> bool:
    """A flight number on another day or route is another flight. Otherwise it is a second version of the leg."""
    if not leg.flight or (leg.origin, leg.destination) != (other.origin, other.destination):
        return True
    return period is Period.DATED and abs(leg.departure - other.departure) > 12 * 60
