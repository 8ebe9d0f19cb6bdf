"""The pairings on show, indexed for look-up, and how they differ from earlier ones."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import NamedTuple

from crewtui.workspace.state import Review, State
from crewtui.workspace.totals import RunningTotals, Totals
from models.domain.plan import Outline, Pairing, Plan
from models.domain.schedule import Schedule
from models.evaluate.check import Fault
from models.rules import Profile

__all__ = ["STRANDED", "Changes", "Lineup", "Totals"]

WIDEST_NAME = 12  # letters; in a list, a longer one is cut
STRANDED = "stranded"  # in place of the rule of a fault


class Operators(Mapping[str, int]):
    """For each covered leg, the place of its pairing. It goes by names, which stay when an edit moves the places."""

    def __init__(self, names: dict[str, str], places: Mapping[str, int]) -> None:
        self.names, self._places = names, places

    def __getitem__(self, leg: str) -> int:
        return self._places[self.names[leg]]

    def __contains__(self, leg: object) -> bool:
        return leg in self.names

    def __iter__(self) -> Iterator[str]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True, eq=False)
class Lineup:
    """Our plan or one under review. A pairing that names an unknown leg is None.

    The last few may be what `stranded` crews have flown. Each of those has a fault, and counts towards no figure.
    """

    pairings: tuple[Pairing | None, ...] = ()
    costs: tuple[float, ...] = ()
    uncovered: Mapping[str, str] = field(default_factory=dict)  # leg id: reason
    objective: float = 0
    crew_days: int = 0
    faults: tuple[Fault, ...] = ()
    names: tuple[str, ...] = ()
    stranded: int = 0

    @classmethod
    def of(cls, source: Plan | Review | None) -> "Lineup":
        if source is None:
            return cls()
        if isinstance(source, Review):
            report = source.report
            uncovered = dict.fromkeys(report.uncovered, "no pairing of this plan operates it")
            figures = report.objective, report.crew_days
            return cls(report.pairings, report.costs, uncovered, *figures, report.faults, source.names)
        crews = source.stranded
        return cls(
            source.pairings + tuple(crew.flown for crew in crews),
            source.costs + (0.0,) * len(crews),
            dict(source.uncovered),
            source.objective,
            source.crew_days,
            tuple(Fault(STRANDED, crew.reason, place) for place, crew in enumerate(crews, len(source.pairings))),
            source.names + tuple(crew.name for crew in crews),
            len(crews),
        )

    def followed_by(self, source: Plan | Review | None) -> "Lineup":
        """The lineup of the next plan. It takes over this one's index, or is this one if only the bound differs."""
        lineup = Lineup.of(source)
        if self.faults or lineup.faults:  # two pairings may then operate one leg
            return lineup
        if all(getattr(lineup, name) == getattr(self, name) for name in self.__dataclass_fields__):
            return self
        if "operator" in vars(self):
            names, removed = self.operator.names.copy(), self.unlike(lineup)
            for leg in (leg for place in removed for leg in self.operated(place)):
                del names[leg]
            gone = {None, *(self.names[place] for place in removed)}
            lineup._locks.update({key: lock for key, lock in self._locks.items() if lock[1] not in gone})
            names |= {leg: lineup.names[place] for place in lineup.unlike(self) for leg in lineup.operated(place)}
            vars(lineup)["operator"] = Operators(names, lineup.named)
        return lineup

    def unlike(self, other: "Lineup") -> list[int]:
        """The places of the pairings that the other lacks, or has under another name."""
        theirs = dict(zip(other.names, other.pairings, strict=True))
        ours = zip(count(), map(theirs.get, self.names), self.pairings)
        return [place for place, their, our in ours if our is None or (their is not our and their != our)]

    def operated(self, place: int) -> list[str]:
        return pairing.operated if (pairing := self.pairings[place]) else []

    def stranding(self, place: int) -> str:
        """Why this crew cannot be brought home; empty if it can."""
        return next((fault.message for fault in self.faults_by_place.get(place, ()) if fault.rule == STRANDED), "")

    @property
    def priced(self) -> tuple[Pairing | None, ...]:
        """The pairings that make up its cost."""
        return self.pairings[: len(self.pairings) - self.stranded]

    @cached_property
    def cost(self) -> float:
        return round(sum(self.costs), 6)

    @cached_property
    def named(self) -> dict[str, int]:
        """The place of each name."""
        return dict(zip(self.names, count()))

    @cached_property
    def named_in_any_case(self) -> dict[str, int]:
        """The same for names in small letters."""
        return dict(zip(map(str.lower, self.names), count()))

    @cached_property
    def name_width(self) -> int:
        return min(WIDEST_NAME, max(map(len, self.names), default=0))

    @cached_property
    def operator(self) -> Operators:
        names = {leg: name for place, name in enumerate(self.names) for leg in self.operated(place)}
        return Operators(names, self.named)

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
        """Every redraw asks, and half a month may be locked, so each lock is looked up once."""
        known, keeps_all = self._locks, state.current_plan is not None
        for outline in (outline for outline in state.locked if id(outline) not in known):
            first = next((entry.id for duty in outline.duties for entry in duty if not entry.deadhead), "")
            name = self.operator.names.get(first)
            is_kept = name and (keeps_all or outline.resolve(state.timetable) == self.pairings[self.named[name]])
            known[id(outline)] = outline, name if is_kept else None
        return frozenset([self.named[name] for outline in state.locked if (name := known[id(outline)][1])])

    @cached_property
    def _locks(self) -> dict[int, tuple[Outline, str | None]]:
        """By the identity of a lock, the name of the pairing that keeps it."""
        return {}

    def totals(self, schedule: Schedule, profile: Profile) -> Totals:
        return RunningTotals().of(self.priced, State(schedule, profile))


class Changes(NamedTuple):
    added: Sequence[int] = ()  # places of the pairings that are new, or have new times
    removed: Sequence[int] = ()  # places in the earlier lineup
    cost: float = 0
    newly_uncovered: Sequence[str] = ()
    newly_covered: int = 0

    @classmethod
    def between(cls, before: Lineup, after: Lineup) -> "Changes":
        removed, added = before.unlike(after), after.unlike(before)
        renamed = {before.pairings[place] for place in removed} & {after.pairings[place] for place in added} - {None}
        added = [place for place in added if after.pairings[place] and after.pairings[place] not in renamed]
        removed = [place for place in removed if before.pairings[place] not in renamed]
        lost = [leg for leg in after.uncovered if leg not in before.uncovered]
        won = sum(leg in after.operator for leg in before.uncovered)
        return cls(added, removed, round(after.cost - before.cost, 6), lost, won)

    @property
    def pairings(self) -> int:
        """A pairing that takes another's place counts once."""
        return max(len(self.added), len(self.removed))
