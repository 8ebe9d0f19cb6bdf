"""What rules can ask about a leg, a connection, a duty, a rest and a pairing.

Each fact is a number, a NumPy column or a CPMpy expression. Arrays and models have a fixed number of slots for legs and
duties: the spare slots come last, repeat the last real one, and have `used` false. A caller that already has a fact
passes it by name.
"""

from collections.abc import Callable, Sequence
from functools import cached_property, reduce
from itertools import pairwise
from typing import Any, NamedTuple

from models.domain.schedule import DAY, HOUR, Clock
from models.rules.limits import Value
from models.rules.registry import Scope

SLEEP_STARTS, SLEEP_ENDS = 22 * HOUR, DAY + 5 * HOUR  # local time, for a split duty


class Home(NamedTuple):
    """The crew's base. `briefing` and `debriefing` are the general ones; a leg's listing has those of its airports."""

    base: Value
    clock: Clock
    briefing: int
    debriefing: int
    listings: Any = None  # for those who make facts from a schedule's legs

    def day(self, minute: Value) -> Value:
        return self.clock.local(minute) // DAY

    def time_of_day(self, minute: Value) -> Value:
        return self.clock.local(minute) % DAY


class LegFacts(NamedTuple):
    origin: Value
    destination: Value
    departure: Value
    arrival: Value
    operated: Value = True  # false for a deadhead and for a spare slot
    used: Value = True
    listed: Any = None  # what is the same for any crew that takes it, such as its aircraft


class ConnectionFacts(NamedTuple):
    """Two neighbouring legs of a duty."""

    airport: Value
    length: Value
    changes_aircraft: Value
    before: Any = None
    after: Any = None

    @classmethod
    def between(cls, before: LegFacts, after: LegFacts) -> "ConnectionFacts":
        changes = changes_aircraft(before.listed, after.listed)
        return cls(before.destination, after.departure - before.arrival, changes, before, after)


def changes_aircraft(before: Any, after: Any) -> Value:
    """Both legs name an aircraft, and these differ. Arrays and models number their aircraft, with 0 for none."""
    first, second = before.aircraft, after.aircraft
    unnamed = "" if isinstance(first, str) else 0
    return (first != second) & (first != unnamed) & (second != unnamed)


def _larger(first: Value, second: Value) -> Value:
    """In plain arithmetic, which numbers, columns and CPMpy expressions all have."""
    return first + (second > first) * (second - first)


def _time_asleep(connection: ConnectionFacts) -> Value:
    """The time between debriefing and briefing that lies in one night."""
    before, after = connection.before.listed, connection.after.listed
    leaves = before.arrives + connection.length
    start, end, longest = before.arrives + before.debriefing, leaves - after.briefing, 0
    for day in (-DAY, 0):
        longest = _larger(longest, -_larger(-end, -day - SLEEP_ENDS) - _larger(start, day + SLEEP_STARTS))
    # A change of the clocks may take an hour off the night.
    return longest - HOUR * (leaves % DAY != after.departs)


class DutyFacts:
    clock_shift: Value = 0  # minutes by which the clock that the crew is acclimatised to is ahead of the base's
    flight_duty_loss: Value = 0  # minutes that a crew loses for not being acclimatised
    clock_unknown: Value = 0  # 1 in EASA's unknown state
    clock_airport = ""  # whose clock that is, for people to read; empty for the base's

    def __init__(self, home: Home, legs: Sequence[LegFacts], used: Value = True, **known: Value) -> None:
        self.home, self.legs, self.used = home, legs, used
        self.origin: Value = legs[0].origin
        self.destination: Value = legs[-1].destination
        self.report: Value = legs[0].departure - legs[0].listed.briefing
        self.release: Value = legs[-1].arrival + legs[-1].listed.debriefing
        self.length: Value = self.release - self.report
        vars(self).update(known)

    @cached_property
    def connections(self) -> Sequence[ConnectionFacts]:
        """One whose leg `after` is a spare slot is spare too."""
        return [ConnectionFacts.between(before, after) for before, after in pairwise(self.legs)]

    @cached_property
    def leg_count(self) -> Value:
        return sum(leg.operated for leg in self.legs)

    @cached_property
    def deadhead_count(self) -> Value:
        return sum(leg.used for leg in self.legs) - self.leg_count

    @cached_property
    def flying(self) -> Value:
        return sum(leg.operated * (leg.arrival - leg.departure) for leg in self.legs)

    @cached_property
    def deadheading(self) -> Value:
        return sum((leg.used & (leg.operated == 0)) * (leg.arrival - leg.departure) for leg in self.legs)

    @cached_property
    def flight_duty(self) -> Value:
        """From the report to the last operated arrival; 0 for a duty of deadheads alone."""
        length = 0
        for leg in self.legs:
            length = length + leg.operated * (leg.arrival - self.report - length)
        return length

    @cached_property
    def deadhead_travel(self) -> Value:
        """The deadheading, and the waits between one deadhead and the next."""
        rides = [leg.used & (leg.operated == 0) for leg in self.legs]
        waits = zip(pairwise(rides), self.connections, strict=True)
        return self.deadheading + sum((before & after) * connection.length for (before, after), connection in waits)

    @cached_property
    def longest_break(self) -> Value:
        """The longest connection between two operated legs."""
        return self._most_at_a_break(lambda connection: connection.length)

    @cached_property
    def night_break(self) -> Value:
        """The most time that such a connection leaves for sleep between 22:00 and 05:00, local time."""
        return self._most_at_a_break(_time_asleep)

    def _most_at_a_break(self, time_of: Callable[[ConnectionFacts], Value]) -> Value:
        times = ((one.before.operated & one.after.operated) * time_of(one) for one in self.connections)
        return reduce(_larger, times, 0)


class RestFacts:
    """The time after the duty `before`, until the next report."""

    def __init__(self, before: DutyFacts, length: Value, used: Value = True, **known: Value) -> None:
        self.before, self.length, self.used = before, length, used
        self.home = before.home
        self.airport: Value = before.destination
        self.at_base: Value = self.airport == self.home.base
        vars(self).update(known)


class PairingFacts:
    def __init__(self, duties: Sequence[DutyFacts], **known: Value) -> None:
        self.duties = duties
        self.home = duties[0].home
        self.report: Value = duties[0].report
        self.release: Value = duties[-1].release
        self.away: Value = self.release - self.report
        vars(self).update(known)

    @cached_property
    def days(self) -> Value:
        """Calendar days touched; a release at midnight touches no new day."""
        return self.home.day(self.release - 1) - self.home.day(self.report) + 1

    @cached_property
    def duty_count(self) -> Value:
        return sum(duty.used for duty in self.duties)

    @cached_property
    def leg_count(self) -> Value:
        return sum(duty.used * duty.leg_count for duty in self.duties)

    @cached_property
    def deadhead_count(self) -> Value:
        return sum(duty.used * duty.deadhead_count for duty in self.duties)

    @cached_property
    def flying(self) -> Value:
        return sum(duty.used * duty.flying for duty in self.duties)

    @cached_property
    def rests(self) -> Sequence[RestFacts]:
        return [RestFacts(a, b.report - a.release, b.used, after=b) for a, b in pairwise(self.duties)]

    def things(self, scope: Scope) -> list[tuple[Any, Value]]:
        """Each thing of one kind in the pairing, and whether its slot is used."""
        if scope is Scope.LEG:
            return [(leg, duty.used & leg.used) for duty in self.duties for leg in duty.legs]
        if scope is Scope.CONNECTION:
            return [(one, duty.used & one.after.used) for duty in self.duties for one in duty.connections]
        if scope is Scope.PAIRING:
            return [(self, True)]
        return [(one, one.used) for one in (self.duties if scope is Scope.DUTY else self.rests)]
