"""Tables as an Excel workbook."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

from crewtui.text import width

WIDEST = 70


def workbook_bytes(sheets: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """A sheet for each table, whose first row is its header. Strings stay text, whatever they look like."""
    from xlsxwriter import Workbook

    out = io.BytesIO()
    with Workbook(out, {"in_memory": True, "nan_inf_to_errors": True}) as book:
        heading = book.add_format({"bold": True, "bg_color": "#E4EAF2", "bottom": 1})
        text = book.add_format({"num_format": "@"})  # so that editing the cell does not make it a formula either
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    if isinstance(cell, int | float) and not isinstance(cell, bool):
                        sheet.write_number(line, column, cell)
                    elif cell not in (None, ""):
                        _write_text(sheet, line, column, str(cell), text if line else heading)
            for column, cells in enumerate(zip(*rows[:1000], strict=False)):
                sheet.set_column(column, column, min(WIDEST, 4 + max(width(str(cell)) for cell in cells)))
            sheet.freeze_panes(1, 0)
            if len(rows[0]) > 2:
                sheet.autofilter(0, 0, len(rows) - 1, len(rows[0]) - 1)
    return out.getvalue()


def _write_text(sheet: Any, line: int, column: int, text: str, style: Any) -> None:
    # The library takes a string of this shape for rich text of its own, and would copy it into the XML unescaped.
    if text.startswith("<r>") and text.endswith("</r>"):
        sheet.write_rich_string(line, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(line, column, text, style)
