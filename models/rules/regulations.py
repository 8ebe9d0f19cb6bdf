"""What FAR 117 and EASA's ORO.FTL ask of a pairing, beyond the duty tables. A crew starts a pairing fully rested."""

from collections.abc import Iterator
from typing import Any

from models.domain.schedule import DAY, HOUR, WEEK
from models.rules.facts import DutyFacts, PairingFacts, RestFacts
from models.rules.flight_duty import TABLE_KEYS, Tables, report_time
from models.rules.kinds import DURATION, FLAG, Count, OneOf, Table
from models.rules.limits import Limit, Value, at_least, at_most, negate, step, where
from models.rules.loops import highest_run, most_in_minutes
from models.rules.registry import Scope, rule, setting

NIGHT_STARTS, NIGHT_LASTS = 2 * HOUR, 4 * HOUR  # the window of circadian low, 02:00 to 05:59


@rule("pairing.min_rest_at_base", Scope.REST, DURATION, "Rest at base, at least")
def min_rest_at_base(rest: RestFacts, least: int) -> Iterator[Limit]:
    """The shortest rest at the pairing's own base, where `rest_at_base` allows one."""
    yield at_least(rest.length, least, "rest at base", when=rest.at_base)


@rule(
    "pairing.rest_after_long_deadhead",
    Scope.REST,
    FLAG,
    "Rest after long deadhead",
    default=False,
    reads=TABLE_KEYS,
)
def rest_after_long_deadhead(rest: RestFacts, values: tuple[Any, ...]) -> Iterator[Limit]:
    """Where deadheading takes a duty past `max_flight_duty`, the rest is at least as long as the deadheading, with
    the waits between deadheads."""
    demanded, tables, duty = values[0], Tables(*values[1:]), rest.before
    if demanded and tables.plain:
        too_long = duty.length - duty.legs[-1].listed.debriefing > tables.table_limit(duty)
        yield at_least(rest.length, duty.deadhead_travel, "rest after deadheading", when=too_long)


@rule("pairing.min_rest_augmented", Scope.REST, DURATION, "Rest after augmented duty", reads=TABLE_KEYS)
def min_rest_augmented(rest: RestFacts, values: tuple[Any, ...]) -> Iterator[Limit]:
    """The shortest rest away from base after an augmented duty."""
    applies = Tables(*values[1:]).is_augmented(rest.before) & negate(rest.at_base)
    yield at_least(rest.length, values[0], "rest after an augmented duty", when=applies)


@rule(
    "pairing.min_rest_across_zones",
    Scope.REST,
    Table(DURATION, DURATION, "difference=H:MM", "4:00=14:00"),
    "Rest across time zones",
)
def min_rest_across_zones(rest: RestFacts, table: tuple[tuple[int, int], ...]) -> Iterator[Limit]:
    """The shortest rest away from base after a duty whose ends have clocks so far apart, or further."""
    first, last = rest.before.legs[0], rest.before.legs[-1]
    gained = last.listed.arrives - first.listed.departs - (last.arrival - first.departure)
    least = step(abs((gained + DAY // 2) % DAY - DAY // 2), table, before=0)
    yield at_least(rest.length, least, "rest across time zones", when=negate(rest.at_base) & (least > 0))


@rule("pairing.max_duty_in_week", Scope.PAIRING, DURATION, "Duty in 7 days, at most")
def max_duty_in_week(pairing: PairingFacts, most: int) -> Iterator[Limit]:
    """Time from report to release, summed over any 168 hours."""
    yield at_most(most_in_minutes(pairing, WEEK, lambda duty: duty.length), most, "duty in 7 days")


@rule("pairing.max_flight_duty_in_week", Scope.PAIRING, DURATION, "Flight duty in 7 days, at most")
def max_flight_duty_in_week(pairing: PairingFacts, most: int) -> Iterator[Limit]:
    """Time from report to the last operated arrival, summed over any 168 hours."""
    yield at_most(most_in_minutes(pairing, WEEK, lambda duty: duty.flight_duty), most, "flight duty in 7 days")


setting("pairing.weekly_rest", DURATION, "Weekly rest", "A rest of this length or more is a weekly rest.", 36 * HOUR)


@rule(
    "pairing.max_between_weekly_rests",
    Scope.PAIRING,
    DURATION,
    "Between weekly rests, at most",
    reads=("pairing.weekly_rest",),
)
def max_between_weekly_rests(pairing: PairingFacts, values: tuple[int, int]) -> Iterator[Limit]:
    """Time from the first report, or from the end of a weekly rest, to any release before the next weekly rest."""
    most, weekly_rest = values

    def at_rest(rest: RestFacts) -> tuple[Value, Value]:
        is_short = rest.length < weekly_rest
        return is_short, where(is_short, rest.length, 0)

    yield at_most(highest_run(pairing, lambda duty: (1, duty.length), at_rest), most, "time without a weekly rest")


@rule(
    "pairing.max_night_duties",
    Scope.PAIRING,
    Count("duties", example="3"),
    "Nights in a row, at most",
    reads=("pairing.acclimatisation",),
)
def max_night_duties(pairing: PairingFacts, values: tuple[int, str | None]) -> Iterator[Limit]:
    """Flight duties in a row that touch 02:00 to 05:59. A duty of deadheads alone neither counts nor ends the row."""
    most, acclimatisation = values

    def at_duty(duty: DutyFacts) -> tuple[Value, Value]:
        flies = duty.leg_count > 0
        into_night = (report_time(duty, acclimatisation) + DAY - NIGHT_STARTS) % DAY
        at_night = (into_night < NIGHT_LASTS) | (into_night + duty.flight_duty > DAY)
        return at_night | negate(flies), at_night & flies

    yield at_most(highest_run(pairing, at_duty), most, "night duties in a row", "count", pairing.duty_count > most)


setting(
    "pairing.acclimatisation",
    OneOf(("far117", "easa")),
    "Acclimatisation",
    "Whose rules say which clock the tables by report time and the night are read on, and what a crew loses far from "
    "where it is acclimatised. Left out, they are read on the base's clock.",
)
