"""Trees as straight-line programs, which run on numbers, on arrays or on CPMpy variables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from operator import attrgetter, itemgetter
from typing import Any

from models.rules.trees.nodes import ON_NUMBERS, Node, Path, below, is_loop, level_of, sequences_of

Value = Any
Step = tuple[Callable[..., Value], Callable[[list[Value]], Sequence[Value]]]
SUBJECTS = 0  # the first slot of a run


class Algebra:
    """What the operations do. This one works on plain numbers and texts."""

    operations: Mapping[str, Callable[..., Value]] = ON_NUMBERS

    def text(self, text: str) -> Value:
        """A text in the form that the facts hold it."""
        return text


NUMBERS = Algebra()


def reader(path: Path) -> Callable[[Any], Value]:
    if path and all(isinstance(part, str) for part in path):
        return attrgetter(".".join(map(str, path)))

    def read(thing: Any) -> Value:
        for part in path:
            thing = getattr(thing, part) if isinstance(part, str) else thing[part]
        return thing

    return read


class Program:
    """Evaluates some trees together. The values of the `given` nodes are passed in instead of being worked out."""

    def __init__(self, outputs: Sequence[Node], given: Sequence[Node] = ()) -> None:
        def is_whole(node: Node) -> bool:
            return is_loop(node) or node in given

        sums = [node for node in below(outputs, is_whole) if node.operation == "sum" and node not in given]
        nodes = list(below([*(node.inputs[0] for node in sums), *outputs], is_whole))
        constants = [node for node in nodes if node.is_constant]
        self._computed = [node for node in nodes if not node.is_constant and node not in given]
        self._slots = {node: slot for slot, node in enumerate([*given, *constants, *self._computed], SUBJECTS + 1)}
        self._constants = [node.value for node in constants]
        self._outputs = _fetcher([self._slots[node] for node in outputs])
        self._on_numbers = self._steps(NUMBERS)

    def run(self, algebra: Algebra, *subjects: object, given: Sequence[Value] = ()) -> Sequence[Value]:
        values = [subjects, *given, *self._constants]
        for operation, inputs in self._on_numbers if algebra is NUMBERS else self._steps(algebra):
            values.append(operation(*inputs(values)))
        return self._outputs(values)

    def _steps(self, algebra: Algebra) -> list[Step]:
        return [self._step(node, algebra) for node in self._computed]

    def _step(self, node: Node, algebra: Algebra) -> Step:
        if node.operation == "fact":
            level, path = node.value
            return reader(path), lambda values: values[SUBJECTS][level : level + 1]
        if node.operation == "text":
            return lambda: algebra.text(node.value), _fetcher([])
        if is_loop(node):
            if node.operation != "sum":
                return Candidates(node, algebra).highest, _fetcher([SUBJECTS])
            return _summer(node, algebra), _fetcher([SUBJECTS, self._slots[node.inputs[0]]])
        return algebra.operations[node.operation], _fetcher([self._slots[one] for one in node.inputs])


def _fetcher(slots: Sequence[int]) -> Callable[[list[Value]], Sequence[Value]]:
    if len(slots) > 1:
        return itemgetter(*slots)
    return itemgetter(slice(slots[0], slots[0] + 1) if slots else slice(0))


def _summer(node: Node, algebra: Algebra) -> Callable[..., Value]:
    body, level = Program([node.inputs[1]]), node.value

    def add_up(subjects: tuple[object, ...], items: Sequence[object]) -> Value:
        add, result = algebra.operations["+"], 0
        for item in items:
            result = add(result, body.run(algebra, *subjects[:level], item)[0])
        return result

    return add_up


class Candidates:
    """The values of which a "peak" or a "run" is the highest, in order of time. A spare slot has 0."""

    def __init__(self, node: Node, algebra: Algebra) -> None:
        self._algebra, self._level, self._is_run = algebra, level_of(node), node.operation == "run"
        self._sequences = Program(sequences_of(node))
        bodies = node.inputs[len(sequences_of(node)) :]
        self._window, self._counts = node.value[1], bodies[0].operation == "count"
        if self._window and self._window.unit == "days" and self._counts:
            bodies = bodies[0].inputs  # a solver does far better with "and" than with a product
        is_nested = not self._is_run and not self._window and bodies[0].operation == "peak"
        self._inner = Candidates(bodies[0], algebra) if is_nested else None
        self._at_item, self._at_rest = Program(() if is_nested else bodies[:2]), Program(bodies[2:])

    def highest(self, subjects: tuple[object, ...]) -> Value:
        return reduce(self._algebra.operations["max"], self.each(subjects), 0)

    def each(self, subjects: tuple[object, ...]) -> Iterator[Value]:
        if not self._window:
            return self._at_each_item(subjects)
        return self._from_each_leg(subjects) if self._window.unit == "days" else self._from_each_report(subjects)

    def _from_each_leg(self, subjects: tuple[Any, ...]) -> Iterator[Value]:
        """Legs are in order of time, so the fullest window starts at one of them."""
        algebra, (duties,) = self._algebra, self._sequences.run(self._algebra, *subjects)
        only_if = algebra.operations["and" if self._counts else "*"]
        legs = []
        for duty in duties:
            for leg in duty.legs:
                (amount,) = self._at_item.run(algebra, *subjects[: self._level], leg)
                legs.append((only_if(duty.used & leg.used, amount), duty.home.day(leg.departure)))
        for first, (_, opening) in enumerate(legs[: max(1, len(legs) - self._window.spared)]):
            end = opening + self._window.width
            yield reduce(algebra.operations["+"], (only_if(day < end, amount) for amount, day in legs[first:]), 0)

    def _from_each_report(self, subjects: tuple[Any, ...]) -> Iterator[Value]:
        algebra, (duties,) = self._algebra, self._sequences.run(self._algebra, *subjects)
        add, where, smaller = (algebra.operations[name] for name in ("+", "where", "min"))
        times = [(duty, self._at_item.run(algebra, *subjects[: self._level], duty)[0]) for duty in duties]
        for first, (opening, _) in enumerate(times):
            lefts = ((duty, time, opening.report + self._window.width - duty.report) for duty, time in times[first:])
            yield reduce(add, (where(duty.used & (left > 0), smaller(time, left), 0) for duty, time, left in lefts), 0)

    def _at_each_item(self, subjects: tuple[object, ...]) -> Iterator[Value]:
        algebra, outer, amount = self._algebra, subjects[: self._level], 0
        items, *rests = self._sequences.run(algebra, *subjects)
        for place, item in enumerate(items):
            values = self._inner.each((*outer, item)) if self._inner else self._at_item.run(algebra, *outer, item)
            if self._is_run:
                if place:
                    amount = self._carried(amount, *self._at_rest.run(algebra, *outer, rests[0][place - 1]))
                amount = self._carried(amount, *values)
                values = [amount]
            yield from (algebra.operations["where"](item.used, value, 0) for value in values)

    def _carried(self, amount: Value, kept: Value, added: Value) -> Value:
        return self._algebra.operations["+"](self._algebra.operations["*"](kept, amount), added)
