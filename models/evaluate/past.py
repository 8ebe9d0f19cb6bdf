"""What a freeze makes of an earlier plan: crews that are home for good, crews on their way, and crews at fault."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from itertools import chain
from math import inf
from typing import NamedTuple

from models.domain.errors import InputError
from models.domain.lineage import Earlier
from models.domain.plan import NamedLeg, Outline, Pairing, Stranded
from models.domain.schedule import Schedule
from models.evaluate.check import Judged, judge, judged, quota_faults
from models.evaluate.ledger import ledger
from models.evaluate.packing import Packing
from models.evaluate.side_rows import side_rows
from models.rules import Profile, Scope
from models.rules.ceilings import Ceilings

BEYOND_MENDING = ("airport", "ride_only", "fleet", "leg_twice")  # faults that no further leg can take back
MOST_NAMED = 3


class Crew(NamedTuple):
    """It has taken a leg before the freeze. `planned` is its whole pairing, if the schedule still has those legs."""

    name: str
    flown: Pairing
    planned: Judged | None

    @property
    def is_sound(self) -> bool:
        return self.planned is not None and not self.planned.verdict.faults


@dataclass
class Past:
    settled: list[Pairing] = field(default_factory=list)  # wholly flown and legal, and no later leg can be added
    underway: list[Crew] = field(default_factory=list)  # the others, those just home too
    stranded: list[Stranded] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def past_of(earlier: Earlier, locked: Sequence[Pairing], schedule: Schedule, profile: Profile, freeze: int) -> Past:
    """A locked pairing stands for the crew whose past it has, so that crew is left out."""
    found, rows = judged(earlier.pairings, schedule, profile), side_rows(schedule, profile)
    served = Counter(filter(None, (pairing.before(freeze) for pairing in locked)))
    operator = {leg: "a locked pairing" for flown in served for leg in flown.operated}
    # Most crews are long home. They need a closer look only if one is at fault, or shares a leg with another crew.
    limits = _Limits.of(freeze, profile)
    for home_by in (limits.home_for_good, -inf):
        over = [one for one in found if one and one.arrival < home_by]
        crews, missing = _crews(earlier, found, schedule, freeze, home_by)
        sums, taken = ledger(over, rows), chain(operator, *(crew.flown.operated for crew in crews))
        is_locked = any(flown.arrival < home_by for flown in served)
        if (
            sums.is_sound
            and not (is_locked or any(quota_faults(rows, sums.room)))
            and sums.operated.keys().isdisjoint(taken)
        ):
            break
    past = Past([one.pairing for one in over], notes=_notes(missing))
    settled: list[Crew] = []
    for crew in crews:
        if served and served[crew.flown]:
            served[crew.flown] -= 1
            continue
        is_whole = crew.planned is not None and crew.flown is crew.planned.pairing
        legs = crew.planned.operated if crew.planned and is_whole else crew.flown.operated
        if not operator.keys().isdisjoint(legs):
            twice = next(leg for leg in legs if leg in operator)
            past.stranded.append(_at_fault(crew, f"leg_twice: {operator[twice]} operates {twice} too"))
            continue
        operator.update(dict.fromkeys(legs, crew.name))
        goes_on = limits.may_go_on(crew.flown)
        if fault := "" if crew.is_sound and (is_whole or goes_on) else _fault(crew, goes_on, schedule, profile):
            past.stranded.append(_at_fault(crew, fault))
        elif goes_on or crew.flown.duties[-1][-1].leg.destination != crew.flown.base:
            past.underway.append(crew)
        else:
            settled.append(crew)
    if unflown := +served:
        first = next(iter(unflown)).duties[0][0].leg.id
        raise InputError(
            f"a locked pairing cannot be kept: no crew has flown as it says before the freeze, from {first} on"
        )

    packing, home = Packing(rows, sums.room), filter(None, judged([crew.flown for crew in settled], schedule, profile))
    for crew, one in zip(settled, home, strict=True):
        if packing.add((), usage := rows.usage(one.verdict.footprint)):
            past.settled.append(crew.flown)
        else:
            beyond = [left - dict(usage).get(row, 0) for row, left in enumerate(packing.room)]
            keys = [fault.rule for fault in quota_faults(rows, beyond)] or ["a quota"]
            past.stranded.append(_at_fault(crew, f"{keys[0]}: the pairings flown before it leave too little"))
    return past


def _crews(
    earlier: Earlier, found: Sequence[Judged | None], schedule: Schedule, freeze: int, home_by: float
) -> tuple[list[Crew], dict[str, str]]:
    """But for those that are `home_by` then. With the flown legs that the schedule lacks, each with its crew's name."""
    crews, missing = [], dict[str, str]()
    for name, given, one in zip(earlier.names, earlier.pairings, found, strict=True):
        if one is None:
            flown, lacking = _remains(given, schedule, freeze)
            missing |= dict.fromkeys(lacking, name)
        elif one.arrival >= home_by and (one.departure < freeze or one.verdict.faults):
            flown = one.pairing.before(freeze)
        else:
            continue
        if flown:
            crews.append(Crew(name, flown, one))
    return crews, missing


def _remains(given: Pairing | Outline, schedule: Schedule, freeze: int) -> tuple[Pairing | None, list[str]]:
    """The flown legs that the schedule has, and those that it lacks. An outline shows these only by their order."""
    outline, legs = given if isinstance(given, Outline) else given.outline(schedule.period), schedule.by_id
    known = (tuple(NamedLeg(e.id, 0, e.deadhead) for e in duty if e.id in legs) for duty in outline.duties)
    rest = Outline(given.base, tuple(filter(None, known))).resolve(schedule)
    if isinstance(given, Pairing):
        taken = [segment.leg.id for segment in given.segments if segment.departure < freeze]
    else:
        taken = [entry.id for duty in given.duties for entry in duty]
        while taken and not (taken[-1] in legs and legs[taken[-1]].departure < freeze):
            taken.pop()
    return rest.before(freeze) if rest else None, [leg for leg in taken if leg not in legs]


def _notes(missing: dict[str, str]) -> list[str]:
    if not missing:
        return []
    named = [f"{leg} of {name}" for leg, name in list(missing.items())[:MOST_NAMED]]
    more = f" and {len(missing) - MOST_NAMED:,} more" * (len(missing) > MOST_NAMED)
    return [
        f"The schedule lacks legs that were taken before the freeze, so they no longer count: {', '.join(named)}{more}."
    ]


class _Limits(NamedTuple):
    """How long ago things may have happened to a crew that takes a further leg from the freeze on."""

    began: int
    began_duty: int
    began_rest: int
    began_wait: int
    most_duties: int
    rests_at_base: bool

    @classmethod
    def of(cls, freeze: int, profile: Profile) -> "_Limits":
        ceilings = Ceilings(profile)
        stop = ceilings.of(Scope.REST, "length").most + ceilings.most_overhead
        spans = ceilings.pairing_span, ceilings.duty_span, stop, ceilings.of(Scope.CONNECTION, "length").most
        duties = ceilings.of(Scope.PAIRING, "duty_count").most
        return cls._make([*(freeze - span for span in spans), duties, profile["pairing.rest_at_base"]])

    @property
    def home_for_good(self) -> int:
        """A legal pairing that has arrived before this cannot go on."""
        soonest = max(self.began_wait, self.began_duty)
        return max(self.began, min(soonest, self.began_rest) if self.rests_at_base else soonest)

    def may_go_on(self, flown: Pairing) -> bool:
        """False only if no leg can be added."""
        duty, last = flown.duties[-1], flown.duties[-1][-1].leg
        may_rest = last.arrival >= self.began_rest and len(flown.duties) < self.most_duties
        may_rest = may_rest and (self.rests_at_base or last.destination != flown.base)
        may_connect = last.arrival >= self.began_wait and duty[0].departure >= self.began_duty
        return (may_rest or may_connect) and flown.departure >= self.began


def _fault(crew: Crew, goes_on: bool, schedule: Schedule, profile: Profile) -> str:
    """One that the flown legs have whatever follows them; empty if none is known."""
    flown = crew.flown
    is_over = not goes_on and flown.duties[-1][-1].leg.destination == flown.base
    bases: Collection[str] = profile["bases"] or schedule.airports
    starts_wrong = flown.base not in bases or flown.duties[0][0].leg.origin != flown.base
    for fault in judge(flown, schedule, profile).faults:
        # A rest belongs to the duty before it, and a rule on it may read the duty after it, which may still grow.
        is_behind = fault.duty is not None and fault.duty < len(flown.duties) - 2
        if is_over or is_behind or fault.rule in BEYOND_MENDING or (fault.rule == "base" and starts_wrong):
            return f"{fault.rule}: {fault.message}"
    return ""


def _at_fault(crew: Crew, fault: str) -> Stranded:
    return Stranded(crew.name, crew.flown, f"what it has flown breaks {fault}")
