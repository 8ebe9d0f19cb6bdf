"""Small seeded problems under a freeze, and their optimum by exhaustive search."""

from collections import Counter
from functools import cache
from math import inf
from random import Random

from models.domain.schedule import Period
from models.evaluate.check import check, judge, quota_faults, side_rows
from tests.models.exhaustive import legal_pairings
from tests.models.random_cases import random_profile, random_schedule
from tests.models.random_long_haul import random_long_haul


def past(pairing, schedule, freeze):
    """Its base, and the legs that the schedule now has before the freeze, duty by duty."""
    times = {s.leg.id: leg.departure for s in pairing.segments if (leg := schedule.by_id.get(s.leg.id))}
    duties = ([(s.leg.id, s.deadhead) for s in duty if times.get(s.leg.id, inf) < freeze] for duty in pairing.duties)
    flown = tuple(tuple(duty) for duty in duties if duty)
    return (pairing.base, flown) if flown else None


def pasts(pairings, schedule, freeze):
    return Counter(filter(None, (past(pairing, schedule, freeze) for pairing in pairings)))


def frozen_optimum(schedule, profile, previous, freeze):
    """The least objective of the legal plans that keep the freeze; infinite if there is none."""
    rows, penalty = side_rows(schedule, profile), profile.costs.per_uncovered_leg
    needed = {leg for leg in check([], schedule, profile).uncovered if schedule.by_id[leg].departure >= freeze}
    choices = {}
    for pairing in legal_pairings(schedule, profile):
        key = past(pairing, schedule, freeze) or min(pairing.operated)
        choices.setdefault(key, []).append((frozenset(pairing.operated), judge(pairing, schedule, profile)))
    crews = list(pasts(previous, schedule, freeze).elements())

    @cache
    def best(served, left, room):
        if any(quota_faults(rows, room)):
            return inf
        if served == len(crews) and not left:
            return rows.charge(room)
        key = crews[served] if served < len(crews) else min(left)
        options = [inf if served < len(crews) else penalty * (key in needed) + best(served, left - {key}, room)]
        for legs, verdict in choices.get(key, ()):
            if legs <= left:
                usage = dict(rows.usage(verdict.footprint))
                after = tuple(round(free - usage.get(row, 0), 8) for row, free in enumerate(room))
                options.append(verdict.pay.cost + best(min(served + 1, len(crews)), left - legs, after))
        return min(options)

    return best(0, frozenset(schedule.by_id), tuple(rows.room(())))


def frozen_case(seed):
    """Any legal plan, a freeze while it is under way, and edits that are mostly of later legs. A third is long haul."""
    dice = Random(seed)
    if seed % 3 == 2:
        schedule, profile = random_long_haul(seed)
    else:
        schedule = random_schedule(dice, Period.DATED)
        profile = random_profile(dice, schedule).with_value("duty.max_deadheads", dice.choice([0, 1, 2, 2]))
    if dice.random() < 0.6:
        profile = profile.with_value("duty.min_legs", 0)
    pairings, previous = list(legal_pairings(schedule, profile)), []
    for pairing in dice.sample(pairings, min(len(pairings), 30)):
        if check([*previous, pairing], schedule, profile).legal:
            previous.append(pairing)
    taken = [segment.leg for pairing in previous for segment in pairing.segments] or schedule.legs
    departures = sorted(leg.departure for leg in taken)[: 1 + len(taken) * 2 // 3]
    freeze = dice.choice(departures) + dice.choice([0, 1, 1, 200])
    legs = list(schedule.legs)
    for number in range(dice.randint(0, 3)):
        later = [leg for leg in legs if leg.departure >= freeze or dice.random() < 0.05]
        leg, minutes = dice.choice(later or legs), dice.choice([-45, 30, 120, 600])
        moved = leg._replace(departure=leg.departure + minutes, arrival=leg.arrival + minutes)
        others = [other for other in legs if other != leg]
        edited = dice.choice([others, [*others, moved], [*legs, moved._replace(id=f"N{number}")]])
        legs = edited if set(profile["bases"]) <= set(schedule.with_legs(edited).airports) else legs
    return schedule.with_legs(legs), profile, previous, freeze


@cache
def solved_case(seed):
    return (case := frozen_case(seed)), frozen_optimum(*case)
