"""The state of the work, as a frozen value."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from models.domain.names import completed
from models.domain.plan import Outline, Outlines, Pairing, Plan
from models.domain.schedule import Leg, Schedule
from models.evaluate.check import Report
from models.rules import Profile


class SavedRules(NamedTuple):
    """The profile that the rules came from. A bundled one has no path."""

    name: str = "standard"
    profile: Profile = Profile()
    path: Path | None = None


class Review(NamedTuple):
    """A plan from a file, faults and all."""

    name: str
    outlines: tuple[Outline, ...]
    report: Report

    @property
    def _naming(self) -> tuple[tuple[str, ...], int]:
        last_number = self.outlines.last_number if isinstance(self.outlines, Outlines) else 0
        unnamed = [""] * (len(self.report.pairings) - len(self.outlines))
        return completed([*(outline.name for outline in self.outlines), *unnamed], last_number)

    @property
    def names(self) -> tuple[str, ...]:
        """Those that a repair will keep."""
        return self._naming[0]

    @property
    def last_number(self) -> int:
        return self._naming[1]


_last_flown: list[tuple[Schedule, frozenset[str], Schedule]] = []


def _flown(timetable: Schedule, retracted: frozenset[str]) -> Schedule:
    """Successive states get the same object, and with it all that has been worked out for it."""
    for whole, gone, flown in _last_flown[:]:
        if whole is timetable and gone == retracted:
            return flown
    flown = timetable.without(retracted)
    _last_flown[:] = [(timetable, retracted, flown)]
    return flown


@dataclass(frozen=True)
class State:
    timetable: Schedule = field(default_factory=Schedule)  # the retracted legs too
    profile: Profile = field(default_factory=Profile)
    saved_rules: SavedRules = field(default_factory=SavedRules)
    retracted: frozenset[str] = frozenset()
    locked: tuple[Outline, ...] = ()
    forbidden: tuple[Outline, ...] = ()
    plan: Plan | None = None
    stale: bool = False  # a solve is due: neither the legality nor the bound of `plan` holds any more
    review: Review | None = None  # shown in the plan's place until it is repaired
    now: int | None = None  # the minute before which the plan is fixed
    spent_number: int = field(default=0, compare=False)  # the highest in a name of any other step, undone ones too

    @property
    def schedule(self) -> Schedule:
        """The legs to be flown."""
        return _flown(self.timetable, self.retracted) if self.retracted else self.timetable

    @property
    def current_plan(self) -> Plan | None:
        """The plan, if it answers the present legs, rules and locks."""
        return None if self.stale or self.review else self.plan

    @property
    def previous(self) -> tuple[Pairing | Outline, ...] | None:
        """The pairings that a repair starts from."""
        if self.review:
            return self.review.outlines
        return self.plan.pairings if self.plan else None

    @property
    def origin(self) -> Plan | tuple[Outline, ...] | None:
        """The same with their names, and with the stranded crews."""
        return self.review.outlines if self.review else self.plan

    @property
    def last_number(self) -> int:
        """New pairings are numbered on from here, so that no name is ever given to a second one."""
        return max([self.spent_number, *(one.last_number for one in (self.plan, self.review) if one)])

    def is_past(self, leg: Leg) -> bool:
        return self.now is not None and leg.departure < self.now
