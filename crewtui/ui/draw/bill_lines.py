"""A plan's cost item by item, and its quotas, as lines."""

from rich.style import Style

from crewtui.text import money
from crewtui.text import width as text_width
from crewtui.ui.draw.lines import Line, bar, cell, span
from crewtui.ui.draw.theme import TextStyles
from crewtui.workspace.bill import Bill, share_used
from models.evaluate.effects import QuotaUse

TIGHT = 0.95
SHORTEST_BAR, LONGEST_BAR, SHORTEST_NAME = 5, 20, 16


def use_style(use: QuotaUse, styles: TextStyles) -> Style:
    return styles.bad if use.beyond else styles.accent if share_used(use) >= TIGHT else styles.leg


def use_text(use: QuotaUse) -> str:
    return str(use) + (f", pays {money(use.charge)}" if use.charge else ", broken" if use.beyond else "")


def _use_within(use: QuotaUse, width: int) -> str:
    """The day gives way, and then the charge, so that no figure is cut."""
    dayless = use._replace(day="")
    return next((text for text in (use_text(use), use_text(dayless)) if len(text) <= width), str(dayless))


def cost_lines(rows: list[tuple[str, float]], styles: TextStyles, width: int, most: int | None = None) -> list[Line]:
    """Where there are more than `most`, the smallest share a line."""
    if most is not None and len(rows) > most > 0:
        ranked = sorted(rows, key=lambda row: -row[1])
        rest = ranked[most - 1 :]
        rows = [*ranked[: most - 1], (f"{len(rest)} more", sum(cost for _, cost in rest))]
    amounts = [(label, money(cost)) for label, cost in rows]
    return [[cell(label, width - len(text) - 2), span("  "), span(text, styles.strong)] for label, text in amounts]


def quota_lines(bill: Bill, styles: TextStyles, width: int, most: int | None = None) -> list[Line]:
    """Where there are more than `most`, the tightest are shown."""
    quotas, left = list(bill.quotas), 0
    if most is not None and len(quotas) > most > 0:
        quotas, left = sorted(quotas, key=lambda one: -share_used(one[1]))[: most - 1], len(quotas) - most + 1
    longest = max((text_width(label) for label, _ in quotas), default=0)
    texts = [_use_within(use, width - min(longest, SHORTEST_NAME) - 2) for _, use in quotas]
    size = max(map(len, texts), default=0)
    name = min(longest, max(1, width - size - 2)) + 2
    room = min(LONGEST_BAR, width - name - size - 1)
    lines = []
    for (label, use), text in zip(quotas, texts, strict=True):
        gauge = [*bar(share_used(use), room, use_style(use, styles), styles.faint), span(" ")]
        figures = span(text, styles.bad if use.beyond else styles.strong)
        lines.append([cell(label, name - 2), span("  "), *(gauge if room >= SHORTEST_BAR else ()), figures])
    return lines + [[span(f"{left} more", styles.muted)]] * bool(left)
