"""The rests that may follow each leg, and what they cost."""

from collections.abc import Sequence
from types import SimpleNamespace
from typing import NamedTuple

import numpy as np

from models.rules.facts import DutyFacts, Home, RestFacts
from models.rules.limits import Value
from models.rules.trees.analysis import UNLIMITED, Threshold
from models.rules.trees.arrays import Arrays
from models.rules.trees.nodes import ZERO
from models.search.arrays import NEVER, POSSIBLE, Floats, Ints
from models.search.network.analysis import Analysis, RestCost
from models.search.network.facts import duty_ends
from models.search.network.legs import LegTable

LONGEST_CURVE = 360  # minutes of rest, from the shortest on, that the completion bounds price one by one


class RestTable(NamedTuple):
    """Duties that a cost cannot tell apart are of one class."""

    before: Ints  # the class of each duty when it precedes a rest
    after: Ints  # and when it follows one
    cost: Floats  # [class before, class after, length]; the last length stands for all longer ones

    @classmethod
    def free(cls, count: int) -> "RestTable":
        return cls(np.zeros(count, np.int32), np.zeros(count, np.int32), np.zeros((1, 1, 1)))


class Rests(NamedTuple):
    """What holds for a rest after a leg, whatever duty that leg ends. Arrays are [base, leg]."""

    shortest: Ints  # UNLIMITED where no rest is allowed
    longest: Ints
    layover: Floats  # the cost whatever the length
    kind: Ints  # its row in `curve`
    curve: Floats  # [kind, length]: the further cost
    # From a length of `bend` on, the curve lies on or above the line `intercept + slope * length`.
    bend: Ints
    intercept: Floats
    slope: float
    exact: bool  # False if the curve was too large to hold, and is left at 0


def tightest(thresholds: Sequence[Threshold], facts: object, algebra: Arrays, lenient: int) -> Value:
    """The least ceiling, from a `lenient` one that is large; or the greatest floor, from 0."""
    value: Value = np.int64(lenient)
    for threshold in thresholds:
        value = (np.minimum if threshold.sense == "most" else np.maximum)(value, threshold.value(facts, algebra))
    return value


def _classes(parts: Sequence[Value], count: int) -> tuple[Ints, list[Value]]:
    """The class of each row, and the parts' values for each class."""
    kind, members = np.zeros(count, np.int64), np.zeros(1, np.int64)
    columns = [np.broadcast_to(part, count) for part in parts]
    for column in columns:
        digit = column if column.dtype == np.bool_ else np.unique(column, return_inverse=True)[1]
        _, members, kind = np.unique(kind * (int(digit.max()) + 1) + digit, return_index=True, return_inverse=True)
    return kind.astype(np.int32), [column[members] for column in columns]


def rest_table(
    cost: RestCost, duties: Sequence[DutyFacts], count: int, algebra: Arrays, longest: int, most_cells: int
) -> RestTable | None:
    """For blocks of `count` duties, one after the other. None if it would be too large."""
    if cost.tree is ZERO or not count:
        return RestTable.free(count * len(duties))
    sides = []
    for program, blocks in (
        (cost.before, [RestFacts(duty, None) for duty in duties]),
        (cost.after, [SimpleNamespace(after=duty, home=duty.home) for duty in duties]),
    ):
        parts = zip(*(program.run(algebra, block) for block in blocks), strict=True)
        joined = [np.concatenate([np.broadcast_to(block, count) for block in part]) for part in parts]
        sides.append(_classes(joined, count * len(duties)))
    (before, known_before), (after, known_after) = sides
    shape = int(before.max()) + 1, int(after.max()) + 1, longest + 1
    if np.prod(shape, dtype=np.float64) > most_cells:
        return None
    given = [np.arange(shape[2]), *(v[:, None, None] for v in known_before), *(v[:, None] for v in known_after)]
    (table,) = cost.given_parts.run(algebra, None, given=given)
    return RestTable(before, after, np.broadcast_to(table, shape).astype(np.float64, order="C"))


def rests_after_legs(table: LegTable, analysis: Analysis, homes: Sequence[Home], away: int, most_cells: int) -> Rests:
    """`away` is the longest that any pairing lasts."""
    shape, algebra = (len(homes), len(table)), table.algebra
    shortest, longest, layover = np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape)
    duties = [duty_ends(table, np.arange(len(table)), home) for home in homes]
    for base, duty in enumerate(duties):
        rest = RestFacts(duty, None)
        (layover[base],) = analysis.layover_cost.run(algebra, rest)
        shortest[base] = tightest(analysis.shortest_rest, rest, algebra, 0)
        longest[base] = tightest(analysis.longest_rest, rest, algebra, max(0, away))
    allowed = (layover < POSSIBLE) & (shortest <= longest)
    shortest[~allowed], layover[~allowed] = UNLIMITED, 0.0
    found = rest_table(analysis.rest_after_leg, duties, len(table), algebra, max(0, int(longest.max())), most_cells)
    kind, _, curves = found or RestTable.free(shortest.size)
    kind, curve = kind.reshape(shape), curves[:, 0]
    used = np.flatnonzero(np.bincount(kind[allowed], minlength=1))
    bend, intercept, slope = _line_below(curve, used, int(shortest.min()))
    return Rests(shortest, longest, layover, kind, curve, bend[kind], intercept[kind], slope, found is not None)


def _line_below(curve: Floats, used: Ints, shortest: int) -> tuple[Ints, Floats, float]:
    """For each kind a bend and an intercept, and one slope for all. Most curves end in a line, and that is found."""
    lengths = np.arange(curve.shape[1])
    last_bend = min(shortest + LONGEST_CURVE, lengths[-1])
    rise = (curve[used, last_bend + 1 :] - curve[used, last_bend, None]) / (lengths[last_bend + 1 :] - last_bend)
    slope = float(rise.min(initial=NEVER))
    slope = slope if 0 < slope < POSSIBLE / len(lengths) else 0.0
    above = curve - slope * lengths
    off_line = np.abs(above - above[:, last_bend:].min(axis=1, keepdims=True))[:, :last_bend] > 1e-6
    bend = (off_line * (lengths[:last_bend] + 1)).max(axis=1, initial=0)
    return bend, np.where(lengths >= bend[:, None], above, NEVER).min(axis=1), slope
