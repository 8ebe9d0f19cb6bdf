"""What rules can ask about a leg, a connection, a duty, a rest and a pairing.

Each fact is a number, a NumPy column or a CPMpy expression. Arrays and models have a fixed number of slots for legs and
duties: the spare slots come last, repeat the last real one, and have `used` false. A caller that already has a fact
passes it by name.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from models.domain.schedule import DAY, Clock
from models.rules.limits import Value
from models.rules.registry import Scope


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


class DutyFacts:
    clock_shift: Value = 0  # minutes by which the clock that the crew is acclimatised to is ahead of the base's
    flight_duty_loss: Value = 0  # minutes that a crew loses for not being acclimatised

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
