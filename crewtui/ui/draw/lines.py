"""Lines of styled text. Nothing here reads markup, so a user's text stays text."""

import textwrap
from collections.abc import Iterable, Sequence

from rich.cells import cell_len, set_cell_size
from rich.segment import Segment
from rich.style import Style

from crewtui.text import printable

Line = list[Segment]
NO_STYLE = Style()


def span(text: str, style: Style = NO_STYLE) -> Segment:
    return Segment(printable(text), style)


def cell(text: str, width: int, style: Style = NO_STYLE, *, right: bool = False) -> Segment:
    """Exactly `width` cells: padded, or cut with an ellipsis."""
    text = printable(text)
    if (spare := width - cell_len(text)) < 0:
        return Segment(set_cell_size(text, width - 1) + "…" if width > 0 else "", style)
    return Segment(" " * spare + text if right else text + " " * spare, style)


def length(line: Line) -> int:
    return cell_len(plain(line))


def plain(line: Line) -> str:
    return "".join([segment.text for segment in line])


def fit(line: Line, width: int) -> Line:
    """Exactly `width` cells."""
    if (spare := width - length(line)) >= 0:
        return [*line, span(" " * spare)]
    if width <= 0:
        return []
    kept = Segment.adjust_line_length(line, width - 1)
    return [*kept, Segment("…", kept[-1].style if kept else NO_STYLE)]


def spread(left: Line, right: Line, width: int) -> Line:
    """One part at each end; the left one gives way."""
    return fit([*fit(left, width - length(right) - 1), span(" "), *right], width)


def joined(parts: Iterable[Line], separator: Segment, width: int | None = None) -> Line:
    """As many of the parts as fit whole."""
    line: Line = []
    for part in parts:
        longer = [*line, separator, *part] if line else part
        if width is not None and line and length(longer) > width:
            break
        line = longer
    return line


def wrapped(text: str, width: int, style: Style = NO_STYLE) -> list[Line]:
    """A paragraph for each line of the text, keeping its indent."""
    lines: list[Line] = []
    for paragraph in map(printable, text.split("\n")):
        indent = " " * min(len(paragraph) - len(paragraph.lstrip()), max(0, width // 2))
        rows = textwrap.wrap(paragraph, max(8, width), subsequent_indent=indent, break_on_hyphens=False)
        lines += [[span(row, style)] for row in rows or [""]]
    return lines


def table(rows: Sequence[Sequence[tuple[str, Style]]], right_from: int = 1, gap: int = 2) -> list[Line]:
    """Aligned columns, those from `right_from` on to the right."""
    widths = [max(cell_len(printable(text)) for text, _ in column) for column in zip(*rows, strict=True)]
    return [
        joined(
            ([cell(text, widths[n], style, right=n >= right_from)] for n, (text, style) in enumerate(row)),
            span(" " * gap),
        )
        for row in rows
    ]


def bar(share: float, width: int, filled: Style, empty: Style) -> Line:
    cells = max(0, min(width, round(share * width)))
    return [span("━" * cells, filled), span("╌" * (width - cells), empty)]
