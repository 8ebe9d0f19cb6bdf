"""What a rule yields, and the little algebra that it is written in.

A `Value` is a plain number (the checker), a NumPy column (the fast filter) or a CPMpy expression (the models). All
three take `+ - * // %`, comparisons, `&` and `|`. None takes `if`, `and`, `or`, `not`, `~`, `min` or `max` in the
same way, so rules use the functions here for those.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from operator import or_
from typing import Any, Literal, NamedTuple

Value = Any
Unit = Literal["minutes", "clock", "count", "truth"]


def negate(condition: Value) -> Value:
    return condition == 0


def any_of(conditions: Iterable[Value]) -> Value:
    return reduce(or_, conditions, False)


def where(condition: Value, then: Value, otherwise: Value) -> Value:
    return otherwise + condition * (then - otherwise)


def smaller(first: Value, second: Value) -> Value:
    return where(first < second, first, second)


def step(position: Value, rows: Sequence[tuple[int, Value]], before: Value) -> Value:
    """The value of the last of the sorted (start, value) rows that starts by `position`, else `before`."""
    result = previous = before
    for start, value in rows:
        if not (isinstance(rise := value - previous, int) and rise == 0):
            result = result + (position >= start) * rise
        previous = value
    return result


class Limit(NamedTuple):
    """`actual` is at most, or at least, `bound` wherever `when` is true."""

    actual: Value
    sense: Literal["most", "least"]
    bound: Value
    when: Value
    unit: Unit
    subject: str  # what `actual` measures; for a truth, what is wrong when it fails

    def kept(self) -> Value:
        if self.unit == "truth":
            within = self.actual
        else:
            within = self.actual <= self.bound if self.sense == "most" else self.actual >= self.bound
        return within if self.when is True else within | negate(self.when)


def at_most(actual: Value, bound: Value, subject: str, unit: Unit = "minutes", when: Value = True) -> Limit:
    return Limit(actual, "most", bound, when, unit, subject)


def at_least(actual: Value, bound: Value, subject: str, unit: Unit = "minutes", when: Value = True) -> Limit:
    return Limit(actual, "least", bound, when, unit, subject)


def require(condition: Value, otherwise: str, when: Value = True) -> Limit:
    return Limit(condition, "least", True, when, "truth", otherwise)


class Quota(NamedTuple):
    """A limit on a whole plan: a sum over its pairings, or over those of one base."""

    most: float
    subject: str
    unit: Unit
    per_pairing: float = 0
    per_credit_minute: float = 0
    base: str | None = None

    def usage(self, base: str, credit: float) -> float:
        """How much of the quota one pairing takes."""
        return self.per_pairing + self.per_credit_minute * credit if self.base in (None, base) else 0
