"""What the tables allow a duty: by its report time, its pilots, its breaks and the crew's body clock."""

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import Any, NamedTuple

from models.domain.schedule import DAY, HOUR
from models.rules.facts import DutyFacts
from models.rules.kinds import DURATION, LEGS, TIME_OF_DAY, Count, ListOf, OneOf, Table, TableOfTables
from models.rules.limits import Limit, Value, any_of, at_most, larger, negate, smaller, step, where
from models.rules.loops import Of, total
from models.rules.registry import Scope, rule, setting

NO_TABLE = 10**6  # minutes: the limit of a duty that no table is for
SHORTEST_BREAK = 3 * HOUR
LONGEST_SPLIT_DUTY = 14 * HOUR  # 14 CFR 117.15
AROUND_A_BREAK = 30  # minutes of duties and travel, CS FTL.1.220
MOST_LEGS_WITH_A_LONG_ONE = 2  # CS FTL.1.205(c)

LimitsByReport = tuple[tuple[int, tuple[int, ...]], ...]
LIMITS = ListOf(DURATION, "H:MM", "13:00/12:30", separator="/", unique=False)
LIMITS_BY_REPORT = Table(TIME_OF_DAY, LIMITS, "report=H:MM/…", "06:00=13:00/12:30, 17:00=11:00")
AUGMENTED_CREW = Count("pilots", least=3, most=4, example="3")


class Tables(NamedTuple):
    """The values of `TABLE_KEYS`. Its methods take a stand-in for a duty."""

    plain: LimitsByReport | None = None
    augmented: tuple[tuple[int, LimitsByReport], ...] | None = None
    most_legs_augmented: int | None = None
    long_leg_extension: tuple[tuple[int, int], ...] | None = None
    split_duty: str | None = None
    acclimatisation: str | None = None

    def by_report(self, duty: DutyFacts, rows: Sequence[tuple[int, int]]) -> Value:
        """The row in force. Before the first row the last one still holds, and in an unknown state the strictest."""
        value = step(report_time(duty, self.acclimatisation), rows, before=rows[-1][1])
        strictest = min(limit for _, limit in rows)
        return where(duty.clock_unknown, strictest, value) if self.acclimatisation == "easa" else value

    def is_augmented(self, duty: DutyFacts, pilots: int | None = None) -> Value:
        """With `pilots`, whether it is augmented and has just so many."""
        three, four = (_count(duty, lambda leg, least=least: leg.pilots < least) <= 0 for least in (3, 4))
        crews = {3: three & negate(four), 4: four}
        sizes = [size for size, rows in self.augmented or () if rows and pilots in (None, size)]
        has_table = three if len(sizes) == len(crews) else any_of(crews[size] for size in sizes)
        is_short = True if self.most_legs_augmented is None else duty.leg_count <= self.most_legs_augmented
        return has_table & (duty.leg_count > 0) & is_short

    def table_limit(self, duty: DutyFacts) -> Value:
        """For two pilots and no break."""
        return self._cell(duty, self.plain, duty.leg_count) if self.plain else NO_TABLE

    def unaugmented_limit(self, duty: DutyFacts) -> Value:
        limit = self.table_limit(duty)
        if self.split_duty == "far117":
            with_break = larger(limit, smaller(limit + duty.night_break, LONGEST_SPLIT_DUTY))
            return where(duty.night_break >= SHORTEST_BREAK, with_break, limit)
        if self.split_duty == "easa":
            length = duty.longest_break - AROUND_A_BREAK
            is_known = negate(duty.clock_unknown) if self.acclimatisation == "easa" else True
            return limit + where((length >= SHORTEST_BREAK) & is_known, length // 2, 0)
        return limit

    def augmented_limit(self, duty: DutyFacts) -> Value:
        worst_class = 1 + sum(_count(duty, lambda leg, best=best: leg.rest_class > best) > 0 for best in (1, 2))
        *fewer, limit = [self._cell(duty, rows, worst_class) for _, rows in self.augmented or () if rows]
        if fewer:
            limit = where(_count(duty, lambda leg: leg.pilots < 4) > 0, fewer[0], limit)
        extensions = [
            where(_count(duty, lambda leg, least=block: leg.block >= least) > 0, minutes, 0)
            for block, minutes in self.long_leg_extension or ()
        ]
        return limit + where(duty.leg_count <= MOST_LEGS_WITH_A_LONG_ONE, reduce(larger, extensions or [0]), 0)

    def limit(self, duty: DutyFacts) -> Value:
        if not any(rows for _, rows in self.augmented or ()):
            return self.unaugmented_limit(duty)
        return where(self.is_augmented(duty), self.augmented_limit(duty), self.unaugmented_limit(duty))

    def _cell(self, duty: DutyFacts, table: LimitsByReport, column: Value) -> Value:
        """Columns count from 1, and a row's last holds for those beyond it."""
        columns = [
            (place, self.by_report(duty, [(start, limits[min(place, len(limits)) - 1]) for start, limits in table]))
            for place in range(1, max(len(limits) for _, limits in table) + 1)
        ]
        limit = step(column, columns[1:], before=columns[0][1])
        return limit - duty.flight_duty_loss if self.acclimatisation == "far117" else limit


TABLE_KEYS = (
    "duty.max_flight_duty",
    "duty.max_flight_duty_augmented",
    "duty.max_legs_augmented",
    "duty.long_leg_extension",
    "duty.split_duty",
    "pairing.acclimatisation",
)


def _count(duty: DutyFacts, test: Of) -> Value:
    """The operated legs whose listing passes. A search can add this up leg by leg, unlike a least or a greatest."""
    return total(duty.legs, lambda leg: leg.operated & test(leg.listed))


def report_time(duty: DutyFacts, acclimatisation: str | None) -> Value:
    """The time of day of the report, on the clock that the crew is acclimatised to."""
    at_base = duty.home.time_of_day(duty.report)
    return (at_base + duty.clock_shift) % DAY if acclimatisation else at_base


@rule("duty.max_flight_duty", Scope.DUTY, LIMITS_BY_REPORT, "Flight duty, at most", reads=TABLE_KEYS)
def max_flight_duty(duty: DutyFacts, values: tuple[Any, ...]) -> Iterator[Limit]:
    """Time from report to the last operated arrival. Each row holds from its report time and lists the limits for 1,
    2, … legs; the last limit holds for more."""
    tables = Tables(*values[1:])
    yield at_most(
        duty.flight_duty, tables.unaugmented_limit(duty), "flight duty", when=negate(tables.is_augmented(duty))
    )


@rule(
    "duty.max_flying_by_report",
    Scope.DUTY,
    Table(TIME_OF_DAY, DURATION, "report=H:MM", "05:00=9:00, 20:00=8:00"),
    "Flying by report, at most",
    reads=TABLE_KEYS,
)
def max_flying_by_report(duty: DutyFacts, values: tuple[Any, ...]) -> Iterator[Limit]:
    """Flying in a duty. Each row holds from its report time."""
    rows, tables = values[0], Tables(*values[1:])
    if rows:
        yield at_most(duty.flying, tables.by_report(duty, rows), "flying", when=negate(tables.is_augmented(duty)))


setting(
    "duty.split_duty",
    OneOf(("far117", "easa")),
    "Split duty",
    "Whose rules say how a long break between two operated legs lengthens `max_flight_duty`.",
)
setting(
    "duty.pilots_by_block",
    Table(DURATION, Count("pilots", least=1, most=9, example="3"), "block=pilots", "8:01=3, 12:01=4"),
    "Pilots by block time",
    "Pilots on a leg of so much block time or more, where the flights name none. Otherwise there are 2.",
)
setting(
    "duty.rest_class",
    Count("class", least=1, most=3, example="1"),
    "Rest facility",
    "The class of the rest facility on legs that name none: 1 is a bunk, 2 a flat seat, 3 a reclining seat.",
    1,
)


@rule(
    "duty.max_flight_duty_augmented",
    Scope.DUTY,
    TableOfTables(
        AUGMENTED_CREW, LIMITS_BY_REPORT, "pilots=report=H:MM/…; …", "3=00:00=15:00/14:00, 06:00=16:00/15:00"
    ),
    "Augmented duty, at most",
    reads=TABLE_KEYS,
)
def max_flight_duty_augmented(duty: DutyFacts, values: tuple[Any, ...]) -> Iterator[Limit]:
    """Flight duty with 3 and with 4 pilots on every operated leg, in place of `max_flight_duty`. Each row holds from
    its report time and lists the limits for rest classes 1, 2 and 3."""
    tables = Tables(*values[1:])
    if any(rows for _, rows in values[0]):
        limit = tables.augmented_limit(duty)
        yield at_most(duty.flight_duty, limit, "augmented flight duty", when=tables.is_augmented(duty))


@rule(
    "duty.max_flying_augmented",
    Scope.DUTY,
    Table(AUGMENTED_CREW, DURATION, "pilots=H:MM", "3=13:00, 4=17:00"),
    "Augmented flying, at most",
    reads=TABLE_KEYS,
)
def max_flying_augmented(duty: DutyFacts, values: tuple[Any, ...]) -> Iterator[Limit]:
    """Flying in an augmented duty, in place of `max_flying_by_report`."""
    for pilots, most in values[0]:
        yield at_most(
            duty.flying, most, f"flying with {pilots} pilots", when=Tables(*values[1:]).is_augmented(duty, pilots)
        )


setting("duty.max_legs_augmented", LEGS, "Augmented legs, at most", "A duty of more operated legs is not augmented.")
setting(
    "duty.long_leg_extension",
    Table(DURATION, DURATION, "block=H:MM", "9:01=1:00"),
    "Long leg extension",
    "Further flight duty for an augmented duty of one or two legs, if one has so much block time or more.",
)
