"""An opened plan's faults, and its figures beside ours."""

from collections.abc import Mapping

from crewtui.text import counted, money
from crewtui.ui.draw.lines import Line, span, table, wrapped
from crewtui.ui.draw.theme import TextStyles
from crewtui.workspace.lineup import Lineup
from crewtui.workspace.state import State

MOST_FAULTS = 200


def _figures(lineup: Lineup, opened: Lineup, state: State) -> dict[str, str]:
    totals = lineup.totals(state.timetable, state.profile)
    return {
        "Faults": f"{len(lineup.faults):,}",
        "Cost": money(lineup.cost),
        "Uncovered legs": f"{len(lineup.uncovered):,}",
        "Objective": money(lineup.objective),
        "  against the opened plan": ""
        if lineup is opened
        else money(lineup.objective - opened.objective, signed=True),
        "Pairings": f"{len(lineup.pairings):,}",
        "  shared with it": "" if lineup is opened else f"{len(lineup.place.keys() & opened.place.keys()):,}",
        "Crew days": f"{lineup.crew_days:,}",
        "Deadheads": f"{totals.deadheads:,}",
        "Layovers": f"{totals.layovers:,}",
    }


def comparison_lines(
    opened: Lineup, others: Mapping[str, Lineup], state: State, styles: TextStyles, width: int
) -> list[Line]:
    columns = {title: _figures(lineup, opened, state) for title, lineup in {"Opened": opened, **others}.items()}
    rows = [[("", styles.text), *((title, styles.title) for title in columns)]]
    rows += [
        [(name, styles.muted), *((column[name], styles.text) for column in columns.values())]
        for name in columns["Opened"]
    ]
    lines = table(rows, gap=3)
    if opened.faults:
        lines += [[], [span(f"The opened plan has {counted(len(opened.faults), 'fault')}", styles.title)]]
        lines += [line for fault in opened.faults[:MOST_FAULTS] for line in wrapped(str(fault), width, styles.bad)]
    return lines
