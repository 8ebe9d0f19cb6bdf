"""The report as lines of text, for the command line and for the app. Each piece of a line has a tone."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, zip_longest
from math import ceil
from typing import Literal

from crewtui.text import WEEKDAYS, day_text, printable, shortened
from crewtui.text import width as text_width
from crewtui.workspace.report.crews import CrewPlot
from crewtui.workspace.report.sections import PlanReport, Section
from crewtui.workspace.report.tables import Table, cell_text
from models.domain.schedule import DAY, Period

Tone = Literal["text", "strong", "muted", "title", "leg", "accent", "bad"]
Line = list[tuple[str, Tone]]
BLOCKS, LIMIT, BEYOND, RULE = " ▁▂▃▄▅▆▇█", "╌", "!", "─"
PLAIN_GLYPHS = str.maketrans(f"{BLOCKS}{LIMIT}{RULE}┤│−", " ..::####--||-")
PLOT_ROWS, PLOT_GAP, NARROWEST_PLOT = 5, 3, 34
NARROWEST_NAME = 16
PLOT_NOTE = f"The pairings that touch each day. {LIMIT} is a quota's limit, and {BEYOND} marks a day beyond it."


def _paragraph(text: str, width: int, tone: Tone = "muted", indent: str = "") -> list[Line]:
    return [[(row, tone)] for row in textwrap.wrap(printable(text), max(width, 20), subsequent_indent=indent)]


def _padded(text: str, size: int, right: bool = False) -> str:
    while text_width(text) > size:
        text = shortened(text, len(text) - 1)
    space = " " * (size - text_width(text))
    return space + text if right else text + space


def _spans(groups: Sequence[str], places: Iterable[int]) -> list[list[int]]:
    """These columns, parted wherever a group starts."""
    spans: list[list[int]] = []
    for place in places:
        spans += [[]] * (not spans or not groups or bool(groups[place]))
        spans[-1].append(place)
    return spans


def _blocks(widths: Sequence[int], groups: Sequence[str], gap: int, width: int) -> Iterator[list[int]]:
    """The columns in as many blocks as it takes. Each starts with the first column. A group that fits stays whole."""

    def fits(places: Sequence[int]) -> bool:
        return sum(widths[place] + gap for place in places) - gap <= width

    block = [0]
    for span in _spans(groups, range(1, len(widths))):
        for part in [span] if fits([0, *span]) else [[place] for place in span]:
            if len(block) > 1 and not fits([*block, *part]):
                yield block
                block = [0]
            block += part
    yield block


def _group_line(groups: Sequence[str], block: Sequence[int], widths: Sequence[int], gap: int) -> str:
    """Each title heads a rule over its columns, also where its group runs on into another block."""
    parts = [" " * widths[0]]
    for span in _spans(groups, block[1:]):
        title = printable(next(filter(None, groups[span[0] :: -1]), ""))
        spare = sum(widths[place] + gap for place in span) - gap - text_width(title)
        parts.append(title + (" " + RULE * (spare - 1) if title and spare > 1 else " " * spare))
    return (" " * gap).join(parts).rstrip()


def _widths(cells: Sequence[Sequence[str]]) -> list[int]:
    return [max(map(text_width, column)) for column in zip(*cells, strict=True)]


def _folded(cells: Sequence[list[str]]) -> list[list[str]]:
    """With a header of two lines: a title that is wider than its column's cells is parted at its last space."""
    titles = zip(cells[0], _widths(cells[1:]), strict=True)
    parts = [title.rpartition(" ") if text_width(title) > size else ("", "", title) for title, size in titles]
    return [[upper for upper, _, _ in parts], [lower for _, _, lower in parts], *cells[1:]]


def table_lines(table: Table, width: int, most: int | None = None) -> list[Line]:
    """A table that is too wide goes on below itself. Of a ranked one, `most` rows are shown."""
    rows = table.rows[:most] if table.is_ranked else table.rows
    left_out = len(table.rows) - len(rows)
    cells = [[printable(cell_text(cell)) for cell in row] for row in (table.header, *rows, table.total) if row]
    notes = [f"The total includes {left_out:,} more." if table.total else f"There are {left_out:,} more."]
    closing = _paragraph(" ".join([*notes * bool(left_out), table.note]), width)
    lines = _paragraph(table.title, width, "title")
    if len(table.header) == 1:
        return [*lines, *(line for (text,) in cells[1:] for line in _paragraph(text, width, "bad", "  ")), *closing]
    heads, numeric = 1, table.numeric
    if sum(_widths(cells)) + 2 * (len(table.header) - 1) > width and any((folded := _folded(cells))[0]):
        heads, cells = 2, folded
    widths = _widths(cells)
    gap = 2 if sum(widths) + 2 * (len(widths) - 1) <= width or len(widths) < 12 else 1
    starts = [place for place, title in enumerate(table.groups) if title]
    for start, end in pairwise([*starts, len(widths) + 1]):  # each group has room for its title
        widths[start] += max(0, text_width(table.groups[start]) + gap - sum(size + gap for size in widths[start:end]))
    excess = sum(widths) + gap * (len(widths) - 1) - width
    widths[0] = min(widths[0], max(NARROWEST_NAME, width // 3, widths[0] - excess))
    for number, block in enumerate(_blocks(widths, table.groups, gap, width)):
        lines += [[]] * bool(number)
        lines += [[(_group_line(table.groups, block, widths, gap), "muted")]] if table.groups else []
        for place, row in enumerate(cells):
            tone: Tone = "muted" if place < heads else "strong" if table.total and row is cells[-1] else "text"
            lines.append([((" " * gap).join(_padded(row[n], widths[n], n in numeric) for n in block).rstrip(), tone)])
    return lines + closing


def _day_axis(days: Sequence[int], pitch: int, period: Period) -> str:
    """The weekdays, or a date at the first column and then wherever a week begins and there is room."""
    line = ""
    for place, day in enumerate(days):
        at = place * pitch
        if period is Period.WEEKLY:
            line = line.ljust(at) + WEEKDAYS[day][: max(1, pitch - 1)]
        elif period is Period.DATED and (not place or (at > len(line) and (day - days[0]) % 7 == 0)):
            label = day_text(day * DAY, period)[5:]
            line = line.ljust(at) + label if not place or at + len(label) <= len(days) * pitch + 1 else line
    return line


def _plot_lines(plot: CrewPlot, plan: str, width: int, period: Period) -> list[Line]:
    """Columns of blocks. Where there are more days than room, a column stands for the busiest of several."""
    crews, top = plot.crews[plan], plot.top
    margin = len(f"{top:g}")
    room = width - margin - 1
    each = ceil(len(crews) / room)
    runs = [range(start, min(start + each, len(crews))) for start in range(0, len(crews), each)]
    places = [max(run, key=lambda n: (plot.is_beyond(n, crews[n]), crews[n])) for run in runs]
    pitch = min(4, room // len(places))
    per_row = top / (PLOT_ROWS - 0.5)  # the top lies in the middle of a row, where a limit's line is drawn

    def column(place: int, row: int) -> Iterator[tuple[str, Tone]]:
        count, limits = crews[place], (plot.at_most[place], plot.at_least[place])
        eighths = min(8, max(0, max(bool(count), round(8 * count / per_row)) - 8 * row))
        behind = LIMIT if row in [int(limit / per_row) for limit in limits if limit is not None] else " "
        filled = max(1, pitch - 1) if eighths else 0
        yield BLOCKS[eighths] * filled, "bad" if plot.is_beyond(place, count) else "leg"
        yield behind * (pitch - filled), "accent"

    lines: list[Line] = []
    for row in reversed(range(PLOT_ROWS)):
        label = f"{top:g}┤" if row == PLOT_ROWS - 1 else "│"
        lines.append([(label.rjust(margin + 1), "muted"), *(part for n in places for part in column(n, row))])
    marks = "".join((BEYOND * plot.is_beyond(n, crews[n])).ljust(pitch) for n in places).rstrip()
    lines += [[(" " * (margin + 1) + marks, "bad")]] * bool(marks)
    axis = _day_axis([plot.days[run[0]] for run in runs], pitch, period)
    return lines + [[(" " * (margin + 1) + axis, "muted")]] * bool(axis)


def _panel(plot: CrewPlot, plan: str, width: int, period: Period) -> list[Line]:
    title = plot.title + (f": {plan}" if len(plot.crews) > 1 else "")
    remark = plot.remark(plan) + (f"; part of {plot.pool}" if plot.pool else "")
    head: list[Line] = [[(_padded(printable(title), width), "strong")], *_paragraph(remark, width)]
    return head if period is Period.DAILY else head + _plot_lines(plot, plan, width, period)


def _beside(panels: Sequence[list[Line]], size: int) -> Iterator[Line]:
    for parts in zip_longest(*panels, fillvalue=Line()):
        line: Line = []
        for part in parts:
            line += [*part, (" " * (size + PLOT_GAP - sum(text_width(text) for text, _ in part)), "text")]
        yield line[:-1]


def plot_lines(plots: Sequence[CrewPlot], width: int, period: Period) -> list[Line]:
    """As many side by side as fit; two plans' plots of a base stay together."""
    plans = list(plots[0].crews)
    fitting = max(1, (width + PLOT_GAP) // (max(NARROWEST_PLOT, len(plots[0].days) + 4) + PLOT_GAP))
    across = min(fitting - fitting % len(plans) or 1, len(plots) * len(plans))
    size = (width + PLOT_GAP) // across - PLOT_GAP
    panels = [_panel(plot, plan, size, period) for plot in plots for plan in plans]
    lines: list[Line] = [[("Crews a day", "title")]]
    lines += _paragraph(PLOT_NOTE, width) if period is not Period.DAILY else []
    for start in range(0, len(panels), across):
        lines += [[], *_beside(panels[start : start + across], size)]
    return lines


def heading_lines(report: PlanReport, width: int) -> list[Line]:
    return _paragraph(str(report.heading), width, "text") + _paragraph(report.legend, width)


def section_lines(section: Section, period: Period, width: int, most: int | None = None) -> list[Line]:
    parts = [table_lines(table, width, most) for table in section.tables]
    parts += [plot_lines(section.plots, width, period)] if section.plots else []
    return [line for part in parts for line in (Line(), *part)][1:]


def report_text(report: PlanReport, width: int, most: int | None = None) -> str:
    lines = heading_lines(report, width)
    for section in report.sections:
        lines += [[], *section_lines(section, report.period, width, most)]
    return "".join("".join(text for text, _ in line).rstrip() + "\n" for line in lines)
