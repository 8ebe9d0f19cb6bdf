"""Text as rows of cells, whatever separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain

from crewtui.files.cells import COMMENT_MARKS
from models.domain.errors import InputError

Row = tuple[int, list[str]]  # a line's number and its cells
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
HEAD = 300  # the number of lines read to recognise a file's format
COMMENT = re.compile(rf"\s*({COMMENT_MARKS})")
NO_CONTENT = re.compile(r"[\s,;|:+=_\"\-─-╿]*|```\w*\s*")  # an empty row, a rule, or a Markdown fence


@dataclass
class Grid:
    """A table before anything is known of its columns. Comments are rows too, because a header may look like one."""

    rows: list[Row]
    form: str  # how the cells were found, in words for the user
    comments: set[int] = field(default_factory=set)  # line numbers
    sheet: str = ""
    separator: str = ""


def lines_of(text: str) -> list[str]:
    """Split at line ends only; `splitlines` would also split at control characters inside a cell."""
    return io.StringIO(text.replace("\r\r\n", "\n"), newline=None).read().split("\n")


def _cells(line: str, separator: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return []


def _likeliest_separator(lines: list[str]) -> str:
    sample = [line for line in lines[:HEAD] if not NO_CONTENT.fullmatch(line)]

    def fit(separator: str) -> tuple[int, int]:
        widths = Counter(width for line in sample if (width := len(_cells(line, separator))) >= 3)
        width, rows = max(widths.items(), key=lambda item: item[::-1], default=(0, 0))
        return widths.total() + rows, width

    return max(SEPARATORS, key=fit)


def _unwrapped(lines: list[str]) -> list[str]:
    """A spreadsheet that took each line for one cell saves it in quotes, perhaps with empty cells after it."""
    whole = re.compile(r'"((?:[^"]|"")*)"[,;]*')
    if not all(whole.fullmatch(line) for line in lines[:HEAD] if line):
        return lines
    return [match[1].replace('""', '"') if (match := whole.fullmatch(line)) else line for line in lines]


def split_text(text: str, name: str) -> Grid:
    """The rows of CSV, TSV and the like. Empty rows and rules are dropped, and cells are trimmed."""
    lines = _unwrapped(lines_of(text.replace("│", "|")))
    if declared := re.fullmatch(r'"?sep=(\\t|[^"\w])"?[,;\s]*', lines[0], re.IGNORECASE):
        separator, lines[0] = declared[1].replace("\\t", "\t"), ""
    else:
        separator = _likeliest_separator(lines)
    grid = Grid([], f"text separated by {SEPARATORS.get(separator, repr(separator))}", separator=separator)
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        is_marked = not line[:1].isalnum()  # few lines start with a mark, and the patterns are slow
        if is_marked and NO_CONTENT.fullmatch(line):
            continue
        if is_marked and COMMENT.match(line) and not line.lstrip().startswith(separator):
            grid.comments.add(number)
            cells = _cells(line, separator) or [line]
        elif '"' in line:
            cells = _quoted_row(line, numbered, separator, f"{name}, line {number}")
        else:
            cells = line.split(separator)
        grid.rows.append((number, list(map(str.strip, cells))))
    return grid


def _quoted_row(line: str, rest: Iterator[tuple[int, str]], separator: str, place: str) -> list[str]:
    """A row with quotes, which may take further lines from `rest`."""
    unclosed = InputError(f'{place}: a quotation mark (") opens a cell and is not closed')

    def further() -> Iterator[str]:
        yield from (f"{text}\n" for _, text in rest)
        raise unclosed

    try:
        cells = next(csv.reader(chain([f"{line}\n"], further()), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        raise unclosed from None
    # Two stray quotation marks would turn the rows between them into one cell.
    if any(cell.count(separator) >= max(3, len(cells) - 1) for cell in cells if "\n" in cell):
        raise unclosed
    return cells
