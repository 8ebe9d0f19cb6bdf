"""What the app and its child say to each other. It is pickled over their own pipes, and never stored."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from models.domain.plan import Outline, Pairing, Plan
from models.domain.progress import Progress
from models.domain.schedule import Schedule
from models.rules import Profile


class Solve(NamedTuple):
    schedule: Schedule
    profile: Profile
    previous: Sequence[Pairing | Outline] | None = None
    improve: bool = False
    locked: Sequence[Outline] = ()
    forbidden: Sequence[Outline] = ()


class Call(NamedTuple):
    """Any other long job. The function is named, as `module:name`, so that only the child imports it."""

    function: str
    arguments: tuple[Any, ...]
    keywords: dict[str, Any]


class Done(NamedTuple):
    result: Any


class Failed(NamedTuple):
    message: str


class Died(NamedTuple):
    cause: str


Job = Solve | Call
Event = Progress | Done | Failed | Died


class Mirror:
    """Both ends remember the last sequence, so an item that was in it is sent as its index.

    An edit changes a handful of a month's legs and pairings; pickling all of them would take longer than the redraw.
    """

    def __init__(self) -> None:
        self._places: dict[Hashable, int] = {}
        self._items: tuple[Any, ...] = ()

    def pack(self, items: Sequence[Hashable]) -> list[Any]:
        packed = [self._places.get(item, item) for item in items]
        self._places = {item: place for place, item in enumerate(items)}
        return packed

    def unpack(self, packed: Sequence[Any]) -> tuple[Any, ...]:
        self._items = tuple([self._items[item] if type(item) is int else item for item in packed])
        return self._items


class Codec:
    """One direction of a pipe. Every message that is packed must be unpacked, in the same order."""

    def __init__(self) -> None:
        self._legs, self._pairings = Mirror(), Mirror()

    def pack(self, message: Any) -> tuple[Any, ...]:
        match message:
            case Solve(schedule=schedule, previous=previous):
                bare = message._replace(schedule=schedule.with_legs(()), previous=None)
                return bare, self._legs.pack(schedule.legs), None if previous is None else self._pairings.pack(previous)
            case Progress(plan=Plan() as plan):
                return message._replace(plan=replace(plan, pairings=())), self._pairings.pack(plan.pairings)
            case Done(result=Plan() as plan):
                return Done(replace(plan, pairings=())), self._pairings.pack(plan.pairings)
        return (message,)

    def unpack(self, packed: tuple[Any, ...]) -> Any:
        match packed:
            case (Solve() as job, legs, previous):
                pairings = None if previous is None else self._pairings.unpack(previous)
                return job._replace(schedule=job.schedule.with_legs(self._legs.unpack(legs)), previous=pairings)
            case (Progress(plan=Plan() as plan) as news, pairings):
                return news._replace(plan=replace(plan, pairings=self._pairings.unpack(pairings)))
            case (Done(result=plan), pairings):
                return Done(replace(plan, pairings=self._pairings.unpack(pairings)))
        return packed[0]
