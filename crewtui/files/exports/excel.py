"""Tables as an Excel workbook. Strings stay text, whatever they look like, and times are real times."""

import io
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from crewtui.text import printable, width
from crewtui.workspace.report.tables import (
    Change,
    Date,
    Hours,
    Length,
    Moment,
    Money,
    Share,
    Table,
    TimeOfDay,
    cell_text,
)
from models.domain.schedule import DAY, HOUR

WIDEST = 70
EPOCH_SERIAL = 25_569  # Excel's number for 1970-01-01
Rows = Sequence[Sequence[object]]

# For each kind of cell: its number format, and what it is divided by. Excel counts time in days.
_KINDS: dict[type, tuple[str, int]] = {
    Money: ("#,##0.00", 1),
    Share: ("0.00%", 1),
    Hours: ("[h]:mm", DAY),
    Length: ('[h]"h "mm"m"', DAY),
    Moment: ("yyyy-mm-dd hh:mm", DAY),
    TimeOfDay: ("hh:mm", DAY),
    Date: ("yyyy-mm-dd", DAY),
}
_LOOKS: dict[str, dict[str, Any]] = {
    "plain": {},
    "header": {"bold": True, "bg_color": "#E4EAF2", "bottom": 1},
    "total": {"bold": True, "top": 1},
    "title": {"bold": True, "font_size": 12},
    "note": {"font_color": "#66728A"},
}


class Book:
    def __init__(self, workbook: Any, caption: str) -> None:
        self.workbook, self._caption = workbook, caption
        self._styles: dict[tuple[str, str], Any] = {}

    def add_rows(self, name: str, rows: Rows) -> Any:
        """A sheet of one table, whose first row is its header."""
        sheet = self._sheet(name, rows)
        for line, row in enumerate(rows):
            self._write_row(sheet, line, row, "plain" if line else "header")
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        if len(rows[0]) > 2:
            sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
        return sheet

    def add_tables(self, name: str, tables: Sequence[Table]) -> None:
        """A sheet of tables, one below the other. A single one needs no title, and starts in the first row."""
        sheet = self._sheet(name, [row for one in tables for row in (one.header, *one.rows, one.total)])
        lines: list[tuple[Sequence[object], str]] = []
        for table in tables:
            lines += [([table.title], "title")] * (len(tables) > 1) + [(table.groups, "header")] * bool(table.groups)
            lines += [(table.header, "header"), *((row, "plain") for row in table.rows)]
            lines += [(table.total, "total")] * bool(table.total) + [((), "plain")]
            lines += [([table.note], "note"), ((), "plain")] * bool(table.note)
        for line, (row, look) in enumerate(lines):
            self._write_row(sheet, line, row, look)
        sheet.freeze_panes(0 if len(tables) > 1 else 1 + bool(tables[0].groups), 1)

    def _sheet(self, name: str, rows: Rows) -> Any:
        sheet = self.workbook.add_worksheet(name)
        for column in range(max(map(len, rows))):
            texts = (_text(row[column]) for row in rows[:1000] if column < len(row))
            sheet.set_column(column, column, min(WIDEST, 4 + max(map(width, texts), default=0)))
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_header("&L " + self._caption[:100].replace("&", "&&") + "&R&A, page &P")
        return sheet

    def _style(self, look: str, number_format: str) -> Any:
        if (look, number_format) not in self._styles:
            self._styles[look, number_format] = self.workbook.add_format(_LOOKS[look] | {"num_format": number_format})
        return self._styles[look, number_format]

    def _write_row(self, sheet: Any, line: int, row: Sequence[object], look: str) -> None:
        for column, cell in enumerate(row):
            if isinstance(cell, Change):
                # Excel cannot show a negative time, so a difference of times is in decimal hours.
                is_time = isinstance(cell.amount, Hours)
                digits = '#,##0.00" h"' if is_time else _KINDS.get(type(cell.amount), ("#,##0", 1))[0]
                style = self._style(look, f"+{digits};-{digits};{digits}")
                sheet.write_number(line, column, cell.amount / (HOUR if is_time else 1), style)
            elif isinstance(cell, int | float) and not isinstance(cell, bool):
                number_format, unit = _KINDS.get(type(cell), ("General", 1))
                value = cell / unit + EPOCH_SERIAL * isinstance(cell, Moment | Date)
                sheet.write_number(line, column, value, self._style(look, number_format))
            elif cell not in (None, ""):
                # As text, so that editing the cell does not make it a formula either.
                _write_text(sheet, line, column, str(cell), self._style(look, "@"))
            elif look != "plain":
                sheet.write_blank(line, column, None, self._style(look, "General"))


@contextmanager
def new_book(out: io.BytesIO, caption: str = "") -> Iterator[Book]:
    """`caption` heads each printed page."""
    from xlsxwriter import Workbook

    with Workbook(out, {"in_memory": True, "nan_inf_to_errors": True}) as workbook:
        yield Book(workbook, printable(caption))


def workbook_bytes(sheets: Mapping[str, Rows]) -> bytes:
    """A sheet for each table, whose first row is its header."""
    with new_book(out := io.BytesIO()) as book:
        for name, rows in sheets.items():
            book.add_rows(name, rows)
    return out.getvalue()


def _text(cell: object) -> str:
    return cell_text(cell) if isinstance(cell, Change | int | float) else str(cell)


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    # The library takes a string of this shape for rich text of its own, and would copy it into the XML unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(line, column, text, style)
