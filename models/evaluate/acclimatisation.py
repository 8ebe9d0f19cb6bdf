"""Which clock a crew's body is on, by 14 CFR 117.3, 117.13 and 117.17."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from zoneinfo import ZoneInfo

from models.domain.schedule import HOUR, Clock
from models.rules import Profile
from models.rules.facts import DutyFacts

THEATRE_DEGREES = 60
SETTLING_REST, SETTLING_STAY = 36 * HOUR, 72 * HOUR
UNACCLIMATISED_LOSS = 30  # minutes of flight duty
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


class Theatres:
    def __init__(self, clocks: Mapping[str, Clock], profile: Profile) -> None:
        self._clocks, self._longitudes = clocks, dict(profile.airports["longitude"])

    def longitude(self, airport: str) -> float:
        """The profile's, else the table's, else the one at which the sun keeps the airport's clock."""
        if airport not in self._longitudes:
            clock = self._clocks.get(airport)
            listed = _listed_longitude(airport, clock) if clock else None
            self._longitudes[airport] = (clock or Clock()).offset / MINUTES_A_DEGREE if listed is None else listed
        return float(self._longitudes[airport])

    def are_far(self, one: str, other: str) -> bool:
        return abs((self.longitude(one) - self.longitude(other) + 180) % 360 - 180) > THEATRE_DEGREES

    def acclimatise(self, duties: Sequence[DutyFacts]) -> None:
        """Give each duty of a pairing its `clock_shift` and its `flight_duty_loss`."""
        home = duties[0].home
        settled = home.base
        arrival: tuple[str, int] | None = None  # where and when the crew entered a theatre that it is not used to
        for before, duty in pairwise(duties):
            here = duty.origin
            if not self.are_far(here, settled):
                arrival = None
            else:
                if arrival is None or self.are_far(here, arrival[0]):
                    arrival = here, before.legs[-1].arrival
                if duty.report - before.release >= SETTLING_REST or duty.report - arrival[1] >= SETTLING_STAY:
                    settled, arrival = here if self.are_far(here, home.base) else home.base, None
            duty.clock_shift = self._clocks.get(settled, Clock()).local(duty.report) - home.clock.local(duty.report)
            duty.flight_duty_loss = UNACCLIMATISED_LOSS if arrival else 0
