"""What pricing needs to follow a crew's body clock: the airports' longitudes and clocks, and which of them are far.

A crew's *usual* state is to be acclimatised: under FAR 117 to its base, under EASA to the place where it reports. Only
a rest at a *far* airport can put it in another.
"""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from models.rules.body_clock import DEGREE, THEATRE, ZONE_BAND
from models.rules.facts import Home
from models.rules.limits import Value
from models.search.arrays import Flags, Ints
from models.search.network.legs import LegTable

NO_REGULATION, FAR117, EASA = range(3)
REGULATIONS = {None: NO_REGULATION, "far117": FAR117, "easa": EASA}
# The states for which each duty is judged exactly: on the base's clock; on that clock, but not acclimatised or in an
# unknown state; on the local clock. In any other, a duty has the benefit of the doubt, and the checker decides.
AT_HOME, UNSETTLED, LOCAL, OTHER = range(4)
STATES = 4


class BodyClocks(NamedTuple):
    """Airports are their codes. An *epoch* is a stretch of time in which no clock changes."""

    regulation: int
    longitude: Ints  # [airport], in `DEGREE`s
    offsets: Ints  # [epoch, airport]
    changes: Ints  # the minutes at which the epochs after the first begin
    epoch: Ints  # [leg]: that of its report
    destination: Ints  # [leg]
    debriefing: Ints  # [leg]

    def local_shift(self, airport: Value, minute: Value, home: Home) -> Value:
        """By how much the airport's clock is ahead of the base's."""
        offset = self.offsets[np.searchsorted(self.changes, minute, side="right"), airport]
        return offset - (home.clock.local(minute) - minute)

    def far_from(self, base: int) -> Flags:
        """The legs that land at an airport that is far for this base's crews."""
        if self.regulation == NO_REGULATION:
            return np.zeros(len(self.destination), np.bool_)
        if self.regulation == EASA:
            return ~self._lands_in_band(base)
        apart = np.abs(self.longitude[self.destination] - self.longitude[base]) % (360 * DEGREE)
        return np.asarray(np.minimum(apart, 360 * DEGREE - apart) > THEATRE)

    def _lands_in_band(self, base: int) -> Flags:
        """In the band, clocks are always so near each other that a crew is acclimatised at each. Busy ones go first."""
        airports, airport_of = np.unique(np.append(self.destination, base), return_inverse=True)
        clocks, clock_of = np.unique(self.offsets[:, airports].T, axis=0, return_inverse=True)
        clock_of = clock_of.ravel()[airport_of]
        band, clock_of = [int(clock_of[-1])], clock_of[:-1]
        for clock in np.argsort(-np.bincount(clock_of), kind="stable").tolist():
            if np.abs(clocks[band] - clocks[clock]).max() <= ZONE_BAND:
                band.append(clock)
        return np.isin(clock_of, band)


NOT_FOLLOWED = BodyClocks(NO_REGULATION, np.zeros(0, np.int64), np.zeros((0, 0), np.int64), *np.zeros((4, 0), np.int64))
_of_table: WeakKeyDictionary[LegTable, BodyClocks] = WeakKeyDictionary()


def body_clocks(table: LegTable) -> BodyClocks:
    if table not in _of_table:
        _of_table[table] = _body_clocks(table)
    return _of_table[table]


def _body_clocks(table: LegTable) -> BodyClocks:
    problem, destination = table.whole.problem, table.destination.astype(np.int64)
    if not (theatres := problem.listings.theatres):
        return NOT_FOLLOWED._replace(destination=destination)
    regulation = REGULATIONS[theatres.regulation]
    airports = {table.whole.code(airport): airport for airport in (*problem.schedule.airports, *problem.bases)}
    clocks = {code: problem.schedule.clock(airport) for code, airport in airports.items()}
    changes = np.array(sorted({start for clock in clocks.values() for start, _ in clock.changes}), np.int64)
    moments = np.append(changes[:1] - 1, changes) if len(changes) else np.zeros(1, np.int64)
    by_clock = {clock: clock.local(moments) - moments for clock in set(clocks.values())}
    longitude, offsets = np.zeros(max(airports) + 1, np.int64), np.zeros((len(moments), max(airports) + 1), np.int64)
    offsets[:, list(clocks)] = np.column_stack([by_clock[clock] for clock in clocks.values()])
    if regulation == FAR117:
        longitude[list(airports)] = theatres.places(list(airports.values()), 0)
    epoch = np.searchsorted(changes, table.report, side="right")
    debriefing = (table.release - table.arrival).astype(np.int64)
    return BodyClocks(regulation, longitude, offsets, changes, epoch, destination, debriefing)
