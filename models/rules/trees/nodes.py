"""The one form that every rule and cost takes. Equal subtrees are one object, so each is evaluated once."""

import operator
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import Any, Literal, NamedTuple
from weakref import WeakValueDictionary

Path = tuple[str | int, ...]  # from a thing to one of its facts: ("legs", 0, "departure")

COMPARISONS = ("<", "<=", ">", ">=", "==", "!=")
LOOPS = ("sum", "peak", "run")
TRUTH_FACTS = frozenset({"operated", "used", "at_base", "changes_aircraft"})

# What each operation means on plain numbers. Arrays and CPMpy variables have tables with the same keys.
ON_NUMBERS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "and": operator.and_,
    "or": operator.or_,
    "not": operator.not_,
    "count": int,  # a truth as 1 or 0
    "min": min,
    "max": max,
    "abs": abs,
    "where": lambda condition, then, otherwise: then if condition else otherwise,
    "step": lambda position, starts, *values: values[bisect_right(starts, position)],
    "local": lambda home, minute: home.clock.local(minute),
    "day": lambda home, minute: home.day(minute),
    "time_of_day": lambda home, minute: home.time_of_day(minute),
}


class Node:
    """An operation on `inputs`, or else a "constant", a "text" or a "fact", which has a `value`.

    A fact's value is (level, path): level 0 is the thing that the rule is about, and level n the item of the nth loop
    around it. The inputs of one of the `LOOPS` are its sequences and then its bodies.
    """

    __slots__ = ("__weakref__", "inputs", "is_truth", "operation", "value")

    def __init__(self, operation: str, inputs: tuple["Node", ...], value: Any, is_truth: bool) -> None:
        self.operation, self.inputs, self.value, self.is_truth = operation, inputs, value, is_truth

    @property
    def is_constant(self) -> bool:
        return self.operation == "constant"

    def __repr__(self) -> str:
        return f"{self.operation}({', '.join(map(repr, self.inputs))})" if self.inputs else repr(self.value)


_nodes: WeakValueDictionary[tuple[Any, ...], Node] = WeakValueDictionary()


def _node(operation: str, inputs: tuple[Node, ...] = (), value: Any = None, is_truth: bool = False) -> Node:
    return _nodes.setdefault((operation, inputs, type(value), value), Node(operation, inputs, value, is_truth))


def constant(value: Any) -> Node:
    return _node("text", value=value) if isinstance(value, str) else _node("constant", (), value, type(value) is bool)


def fact(*path: str | int, level: int = 0) -> Node:
    return _node("fact", (), (level, path), bool(path) and path[-1] in TRUTH_FACTS)


TRUE, FALSE, ZERO, ONE = constant(True), constant(False), constant(0), constant(1)


def as_truth(node: Node) -> Node:
    if node.operation == "count":
        return node.inputs[0]
    return node if node.is_truth else apply("!=", node, ZERO)


def as_number(node: Node) -> Node:
    return apply("count", node) if node.is_truth else node


def apply(operation: str, *inputs: Node) -> Node:
    """The node for an operation, with constants worked out, and truths and numbers converted as Python does."""
    if operation in ("and", "or", "not"):
        inputs = tuple(map(as_truth, inputs))
    elif operation == "where" and inputs[1].is_truth and inputs[2].is_truth:
        return apply("or", apply("and", *inputs[:2]), apply("and", apply("not", inputs[0]), inputs[2]))
    elif operation == "where":
        inputs = (as_truth(inputs[0]), *map(as_number, inputs[1:]))
    elif operation != "count":
        inputs = tuple(map(as_number, inputs))
    if all(one.operation in ("constant", "text") for one in inputs):
        return constant(ON_NUMBERS[operation](*(one.value for one in inputs)))
    is_truth = operation in (*COMPARISONS, "and", "or", "not")
    return _simplified(operation, inputs) or _node(operation, inputs, is_truth=is_truth)


def _simplified(operation: str, inputs: tuple[Node, ...]) -> Node | None:
    first, last = inputs[0], inputs[-1]
    if operation == "where" and (first.is_constant or inputs[1] is last):
        return last if first is FALSE else inputs[1]
    if operation == "not" and first.operation == "not":
        return first.inputs[0]
    if operation == "-" and last is ZERO:
        return first
    neutral, absorbing = {"and": (TRUE, FALSE), "or": (FALSE, TRUE), "*": (ONE, ZERO), "+": (ZERO, None)}.get(
        operation, (None, None)
    )
    if absorbing in inputs:
        return absorbing
    return last if first is neutral else first if last is neutral else None


def joined(operation: str, inputs: Iterable[Node], empty: Node) -> Node:
    """An operation on two inputs, applied from left to right."""
    listed = list(inputs)
    return reduce(lambda first, second: apply(operation, first, second), listed) if listed else empty


def balanced(operation: str, inputs: Sequence[Node], empty: Node) -> Node:
    """The same for an operation whose grouping does not matter, as a tree that stays shallow."""
    if len(inputs) <= 2:
        return joined(operation, inputs, empty)
    half = len(inputs) // 2
    return apply(operation, balanced(operation, inputs[:half], empty), balanced(operation, inputs[half:], empty))


def step(position: Node, starts: Sequence[int], values: Sequence[Node]) -> Node:
    """`values[n]`, where n counts the sorted `starts` that `position` has reached."""
    kept = [n for n in range(len(starts)) if values[n + 1] is not values[n]]
    if position.is_constant or not kept:
        return values[bisect_right(starts, position.value) if kept else 0]
    return apply("step", position, constant(tuple(starts[n] for n in kept)), values[0], *(values[n + 1] for n in kept))


def total(sequence: Node, level: int, body: Node) -> Node:
    """The sum of `body` over a sequence of things, which the body knows as `level`. Spare slots add nothing."""
    return _node("sum", (sequence, apply("where", fact("used", level=level), as_number(body), ZERO)), level)


class Window(NamedTuple):
    """With one of these, a peak is the greatest sum of its body over a stretch of a pairing.

    For days, the body is of a leg that departs in them. For minutes, it is a time that runs from a duty's report.
    """

    unit: Literal["days", "minutes"]
    width: int
    spared: int = 0  # so many legs at the end open no window


def peak(sequence: Node, level: int, body: Node, window: Window | None = None) -> Node:
    """The greatest value of `body` over a sequence of things, and 0 at least."""
    return _node("peak", (sequence, as_number(body)), (level, window))


def run(duties: Node, rests: Node, level: int, bodies: Sequence[Node]) -> Node:
    """The peak, after any duty, of an amount. The bodies are what a duty keeps of it and adds, then a rest."""
    return _node("run", (duties, rests, *map(as_number, bodies)), (level, None))


def is_loop(node: Node) -> bool:
    return node.operation in LOOPS


def sequences_of(loop: Node) -> tuple[Node, ...]:
    return loop.inputs[: 2 if loop.operation == "run" else 1]


def level_of(loop: Node) -> int:
    """The level at which its bodies know its items."""
    return int(loop.value if loop.operation == "sum" else loop.value[0])


def loop_like(loop: Node, inputs: Sequence[Node], level: int) -> Node:
    return _node(loop.operation, tuple(inputs), level if loop.operation == "sum" else (level, loop.value[1]))


def alternatives(tree: Node) -> Iterator[Node]:
    if tree.operation == "or":
        for one in tree.inputs:
            yield from alternatives(one)
    else:
        yield tree


def below(roots: Iterable[Node], stop: Callable[[Node], bool] = lambda _: False) -> Iterator[Node]:
    """Each node of the trees once, after its inputs. The inputs of a node at which `stop` is true are left out."""
    seen: set[Node] = set()
    stack = [(root, False) for root in reversed(list(roots))]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack += [(one, False) for one in reversed(() if stop(node) else node.inputs)]


def facts_in(tree: Node) -> set[Path]:
    """What a tree reads of the thing that it is about."""
    return {node.value[1] for node in below([tree]) if node.operation == "fact" and node.value[0] == 0}
