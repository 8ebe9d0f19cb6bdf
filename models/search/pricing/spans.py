"""Choosing among all duties. A *span* stands for those with one first and one last leg, by their least values."""

from typing import NamedTuple

import numpy as np

from models.search.arrays import NEVER, POSSIBLE, Floats, Ints, inline, kernel
from models.search.network.legs import RIDDEN
from models.search.pricing.enumeration import Batch
from models.search.pricing.lanes import BLENDED, BY_DUTIES, BY_RIGS, CREDIT, LAST


class Valuation(NamedTuple):
    duals: Floats  # [node × 2 + ridden]; minus NEVER for operating a leg that is closed
    per_credit: Floats  # [lane]


class Spans(NamedTuple):
    """Those of first leg i are `start[i]:start[i + 1]`."""

    start: Ints
    node: Ints
    value: Floats
    context: Floats


@inline
def _reduced(batch: Batch, at: int, duals: Floats, worth: Floats) -> float:
    """An entry's cost less its duals. Entries must be taken in order, since each builds on its parent."""
    worth[at] = duals[batch.step[at] >> 1] + (worth[batch.parent[at]] if batch.parent[at] >= 0 else 0.0)
    return float(batch.cost[at] - worth[at])


@kernel
def spans_of(batch: Batch, valuation: Valuation) -> tuple[Ints, Ints, Floats, int]:
    """The number of spans of each first leg, their last nodes and values, and the number of duties."""
    (duals, per_credit), size = valuation, len(batch.step)
    counts, nodes, value = np.zeros(len(batch.firsts), np.int64), np.empty(size, np.int32), np.empty((size, 4))
    span_of, worth, spans, duties = np.full(len(duals) // 2, -1, np.int32), np.empty(size), 0, 0
    for number in range(len(batch.firsts)):
        own = spans
        for at in range(batch.start[number], batch.start[number + 1]):
            reduced = _reduced(batch, at, duals, worth)
            if reduced >= POSSIBLE:
                continue
            node, credit, duties = batch.step[at] >> 2, batch.credit[at], duties + 1
            if span_of[node] < own:
                span_of[node], nodes[spans] = spans, node
                value[spans, BY_DUTIES] = value[spans, BLENDED] = value[spans, BY_RIGS] = value[spans, CREDIT] = NEVER
                spans += 1
            span = span_of[node]
            for lane in range(LAST):
                value[span, lane] = min(value[span, lane], reduced + per_credit[lane] * credit)
            value[span, CREDIT] = min(value[span, CREDIT], credit)
        counts[number] = spans - own
    return counts, nodes[:spans].copy(), value[:spans].copy(), duties


@inline
def _cutoff(bounds: Floats, count: int, most: int) -> float:
    """A mark that nearly `most` of the bounds are under, by bisection."""
    low, high = NEVER, -NEVER
    for place in range(count):
        low, high = min(low, bounds[place]), max(high, bounds[place])
    for _ in range(24):
        middle, under = (low + high) / 2, 0
        for place in range(count):
            under += bounds[place] <= middle
        if under > most:
            high = middle
        elif 4 * under >= 3 * most:
            return middle
        else:
            low = middle
    return high


@kernel
def best_duties(batch: Batch, valuation: Valuation, spans: Spans, marks: Floats, most: int) -> tuple[Ints, Floats]:
    """For each first leg, up to `most` of the entries that may be in a pairing of reduced cost under its mark.

    Also gives the least bound of those that are left out, by their last operated node; at the end, of those with none.
    """
    (duals, per_credit), size = valuation, len(batch.step)
    span_of, worth = np.empty(len(duals) // 2, np.int32), np.empty(size)
    entries, bounds, chosen = np.empty(size, np.int64), np.empty(size), np.empty(size, np.int64)
    omitted, kept = np.full(len(span_of) + 1, NEVER), 0
    for number in range(len(batch.firsts)):
        first, promising, found = batch.firsts[number], False, 0
        for span in range(spans.start[first], spans.start[first + 1]):
            span_of[spans.node[span]] = span
            promising |= spans.context[span, LAST] < marks[first]
        for at in range(batch.start[number], batch.start[number + 1] if promising else 0):
            reduced = _reduced(batch, at, duals, worth)
            if reduced < POSSIBLE:
                span, bound, excess = span_of[batch.step[at] >> 2], -NEVER, NEVER
                for lane in range(LAST):
                    value = reduced + per_credit[lane] * batch.credit[at]
                    bound, excess = (
                        max(bound, value + spans.context[span, lane]),
                        min(excess, value - spans.value[span, lane]),
                    )
                entries[found], bounds[found] = at, max(bound, spans.context[span, LAST] + excess)
                found += bounds[found] < marks[first]
        cutoff, limit = _cutoff(bounds, found, most) if found > most else NEVER, kept + most
        for place in range(found):
            at = entries[place]
            if bounds[place] <= cutoff and kept < limit:
                chosen[kept], kept = at, kept + 1
                continue
            while at >= 0 and batch.step[at] & RIDDEN:
                at = batch.parent[at]
            node = batch.step[at] >> 2 if at >= 0 else -1
            omitted[node] = min(omitted[node], bounds[place])
    return chosen[:kept].copy(), omitted
