"""Only what has changed crosses the pipe: an edit touches a handful of a month's legs and pairings."""

from collections.abc import Hashable, Sequence
from dataclasses import fields, replace
from typing import Any

from crewtui.worker.protocol import Done, Solve
from models.domain.edits import edit_between
from models.domain.plan import Outline, Outlines, Pairing, Plan
from models.domain.progress import Progress
from models.domain.schedule import Schedule

Packed = list[Any]
_LISTS = ("pairings", "costs", "names", "uncovered")  # of a plan


class Mirror:
    """Both ends remember the last sequence, so a stretch that was in it is sent as a slice."""

    def __init__(self) -> None:
        self._items: tuple[Any, ...] = ()

    def pack(self, items: Sequence[Hashable]) -> Packed:
        old, new = self._items, tuple(items)
        self._items, start, packed = new, 0, list[Any]()
        changes = edit_between(old, new) or ()
        # What has only moved is not sent again, and so stays the same object at the other end.
        places = {item: place for first, gone, _ in changes for place, item in enumerate(gone, first)}
        for first, gone, brought in changes:
            packed.append(slice(start, first))
            packed += [item if (place := places.get(item)) is None else slice(place, place + 1) for item in brought]
            start = first + len(gone)
        return [*packed, slice(start, len(old))]

    def unpack(self, packed: Packed) -> tuple[Any, ...]:
        items: list[Any] = []
        for part in packed:
            items += self._items[part] if type(part) is slice else (part,)
        self._items = tuple(items)
        return self._items


class _PlanMirror:
    def __init__(self) -> None:
        self._mirrors = {name: Mirror() for name in _LISTS}
        self._prices = Mirror()

    def pack(self, plan: Plan) -> dict[str, Any]:
        values = {field.name: getattr(plan, field.name) for field in fields(plan)}
        values["prices"] = self._prices.pack([plan.prices])
        return values | {name: mirror.pack(values[name]) for name, mirror in self._mirrors.items()}

    def unpack(self, values: dict[str, Any]) -> Plan:
        values.update((name, mirror.unpack(values[name])) for name, mirror in self._mirrors.items())
        (values["prices"],) = self._prices.unpack(values["prices"])
        return Plan(**values)


class Codec:
    """One direction of a pipe. Every message that is packed must be unpacked, in the same order."""

    def __init__(self) -> None:
        self._legs, self._locked, self._forbidden, self._given, self._names = (Mirror() for _ in range(5))
        self._plan, self._schedule = _PlanMirror(), Schedule()

    def pack(self, message: Any) -> tuple[Any, ...]:
        match message:
            case Solve(schedule=schedule):
                bare = message._replace(schedule=replace(schedule, legs=()), previous=None, locked=(), forbidden=())
                lists = self._locked.pack(message.locked), self._forbidden.pack(message.forbidden)
                return bare, self._legs.pack(schedule.legs), self._pack_previous(message.previous), *lists
            case Progress(plan=Plan() as plan):
                return message._replace(plan=None), self._plan.pack(plan)
            case Done(result=Plan() as plan):
                return Done(None), self._plan.pack(plan)
        return (message,)

    def unpack(self, packed: tuple[Any, ...]) -> Any:
        match packed:
            case (Solve() as job, legs, previous, locked, forbidden):
                return job._replace(
                    schedule=self._unpack_schedule(job.schedule, self._legs.unpack(legs)),
                    previous=self._unpack_previous(previous),
                    locked=self._locked.unpack(locked),
                    forbidden=self._forbidden.unpack(forbidden),
                )
            case (Progress() as news, plan):
                return news._replace(plan=self._plan.unpack(plan))
            case (Done(), plan):
                return Done(self._plan.unpack(plan))
        return packed[0]

    def _unpack_schedule(self, bare: Schedule, legs: tuple[Any, ...]) -> Schedule:
        """The same schedule is the same object, and so keeps all that has been worked out for it."""
        last = self._schedule
        if (last.period, last.clocks, last.columns) != (bare.period, bare.clocks, bare.columns):
            self._schedule = bare.with_legs(legs)
        elif last.legs != legs:
            self._schedule = last.with_legs(legs)
        return self._schedule

    def _pack_previous(self, previous: Plan | Sequence[Pairing | Outline] | None) -> Any:
        if previous is None or isinstance(previous, Plan):
            return previous and self._plan.pack(previous)
        names = [one.name if isinstance(one, Outline) else "" for one in previous]
        last_number = previous.last_number if isinstance(previous, Outlines) else 0
        return self._given.pack(previous), self._names.pack(names), last_number

    def _unpack_previous(self, packed: Any) -> Plan | Outlines | None:
        if not isinstance(packed, tuple):
            return packed and self._plan.unpack(packed)
        # Outlines that differ only in their names compare equal, so the names travel by themselves.
        both = zip(self._given.unpack(packed[0]), self._names.unpack(packed[1]), strict=True)
        return Outlines((one.named(name) if isinstance(one, Outline) else one for one, name in both), packed[2])
