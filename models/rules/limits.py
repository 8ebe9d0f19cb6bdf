"""What a rule yields, and the functions that it is written with.

A rule runs on stand-ins for facts. They take `+ - * / // %`, comparisons, `&` and `|`, but not `if`, `and`, `or`,
`not`, `min` or `max`, so rules use the functions here for those.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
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
    """A limit on a whole plan: a sum over its pairings, or over those of one base."""

    most: float
    subject: str
    unit: Unit
    per_pairing: float = 0
    per_credit_minute: float = 0
    base: str | None = None
