"""How one long tuple differs from another. The work goes by the size of the edit, but for comparing slices."""

from collections import deque
from collections.abc import Callable, Hashable, Sequence
from math import inf
from typing import Any, Generic, NamedTuple, TypeVar, cast

Item = TypeVar("Item", bound=Hashable)
Value = TypeVar("Value")
SMALL_SHARE = 0.25  # a larger edit is no quicker to follow than a new start


class Change(NamedTuple, Generic[Item]):
    """From `place` on, the items `gone` give way to the `new` ones."""

    place: int
    gone: tuple[Item, ...]
    new: tuple[Item, ...]


class Edit(tuple[Change[Item], ...]):
    """Changes in the order of their places. An item that has moved is both gone and new."""

    @property
    def gone(self) -> list[Item]:
        return [item for change in self for item in change.gone]

    @property
    def new(self) -> list[Item]:
        return [item for change in self for item in change.new]


def edit_between(old: tuple[Item, ...], new: tuple[Item, ...], most: float = inf) -> Edit[Item] | None:
    """None if more than `most` items differ."""
    changes, place, at = [], 0, 0
    if abs(len(old) - len(new)) > most:
        return None
    while old is not new:
        same = _common(old, new, place, at)
        place, at = place + same, at + same
        if place == len(old) and at == len(new):
            break
        end, stop = _next_match(old, new, place, at, most)
        if (most := most - max(end - place, stop - at)) < 0:
            return None
        changes.append(Change(place, old[place:end], new[at:stop]))
        place, at = end, stop
    return Edit(changes)


_last_found: deque[tuple[object, object, Any]] = deque(maxlen=1)


def small_edit(old: tuple[Item, ...], new: tuple[Item, ...]) -> Edit[Item] | None:
    """The last one is kept, as all that is carried over an edit asks for it."""
    for known_old, known_new, known in tuple(_last_found):
        if known_old is old and known_new is new:
            return cast(Edit[Item], known)
    if edit := edit_between(old, new, SMALL_SHARE * len(old)):
        _last_found.append((old, new, edit))
    return edit


def _common(old: Sequence[Item], new: Sequence[Item], place: int, at: int) -> int:
    """How many items are the same from these two places on."""
    most, length, step = min(len(old) - place, len(new) - at), 0, 1
    while step := min(step, most - length, 1024):
        if old[place + length : place + length + step] == new[at + length : at + length + step]:
            length, step = length + step, 2 * step
        else:
            step //= 2
    return length


def _next_match(old: Sequence[Item], new: Sequence[Item], place: int, at: int, most: float) -> tuple[int, int]:
    """The nearest places at which both have the same item; their ends if there is none within `most`."""
    width = 4
    while place < len(old) and at < len(new):
        places = {old[n]: n for n in reversed(range(place, min(place + width, len(old))))}
        matches = [(places[item], n) for n, item in enumerate(new[at : at + width], at) if item in places]
        if matches:
            return min(matches, key=sum)
        if width > most or (place + width >= len(old) and at + width >= len(new)):
            break
        width *= 2
    return len(old), len(new)


class Carried(Generic[Item, Value]):
    """Something that is worked out from many items. It is carried over a small edit of them, and not made anew.

    Two results are kept, so that a side problem does not push out the main one's.
    """

    def __init__(self) -> None:
        self._latest: list[tuple[tuple[Item, ...], object, Value]] = []

    def get(
        self,
        items: tuple[Item, ...],
        key: object,
        make: Callable[[], Value],
        carry: Callable[[Value, Edit[Item]], Value],
    ) -> Value:
        """`key` is all else that the result depends on. `carry` must leave the old result as it is."""
        latest = self._latest
        for place, (old, old_key, value) in enumerate(latest):
            if old_key == key and (edit := small_edit(old, items)) is not None:
                value, latest = carry(value, edit) if edit else value, [*latest[:place], *latest[place + 1 :]]
                break
        else:
            value = make()
        self._latest = [(items, key, value), *latest[:1]]
        return value
