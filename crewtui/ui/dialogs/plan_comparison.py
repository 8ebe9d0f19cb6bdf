"""An opened plan's faults, and its figures beside ours."""

from collections.abc import Mapping, Sequence

from crewtui.text import counted, money, shortened
from crewtui.ui.draw.lines import Line, span, table, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.workspace.bill import is_surcharge
from crewtui.workspace.lineup import Lineup, Totals

MOST_FAULTS, LONGEST_NAME = 200, 32


def _figures(lineup: Lineup, opened: Lineup, totals: Totals) -> dict[str, str]:
    bill = totals.bill
    return {
        "Faults": f"{len(lineup.faults):,}",
        "Cost": money(lineup.cost),
        **{f"  of it: {item.label}": money(item.cost) for item in bill.items if is_surcharge(item.key)},
        "Uncovered legs": f"{len(lineup.uncovered):,}",
        **(
            {"Soft quotas' charges": money(bill.quota_charge)} if any(not use.is_hard for _, use in bill.quotas) else {}
        ),
        "Objective": money(lineup.objective),
        "  against the opened plan": ""
        if lineup is opened
        else money(lineup.objective - opened.objective, signed=True),
        "Pairings": f"{len(lineup.pairings):,}",
        "  shared with it": "" if lineup is opened else f"{len(lineup.place.keys() & opened.place.keys()):,}",
        "Crew days": f"{lineup.crew_days:,}",
        "Deadheads": f"{totals.deadheads:,}",
        "Layovers": f"{totals.layovers:,}",
        **{f"Quota: {label}": str(use._replace(day="")) for label, use in bill.quotas},
    }


def comparison_lines(
    lineups: Mapping[str, Lineup], totals: Sequence[Totals], styles: TextStyles, width: int
) -> list[Line]:
    """The first is the opened plan."""
    opened = next(iter(lineups.values()))
    columns = {title: _figures(one, opened, sums) for (title, one), sums in zip(lineups.items(), totals, strict=True)}
    fullest = max(columns.values(), key=len)  # only a plan that pays fares lists them
    rows = [[("", styles.text), *((title, styles.title) for title in columns)]]
    rows += [
        [
            (shortened(name, LONGEST_NAME), styles.muted),
            *((column.get(name, "0"), styles.text) for column in columns.values()),
        ]
        for name in fullest
    ]
    lines = table(rows, gap=3)
    if opened.faults:
        lines += [[], [span(f"The opened plan has {counted(len(opened.faults), 'fault')}", styles.title)]]
        lines += [line for fault in opened.faults[:MOST_FAULTS] for line in wrapped(str(fault), width, styles.bad)]
    return lines
