"""From files to a schedule: the one route that every format takes."""

import gc
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from difflib import get_close_matches
from itertools import chain
from typing import NamedTuple

from crewtui.files.disk import PathLike, is_file, read_bytes
from crewtui.files.encoding import decode
from crewtui.files.flights.formats.aligned import split_aligned
from crewtui.files.flights.formats.grid import Grid, split_text
from crewtui.files.flights.formats.prolog import are_facts, split_facts
from crewtui.files.flights.formats.ssim import is_ssim, read_ssim
from crewtui.files.flights.formats.workbook import is_workbook, read_workbook
from crewtui.files.flights.legs import expansion, naming, sizing
from crewtui.files.flights.legs.joining import Appender
from crewtui.files.flights.legs.timing import doubt_one_clock, doubt_twins, timed_schedule
from crewtui.files.flights.listing import ListedFlights, ReadingLog
from crewtui.files.flights.options import Imported, ReadOptions
from crewtui.files.flights.samples import is_sample, sample_names, source_path
from crewtui.files.flights.table import extras, layout, leftovers, remarks
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.rows import listed_flights
from crewtui.files.flights.values import dates
from crewtui.files.flights.zones.choice import find_clocks
from crewtui.files.size_limits import require_solvable
from crewtui.text import counted, day_text, printable, shown_minute, some
from models.domain.errors import InputError
from models.domain.schedule import Period, Schedule

DEFAULTS = ReadOptions()
Sources = PathLike | Iterable[PathLike]


class _File(NamedTuple):
    log: ReadingLog
    content: Cells | ListedFlights
    options: ReadOptions
    ride_only: bool = False  # all its legs are

    def refusal(self, message: str) -> InputError:
        return self.content.table.refusal(message) if isinstance(self.content, Cells) else InputError(message)


def read(sources: Sources, options: ReadOptions = DEFAULTS, *, rides: Sources = (), to_solve: bool = False) -> Imported:
    """The legs of these files or samples, appended; those of `rides` are all ride-only.

    With `to_solve`, more than can be solved are refused early.
    """
    with no_collection():
        return _read(listed(sources), listed(rides), options, to_solve)


def listed(sources: Sources) -> list[PathLike]:
    return [sources] if isinstance(sources, str | os.PathLike) else list(sources)


def _read(paths: list[PathLike], rides: list[PathLike], options: ReadOptions, to_solve: bool) -> Imported:
    names = some(printable(str(path)) for path in (*paths, *rides))
    keeps_every_row = not (options.dates or options.fleets)
    files = [_open(path, options, count_first=to_solve and keeps_every_row) for path in paths]
    files += [_open_rides(path, options, count_first=to_solve and keeps_every_row) for path in rides]
    if to_solve and keeps_every_row:
        sizing.limit_rows([file.content for file in files if isinstance(file.content, Cells)], names)
    tables = [_listed_flights(file, files) for file in files]
    if to_solve:
        sizing.limit_legs([(table, file.options) for file, table in zip(files, tables, strict=True)], names)
    schedules = [_schedule(file, table) for file, table in zip(files, tables, strict=True)]
    if faulty := [file for file in files if file.log.faults]:
        raise faulty[0].refusal("\n".join(file.log.fault_text() for file in faulty))
    whole = _joined(files, schedules)
    if to_solve:
        require_solvable(len(whole), names)
    if files and not any(schedules[: len(paths) or None]):
        cause = f"no leg is of the dates and fleets chosen; {expansion.extent(tables[0])}"
        raise files[0].refusal(
            f"{files[0].log.name}: {cause if options.dates or options.fleets else 'no leg operates'}"
        )
    return _imported(whole, files, own_form=len(paths) == 1 and not rides and not is_sample(paths[0]))


@contextmanager
def no_collection() -> Iterator[None]:
    """Reading makes millions of tuples and no cycles; looking for cycles would take a third of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _open(source: PathLike, options: ReadOptions, count_first: bool) -> _File:
    path, log = source_path(source), ReadingLog(printable(str(source)))
    if not is_file(path) and (near := get_close_matches(str(source), sample_names(), n=1, cutoff=0.75)):
        raise InputError(f"{log.name}: no such file; did you mean the sample {near[0]}?")
    data = read_bytes(path if is_sample(source) else source)
    if is_workbook(data):
        log.line_word = "row"
        return _File(log, _cells(read_workbook(data, log.name, options.sheet), options, log), options)
    text, log.code_page = decode(data, log.name, options.encoding)
    if not text.strip():
        raise InputError(f"{log.name}: the file is empty")
    if is_ssim(text):
        return _File(log, read_ssim(text, log, options.times), options)
    if count_first:
        _limit_head(text, options, log.name)
    return _File(log, _cells(_text_grids(text, log), options, log), options)


def _open_rides(source: PathLike, options: ReadOptions, count_first: bool) -> _File:
    """A crew may ride any fleet. The columns and the sheet that are named may be those of the flights alone."""
    options = replace(options, fleets=())
    try:
        file = _open(source, options, count_first)
    except InputError:
        if not (options.columns or options.sheet):
            raise
        file = _open(source, replace(options, columns=(), sheet=None), count_first)
    return file._replace(ride_only=True)


def _limit_head(text: str, options: ReadOptions, name: str) -> None:
    """Refuse a very long text by its first lines, so that the time does not grow with the file."""
    if head := sizing.telling_head(text):
        try:
            cells = _cells(_text_grids(head, ReadingLog(name)), options, ReadingLog(name))
        except InputError:
            return  # the cut may be the cause, so the whole text decides
        sizing.limit_rows([cells], name, is_whole=False)


def _text_grids(text: str, log: ReadingLog) -> Iterator[Grid]:
    """The ways to split a text, the likeliest first."""
    if are_facts(text):
        yield split_facts(text, log)
    elif text.lstrip().startswith(("[{", "[\n", "[\r", "[ ", "{")):
        yield _json_grid(text, log)
    else:
        yield split_text(text, log.name)
        yield split_aligned(text)


def _json_grid(text: str, log: ReadingLog) -> Grid:
    try:
        records = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{log.name}: this is not valid JSON: {error}") from None
    if isinstance(records, dict) and "pairings" in records:
        raise InputError(f"{log.name}: this is a plan, not a schedule of flights")
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        raise InputError(f"{log.name}: flights in JSON are a list of objects, one for each leg")
    log.line_word, keys = "object", list(dict.fromkeys(key for record in records for key in record))
    rows = [["" if record.get(key) is None else str(record[key]).strip() for key in keys] for record in records]
    return Grid(list(enumerate([keys, *rows] if keys else [])), "JSON")


def _is_ragged(table: layout.FlightTable) -> bool:
    """Tabs that only line the columns up give rows that do not match the header."""
    place = table.found.get("departure", 0)
    rows = [cells for _, cells in table.body[:50]]
    misfits = sum(
        any(cells[len(table.headers) :]) or not "".join(cells[place : place + 1])[:1].isdigit() for cells in rows
    )
    return table.grid.separator == "\t" and misfits > len(rows) / 3 and any("" in cells[:-1] for cells in rows)


def _cells(grids: Iterable[Grid], options: ReadOptions, log: ReadingLog) -> Cells:
    """The table of legs among a workbook's sheets, or among the ways to split a text."""
    tables: list[layout.FlightTable] = []
    for grid in grids:
        if table := layout.find_table(grid, options):
            tables.append(table)
            if not grid.sheet and not _is_ragged(table) and (not table.missing or len(table.found) > 2):
                break
    if not tables:
        raise InputError(f"{log.name}: no table of legs was found: it needs from, to, departure and arrival")

    def merit(table: layout.FlightTable) -> tuple[object, ...]:
        whole = not table.missing and bool(table.body)
        sound = whole and not _is_ragged(table)
        return (
            not table.unknown,
            whole,
            sound,
            table.has_header,
            len(table.body) * bool(whole and table.grid.sheet),
            table.rank,
        )

    best = max(tables, key=merit)
    layout.require_columns(best, log.name)
    if others := [t.grid.sheet for t in tables if t.grid.sheet != best.grid.sheet and not t.missing and t.body]:
        log.warn(f"only the sheet {best.grid.sheet} is read; {some(others)} may hold legs too: choose with --sheet")
    leftovers.claim_leftovers(best, log)
    extras.release_foreign(best, log)
    remarks.describe(best, log)
    return Cells(best, log)


def _date_order(file: _File, cells: Cells, files: list[_File], options: ReadOptions) -> str:
    """The order of day and month that fits this file's dates. If several fit, the other files' dates decide."""
    texts, spans = cells.date_texts()
    if texts:
        remarks.doubt_swapped_dates({*cells.stamps("departure")[0], *cells.stamps("date")[0]}, file.log)
    if not texts or options.date_order:
        return options.date_order or "ymd"
    orders, everywhere = dates.possible_orders(texts, spans), texts
    if len(orders) > 1:
        others = [other.content.date_texts()[0] for other in files if isinstance(other.content, Cells)]
        everywhere = dates.unclear(text for found in others for text in found)
        orders = [order for order in orders if order in dates.possible_orders(everywhere)] or orders
    # If all legs share one date, either reading gives the same schedule, unless something depends on the calendar.
    by_calendar = options.dates or options.times == "local" or options.zones or cells.raw.keys() & {"days", "valid_to"}
    alone = len(everywhere) == 1 and len({*cells.stamps("departure")[0], *cells.stamps("date")[0]} - {""}) == 1
    if len(orders) > 1 and (by_calendar or not alone):
        text = next(t for t in texts if len({str(dates.reading(t, order)) for order in orders}) > 1)
        meanings = " or ".join(dates.reading(text, order) for order in orders)
        options_text = " or ".join(f"--date-order {order}" for order in orders)
        raise file.refusal(f"{file.log.name}: the date {text} is ambiguous: {meanings}; say which with {options_text}")
    doubt = "; they could be month first, which moves all legs alike (--date-order mdy)" if len(orders) > 1 else ""
    file.log.note(f"dates are read {dates.ORDERS[orders[0]]}{doubt}")
    return orders[0]


def _listed_flights(file: _File, files: list[_File]) -> ListedFlights:
    log, content, options, _ = file
    table = (
        listed_flights(content, _date_order(file, content, files, options), options)
        if isinstance(content, Cells)
        else content
    )
    if log.skipped:
        log.warn(log.skipped_text())
    if not table.listings and not log.faults:
        raise file.refusal(f"{log.name}: it holds no legs")
    if file.ride_only:
        table.listings = [row._replace(extras=row.extras._replace(ride_only=True)) for row in table.listings]
    return table


def _schedule(file: _File, table: ListedFlights) -> Schedule:
    log, options = file.log, file.options
    if not table.listings:
        return Schedule()
    try:
        rows, period = expansion.expand(table, options, log)
        rows = naming.with_ids(naming.without_repeats(rows, log), period, log)
        if not (rows := expansion.chosen(rows, options, log)):
            return Schedule()
        zoning = find_clocks(rows, table, period, options, log)
        schedule = timed_schedule(rows, zoning, period, table.columns, log)
    except InputError as error:
        raise file.refusal(str(error)) from None
    if log.code_page:
        texts = (text for row in rows for text in (*row[1:7], *chain.from_iterable(row.extras.columns)))
        doubtful = next((text for text in texts if not str(text).isascii()), None)
        guess = f"it is not plain UTF-8, and is read as {log.code_page}"
        log.warn(f"{guess}; if {doubtful} is garbled, use --encoding") if doubtful else log.note(guess)
    by_clock_alone = any(row.duration is None for row in rows)
    if by_clock_alone and not schedule.clocks and "utc" not in (options.times, table.stated_times):
        doubt_one_clock(schedule, log)
    doubt_twins(schedule, log)
    if isinstance(file.content, Cells):
        remarks.doubt_repeats(file.content.table, log)
    return schedule


def _joined(files: list[_File], schedules: list[Schedule]) -> Schedule:
    expansion.require_size(sum(map(len, schedules)), some(file.log.name for file in files))
    whole = Appender()
    for file, schedule in zip(files, schedules, strict=True):
        try:
            notes = whole.add(schedule)
        except InputError as error:
            raise InputError(f"{file.log.name}: {error}") from None
        file.log.notes += [note[0].lower() + note[1:] for note in notes]
    return whole.schedule()


def summary(schedule: Schedule) -> str:
    """As in: 10 legs, 6 airports, daily, on one clock."""
    kind = schedule.period.value
    if schedule.legs and schedule.period is Period.DATED:
        ends = (pick(schedule.legs, key=lambda leg: leg.departure) for pick in (min, max))
        days = dict.fromkeys(day_text(shown_minute(leg.departure, leg.origin, schedule), Period.DATED) for leg in ends)
        kind = f"dated {' to '.join(days)}"
    fleets = {leg.fleet for leg in schedule.legs} - {""}
    rides = sum(leg.ride_only for leg in schedule.legs)
    legs = counted(len(schedule), "leg") + (f" ({rides:,} ride-only)" if rides else "")
    parts = [legs, counted(len(schedule.airports), "airport")]
    parts += [counted(len(fleets), "fleet")] if fleets else []
    return ", ".join([*parts, kind, "with time zones" if schedule.clocks else "on one clock"])


def _imported(schedule: Schedule, files: list[_File], own_form: bool) -> Imported:
    names_by_note: dict[str, list[str]] = {}
    for log, *_ in files:
        for note in log.notes:
            names_by_note.setdefault(note, []).append(log.name)
    notes = [f"{some(names, 3)}: {note}" for note, names in names_by_note.items()]
    if one_way := {leg.origin for leg in schedule.legs} ^ {leg.destination for leg in schedule.legs}:
        notes.append(f"Airports with legs only in, or only out: {some(sorted(one_way))}")
    imported = Imported(
        schedule,
        notes=(f"Read {summary(schedule)}", *notes),
        warnings=tuple(f"{log.name}: {warning}" for log, *_ in files for warning in log.warnings),
        own_form=own_form and not files[0].log.lossy,
    )
    if files and isinstance(cells := files[0].content, Cells):
        table = cells.table
        return replace(imported, columns=table.columns, headers=tuple(table.headers), preview=table.preview)
    return imported
