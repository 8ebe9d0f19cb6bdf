"""The columns beyond route and times: who may fly or ride a leg, and the flights' own."""

import re
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from crewtui.files.flights.listing import NO_EXTRAS, Extras, ReadingLog
from crewtui.files.flights.options import CREW_COLUMNS
from crewtui.files.flights.table.body import leg_rows
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.layout import FlightTable
from crewtui.files.flights.values import amounts
from crewtui.files.flights.values.content import text_of, value_of
from models.domain.schedule import ColumnValue

_COMMON_WORDS = ("fare", "pilots")  # other programs' files have these headers, with other meanings


def _has_decimal_comma(table: FlightTable) -> bool:
    return table.grid.separator == ";"


def _parsers(table: FlightTable) -> dict[str, Callable[[str], Any]]:
    return {
        "ride_only": amounts.parse_truth,
        "fare": partial(amounts.parse_fare, decimal_comma=_has_decimal_comma(table)),
        "pilots": amounts.parse_pilots,
        "rest_class": amounts.parse_rest_class,
    }


def _causes(texts: set[str], parse: Callable[[str], Any]) -> dict[str, str]:
    """Why each text that cannot be parsed cannot."""
    causes = {}
    for text in texts:
        try:
            parse(value_of(text))
        except ValueError as error:
            causes[text] = str(error)
    return causes


def release_foreign(table: FlightTable, log: ReadingLog) -> None:
    """Leave out, with a warning, a column that only shares a name with ours, such as a fare that is a booking class.

    In a table of the product's own form it is ours if any cell fits, and the others are then bad rows.
    """
    is_own_form = all(header == name for name, header in table.columns.items())
    is_meant = bool(table.found.keys() & {*CREW_COLUMNS} - {*_COMMON_WORDS})
    for name in _COMMON_WORDS:
        if (place := table.found.get(name)) is None or name in table.named or is_meant:
            continue
        texts = set(filter(value_of, {cells[place] for _, cells in table.body if place < len(cells)}))
        causes = _causes(texts, _parsers(table)[name])
        if not causes or (is_own_form and len(causes) < len(texts)):
            continue
        rows = leg_rows(table, ReadingLog(log.name))  # a total or a repeated header is no evidence
        if first := next(((line, cells[place]) for line, cells in rows if cells[place] in causes), None):
            line, text = first
            log.warn(f"{table.headers[place]} is not used: in {log.place(line)}, {text[:40]!r} {causes[text]}")
            del table.found[name]


def _own_values(cells: Cells, texts: list[str]) -> dict[str, ColumnValue]:
    """The value of each distinct cell: numbers if all that are filled are numbers, and otherwise texts."""
    plain = {cell: text_of(cell) for cell in set(texts)}
    filled = {cell: text for cell in plain if (text := value_of(cell))}
    try:
        numbers = {cell: amounts.parse_number(text, _has_decimal_comma(cells.table)) for cell, text in filled.items()}
    except ValueError:
        numbers = {}
    if not numbers:
        return {cell: text for cell, text in plain.items() if text}
    cells.log.lossy |= any(re.match(r"0\d", text) for text in filled.values())  # a code's zeros would go
    return dict(numbers)


def extras_of(cells: Cells) -> tuple[list[Extras], dict[str, type]]:
    """Each row's further values, and the type of each of the flights' own columns."""
    if not cells.own and not cells.raw.keys() & CREW_COLUMNS:
        return [NO_EXTRAS] * len(cells.lines), {}
    crew = [cells.parse(name, cells.values(name), parse) for name, parse in _parsers(cells.table).items()]
    values = {name: _own_values(cells, texts) for name, texts in sorted(cells.own.items())}

    @cache
    def extras(ride_only: Any, fare: Any, pilots: Any, rest_class: Any, *texts: str) -> Extras:
        own = ((name, known[text]) for (name, known), text in zip(values.items(), texts, strict=True) if text in known)
        return Extras(bool(ride_only), fare or 0, pilots or 0, rest_class or 0, tuple(own))

    types = {name: type(next(iter(values[name].values()), "")) for name in cells.own}
    return list(map(extras, *crew, *(cells.own[name] for name in values))), types
