"""Completion bounds: in each lane, the least that can follow, or precede, any report or release of a pairing.

They are kept in layers, for the duties and the days that lie before that point. They know the length of each rest and
what it costs after its leg, but no rule that needs more of a pairing's past. Leaving a rule out only lowers them.
"""

from typing import NamedTuple

import numpy as np

from models.search.arrays import NEVER, POSSIBLE, Floats, Ints, inline, kernel, lean_kernel, lower_row
from models.search.network.bases import Layers
from models.search.network.graph import Graph
from models.search.pricing.lanes import BLENDED, BY_DUTIES, BY_RIGS, CREDIT, LAST, Lanes

Step = tuple[float, float, float, float]
Block = tuple[int, int, int, int]  # of layers: the range of earlier duties, then that of earlier days
FEW_SLOTS = 24  # so many rests within one run are tried one by one
CURVE_STEPS = 4  # where more rests than twice this differ in cost, they are taken in so many groups


class DutyArcs(NamedTuple):
    """Duties, or the best of all duties between two legs. Those from report i are `start[i]:start[i + 1]`."""

    start: Ints
    release: Ints
    length: Ints
    shift: Ints  # the days of the whole periods by which the release is later than listed
    value: Floats  # [arc, lane]


@inline
def _rates(lanes: Lanes, base: int) -> tuple[Step, Step, float]:
    """Read once, since the compiler cannot tell that writing a bound leaves them as they are."""
    extra, time = lanes.surcharge[base], lanes.per_minute[base]
    return (extra[0], extra[1], extra[2], extra[3]), (time[0], time[1], time[2], time[3]), 0.0 if lanes.timed else 1.0


@inline
def _duty_step(arcs: DutyArcs, arc: int, rates: tuple[Step, Step, float]) -> Step:
    value, length, credit = arcs.value, arcs.length[arc], arcs.value[arc, CREDIT]
    surcharge, per_minute, last_is_cost = rates
    return (
        value[arc, BY_DUTIES] + surcharge[BY_DUTIES] * credit + per_minute[BY_DUTIES] * length,
        value[arc, BLENDED] + surcharge[BLENDED] * credit + per_minute[BLENDED] * length,
        value[arc, BY_RIGS] + surcharge[BY_RIGS] * credit + per_minute[BY_RIGS] * length,
        value[arc, BY_RIGS] * last_is_cost + surcharge[LAST] * credit + per_minute[LAST] * length,
    )


@inline
def _rest_step(minutes: int, cost: float, lanes: Lanes, base: int) -> Step:
    per_minute = lanes.per_minute
    return (
        cost + per_minute[base, BY_DUTIES] * minutes,
        cost + per_minute[base, BLENDED] * minutes,
        cost + per_minute[base, BY_RIGS] * minutes,
        (0.0 if lanes.timed else cost) + per_minute[base, LAST] * minutes,
    )


@inline
def _link(
    earlier: Floats, at: int, later: Floats, to: int, move: tuple[int, int], step: Step, sweep: "Sweep", forwards: bool
) -> None:
    """Carry bounds along one arc, which adds `move` (duties, days), in each layer of the sweep's block."""
    (first_duties, end_duties, first_days, end_days), layers = sweep
    height, width = max(1, layers.duties), max(1, layers.days)
    duties, days = move[0] if layers.duties else 0, max(0, move[1]) if layers.days else 0
    for count in range(first_duties, min(end_duties, height - duties)):
        row, other = (at * height + count) * width, (to * height + count + duties) * width + days
        for day in range(first_days, min(end_days, width - days)):
            if forwards:
                lower_row(later, other + day, earlier, row + day, step)
            else:
                lower_row(earlier, row + day, later, other + day, step)


Sweep = tuple[Block, Layers]
STAY, NOTHING = (0, 0), (0.0, 0.0, 0.0, 0.0)


@inline
def _link_rests(
    graph: Graph,
    lanes: Lanes,
    base: int,
    release: int,
    released: Floats,
    reports: tuple[Floats, Floats, Floats],
    sweep: Sweep,
    forwards: bool,
) -> None:
    """Link a release to the reports that may follow it: in small groups at first, then a run at a time.

    `reports` holds the bounds of each report alone, of it and the later ones of its run, and of it and the earlier.
    A link that takes in more reports than it should only lowers the bounds.
    """
    slots, by_base, (alone, and_later, and_earlier) = graph.slots, graph.by_base, reports
    slot, bend, end = (
        by_base.first_slot[base, release],
        by_base.bend_slot[base, release],
        by_base.end_slot[base, release],
    )
    group = (bend - slot) // CURVE_STEPS if bend - slot > 2 * CURVE_STEPS else 1
    if slot < end and end - slot <= FEW_SLOTS and end < slots.run_end[slot]:
        bend, group = end, 1
    layover, kind, strays = by_base.layover[base, release], by_base.kind[base, release], lanes.layers.strays
    minute, day, longest = graph.releases.minute[release], graph.releases.day[release], graph.curve.shape[1] - 1
    while slot < end:
        report, minutes, days = slots.report[slot], slots.minute[slot] - minute, slots.day[slot] - day
        if slot < bend and group == 1:
            target, cost, slot = alone, layover + graph.curve[kind, min(minutes, longest)], slot + 1
        elif slot < bend:
            cost, last = NEVER, min(slot + group, bend, slots.run_end[slot])
            for member in range(slot, last):
                on_curve = graph.curve[kind, min(slots.minute[member] - minute, longest)]
                cost = min(cost, layover + on_curve - graph.slope * graph.reports.time[slots.report[member]])
            target, minutes, slot = and_later, minutes - graph.reports.time[report], last
        else:
            target, minutes = and_later, minutes - graph.reports.time[report]
            cost = layover + by_base.intercept[base, release] + graph.slope * minutes
            if end < slots.run_end[slot] and graph.reports.preceding[report] < 0:
                target, report = and_earlier, slots.report[end - 1]
            slot = slots.run_end[slot]
        step = _rest_step(minutes, cost, lanes, base)
        for onward in range(1 - strays, 1 + (by_base.far[base, release] or not strays)):
            _link(released, release, target, report, (onward, days), step, sweep, forwards)


@inline
def _link_duties(
    graph: Graph,
    arcs: DutyArcs,
    lanes: Lanes,
    base: int,
    report: int,
    ends: tuple[Floats, Floats],
    sweep: Sweep,
    forwards: bool,
) -> None:
    rates, day = _rates(lanes, base), graph.reports.day[report]
    for arc in range(np.uint64(arcs.start[report]), np.uint64(arcs.start[report + 1])):
        release = np.uint32(arcs.release[arc])
        move = 0, graph.releases.day[release] + arcs.shift[arc] - day
        _link(ends[0], report, ends[1], int(release), move, _duty_step(arcs, arc, rates), sweep, forwards)


@inline
def _time_in_run(graph: Graph, lanes: Lanes, base: int, report: int) -> Step:
    return _rest_step(graph.reports.time[report], graph.slope * graph.reports.time[report], lanes, base)


@lean_kernel
def _backwards(
    graph: Graph,
    arcs: DutyArcs,
    lanes: Lanes,
    base: int,
    block: Block,
    after: Floats,
    reports: tuple[Floats, Floats, Floats],
) -> None:
    (ahead, and_later, and_earlier), sweep = reports, (block, lanes.layers)
    following, preceding = graph.reports.following, graph.reports.preceding
    closing, size, width = lanes.closing[base], lanes.closing.shape[2], max(1, lanes.layers.days)
    for turn in range(len(graph.events) - 1, -1, -1):
        report = graph.events[turn]
        if report < 0:
            release = ~report
            for count in range(block[0], block[1] if graph.by_base.at_home[base, release] else 0):
                for day in range(block[2], block[3]):
                    first_day, layer = (graph.releases.day[release] - day) % len(closing), count * width + day
                    lower_row(after, release * size + layer, closing, first_day * size + layer, NOTHING)
            _link_rests(graph, lanes, base, release, after, reports, sweep, False)
            continue
        _link_duties(graph, arcs, lanes, base, report, (ahead, after), sweep, False)
        _link(and_later, report, ahead, report, STAY, _time_in_run(graph, lanes, base, report), sweep, False)
        if following[report] >= 0:
            _link(and_later, report, and_later, following[report], STAY, NOTHING, sweep, False)
        member = report if preceding[report] < 0 else -1  # the run is whole now
        while member >= 0:
            _link(and_earlier, member, ahead, member, STAY, _time_in_run(graph, lanes, base, member), sweep, False)
            if preceding[member] >= 0:
                _link(and_earlier, member, and_earlier, preceding[member], STAY, NOTHING, sweep, False)
            member = following[member]


@inline
def _is_reached(bounds: Floats, place: int, size: int) -> bool:
    least = NEVER
    for row in range(place * size, (place + 1) * size):
        least = min(least, bounds[row, BY_DUTIES])
    return least < POSSIBLE


@inline
def _drop_hopeless(before: Floats, ahead: Floats, below: float, lanes: Lanes, report: int, block: Block) -> None:
    """Where no pairing through a report gets under the mark, it is taken not to be reached."""
    height, width = max(1, lanes.layers.duties), max(1, lanes.layers.days)
    for count in range(block[0], block[1]):
        for day in range(block[2], block[3]):
            row = (report * height + count) * width + day
            is_hopeless = lanes.timed and before[row, LAST] + ahead[row, LAST] > 0
            for lane in range(LAST + 1 - lanes.timed):
                is_hopeless |= before[row, lane] + ahead[row, lane] >= below
            for lane in range(4 * is_hopeless):
                before[row, lane] = NEVER


@lean_kernel
def _forwards(
    graph: Graph,
    arcs: DutyArcs,
    lanes: Lanes,
    base: int,
    block: Block,
    released: Floats,
    reports: tuple[Floats, Floats, Floats],
    ahead: Floats,
    below: float,
) -> None:
    (before, and_later, and_earlier), sweep = reports, (block, lanes.layers)
    following, preceding, size = graph.reports.following, graph.reports.preceding, lanes.closing.shape[2]
    for report in graph.events:
        if report < 0:
            if _is_reached(released, ~report, size):
                _link_rests(graph, lanes, base, ~report, released, reports, sweep, True)
            continue
        if preceding[report] < 0:  # every rest that reaches the start of this run is known now
            member = report
            while following[member] >= 0:
                member = following[member]
            while preceding[member] >= 0:
                _link(and_earlier, member, and_earlier, preceding[member], STAY, NOTHING, sweep, True)
                member = preceding[member]
        else:
            _link(and_later, preceding[report], and_later, report, STAY, NOTHING, sweep, True)
        for rested in (and_later, and_earlier):
            _link(rested, report, before, report, STAY, _time_in_run(graph, lanes, base, report), sweep, True)
        _drop_hopeless(before, ahead, below, lanes, report, block)
        if _is_reached(before, report, size):
            _link_duties(graph, arcs, lanes, base, report, (before, released), sweep, True)


def _sweeps(graph: Graph, layers: Layers) -> tuple[Graph, list[Block]]:
    """Blocks of layers, and an order of the events, such that every arc leads to a later block or event."""
    height, width = max(1, layers.duties), max(1, layers.days)
    if not graph.period_days:
        return graph, [(0, height, 0, width)]
    if layers.days:
        return graph, [(0, height, day, day + 1) for day in range(width)]
    reports_first = graph.events[np.argsort(graph.events < 0, kind="stable")]
    return graph._replace(events=reports_first), [(count, count + 1, 0, 1) for count in range(height)]


def complete_backwards(graph: Graph, arcs: DutyArcs, lanes: Lanes, base: int, ahead: Floats, after: Floats) -> None:
    """Fill `ahead`, from each report on, and `after`, from each release on. Rows are place × layers + layer."""
    graph, blocks = _sweeps(graph, lanes.layers)
    ahead[:], after[:] = NEVER, NEVER
    reports = ahead, np.full_like(ahead, NEVER), np.full_like(ahead, NEVER)
    for block in reversed(blocks):
        _backwards(graph, arcs, lanes, base, block, after, reports)


def complete_forwards(graph: Graph, arcs: DutyArcs, lanes: Lanes, base: int, ahead: Floats, below: float) -> Floats:
    """From the base to each report, for pairings under `below`. The lane of time starts at minus the time allowed."""
    graph, blocks = _sweeps(graph, lanes.layers)
    starts = np.flatnonzero(graph.by_base.most_away[base])
    rows = starts * lanes.layers.size + graph.by_base.head_start[base, starts] * bool(lanes.layers.days)
    before = np.full_like(ahead, NEVER)
    before[rows] = 0.0
    before[rows, LAST] = -graph.by_base.most_away[base, starts] * lanes.timed
    released = np.full((len(graph.releases.leg) * lanes.layers.size, 4), NEVER)
    reports = before, np.full_like(before, NEVER), np.full_like(before, NEVER)
    for block in blocks:
        _forwards(graph, arcs, lanes, base, block, released, reports, ahead, below)
    return before


@kernel
def surround(
    graph: Graph,
    arcs: DutyArcs,
    lanes: Lanes,
    base: int,
    ends: tuple[Floats, Floats],
    reports: Ints,
    below: float,
    context: Floats,
) -> None:
    """Lower each arc's `context` by the pairings of this base that it can be in and that may get under `below`.

    A context holds the least that such a pairing adds to each of the arc's three values, then the least that it totals.
    """
    (before, after), size, width = ends, lanes.closing.shape[2], max(1, lanes.layers.days)
    reached, rates = np.empty((size, 2), np.int64), _rates(lanes, base)
    for report in reports:
        count = 0
        for layer in range(size):
            reached[count, 0], reached[count, 1] = layer, width - layer % width
            count += before[report * size + layer, BY_DUTIES] < POSSIBLE
        for arc in range(np.uint64(arcs.start[report]), np.uint64(arcs.start[report + 1] if count else 0)):
            release, step = np.uint32(arcs.release[arc]), _duty_step(arcs, arc, rates)
            days = max(0, graph.releases.day[release] + arcs.shift[arc] - graph.reports.day[report])
            days = days if lanes.layers.days else 0
            by_duties = blended = by_rigs = least = NEVER
            for turn in range(count):
                if days >= reached[turn, 1]:
                    continue
                head = np.uint64(report * size + reached[turn, 0])
                tail = np.uint64(release * size + reached[turn, 0] + days)
                first = before[head, BY_DUTIES] + after[tail, BY_DUTIES] + step[BY_DUTIES]
                second = before[head, BLENDED] + after[tail, BLENDED] + step[BLENDED]
                third = before[head, BY_RIGS] + after[tail, BY_RIGS] + step[BY_RIGS]
                last = before[head, LAST] + after[tail, LAST] + step[LAST]
                third = (NEVER if last > 0 else third) if lanes.timed else max(third, last)
                bound = max(first, second, third)
                if bound < below:
                    by_duties, blended, by_rigs = min(by_duties, first), min(blended, second), min(by_rigs, third)
                    least = min(least, bound)
            if least < below:
                context[arc, BY_DUTIES] = min(context[arc, BY_DUTIES], by_duties - arcs.value[arc, BY_DUTIES])
                context[arc, BLENDED] = min(context[arc, BLENDED], blended - arcs.value[arc, BLENDED])
                context[arc, BY_RIGS] = min(context[arc, BY_RIGS], by_rigs - arcs.value[arc, BY_RIGS])
                context[arc, LAST] = min(context[arc, LAST], least)
