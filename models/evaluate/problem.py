"""What an engine is asked, and what it answers."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.progress import Stage
from models.domain.schedule import Schedule
from models.evaluate.check import Verdict, judge, side_rows
from models.evaluate.facts import home_of
from models.evaluate.packing import Packing
from models.evaluate.side_rows import SideRows, Usage
from models.rules import Profile
from models.rules.facts import Home

Say = Callable[[Stage, str], None]


@dataclass(frozen=True)
class Problem:
    """Pairings here are canonical. The locked ones are legal together, and are part of every answer."""

    schedule: Schedule
    profile: Profile
    bases: tuple[str, ...]
    locked: tuple[Pairing, ...] = ()
    forbidden: frozenset[Pairing] = frozenset()

    def judge(self, pairing: Pairing) -> Verdict:
        return judge(pairing, self.schedule, self.profile)

    def home(self, base: str) -> Home:
        return home_of(base, self.schedule, self.profile)

    @cached_property
    def penalty(self) -> float:
        return self.profile.costs.per_uncovered_leg

    @cached_property
    def side_rows(self) -> SideRows:
        return side_rows(self.schedule, self.profile)

    def usage(self, pairing: Pairing) -> Usage:
        return self.side_rows.usage(self.judge(pairing).footprint)

    @cached_property
    def room(self) -> tuple[float, ...]:
        """What the locked pairings leave of each side row."""
        return tuple(self.side_rows.room(self.judge(pairing).footprint for pairing in self.locked))

    def packing(self) -> Packing:
        """A plan that holds just the locked pairings."""
        return Packing(self.side_rows, self.room, self.locked_legs)

    @cached_property
    def locked_cost(self) -> float:
        return sum(self.judge(pairing).pay.cost for pairing in self.locked)

    @cached_property
    def locked_legs(self) -> frozenset[str]:
        return frozenset(leg for pairing in self.locked for leg in pairing.operated)


class Answer(NamedTuple):
    """An engine's pairings, the locked ones among them."""

    pairings: tuple[Pairing, ...]
    engine: str
    lower_bound: float | None = None  # proved
    duty_count: int | None = None
    coverable: frozenset[str] = frozenset()  # legs that some legal pairing is known to operate
    exhaustive: bool = False  # no legal pairing operates any other leg
    ending: str = ""
