"""Tables whose columns are set apart by spaces, as they are printed or typed."""

import re
from collections import Counter

from crewtui.files.flights.formats.grid import COMMENT, HEAD, NO_CONTENT, Grid, lines_of
from crewtui.files.flights.values.content import kind_of
from crewtui.files.flights.values.vocabulary import meaning_of

Span = tuple[int, int]
_TIME = re.compile(r"\b\d{1,2}[:.h]\d\d|(?<![-/.\d])\d{3,4}(?![-/.\d])")
_SPACED_DAYS = re.compile(r"(?<!\S)[1-7]{1,6}(?: {1,5}[1-7]{1,6}(?!\S))+")
# A word, or a few that make one value.
_VALUE = re.compile(
    r"""(?: \d{1,2}\ [a-z]{3,9}\ (?:19|20)\d\d\b | \d+h\ \d\d?m\w* | \d+\ min\b | (?:every|except)\ \S+ | \S+ )
        (?: (?<=[-/.]\d\d)\ \d\d?:\d\d\S* | (?<=[-/.]\d{4})\ \d\d?:\d\d\S* )?
        (?: (?<=\d)\ [ap]\.?m\b\S* )?
        (?: (?<=[\dm])\ \(?\+\d\)?(?!\S) )?""",
    re.IGNORECASE | re.VERBOSE,
)


def _spans(line: str) -> list[Span]:
    return [match.span() for match in _VALUE.finditer(line)]


def _days_closed_up(match: re.Match[str]) -> str:
    """Join 1 3 5 into the one value 1.3.5. Each digit is in its weekday's position, or one space after the last."""
    text = match[0]
    digits = text.replace(" ", "")
    in_place = all(mark == " " or int(mark) - int(text[0]) == place for place, mark in enumerate(text))
    return text.replace(" ", ".") if list(digits) == sorted(set(digits)) and (in_place or "  " not in text) else text


def _between_gutters(lines: list[list[Span]]) -> list[Span]:
    """The ranges of character positions in which any line has text."""
    columns: list[Span] = []
    for start, end in sorted({span for spans in lines for span in spans}):
        if columns and start <= columns[-1][1]:
            columns[-1] = (columns[-1][0], max(end, columns[-1][1]))
        else:
            columns.append((start, end))
    return columns


def _by_position(line: str, spans: list[Span], columns: list[Span]) -> list[str]:
    """Each word goes to the column that it overlaps most, or lies nearest to."""
    cells: list[list[str]] = [[] for _ in columns]
    for start, end in spans:
        overlaps = [min(end, right) - max(start, left) for left, right in columns]
        cells[overlaps.index(max(overlaps))].append(line[start:end])
    return [" ".join(words) for words in cells]


def _phrases(line: str) -> list[Span]:
    return [match.span() for match in re.finditer(r"\S+(?: \S+)*", line)]


def _heading(line: str, width: int, columns: list[Span]) -> list[str]:
    for spans in (_spans(line), _phrases(line)):
        if len(spans) == width:
            return [line[start:end] for start, end in spans]
    return _by_position(line, _spans(line), columns)


def split_aligned(text: str) -> Grid:
    """Rows of equally many words are split at spaces; where cells are empty or hold spaces, position decides."""
    grid = Grid([], "aligned text")
    lines = [(n, line.expandtabs()) for n, line in enumerate(lines_of(text), 1) if not NO_CONTENT.fullmatch(line)]
    if any("days" in meaning_of(word)[0] for _, line in lines[:20] for word in line.split()):
        lines = [(n, _SPACED_DAYS.sub(_days_closed_up, line)) for n, line in lines]
    dates = {n for n, line in lines if len(line.strip()) < 32 and kind_of(line.strip()) == "date"}  # as headings
    grid.comments = {number for number, line in lines if COMMENT.match(line)}
    asides = grid.comments | dates
    timed = {n: spans for n, line in lines if n not in asides and _TIME.search(line) and (spans := _spans(line))}
    widths = Counter(len(spans) for spans in timed.values() if len(spans) >= 3)
    if not widths:
        return grid
    width = max(widths, key=lambda count: (widths[count], count))
    usual = [spans for spans in timed.values() if len(spans) == width]
    columns = _between_gutters(usual[:HEAD])
    if not (is_aligned := len(columns) == width):
        columns = usual[0]
    starts, ends = {start for start, _ in columns}, {end for _, end in columns}
    body = False
    for number, line in lines:
        spans = timed.get(number) or _spans(line)
        in_step = is_aligned and sum(start in starts or end in ends for start, end in spans) >= max(3, 0.6 * len(spans))
        cells = [line[start:end] for start, end in spans]
        if number in dates:
            cells = [line.strip()]
        elif number in timed and (len(spans) == width or in_step):
            body = True
            cells = cells if len(spans) == width else _by_position(line, spans, columns)
        elif not body:
            cells = _heading(COMMENT.sub(lambda mark: " " * len(mark[0]), line, count=1), width, columns)
        elif abs(len(spans) - width) > 2 or not (number in timed or len(spans) == width):
            cells = [line.strip()]
        grid.rows.append((number, cells))
    return grid
