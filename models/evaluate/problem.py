"""What an engine is asked, and what it answers."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import NamedTuple

from models.domain.plan import Pairing
from models.domain.progress import Stage
from models.domain.schedule import Leg, Schedule
from models.evaluate.check import Judged, Verdict, judge, judged, side_rows
from models.evaluate.facts import home_of
from models.evaluate.ledger import Ledger, ledger
from models.evaluate.listings import Demand, Listed, Listings, demands, listings_for
from models.evaluate.packing import Packing
from models.evaluate.side_rows import SideRows, Usage
from models.evaluate.tally import tally
from models.evaluate.texts import text_codes
from models.rules import Profile, Scope
from models.rules.constraints import Conditions
from models.rules.facts import Home
from models.rules.trees.tracing import ACCLIMATISATION

Say = Callable[[Stage, str], None]
STRANDING = 50  # uncovered legs, at least, that an engine would rather leave than one crew on its way


@dataclass(frozen=True)
class Problem:
    """Pairings here are canonical. The locked ones are legal together, and are part of every answer.

    Under a freeze, those that are over count as locked. Any further pairing takes no leg that departs before it, or
    else has just the legs of one of the crews that are `underway`. Each of those should be in one pairing.
    """

    schedule: Schedule
    profile: Profile
    bases: tuple[str, ...]
    locked: tuple[Pairing, ...] = ()
    forbidden: frozenset[Pairing] = frozenset()
    freeze: int | None = None
    underway: tuple[Pairing, ...] = ()  # what each has flown; crews that have only deadheaded may have the same
    given_up: tuple[Pairing, ...] = ()  # what was flown against the rules. It still uses up hard quotas

    def judged(self, pairings: Iterable[Pairing]) -> list[Judged]:
        return list(filter(None, judged(pairings, self.schedule, self.profile)))

    def allows(self, pairing: Pairing) -> bool:
        """Whether it keeps the freeze and is not forbidden."""
        flown = pairing.before(self.freeze)
        return pairing not in self.forbidden and (flown is None or flown in self.crews)

    @cached_property
    def crews(self) -> Mapping[Pairing, list[int]]:
        """For each past, the places in `underway` of the crews that have it."""
        crews: dict[Pairing, list[int]] = {}
        for number, flown in enumerate(self.underway):
            crews.setdefault(flown, []).append(number)
        return crews

    @cached_property
    def stranding_penalty(self) -> float:
        """What an engine takes it to cost that a crew on its way is in no pairing. No plan is charged with it."""
        costs = self.profile.costs
        return STRANDING * max(self.penalty, 200 * costs.per_credit_hour, 1)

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
        return self.listings.demand(leg)

    @cached_property
    def needed(self) -> frozenset[str]:
        """The legs that are uncovered unless a pairing operates them."""
        needed = tally(self.schedule, self.profile).needed
        return frozenset(leg for leg, departure in needed.items() if not self.is_past(departure))

    def is_past(self, departure: int) -> bool:
        return self.freeze is not None and departure < self.freeze

    @cached_property
    def ride_only(self) -> frozenset[str]:
        return frozenset(leg for leg, demand in self.demands.items() if demand is Demand.RIDE)

    @cached_property
    def penalty(self) -> float:
        return self.profile.costs.per_uncovered_leg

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
        room = self._locked_sums.room
        for row, amount in (term for pairing in self.given_up for term in self.usage(pairing)):
            if self.side_rows.costs[row] == inf:
                room[row] = max(0.0, room[row] - amount)
        return tuple(room)

    @cached_property
    def _locked(self) -> list[Judged]:
        return self.judged(self.locked)

    @cached_property
    def _locked_sums(self) -> Ledger:
        return ledger(self._locked, self.side_rows)

    @cached_property
    def locked_ahead(self) -> list[Judged]:
        """Those that have not landed for good by the freeze."""
        return [one for one in self._locked if self.freeze is None or one.arrival >= self.freeze]

    def packing(self) -> Packing:
        """A plan that holds just the locked pairings."""
        return Packing(self.side_rows, self.room, self.locked_legs)

    @cached_property
    def locked_cost(self) -> float:
        return sum(one.verdict.pay.cost for one in self._locked)

    @cached_property
    def locked_legs(self) -> frozenset[str]:
        return frozenset(self._locked_sums.operated)

    @cached_property
    def not_to_operate(self) -> frozenset[str]:
        """The legs that a further pairing can only ride."""
        past = {leg.id for leg in self.schedule.legs if self.is_past(leg.departure)}
        return self.locked_legs | self.ride_only | past.difference(*(flown.operated for flown in self.underway))

    @cached_property
    def has_choices(self) -> bool:
        """False if the locked pairings are the only plan."""
        later = (leg for leg in reversed(self.schedule.legs) if not self.is_past(leg.departure))
        free = (leg for leg in later if leg.id not in self.locked_legs and not self.listings.is_ride_only(leg))
        return bool(self.underway) or any(free)


class Answer(NamedTuple):
    """An engine's pairings, the locked ones among them."""

    pairings: tuple[Pairing, ...]
    engine: str
    lower_bound: float | None = None  # proved
    duty_count: int | None = None
    coverable: frozenset[str] = frozenset()  # legs that some legal pairing is known to operate
    exhaustive: bool = False  # no legal pairing operates any other leg
    ending: str = ""
    prices: str = ""
