"""CSV that a spreadsheet shows as text and does not run."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_OFFSET = re.compile(r"[+-]\d\d:\d\d( until \d{4}-\d\d-\d\d \d\d:\d\dZ then [+-]\d\d:\d\d)*")


def guarded(text: str) -> str:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    return "'" + text if _FORMULA.match(text) and not _OFFSET.fullmatch(text) else text


def unguarded(text: str) -> str:
    """The text of a cell that is guarded by an apostrophe, or written as ="058" to keep its zeros."""
    if text.startswith("'") and _FORMULA.match(text):
        return text[1:]
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Rows as CSV. Strings are guarded; numbers are not."""
    out = io.StringIO()
    plain = csv.writer(out, lineterminator="\n")
    quoted = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        cells = [guarded(cell) if isinstance(cell, str) else cell for cell in row]
        # Unquoted, a leading # would read as a comment and a carriage return as the row's end.
        fragile = str(cells[0]).startswith(("#", "//", "%")) or any("\r" in c for c in cells if isinstance(c, str))
        (quoted if fragile else plain).writerow(cells)
    return out.getvalue()
