"""Text as rows of cells, whatever separates them."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice

from crewtui.files.cells import COMMENT_MARKS, ERROR_NAMES
from models.domain.errors import InputError

Row = tuple[int, list[str]]  # a line's number and its cells
SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
HEAD = 300  # the number of lines read to recognise a file's format
COMMENT = re.compile(rf"\s*(?!{ERROR_NAMES})({COMMENT_MARKS})")
UNCLOSED = 'a quotation mark (") opens a cell and is not closed'
NO_CONTENT = re.compile(r"[\s,;|:+=_\"\-─-╿]*|```\w*\s*")  # an empty row, a rule, or a Markdown fence


@dataclass
class Grid:
    """A table before anything is known of its columns. Comments are rows too, because a header may look like one."""

    rows: list[Row]
    form: str  # how the cells were found, in words for the user
    comments: set[int] = field(default_factory=set)  # line numbers
    sheet: str = ""
    separator: str = ""
    faults: dict[int, str] = field(default_factory=dict)  # by line: why its cells are in doubt

    def mended(self, mends: Mapping[int, Sequence[str]]) -> "Grid":
        """With other cells in these lines, or none."""
        rows = ((line, list(mends[line]) if line in mends else cells) for line, cells in self.rows)
        faults = {line: cause for line, cause in self.faults.items() if line not in mends}
        return replace(self, rows=[row for row in rows if row[0] not in mends or any(row[1])], faults=faults)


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
    """As `split_separated`, but a row that cannot be split is refused."""
    grid = split_separated(text)
    for line, cause in grid.faults.items():
        raise InputError(f"{name}, line {line}: {cause}")
    return grid


def split_separated(text: str) -> Grid:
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
            cells, further = _quoted_row(lines, number - 1, separator)
            if not cells:
                cells, grid.faults[number] = line.split(separator), UNCLOSED
            elif further:
                next(islice(numbered, further - 1, None))
        else:
            cells = line.split(separator)
        grid.rows.append((number, list(map(str.strip, cells))))
    return grid


def _quoted_row(lines: list[str], start: int, separator: str) -> tuple[list[str], int]:
    """A row with quotes, and how many further lines it takes. No cells if a quotation mark is not closed."""

    def rest() -> Iterator[str]:
        for place in range(start, len(lines)):
            yield f"{lines[place]}\n"
        raise csv.Error

    reader = csv.reader(rest(), delimiter=separator, skipinitialspace=True)
    try:
        cells = next(reader)
    except csv.Error:
        return [], 0
    # Two stray quotation marks would turn the rows between them into one cell.
    if reader.line_num > 1 and any(cell.count(separator) >= max(3, len(cells) - 1) for cell in cells if "\n" in cell):
        return [], 0
    return cells, reader.line_num - 1
