"""The optimum by plain exhaustive search. It knows the checker and nothing of either engine."""

from functools import cache
from typing import NamedTuple

from models.domain.plan import Pairing, Segment
from models.domain.schedule import DAY
from models.evaluate.bases import bases_for
from models.evaluate.check import judge, quota_faults, side_rows

# No further leg mends these. Any other fault is final only once the duty that has it has ended.
FINAL = {"leg_twice", "fleet", "duty.min_connection", "duty.max_connection", "duty.max_length", "duty.max_legs"}
FINAL |= {"duty.max_deadheads", "duty.max_flying", "pairing.max_days", "pairing.max_away", "pairing.max_duties"}


class Optimum(NamedTuple):
    objective: float
    crew_days: int
    pairing_count: int
    pairings: tuple[Pairing, ...]
    coverable: frozenset[str]  # the legs that some legal pairing operates


def legal_pairings(schedule, profile):
    """Every legal pairing, with its first leg at the listed time."""
    period = schedule.period.minutes
    days = profile["pairing.max_days"] + 1
    shifts = [n * period for n in range(-2, days * DAY // period + 3)] if period else [0]
    segments = [Segment(leg, shift, ridden) for leg in schedule.legs for shift in shifts for ridden in (False, True)]

    def extend(pairing):
        faults = judge(pairing, schedule, profile).faults
        if any(f.rule in FINAL or f.duty in range(len(pairing.duties) - 1) for f in faults):
            return
        if not faults:
            yield pairing
        *earlier, duty = pairing.duties
        for segment in segments:
            in_reach = duty[-1].arrival <= segment.departure <= pairing.departure + days * DAY
            if in_reach and segment.leg.origin == duty[-1].leg.destination:
                if segment.arrival - duty[0].departure <= profile["duty.max_length"]:
                    yield from extend(Pairing(pairing.base, (*earlier, (*duty, segment))))
                if len(pairing.duties) != profile["pairing.max_duties"]:
                    yield from extend(Pairing(pairing.base, (*earlier, duty, (segment,))))

    for base in bases_for(schedule, profile):
        for segment in segments:
            if segment.leg.origin == base and not segment.shift:
                yield from extend(Pairing(base, ((segment,),)))


def optimum(schedule, profile, locked=(), forbidden=()):
    """The least (objective, crew days, pairings) of all legal plans."""
    pairings = [pairing for pairing in legal_pairings(schedule, profile) if pairing not in forbidden]
    verdicts = {p: judge(p, schedule, profile) for p in [*pairings, *locked]}
    penalty, rows = profile.costs.per_uncovered_leg, side_rows(schedule, profile)
    by_first_leg = {leg.id: [] for leg in schedule.legs}
    for pairing in pairings:
        by_first_leg[min(pairing.operated)].append((pairing, frozenset(pairing.operated), verdicts[pairing]))

    @cache
    def best(left, footprints):
        if not left:
            return 0, 0, 0, ()
        cost, *others = best(left - {min(left)}, footprints)
        options = [(round(cost + penalty, 6), *others)]
        for pairing, legs, verdict in by_first_leg[min(left)]:
            if legs <= left:
                with_it = tuple(sorted([*footprints, verdict.footprint])) if rows else ()
                if not any(quota_faults(rows, rows.room(with_it))):
                    cost, days, count, chosen = best(left - legs, with_it)
                    options.append(
                        (round(cost + verdict.pay.cost, 6), days + verdict.days, count + 1, (pairing, *chosen))
                    )
        return min(options, key=lambda option: (round(option[0], 4), *option[1:3]))

    free = frozenset(schedule.by_id) - {leg for pairing in locked for leg in pairing.operated}
    cost, days, count, chosen = best(free, tuple(verdicts[p].footprint for p in locked))
    return Optimum(
        round(cost + sum(verdicts[pairing].pay.cost for pairing in locked), 6),
        days + sum(verdicts[pairing].days for pairing in locked),
        count + len(locked),
        (*locked, *chosen),
        frozenset(leg for pairing in pairings for leg in pairing.operated),
    )
