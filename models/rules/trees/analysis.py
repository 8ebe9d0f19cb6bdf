"""What a tree says in the terms that searches can use: ceilings and floors on a measure, and linear costs."""

from collections.abc import Callable, Collection
from functools import cached_property
from typing import Literal

import numpy as np

from models.rules.trees.arrays import Arrays
from models.rules.trees.evaluation import Program, Value
from models.rules.trees.nodes import FALSE, ZERO, Node, Path, alternatives, below, fact, facts_in, is_loop, joined

UNLIMITED = 10**9
MEASURE_BITS = 21  # no measure, in minutes or as a count, reaches two million
Known = Callable[[Path], bool]
Linear = dict[Path, float]  # the factor of each fact; the empty path stands for 1


def direction(tree: Node, measure: Node) -> int | None:
    """1 if the tree never falls as the measure grows, -1 if it never rises, 0 if it ignores it; None if unsure."""
    found: dict[Node, int | None] = {}
    for node in below([tree]):
        found[node] = 1 if node is measure else _direction(node, [found[one] for one in node.inputs])
    return found[tree]


def _direction(node: Node, inputs: list[int | None]) -> int | None:
    if all(one == 0 for one in inputs):
        return 0
    operation, (first, last) = node.operation, (node.inputs[0], node.inputs[-1])
    if operation in ("+", "and", "or", "min", "max", "count"):
        signs = [1, 1]
    elif operation in ("-", ">", ">="):
        signs = [1, -1]
    elif operation in ("<", "<=", "not"):
        signs = [-1, 1]
    elif operation == "where" and inputs[0] == 0:
        signs = [1, 1, 1]
    elif operation in ("*", "/", "//") and (last.is_constant or (operation == "*" and first.is_constant)):
        signs = [1 if (last if last.is_constant else first).value > 0 else -1] * 2
    else:
        return None
    ways = {None if one is None else sign * one for sign, one in zip(signs, inputs, strict=False)} - {0}
    return ways.pop() if len(ways) == 1 else None


def is_known(tree: Node, known: Known) -> bool:
    return all(map(known, facts_in(tree)))


def known_parts(tree: Node, known: Known) -> list[Node]:
    """The largest subtrees that read facts, and only known ones."""

    def is_part(node: Node) -> bool:
        return bool(facts_in(node)) and is_known(node, known)

    return [node for node in below([tree], lambda node: is_part(node) or is_loop(node)) if is_part(node)]


class Threshold:
    """A test that passes for all values of a whole-numbered measure up to some point, or from some point on."""

    def __init__(self, test: Node, measure: Path, sense: Literal["most", "least"]) -> None:
        self.test, self.measure, self.sense = test, measure, sense

    @classmethod
    def of(cls, test: Node, measures: Collection[Path], known: Known) -> "Threshold | None":
        """None unless the test reads one of the measures, in one direction, and otherwise only what is known."""
        unknown = [path for path in facts_in(test) if not known(path)]
        if len(unknown) != 1 or unknown[0] not in measures or not (way := direction(test, fact(*unknown[0]))):
            return None
        return cls(test, unknown[0], "least" if way > 0 else "most")

    def value(self, facts: object, algebra: Arrays) -> Value:
        """For each row of facts, the last or the first value that passes. With none it is -1 or `UNLIMITED`."""
        lenient = UNLIMITED if self.sense == "most" else 0
        if self._plain:
            bound, waived = self._plain.run(algebra, facts)
            whole = np.floor(bound) if self.sense == "most" else np.ceil(bound)
            return np.where(waived, lenient, np.clip(whole, -1 if lenient else 0, UNLIMITED)).astype(np.int64)
        # Bisection runs the test itself, so it rounds exactly as the checker does.
        fixed, test = self._bisecting
        parts = fixed.run(algebra, facts)
        last = np.full(np.broadcast_shapes(*map(np.shape, parts)), -1)  # with the verdict that small values get
        for bit in reversed(range(MEASURE_BITS)):
            (passes,) = test.run(algebra, facts, given=[last + (1 << bit), *parts])
            last = last + (passes == (self.sense == "most")) * (1 << bit)
        return np.where(last == 2**MEASURE_BITS - 2, UNLIMITED, last + (self.sense == "least"))

    @cached_property
    def _plain(self) -> Program | None:
        """The bound and the condition that waives it, where the test is just `measure <= bound or waived`."""
        options = list(alternatives(self.test))
        limit, *others = [one for one in options if self.measure in facts_in(one)]
        is_plain = limit.operation in ("<=", ">=") and limit.inputs[0] is fact(*self.measure)
        if others or not is_plain or self.measure in facts_in(limit.inputs[1]):
            return None
        return Program([limit.inputs[1], joined("or", (one for one in options if one is not limit), FALSE)])

    @cached_property
    def _bisecting(self) -> tuple[Program, Program]:
        """The parts of the test that the measure does not touch, and the test given those."""
        parts = known_parts(self.test, lambda path: path != self.measure)
        return Program(parts), Program([self.test], [fact(*self.measure), *parts])


def linear(tree: Node, measures: Collection[Path]) -> Linear | None:
    """The tree as a sum of measures and 1, none with a negative factor; None if it is not one."""
    form = _linear(tree, measures)
    return form if form is not None and min(form.values(), default=0) >= 0 else None


def _linear(node: Node, measures: Collection[Path]) -> Linear | None:
    operation, inputs = node.operation, node.inputs
    if node.is_constant:
        return {(): float(node.value)}
    if operation == "fact":
        return {node.value[1]: 1.0} if node.value[1] in measures else None
    if operation == "max" and ZERO in inputs:  # measures are never negative
        return linear(inputs[1] if inputs[0] is ZERO else inputs[0], measures)
    if operation not in ("+", "-", "*", "/"):
        return None
    first, second = (_linear(one, measures) for one in inputs)
    if first is None or second is None:
        return None
    if operation in ("+", "-"):
        sign = 1 if operation == "+" else -1
        return {path: first.get(path, 0) + sign * second.get(path, 0) for path in first | second}
    if operation == "*" and inputs[0].is_constant:
        first, second = second, first
    if set(second) != {()}:
        return None
    return {path: factor * second[()] if operation == "*" else factor / second[()] for path, factor in first.items()}
