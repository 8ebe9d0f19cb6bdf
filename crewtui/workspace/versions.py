"""A new version of the schedule: how its legs differ from the present ones, and the work carried over to it."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence, Sized
from dataclasses import dataclass, replace
from functools import cached_property

from crewtui.text import counted
from crewtui.workspace.difference import Difference
from crewtui.workspace.state import State
from models.domain.errors import InputError
from models.domain.plan import Outline, Outlines, Pairing, Plan
from models.domain.schedule import DAY, Clock, Leg, Schedule
from models.evaluate.listings import listings_for

Match = tuple[Leg, Leg]  # as it was, and as it is


def same_flights(old: Schedule, new: Schedule) -> list[Match]:
    """By id, else by flight, route and date. Ids that are mere row numbers, and so move on, do not mislead it."""
    olds, news, matches = dict(old.by_id), dict(new.by_id), list[Match]()

    def service(leg: Leg, schedule: Schedule) -> Hashable:
        day = schedule.clock(leg.origin).local(leg.departure) // DAY if schedule.period.minutes != DAY else 0
        return leg.flight, leg.origin, leg.destination, day

    def by_id(fits: Callable[[Leg, Leg], bool]) -> None:
        for name in [name for name, leg in news.items() if name in olds and fits(olds[name], leg)]:
            matches.append((olds.pop(name), news.pop(name)))

    def by(key: Callable[[Leg, Schedule], Hashable]) -> None:
        groups: dict[Hashable, tuple[list[Leg], list[Leg]]] = {}
        for side, (legs, schedule) in enumerate(((olds, old), (news, new))):
            for leg in legs.values():
                groups.setdefault(key(leg, schedule), ([], []))[side].append(leg)
        for before, after in (match for group in groups.values() for match in _nearest(*group)):
            matches.append((olds.pop(before.id), news.pop(after.id)))

    by_id(lambda before, after: before[:6] == after[:6] or service(before, old) == service(after, new))
    by(lambda leg, _: (leg.flight, leg.origin, leg.destination, leg.departure))
    by_id(_may_be_one_flight)
    by(service)
    return matches


def new_ids(old: Schedule, new: Schedule) -> dict[str, str]:
    """For each leg whose id has changed, or has passed to another flight."""
    gone, added = Difference.between(old, new)
    matches = same_flights(replace(old, legs=tuple(gone)), replace(new, legs=tuple(added)))
    ids = {leg.id: _free_id(leg.id, old, new) for leg in gone if leg.id in new.by_id}
    return {name: other for name, other in (ids | {one.id: two.id for one, two in matches}).items() if name != other}


def _may_be_one_flight(before: Leg, after: Leg) -> bool:
    ends = (before.origin == after.origin, before.destination == after.destination)
    return before.flight == after.flight or all(ends) if before.flight and after.flight else any(ends)


def _nearest(olds: list[Leg], news: list[Leg]) -> Iterable[Match]:
    """Where a flight leaves several times on one day, those that are closest in time belong together."""
    legs = sorted([(leg.departure, False, leg) for leg in olds] + [(leg.departure, True, leg) for leg in news])
    while gaps := [(legs[n + 1][0] - legs[n][0], n) for n in range(len(legs) - 1) if legs[n][1] != legs[n + 1][1]]:
        place = min(gaps)[1]
        (_, is_new, first), (_, _, second) = legs.pop(place), legs.pop(place)
        yield (second, first) if is_new else (first, second)


@dataclass(frozen=True)
class Version:
    """`schedule` against the legs of a state. The legs that it lacks are `dropped`, unless they are `spared`."""

    schedule: Schedule
    matches: Sequence[Match]
    added: Sequence[Leg]
    dropped: Sequence[Leg]
    spared: Sequence[Leg] = ()
    spares_only_rides: bool = True  # besides the past

    @classmethod
    def of(cls, state: State, schedule: Schedule) -> "Version":
        """A file may start today, or hold only the legs to be crewed. What it cannot speak for is spared."""
        old = state.timetable
        if old.legs and old.period is not schedule.period:
            raise InputError(f"a {schedule.period} schedule is no new version of a {old.period} one")
        matches = same_flights(old, schedule)
        olds, news = {before.id for before, _ in matches}, {after.id for _, after in matches}
        missing, is_ride = (
            [leg for leg in old.legs if leg.id not in olds],
            listings_for(old, state.profile).is_ride_only,
        )
        spares_rides = any(map(is_ride, missing)) and not any(is_ride(before) for before, _ in matches)
        spared = {leg.id: leg for leg in missing if state.is_past(leg) or (spares_rides and is_ride(leg))}
        added = [leg for leg in schedule.legs if leg.id not in news]
        return cls(schedule, matches, added, [leg for leg in missing if leg.id not in spared], list(spared.values()))

    def as_part(self) -> "Version":
        """For a file that holds only some of the legs."""
        return replace(self, dropped=(), spared=[*self.spared, *self.dropped], spares_only_rides=False)

    @cached_property
    def _different(self) -> list[Match]:
        return [(before, after) for before, after in self.matches if before != after]

    @cached_property
    def retimed(self) -> list[Match]:
        return [(before, after) for before, after in self._different if before[3:5] != after[3:5]]

    @cached_property
    def altered(self) -> list[Match]:
        """Those with the same times, but another route, flight number, aircraft or the like."""
        return [(one, other) for one, other in self._different if one[3:5] == other[3:5] and one[1:] != other[1:]]

    @cached_property
    def renamed(self) -> dict[str, str]:
        return {before.id: after.id for before, after in self._different if before.id != after.id}

    @property
    def is_same(self) -> bool:
        return not (self.added or self.dropped or self._different)

    @property
    def summary(self) -> str:
        kinds: dict[str, Sized] = {"added": self.added, "dropped": self.dropped, "retimed": self.retimed}
        kinds |= {"changed otherwise": self.altered, "with a new id": self.renamed}
        if self.is_same:
            return "no leg differs"
        (first, count), *others = [(word, len(legs)) for word, legs in kinds.items() if legs]
        return ", ".join([f"{counted(count, 'leg')} {first}", *(f"{count:,} {word}" for word, count in others)])

    def in_the_past(self, state: State) -> int:
        """How many of the changes are to legs that have left."""
        changed = (*self.retimed, *self.altered, *((leg,) for leg in self.added))
        return sum(any(map(state.is_past, legs)) for legs in changed)

    def applied_to(self, state: State) -> State:
        """The state on the new legs, with its retractions, locks and plan under their ids. A repair is due."""
        old, ids = state.timetable, dict(self.renamed)
        for leg in (*self.spared, *self.dropped):
            if leg.id in self.schedule.by_id:  # the id has passed to another flight
                ids[leg.id] = _free_id(leg.id, old, self.schedule)
        gone = {leg.id for leg in self.dropped}
        legs = dict(old.by_id)
        legs.update((leg.id, leg._replace(id=ids[leg.id])) for leg in self.spared if leg.id in ids)
        legs.update((before.id, after) for before, after in self._different)
        kept = [leg for name, leg in legs.items() if name not in gone]
        columns = {**old.columns, **self.schedule.columns}
        timetable = Schedule((*kept, *self.added), self.schedule.period, _clocks(old, self.schedule), columns)
        return replace(
            state,
            timetable=timetable,
            retracted=frozenset(ids.get(name, name) for name in state.retracted - gone),
            locked=tuple(_outline_with(outline, ids) for outline in state.locked),
            forbidden=tuple(_outline_with(outline, ids) for outline in state.forbidden),
            plan=state.plan and _plan_with(state.plan, ids),
            review=state.review and state.review._replace(outlines=_outlines_with(state.review.outlines, ids)),
            stale=True,
        )


def _free_id(name: str, *schedules: Schedule) -> str:
    while any(name in schedule.by_id for schedule in schedules):
        name += "-old"
    return name


def _clocks(old: Schedule, new: Schedule) -> Mapping[str, Clock]:
    """A file knows the changes of the clocks only on its own dates."""
    if not new.clocks:
        return {}
    first, last = min(leg.departure for leg in new.legs), max(leg.arrival for leg in new.legs)
    clocks = dict(old.clocks)
    for airport, clock in new.clocks.items():
        known = clocks.get(airport, clock)
        moments = (first, last, *(start for start, _ in clock.changes))
        if all(known.local(minute) == clock.local(minute) for minute in moments):
            clocks[airport] = known
        else:
            earlier = tuple(change for change in known.changes if change[0] < first and change not in clock.changes)
            clocks[airport] = Clock(known.offset, earlier + clock.changes) if earlier else clock
    return clocks


def _outline_with(outline: Outline, ids: Mapping[str, str]) -> Outline:
    if not any(entry.id in ids for duty in outline.duties for entry in duty):
        return outline
    duties = tuple(tuple(entry._replace(id=ids.get(entry.id, entry.id)) for entry in duty) for duty in outline.duties)
    return Outline(outline.base, duties).named(outline.name)


def _outlines_with(outlines: Sequence[Outline], ids: Mapping[str, str]) -> Outlines:
    last_number = outlines.last_number if isinstance(outlines, Outlines) else 0
    return Outlines((_outline_with(outline, ids) for outline in outlines), last_number)


def pairing_with(pairing: Pairing, ids: Mapping[str, str]) -> Pairing:
    """The same trip, with new ids for some of its legs."""
    if not any(segment.leg.id in ids for segment in pairing.segments):
        return pairing
    duties = (
        tuple(one._replace(leg=one.leg._replace(id=ids.get(one.leg.id, one.leg.id))) for one in duty)
        for duty in pairing.duties
    )
    return Pairing(pairing.base, tuple(duties))


def _plan_with(plan: Plan, ids: Mapping[str, str]) -> Plan:
    if not ids:
        return plan
    return replace(
        plan,
        pairings=tuple(pairing_with(pairing, ids) for pairing in plan.pairings),
        uncovered=tuple(leg._replace(id=ids.get(leg.id, leg.id)) for leg in plan.uncovered),
        stranded=tuple(crew._replace(flown=pairing_with(crew.flown, ids)) for crew in plan.stranded),
    )
