"""The facts of a leg that are the same for any crew that takes it. They depend on the schedule and the profile."""

from collections.abc import Callable, Mapping
from enum import Enum
from functools import cached_property, lru_cache
from math import inf
from typing import Any, Literal, NamedTuple, TypeVar
from weakref import finalize

from models.domain.schedule import DAY, Clock, Leg, Period, Schedule
from models.evaluate.acclimatisation import Theatres
from models.rules import Profile, ProfileError
from models.rules.expressions.vocabulary import Columns
from models.rules.facts import LegFacts
from models.rules.kinds import day_number
from models.rules.limits import step
from models.rules.trees.evaluation import NUMBERS, Program
from models.rules.trees.nodes import TRUE
from models.rules.trees.tracing import COLUMN

USUAL_PILOTS = 2
EPOCH_WEEKDAY = 3  # day 0 of a dated schedule was a Thursday
ONE_CLOCK = Clock()
Kept = TypeVar("Kept")


class Demand(Enum):
    MUST = "must"  # it is uncovered unless a pairing operates it
    MAY = "may"  # outside `plan.dates`
    RIDE = "ride"  # no pairing may operate it


class Listed:
    """A leg as rules see it. The flights' own column NAME is the attribute `column_NAME`."""

    def __init__(self, leg: Leg, listings: "Listings") -> None:
        self._leg, self._listings = leg, listings
        self.aircraft, self.fare, self.block = leg.aircraft, leg.fare, leg.arrival - leg.departure
        self.briefing: int = listings.briefings.get(leg.origin, listings.briefing)
        self.debriefing: int = listings.debriefings.get(leg.destination, listings.debriefing)

    def __getattr__(self, name: str) -> Any:
        if not name.startswith(COLUMN):
            return getattr(self._leg, name)
        column = name.removeprefix(COLUMN)
        cell = dict(self._leg.columns).get(column, "")
        if self._listings.columns.get(column) != "text":
            return cell or 0
        return cell if isinstance(cell, str) else f"{cell:.15g}"

    @property
    def pilots(self) -> int:
        by_block = self._listings.profile["duty.pilots_by_block"] or ()
        return self._leg.pilots or int(step(self.block, by_block, before=USUAL_PILOTS))

    @property
    def rest_class(self) -> int:
        return self._leg.rest_class or int(self._listings.profile["duty.rest_class"])

    @property
    def departs(self) -> int:
        return self._listings.local(self._leg.origin, self._leg.departure) % DAY

    @property
    def arrives(self) -> int:
        return self._listings.local(self._leg.destination, self._leg.arrival) % DAY

    @property
    def weekday(self) -> int:
        return (self._listings.day(self._leg) + EPOCH_WEEKDAY * (self._listings.period is Period.DATED)) % 7 + 1


class Frame(NamedTuple):
    """All of a schedule but its legs. It seldom changes with an edit, so verdicts on pairings outlive edits."""

    period: Period
    clocks: tuple[tuple[str, Clock], ...]
    columns: tuple[tuple[str, Literal["number", "text"]], ...]


class Listings:
    def __init__(self, frame: Frame, profile: Profile) -> None:
        self.period, self.clocks, self.columns = frame.period, dict(frame.clocks), dict(frame.columns)
        self.profile = profile
        self.briefing, self.debriefing = profile["duty.briefing"], profile["duty.debriefing"]
        self.briefings, self.debriefings = profile.airports["briefing"], profile.airports["debriefing"]
        self.theatres = Theatres(self.clocks, profile) if profile["pairing.acclimatisation"] else None
        self._crewed = None if profile.crewed is TRUE else Program([profile.crewed])

    def of(self, leg: Leg) -> Listed:
        return Listed(leg, self)

    def local(self, airport: str, minute: int) -> int:
        return int(self.clocks.get(airport, ONE_CLOCK).local(minute))

    def day(self, leg: Leg) -> int:
        """The local day of its departure."""
        return self.local(leg.origin, leg.departure) // DAY

    def is_ride_only(self, leg: Leg) -> bool:
        if leg.ride_only or not self._crewed:
            return leg.ride_only
        facts = LegFacts(leg.origin, leg.destination, leg.departure, leg.arrival, listed=self.of(leg))
        return not self._crewed.run(NUMBERS, facts)[0]

    def demand(self, leg: Leg) -> Demand:
        if self.is_ride_only(leg):
            return Demand.RIDE
        return Demand.MAY if self._dates and not self._dates[0] <= self.day(leg) <= self._dates[1] else Demand.MUST

    @cached_property
    def _dates(self) -> tuple[float, float] | None:
        """The first and the last day to cover. A leg that repeats has no date, and so is never outside them."""
        if self.period is not Period.DATED or not self.profile["plan.dates"]:
            return None
        first, last = self.profile["plan.dates"].split("..")
        return day_number(first) if first else -inf, day_number(last) if last else inf


_kept: dict[int, dict[str, tuple[object, Any]]] = {}


def remembered(schedule: Schedule, name: str, key: object, make: Callable[[], Kept]) -> Kept:
    """The latest result under each name, for as long as a schedule lives. A schedule cannot be hashed."""
    if (results := _kept.get(id(schedule))) is None:
        results = _kept.setdefault(id(schedule), {})
        finalize(schedule, _kept.pop, id(schedule), None)
    latest = results.get(name)
    if latest is None or (latest[0] is not key and latest[0] != key):
        latest = results[name] = key, make()
    result: Kept = latest[1]
    return result


def _frame(schedule: Schedule) -> Frame:
    def make() -> Frame:
        return Frame(
            schedule.period, tuple(sorted(schedule.clocks.items())), tuple(sorted(own_columns(schedule).items()))
        )

    return remembered(schedule, "frame", None, make)


def own_columns(schedule: Schedule) -> Columns:
    return {name: "text" if kind is str else "number" for name, kind in schedule.columns.items()}


def validate(schedule: Schedule, profile: Profile) -> None:
    """Raise the first mistake in the profile's expressions that only these flights can show."""
    try:
        if schedule.legs:
            profile.check_expressions(own_columns(schedule), schedule.period is not Period.DAILY)
    except ProfileError as error:
        raise error.in_file(profile.file_of(error.place.key)) from None


_shared_listings = lru_cache(maxsize=64)(Listings)


def listings_for(schedule: Schedule, profile: Profile) -> Listings:
    def make() -> Listings:
        validate(schedule, profile)
        return _shared_listings(_frame(schedule), profile)

    return remembered(schedule, "listings", profile, make)


def demands(schedule: Schedule, profile: Profile) -> Mapping[str, Demand]:
    """For each leg's id, in the schedule's order."""
    listings = listings_for(schedule, profile)
    # Most edits of the rules leave this as it is. Trees are compared by identity.
    key = profile.crewed, profile["plan.dates"], profile["duty.pilots_by_block"]
    return remembered(schedule, "demands", key, lambda: {leg.id: listings.demand(leg) for leg in schedule.legs})
