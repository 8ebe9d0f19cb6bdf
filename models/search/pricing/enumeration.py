"""Stage 1 for large schedules: every duty, in batches.

The duties of one first leg form a trie, in which an entry is its parent's duty and one more step. A kernel grows the
tries within the limits that only tighten along a duty. The profile's other rules and its pay then run on whole batches.
"""

from typing import NamedTuple

import numpy as np

from models.rules.limits import Value
from models.search.arrays import NEVER, POSSIBLE, Flags, Floats, Ints, inline, kernel, lean_kernel
from models.search.network.connections import Arcs
from models.search.network.facts import DutyColumns, LateFacts, LegColumns, LegSlots, duty_ends
from models.search.network.legs import OPENS, RIDDEN
from models.search.network.network import CrewClass, Network

FIELDS = 9  # the first four are in the order of DUTY_MEASURES
LENGTH, FLYING, FLIGHT_DUTY, DEADHEADS, DEADHEADING, LEGS, STEP, FIRST_STEP, PARENT = range(FIELDS)
FULL, TRUNCATED, WHOLE = range(3)


class DutyRules(NamedTuple):
    """Arrays are by node, or by first leg."""

    operated: Arcs
    ridden: Arcs
    departure: Ints
    arrival: Ints
    release: Ints
    report: Ints
    least_debriefing: int
    leg_cost: Floats  # [node, ridden]
    caps: Ints
    may_end: Flags


class Tries(NamedTuple):
    fields: Ints  # [field, entry]
    cost: Floats  # of the legs and connections
    legal: Flags  # as far as the kernel knows
    start: Ints  # the entries of the nth first leg are `start[n]:start[n + 1]`
    reach: Ints  # [operated legs, measure]: the loosest caps still ahead, since more legs may be allowed more


class Batch(NamedTuple):
    firsts: Ints
    start: Ints
    step: Ints
    parent: Ints  # -1 for a first leg
    credit: Floats
    cost: Floats  # all but that of its credit; NEVER for an entry that is only the beginning of duties
    whole: bool  # no duty of these first legs is missing


@inline
def _append(rules: DutyRules, first: int, tries: Tries, parent: int, step: int, cost: float, count: int) -> int:
    """Add the parent's duty with one more step, unless no legal duty begins so. Gives the new count of entries."""
    fields, reach, node, ridden = tries.fields, tries.reach, step >> 2, (step & RIDDEN) >> 1
    legs = deadheads = flying = flight_duty = deadheading = 0
    if parent >= 0:
        legs, deadheads, flying = fields[LEGS, parent], fields[DEADHEADS, parent], fields[FLYING, parent]
        flight_duty, deadheading = fields[FLIGHT_DUTY, parent], fields[DEADHEADING, parent]
    landed, block = rules.arrival[node] - rules.report[first], rules.arrival[node] - rules.departure[node]
    if ridden:
        deadheads, deadheading = deadheads + 1, deadheading + block
    else:
        legs, flying, flight_duty = legs + 1, flying + block, landed
    cost += rules.leg_cost[node, ridden]
    if (
        (cost >= POSSIBLE)
        | (landed + rules.least_debriefing > reach[legs, LENGTH])
        | (flying > reach[legs, FLYING])
        | (flight_duty > reach[legs, FLIGHT_DUTY])
        | (deadheads > reach[legs, DEADHEADS])
    ):
        return count
    caps, length = rules.caps, rules.release[node] - rules.report[first]
    fields[LENGTH, count], fields[FLYING, count], fields[FLIGHT_DUTY, count] = length, flying, flight_duty
    fields[DEADHEADS, count], fields[DEADHEADING, count], fields[LEGS, count] = deadheads, deadheading, legs
    fields[STEP, count], fields[PARENT, count], tries.cost[count] = step, parent, cost
    fields[FIRST_STEP, count] = fields[FIRST_STEP, parent] if parent >= 0 else step
    tries.legal[count] = (
        rules.may_end[node]
        & (length <= caps[first, legs, LENGTH])
        & (flying <= caps[first, legs, FLYING])
        & (flight_duty <= caps[first, legs, FLIGHT_DUTY])
        & (deadheads <= caps[first, legs, DEADHEADS])
    )
    return count + 1


@lean_kernel
def _grow(rules: DutyRules, firsts: Ints, most_from_one: int, tries: Tries) -> int:
    fields, reach, count, outcome = tries.fields, tries.reach, 0, WHOLE
    for number in range(len(firsts)):
        first, at = firsts[number], count
        for legs in range(len(reach) - 2, -1, -1):
            for measure in range(4):
                reach[legs, measure] = max(rules.caps[first, legs, measure], reach[legs + 1, measure])
        if count + 2 > len(tries.cost):
            return FULL
        for ridden in range(2):
            count = _append(rules, first, tries, -1, first * 4 + OPENS + ridden * RIDDEN, 0.0, count)
        while at < count:
            if count - tries.start[number] > most_from_one:
                outcome = TRUNCATED
                break
            node, legs = fields[STEP, at] >> 2, fields[LEGS, at]
            for ridden in range(1 + (fields[DEADHEADS, at] < reach[legs, DEADHEADS])):
                start, target, cost = rules.ridden if ridden else rules.operated
                if count + start[node + 1] - start[node] > len(tries.cost):
                    return FULL
                way = min((fields[STEP, at] & RIDDEN) >> 1, cost.shape[1] - 1)
                for arc in range(start[node], start[node + 1]):
                    if rules.departure[target[arc]] - rules.report[first] >= reach[legs + 1 - ridden, LENGTH]:
                        break
                    step = target[arc] * 4 + ridden * RIDDEN
                    count = _append(rules, first, tries, at, step, tries.cost[at] + cost[arc, way], count)
            at += 1
        tries.start[number + 1] = count
    return outcome


@kernel
def summed(step: Ints, parent: Ints, summand: Floats) -> Floats:
    sums = np.empty(len(step))
    for at in range(len(step)):
        sums[at] = summand[step[at] >> 1] + (sums[parent[at]] if parent[at] >= 0 else 0.0)
    return sums


@kernel
def steps_of(step: Ints, parent: Ints, entries: Ints) -> Ints:
    """The entries' duties as rows of steps."""
    sizes, widest = np.zeros(len(entries), np.int64), 1
    for row in range(len(entries)):
        at = entries[row]
        while at >= 0:
            sizes[row], at = sizes[row] + 1, parent[at]
        widest = max(widest, sizes[row])
    steps = np.full((len(entries), widest), -1, np.int32)
    for row in range(len(entries)):
        at = entries[row]
        for position in range(sizes[row] - 1, -1, -1):
            steps[row, position], at = step[at], parent[at]
    return steps


class Enumerator:
    """Of the duties of one class of crews that operate only `open_legs`."""

    def __init__(self, network: Network, crew: CrewClass, open_legs: Flags) -> None:
        self.network, self.crew = network, crew
        table, (operated, ridden, _) = network.table, network.connections
        copies = network.connections.nodes // len(table)
        leg_cost = network.leg_cost.copy()
        leg_cost[~(open_legs & crew.fleet), 0] = NEVER
        self.rules = DutyRules(
            operated,
            ridden,
            table.unrolled(table.departure, copies),
            table.unrolled(table.arrival, copies),
            table.unrolled(table.release, copies),
            table.report,
            int((table.release - table.arrival).min()),
            np.tile(leg_cost, (copies, 1)),
            crew.duty_caps,
            np.tile(crew.may_end, copies),
        )
        steps = np.arange(2 * copies * len(table)) * RIDDEN
        summands = network.analysis.summands.run(table.algebra, None, LegColumns.of_steps(table, steps))
        self._summands = [np.broadcast_to(one, len(steps)).astype(np.float64) for one in summands]
        parts = network.analysis.first_leg_parts.run(table.algebra, duty_ends(table, np.arange(len(table)), crew.home))
        self._by_first_leg = [np.broadcast_to(part, len(table)) for part in parts]

    def tries(self, firsts: Ints, most_from_one: int, room: int) -> tuple[Tries, int]:
        """With one of FULL, TRUNCATED and WHOLE."""
        tries = Tries(
            np.empty((FIELDS, room), np.int32),
            np.empty(room),
            np.empty(room, np.bool_),
            np.zeros(len(firsts) + 1, np.int64),
            np.full((self.rules.caps.shape[1] + 1, 4), -1, np.int32),
        )
        return tries, _grow(self.rules, firsts, most_from_one, tries)

    def batch(self, firsts: Ints, most_from_one: int, room: int) -> Batch:
        """`room` is a guess at the number of entries."""
        while (grown := self.tries(firsts, most_from_one, room))[1] == FULL:
            room *= 4
        tries, count = grown[0], int(grown[0].start[-1])
        step, parent = tries.fields[STEP, :count].copy(), tries.fields[PARENT, :count].copy()
        analysis, algebra = self.network.analysis, self.network.table.algebra
        facts, legal = self._facts(tries, step, parent), tries.legal[:count]
        sums = [summed(step, parent, summand) for summand in self._summands]
        parts = [np.repeat(part[firsts], np.diff(tries.start)) for part in self._by_first_leg]
        credit, charges = analysis.duty_pay.run(algebra, facts, given=[*sums, *parts])
        if analysis.looping_duty_rules and count:
            legal = legal & analysis.looping_duty_rules.hold(facts, algebra)
        cost = np.where(legal, tries.cost[:count] + charges, NEVER)
        credit = np.broadcast_to(credit, count).astype(np.float64)
        return Batch(firsts, tries.start, step, parent, credit, cost, grown[1] == WHOLE)

    def _facts(self, tries: Tries, step: Ints, parent: Ints) -> LateFacts:
        table, home, count = self.network.table, self.crew.home, len(step)
        names = ("length", "flying", "flight_duty", "deadhead_count", "deadheading", "leg_count")
        known: dict[str, Value] = dict(zip(names, tries.fields[:, :count], strict=False))
        ends = LegColumns.of_steps(table, tries.fields[FIRST_STEP, :count]), LegColumns.of_steps(table, step)
        legs = LegSlots(table, *ends, lambda: steps_of(step, parent, np.arange(count)))
        return LateFacts(lambda: DutyColumns(table, home, legs, **known), home=home, used=True, legs=legs, **known)
