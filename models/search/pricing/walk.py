"""Stage 2 for large schedules: a depth-first walk to the pairings of low reduced cost.

The walk alternates between choosing a duty and choosing the next report, best completion bound first. When it finds a
pairing it lowers the duals of that pairing's legs until it prices out no longer. So the pairings of one walk cover
different legs, and a walk that runs to its end leaves duals that no pairing violates: a proved bound. Duals only fall,
so the completion bounds stay valid, and a state that led nowhere once rules out every state that is no better.
"""

from typing import NamedTuple

import numpy as np

from models.domain.schedule import DAY
from models.search.arrays import NEVER, Flags, Floats, Ints, inline, kernel, lean_kernel
from models.search.master.cuts import Cuts
from models.search.network.network import Rests
from models.search.pricing.completion import ARMS, BLEND, BLENDED, BY_DUTIES, BY_TRIP, TIME, Tariff
from models.search.pricing.enumeration import DutyPay
from models.search.pricing.shortlist import Duties

FINISH = -1  # the choice that ends a pairing
# A state's resources; less is better in each.
SPENT_BY_DUTIES, SPENT_BY_TRIP, OVERTIME, LEGS_FLOWN, REST_OWED = range(5)
RESOURCES = 5


class Ground(NamedTuple):
    duties: Duties
    value: Floats  # [duty, arm], under the duals before the walk
    rests: Rests
    tariff: Tariff
    ahead: Floats  # [base, layer, leg, arm]
    after: Floats
    most_legs: int  # -1: no limit, and legs are not counted
    cuts: Cuts
    banned: Ints  # sorted keys of pairings that are not wanted


class Aim(NamedTuple):
    below: float  # the reduced cost that a pairing must be under
    lowering: float  # the share of a find's reduced cost taken off its legs' duals; with 0, every pairing is listed
    repeats: bool  # may a pairing operate a leg in two periods?
    most_duties: int
    finds: int  # for each start
    effort: int  # states for each start
    memory: int  # dead ends kept for each leg and depth
    persistent: bool = False  # a start whose effort runs out is taken up again, with more


class Trail(NamedTuple):
    """The walk's stack, a row for each depth. At even depths the crew reports for `leg`; at odd ones it has landed."""

    base: Ints  # one cell
    unfinished: Flags  # [start]: its effort ran out
    taken: Ints  # [leg]: operated by the trail
    hits: Ints  # [cut]: how many of its legs the trail operates, and the depth of the first
    leg: Ints
    state: Floats
    choice: Ints
    options: Ints
    bounds: Floats
    open_options: Ints
    events: Ints  # the count of finds and refusals on arrival; if it is the same on leaving, this was a dead end


@kernel
def duty_values(duties: Duties, pay: DutyPay, duals: Floats) -> Floats:
    operated, length = duties.operated, duties.length
    value = np.empty((len(length), ARMS))
    for duty in range(len(length)):
        reduced = duties.other_costs[duty]
        for position in range(operated.shape[1]):
            leg = operated[duty, position]
            reduced -= duals[leg] if leg >= 0 else 0.0
        by_duties = reduced + pay.per_credit_minute * duties.credit[duty] + pay.per_minute_by_duties * length[duty]
        by_trip = reduced + pay.per_minute_by_trip * length[duty]
        value[duty, BY_DUTIES], value[duty, BY_TRIP] = by_duties, by_trip
        value[duty, BLENDED], value[duty, TIME] = by_duties + BLEND * (by_trip - by_duties), length[duty]
    return value


@inline
def _key(path: Ints) -> int:
    key = 0
    for step in path:
        if step >= 0:
            key = (key ^ (key >> 29) ^ (step + 1)) * 6364136223846793005
    return key


@kernel
def path_keys(paths: Ints) -> Ints:
    """A 64-bit name for each pairing."""
    keys = np.empty(len(paths), np.int64)
    for row in range(len(paths)):
        keys[row] = _key(paths[row])
    return keys


@inline
def _is_banned(banned: Ints, key: int) -> bool:
    low, high = 0, len(banned)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if banned[middle] < key else (low, middle)
    return low < len(banned) and banned[low] == key


@inline
def _layer(rests: Rests, more: int, time_of_day: int, overtime: float) -> int:
    days = (time_of_day - int(overtime) - 1) // DAY if rests.day_layers else 0
    return more * rests.duty_stride + days if days >= 0 else -1


@inline
def _bound(bounds: Floats, layer: int, leg: int, by_duties: float, by_trip: float, overtime: float) -> float:
    """The least reduced cost of a pairing that goes on from this state."""
    if layer < 0 or overtime + bounds[layer, leg, TIME] > 0:
        return NEVER
    blend = by_duties + BLEND * (by_trip - by_duties) + bounds[layer, leg, BLENDED]
    return float(max(by_duties + bounds[layer, leg, BY_DUTIES], by_trip + bounds[layer, leg, BY_TRIP], blend))


@inline
def _list_duties(ground: Ground, lowered: Floats, more: int, trail: Trail, depth: int) -> tuple[int, int]:
    """Offer the duties from this report that can still get below 0. Gives their count, and that of the refusals."""
    duties, value, rests, state = ground.duties, ground.value, ground.rests, trail.state[depth]
    base, leg, count, refusals = trail.base[0], trail.leg[depth], 0, 0
    after, spent = ground.after[base], (state[SPENT_BY_DUTIES], state[SPENT_BY_TRIP], state[OVERTIME])
    for duty in range(duties.start[leg], duties.start[leg + 1]):
        last, overtime = duties.last[duty], spent[2] + value[duty, TIME]
        layer = _layer(rests, more, rests.calendar.release_time[last], overtime)
        bound = _bound(after, layer, last, spent[0] + value[duty, BY_DUTIES], spent[1] + value[duty, BY_TRIP], overtime)
        if bound >= 0:
            continue
        repeated = 0
        for position in range(duties.operated.shape[1]):
            operated = duties.operated[duty, position]
            if operated >= 0:
                bound, repeated = bound + lowered[operated], repeated + trail.taken[operated]
        if bound < 0 and duties.least_rest[base, duty] >= 0:
            refusals += repeated
            trail.options[depth, count], trail.bounds[depth, count] = duty, bound
            count += not repeated
    return count, refusals


@inline
def _list_reports(ground: Ground, more: int, trail: Trail, depth: int) -> int:
    """Offer the end of the pairing, and the next reports that can still get below 0. Gives their count."""
    rests, tariff, state = ground.rests, ground.tariff, trail.state[depth]
    base, leg, count = trail.base[0], trail.leg[depth], 0
    ahead, by_duties, by_trip = ground.ahead[base], state[SPENT_BY_DUTIES], state[SPENT_BY_TRIP]
    if not rests.lands_home[base, leg]:
        by_duties, by_trip = by_duties + tariff.per_layover[BY_DUTIES], by_trip + tariff.per_layover[BY_TRIP]
    elif max(by_duties, by_trip) < 0:
        trail.options[depth, 0], trail.bounds[depth, 0], count = FINISH, max(by_duties, by_trip), 1
    for slot in range(rests.first_slot[base, leg], rests.end_slot[base, leg] if more else 0):
        rest, first = rests.slot_report[slot] - rests.release[leg], rests.slot_leg[slot]
        overtime = state[OVERTIME] + rest
        if overtime >= 0:
            break
        layer = _layer(rests, more - 1, rests.calendar.report_time[first], overtime)
        rested = by_duties + rest * tariff.per_minute[BY_DUTIES], by_trip + rest * tariff.per_minute[BY_TRIP]
        bound = _bound(ahead, layer, first, rested[0], rested[1], overtime)
        if bound < 0 and rest >= state[REST_OWED]:
            trail.options[depth, count], trail.bounds[depth, count] = slot, bound
            count += 1
    return count


@inline
def _take_best(trail: Trail, depth: int) -> int:
    count, best = trail.open_options[depth] - 1, 0
    for option in range(1, count + 1):
        if trail.bounds[depth, option] < trail.bounds[depth, best]:
            best = option
    choice = trail.options[depth, best]
    trail.options[depth, best], trail.bounds[depth, best] = trail.options[depth, count], trail.bounds[depth, count]
    trail.open_options[depth], trail.choice[depth] = count, choice
    return int(choice)


@inline
def _advance(ground: Ground, lowered: Floats, base: int, trail: Trail, depth: int) -> None:
    """Set the next row of the trail from this row's choice."""
    duties, rests, choice, state = ground.duties, ground.rests, trail.choice[depth], trail.state
    if depth % 2:
        leg = trail.leg[depth]
        time = rests.slot_report[choice] - rests.release[leg]
        both = 0.0 if rests.lands_home[base, leg] else ground.tariff.per_layover[BY_DUTIES]
        by_duties, by_trip = time * ground.tariff.per_minute[BY_DUTIES], time * ground.tariff.per_minute[BY_TRIP]
        trail.leg[depth + 1], state[depth + 1, REST_OWED], legs = rests.slot_leg[choice], 0, 0
    else:
        time, both, legs = duties.length[choice], 0.0, 0
        by_duties, by_trip = ground.value[choice, BY_DUTIES], ground.value[choice, BY_TRIP]
        for position in range(duties.operated.shape[1]):
            operated = duties.operated[choice, position]
            if operated >= 0:
                both, legs = both + lowered[operated], legs + (ground.most_legs >= 0)
        trail.leg[depth + 1], state[depth + 1, REST_OWED] = duties.last[choice], duties.least_rest[base, choice]
    state[depth + 1, SPENT_BY_DUTIES] = state[depth, SPENT_BY_DUTIES] + by_duties + both
    state[depth + 1, SPENT_BY_TRIP] = state[depth, SPENT_BY_TRIP] + by_trip + both
    state[depth + 1, OVERTIME] = state[depth, OVERTIME] + time
    state[depth + 1, LEGS_FLOWN] = state[depth, LEGS_FLOWN] + legs


@inline
def _is_dead_end(dead_ends: Floats, counts: Ints, cell: int, state: Floats, depth: int) -> bool:
    for known in range(min(counts[cell], dead_ends.shape[1])):
        no_worse = True
        for resource in range(RESOURCES):
            no_worse &= dead_ends[cell, known, resource] <= state[depth, resource]
        if no_worse:
            return True
    return False


@inline
def _mark(ground: Ground, aim: Aim, trail: Trail, depth: int, change: int) -> None:
    """Put the legs of this row's duty on the trail and charge the cuts that it completes, or take them off."""
    operated, of_leg, duty = ground.duties.operated, ground.cuts.of_leg, trail.choice[depth]
    for position in range(operated.shape[1]):
        leg = operated[duty, position]
        if leg < 0:
            break
        trail.taken[leg] += 0 if aim.repeats else change
        for slot in range(of_leg.shape[1]):
            cut = of_leg[leg, slot]
            if cut < 0:
                break
            trail.hits[cut, 0] += change
            if change == 1 and trail.hits[cut, 0] == 1:
                trail.hits[cut, 1] = depth
            elif change == 1 and trail.hits[cut, 0] % 2 == 0 and ground.cuts.price[cut] > 0:
                trail.state[depth + 1, SPENT_BY_DUTIES] += ground.cuts.price[cut]
                trail.state[depth + 1, SPENT_BY_TRIP] += ground.cuts.price[cut]
                # The states in between paid for their past, so their failure says nothing of others.
                for between in range(trail.hits[cut, 1] + 1, depth + 1):
                    trail.events[between] = -1


@lean_kernel
def _write_path(ground: Ground, trail: Trail, depth: int, path: Ints, totals: Floats) -> bool:
    """Write the trail's steps, and its (duties' credit, other costs, time away, base). False if they do not fit."""
    duties, rests = ground.duties, ground.rests
    legs, written, copy = len(rests.release), 0, 0
    credit = other_costs = away = 0.0
    path.fill(-1)
    for at in range(0, depth, 2):
        duty, last = trail.choice[at], trail.leg[at + 1]
        for step in duties.steps[duty]:
            if step >= 0:
                if written == len(path):
                    return False
                path[written] = step + copy * legs * 4
                written += 1
        credit, other_costs = credit + duties.credit[duty], other_costs + duties.other_costs[duty]
        away += duties.length[duty]
        if at + 1 < depth:
            slot = trail.choice[at + 1]
            away += rests.slot_report[slot] - rests.release[last]
            copy = (path[written - 1] >> 2) // legs + rests.slot_copy[slot]
            other_costs += 0.0 if rests.lands_home[trail.base[0], last] else ground.tariff.per_layover[BY_DUTIES]
    totals[0], totals[1], totals[2], totals[3] = credit, other_costs, away, trail.base[0]
    return True


@lean_kernel
def _lower(operated: Ints, trail: Trail, depth: int, amount: float, lowered: Floats) -> None:
    """Take `amount` off the duals of the trail's legs, in equal parts."""
    legs = 0
    for at in range(0, depth, 2):
        for leg in operated[trail.choice[at]]:
            legs += leg >= 0
    for at in range(0, depth, 2):
        for leg in operated[trail.choice[at]]:
            if leg >= 0:
                lowered[leg] += amount / legs


@lean_kernel
def walk(
    ground: Ground,
    aim: Aim,
    starts: Ints,
    most_states: int,
    trail: Trail,
    lowered: Floats,
    dead: tuple[Floats, Ints],
    found: tuple[Ints, Floats],
) -> tuple[int, int, bool]:
    """Walk from each (base, first leg), adding to `lowered`, until about `most_states` were visited.

    Gives the counts of starts done and of pairings found, and whether no pairing of those starts was missed.
    """
    duties, rests, state = ground.duties, ground.rests, trail.state
    (dead_ends, dead_counts), (paths, totals) = dead, found
    legs = len(lowered)
    count, events, thorough = 0, 0, True
    for start in range(len(starts)):
        base, finds, effort = starts[start, 0], 0, aim.effort
        trail.base[0], trail.leg[0] = base, starts[start, 1]
        state[0, SPENT_BY_DUTIES] = state[0, SPENT_BY_TRIP] = ground.tariff.per_pairing[base] - aim.below
        state[0, OVERTIME], state[0, LEGS_FLOWN], state[0, REST_OWED] = -rests.most_away[base, trail.leg[0]], 0, 0
        depth, arrived, unwinding = 0, True, False
        while depth >= 0:
            cell = (base * len(state) + depth) * legs + trail.leg[depth]
            if arrived:
                arrived, effort, trail.events[depth] = False, effort - 1, events
                more = aim.most_duties - 1 - depth // 2
                if state[depth, LEGS_FLOWN] > max(0, ground.most_legs) or _is_dead_end(
                    dead_ends, dead_counts, cell, state, depth
                ):
                    trail.open_options[depth], trail.events[depth] = 0, -1
                elif depth % 2:
                    trail.open_options[depth] = _list_reports(ground, more, trail, depth)
                else:
                    trail.open_options[depth], refusals = _list_duties(ground, lowered, more, trail, depth)
                    events += 0 if aim.lowering else refusals  # only a full list must be sure of its dead ends
            if trail.open_options[depth] and (effort < 0 or finds == aim.finds or count == len(paths)):
                unwinding, events = True, events + 1
            if unwinding and depth == 0 and effort >= 0 and finds < aim.finds and count < len(paths):
                unwinding, arrived = False, True  # the duals fell, so the trail's sums are stale: start afresh
            elif unwinding or not trail.open_options[depth]:
                if trail.events[depth] == events:
                    for resource in range(RESOURCES):
                        dead_ends[cell, dead_counts[cell] % aim.memory, resource] = state[depth, resource]
                    dead_counts[cell] += 1
                thorough &= not (unwinding and depth == 0) or (aim.persistent and effort < 0)
                depth -= 1
                if depth >= 0 and depth % 2 == 0:
                    _mark(ground, aim, trail, depth, -1)
            elif _take_best(trail, depth) != FINISH:
                _advance(ground, lowered, base, trail, depth)
                if depth % 2 == 0:
                    _mark(ground, aim, trail, depth, 1)
                depth, arrived = depth + 1, True
            else:
                events += 1
                if not _write_path(ground, trail, depth, paths[count], totals[count]):
                    thorough = False
                elif not _is_banned(ground.banned, _key(paths[count])):
                    count, finds = count + 1, finds + 1
                    if aim.lowering:
                        reduced = max(state[depth, SPENT_BY_DUTIES], state[depth, SPENT_BY_TRIP]) + aim.below
                        _lower(duties.operated, trail, depth, min(-reduced * aim.lowering, NEVER), lowered)
                        unwinding = True
        most_states -= aim.effort - effort
        trail.unfinished[start] = unwinding and effort < 0
        if most_states <= 0:
            return start + 1, count, thorough
    return len(starts), count, thorough
