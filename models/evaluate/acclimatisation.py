"""Which clock a crew's body is on, and where the airports lie that this depends on."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from typing import Literal, NamedTuple
from zoneinfo import ZoneInfo

from models.domain.schedule import HOUR, Clock
from models.rules import Profile
from models.rules.body_clock import DEGREE, STEPS, THEATRE, around, first_state
from models.rules.facts import DutyFacts

MINUTES_A_DEGREE = 4


@cache
def _table(letters: int) -> dict[str, tuple[str, float]]:
    import airportsdata

    rows = airportsdata.load("IATA" if letters == 3 else "ICAO")
    return {code: (row["tz"], row["lon"]) for code, row in rows.items() if row["tz"]}


def _listed_longitude(airport: str, clock: Clock) -> float | None:
    """A code may mean another place than the table's, so the table counts only if it has the airport's clock."""
    if len(airport) not in (3, 4) or not (row := _table(len(airport)).get(airport)):
        return None
    seasons = (datetime(2025, month, 15, tzinfo=ZoneInfo(row[0])).utcoffset() or timedelta() for month in (1, 7))
    # An hour is allowed for a summer time that has since been given up.
    return row[1] if any(0 <= clock.offset - offset / timedelta(minutes=1) <= HOUR for offset in seasons) else None


class Longitude(NamedTuple):
    degrees: float
    source: Literal["the profile", "the table of airports", "its clock's offset"]

    def __str__(self) -> str:
        return f"{abs(self.degrees):.1f}° {'W' if self.degrees < 0 else 'E'}, from {self.source}"


class Theatres:
    def __init__(self, clocks: Mapping[str, Clock], profile: Profile) -> None:
        self.regulation: str = profile["pairing.acclimatisation"]
        self._clocks, own = clocks, profile.airports["longitude"]
        self._longitudes = {airport: Longitude(degrees, "the profile") for airport, degrees in own.items()}

    def longitude(self, airport: str) -> Longitude:
        """The profile's, else the table's, else the one at which the sun keeps the airport's clock."""
        if airport not in self._longitudes:
            clock = self._clocks.get(airport)
            listed = _listed_longitude(airport, clock) if clock else None
            by_sun = Longitude(self._clock(airport).offset / MINUTES_A_DEGREE, "its clock's offset")
            self._longitudes[airport] = by_sun if listed is None else Longitude(listed, "the table of airports")
        return self._longitudes[airport]

    def places(self, airports: Sequence[str], report: int) -> list[int]:
        """The table that the regulation's step takes. Only EASA's depends on the time."""
        if self.regulation == "easa":
            return [self._clock(airport).local(report) - report for airport in airports]
        return [round(self.longitude(airport).degrees * DEGREE) for airport in airports]

    def are_far(self, one: str, other: str) -> bool:
        """Whether a rest at one can change anything for a crew that is acclimatised to the other."""
        if self.regulation == "easa":
            return self._clock(one) != self._clock(other)
        first, second = self.places([one, other], 0)
        return around(first - second, 360 * DEGREE) > THEATRE

    def acclimatise(self, duties: Sequence[DutyFacts]) -> None:
        """Give each duty of a pairing the facts that depend on the duties before it."""
        home, step = duties[0].home, STEPS[self.regulation]
        airports = [home.base, *(duty.origin for duty in duties[1:])]
        state = first_state(0, duties[0].report)
        for here, (before, duty) in enumerate(pairwise(duties), 1):
            stop = here, before.legs[-1].arrival, before.release, duty.report
            state, facts = step(state, stop, 0, self.places(airports, duty.report))
            clock, duty.flight_duty_loss, duty.clock_unknown = facts
            duty.clock_airport = airports[clock]
            duty.clock_shift = self._clock(airports[clock]).local(duty.report) - home.clock.local(duty.report)

    def _clock(self, airport: str) -> Clock:
        return self._clocks.get(airport, Clock())
