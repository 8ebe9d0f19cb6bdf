"""The operations of a tree on CPMpy expressions, which hold whole numbers only."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import lcm
from typing import Any, NamedTuple

import cpmpy as cp
from cpmpy.expressions.core import Expression
from cpmpy.expressions.utils import get_bounds

from models.rules.limits import Value
from models.rules.trees.evaluation import Algebra
from models.rules.trees.nodes import COMPARISONS, ON_NUMBERS

LARGEST = 2**48  # the solver's integers have 64 bits, and it adds up the ranges of all its variables


class TooLargeError(Exception):
    """A comparison needs larger numbers than the solver has."""


class Ratio(NamedTuple):
    """An expression divided by a positive whole number."""

    numerator: Value
    denominator: int


def ratio(value: Value) -> Ratio:
    if isinstance(value, float):
        numerator, denominator = Fraction(value).limit_denominator(10**12).as_integer_ratio()
        # A float a hair from a whole number keeps a denominator, so that comparisons with it are not taken as exact.
        nearly_whole = denominator == 1 and not value.is_integer()
        return Ratio(2 * numerator, 2) if nearly_whole else Ratio(numerator, denominator)
    return value if isinstance(value, Ratio) else Ratio(value, 1)


def _varies(value: Value) -> bool:
    return isinstance(value, Expression | Ratio)


def over(numerator: Value, denominator: int) -> Value:
    return numerator if denominator == 1 else Ratio(numerator, denominator)


def _small(value: Value) -> Value:
    if any(abs(bound) > LARGEST for bound in get_bounds(value)):
        raise TooLargeError
    return value


def common_form(*values: Value) -> tuple[list[Value], int]:
    """The numerators over one denominator."""
    ratios = [ratio(value) for value in values]
    common = lcm(*(one.denominator for one in ratios))
    numerators = [
        one.numerator if one.denominator == common else one.numerator * (common // one.denominator) for one in ratios
    ]
    return [_small(numerator) for numerator in numerators], common


def _scaling(operation: Callable[..., Value]) -> Callable[..., Value]:
    """For an operation whose result scales with its inputs."""

    def on_ratios(*values: Value) -> Value:
        numerators, common = common_form(*values)
        return over(operation(*numerators), common)

    return on_ratios


def _multiply(first: Value, second: Value) -> Value:
    first, second = ratio(first), ratio(second)
    return over(_small(_small(first.numerator) * _small(second.numerator)), first.denominator * second.denominator)


def _divide(value: Value, divisor: float) -> Value:
    numerator, denominator = ratio(divisor)
    return _multiply(value, Ratio(denominator if numerator > 0 else -denominator, abs(numerator)))


def _floor_divide(value: Value, divisor: Value) -> Value:
    """CPMpy rounds towards zero, so the value is first moved past it."""
    (value, divisor), _ = common_form(value, divisor)
    moved = 0 if _varies(divisor) else max(0, -(get_bounds(value)[0] // abs(divisor)))
    return (value + moved * divisor) // divisor - moved


def _where(condition: Value, then: Value, otherwise: Value) -> Value:
    if isinstance(condition, bool):
        return then if condition else otherwise
    (then, otherwise), common = common_form(then, otherwise)
    return over(otherwise + condition * (then - otherwise), common)


def _step(position: Value, starts: tuple[int, ...], *values: Value) -> Value:
    (position, *marks), _ = common_form(position, *starts)
    values_over, common = common_form(*values)
    result = values_over[0]
    for mark, before, value in zip(marks, values_over, values_over[1:], strict=False):
        result = result + (position >= mark) * (value - before)
    return over(result, common)


def _unless_plain(name: str, operation: Callable[..., Value]) -> Callable[..., Value]:
    return lambda *inputs: (operation if any(map(_varies, inputs)) else ON_NUMBERS[name])(*inputs)


_ON_EXPRESSIONS: dict[str, Callable[..., Any]] = {
    "+": _scaling(ON_NUMBERS["+"]),
    "-": _scaling(ON_NUMBERS["-"]),
    "*": _multiply,
    "/": _divide,
    "//": _floor_divide,
    "%": lambda value, divisor: _scaling(ON_NUMBERS["-"])(value, _multiply(_floor_divide(value, divisor), divisor)),
    "not": lambda condition: ~condition,
    "count": lambda truth: truth,
    "min": _scaling(lambda *values: cp.min(values)),
    "max": _scaling(lambda *values: cp.max(values)),
    "abs": _scaling(cp.abs),
    "where": _where,
    "step": _step,
}


class Expressions(Algebra):
    """`code` gives a text as the model's variables hold it, and `post` adds a constraint to the model."""

    def __init__(self, code: Callable[[str], int], post: Callable[[Value], None]) -> None:
        self._code, self._post = code, post
        self.lenient = False  # the model may have solutions that the checker refuses
        own = _ON_EXPRESSIONS | {operation: partial(self._compare, operation) for operation in COMPARISONS}
        self.operations = ON_NUMBERS | {name: _unless_plain(name, operation) for name, operation in own.items()}

    def text(self, text: str) -> int:
        return self._code(text)

    def _compare(self, operation: str, first: Value, second: Value) -> Value:
        (first, second), common = common_form(first, second)
        if common == 1:
            return ON_NUMBERS[operation](first, second)
        # The checker works in floating point, where an exact tie may fall on either side. The model allows both.
        self.lenient, tie_passes = True, cp.boolvar()
        self._post(~tie_passes | (first == second))
        return tie_passes | ((first != second) & ON_NUMBERS[operation](first, second))
