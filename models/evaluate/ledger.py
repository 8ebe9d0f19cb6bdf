"""What many pairings add up to. It is carried over from a plan that has nearly the same ones."""

from collections import deque
from collections.abc import Iterable, Sequence
from copy import copy
from typing import TYPE_CHECKING

from models.domain.edits import SMALL_SHARE
from models.evaluate.side_rows import SideRows

if TYPE_CHECKING:
    from models.evaluate.check import Judged

UNIT = 2**44  # usage is summed in whole numbers, so that the order of the edits leaves no trace
WORTH_KEEPING = 100  # pairings


class Ledger:
    def __init__(self, rows: SideRows) -> None:
        self.rows = rows
        self.pairings: dict[int, Judged] = {}  # by identity
        self.operated: dict[str, int] = {}  # by how many
        self.crew_days = 0
        self._faulty = self._operations = 0
        self._used = [0] * len(rows)

    @property
    def is_sound(self) -> bool:
        """No pairing has a fault, and no leg is operated twice."""
        return not self._faulty and self._operations == len(self.operated)

    @property
    def room(self) -> list[float]:
        return self.room_within(row.most for row in self.rows.rows)

    def room_within(self, before: Iterable[float]) -> list[float]:
        return [room - used / UNIT for room, used in zip(before, self._used, strict=True)]

    def enter(self, pairings: Iterable["Judged"], sign: int) -> None:
        for one in pairings:
            self._faulty += sign * bool(one.verdict.faults)
            self._operations += sign * len(one.operated)
            self.crew_days += sign * one.verdict.days
            for row, amount in self.rows.usage(one.verdict.footprint):
                self._used[row] += sign * round(amount * UNIT)
            for leg in one.operated:
                if count := self.operated.pop(leg, 0) + sign:
                    self.operated[leg] = count

    def changed_to(self, pairings: dict[int, "Judged"]) -> "Ledger":
        made = copy(self)
        made.pairings, made.operated, made._used = pairings, self.operated.copy(), self._used.copy()
        made.enter((self.pairings[key] for key in self.pairings.keys() - pairings.keys()), -1)
        made.enter((pairings[key] for key in pairings.keys() - self.pairings.keys()), 1)
        return made


_latest: deque[Ledger] = deque(maxlen=4)  # a repair asks about what is over, what can stay, and the whole plan


def ledger(found: Sequence["Judged"], rows: SideRows) -> Ledger:
    pairings = dict(zip(map(id, found), found, strict=True))
    if len(pairings) < max(len(found), WORTH_KEEPING):
        (made := Ledger(rows)).enter(found, 1)
        return made
    most = SMALL_SHARE * len(found)
    alike = (old for old in tuple(_latest) if old.rows is rows and abs(len(old.pairings) - len(found)) <= most)
    apart, nearest = min(
        ((len(old.pairings.keys() ^ pairings.keys()), old) for old in alike),
        key=lambda both: both[0],
        default=(len(found), Ledger(rows)),
    )
    if not apart:
        return nearest
    _latest.appendleft(made := (nearest if apart <= most else Ledger(rows)).changed_to(pairings))
    return made
