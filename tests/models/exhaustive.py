"""The optimum by plain exhaustive search. It knows the checker and nothing of either engine."""

from functools import cache
from typing import NamedTuple

from models.domain.plan import Pairing, Segment
from models.domain.schedule import DAY
from models.evaluate.bases import bases_for
from models.evaluate.check import check, judge, quota_faults, side_rows

# No further leg mends these. Any other fault is final only once the duty that has it has ended.
FINAL = {
    "leg_twice",
    "fleet",
    "ride_only",
    "duty.min_connection",
    "duty.max_connection",
    "duty.max_length",
    "duty.max_legs",
}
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

    def is_final(fault, duties):
        # A rest belongs to the duty before it, and a written rule on it may read the duty after it.
        reads_on = fault.rule.startswith("rule.") and profile[fault.rule]["on"] == "rest"
        return fault.rule in FINAL or fault.duty in range(duties - 1 - reads_on)

    def extend(pairing):
        faults = judge(pairing, schedule, profile).faults
        if any(is_final(fault, len(pairing.duties)) for fault in faults):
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
    needed, rows = check([], schedule, profile).uncovered, side_rows(schedule, profile)
    penalties = dict.fromkeys(needed, profile.costs.per_uncovered_leg)
    by_first_leg = {leg.id: [] for leg in schedule.legs}
    for pairing in pairings:
        by_first_leg[min(pairing.operated)].append((pairing, frozenset(pairing.operated), verdicts[pairing]))

    @cache
    def best(left, room):
        if not left:
            return rows.charge(room), 0, 0, ()
        cost, *others = best(left - {min(left)}, room)
        options = [(round(cost + penalties.get(min(left), 0), 6), *others)]
        for pairing, legs, verdict in by_first_leg[min(left)]:
            if legs <= left:
                usage = dict(rows.usage(verdict.footprint))
                with_it = tuple(round(free - usage.get(row, 0), 8) for row, free in enumerate(room))
                if not any(quota_faults(rows, with_it)):
                    cost, days, count, chosen = best(left - legs, with_it)
                    options.append(
                        (round(cost + verdict.pay.cost, 6), days + verdict.days, count + 1, (pairing, *chosen))
                    )
        return min(options, key=lambda option: (round(option[0], 4), *option[1:3]))

    free = frozenset(schedule.by_id) - {leg for pairing in locked for leg in pairing.operated}
    cost, days, count, chosen = best(free, tuple(rows.room(verdicts[p].footprint for p in locked)))
    return Optimum(
        round(cost + sum(verdicts[pairing].pay.cost for pairing in locked), 6),
        days + sum(verdicts[pairing].days for pairing in locked),
        count + len(locked),
        (*locked, *chosen),
        frozenset(leg for pairing in pairings for leg in pairing.operated),
    )
