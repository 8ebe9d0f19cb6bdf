"""A small line plot in Braille dots, two across and four down in each cell."""

from collections.abc import Sequence
from itertools import pairwise

from rich.style import Style

from crewtui.text import money
from crewtui.ui.draw.lines import Line, cell, span
from crewtui.ui.draw.theme import TextStyles

BRAILLE = 0x2800
DOTS = ((0x01, 0x02, 0x04, 0x40), (0x08, 0x10, 0x20, 0x80))
Points = Sequence[tuple[float, float]]


def plot(
    series: Sequence[tuple[Points, Style]], width: int, height: int, styles: TextStyles, ceiling: float | None = None
) -> list[Line]:
    """Each series as steps, with the highest and lowest value at the left. Values are cut off at `ceiling`."""
    values = [y for points, _ in series for _, y in points]
    if not values or height < 2:
        return []
    low, high = min(values), max(values) if ceiling is None else min(ceiling, max(values))
    labels = {0: money(round(high)), height - 1: money(round(low))}
    margin = max(map(len, labels.values()))
    columns = max(1, width - margin - 1)
    end = max(x for points, _ in series for x, _ in points) or 1
    grid: dict[tuple[int, int], tuple[int, Style]] = {}
    for points, style in series:
        dots = [
            (round(x / end * (2 * columns - 1)), round((high - min(y, high)) / ((high - low) or 1) * (4 * height - 1)))
            for x, y in points
        ]
        for (x, y), (next_x, next_y) in pairwise(dots):
            level = [(step, y) for step in range(x, next_x)]
            drop = [(next_x, step) for step in range(min(y, next_y), max(y, next_y) + 1)]
            for across, down in level + drop:
                at = across // 2, down // 4
                grid[at] = grid.get(at, (0, style))[0] | DOTS[across % 2][down % 4], style
    lines = []
    for row in range(height):
        line = [
            cell(labels.get(row, ""), margin, styles.muted, right=True),
            span("┤" if row in labels else "│", styles.faint),
        ]
        for column in range(columns):
            pattern, style = grid.get((column, row), (0, styles.text))
            line.append(span(chr(BRAILLE + pattern) if pattern else " ", style))
        lines.append(line)
    return lines
