"""The least change of each broken rule's value that makes a pairing legal."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from math import ceil, floor, inf
from typing import Any

from models.domain.errors import InputError
from models.domain.plan import ROUNDING, Pairing
from models.domain.schedule import Schedule
from models.evaluate.check import readings, side_rows
from models.evaluate.side_rows import Footprint, SideRow, SideRows
from models.explain.explanation import Change, applied
from models.rules import Entry, Profile
from models.rules.kinds import Table
from models.rules.pairing import fleet_group

# For a profile: each broken key, with how far its limits would have to move (down, if negative).
Excesses = Callable[[Profile], dict[str, list[int]]]


def changes_for(pairing: Pairing, schedule: Schedule, profile: Profile) -> list[Change]:
    def excesses(trial: Profile) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        for key, limit, _ in readings(pairing, schedule, trial):
            if not limit.kept():
                found.setdefault(key, []).append(_away_from_zero(limit.actual - limit.bound))
        return found

    return [*_mend(profile, excesses), *_fleet_changes(pairing, profile)]


def _away_from_zero(excess: float) -> int:
    return ceil(excess) if excess > 0 else floor(excess)


def room_for(footprints: Sequence[Footprint], schedule: Schedule, profile: Profile) -> list[Change]:
    """What lets a plan have all these pairings."""

    def excesses(trial: Profile) -> dict[str, list[int]]:
        found: dict[str, list[int]] = {}
        rows = side_rows(schedule, trial)
        for row, left in zip(rows.rows, rows.room(footprints), strict=True):
            if left < -ROUNDING and row.quota.cost == inf:
                found.setdefault(_limit_key(row, rows, trial), []).append(ceil(-left - ROUNDING))
        return found

    return _mend(profile, excesses)


def _limit_key(row: SideRow, rows: SideRows, profile: Profile) -> str:
    if not isinstance(profile[row.key], Entry):
        return row.key
    return f"{row.key}.{'at_most_on' if rows.calendar.name(row.day) in dict(row.quota.most_on) else 'at_most'}"


def _mend(profile: Profile, excesses: Excesses) -> list[Change]:
    changes: list[Change] = []
    for key in excesses(profile):
        # One change may have mended another rule, which reads the same key.
        if key not in excesses(profile):
            continue
        if isinstance(profile[key], Entry):
            made = [Change(f"{key}.enabled", "no", "yes")]
        else:
            made = list(_differences(key, profile, _loosened(key, profile, excesses)))
        changes += made
        profile = applied(made, profile)
    return changes


def _loosened(key: str, profile: Profile, excesses: Excesses) -> Profile:
    def passes(value: Any) -> bool:
        with suppress(InputError):
            return key not in excesses(profile.with_value(key, value))
        return False

    value, steps = profile[key], sorted({0, *excesses(profile)[key]}, key=abs)
    if isinstance(value, bool):
        value = not value
    elif isinstance(value, int):
        value += steps[-1]
    elif isinstance(profile.setting(key).kind, Table):
        value = _loosened_table(value, steps, passes)
    elif isinstance(value, tuple):
        value = _longest_list(value, passes)
    return profile.with_value(key, value if passes(value) else None)


def _loosened_table(table: tuple[tuple[Any, Any], ...], steps: list[int], passes: Callable[[Any], bool]) -> Any:
    """Move every cell as far as any must go, then take each back as far as it can."""
    cells = list(_cells(table))
    if not all(type(cell) is int for cell in cells):
        return None
    moves = [steps[-1]] * len(cells)

    def moved(by: list[int]) -> Any:
        return _with_cells(table, (max(0, cell + move) for cell, move in zip(cells, by, strict=True)))

    for place in range(len(moves)):
        trials = ([*moves[:place], step, *moves[place + 1 :]] for step in steps[:-1])
        moves = next((trial for trial in trials if passes(moved(trial))), moves)
    return moved(moves)


def _is_table(value: Any) -> bool:
    return isinstance(value, tuple) and all(isinstance(row, tuple) and len(row) == 2 for row in value)


def _cells(value: Any) -> Iterator[Any]:
    """Those of a table whose rows hold one cell, a list or another table."""
    if _is_table(value):
        for _, row in value:
            yield from _cells(row)
    else:
        yield from value if isinstance(value, tuple) else [value]


def _with_cells(value: Any, cells: Iterator[int]) -> Any:
    if _is_table(value):
        return {key: _with_cells(row, cells) for key, row in value}
    return [next(cells) for _ in value] if isinstance(value, tuple) else next(cells)


def _longest_list(items: tuple[Any, ...], passes: Callable[[Any], bool]) -> list[Any]:
    """For a rule that lists what it forbids."""
    staying: list[Any] = []
    for item in items:
        if passes([*staying, item]):
            staying.append(item)
    return staying


def _differences(key: str, old: Profile, new: Profile) -> Iterator[Change]:
    kind = old.setting(key).kind
    if isinstance(kind, Table) and new[key]:
        for (row, before), (_, after) in zip(old[key], new[key], strict=True):
            if before != after:
                yield Change(f"{key}.{kind.key.show(row)}", kind.value.show(after), kind.value.show(before))
    else:
        yield Change(key, new.text(key) or "none", old.text(key) or "none")


def _fleet_changes(pairing: Pairing, profile: Profile) -> Iterator[Change]:
    fleets = sorted({segment.leg.fleet for segment in pairing.segments if not segment.deadhead})
    if all(fleets) and len({fleet_group(fleet, profile) for fleet in fleets}) > 1:
        key = "pairing.fleet_groups"
        yield from _differences(key, profile, profile.with_value(key, [*(profile[key] or ()), fleets]))
