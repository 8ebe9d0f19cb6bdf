"""Tables in HTML and in Excel's XML of 2003. Many programs save either under the name of a workbook."""

import re
from html.parser import HTMLParser

from crewtui.files import size_limits
from crewtui.files.flights.formats.grid import Grid
from models.domain.errors import InputError

WIDEST = 1_000  # cells
_ROWS, _CELLS = {"tr", "row"}, {"td", "th", "cell"}
_BREAKS = {"p", "div", "br", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"}
_UNSHOWN = {"script", "style", "title", "xml", "comment", "documentproperties", "excelworkbook", "worksheetoptions"}


def _count(text: str | None, default: int) -> int:
    return min(int(text), WIDEST) if text and text.isdecimal() and len(text) < 9 else default


class _Page(HTMLParser):
    """The rows of all the tables. Text between them is a row of one cell, as a title is in a text file."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.name, self.size = name, 0
        self.rows: list[list[str]] = []
        self._row: list[str] = []
        self._words: list[str] = []
        self._spans: tuple[int, int] | None = None  # of the open cell: its columns and its rows
        self._held: dict[int, tuple[str, int]] = {}  # by column: a cell that spans rows, and the last of them
        self._unshown = ""

    def _fill(self, width: int) -> None:
        """Step over the columns that cells of earlier rows reach into, and on to this width."""
        while (held := self._held.get(len(self._row), ("", -1)))[1] >= len(self.rows) or len(self._row) < width:
            self._row.append(held[0] if held[1] >= len(self.rows) else "")

    def _end_cell(self) -> None:
        text, self._words = " ".join("".join(self._words).split()), []
        if self._spans:
            columns, rows = self._spans
            for cell in (text, *[""] * (columns - 1)):
                self._held[len(self._row)] = cell, len(self.rows) + rows - 1
                self._row.append(cell)
            self._spans = None
            self._fill(0)
            self.size += columns
        elif text and not self._row:
            self.rows.append([text])

    def end_row(self) -> None:
        self._end_cell()
        if self._row:
            self.rows.append(self._row)
            self._row, self.size = [], self.size + len(self._row)
        if self.size > size_limits.SHEET_CELLS:
            raise InputError(f"{self.name}: its tables span more than the limit of {size_limits.SHEET_CELLS:,} cells")

    def _boundary(self, tag: str) -> None:
        if tag in _ROWS or tag == "table":
            self.end_row()
            self._held = {} if tag == "table" else self._held
        elif tag in _CELLS or (tag in _BREAKS and not self._spans):
            self._end_cell()
        elif tag in _BREAKS:
            self._words.append(" ")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag, given = tag.rpartition(":")[2], {name.rpartition(":")[2]: value for name, value in attrs}
        self._unshown = self._unshown or tag * (tag in _UNSHOWN)
        self._boundary(tag)
        if tag in _CELLS:
            self._fill(_count(given.get("index"), 1) - 1)
            across, down = (_count(given.get(name), 0) + 1 for name in ("mergeacross", "mergedown"))
            self._spans = _count(given.get("colspan"), across), _count(given.get("rowspan"), down)

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        self._unshown = "" if tag == self._unshown else self._unshown
        self._boundary(tag)

    def handle_data(self, data: str) -> None:
        if not self._unshown:
            self._words.append(data)


def split_markup(text: str, name: str) -> Grid:
    page = _Page(name)
    try:
        page.feed(
            re.sub(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", lambda found: found[1].replace("<", "&lt;"), text, flags=re.S)
        )
        page.close()
    except AssertionError as error:  # the parser's way to refuse a declaration
        raise InputError(f"{name}: this is not valid HTML: {error}") from None
    page.end_row()
    form = "XML table" if text.lstrip().startswith("<?xml") and "<html" not in text[:2000].lower() else "HTML table"
    return Grid([(number, cells) for number, cells in enumerate(page.rows, 1) if any(cells)], form)
