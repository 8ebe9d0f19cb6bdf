"""The sheets of a workbook (.xlsx, .xls, .xlsb, .ods) as rows of text."""

import io
import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import Any

from crewtui.files import size_limits
from crewtui.files.flights.formats import error_cells
from crewtui.files.flights.formats.aligned import split_aligned
from crewtui.files.flights.formats.grid import COMMENT, Grid, split_separated
from models.domain.errors import InputError
from models.domain.schedule import DAY

ZIP, COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'c [^<>]*?r="([A-Z]{1,3})(\d{1,9})"[^<>]*(?<!/)>')
_ODS_TIME = re.compile(r"PT(\d{1,4})H(\d\d)M(\d\d)S")  # the reader gives a duration of 24 hours or more as text
_CHUNK = 4 * size_limits.MEBIBYTE


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, COMPOUND))


def _check_archive(data: bytes, name: str) -> set[str]:
    """Refuse what is too large. Returns the members that hold error cells."""
    import zipfile

    with_errors = set()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(member.file_size for member in archive.infolist()) > size_limits.UNPACKED_BYTES:
            most = size_limits.UNPACKED_BYTES / size_limits.MEBIBYTE
            raise InputError(f"{name}: the workbook unpacks to more than the limit of {most:,.0f} MiB")
        # The reader lays out a sheet's whole rectangle, so one cell in a far corner would take all memory.
        for member in archive.namelist():
            if ("worksheets/" in member and member.endswith(".xml")) or member == "content.xml":
                rows = columns = 0
                with archive.open(member) as stream:
                    chunk = b""
                    while more := stream.read(_CHUNK):
                        chunk = chunk[-200:] + more
                        with_errors |= {member} if error_cells.are_in(chunk) else set()
                        cells = _FILLED_CELL.findall(chunk)
                        columns = max([columns, *map(_column_number, {letters for letters, _ in cells})])
                        rows = max([rows, *(int(row) for _, row in cells)])
                if rows * columns > size_limits.SHEET_CELLS:
                    size = f"{rows:,} rows by {columns:,} columns"
                    raise InputError(
                        f"{name}: a sheet spans {size}, above the limit of {size_limits.SHEET_CELLS:,} cells"
                    )
    return with_errors


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _text(cell: Any, timed: bool) -> str:
    """A cell as text. In a `timed` column, which holds dates with times, a bare date means midnight."""
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else repr(round(cell, 10))
    if isinstance(cell, datetime):
        return (cell + timedelta(milliseconds=500)).isoformat(" ", "seconds")
    if isinstance(cell, date):
        return cell.isoformat() + (" 00:00" if timed or cell.year <= 1900 else "")
    if isinstance(cell, time):
        cell = datetime.combine(date.min, cell) - datetime.min
    elif isinstance(cell, str) and (span := _ODS_TIME.fullmatch(cell)):
        cell = timedelta(hours=int(span[1]), minutes=int(span[2]), seconds=int(span[3]))
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        days, minutes = divmod(minutes, DAY) if DAY < minutes < 2 * DAY else (0, minutes)  # departure plus block time
        return f"{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds) + "+1" * days
    return str(cell).strip()


def _sheet_grids(sheet: Any, errors: Iterable[error_cells.ErrorCell]) -> list[Grid]:
    table = sheet.to_python(skip_empty_area=False) if sheet.height else []
    for row, column, error in errors:
        if row < len(table) and table[row][column : column + 1] == [""]:
            table[row][column] = error
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for cells in table[top + 1 : bottom + 1]:  # a cell merged downwards holds for each of its rows
            cells[left : left + 1] = table[top][left : left + 1]
    timed = [any(isinstance(cell, datetime) for cell in column) for column in zip(*table, strict=True)]
    texts = [list(map(_text, row, timed)) for row in table]
    if not any(any(row[1:]) for row in texts):  # text pasted into the first column
        text = "\n".join(row[0] for row in texts if row)
        grids = [split_separated(text), split_aligned(text)]
    else:
        rows = [(number, row) for number, row in enumerate(texts, 1) if any(row)]
        grids = [Grid(rows, "", {number for number, row in rows if COMMENT.match(row[0])})]
    for grid in grids:
        grid.form, grid.sheet = f"workbook, sheet {sheet.name}", sheet.name
    return grids


def _visible_grids(data: bytes, name: str, wanted: str | None) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    if wanted is None:
        chosen = [sheet for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible] or sheets
    elif not (chosen := [sheet for sheet in sheets if sheet.name.strip().lower() == wanted.strip().lower()]):
        raise InputError(f"{name}: no sheet is named {wanted}; there are {', '.join(s.name for s in sheets)}")
    errors = dict(zip(book.sheet_names, error_cells.of_xls(data) if data.startswith(COMPOUND) else (), strict=False))
    for sheet in chosen:
        yield from _sheet_grids(book.get_sheet_by_name(sheet.name), errors.get(sheet.name, ()))


def read_workbook(data: bytes, name: str, sheet: str | None = None) -> list[Grid]:
    """The visible sheets, or the one that is named."""
    try:
        if data.startswith(ZIP) and (members := _check_archive(data, name)):
            data = error_cells.as_texts(data, members)
        return list(_visible_grids(data, name, sheet))
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # damage raises many kinds of error, and a Rust panic is not an Exception
        locked = "EncryptedPackage".encode("utf-16-le") in data or "password" in str(error).lower()
        cause = "it is protected by a password" if locked else f"it is damaged, or is no workbook ({error})"
        raise InputError(f"{name}: cannot be read: {cause}") from None
