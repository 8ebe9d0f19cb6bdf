"""CSV that a spreadsheet shows as text and does not run."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Literal

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_OFFSET = re.compile(r"[+-]\d\d:\d\d( until \d{4}-\d\d-\d\d \d\d:\d\dZ then [+-]\d\d:\d\d)*")
COMMENT_MARKS = r"#|//|%|-- |; "
# What a spreadsheet shows for a formula that fails, in its main languages.
ERROR_NAMES = (
    r"#(?:N/[ADBV]|NV|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR|BEZUG|WERT|ZAHL|VALEUR|¡REF|¡VALOR|RIF|VALORE)!"
    r"|(?:NAME|NOM|NOME|¿NOMBRE)\?)(?![\w/])"
)
# A quick test for any cell that needs guarding or quoting. A UTC offset in a zone column needs neither.
_RISKY = re.compile(rf"[,\n](?!\w)\"?(?:['=@\t]|(?=[+-])(?!{_OFFSET.pattern}[,\n])|{COMMENT_MARKS})")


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
    table = list(rows)
    text = _written(table, csv.QUOTE_MINIMAL)
    if "\r" not in text and not _RISKY.search(f"\n{text}"):
        return text
    lines = []
    for row in table:
        cells = [guarded(cell) if isinstance(cell, str) else cell for cell in row]
        # Unquoted, a leading # would read as a comment and a carriage return as the row's end.
        fragile = re.match(COMMENT_MARKS, str(cells[0])) or any("\r" in c for c in cells if isinstance(c, str))
        lines.append(_written([cells], csv.QUOTE_ALL if fragile else csv.QUOTE_MINIMAL))
    return "".join(lines)


def spreadsheet_csv(rows: Iterable[Sequence[object]]) -> str:
    """With a byte order mark where needed, because Excel garbles accents without one."""
    text = csv_text(rows)
    return text if text.isascii() else "\ufeff" + text


def _written(rows: Iterable[Sequence[object]], quoting: Literal[0, 1]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n", quoting=quoting).writerows(rows)
    return out.getvalue()
