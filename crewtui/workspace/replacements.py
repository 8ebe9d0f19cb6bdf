"""What changed between two plans, for each crew: its pairing before and after, leg by leg."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from crewtui.workspace.lineup import Changes, Lineup
from crewtui.workspace.state import State
from crewtui.workspace.versions import new_ids, pairing_with
from models.domain.plan import Pairing, Segment
from models.domain.schedule import Schedule


class Named(NamedTuple):
    name: str
    pairing: Pairing
    cost: float
    is_stranded: bool = False


class Replacement(NamedTuple):
    """One of the two is missing where a pairing is withdrawn, or is all new."""

    before: Named | None
    after: Named | None

    @property
    def sides(self) -> list[tuple[str, Named]]:
        return [(side, one) for side, one in zip(("before", "after"), self, strict=True) if one]

    @property
    def latest(self) -> Named:
        return self.sides[-1][1]

    @property
    def cost(self) -> float:
        return round(sum(one.cost if side == "after" else -one.cost for side, one in self.sides), 6)

    @property
    def heading(self) -> str:
        before, after = self
        if after and after.is_stranded:
            return f"{after.name} is stranded at {after.pairing.duties[-1][-1].leg.destination}"
        if not (before and after):
            return f"{self.latest.name} is {'new' if after else 'withdrawn'}"
        return f"{after.name} is changed" if before.name == after.name else f"{before.name} becomes {after.name}"

    def counterpart(self, segment: Segment, side: str) -> Segment | None:
        """The same flight in the other pairing."""
        other = self.after if side == "before" else self.before
        alike = [one for one in other.pairing.segments if one.leg.id == segment.leg.id] if other else []
        return min(alike, key=lambda one: abs(one.departure - segment.departure), default=None)


class Snapshot(NamedTuple):
    """An earlier plan, with the legs whose ids it uses."""

    lineup: Lineup
    timetable: Schedule

    def under_ids_of(self, timetable: Schedule) -> Lineup:
        if timetable.period is not self.timetable.period or not (ids := new_ids(self.timetable, timetable)):
            return self.lineup
        return replace(
            self.lineup,
            pairings=tuple(pairing and pairing_with(pairing, ids) for pairing in self.lineup.pairings),
            uncovered={ids.get(leg, leg): reason for leg, reason in self.lineup.uncovered.items()},
        )


def _named(lineup: Lineup, place: int) -> Named | None:
    pairing, is_stranded = lineup.pairings[place], place >= len(lineup.pairings) - lineup.stranded
    return pairing and Named(lineup.names[place], pairing, lineup.costs[place], is_stranded)


def _couples(olds: list[Named], news: list[Named]) -> Iterator[tuple[int, int]]:
    """The likeliest first: those with one name, with one first leg, and with the most legs in common."""
    holders: dict[tuple[str, str], list[int]] = {}
    for place, old in enumerate(olds):
        for segment in old.pairing.segments:
            holders.setdefault((old.pairing.base, segment.leg.id), []).append(place)
    ranked = []
    for place, new in enumerate(news):
        keys = [(new.pairing.base, segment.leg.id) for segment in new.pairing.segments]
        for other, shared in Counter(other for key in keys for other in holders.get(key, ())).items():
            starts_alike = olds[other].pairing.duties[0][0] == new.pairing.duties[0][0]
            ranked.append((olds[other].name != new.name, not starts_alike, -shared, other, place))
    return ((other, place) for *_, other, place in sorted(ranked))


def replacements(before: Lineup, after: Lineup) -> list[Replacement]:
    """In order of departure."""
    changes = Changes.between(before, after)
    olds = [one for place in changes.removed if (one := _named(before, place))]
    news = [one for place in changes.added if (one := _named(after, place))]
    old_left, new_left, found = dict(enumerate(olds)), dict(enumerate(news)), []
    for old, new in _couples(olds, news):
        if old in old_left and new in new_left:
            found.append(Replacement(old_left.pop(old), new_left.pop(new)))
    found += [Replacement(one, None) for one in old_left.values()]
    found += [Replacement(None, one) for one in new_left.values()]
    return sorted(found, key=lambda one: min(named.pairing.departure for _, named in one.sides))


class Comparison:
    """Two plans of one piece of work. `state` has the legs and rules of the later one."""

    def __init__(self, earlier: Snapshot, after: Lineup, state: State) -> None:
        before = earlier.under_ids_of(state.timetable)
        self.before, self.after, self.state = before, after, state
        self.replacements = replacements(before, after)
        self.newly_uncovered = [leg for leg in after.uncovered if leg not in before.uncovered]
        self.cost = round(after.cost - before.cost, 6)
        self._operators: dict[str, dict[str, str]] = {"before": {}, "after": {}}
        for side, named in (side for one in self.replacements for side in one.sides):
            self._operators[side] |= dict.fromkeys(named.pairing.operated, named.name)

    def fate(self, segment: Segment, side: str) -> str:
        """Where a leg that only one side of a replacement has goes to, or comes from."""
        leg, operators = segment.leg, self._operators["after" if side == "before" else "before"]
        if side == "before" and (leg.id in self.state.retracted or leg.id not in self.state.timetable.by_id):
            return "cancelled"
        if segment.deadhead:
            return ""
        if name := operators.get(leg.id):
            return f"to {name}" if side == "before" else f"from {name}"
        if side == "before":
            return "uncovered" if leg.id in self.after.uncovered else ""
        return "was uncovered" if leg.id in self.before.uncovered else "new leg"
