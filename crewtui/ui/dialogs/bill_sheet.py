"""The plan's objective item by item, and its use of each quota."""

from crewtui.text import counted
from crewtui.ui.draw.bill_lines import cost_lines, quota_lines
from crewtui.ui.draw.lines import Line, span
from crewtui.ui.draw.theme import TextStyles
from crewtui.workspace.bill import Bill
from crewtui.workspace.lineup import Lineup

COST_WIDTH = 60


def bill_lines(lineup: Lineup, bill: Bill, styles: TextStyles, width: int) -> list[Line]:
    rows = [(f"  {item.label}", item.cost) for item in bill.items] + [("Cost", lineup.cost)]
    beyond = [(f"  {label}, beyond its limit", use.charge) for label, use in bill.quotas if use.charge]
    if lineup.uncovered:
        left = round(lineup.objective - lineup.cost - bill.quota_charge, 6)
        beyond.append((f"  {counted(len(lineup.uncovered), 'uncovered leg')}", left))
    rows += [*beyond, ("Objective", lineup.objective)] if beyond else []
    lines = cost_lines(rows, styles, min(width, COST_WIDTH))
    return [*lines, [], [span("Quotas", styles.title)], *quota_lines(bill, styles, width)] if bill.quotas else lines
