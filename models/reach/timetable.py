"""Which legs can come next: the schedule by airport and time, and the rules on connections and rests."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from functools import cached_property
from itertools import compress, islice
from operator import attrgetter

import numpy as np

from models.domain.edits import Carried, Edit
from models.domain.plan import Duty, Segment
from models.domain.schedule import Leg, Schedule
from models.evaluate.facts import duty_facts
from models.rules import Profile, Scope
from models.rules.ceilings import Ceilings
from models.rules.facts import ConnectionFacts, Home, RestFacts, changes_aircraft
from models.rules.trees.arrays import Arrays
from models.rules.trees.tracing import ACCLIMATISATION


def shifted(duty: Duty, minutes: int) -> Duty:
    return tuple([Segment(s.leg, s.shift + minutes, s.deadhead) for s in duty]) if minutes else duty


Row = tuple[int, int, Leg]  # the minute within the period, and its shift from the listed one


class Board:
    """The departures, or the arrivals, of every airport. A periodic leg is there in every period."""

    def __init__(self, legs: Iterable[Leg], event: Callable[[Leg], tuple[str, int]], period: int) -> None:
        self.period, self._event = period, event
        self.rows: dict[str, list[Row]] = defaultdict(list)
        for airport, row in map(self._row, legs):
            self.rows[airport].append(row)
        for rows in self.rows.values():
            rows.sort()

    def _row(self, leg: Leg) -> tuple[str, Row]:
        airport, minute = self._event(leg)
        within = minute % self.period if self.period else minute
        return airport, (within, within - minute, leg)

    def carried(self, edit: Edit[Leg]) -> "Board":
        gone, new, made = list(map(self._row, edit.gone)), list(map(self._row, edit.new)), copy(self)
        made.rows = self.rows | {airport: [*self.rows.get(airport, ())] for airport in dict(gone + new)}
        for airport, row in gone:
            del made.rows[airport][bisect_left(made.rows[airport], row)]
        for airport, row in new:
            insort(made.rows[airport], row)
        return made

    def between(self, airport: str, first: int, last: int) -> list[Segment]:
        """In order of time, both ends included."""
        return list(self._walk(airport, first, last, 1))

    def nearest(self, airport: str, minute: int, reach: int, most: int) -> list[Segment]:
        """The next few from a minute on; with a negative `reach`, the last few up to it, latest first."""
        first, last = sorted((minute, minute + reach))
        return list(islice(self._walk(airport, first, last, -1 if reach < 0 else 1), most))

    def first_to_each(self, airport: str, minute: int) -> list[Segment]:
        """Of a dated schedule's departures from a minute on, the first to each destination."""
        rows = self.rows.get(airport, [])
        firsts = {leg.destination: leg for _, _, leg in reversed(rows[bisect_left(rows, (minute,)) :])}
        return [Segment(leg) for leg in firsts.values()]

    def _walk(self, airport: str, first: int, last: int, direction: int) -> Iterator[Segment]:
        rows, period = self.rows.get(airport, []), self.period
        for start in (range(first // period * period, last + 1, period) if period else range(1))[::direction]:
            for row in range(bisect_left(rows, (first - start,)), bisect_left(rows, (last - start + 1,)))[::direction]:
                yield Segment(rows[row][2], start + rows[row][1])


_boards: dict[tuple[str, ...], Carried[Leg, Board]] = {
    end: Carried() for end in (("origin", "departure"), ("destination", "arrival"))
}


def _board(schedule: Schedule, *end: str) -> Board:
    legs, period = schedule.legs, schedule.period.minutes
    return _boards[end].get(legs, period, lambda: Board(legs, attrgetter(*end), period), Board.carried)


class Timetable:
    def __init__(self, schedule: Schedule, profile: Profile) -> None:
        self.schedule, self.profile = schedule, profile
        self.ceilings = Ceilings(profile)
        self.longest_connection = min(self.ceilings.of(Scope.CONNECTION, "length").most, self.ceilings.duty_span)
        rest = self.ceilings.of(Scope.REST, "length").most + self.ceilings.most_overhead
        self.longest_stop = min(rest, self.ceilings.pairing_span)  # from an arrival, over a rest, to a departure
        self.shortest_stop = self.ceilings.shortest(Scope.REST) + self.ceilings.overhead
        # What can be said before the duty, or the next one, is whole. The checker judges the rest.
        self._conditions = {
            Scope.CONNECTION: profile.conditions[Scope.CONNECTION].split(lambda path: len(path) == 1)[0],
            Scope.REST: profile.conditions[Scope.REST]
            .without(ACCLIMATISATION)
            .split(lambda path: path[0] != "after")[0],
        }

    @cached_property
    def departures(self) -> Board:
        return _board(self.schedule, "origin", "departure")

    @cached_property
    def arrivals(self) -> Board:
        return _board(self.schedule, "destination", "arrival")

    def connections_after(self, last: Segment) -> list[Segment]:
        """The legs that may follow within a duty."""
        later = self.departures.between(last.leg.destination, last.arrival, last.arrival + self.longest_connection)
        return self._connecting(last.leg, last.leg.destination, later, [s.departure - last.arrival for s in later])

    def connections_before(self, first: Segment) -> list[Segment]:
        sooner = self.arrivals.between(first.leg.origin, first.departure - self.longest_connection, first.departure)
        return self._connecting(first.leg, first.leg.origin, sooner, [first.departure - s.arrival for s in sooner])

    def after_rest(self, duty: Duty, home: Home) -> list[Segment]:
        """The legs with which the next duty may start."""
        last, overhead = duty[-1], self.ceilings.overhead_at(duty[-1].leg.destination)
        later = self.departures.between(last.leg.destination, last.arrival + overhead, last.arrival + self.longest_stop)
        lengths = np.array([s.departure - last.arrival - overhead for s in later], dtype=np.int64)
        return self.allowed(later, Scope.REST, RestFacts(duty_facts(duty, home), lengths))

    def may_rest(self, duty: Duty, length: int, home: Home) -> bool:
        return bool(self._conditions[Scope.REST].hold(RestFacts(duty_facts(duty, home), length)))

    def has_flight_after_rest(self, last: Segment) -> bool:
        """False only if no rest can follow."""
        reach = self.longest_stop - self.shortest_stop
        return reach >= 0 and bool(
            self.departures.nearest(last.leg.destination, last.arrival + self.shortest_stop, reach, 1)
        )

    def has_flight_before_rest(self, first: Segment) -> bool:
        reach = self.longest_stop - self.shortest_stop
        return reach >= 0 and bool(
            self.arrivals.nearest(first.leg.origin, first.departure - self.shortest_stop, -reach, 1)
        )

    def _connecting(self, leg: Leg, airport: str, others: list[Segment], lengths: list[int]) -> list[Segment]:
        changes = np.array([changes_aircraft(leg, other.leg) for other in others], dtype=bool)
        facts = ConnectionFacts(airport, np.array(lengths, dtype=np.int64), changes)
        return self.allowed(others, Scope.CONNECTION, facts)

    def allowed(self, segments: list[Segment], scope: Scope, facts: object) -> list[Segment]:
        """Those segments that the scope's rules may allow; the facts are columns, with a row for each."""
        allowed = np.ones(len(segments), dtype=bool) & self._conditions[scope].hold(facts, Arrays())
        return list(compress(segments, allowed.tolist()))
