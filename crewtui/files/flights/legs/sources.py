"""From the names of files to their tables: archives are unpacked, formats told apart and saved layouts applied."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from pathlib import PurePath
from typing import NamedTuple

from crewtui.files.disk import PathLike, is_file, read_bytes
from crewtui.files.encoding import decode
from crewtui.files.flights.formats.archives import Member, unpacked
from crewtui.files.flights.formats.grid import Grid
from crewtui.files.flights.formats.ssim import is_ssim, read_ssim, records_of
from crewtui.files.flights.formats.texts import text_grids
from crewtui.files.flights.formats.workbook import is_workbook, read_workbook
from crewtui.files.flights.legs import sizing
from crewtui.files.flights.listing import MOST_LISTED, ListedFlights, ReadingLog
from crewtui.files.flights.options import NO_LAYOUT, BadRow, Layout, ReadOptions, UnreadableTable
from crewtui.files.flights.samples import is_sample, sample_names, source_path
from crewtui.files.flights.table import saved_layouts
from crewtui.files.flights.table.choosing import NoTable, cells_of
from crewtui.files.flights.table.column_values import Cells
from crewtui.files.flights.table.sheets import days_named
from crewtui.text import printable, some
from models.domain.errors import InputError

HEAD_BYTES = 40_000  # in which a saved layout's headers are looked for


class File(NamedTuple):
    log: ReadingLog
    content: Cells | ListedFlights
    options: ReadOptions  # with those of its layout
    layout: str = ""
    ride_only: bool = False  # all its legs are
    records: Sequence[tuple[int, str]] = ()  # of an SSIM file

    def refusal(self, message: str) -> UnreadableTable:
        error = self.content.table.refusal(message) if isinstance(self.content, Cells) else UnreadableTable(message)
        return _with_layout(error, self.layout)

    def bad_rows(self) -> tuple[BadRow, ...]:
        log, rows = self.log, dict[int, list[tuple[str, ...]]]()
        lines = dict.fromkeys(sorted(log.faults)[:MOST_LISTED])
        if isinstance(self.content, Cells):
            headers, found = tuple(self.content.table.headers), self.content.table.grid.rows if lines else []
        else:
            headers, found = ("record",), [(line, [text.rstrip()]) for line, text in self.records if line in lines]
        for line, cells in found:
            if line in lines:
                rows.setdefault(line, []).append((*cells, *[""] * (len(headers) - len(cells))))
        alone = {line: cells[0] for line, cells in rows.items() if len(cells) == 1}
        return tuple(
            BadRow(log.name, line, log.place(line), "; ".join(log.faults[line]), headers, alone.get(line, ()))
            for line in lines
        )


def _with_layout(error: InputError, layout: str) -> UnreadableTable:
    """The error, which says so if a saved layout may have caused it."""
    error = error if isinstance(error, UnreadableTable) else UnreadableTable(str(error))
    if layout:
        first, gap, rest = str(error).partition("\n")
        error.args = (f"{first}; the layout {layout} was used, and --layout {NO_LAYOUT} reads without it{gap}{rest}",)
        error.layout = Layout(layout)
    return error


class _Opener:
    """One file, or one member of an archive."""

    def __init__(self, member: Member, options: ReadOptions, *, ride_only: bool, count_first: bool, day: str) -> None:
        self.data, self.log, self.options = member.data, ReadingLog(member.name), options
        self.ride_only, self.count_first, self.day = ride_only, count_first, day
        self._sheets = cache(lambda sheet: read_workbook(member.data, member.name, sheet))

    def _top_rows(self, encoding: str | None) -> list[Grid]:
        if is_workbook(self.data):
            return self._sheets(self.options.sheet)
        try:
            head = self.data[:HEAD_BYTES]
            text = decode(head, "", self.options.encoding or encoding, is_whole=head == self.data).text
            return list(text_grids(text, ReadingLog("")))
        except InputError:
            return []

    def open(self) -> File:
        if not (layout := saved_layouts.find(self.options.layout, cache(self._top_rows), self.log)):
            return self._open(self.options)
        options = saved_layouts.applied(layout, self.options)
        if options.sheet != self.options.sheet and is_workbook(self.data):  # next week's sheet may have another name
            options = (
                options
                if options.sheet in {grid.sheet for grid in self._sheets(None)}
                else replace(options, sheet=None)
            )
        self.log.note(
            f"read with the layout {layout.name} ({saved_layouts.described(layout)}); --layout none reads without it"
        )
        try:
            return self._open(options)._replace(layout=layout.name)
        except InputError as error:
            raise error if isinstance(error, NoTable) else _with_layout(error, layout.name) from None

    def _open(self, options: ReadOptions) -> File:
        log, options = self.log, replace(options, fleets=()) if self.ride_only else options  # a crew may ride any fleet
        if is_workbook(self.data):
            log.line_word = "row"
            log.heeded.add("sheet")
            return File(log, cells_of(self._sheets(options.sheet), options, log, self.day), options)
        text, log.code_page = decode(self.data, log.name, options.encoding)
        log.heeded.add("encoding")
        if not text.strip():
            raise NoTable(f"{log.name}: the file is empty")
        if is_ssim(text):
            records = list(records_of(text, {mend.line: mend.cells for mend in options.mends if mend.file == log.name}))
            return File(log, read_ssim(records, log, options, self.ride_only), options, records=records)
        if self.count_first:
            _limit_head(text, options, log.name)
        return File(log, cells_of(text_grids(text, log), options, log, self.day), options)


def _limit_head(text: str, options: ReadOptions, name: str) -> None:
    """Refuse a very long text by its first lines, so that the time does not grow with the file."""
    if head := sizing.telling_head(text):
        try:
            cells = cells_of(text_grids(head, ReadingLog(name)), options, ReadingLog(name))
        except InputError:
            return  # the cut may be the cause, so the whole text decides
        sizing.limit_rows([cells], name, is_whole=False)


def _open_member(member: Member, options: ReadOptions, ride_only: bool, count_first: bool, day: str) -> File:
    """The columns and the sheet that are named may be those of the flights alone, and not of the rides."""
    try:
        return (
            _Opener(member, options, ride_only=ride_only, count_first=count_first, day=day)
            .open()
            ._replace(ride_only=ride_only)
        )
    except InputError:
        if not ride_only or not (options.columns or options.sheet or options.layout not in (None, NO_LAYOUT)):
            raise
        plain = replace(options.for_another_file(), encoding=options.encoding, mends=options.mends)
        return _open_member(member, plain, ride_only, count_first, day)


def _holds_no_legs(error: InputError) -> bool:
    """Whether a member of an archive is something else, such as a note or a list of airports."""
    if isinstance(error, UnreadableTable) and error.headers:
        return not ({"from", "to"} <= error.columns.keys() and error.columns.keys() & {"departure", "arrival"})
    return isinstance(error, NoTable) or "not a text file" in str(error)


def open_source(source: PathLike, options: ReadOptions, *, ride_only: bool, count_first: bool) -> list[File]:
    """A file or a sample; of an archive, each member that holds legs. With `count_first`, too many are refused."""
    path, name = source_path(source), printable(str(source))
    if not is_file(path) and (near := get_close_matches(str(source), sample_names(), n=1, cutoff=0.75)):
        raise InputError(f"{name}: no such file; did you mean the sample {near[0]}?")
    if is_sample(source) and options.layout is None:
        options = replace(options, layout=NO_LAYOUT)
    data = read_bytes(path if is_sample(source) else source)
    members = unpacked(data, name)
    days = days_named([PurePath(member.name).stem for member in members]) if len(members) > 1 else [""]
    files, others = [], {}
    for member, day in zip(members, days, strict=True):
        try:
            files.append(_open_member(member, options, ride_only, count_first, day * (len(set(days) - {""}) > 1)))
        except InputError as error:
            if len(members) == 1 or not _holds_no_legs(error):
                raise
            others[member] = error
    if not files:
        raise others[max(others, key=lambda member: (bool(getattr(others[member], "columns", ())), len(member.data)))]
    if others:
        passed = [member.name.removeprefix(f"{name}/") for member in others]
        is_near = any(len(getattr(error, "columns", ())) > 2 for error in others.values())
        tell = files[0].log.warn if is_near else files[0].log.note
        tell(f"no legs were found in the archive's {some(passed)}")
    for file in files:
        file.log.lossy |= members[0].data is not data
    return files
