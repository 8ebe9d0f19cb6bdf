"""The pairings on show, indexed for look-up, and how they differ from earlier ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from crewtui.workspace.bill import Bill
from crewtui.workspace.state import Review, State
from models.domain.plan import Pairing, Plan
from models.domain.schedule import Schedule
from models.evaluate.check import Fault, judge
from models.rules import Profile


class Totals(NamedTuple):
    deadheads: int
    layovers: int
    flying: int  # minutes
    credit_by_base: dict[str, float]  # minutes
    bill: Bill


@dataclass(frozen=True, eq=False)
class Lineup:
    """Our plan or one under review. A pairing that names an unknown leg is None."""

    pairings: tuple[Pairing | None, ...] = ()
    costs: tuple[float, ...] = ()
    uncovered: Mapping[str, str] = field(default_factory=dict)  # leg id: reason
    objective: float = 0
    crew_days: int = 0
    faults: tuple[Fault, ...] = ()

    @classmethod
    def of(cls, source: Plan | Review | None) -> "Lineup":
        if source is None:
            return cls()
        if isinstance(source, Plan):
            return cls(source.pairings, source.costs, dict(source.uncovered), source.objective, source.crew_days)
        report = source.report
        uncovered = dict.fromkeys(report.uncovered, "no pairing of this plan operates it")
        return cls(report.pairings, report.costs, uncovered, report.objective, report.crew_days, report.faults)

    @property
    def cost(self) -> float:
        return round(sum(self.costs), 6)

    @cached_property
    def operator(self) -> dict[str, int]:
        """For each covered leg, the place of its pairing."""
        return {leg: place for place, pairing in enumerate(self.pairings) if pairing for leg in pairing.operated}

    @cached_property
    def place(self) -> dict[Pairing, int]:
        return {pairing: place for place, pairing in enumerate(self.pairings) if pairing}

    @cached_property
    def faults_by_place(self) -> dict[int | None, list[Fault]]:
        grouped: dict[int | None, list[Fault]] = {}
        for fault in self.faults:
            grouped.setdefault(fault.pairing, []).append(fault)
        return grouped

    def locked_places(self, state: State) -> frozenset[int]:
        resolved = (outline.resolve(state.timetable) for outline in state.locked)
        return frozenset(self.place[pairing] for pairing in resolved if pairing and pairing in self.place)

    def totals(self, schedule: Schedule, profile: Profile) -> Totals:
        deadheads = layovers = flying = 0
        credit: dict[str, float] = {}
        for pairing in filter(None, self.pairings):
            for leg, _, deadhead in pairing.segments:
                deadheads, flying = deadheads + deadhead, flying + (0 if deadhead else leg.duration)
            layovers += sum(duty[-1].leg.destination != pairing.base for duty in pairing.duties[:-1])
            credit[pairing.base] = credit.get(pairing.base, 0) + judge(pairing, schedule, profile).pay.credit
        return Totals(deadheads, layovers, flying, credit, Bill.of(self.pairings, schedule, profile))


class Changes(NamedTuple):
    added: Sequence[int] = ()  # places of the pairings that are new
    dropped: int = 0
    cost: float = 0
    newly_uncovered: Sequence[str] = ()
    newly_covered: int = 0

    @classmethod
    def between(cls, before: Lineup, after: Lineup) -> "Changes":
        added = [place for pairing, place in after.place.items() if pairing not in before.place]
        dropped = len(before.pairings) - (len(after.place) - len(added))
        lost = [leg for leg in after.uncovered if leg not in before.uncovered]
        won = sum(leg in after.operator for leg in before.uncovered)
        return cls(added, dropped, round(after.cost - before.cost, 6), lost, won)

    @property
    def pairings(self) -> int:
        """A pairing that takes another's place counts once."""
        return max(len(self.added), self.dropped)
