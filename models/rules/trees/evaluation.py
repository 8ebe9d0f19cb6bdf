"""Trees as straight-line programs, which run on numbers, on arrays or on CPMpy variables."""

from collections.abc import Callable, Mapping, Sequence
from operator import attrgetter, itemgetter
from typing import Any

from models.rules.trees.nodes import ON_NUMBERS, Node, Path, below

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
        sums = [node for node in below(outputs, _is_sum) if _is_sum(node)]
        nodes = list(below([*(node.inputs[0] for node in sums), *outputs], lambda n: _is_sum(n) or n in given))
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
        if _is_sum(node):
            return _summer(node, algebra), _fetcher([SUBJECTS, self._slots[node.inputs[0]]])
        return algebra.operations[node.operation], _fetcher([self._slots[one] for one in node.inputs])


def _is_sum(node: Node) -> bool:
    return node.operation == "sum"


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
