"""Facts as columns, with a row for each leg, duty or pairing. Each is gathered when a tree first reads it."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from models.rules.facts import DutyFacts, Home, PairingFacts
from models.rules.limits import Value
from models.rules.trees.nodes import Path
from models.rules.trees.tracing import ACCLIMATISATION
from models.search.arrays import Flags, Ints
from models.search.network.body_clocks import EASA, body_clocks
from models.search.network.legs import OPENS, RIDDEN, LegTable

GIVEN = ("home", "used")


class LegColumns:
    """Stands for the `LegFacts` of these nodes."""

    def __init__(self, table: LegTable, nodes: Ints, operated: Value = True, used: Value = True) -> None:
        self._table, self.operated, self.used = table, operated, used
        self._copy: Value
        self._leg: Ints
        self._copy, self._leg = np.divmod(nodes, len(table)) if table.period else (0, nodes)

    @classmethod
    def of_steps(cls, table: LegTable, steps: Ints, used: Value = True) -> "LegColumns":
        return cls(table, steps >> 2, used & (steps & RIDDEN == 0), used)

    @property
    def listed(self) -> "LegColumns":
        return self

    def __getattr__(self, fact: str) -> Value:
        column = self._table.column(fact)[self._leg]
        vars(self)[fact] = column + self._copy * self._table.period if fact in ("departure", "arrival") else column
        return vars(self)[fact]


class LegSlots(Sequence[Any]):
    """The legs of duties. Most trees read only the first and the last, so the `steps` between are fetched late."""

    def __init__(self, table: LegTable, first: LegColumns, last: LegColumns, steps: Callable[[], Ints]) -> None:
        self._table, self._ends, self._steps = table, {0: first, -1: last}, steps
        self._slots: list[LegColumns] = []

    def _all(self) -> list[LegColumns]:
        if not self._slots:
            steps = self._steps()
            rows, counts = np.arange(len(steps)), (steps >= 0).sum(axis=1)
            self._slots = [
                LegColumns.of_steps(self._table, steps[rows, np.minimum(slot, counts - 1)], slot < counts)
                for slot in range(int(counts.max(initial=1)))
            ]
        return self._slots

    def __len__(self) -> int:
        return len(self._all())

    def __iter__(self) -> Iterator[LegColumns]:
        return iter(self._all())

    def __getitem__(self, place: Any) -> Any:
        return self._ends[place] if place in (0, -1) else self._all()[place]


class DutyColumns(DutyFacts):
    """Of crews in their usual state."""

    def __init__(self, table: LegTable, home: Home, legs: Sequence[Any], used: Value = True, **known: Value) -> None:
        super().__init__(home, legs, used, **known)
        self._table = table

    @cached_property
    def local_shift(self) -> Value:
        return body_clocks(self._table).local_shift(self.origin, self.report, self.home)

    @cached_property
    def clock_shift(self) -> Value:
        return self.local_shift if body_clocks(self._table).regulation == EASA else 0


class LateFacts:
    """The `known` facts, and the others of a thing that is only built if one of them is read."""

    def __init__(self, build: Callable[[], object], **known: Value) -> None:
        self._build = build
        self._built: object = None
        vars(self).update(known)

    def __getattr__(self, fact: str) -> Value:
        self._built = self._built or self._build()
        return getattr(self._built, fact)


def known_at_report(path: Path) -> bool:
    """Whether a duty's base and first leg settle this fact, for a crew in its usual state."""
    is_first = path[:2] == ("legs", 0) and path[-1] != "operated"
    return path[0] in ("origin", "report", *GIVEN, *ACCLIMATISATION) or is_first


def known_at_release(path: Path) -> bool:
    """Whether a duty's base and last leg settle this fact."""
    is_last = path[:2] == ("legs", -1) and path[-1] != "operated"
    return path[0] in ("destination", "release", *GIVEN) or is_last


def duty_ends(table: LegTable, legs: Ints, home: Home, **known: Value) -> DutyFacts:
    """Duties of which only the first, or only the last, leg may be read."""
    return DutyColumns(table, home, [LegColumns(table, legs)], **known)


def duty_columns(table: LegTable, steps: Ints, home: Home, used: Flags | bool = True) -> DutyFacts:
    """Duties given as rows of steps."""
    last = steps[np.arange(len(steps)), (steps >= 0).sum(axis=1) - 1]
    ends = LegColumns.of_steps(table, steps[:, 0]), LegColumns.of_steps(table, last)
    return DutyColumns(table, home, LegSlots(table, *ends, lambda: steps), used)


def pairing_columns(table: LegTable, paths: Ints, home: Home) -> PairingFacts:
    row, position = np.nonzero(paths >= 0)
    opens = (paths >= 0) & (paths & OPENS > 0)
    duty = np.cumsum(opens, axis=1)[row, position] - 1
    slot = position - np.maximum.accumulate(opens * np.arange(paths.shape[1]), axis=1)[row, position]
    steps = np.full((len(paths), duty.max() + 1, slot.max() + 1), -1, np.int32)
    steps[row, duty, slot] = paths[row, position]
    counts, rows = opens.sum(axis=1), np.arange(len(paths))
    return PairingFacts(
        [duty_columns(table, steps[rows, np.minimum(n, counts - 1)], home, n < counts) for n in range(steps.shape[1])]
    )
