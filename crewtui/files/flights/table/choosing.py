"""The table of legs among a workbook's sheets, or among the ways to split a text."""

from collections.abc import Iterable
from dataclasses import replace

from crewtui.files.flights.formats.grid import Grid
from crewtui.files.flights.listing import ReadingLog
from crewtui.files.flights.options import ReadOptions
from crewtui.files.flights.table import body, extras, layout, leftovers, remarks, sheets, trials
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.layout import FlightTable
from crewtui.text import some
from models.domain.errors import InputError


class NoTable(InputError):
    """A file that holds nothing like legs."""


def _is_ragged(table: FlightTable) -> bool:
    """Tabs that only line the columns up give rows that do not match the header."""
    place = table.found.get("departure", 0)
    rows = [cells for _, cells in table.body[:50] if sum(map(bool, cells)) > 2]
    misfits = sum(
        any(cells[len(table.headers) :]) or not "".join(cells[place : place + 1])[:1].isdigit() for cells in rows
    )
    return table.grid.separator == "\t" and misfits > len(rows) / 3 and any("" in cells[:-1] for cells in rows)


def _merit(table: FlightTable) -> tuple[object, ...]:
    whole = not table.missing and bool(table.body)
    sound = whole and not _is_ragged(table)
    size = len(table.body) * bool(whole and table.grid.sheet)
    return not table.unknown, whole, sound, table.has_header, size, table.rank


def _settle(table: FlightTable, name: str) -> None:
    """Bar one failing column after the other, until the reading stands or lacks a column."""
    while True:
        layout.require_columns(table, name)
        leftovers.claim_leftovers(table, ReadingLog(name))
        failure = next(
            (one for one in trials.failures(table) if (one[0], table.found[one[0]]) not in table.barred), None
        )
        if failure:
            table.barred[failure[0], table.found[failure[0]]] = failure[1]
        table.match()
        if not failure:
            return


def cells_of(grids: Iterable[Grid], options: ReadOptions, log: ReadingLog, day: str = "") -> Cells:
    """`day` is a date or a weekday that the file is named for."""
    tables: list[FlightTable] = []
    for grid in grids:
        if table := layout.find_table(grid, options):
            tables.append(table)
            if not grid.sheet and not _is_ragged(table) and (not table.missing or len(table.found) > 2):
                break
    if not tables:
        raise NoTable(f"{log.name}: no table of legs was found: it needs from, to, departure and arrival")
    best = max(tables, key=_merit)
    layout.require_columns(best, log.name)
    others = [t for t in tables if t.grid.sheet != best.grid.sheet and not t.missing and not t.unknown and t.body]
    best = (
        sheets.joined([table for table in tables if table is best or any(table is t for t in others)], best, log)
        or best
    )
    read = log.sheets or [best.grid.sheet]
    if left := list(dict.fromkeys(table.grid.sheet for table in others if table.grid.sheet not in read)):
        only = f"the sheets {some(read, 7)} are" if log.sheets else f"the sheet {read[0]} is"
        log.warn(f"only {only} read; {some(left)} may hold legs too: choose with --sheet")
    if day and not sheets.has_dates(best):
        best.sections = {0: day}
    if mends := {mend.line: mend.cells for mend in options.mends if mend.file == log.name}:
        best = replace(best, grid=best.grid.mended(mends))
        best.match()
    _settle(best, log.name)
    leftovers.claim_leftovers(best, log)
    body.find_cancelled(best)
    extras.release_foreign(best, log)
    log.heeded.add("columns")
    cells = Cells(best, log)
    remarks.describe(best, cells.lines, log)
    return cells
