"""Turns rules into the generic limits that kernels understand.

Each rule is run on facts that are partly unknown. Where it compares a measure that kernels track (flying, a rest's
length) with something known, that is a cap; where all is known, a mask. A rule that yields anything else is *left
over*: it filters what the kernels produce.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from models.domain.schedule import DAY
from models.rules import Profile, Rule, Scope
from models.rules.facts import DutyFacts, Home, LegFacts, PairingFacts, RestFacts
from models.rules.limits import Limit
from models.search.arrays import UNLIMITED, Flags, Ints
from models.search.network.legs import Timetable

Rules = list[tuple[Rule, Any]]


class UndecidedError(Exception):
    """A rule needs more than a probe knows."""


class Unknown:
    """Whatever is computed from an unknown is unknown."""

    __array_ufunc__ = None  # makes NumPy defer to the operators below

    def _unknown(self, *_: object) -> "Unknown":
        return Unknown()

    def __bool__(self) -> NoReturn:
        raise UndecidedError

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __neg__ = __abs__ = _unknown
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __and__ = __rand__ = __or__ = __ror__ = _unknown
    __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _unknown  # type: ignore[assignment]


class Ends(Sequence[Any]):
    """A sequence of which only the first and the last are known."""

    def __init__(self, first: object, last: object) -> None:
        self.first, self.last = first, last

    def __getitem__(self, index: Any) -> Any:
        if index not in (0, -1):
            raise UndecidedError
        return self.first if index == 0 else self.last

    def __len__(self) -> NoReturn:
        raise UndecidedError


DUTY_MEASURES = ("length", "flying", "flight_duty", "deadhead_count")
PAIRING_MEASURES = ("days", "away", "duty_count", "leg_count")
MEASURE = {name: Unknown() for name in (*DUTY_MEASURES, *PAIRING_MEASURES, "rest")}
SOME_LEG = LegFacts(*(Unknown() for _ in LegFacts._fields))


def _limits(rule: Rule, facts: object, value: object) -> Iterator[Limit | None]:
    """The rule's limits; None for each one whose bound or condition is unknown, and for a rule that gives up."""
    try:
        for limit in rule.limits(facts, value):
            yield None if isinstance(limit.bound, Unknown) or isinstance(limit.when, Unknown) else limit
    except UndecidedError:
        yield None


def _is_known(limit: Limit) -> bool:
    return not isinstance(limit.actual, Unknown)


def _capped(limit: Limit, names: Sequence[str]) -> int | None:
    """Which of the named measures the limit is a ceiling for."""
    return next((n for n, name in enumerate(names) if limit.actual is MEASURE[name] and limit.sense == "most"), None)


def _ceiling(limit: Limit) -> Ints:
    return np.where(limit.when, np.minimum(np.floor(limit.bound), UNLIMITED), UNLIMITED).astype(np.int64)


def _ending_with(timetable: Timetable, home: Home) -> DutyFacts:
    last = SOME_LEG._replace(
        origin=timetable.origin,
        destination=timetable.destination,
        departure=timetable.departure,
        arrival=timetable.arrival,
    )
    return DutyFacts(home, Ends(SOME_LEG, last), **{name: Unknown() for name in (*DUTY_MEASURES, "leg_count")})


class DutyLimits(NamedTuple):
    caps: Ints  # [first leg, operated legs, measure]; -1 where no such duty is legal
    may_end: Flags  # [last leg]
    left_over: Rules


def duty_limits(timetable: Timetable, home: Home, profile: Profile, most_legs: int) -> DutyLimits:
    first = SOME_LEG._replace(
        origin=timetable.origin[:, None],
        destination=timetable.destination[:, None],
        departure=timetable.departure[:, None],
        arrival=timetable.arrival[:, None],
    )
    measures = {name: MEASURE[name] for name in DUTY_MEASURES}
    starting = DutyFacts(home, Ends(first, SOME_LEG), leg_count=np.arange(most_legs + 1)[None, :], **measures)
    ending = _ending_with(timetable, home)
    caps = np.full((len(DUTY_MEASURES), len(timetable), most_legs + 1), UNLIMITED, np.int64)
    may_start, may_end = np.ones(caps.shape[1:], np.bool_), np.ones(len(timetable), np.bool_)
    left_over = []
    for rule, value in profile.rules(Scope.DUTY):
        by_last, understood = dict(enumerate(_limits(rule, ending, value))), True
        for number, limit in enumerate(_limits(rule, starting, value)):
            if limit and _is_known(limit):
                may_start &= limit.kept()
            elif limit and (measure := _capped(limit, DUTY_MEASURES)) is not None:
                np.minimum(caps[measure], _ceiling(limit), out=caps[measure])
            elif limit and (other := by_last.get(number)) and _is_known(other):
                may_end &= other.kept()
            else:
                understood = False
        if not understood:
            left_over.append((rule, value))
    caps[:, ~may_start] = -1
    return DutyLimits(np.ascontiguousarray(caps.transpose(1, 2, 0), np.int32), may_end, left_over)


class RestLimits(NamedTuple):
    least: Ints  # UNLIMITED where no rest is allowed
    most: Ints
    left_over: Rules


def rest_limits(before: DutyFacts, count: int, rules: Rules) -> RestLimits:
    """The shortest and longest rest after each of `count` duties."""
    rest = RestFacts(before, MEASURE["rest"])
    least, most, left_over = np.zeros(count, np.int64), np.full(count, UNLIMITED, np.int64), []
    for rule, value in rules:
        understood = True
        for limit in _limits(rule, rest, value):
            if limit and _is_known(limit):
                least = np.where(limit.kept(), least, UNLIMITED)
            elif limit and _capped(limit, ["rest"]) is not None:
                most = np.minimum(most, _ceiling(limit))
            elif limit and limit.actual is MEASURE["rest"] and limit.unit != "truth":
                least = np.maximum(least, np.where(limit.when, np.ceil(limit.bound), 0).astype(np.int64))
            else:
                understood = False
        if not understood:
            left_over.append((rule, value))
    return RestLimits(least, most, left_over)


def rest_limits_by_leg(timetable: Timetable, home: Home, profile: Profile) -> RestLimits:
    """What holds for a rest after each leg, whatever duty it ends."""
    return rest_limits(_ending_with(timetable, home), len(timetable), profile.rules(Scope.REST))


class PairingLimits(NamedTuple):
    away: Ints  # [first leg]
    duties: int
    legs: int
    left_over: Rules


def pairing_limits(timetable: Timetable, home: Home, profile: Profile) -> PairingLimits:
    some_duty = DutyFacts(home, Ends(SOME_LEG, SOME_LEG))
    facts = PairingFacts(Ends(some_duty, some_duty), **{name: MEASURE[name] for name in PAIRING_MEASURES})
    caps, left_over = [UNLIMITED] * len(PAIRING_MEASURES), []
    for rule, value in profile.rules(Scope.PAIRING):
        understood = not home.clock.changes  # across a clock change, the time that `days` allows is rounded up
        for limit in _limits(rule, facts, value):
            if limit and (measure := _capped(limit, PAIRING_MEASURES)) is not None:
                caps[measure] = min(caps[measure], int(_ceiling(limit)))
            else:
                understood = False
        if not understood:
            left_over.append((rule, value))
    days, away, duties, legs = caps
    until_midnight = days * DAY - home.time_of_day(timetable.departure - home.briefing)
    offsets = [home.clock.offset, *(offset for _, offset in home.clock.changes)]
    return PairingLimits(np.minimum(away, until_midnight + max(offsets) - min(offsets)), duties, legs, left_over)


def keeps(facts: object, rules: Rules, count: int) -> Flags:
    """Which of `count` rows of facts keep all these rules."""
    kept = np.ones(count, np.bool_)
    for rule, value in rules:
        for limit in rule.limits(facts, value):
            kept &= np.asarray(limit.kept(), np.bool_)
    return kept
