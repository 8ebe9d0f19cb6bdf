"""What an engine is asked, and what it answers."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.progress import Stage
from models.domain.schedule import Leg, Schedule
from models.evaluate.check import Verdict, judge, side_rows
from models.evaluate.facts import home_of
from models.evaluate.listings import Demand, Listed, Listings, demands, listings_for
from models.evaluate.packing import Packing
from models.evaluate.side_rows import SideRows, Usage
from models.evaluate.texts import text_codes
from models.rules import Profile, Scope
from models.rules.constraints import Conditions
from models.rules.facts import Home
from models.rules.trees.tracing import ACCLIMATISATION

Say = Callable[[Stage, str], None]


@dataclass(frozen=True)
class Problem:
    """Pairings here are canonical. The locked ones are legal together, and are part of every answer."""

    schedule: Schedule
    profile: Profile
    bases: tuple[str, ...]
    locked: tuple[Pairing, ...] = ()
    forbidden: frozenset[Pairing] = frozenset()
    freeze: int | None = None

    def judge(self, pairing: Pairing) -> Verdict:
        return judge(pairing, self.schedule, self.profile)

    def home(self, base: str) -> Home:
        return home_of(base, self.schedule, self.profile)

    @cached_property
    def listings(self) -> Listings:
        return listings_for(self.schedule, self.profile)

    def listed(self, leg: Leg) -> Listed:
        return self.listings.of(leg)

    @cached_property
    def text_codes(self) -> Mapping[str, int]:
        return text_codes(self.schedule, self.profile, self.bases)

    @cached_property
    def demands(self) -> Mapping[str, Demand]:
        return demands(self.schedule, self.profile)

    def demand(self, leg: Leg) -> Demand:
        return self.demands[leg.id]

    @cached_property
    def needed(self) -> frozenset[str]:
        """The legs that are uncovered unless a pairing operates them."""
        return frozenset(leg for leg, demand in self.demands.items() if demand is Demand.MUST)

    @cached_property
    def ride_only(self) -> frozenset[str]:
        return frozenset(leg for leg, demand in self.demands.items() if demand is Demand.RIDE)

    @cached_property
    def penalty(self) -> float:
        return self.profile.costs.per_uncovered_leg

    def penalty_for(self, leg: Leg) -> float:
        """What it costs to leave the leg."""
        return self.penalty if self.demand(leg) is Demand.MUST else 0.0

    def far_airports(self, base: str) -> frozenset[str]:
        """A pairing that rests at none of these stays acclimatised to its base."""
        if not (theatres := self.listings.theatres):
            return frozenset()
        return frozenset(airport for airport in self.schedule.airports if theatres.are_far(airport, base))

    def sure_conditions(self, base: str) -> Mapping[Scope, Conditions]:
        """Those that can be tested without knowing which clock the crew is on: all, unless it can rest far away."""
        return self._sure_conditions if self.far_airports(base) else self.profile.conditions

    @cached_property
    def _sure_conditions(self) -> Mapping[Scope, Conditions]:
        return {scope: conditions.without(ACCLIMATISATION) for scope, conditions in self.profile.conditions.items()}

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

    @cached_property
    def not_to_operate(self) -> frozenset[str]:
        """The legs that a further pairing can only ride."""
        return self.locked_legs | self.ride_only


class Answer(NamedTuple):
    """An engine's pairings, the locked ones among them."""

    pairings: tuple[Pairing, ...]
    engine: str
    lower_bound: float | None = None  # proved
    duty_count: int | None = None
    coverable: frozenset[str] = frozenset()  # legs that some legal pairing is known to operate
    exhaustive: bool = False  # no legal pairing operates any other leg
    ending: str = ""
