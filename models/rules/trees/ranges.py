"""What values a tree can take, for things whose legs and duties are in order of time."""

from math import inf

from models.rules.trees.nodes import Node, below
from models.rules.trees.tracing import COLUMN

Range = tuple[float, float]
ANY: Range = (-inf, inf)
SIGNED_FACTS = ("departure", "arrival", "report", "release", "clock_shift")


def is_whole(tree: Node) -> bool:
    """Whether it is worked out in whole numbers, so that nothing is rounded."""
    return all(map(_is_whole, below([tree])))


def _is_whole(node: Node) -> bool:
    if node.operation == "fact":
        return not any(str(part).startswith((COLUMN, "fare")) for part in node.value[1])
    return node.operation != "/" and not isinstance(node.value, float)


def never_negative(tree: Node) -> bool:
    return range_of(tree)[0] >= 0


def range_of(tree: Node) -> Range:
    found: dict[Node, Range] = {}
    for node in below([tree]):
        found[node] = _range(node, [found[one] for one in node.inputs])
    return found[tree]


def _range(node: Node, inputs: list[Range]) -> Range:
    if node.is_constant:
        return ANY if isinstance(node.value, tuple) else (node.value, node.value)
    if node.is_truth or node.operation == "count":
        return 0, 1
    if node.operation == "fact":
        name = str(node.value[1][-1])
        return ANY if name in SIGNED_FACTS or name.startswith(COLUMN) else (0, inf)
    lows, highs = [low for low, _ in inputs], [high for _, high in inputs]
    match node.operation:
        case "+":
            return sum(lows), sum(highs)
        case "-":
            return lows[0] - highs[1], highs[0] - lows[1]
        case "*":
            corners = [one * other if one and other else 0 for one in inputs[0] for other in inputs[1]]
            return min(corners), max(corners)
        case "/" if node.inputs[1].is_constant:
            ends = [end / lows[1] for end in inputs[0]]
            return min(ends), max(ends)
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "where":
            return min(lows[1:]), max(highs[1:])
        case "step":
            return min(lows[2:]), max(highs[2:])
        case "sum":
            return -inf if lows[1] < 0 else 0, inf if highs[1] > 0 else 0
        case "abs" | "time_of_day" | "peak" | "run":
            return 0, inf
    return (0, inf) if node.operation in ("%", "//") and lows[0] >= 0 and lows[1] > 0 else ANY
