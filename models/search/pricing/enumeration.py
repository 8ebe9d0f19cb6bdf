"""Stage 1 for large schedules: kernels that run through every duty and keep almost none.

All duties of one first leg form a trie, built in a buffer that the next first leg reuses. So memory does not grow with
the number of duties.
"""

from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import NEVER, Flags, Floats, Ints, inline, kernel, lean_kernel
from models.search.network.legs import OPENS, RIDDEN
from models.search.network.network import Connections
from models.search.pricing.completion import ARMS, BLEND, BLENDED, BY_DUTIES, BY_TRIP, TIME

LENGTH, FLYING, FLIGHT_DUTY, DEADHEADS = range(4)  # the order of probe.DUTY_MEASURES
TRIE = np.dtype(
    [
        *((name, np.int32) for name in ("step", "parent", "legs", "deadheads", "flying", "flight_duty", "ridden")),
        ("legal", np.bool_),
        ("reduced", np.float64),  # costs other than credit and time away, less the duals
    ],
    align=True,
)


class DutyRules(NamedTuple):
    connections: Connections
    caps: Ints  # [first leg, operated legs, measure]
    may_end: Flags  # [node]
    operable: Flags  # [node]
    duals: Floats  # [node]
    margin: int  # briefing and debriefing
    debriefing: int
    per_deadhead: float


class DutyPay(NamedTuple):
    deadhead_credit: float
    duty_rig: float
    least_credit: float
    per_credit_minute: float
    per_minute_by_duties: float
    per_minute_by_trip: float


@kernel
def _grow_trie(rules: DutyRules, first: int, trie: np.ndarray) -> int:
    """Fill the trie with all beginnings of duties from one leg; entry 0 is its root. Negative if some did not fit."""
    departure, arrival, start, target, cost = rules.connections
    caps, may_end, operable, duals = rules.caps[first], rules.may_end, rules.operable, rules.duals
    width, report = len(caps) - 1, departure[first] - rules.margin
    reach = np.full((width + 2, 4), -1, np.int32)  # the loosest caps still ahead: more legs may be allowed more
    for legs in range(width, -1, -1):
        for measure in range(4):
            reach[legs, measure] = max(caps[legs, measure], reach[legs + 1, measure])
    root = trie[0]
    root.step = root.parent = -1
    root.legs = root.deadheads = root.flying = root.flight_duty = root.ridden = 0
    root.legal, root.reduced = False, 0.0
    count, at, sign = 1, 0, 1
    while at < count:
        old = trie[at]
        legs, deadheads, flying, flight_duty = old.legs, old.deadheads, old.flying, old.flight_duty
        may_ride = deadheads < reach[legs, DEADHEADS]
        arcs = (start[old.step >> 2], start[(old.step >> 2) + 1]) if at else (0, 1)
        for arc in range(*arcs) if may_ride or reach[legs + 1, LENGTH] >= 0 else range(0):
            node = np.uint32(target[arc] if at else first)
            if departure[node] - report >= reach[legs, LENGTH]:
                break
            length, duration = arrival[node] - report, arrival[node] - departure[node]
            for ridden in range(0 if operable[node] else 1, 2 if may_ride else 1):
                new_legs, new_flying = legs + 1 - ridden, flying + (1 - ridden) * duration
                new_flight_duty = flight_duty if ridden else length - rules.debriefing
                if length > reach[new_legs, LENGTH] or new_flying > reach[new_legs, FLYING]:
                    continue
                if new_flight_duty > reach[new_legs, FLIGHT_DUTY]:
                    continue
                if count == len(trie) or legs + deadheads == width:
                    sign = -1
                    continue
                new = trie[count]
                count += 1
                new.step, new.parent = node * 4 + ridden * RIDDEN + (at == 0) * OPENS, at
                new.legs, new.flying, new.flight_duty = new_legs, new_flying, new_flight_duty
                new.deadheads, new.ridden = deadheads + ridden, old.ridden + ridden * duration
                new.reduced = (
                    old.reduced + (cost[arc] if at else 0.0) + (rules.per_deadhead if ridden else -duals[node])
                )
                new.legal = (
                    may_end[node]
                    & (length <= caps[new_legs, LENGTH])
                    & (new_flying <= caps[new_legs, FLYING])
                    & (new_flight_duty <= caps[new_legs, FLIGHT_DUTY])
                    & (deadheads + ridden <= caps[new_legs, DEADHEADS])
                )
        at += 1
    return sign * count


@inline
def _arms(entry: np.record, length: int, pay: DutyPay) -> tuple[float, float, float]:
    """A duty's credit, and its reduced cost when the duties, or the trip rig, decide the pairing's credit."""
    credit = max(entry.flying + pay.deadhead_credit * entry.ridden, pay.duty_rig * length, pay.least_credit)
    by_duties = entry.reduced + pay.per_credit_minute * credit + pay.per_minute_by_duties * length
    return credit, by_duties, entry.reduced + pay.per_minute_by_trip * length


@kernel
def _with_room(rows: np.ndarray, needed: int) -> np.ndarray:
    if needed <= len(rows):
        return rows
    larger = np.empty((2 * needed, rows.shape[1]), rows.dtype)
    for row in range(len(rows)):
        for column in range(rows.shape[1]):
            larger[row, column] = rows[row, column]
    return larger


@kernel
def best_spans(rules: DutyRules, pay: DutyPay, firsts: Ints, trie: np.ndarray) -> tuple[Ints, Floats, int, bool]:
    """For each first leg and last node, the least value of each arm over all duties between them.

    Gives rows of (first leg, last node), their values, the number of duties, and whether none was missed.
    """
    departure, arrival = rules.connections.departure, rules.connections.arrival
    ends, values = np.empty((1024, 2), np.int32), np.empty((1024, ARMS))
    span_of = np.full(len(arrival), -1, np.int64)
    spans, duties, whole = 0, 0, True
    for first in firsts:
        count, own = _grow_trie(rules, first, trie), spans
        whole &= count > 0
        room = spans + min(abs(count), len(arrival))
        ends, values = _with_room(ends, room), _with_room(values, room)
        for at in range(1, abs(count)):
            entry = trie[at]
            if not entry.legal:
                continue
            duties += 1
            node = entry.step >> 2
            length = arrival[node] - departure[first] + rules.margin
            _, by_duties, by_trip = _arms(entry, length, pay)
            if span_of[node] < own:
                span_of[node], ends[spans, 0], ends[spans, 1], values[spans, TIME] = spans, first, node, length
                values[spans, BY_DUTIES] = values[spans, BY_TRIP] = values[spans, BLENDED] = NEVER
                spans += 1
            span = np.uint64(span_of[node])
            values[span, BY_DUTIES] = min(values[span, BY_DUTIES], by_duties)
            values[span, BY_TRIP] = min(values[span, BY_TRIP], by_trip)
            values[span, BLENDED] = min(values[span, BLENDED], by_duties + BLEND * (by_trip - by_duties))
    return ends[:spans], values[:spans], duties, whole


class Surroundings(NamedTuple):
    """The spans of `best_spans`, and the completion bounds on both sides of them."""

    start: Ints
    node: Ints
    value: Floats
    before: Floats  # [base, layer, first leg, arm]
    after: Floats  # [base, layer, last leg, arm]
    report_time: Ints
    day_layers: int


@lean_kernel
def _surround(around: Surroundings, first: int, below: float, context: Floats) -> bool:
    """Set `context[last node]` to the least that the rest of a pairing adds. False if no duty gets below the mark."""
    start, nodes, value, before, after, report_time, day_layers = around
    layers, legs = before.shape[1], before.shape[2]
    for span in range(start[first], start[first + 1]):
        context[nodes[span], BY_DUTIES] = context[nodes[span], BY_TRIP] = context[nodes[span], BLENDED] = NEVER
    promising = False
    for base in range(len(before)):
        for layer in range(layers):
            head, days_left = before[base, layer, first], layer % max(1, day_layers)
            for span in range(start[first], start[first + 1] if head[TIME] < 0 else 0):
                days = (report_time[first] + int(value[span, TIME]) - 1) // DAY if day_layers else 0
                if days > days_left:
                    continue
                tail = after[base, layer - days]
                node = last = np.int64(nodes[span])
                while last >= legs:
                    last -= legs
                by_duties, by_trip = head[BY_DUTIES] + tail[last, BY_DUTIES], head[BY_TRIP] + tail[last, BY_TRIP]
                blend = head[BLENDED] + tail[last, BLENDED]
                least = max(
                    by_duties + value[span, BY_DUTIES], by_trip + value[span, BY_TRIP], blend + value[span, BLENDED]
                )
                if least < below and head[TIME] + value[span, TIME] + tail[last, TIME] <= 0:
                    promising = True
                    context[node, BY_DUTIES] = min(context[node, BY_DUTIES], by_duties)
                    context[node, BY_TRIP] = min(context[node, BY_TRIP], by_trip)
                    context[node, BLENDED] = min(context[node, BLENDED], blend)
    return promising


@kernel
def _cutoff(bounds: Floats, below: float, quota: int) -> float:
    """A mark that about `quota` of the bounds lie below, by bisection."""
    low, high = float(bounds.min()), min(below, float(bounds.max()))
    for _ in range(24):
        middle, count = (low + high) / 2, 0
        for bound in bounds:
            count += bound <= middle
        if count > quota:
            high = middle
        elif 4 * count >= 3 * quota:
            return middle
        else:
            low = middle
    return high


@kernel
def best_duties(
    rules: DutyRules, pay: DutyPay, around: Surroundings, firsts: Ints, below: float, quota: int, trie: np.ndarray
) -> tuple[Ints, Floats, float]:
    """Up to `quota` duties for each first leg that may be in a pairing of reduced cost under `below`.

    Gives their steps, rows of (credit, other costs), and a floor for the pairings of every duty left out.
    """
    departure, arrival = rules.connections.departure, rules.connections.arrival
    steps, costs = np.empty((1024, rules.caps.shape[1] - 1), np.int32), np.empty((1024, 2))
    context, bounds, entries = np.empty((len(arrival), 3)), np.empty(len(trie)), np.empty(len(trie), np.int32)
    kept, floor = 0, below
    for first in firsts:
        if not _surround(around, first, below, context):
            continue
        found = 0
        for at in range(1, abs(_grow_trie(rules, first, trie))):
            if trie[at].legal:
                node = trie[at].step >> 2
                _, by_duties, by_trip = _arms(trie[at], arrival[node] - departure[first] + rules.margin, pay)
                blend = by_duties + BLEND * (by_trip - by_duties) + context[node, BLENDED]
                bounds[found] = max(by_duties + context[node, BY_DUTIES], by_trip + context[node, BY_TRIP], blend)
                entries[found] = at
                found += bounds[found] < below
        mark = _cutoff(bounds[:found], below, quota) if found > quota else below
        limit = kept + min(found, quota)
        steps, costs = _with_room(steps, limit), _with_room(costs, limit)
        for candidate in range(found):
            if bounds[candidate] > mark or kept == limit:
                floor = min(floor, bounds[candidate])
                continue
            entry = trie[entries[candidate]]
            costs[kept, 0] = _arms(entry, arrival[entry.step >> 2] - departure[first] + rules.margin, pay)[0]
            costs[kept, 1] = entry.reduced
            used = entry.legs + entry.deadheads
            for position in range(steps.shape[1] - 1, -1, -1):
                steps[kept, position] = entry.step if position < used else -1
                if position < used:
                    costs[kept, 1] += 0.0 if entry.step & RIDDEN else rules.duals[entry.step >> 2]
                    entry = trie[entry.parent]
            kept += 1
    return steps[:kept], costs[:kept], floor
