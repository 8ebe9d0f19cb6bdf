"""What a rule yields, and the functions that it is written with.

A rule runs on stand-ins for facts. They take `+ - * / // %`, comparisons, `&` and `|`, but not `if`, `and`, `or`,
`not`, `min` or `max`, so rules use the functions here for those.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import inf
from operator import or_
from typing import Any, Literal, NamedTuple

from models.rules.trees import nodes
from models.rules.trees.tracing import Traced, traced, tree_of

Value = Any
Unit = Literal["minutes", "clock", "count", "truth"]


def _any_traced(*values: Value) -> bool:
    return any(isinstance(value, Traced) for value in values)


def negate(condition: Value) -> Value:
    return traced("not", condition) if isinstance(condition, Traced) else condition == 0


def any_of(conditions: Iterable[Value]) -> Value:
    return reduce(or_, conditions, False)


def where(condition: Value, then: Value, otherwise: Value) -> Value:
    if _any_traced(condition, then, otherwise):
        return traced("where", condition, then, otherwise)
    return then if condition else otherwise


def smaller(first: Value, second: Value) -> Value:
    return traced("min", first, second) if _any_traced(first, second) else min(first, second)


def larger(first: Value, second: Value) -> Value:
    return traced("max", first, second) if _any_traced(first, second) else max(first, second)


def step(position: Value, rows: Sequence[tuple[int, Value]], before: Value) -> Value:
    """The value of the last of the sorted (start, value) rows that starts by `position`, else `before`."""
    values = [before, *(value for _, value in rows)]
    if isinstance(position, Traced):
        return Traced(nodes.step(position.node, [start for start, _ in rows], [tree_of(one) for one in values]))
    return values[sum(start <= position for start, _ in rows)]


class Limit(NamedTuple):
    """`actual` is at most, or at least, `bound` wherever `when` is true."""

    actual: Value
    sense: Literal["most", "least"]
    bound: Value
    when: Value
    unit: Unit
    subject: str  # what `actual` measures; for a truth, what is wrong when it fails

    def kept(self) -> bool:
        """For a limit of plain numbers."""
        if self.unit == "truth":
            within = self.actual
        else:
            within = self.actual <= self.bound if self.sense == "most" else self.actual >= self.bound
        return bool(within or not self.when)


def at_most(actual: Value, bound: Value, subject: str, unit: Unit = "minutes", when: Value = True) -> Limit:
    return Limit(actual, "most", bound, when, unit, subject)


def at_least(actual: Value, bound: Value, subject: str, unit: Unit = "minutes", when: Value = True) -> Limit:
    return Limit(actual, "least", bound, when, unit, subject)


def require(condition: Value, otherwise: str, when: Value = True) -> Limit:
    return Limit(condition, "least", True, when, "truth", otherwise)


class Quota(NamedTuple):
    """A limit on a whole plan: a sum over its pairings, or over those of some bases and lengths."""

    most: float
    subject: str
    unit: Unit
    per_pairing: float = 0
    per_credit_minute: float = 0
    base: str | None = None
    per_day: float = 0  # for each calendar day of a pairing
    bases: tuple[str, ...] = ()
    lengths: tuple[int, ...] = ()  # in calendar days
    least: float = 0
    daily: bool = False  # the limits hold for each day, and a pairing counts on every day that it touches
    most_on: tuple[tuple[str, float], ...] = ()  # by date
    cost: float = inf  # for each unit beyond a limit

    def counts(self, base: str, days: int) -> bool:
        return self.base in (None, base) and base in (self.bases or [base]) and days in (self.lengths or [days])

    def usage(self, base: str, credit: float, days: int = 1) -> float:
        """How much of the quota one pairing takes."""
        amount = self.per_pairing + self.per_credit_minute * credit + self.per_day * days
        return amount if self.counts(base, days) else 0
