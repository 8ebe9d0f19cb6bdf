"""From files to a schedule: the one route that every format takes."""

import gc
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import chain
from operator import attrgetter
from typing import Any

from crewtui.files.disk import PathLike
from crewtui.files.flights.legs import doubts, expansion, naming, repeating, rotations, sizing
from crewtui.files.flights.legs.dating import on_their_dates
from crewtui.files.flights.legs.joining import Appender
from crewtui.files.flights.legs.sources import File, open_source
from crewtui.files.flights.legs.timing import timed_schedule
from crewtui.files.flights.listing import ListedFlights, Onward, ReadingLog
from crewtui.files.flights.options import SKIP_HINT, Imported, Layout, ReadOptions, flag
from crewtui.files.flights.samples import is_sample
from crewtui.files.flights.table import remarks, saved_layouts
from crewtui.files.flights.table.calendar import date_order
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.layout import column_name
from crewtui.files.flights.table.rows import listed_flights
from crewtui.files.flights.zones.choice import find_clocks
from crewtui.files.size_limits import require_solvable
from crewtui.text import counted, day_text, printable, shown_minute, some
from models.domain.errors import InputError
from models.domain.schedule import Period, Schedule

DEFAULTS = ReadOptions()
Sources = PathLike | Iterable[PathLike]
_NO_USE = {  # why an option can have had nothing to act on
    "times": "the file says on which clock each time is",
    "columns": "an SSIM file has no columns",
    "date_order": "no date can be read in two ways",
    "duration_unit": "no column holds durations",
    "sheet": "no file is a workbook",
    "encoding": "no file is a text file",
}


def read(sources: Sources, options: ReadOptions = DEFAULTS, *, rides: Sources = (), to_solve: bool = False) -> Imported:
    """The legs of these files or samples, appended; those of `rides` are all ride-only.

    With `to_solve`, more than can be solved are refused early.
    """
    with no_collection():
        return _read(listed(sources), listed(rides), options, to_solve)


def listed(sources: Sources) -> list[PathLike]:
    return [sources] if isinstance(sources, str | os.PathLike) else list(sources)


def _read(paths: list[PathLike], rides: list[PathLike], options: ReadOptions, to_solve: bool) -> Imported:
    if options.save_layout is not None:
        saved_layouts.checked_name(options.save_layout)
    run = ReadingLog(some(printable(str(path)) for path in (*paths, *rides)))  # for what concerns all the files
    count_first = to_solve and not (options.dates or options.fleets)
    files = [
        file
        for ride_only, sources in ((False, paths), (True, rides))
        for source in sources
        for file in open_source(source, options, ride_only=ride_only, count_first=count_first)
    ]
    if not files:
        return Imported(Schedule(), (f"Read {summary(Schedule())}",))
    if count_first:
        kept = (file.content for file in files if not file.options.fleets)
        sizing.limit_rows([content for content in kept if isinstance(content, Cells)], run.name)
    tables = [_listed_flights(file, files) for file in files]
    if to_solve:
        sizing.limit_legs([(table, file.options) for file, table in zip(files, tables, strict=True)], run.name)
    onward: dict[rotations.LegKey, Onward] = {}
    schedules = [_schedule(file, table, onward) for file, table in zip(files, tables, strict=True)]
    _require_legs(files, tables, schedules)
    whole = _joined(files, schedules)
    if to_solve:
        require_solvable(len(whole), run.name)
    if onward:
        whole, links = rotations.with_rotations(whole, onward)
        run.note(f"{counted(links, 'onward flight')} link the legs of aircraft, each named after its first leg")
    if repeats := files[0].options.repeats:
        try:
            whole, files[0].log.lossy = repeating.repeating(whole, Period(repeats), run), True
        except InputError as error:
            raise files[0].refusal(str(error)) from None
    _doubt_options(options, files, tables, run)
    return _imported(whole, files, run, own_form=len(paths) == 1 and not rides and not is_sample(paths[0]))


def _require_legs(files: list[File], tables: list[ListedFlights], schedules: list[Schedule]) -> None:
    """Refuse bad rows, or tell of those that are skipped."""
    crewed = [schedule for file, schedule in zip(files, schedules, strict=True) if not file.ride_only] or schedules
    faulty = [file for file in files if file.log.faults]
    if stopping := [file for file in faulty if not file.options.skip_bad_rows or not any(crewed)]:
        texts = (file.log.fault_text(SKIP_HINT * any(crewed)) for file in stopping)
        error = stopping[0].refusal("\n".join(texts))
        error.bad_rows = tuple(row for file in stopping for row in file.bad_rows())
        error.has_good_rows = any(crewed)
        raise error
    for log in (file.log for file in faulty):
        log.warnings += [f"skipped {counted(len(log.faults), 'bad row')}"] if len(log.faults) > 1 else []
        log.warnings += [f"skipped {line}" for line in log.fault_lines()]
        log.lossy = True
    if not any(crewed):
        options, cause = files[0].options, f"no leg is of the dates and fleets chosen; {expansion.extent(tables[0])}"
        raise files[0].refusal(
            f"{files[0].log.name}: {cause if options.dates or options.fleets else 'no leg operates'}"
        )


def _doubt_options(options: ReadOptions, files: list[File], tables: list[ListedFlights], log: ReadingLog) -> None:
    """No option is ignored in silence."""
    for option, cause in _NO_USE.items():
        if getattr(options, option) and not any(option in file.log.heeded for file in files):
            log.warn(f"{flag(option)} has no effect, as {cause}")
    if wanted := files[0].options.fleets:
        fleets = {row.fleet.upper() for table in tables for row in table.listings}
        if strangers := [name for name in wanted if name.strip().upper() not in fleets]:
            log.warn(
                f"--fleet names {some(strangers)}, which no leg has; the fleets are {some(sorted(fleets - {''}), 20)}"
            )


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


def _listed_flights(file: File, files: list[File]) -> ListedFlights:
    log, table = file.log, file.content
    if isinstance(table, Cells):
        others = [other.content for other in files if isinstance(other.content, Cells)]
        try:
            table = listed_flights(table, date_order(table, others, file.options), file.options)
        except InputError as error:
            raise file.refusal(str(error)) from None
    if log.skipped:
        log.warn(log.skipped_text())
    if mends := [mend for mend in file.options.mends if mend.file == log.name]:
        mended = sum(bool(mend.cells) for mend in mends)
        log.note(
            f"by hand, {counted(mended, 'row')} mended and {len(mends) - mended:,} left out; the file is unchanged"
        )
        log.lossy = True
    if not table.listings and not log.faults:
        are_cancelled = isinstance(file.content, Cells) and file.content.table.cancelled
        raise file.refusal(f"{log.name}: it holds no legs{' but cancelled ones' * bool(are_cancelled)}")
    if file.ride_only:
        table.listings = [row._replace(extras=row.extras._replace(ride_only=True)) for row in table.listings]
    return table


def _schedule(file: File, table: ListedFlights, onward: dict[rotations.LegKey, Onward]) -> Schedule:
    """Adds the legs that name an onward flight to `onward`."""
    log, options = file.log, file.options
    if not table.listings:
        return Schedule()
    try:
        rows, period = expansion.expand(table, options, log)
        rows = naming.with_ids(naming.without_repeats(rows, log), period, log)
        if not (rows := expansion.chosen(rows, options, log)):
            return Schedule()
        zoning = find_clocks(rows, table, period, options, log)
        if table.dates_clock and period is not Period.DAILY:
            rows = on_their_dates(rows, zoning, table, period, log)
        schedule = timed_schedule(rows, zoning, period, table.columns, log)
    except InputError as error:
        raise file.refusal(str(error)) from None
    for row in rows if table.onward else ():
        if row.line in table.onward and row.id in schedule.by_id:
            onward[rotations.key_of(schedule.by_id[row.id])] = table.onward[row.line]
    if log.code_page:
        texts = (text for row in rows for text in (*row[1:7], *chain.from_iterable(row.extras.columns)))
        doubtful = next((text for text in texts if not str(text).isascii()), None)
        guess = f"it is not plain UTF-8, and is read as {log.code_page}"
        log.warn(f"{guess}; if {doubtful} is garbled, use --encoding") if doubtful else log.note(guess)
    by_clock_alone = any(row.duration is None for row in rows)
    if by_clock_alone and schedule.legs and not schedule.clocks and "utc" not in (options.times, table.stated_times):
        doubts.doubt_one_clock(schedule, log)
    doubts.doubt_twins(schedule, log)
    if isinstance(file.content, Cells):
        columns = file.content.table.columns
        remarks.doubt_repeats(file.content.table, log)
        # The product's own headers leave no doubt of what a column holds, so an oddity there is only noted.
        tell = log.note if all(name == header for name, header in columns.items()) else log.warn
        doubts.doubt_aircraft(schedule, columns, tell)
        doubts.doubt_network(schedule, tell)
        doubts.doubt_speeds(schedule, log)
    return schedule


def _joined(files: list[File], schedules: list[Schedule]) -> Schedule:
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
        ends = (pick(schedule.legs, key=attrgetter("departure")) for pick in (min, max))
        days = dict.fromkeys(day_text(shown_minute(leg.departure, leg.origin, schedule), Period.DATED) for leg in ends)
        kind = f"dated {' to '.join(days)}"
    fleets = {leg.fleet for leg in schedule.legs} - {""}
    rides = sum(leg.ride_only for leg in schedule.legs)
    legs = counted(len(schedule), "leg") + (f" ({rides:,} ride-only)" if rides else "")
    parts = [legs, counted(len(schedule.airports), "airport")]
    parts += [counted(len(fleets), "fleet")] if fleets else []
    return ", ".join([*parts, kind, "with time zones" if schedule.clocks else "on one clock"])


def _layout_of(file: File) -> Layout:
    """How a file was read, for the next of its kind: with columns by header where that can be, and the dates' order."""
    if not isinstance(cells := file.content, Cells):
        return Layout(file.layout, (), file.options)
    table, columns = cells.table, {}
    for name in (column_name(given) for given, _ in file.options.columns):
        header = "" if (place := table.named[name]) is None else table.headers[place]
        by_place = place is not None and (table.headers.count(header) > 1 or not table.has_header or header.isdecimal())
        columns[name] = str((place or 0) + 1) if by_place else header
    order: Any = file.options.date_order or cells.shown_order
    return Layout(
        file.layout, table.header_row, replace(file.options, columns=tuple(columns.items()), date_order=order)
    )


def _imported(schedule: Schedule, files: list[File], run: ReadingLog, own_form: bool) -> Imported:
    names_by_note: dict[str, list[str]] = {}
    for log in (*(file.log for file in files), run):
        for note in log.notes:
            names_by_note.setdefault(note, []).append(log.name)
    notes = [f"{some(names, 3)}: {note}" for note, names in names_by_note.items()]
    if one_way := {leg.origin for leg in schedule.legs} ^ {leg.destination for leg in schedule.legs}:
        notes.append(f"Airports with legs only in, or only out: {some(sorted(one_way))}")
    if could_repeat := repeating.likely_period(schedule):
        single = f"The legs are of a single {'day' if could_repeat == 'daily' else 'week'}"
        notes.append(f"{single}; if it repeats, --as {could_repeat} lets pairings run on into the next")
    layout = _layout_of(files[0])
    if (name := files[0].options.save_layout) is not None:
        notes.append(save_layout(layout, name))
    imported = Imported(
        schedule,
        notes=(f"Read {summary(schedule)}", *notes),
        warnings=tuple(f"{log.name}: {text}" for log in (*(file.log for file in files), run) for text in log.warnings),
        own_form=own_form and len(files) == 1 and not files[0].log.lossy,
        bad_rows=tuple(row for file in files for row in file.bad_rows()),
        layout=layout,
        could_repeat=could_repeat,
    )
    if isinstance(cells := files[0].content, Cells):
        table = cells.table
        return replace(imported, columns=table.columns, headers=tuple(table.headers), preview=table.preview)
    return imported


def save_layout(layout: Layout, name: str) -> str:
    """Returns a note that says how it is used again."""
    path = saved_layouts.save(layout._replace(name=name))
    again = (
        "files with these headers open with it" if layout.headers else "--layout applies it, as the file has no headers"
    )
    return f"Saved the layout {path.stem} ({saved_layouts.described(layout)}) in {path.parent}; {again}"
