"""What a freeze makes of an earlier plan: crews that are home for good, crews on their way, and crews at fault."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from models.domain.errors import InputError
from models.domain.lineage import Earlier
from models.domain.plan import NamedLeg, Outline, Pairing, Stranded
from models.domain.schedule import Schedule
from models.evaluate.check import Judged, judge, judged, quota_faults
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
    crews, missing = _crews(earlier, schedule, profile, freeze)
    past, ceilings, rows = Past(notes=_notes(missing)), Ceilings(profile), side_rows(schedule, profile)
    served = Counter(filter(None, (pairing.before(freeze) for pairing in locked)))
    operator = {leg: "a locked pairing" for flown in served for leg in flown.operated}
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
        goes_on = _may_go_on(crew.flown, freeze, ceilings, profile)
        if fault := "" if crew.is_sound and (is_whole or goes_on) else _fault(crew, goes_on, schedule, profile):
            past.stranded.append(_at_fault(crew, fault))
        else:
            (
                past.underway if goes_on or crew.flown.duties[-1][-1].leg.destination != crew.flown.base else settled
            ).append(crew)
    if unflown := +served:
        first = next(iter(unflown)).duties[0][0].leg.id
        raise InputError(
            f"a locked pairing cannot be kept: no crew has flown as it says before the freeze, from {first} on"
        )

    footprints = [one.verdict.footprint for one in judged([crew.flown for crew in settled], schedule, profile) if one]
    if not any(quota_faults(rows, rows.room(footprints))):
        past.settled = [crew.flown for crew in settled]
        return past
    packing = Packing(rows, rows.room(()))
    for crew, footprint in zip(settled, footprints, strict=True):
        if packing.add((), usage := rows.usage(footprint)):
            past.settled.append(crew.flown)
        else:
            over = [left - dict(usage).get(row, 0) for row, left in enumerate(packing.room)]
            keys = [fault.rule for fault in quota_faults(rows, over)] or ["a quota"]
            past.stranded.append(_at_fault(crew, f"{keys[0]}: the pairings flown before it leave too little"))
    return past


def _crews(earlier: Earlier, schedule: Schedule, profile: Profile, freeze: int) -> tuple[list[Crew], dict[str, str]]:
    """With the flown legs that the schedule lacks, each with the name of its crew."""
    crews, missing = [], dict[str, str]()
    for name, given, one in zip(
        earlier.names, earlier.pairings, judged(earlier.pairings, schedule, profile), strict=True
    ):
        if one is None:
            flown, lacking = _remains(given, schedule, freeze)
            missing |= dict.fromkeys(lacking, name)
        elif one.verdict.faults or one.legs[0].departure < freeze <= one.legs[-1].departure:
            flown = one.pairing.before(freeze)
        else:
            flown = one.pairing if one.legs[0].departure < freeze else None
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


def _may_go_on(flown: Pairing, freeze: int, ceilings: Ceilings, profile: Profile) -> bool:
    """False only if no leg from the freeze on can be added."""
    last = flown.duties[-1][-1].leg
    if freeze - flown.departure > ceilings.pairing_span:
        return False
    if last.destination != flown.base or profile["pairing.rest_at_base"]:
        stop = ceilings.of(Scope.REST, "length").most + ceilings.most_overhead
        if freeze - last.arrival <= stop and len(flown.duties) < ceilings.of(Scope.PAIRING, "duty_count").most:
            return True
    wait = ceilings.of(Scope.CONNECTION, "length").most
    return freeze - last.arrival <= wait and freeze - flown.duties[-1][0].departure <= ceilings.duty_span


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
