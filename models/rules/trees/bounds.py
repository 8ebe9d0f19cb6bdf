"""Trees that lie below and above another tree, whatever the values of the facts that are not known."""

from collections.abc import Callable, Mapping, Sequence
from math import inf
from typing import NamedTuple

from models.rules.trees.nodes import FALSE, TRUE, Node, apply, below, constant, is_loop, joined, step
from models.rules.trees.ranges import range_of

Side = Node | None  # None where there is no bound


class Bounds(NamedTuple):
    """For a truth, `low` is where it surely holds and `high` where it may."""

    low: Side
    high: Side

    @property
    def exact(self) -> Side:
        return self.low if self.low is self.high else None


def bounds(tree: Node, is_unknown: Callable[[Node], bool], most: Mapping[Node, int] | None = None) -> Bounds:
    """`is_unknown` is asked of each fact. `most` has the ceilings that some facts are sure to keep."""
    found: dict[Node, Bounds] = {}
    for node in below([tree], is_loop):
        if node.operation == "fact" or is_loop(node):
            is_known = not any(one.operation == "fact" and is_unknown(one) for one in below([node]))
            found[node] = Bounds(node, node) if is_known else _anything(node, (most or {}).get(node, inf))
        elif all(found[one].exact is one for one in node.inputs):
            found[node] = Bounds(node, node)
        elif any(one.operation == "text" for one in node.inputs):
            found[node] = _anything(node)
        else:
            found[node] = _combined(node, [found[one] for one in node.inputs])
    return found[tree]


def _anything(node: Node, most: float = inf) -> Bounds:
    if node.is_truth:
        return Bounds(FALSE, TRUE)
    low, high = range_of(node)
    return Bounds._make(constant(end) if abs(end) < inf else None for end in (low, min(high, most)))


def _apply(operation: str, *sides: Side) -> Side:
    known = [side for side in sides if side]
    return apply(operation, *known) if len(known) == len(sides) else None


def _extreme(operation: str, sides: Sequence[Side], of_any: bool = False) -> Side:
    """The least or the greatest of them all; with `of_any`, of those that there are."""
    known = list(dict.fromkeys(side for side in sides if side))
    return joined(operation, known, TRUE) if known and (of_any or all(sides)) else None


def _combined(node: Node, inputs: list[Bounds]) -> Bounds:
    operation, first, last = node.operation, inputs[0], inputs[-1]
    lows, highs = [one.low for one in inputs], [one.high for one in inputs]
    match operation:
        case "+" | "and" | "or" | "count":
            return Bounds(_apply(operation, *lows), _apply(operation, *highs))
        case "-":
            return Bounds(_apply("-", first.low, last.high), _apply("-", first.high, last.low))
        case "not":
            return Bounds(_apply("not", first.high), _apply("not", first.low))
        case "min" | "max":
            return Bounds(_extreme(operation, lows, operation == "max"), _extreme(operation, highs, operation == "min"))
        case "<" | "<=" | ">" | ">=":
            sure, possible = _apply(operation, first.high, last.low), _apply(operation, first.low, last.high)
            sure, possible = (sure, possible) if operation.startswith("<") else (possible, sure)
            return Bounds(sure or FALSE, possible or TRUE)
        case "*" | "/" | "//" if node.inputs[1].is_constant:
            return _scaled(operation, first, node.inputs[1])
        case "*" if node.inputs[0].is_constant:
            return _scaled(operation, last, node.inputs[0])
        case "where":
            return Bounds(_chosen("min", first, *lows[1:]), _chosen("max", first, *highs[1:]))
        case "step":
            starts = node.inputs[1].value
            return Bounds(_stepped("min", first, starts, lows[2:]), _stepped("max", first, starts, highs[2:]))
    return _anything(node)


def _scaled(operation: str, amount: Bounds, factor: Node) -> Bounds:
    ends = [_apply(operation, side, factor) for side in amount]
    return Bounds._make(ends if factor.value > 0 else ends[::-1])


def _chosen(extreme: str, condition: Bounds, then: Side, otherwise: Side) -> Side:
    if condition.low is TRUE or condition.high is FALSE:
        return then if condition.low is TRUE else otherwise
    if condition.exact:
        return _apply("where", condition.exact, then, otherwise)
    in_doubt = _apply("where", condition.high, _extreme(extreme, [then, otherwise]), otherwise)
    return _apply("where", condition.low, then, in_doubt)


def _stepped(extreme: str, position: Bounds, starts: Sequence[int], values: Sequence[Side]) -> Side:
    if position.exact and all(values):
        return step(position.exact, starts, [value for value in values if value])
    return _extreme(extreme, values)
