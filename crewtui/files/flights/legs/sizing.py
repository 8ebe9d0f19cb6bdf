"""Refusing a schedule that is too large to solve, at the earliest step of reading that shows it.

A leg that is listed twice is merged later, so each count that is over the limit is made again without repeats.
"""

from collections.abc import Hashable, Iterable, Sequence
from contextlib import suppress

from crewtui.files import size_limits
from crewtui.files.flights.legs.expansion import repetitions
from crewtui.files.flights.listing import ListedFlights
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.table.column_values import Cells
from models.domain.errors import InputError
from models.domain.schedule import DAY

HEAD_SHARE = 1.1  # of the limit, in lines: a margin for titles, comments and repeats


def _are_too_many(legs: Iterable[Hashable]) -> bool:
    distinct = set()
    for leg in legs:
        distinct.add(leg)
        if len(distinct) > size_limits.LEGS_TO_SOLVE:
            return True
    return False


def telling_head(text: str) -> str:
    """Enough of the first lines to exceed the limit, or nothing if the whole text is not much longer than that."""
    lines = int(HEAD_SHARE * size_limits.LEGS_TO_SOLVE)
    if text.count("\n") < HEAD_SHARE * lines:
        return ""
    return "\n".join(text.split("\n", lines)[:lines])


def limit_rows(tables: Sequence[Cells], name: str, *, is_whole: bool = True) -> None:
    """Before any value is parsed. Only for tables of which every row is kept."""
    count = sum(len(table.lines) for table in tables)
    rows = (row for table in tables for row in zip(*table.raw.values(), strict=True))
    if count > size_limits.LEGS_TO_SOLVE and _are_too_many(rows):
        raise size_limits.too_many_to_solve(name, f"{count:,}" if is_whole else f"at least {count:,}")


def limit_legs(tables: Sequence[tuple[ListedFlights, ReadOptions]], name: str) -> None:
    """Before the rows that repeat are laid out on their days."""
    rows = []
    for table, options in tables:
        with suppress(InputError):  # laying the table out meets the same fault, and reports it
            rows += repetitions(table, options)
    count = sum(len(days) for _, runs in rows for days in runs)
    legs = (
        (row.id, row.flight, row.origin, row.destination, row.aircraft, row.fleet, row.departure + day * DAY)
        for row, runs in rows
        for days in runs
        for day in days
    )
    if count > size_limits.LEGS_TO_SOLVE and _are_too_many(legs):
        raise size_limits.too_many_to_solve(name, f"{count:,}")
