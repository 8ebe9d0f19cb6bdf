"""Pairings with their names and figures, as reports and trip sheets show them."""

from collections.abc import Sequence
from typing import NamedTuple

from crewtui.text import counted, money
from crewtui.workspace.bill import is_surcharge
from models.domain.names import completed
from models.domain.plan import Duty, Outline, Outlines, Pairing
from models.domain.schedule import DAY, Schedule, hours_text
from models.evaluate.check import Fault, judge
from models.evaluate.facts import home_of, pairing_facts
from models.evaluate.listings import USUAL_PILOTS
from models.evaluate.side_rows import Footprint
from models.rules import Profile
from models.rules.facts import PairingFacts
from models.rules.pay import Pay


class Shift(NamedTuple):
    """A duty and its figures, in minutes."""

    segments: Duty
    report: int
    release: int
    flying: int
    credit: float
    rest: int | None  # after it
    pilots: tuple[int, ...]  # for each segment


class Trip(NamedTuple):
    """A pairing with its figures."""

    name: str
    pairing: Pairing
    facts: PairingFacts
    shifts: tuple[Shift, ...]
    pay: Pay
    footprint: Footprint
    surcharges: tuple[tuple[str, float], ...]  # the fares and penalties that it pays, each with its label

    @property
    def days(self) -> int:
        return self.footprint.days

    @property
    def flying(self) -> int:
        return sum(shift.flying for shift in self.shifts)

    @property
    def away(self) -> int:
        return self.shifts[-1].release - self.shifts[0].report

    @property
    def is_augmented(self) -> bool:
        """Whether a leg that it operates has more than two pilots."""
        crews = (zip(shift.segments, shift.pilots, strict=True) for shift in self.shifts)
        return any(pilots > USUAL_PILOTS and not segment.deadhead for crew in crews for segment, pilots in crew)

    def local(self, minute: int) -> int:
        """On the clock of its base."""
        return int(self.facts.home.clock.local(minute))

    def day(self, minute: int) -> int:
        """The day of the trip, from 1."""
        return self.local(minute) // DAY - self.footprint.first_day + 1

    @property
    def route(self) -> str:
        """Its base, and where each duty ends."""
        return " ".join([self.pairing.base, *(shift.segments[-1].leg.destination for shift in self.shifts)])

    @property
    def headline(self) -> str:
        figures = f"away {hours_text(self.away)}, credit {hours_text(self.pay.credit)}, cost {money(self.pay.cost)}"
        return f"{self.name}, base {self.pairing.base}: {counted(self.days, 'day')}, {figures}"


def trip_of(name: str, pairing: Pairing, schedule: Schedule, profile: Profile) -> Trip:
    facts = pairing_facts(pairing, home_of(pairing.base, schedule, profile))
    verdict, rests = judge(pairing, schedule, profile), [*(rest.length for rest in facts.rests), None]
    shifts = tuple(
        Shift(legs, duty.report, duty.release, duty.flying, credit, rest, tuple(x.listed.pilots for x in duty.legs))
        for legs, duty, credit, rest in zip(pairing.duties, facts.duties, verdict.pay.duty_credits, rests, strict=True)
    )
    paid = [(profile.label(item.key), item.cost) for item in verdict.pay.items if item.cost and is_surcharge(item.key)]
    return Trip(name, pairing, facts, shifts, verdict.pay, verdict.footprint, tuple(paid))


def names_in(given: Sequence[Pairing | Outline]) -> tuple[str, ...]:
    """Each pairing's name. One that has none gets the name that a repair would give it."""
    names = [one.name if isinstance(one, Outline) else "" for one in given]
    return completed(names, given.last_number if isinstance(given, Outlines) else 0)[0]


def fault_text(fault: Fault, names: Sequence[str]) -> str:
    """With the pairing's name, where its place in the plan does not give that away."""
    if fault.pairing is None or names[fault.pairing] == f"P{fault.pairing + 1}":
        return str(fault)
    place = f"pairing {fault.pairing + 1}"
    return str(fault).replace(place, f"{place} ({names[fault.pairing]})", 1)
