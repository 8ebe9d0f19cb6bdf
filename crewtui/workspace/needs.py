"""Which legs need a crew."""

from collections.abc import Collection
from typing import NamedTuple

from crewtui.text import counted
from crewtui.workspace.difference import Difference
from crewtui.workspace.state import State
from models.domain.schedule import Schedule
from models.evaluate.listings import Demand, demands, listings_for
from models.rules import Profile


class Needs(NamedTuple):
    """Neither a ride-only leg nor one `outside` plan.dates is ever uncovered."""

    legs: int
    ride_only: frozenset[str] = frozenset()
    outside: frozenset[str] = frozenset()

    @classmethod
    def of(cls, schedule: Schedule, profile: Profile) -> "Needs":
        if not (profile["crewed"] or profile["plan.dates"]):
            return cls(len(schedule), frozenset(leg.id for leg in schedule.legs if leg.ride_only))
        wanted = demands(schedule, profile).items()
        ride_only = frozenset(leg for leg, demand in wanted if demand is Demand.RIDE)
        return cls(len(schedule), ride_only, frozenset(leg for leg, demand in wanted if demand is Demand.MAY))

    def after(self, difference: Difference, schedule: Schedule, profile: Profile) -> "Needs":
        """The needs of a schedule that differs so from the one that these are for."""
        demand, gone = listings_for(schedule, profile).demand, {leg.id for leg in difference.gone}

        def patched(ids: frozenset[str], kind: Demand) -> frozenset[str]:
            new = {leg.id for leg in difference.new if demand(leg) is kind}
            return ids if new == ids & gone else (ids - gone) | new

        return Needs(len(schedule), patched(self.ride_only, Demand.RIDE), patched(self.outside, Demand.MAY))

    def to_cover(self, retracted: Collection[str] = ()) -> int:
        gone = sum(leg not in self.ride_only and leg not in self.outside for leg in retracted)
        return self.legs - len(self.ride_only) - len(self.outside) - gone

    def covered_text(self, uncovered: int) -> str:
        """As in: 8 of 10 legs covered (and 3 ride-only)."""
        others = [f"{len(self.ride_only):,} ride-only"] * bool(self.ride_only)
        others += [f"{len(self.outside):,} outside the dates"] * bool(self.outside)
        covered = f"{self.to_cover() - uncovered:,} of {counted(self.to_cover(), 'leg')} covered"
        return covered + (f" (besides {' and '.join(others)})" if others else "")


class KnownNeeds(NamedTuple):
    """The needs of a schedule, from which those after an edit follow quickly."""

    schedule: Schedule = Schedule()
    basis: object = None
    needs: Needs = Needs(0)

    def _difference(self, schedule: Schedule, profile: Profile) -> Difference | None:
        return Difference.between(self.schedule, schedule) if _basis(schedule, profile) == self.basis else None

    def to_judge(self, state: State) -> int:
        """How many legs must be looked at to follow to this state."""
        difference = self._difference(state.timetable, state.profile)
        return len(state.timetable if difference is None else difference.new)

    def following(self, schedule: Schedule, profile: Profile) -> "KnownNeeds":
        basis = _basis(schedule, profile)
        if schedule is self.schedule and basis == self.basis:
            return self
        if (difference := self._difference(schedule, profile)) is None:
            return KnownNeeds(schedule, basis, Needs.of(schedule, profile))
        return KnownNeeds(schedule, basis, self.needs.after(difference, schedule, profile))


def _basis(schedule: Schedule, profile: Profile) -> object:
    """All but the legs that decides which of them need a crew."""
    return profile.crewed, profile["plan.dates"], profile["duty.pilots_by_block"], schedule.period, schedule.clocks
