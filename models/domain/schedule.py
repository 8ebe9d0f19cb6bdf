"""Legs and schedules: frozen values in whole minutes."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from enum import StrEnum
from functools import cached_property
from typing import Any, NamedTuple

from models.domain.edits import Edit, small_edit
from models.domain.errors import InputError

HOUR = 60
DAY = 24 * HOUR
WEEK = 7 * DAY
EPOCH = datetime(1970, 1, 1)
MOST_LEGS_TO_SOLVE = 250_000  # the largest airlines fly about 200,000 in a month, regional partners included
ColumnValue = float | str


class Period(StrEnum):
    """How a schedule repeats, and so what minute 0 is: midnight, Monday's midnight, or `EPOCH`."""

    DAILY = "daily"
    WEEKLY = "weekly"
    DATED = "dated"

    @property
    def minutes(self) -> int:
        """The length of one period; 0 for a schedule that does not repeat."""
        return {Period.DAILY: DAY, Period.WEEKLY: WEEK, Period.DATED: 0}[self]


class Leg(NamedTuple):
    """One non-stop flight.

    Times are on the schedule's clock, which is UTC when it has zones. A periodic leg keeps its listed time, so its
    departure in UTC may lie a little outside the period.
    """

    id: str
    origin: str
    destination: str
    departure: int
    arrival: int
    flight: str = ""
    aircraft: str = ""
    fleet: str = ""
    ride_only: bool = False  # it needs no crew
    fare: float = 0  # for riding it
    pilots: int = 0  # 0: not named
    rest_class: int = 0
    columns: tuple[tuple[str, ColumnValue], ...] = ()  # the flights' own, sorted by name; an empty cell is left out

    @property
    def duration(self) -> int:
        return self.arrival - self.departure


class Clock(NamedTuple):
    """An airport's local time: minutes ahead of the schedule's clock, and (from minute, new offset) changes."""

    offset: int = 0
    changes: tuple[tuple[int, int], ...] = ()

    def local(self, minute: Any) -> Any:
        """The local reading of a minute. Plain arithmetic, so that arrays and CPMpy variables pass through too."""
        reading, before = minute + self.offset, self.offset
        for start, offset in self.changes:
            reading = reading + (minute >= start) * (offset - before)
            before = offset
        return reading


@dataclass(frozen=True)
class Schedule:
    """Legs with unique ids. `clocks` is empty when all times are on one clock.

    `columns` has the type, `float` or `str`, of each of the flights' own columns. It is completed from the legs, and
    keeps a column whose last filled cell has gone, so that a rule which reads it stays valid.
    """

    legs: tuple[Leg, ...] = ()
    period: Period = Period.DAILY
    clocks: Mapping[str, Clock] = field(default_factory=dict)
    columns: Mapping[str, type] = field(default_factory=dict, compare=False)

    def __post_init__(self) -> None:
        seen: set[str] = set()
        cells: set[tuple[str, ColumnValue]] = set()
        for leg in self.legs:
            if leg.id in seen:
                raise InputError(f"two legs have the id {leg.id}")
            if leg.arrival <= leg.departure:
                raise InputError(f"leg {leg.id} does not arrive after it departs")
            seen.add(leg.id)
            if leg.columns:
                cells.update(leg.columns)
        if cells:
            texts = {name for name, value in cells if isinstance(value, str)}
            types = {name: str if name in texts else float for name in sorted({name for name, _ in cells})}
            object.__setattr__(self, "columns", {**self.columns, **types})

    def __len__(self) -> int:
        return len(self.legs)

    @cached_property
    def by_id(self) -> Mapping[str, Leg]:
        return {leg.id: leg for leg in self.legs}

    @cached_property
    def airports(self) -> tuple[str, ...]:
        return tuple(sorted(self.movements))

    @cached_property
    def movements(self) -> Counter[str]:
        """Each airport's departures and arrivals."""
        return Counter([leg.origin for leg in self.legs] + [leg.destination for leg in self.legs])

    def clock(self, airport: str) -> Clock:
        return self.clocks.get(airport, Clock())

    def with_legs(self, legs: Iterable[Leg]) -> "Schedule":
        """After a small edit, only the new legs are looked at."""
        legs = tuple(legs)
        edit = small_edit(self.legs, legs) if "by_id" in vars(self) else None
        return replace(self, legs=legs) if edit is None else self._after(edit, legs)

    def _after(self, edit: Edit[Leg], legs: tuple[Leg, ...]) -> "Schedule":
        made, by_id, movements = replace(self, legs=tuple(edit.new)), dict(self.by_id), self.movements.copy()
        for leg in edit.gone:
            movements.subtract((leg.origin, leg.destination))
            if leg.id not in made.by_id:
                del by_id[leg.id]
        by_id.update(made.by_id)
        if len(by_id) < len(legs) or made.columns != self.columns:
            return replace(self, legs=legs)  # an id that two legs have, or a column's type, is a matter for all legs
        if not all(_keeps_order(*change, self) for change in edit):
            by_id = {leg.id: leg for leg in legs}
        vars(made).update(legs=legs, by_id=by_id, movements=movements + made.movements)
        return made

    def edited(self, legs: Iterable[Leg]) -> "Schedule":
        """Each of these legs takes the place of the one with its id, or else comes last."""
        return self.with_legs({**self.by_id, **{leg.id: leg for leg in legs}}.values())

    def without(self, ids: Iterable[str]) -> "Schedule":
        """The schedule with these legs retracted."""
        retracted = set(ids)
        if unknown := sorted(name for name in retracted if name not in self.by_id):
            raise InputError(f"no leg has the id {unknown[0]}")
        left = dict(self.by_id)
        for name in retracted:
            del left[name]
        return self.with_legs(left.values())


def _keeps_order(place: int, gone: tuple[Leg, ...], new: tuple[Leg, ...], old: Schedule) -> bool:
    """Whether `by_id` is still in the order of the legs when the new ones are simply entered."""
    if place + len(gone) == len(old) and not any(leg.id in old.by_id for leg in new):
        return True
    return not new or [leg.id for leg in gone] == [leg.id for leg in new]


def to_minute(moment: datetime) -> int:
    """The minute of a dated schedule for a time without a zone."""
    return (moment - EPOCH) // timedelta(minutes=1)


def to_datetime(minute: int) -> datetime:
    return EPOCH + timedelta(minutes=minute)


def hours_text(minutes: float) -> str:
    """A length of time as H:MM."""
    hours, rest = divmod(round(abs(minutes)), HOUR)
    return f"{'-' if minutes < 0 else ''}{hours}:{rest:02}"


def cell_text(value: ColumnValue) -> str:
    """A number without a needless .0, or the text itself."""
    return value if isinstance(value, str) else repr(float(value)).removesuffix(".0")


def clock_text(minute: int) -> str:
    """The time of day as HH:MM."""
    return f"{minute % DAY // HOUR:02}:{minute % HOUR:02}"
