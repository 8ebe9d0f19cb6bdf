"""The rules of a duty (the paper's section 4.1.2)."""

from collections.abc import Iterator

from models.domain.schedule import DAY
from models.rules.facts import ConnectionFacts, DutyFacts, LegFacts
from models.rules.kinds import DURATION, FLAG, LEGS, TIME_OF_DAY
from models.rules.limits import Limit, Value, at_least, at_most, require, where
from models.rules.loops import highest
from models.rules.registry import Scope, rule, setting

setting("duty.briefing", DURATION, "Briefing", "Time from the report to a duty's first departure.", 0)
setting("duty.debriefing", DURATION, "Debriefing", "Time from a duty's last arrival to the release.", 0)


@rule("duty.min_legs", Scope.DUTY, LEGS, "Legs, at least")
def min_legs(duty: DutyFacts, least: int) -> Iterator[Limit]:
    """Operated legs in a duty. At 0, a duty may be deadheads alone."""
    yield at_least(duty.leg_count, least, "legs", "count")


@rule("duty.max_legs", Scope.DUTY, LEGS, "Legs, at most")
def max_legs(duty: DutyFacts, most: int) -> Iterator[Limit]:
    """Operated legs in a duty; deadheads do not count."""
    yield at_most(duty.leg_count, most, "legs", "count")


@rule("duty.max_flying", Scope.DUTY, DURATION, "Flying, at most")
def max_flying(duty: DutyFacts, most: int) -> Iterator[Limit]:
    """Block time of the legs that a duty operates."""
    yield at_most(duty.flying, most, "flying")


@rule("duty.max_length", Scope.DUTY, DURATION, "Length, at most", default=DAY)
def max_length(duty: DutyFacts, most: int) -> Iterator[Limit]:
    """Time from report to release. It may be longer than a day."""
    yield at_most(duty.length, most, "duty length")


@rule("duty.min_connection", Scope.CONNECTION, DURATION, "Connection, at least", default=0)
def min_connection(connection: ConnectionFacts, least: int) -> Iterator[Limit]:
    """Time from an arrival to the next departure of the duty."""
    yield at_least(connection.length, least, "connection")


@rule("duty.max_connection", Scope.CONNECTION, DURATION, "Connection, at most")
def max_connection(connection: ConnectionFacts, most: int) -> Iterator[Limit]:
    """The longest wait between two legs of a duty."""
    yield at_most(connection.length, most, "connection")


@rule("duty.min_connection_new_aircraft", Scope.CONNECTION, DURATION, "Aircraft change, at least")
def min_connection_new_aircraft(connection: ConnectionFacts, least: int) -> Iterator[Limit]:
    """The shortest connection when both legs name an aircraft and these differ."""
    yield at_least(connection.length, least, "connection to another aircraft", when=connection.changes_aircraft)


@rule("duty.max_deadheads", Scope.DUTY, LEGS, "Deadheads, at most", default=0)
def max_deadheads(duty: DutyFacts, most: int) -> Iterator[Limit]:
    """Legs of a duty that the crew rides as passengers."""
    yield at_most(duty.deadhead_count, most, "deadheads", "count")


@rule("duty.base_to_base", Scope.DUTY, FLAG, "Base to base", default=False)
def base_to_base(duty: DutyFacts, demanded: bool) -> Iterator[Limit]:
    """Every duty starts and ends at the pairing's base."""
    if demanded:
        yield require(duty.origin == duty.home.base, "the duty starts away from base")
        yield require(duty.destination == duty.home.base, "the duty ends away from base")


@rule("duty.latest_next_day_departure", Scope.DUTY, TIME_OF_DAY, "Next-day departure, by")
def latest_next_day_departure(duty: DutyFacts, latest: int) -> Iterator[Limit]:
    """A leg that leaves on a later day than the duty's first leg leaves by this time."""
    home, last = duty.home, duty.legs[-1]

    def is_later(leg: LegFacts) -> Value:
        return home.day(leg.departure) > home.day(duty.legs[0].departure)

    # The last leg's limit lets searches prune. An earlier leg's time is later in a long duty, or if the clocks go back.
    time = highest(duty.legs, lambda leg: where(is_later(leg), home.time_of_day(leg.departure), 0))
    yield at_most(time, latest, "next-day departure", "clock", when=is_later(last))
    yield at_most(home.time_of_day(last.departure), latest, "next-day departure", "clock", when=is_later(last))
