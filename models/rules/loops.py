"""Going through legs, duties and rests without a Python loop, so that a rule is one tree for things of any size.

Each function calls the functions that it is given once, on a stand-in. Spare slots are left out.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from models.rules.limits import Value
from models.rules.trees import nodes
from models.rules.trees.nodes import Node, Window
from models.rules.trees.tracing import Traced, TracedThing, tree_of

Of = Callable[..., Value]
_depth: ContextVar[int] = ContextVar("depth", default=0)


@contextmanager
def _inside(things: Any) -> Iterator[int]:
    """The level of a sequence's items, which must hide no item of a loop around this one."""
    level = max(_depth.get(), things.node.value[0]) + 1
    token = _depth.set(level)
    try:
        yield level
    finally:
        _depth.reset(token)


def _body(things: Any, of: Of) -> tuple[int, Node]:
    with _inside(things) as level:
        return level, nodes.as_number(tree_of(of(TracedThing(things.kind, {}, level=level))))


def total(things: Any, of: Of) -> Value:
    """The sum over `duty.legs`, `pairing.duties` or `pairing.rests`."""
    return Traced(nodes.total(things.node, *_body(things, of)))


def highest(things: Any, of: Of) -> Value:
    """The greatest value, and 0 at least."""
    return Traced(nodes.peak(things.node, *_body(things, of)))


def highest_run(
    pairing: Any,
    at_duty: Callable[[Any], tuple[Value, Value]],
    at_rest: Callable[[Any], tuple[Value, Value]] | None = None,
) -> Value:
    """The most that an amount comes to after any duty, and 0 at least.

    It starts at 0. Each duty and each rest gives (kept, added), and turns it into `kept * amount + added`.
    """
    with _inside(pairing.duties) as level:
        duty, rest = (TracedThing(kind, {}, level=level) for kind in ("duty", "rest"))
        parts = [tree_of(part) for part in (*at_duty(duty), *(at_rest(rest) if at_rest else (1, 0)))]
    return Traced(nodes.run(pairing.duties.node, pairing.rests.node, level, parts))


def most_in_days(pairing: Any, days: int, of_leg: Of, fitting: int = 0) -> Value:
    """The greatest sum over the legs that depart in so many consecutive days of the base. No summand is negative.

    If any `fitting` legs keep the ceiling that this is for, the last so many need no windows, and models are smaller.
    """
    window = Window("days", days, fitting)
    return Traced(nodes.peak(pairing.duties.node, *_body(pairing.duties[0].legs, of_leg), window))


def most_in_minutes(pairing: Any, minutes: int, time_of: Of) -> Value:
    """The greatest sum of a time that runs from each duty's report, over any so many minutes."""
    return Traced(nodes.peak(pairing.duties.node, *_body(pairing.duties, time_of), Window("minutes", minutes)))
