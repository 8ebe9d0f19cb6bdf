"""The operations of a tree on NumPy columns, with a row for each thing."""

from collections.abc import Callable

import numpy as np

from models.rules.trees.evaluation import Algebra, Value
from models.rules.trees.nodes import ON_NUMBERS


def _step(position: Value, starts: tuple[int, ...], *values: Value) -> Value:
    if not any(map(np.ndim, values)):
        return np.array(values)[np.searchsorted(starts, position, side="right")]
    result = values[0]
    for start, value in zip(starts, values[1:], strict=True):
        result = np.where(position >= start, value, result)
    return result


class Arrays(Algebra):
    """`code` gives a text as the columns hold it."""

    operations = ON_NUMBERS | {
        "*": lambda first, second: np.multiply(first, second, dtype=np.float64),  # whole numbers could overflow
        "not": np.logical_not,
        "count": lambda truth: np.asarray(truth, np.int64),
        "min": np.minimum,
        "max": np.maximum,
        "where": np.where,
        "step": _step,
    }

    def __init__(self, code: Callable[[str], Value] = str) -> None:
        self._code = code

    def text(self, text: str) -> Value:
        return self._code(text)
