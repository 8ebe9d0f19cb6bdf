"""Stage 2 for large schedules: a depth-first walk to the pairings of low reduced cost.

From a start, the walk chooses a duty and then the next report in turn, best completion bound first. A *label* sums up
the choices so far. A choice is passed over for just three reasons:

1. It breaks a rule.
2. Its completion bound shows that no pairing gets under the mark that way.
3. Its label is dominated by a *dead end*: a label at the same place from which the walk has tried everything in vain.

So once a start is exhausted, each of its pairings under the mark has been found. When the walk finds one, it lowers the
duals of its legs until it is under the mark no longer, and begins the start again. Duals only fall, so bounds, dead
ends and exhausted starts stay valid. With every start exhausted, no pairing violates the duals: they prove a bound.
"""

from typing import NamedTuple

import numpy as np

from models.search.arrays import NEVER, Flags, Floats, Ints, inline, lean_kernel, subroutine
from models.search.master.cuts import Cuts
from models.search.network.bases import Layers
from models.search.network.body_clocks import OTHER
from models.search.network.graph import Graph
from models.search.network.legs import KEY_FACTOR, RIDDEN
from models.search.pricing.body import Body, after_duty, after_rest, at_start
from models.search.pricing.completion import DutyArcs
from models.search.pricing.lanes import CREDIT, LAST, Closing, Lanes
from models.search.pricing.resources import Resources
from models.search.pricing.shortlist import Duties

Sums = tuple[float, float, float, float]  # one for each lane
NOWHERE = (NEVER, NEVER, NEVER, NEVER)
FINISH = -1  # the choice that ends a pairing
EXHAUSTED, FOUND, TIRED = range(3)
# A label's fields. `REDUCED` is `COST` less the duals and the mark; neither holds the pay for credit or time away.
# A pairing is IN_DOUBT once the crew has reported in a state for which duties are only judged leniently.
REDUCED, COST, EARNED, AWAY, DAYS, LAST_REST, STATE, IN_DOUBT = range(8)
KIND = 8  # labels are only compared if this is equal
# From here on, less is better. The profile's resources follow, the crew's body clock if that is followed, and then the
# sums of `Closing.rates_compared`.
# A pairing may not end while it is IDLE (it has operated nothing) or NEAR (it must still rest at a far airport).
OVERTIME, REST_OWED, IDLE, NEAR, DECLARED = range(9, 14)


class Subproblem(NamedTuple):
    graph: Graph
    duties: Duties
    arcs: DutyArcs  # the same duties, valued at the duals before the walk
    reduced: Floats  # their costs less those duals
    rest_costs: Floats
    resources: Resources
    closing: Closing
    lanes: Lanes
    ahead: Floats  # [base, report × layers + layer, lane]
    after: Floats
    cuts: Cuts
    body: Body
    banned: Ints  # the sorted keys of pairings that are not wanted


class Goal(NamedTuple):
    below: float  # the mark: the reduced cost that a pairing must be under
    lowering: float  # the share of a find's reduced cost that is taken off its legs' duals; with 0, all are listed
    finds: int  # for each start
    labels: int  # for each start
    most_duties: int
    repeats: bool = False  # may a pairing operate a leg in two periods?
    proving: bool = False  # no shortcuts
    fine: bool = False  # use the completion bounds that take longer to fill; a proof always does


class Stack(NamedTuple):
    """A row for each depth. At even depths the crew is at a report, at odd ones at a release."""

    label: Floats
    place: Ints
    choice: Ints
    options: Ints
    bounds: Floats
    untried: Ints  # the number of options
    conclusive: Flags  # whatever failed from here would fail after any other past with this label
    cursor: Ints  # the base, the depth, and the labels that this start may still make
    taken: Ints  # [leg]: how often it is operated
    hits: Ints  # [cut]: how many of its legs are operated, and the depth of the first
    lowered: Floats  # [leg]: what has been taken off its dual since the duties were valued


BASE, DEPTH, LABELS_LEFT = range(3)


class DeadEnds(NamedTuple):
    """A hash table that forgets the oldest of a bucket."""

    places: Ints  # [bucket, entry]
    labels: Floats  # [bucket, entry, field], from `KIND` on
    filled: Ints


class Finds(NamedTuple):
    paths: Ints
    labels: Floats
    base: Ints
    duties: Ints


@lean_kernel
def value_duties(duties: Duties, per_credit: Floats, duals: Floats, reduced: Floats, value: Floats) -> None:
    for duty in range(len(value)):
        reduced[duty] = duties.cost[duty] - _summed(duties.operated, duty, duals)
        for lane in range(LAST):
            value[duty, lane] = reduced[duty] + per_credit[lane] * duties.credit[duty]
        value[duty, CREDIT] = duties.credit[duty]


@inline
def _summed(operated: Ints, duty: int, by_leg: np.ndarray) -> float:
    total = 0.0
    for position in range(operated.shape[1]):
        if operated[duty, position] < 0:
            break
        total += by_leg[operated[duty, position]]
    return total


# Reason 1: the rules on whole pairings. These write the resources of the next label.


@inline
def _turn_days(label: Floats, row: int, first: int, width: int, days: int) -> None:
    """A window's fields hold its amount in the last 1, 2, … days."""
    for back in range(width - 1, -1, -1):
        label[row, first + back] = label[row, first + back - days] if back >= days else 0.0


@inline
def _fits_duty(resources: Resources, use: Floats, duty: int, days: int, label: Floats, depth: int) -> bool:
    fits, new, field, column = True, depth + 1, DECLARED, 0
    state = int(label[depth, STATE])
    for number in range(len(resources.most)):
        label[new, field] = use[duty, state, column] * label[depth, field] + use[duty, state, column + 1]
        label[new, field + 1] = use[duty, state, column + 2]
        fits &= resources.at_end_only[number] or label[new, field] <= resources.most[number]
        field, column = field + 2, column + 3
    windows = len(resources.window_days)
    for number in range(windows):
        width = resources.window_days[number]
        for back in range(width):
            label[new, field + back] = label[depth, field + back]
        for day in range(days + 1):
            _turn_days(label, new, field, width, min(day, 1))
            if column + day * windows + number < use.shape[2]:
                for back in range(width):
                    label[new, field + back] += use[duty, state, column + day * windows + number]
            fits &= label[new, field + width - 1] <= resources.window_most[number]
        field += width
    return fits


@inline
def _take_rest(resources: Resources, minutes: int, days: int, label: Floats, row: int) -> None:
    by_rest, field = resources.by_rest, DECLARED
    for number in range(len(resources.most)):
        length = min(minutes, by_rest.shape[2] - 1)
        label[row, field] = (
            by_rest[number, 0, length] * label[row, field] + by_rest[number, 1, length] + label[row, field + 1]
        )
        label[row, field + 1], field = 0.0, field + 2
    for width in resources.window_days:
        _turn_days(label, row, field, width, days)
        field += width


@inline
def _may_end(resources: Resources, label: Floats, depth: int) -> bool:
    may_end = not label[depth, IDLE] and not label[depth, NEAR]
    for number in range(len(resources.most)):
        may_end &= label[depth, DECLARED + 2 * number] <= resources.most[number]
    return may_end


# Reason 2: bounds. In each lane, a label's `head` and an option's `tail` add up to a bound on every pairing that way.


@inline
def _rates(lanes: Lanes, base: int) -> tuple[Sums, Sums, float]:
    credit, time = lanes.per_credit[base], lanes.per_minute[base]
    return (credit[0], credit[1], credit[2], credit[3]), (time[0], time[1], time[2], time[3]), 1.0 - lanes.timed


@inline
def _in_lanes(rates: tuple[Sums, Sums, float], cost: float, credit: float, minutes: float) -> Sums:
    per_credit, per_minute, last_is_cost = rates
    return (
        cost + per_credit[0] * credit + per_minute[0] * minutes,
        cost + per_credit[1] * credit + per_minute[1] * minutes,
        cost + per_credit[2] * credit + per_minute[2] * minutes,
        cost * last_is_cost + per_credit[3] * credit + per_minute[3] * minutes,
    )


@inline
def _plus(first: Sums, second: Sums) -> Sums:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2], first[3] + second[3]


@inline
def _least(first: Sums, second: Sums) -> Sums:
    return min(first[0], second[0]), min(first[1], second[1]), min(first[2], second[2]), min(first[3], second[3])


@inline
def _row(bounds: Floats, row: int) -> Sums:
    at = np.uint64(row)
    return bounds[at, 0], bounds[at, 1], bounds[at, 2], bounds[at, 3]


@inline
def _head(rates: tuple[Sums, Sums, float], label: Floats, depth: int) -> Sums:
    sums = _in_lanes(rates, label[depth, REDUCED], label[depth, EARNED], label[depth, AWAY])
    return sums[0], sums[1], sums[2], sums[LAST] if rates[2] else label[depth, OVERTIME]


@inline
def _bound(head: Sums, tail: Sums, timed: bool) -> float:
    sums = _plus(head, tail)
    last = (NEVER if sums[LAST] > 0 else -NEVER) if timed else sums[LAST]
    return max(sums[0], sums[1], sums[2], last)


@inline
def _layer(layers: Layers, label: Floats, depth: int) -> int:
    earlier = int(1 - label[depth, NEAR]) if layers.strays else depth // 2 * (layers.duties > 0)
    return earlier * max(1, layers.days) + int(label[depth, DAYS]) * (layers.days > 0)


@inline
def _learn(bounds: Floats, row: int, tails: Sums) -> None:
    """The least of all tails from a place is a bound there. It knows the lowered duals, so it is often a better one."""
    for lane in range(4):
        bounds[row, lane] = max(bounds[row, lane], min(tails[lane], NEVER))


@inline
def _closed(problem: Subproblem, stack: Stack, depth: int) -> float:
    """The reduced cost, less the mark, of the pairing that ends here."""
    closing, label, base = problem.closing, stack.label, stack.cursor[BASE]
    days, credit = min(int(label[depth, DAYS]), closing.fixed.shape[2] - 1), 0.0
    for factors in closing.criteria:
        by_time = factors[1] * label[depth, AWAY] + factors[2] * (days + 1)
        credit = max(credit, factors[0] * label[depth, EARNED] + by_time + factors[3])
    first_day = (problem.graph.releases.day[stack.place[depth]] - days) % closing.fixed.shape[1]
    pay = closing.rate[base, first_day, days] * credit + closing.per_minute * label[depth, AWAY]
    return float(label[depth, REDUCED] + pay + closing.fixed[base, first_day, days, depth // 2])


# Reason 3: dominance.


@inline
def _cell(stack: Stack, depth: int, dead_ends: DeadEnds) -> tuple[int, int]:
    """A number for the base, depth and place of a label, and its bucket."""
    place = ((stack.place[depth] * len(stack.place) + depth) << 12) + stack.cursor[BASE] + 1
    return place, ((((place << 5) + int(stack.label[depth, KIND])) * KEY_FACTOR) >> 32) & (len(dead_ends.filled) - 1)


@inline
def _is_dominated(stack: Stack, depth: int, dead_ends: DeadEnds) -> bool:
    (place, bucket), label, known = _cell(stack, depth, dead_ends), stack.label, dead_ends.labels
    for entry in range(min(dead_ends.filled[bucket], known.shape[1])):
        if dead_ends.places[bucket, entry] == place and known[bucket, entry, 0] == label[depth, KIND]:
            no_worse = True
            for field in range(1, known.shape[2]):
                no_worse &= known[bucket, entry, field] <= label[depth, KIND + field]
            if no_worse:
                return True
    return False


@inline
def _note_dead_end(stack: Stack, depth: int, dead_ends: DeadEnds) -> None:
    place, bucket = _cell(stack, depth, dead_ends)
    entry = dead_ends.filled[bucket] % dead_ends.places.shape[1]
    dead_ends.places[bucket, entry] = place
    dead_ends.filled[bucket] += 1
    for field in range(dead_ends.labels.shape[2]):
        dead_ends.labels[bucket, entry, field] = stack.label[depth, KIND + field]


@inline
def _doubt(stack: Stack, first: int, last: int) -> None:
    """What happens now depends on more of the past than the labels at these depths hold."""
    for depth in range(first, last + 1):
        stack.conclusive[depth] = False


# The options at a label.


@inline
def _offer(stack: Stack, depth: int, option: int, bound: float) -> None:
    if bound < 0:
        stack.options[depth, stack.untried[depth]], stack.bounds[depth, stack.untried[depth]] = option, bound
        stack.untried[depth] += 1


@inline
def _rest_cost(problem: Subproblem, before: int, after: int, minutes: int) -> float:
    """The part that depends on the duties around the rest. Where the later one matters, it is charged with that."""
    costs = problem.rest_costs
    if (after >= 0) != (costs.shape[1] > 1):
        return 0.0
    later = problem.duties.class_after[after] if after >= 0 else 0
    return float(costs[problem.duties.class_before[before], later, min(minutes, costs.shape[2] - 1)])


@inline
def _rest_before(problem: Subproblem, stack: Stack, depth: int, duty: int) -> float:
    return _rest_cost(problem, stack.choice[depth - 2], int(duty), int(stack.label[depth, LAST_REST])) if depth else 0.0


@inline
def _surcharge(duties: Duties, duty: int, label: Floats, depth: int) -> float:
    return float(duties.surcharge[duty, int(label[depth, STATE])]) if duties.surcharge.shape[1] else 0.0


@inline
def _duty_days(problem: Subproblem, report: int, duty: int) -> int:
    graph, arcs = problem.graph, problem.arcs
    return int(max(0, graph.releases.day[arcs.release[duty]] + arcs.shift[duty] - graph.reports.day[report]))


@inline
def _offer_duties(problem: Subproblem, goal: Goal, stack: Stack, depth: int) -> None:
    arcs, duties, lanes, label = problem.arcs, problem.duties, problem.lanes, stack.label
    report, base, size = stack.place[depth], stack.cursor[BASE], lanes.closing.shape[2]
    rates, layer, after = _rates(lanes, base), _layer(lanes.layers, label, depth), problem.after[base]
    head, tails, days_left = _head(rates, label, depth), NOWHERE, lanes.layers.days - int(label[depth, DAYS])
    for duty in range(np.uint64(arcs.start[report]), np.uint64(arcs.start[report + 1])):
        days, length = _duty_days(problem, report, duty), arcs.length[duty]
        if lanes.layers.days and days >= days_left:
            continue
        reduced = problem.reduced[duty] + _summed(duties.operated, duty, stack.lowered)
        then = _row(after, arcs.release[duty] * size + layer + days * (lanes.layers.days > 0))
        tail = _plus(_in_lanes(rates, reduced, duties.credit[duty], length), then)
        tails, bound = _least(tails, tail), _bound(head, tail, lanes.timed)
        if bound >= 0 or label[depth, OVERTIME] + length > 0:
            continue
        bound += _surcharge(duties, duty, label, depth)
        if bound >= 0:
            continue
        if not _fits_duty(problem.resources, duties.resource_use, duty, days, label, depth):
            continue
        if not goal.repeats and _summed(duties.operated, duty, stack.taken):
            _doubt(stack, 0, depth if goal.proving else -1)
        else:
            _offer(stack, depth, duty, bound + _rest_before(problem, stack, depth, duty))
    _learn(problem.ahead[base], report * size + layer, tails)


@inline
def _rest_to(graph: Graph, base: int, release: int, slot: int) -> tuple[int, int, float]:
    """The minutes and the days of the rest until this slot, and what it costs after any duty."""
    minutes = graph.slots.minute[slot] - graph.releases.minute[release]
    cost = graph.curve[graph.by_base.kind[base, release], min(minutes, graph.curve.shape[1] - 1)]
    days = max(0, graph.slots.day[slot] - graph.releases.day[release])
    return minutes, days, cost + graph.by_base.layover[base, release]


@inline
def _offer_rests(problem: Subproblem, goal: Goal, stack: Stack, depth: int) -> None:
    graph, lanes, layers, label = problem.graph, problem.lanes, problem.lanes.layers, stack.label
    release, base, size = stack.place[depth], stack.cursor[BASE], lanes.closing.shape[2]
    rates, layer, ahead = _rates(lanes, base), _layer(layers, label, depth), problem.ahead[base]
    head, tails, day = _head(rates, label, depth), NOWHERE, int(label[depth, DAYS]) * (layers.days > 0)
    if graph.by_base.at_home[base, release]:
        tails = _row(lanes.closing[base, (graph.releases.day[release] - day) % lanes.closing.shape[1]], layer)
        if _may_end(problem.resources, label, depth):
            _offer(stack, depth, FINISH, _closed(problem, stack, depth))
    if depth // 2 + 1 == goal.most_duties:
        return
    moves_on = graph.by_base.far[base, release] and label[depth, NEAR] > 0 if layers.strays else layers.duties > 0
    onward, overtime = layer + moves_on * max(1, layers.days), label[depth, OVERTIME]
    for slot in range(
        np.uint64(graph.by_base.first_slot[base, release]), np.uint64(graph.by_base.end_slot[base, release])
    ):
        minutes, days, cost = _rest_to(graph, base, release, slot)
        if layers.days and day + days >= layers.days:
            break
        if overtime + minutes >= 0:
            return  # a label with more time has more tails
        then = _row(ahead, graph.slots.report[slot] * size + onward + days * (layers.days > 0))
        tail = _plus(_in_lanes(rates, cost, 0.0, minutes), then)
        tails, bound = _least(tails, tail), _bound(head, tail, lanes.timed)
        if bound < 0 and minutes >= label[depth, REST_OWED]:
            _offer(stack, depth, slot, bound + _rest_cost(problem, stack.choice[depth - 1], -1, minutes))
    _learn(problem.after[base], release * size + layer, tails)


@inline
def _take_best(stack: Stack, depth: int) -> int:
    last, best = stack.untried[depth] - 1, 0
    for option in range(1, last + 1):
        if stack.bounds[depth, option] < stack.bounds[depth, best]:
            best = option
    stack.untried[depth], stack.choice[depth] = last, stack.options[depth, best]
    stack.options[depth, best], stack.bounds[depth, best] = stack.options[depth, last], stack.bounds[depth, last]
    return int(stack.choice[depth])


# Going down and up.


@inline
def _operate(problem: Subproblem, stack: Stack, depth: int, change: int) -> float:
    """Count the legs of the duty at this depth as operated, or no longer. Gives what the cuts charge for that."""
    operated, cuts, duty, charge = problem.duties.operated, problem.cuts, stack.choice[depth], 0.0
    for position in range(operated.shape[1]):
        leg = operated[duty, position]
        if leg < 0:
            break
        stack.taken[leg] += change
        for slot in range(cuts.of_leg.shape[1]):
            cut = cuts.of_leg[leg, slot]
            if cut < 0:
                break
            stack.hits[cut, 0] += change
            if change == 1 and stack.hits[cut, 0] == 1:
                stack.hits[cut, 1] = depth
            elif change == 1 and stack.hits[cut, 0] % 2 == 0 and cuts.duals[cut] > 0:
                charge += cuts.duals[cut]
                _doubt(stack, stack.hits[cut, 1] + 1, depth)
    return charge


@inline
def _only_rides(steps: Ints, duty: int) -> bool:
    ridden = RIDDEN  # padding has that bit too
    for step in steps[duty]:
        ridden &= step
    return ridden > 0


@inline
def _extend(problem: Subproblem, stack: Stack, depth: int) -> None:
    """Make the next label from this one and its choice."""
    label, choice, new, duties = stack.label, stack.choice[depth], depth + 1, problem.duties
    for field in range(label.shape[1]):
        label[new, field] = label[depth, field]
    if depth % 2:
        minutes, days, cost = _rest_to(problem.graph, stack.cursor[BASE], stack.place[depth], choice)
        cost += _rest_cost(problem, stack.choice[depth - 1], -1, minutes)
        reduced, stack.place[new] = cost, problem.graph.slots.report[choice]
        _take_rest(problem.resources, minutes, days, label, new)
        label[new, NEAR] *= not problem.graph.by_base.far[stack.cursor[BASE], stack.place[depth]]
        label[new, LAST_REST], label[new, REST_OWED], label[new, KIND] = minutes, 0, 0
        if problem.body.clocks.regulation:
            legs = problem.graph.releases.leg[stack.place[depth]], problem.graph.reports.leg[stack.place[new]]
            label[new, STATE] = after_rest(problem.body, stack.cursor[BASE], legs, minutes, label, new)
            label[new, IN_DOUBT] += label[new, STATE] == OTHER
    else:
        minutes, days = problem.arcs.length[choice], _duty_days(problem, stack.place[depth], choice)
        rest, stack.place[new] = _rest_before(problem, stack, depth, choice), problem.arcs.release[choice]
        extra = rest + _surcharge(duties, choice, label, depth)
        cost, reduced = extra + duties.cost[choice], extra + problem.reduced[choice]
        reduced += _summed(duties.operated, choice, stack.lowered) + _operate(problem, stack, depth, 1)
        label[new, EARNED] += duties.credit[choice]
        label[new, IDLE] = label[new, IDLE] and _only_rides(duties.steps, choice)
        label[new, REST_OWED] = duties.rest_owed[choice, int(label[depth, STATE])]
        label[new, KIND] = duties.class_before[choice]
        _fits_duty(problem.resources, duties.resource_use, choice, days, label, depth)
        if problem.body.clocks.regulation:
            after_duty(problem.body, minutes, label, new)
    label[new, REDUCED] += reduced
    label[new, COST] += cost
    label[new, AWAY] += minutes
    label[new, OVERTIME] += minutes
    label[new, DAYS] += days


@inline  # a call would copy the whole subproblem for each label
def _arrive(problem: Subproblem, goal: Goal, stack: Stack, depth: int, dead_ends: DeadEnds) -> None:
    """Finish the label at this depth, and list its options."""
    label, rates, base = stack.label, problem.closing.rates_compared, stack.cursor[BASE]
    if problem.closing.days_matter:
        label[depth, KIND] += label[depth, DAYS] * len(problem.rest_costs)
    for number in range(rates.shape[1]):
        pay = rates[base, number, 0] * label[depth, EARNED] + rates[base, number, 1] * label[depth, AWAY]
        label[depth, label.shape[1] - 1 - number] = label[depth, REDUCED] + pay
    stack.cursor[DEPTH], stack.untried[depth], stack.conclusive[depth] = depth, 0, False
    stack.cursor[LABELS_LEFT] -= 1
    owes_for_rest = depth % 2 == 0 and problem.rest_costs.shape[1] > 1  # and the label does not say how much
    if owes_for_rest or not _is_dominated(stack, depth, dead_ends):
        stack.conclusive[depth] = not owes_for_rest
        if depth % 2:
            _offer_rests(problem, goal, stack, depth)
        else:
            _offer_duties(problem, goal, stack, depth)


@inline
def _retreat(problem: Subproblem, stack: Stack) -> None:
    stack.cursor[DEPTH] -= 1
    if stack.cursor[DEPTH] >= 0 and stack.cursor[DEPTH] % 2 == 0:
        _operate(problem, stack, stack.cursor[DEPTH], -1)


@subroutine
def _begin(problem: Subproblem, goal: Goal, stack: Stack, base: int, report: int, dead_ends: DeadEnds) -> None:
    while stack.cursor[DEPTH] >= 0:
        _retreat(problem, stack)
    label, by_base = stack.label, problem.graph.by_base
    for field in range(label.shape[1]):
        label[0, field] = 0
    label[0, REDUCED], label[0, IDLE], label[0, NEAR] = -goal.below, 1, problem.lanes.layers.strays
    label[0, OVERTIME], label[0, DAYS] = -by_base.most_away[base, report], by_base.head_start[base, report]
    if problem.body.clocks.regulation:
        at_start(problem.body, base, label)
    stack.cursor[BASE], stack.place[0] = base, report
    _arrive(problem, goal, stack, 0, dead_ends)


@subroutine
def _write_path(problem: Subproblem, stack: Stack, path: Ints) -> bool:
    """The steps of the pairing on the stack. False if it is banned."""
    duties, legs, written, copy, key = problem.duties, len(stack.taken), 0, 0, 0
    for depth in range(0, stack.cursor[DEPTH], 2):
        if depth:
            copy += duties.last[stack.choice[depth - 2]] // legs + problem.graph.slots.copy[stack.choice[depth - 1]]
        for position in range(duties.steps.shape[1]):
            step = duties.steps[stack.choice[depth], position]
            if step >= 0:
                path[written] = step + copy * legs * 4
                key, written = key * KEY_FACTOR + path[written] + 1, written + 1
    for position in range(written, len(path)):
        path[position] = -1
    low, high = 0, len(problem.banned)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if problem.banned[middle] < key else (low, middle)
    return bool(low == len(problem.banned) or problem.banned[low] != key)


@subroutine
def _next_pairing(problem: Subproblem, goal: Goal, stack: Stack, dead_ends: DeadEnds, path: Ints) -> int:
    """Go on from where the stack stands, until a pairing is FOUND, or the start is EXHAUSTED, or the walk is TIRED."""
    while stack.cursor[DEPTH] >= 0:
        depth = stack.cursor[DEPTH]
        if not stack.untried[depth]:
            if stack.conclusive[depth]:
                _note_dead_end(stack, depth, dead_ends)
            _retreat(problem, stack)
        elif stack.cursor[LABELS_LEFT] < 0:
            return TIRED
        elif _take_best(stack, depth) == FINISH:
            _doubt(stack, 0, depth)
            if _write_path(problem, stack, path):
                return FOUND
        else:
            _extend(problem, stack, depth)
            _arrive(problem, goal, stack, depth + 1, dead_ends)
    return EXHAUSTED


@subroutine
def _lower_duals(problem: Subproblem, stack: Stack, amount: float) -> None:
    """Take `amount` off the duals of the legs of the pairing on the stack, in equal parts."""
    operated, legs = problem.duties.operated, 0
    for depth in range(0, stack.cursor[DEPTH], 2):
        for leg in operated[stack.choice[depth]]:
            legs += leg >= 0
    for depth in range(0, stack.cursor[DEPTH], 2):
        for leg in operated[stack.choice[depth]]:
            if leg >= 0:
                stack.lowered[leg] += amount / legs


@lean_kernel
def walk(
    problem: Subproblem,
    goal: Goal,
    starts: Ints,
    labels: int,
    stack: Stack,
    dead_ends: DeadEnds,
    finds: Finds,
    outcomes: Ints,
) -> tuple[int, int, int]:
    """Walk from each (base, report) in turn, until about so many labels are made or `finds` is full.

    Gives the number of starts that have an outcome, of finds, and of labels. The last row of `finds` is scratch.
    """
    count, made, room = 0, 0, len(finds.paths) - 1
    goes_on_when_full = goal.proving and goal.lowering > 0
    for start in range(len(starts)):
        stack.cursor[LABELS_LEFT], outcome = goal.labels, FOUND
        _begin(problem, goal, stack, starts[start, 0], starts[start, 1], dead_ends)
        for _ in range(goal.finds):
            outcome = _next_pairing(problem, goal, stack, dead_ends, finds.paths[count])
            if outcome != FOUND:
                break
            if count == room and not goes_on_when_full:
                break
            depth = stack.cursor[DEPTH]
            for field in range(KIND):
                finds.labels[count, field] = stack.label[depth, field]
            finds.base[count], finds.duties[count], count = starts[start, 0], depth // 2 + 1, min(count + 1, room)
            if goal.lowering:
                _lower_duals(problem, stack, -goal.lowering * (_closed(problem, stack, depth) + goal.below))
                _begin(problem, goal, stack, starts[start, 0], starts[start, 1], dead_ends)
        while stack.cursor[DEPTH] >= 0:
            _retreat(problem, stack)
        outcomes[start], made = outcome, made + goal.labels - stack.cursor[LABELS_LEFT]
        if made >= labels or (count == room and not goes_on_when_full):
            return start + 1, count, made
    return len(starts), count, made
