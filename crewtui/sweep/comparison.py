"""A sweep's results compared with the plan under the present rules, as a table and as a plot."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from crewtui.sweep.scenarios import Result
from crewtui.text import aligned, gap_text, money, shortened
from crewtui.text import width as cells
from models.domain.plan import ROUNDING, Plan

HEADERS = ("Scenario", "Cost", "Objective", "Change", "Gap", "Crew days", "Deadheads", "Uncovered", "Note")
NUMERIC = range(1, 8)
MEASURES: dict[str, Callable[[Plan], float]] = {
    "Objective": lambda plan: plan.objective,
    "Cost": lambda plan: plan.cost,
    "Crew days": lambda plan: plan.crew_days,
    "Deadheads": lambda plan: sum(segment.deadhead for pairing in plan.pairings for segment in pairing.segments),
    "Uncovered": lambda plan: len(plan.uncovered),
}
COUNTS = ("Crew days", "Deadheads", "Uncovered")


class Difference(NamedTuple):
    """The difference of two objectives. It is proved if both are optimal, or if it exceeds both gaps."""

    amount: float
    proved: bool


def present_plan(results: Sequence[Result]) -> Plan | None:
    return next((result.plan for result in results if result.scenario.present), None)


def difference(result: Result, present: Plan | None) -> Difference | None:
    if result.plan is None or present is None or result.scenario.present:
        return None
    amount = round(result.plan.objective - present.objective, 6)
    gap = max(inf if plan.lower_bound is None else plan.objective - plan.lower_bound for plan in (result.plan, present))
    return Difference(amount, gap <= ROUNDING or abs(amount) > gap)


def note(result: Result, change: Difference | None) -> str:
    words = ["present"] * (result.scenario.present and bool(result.scenario.settings))
    words += [] if result.state == "done" else [result.state]
    words += ["not proved"] * (change is not None and not change.proved)
    return ", ".join(words) + (f": {result.error}" if result.state == "failed" else "")


def table(results: Sequence[Result]) -> list[list[str]]:
    """A row of text for each result, under `HEADERS`."""
    present, rows = present_plan(results), []
    for result in results:
        change, figures = difference(result, present), [""] * len(NUMERIC)
        if plan := result.plan:
            figures = [money(plan.cost), money(plan.objective), money(change.amount, signed=True) if change else ""]
            figures.append("optimal" if plan.status == "optimal" else gap_text(plan.gap))
            figures += [_count(MEASURES[name](plan), MEASURES[name](present or plan)) for name in COUNTS]
        rows.append([result.scenario.label, *figures, note(result, change)])
    return rows


def charge_keys(results: Sequence[Result]) -> list[str]:
    """The fares, penalties and soft quotas that any scenario has."""
    return list(dict.fromkeys(key for result in results for key in result.bill.surcharges))


def charge_table(results: Sequence[Result]) -> list[list[str]]:
    """What each plan pays for these, under a header; nothing if there are none."""
    if not (keys := charge_keys(results)):
        return []
    names = [key.partition(".")[2] + " (quota)" * key.startswith("quota.") or key.capitalize() for key in keys]
    rows = [
        [one.scenario.label, *(money(one.bill.surcharges.get(key, 0)) if one.plan else "" for key in keys)]
        for one in results
    ]
    return [["Paid for", *names], *rows]


def charge_lines(results: Sequence[Result], width: int) -> list[str]:
    """That table as text. Columns that do not fit go into a further table below."""
    if not (rows := charge_table(results)):
        return []
    labels, *columns = ([shortened(text, width // 2 - 2) for text in column] for column in zip(*rows, strict=True))
    blocks: list[list[list[str]]] = []
    for column in columns:
        if not blocks or sum(max(map(cells, one)) + 2 for one in (*blocks[-1], column)) - 2 > width:
            blocks.append([labels])
        blocks[-1].append(column)
    tables = (aligned(list(zip(*block, strict=True)), right=range(1, len(block))) for block in blocks)
    return [line for lines in tables for line in ("", *lines)][1:]


def _count(count: float, present: float) -> str:
    return money(count) + (f" ({money(count - present, signed=True)})" if count != present else "")


def legend(results: Sequence[Result]) -> list[str]:
    """The notes that explain these results."""
    present, lines = present_plan(results), []
    parts = ["the penalty for uncovered legs"] * any(result.plan and result.plan.uncovered for result in results)
    parts += ["the soft quotas' charges"] * any(result.bill.quota_charge for result in results)
    if parts:
        lines.append(f"The objective is the cost plus {' and '.join(parts)}. Change compares objectives.")
    if any(change and not change.proved for change in (difference(result, present) for result in results)):
        lines.append(
            "Not proved: the change is smaller than the gaps, so it may come from the search and not the rule."
        )
    return lines


class Span(NamedTuple):
    """What a plot shows of one plan: its figure, and how far below that the optimum may be."""

    lowest: float
    value: float


def spans(results: Sequence[Result], measure: str) -> list[Span | None]:
    def span(plan: Plan) -> Span:
        value = MEASURES[measure](plan)
        return Span(plan.lower_bound if measure == "Objective" and plan.lower_bound is not None else value, value)

    return [span(result.plan) if result.plan else None for result in results]


def scale(shown: Sequence[Span | None]) -> tuple[float, float]:
    known = [span for span in shown if span]
    return min((span.lowest for span in known), default=0), max((span.value for span in known), default=0)


def plot(results: Sequence[Result], width: int = 80, measure: str = "Objective") -> list[str]:
    """A line for each scenario on one scale: ● is its figure, ─ its gap, and ┆ the present rules' figure."""
    shown, present = spans(results, measure), present_plan(results)
    if not any(shown):
        return []
    low, high = scale(shown)
    figures = [money(span.value) if span else "" for span in shown]
    labels = [shortened(result.scenario.label, max(12, width // 2 - 4)) for result in results]
    room = max(10, width - max(map(cells, [measure, *labels])) - max(map(cells, figures)) - 4)

    def place(value: float) -> int:
        return round((value - low) / (high - low) * (room - 1)) if high > low else room // 2

    rows = [[measure, "", ""]]
    for label, span, figure in zip(labels, shown, figures, strict=True):
        marks = [" "] * room
        if span:
            marks[place(span.lowest) : place(span.value)] = "─" * (place(span.value) - place(span.lowest))
        if present:
            marks[place(MEASURES[measure](present))] = "┆"
        if span:
            marks[place(span.value)] = "●"
        rows.append([label, "".join(marks), figure])
    gaps = "  ─ down to its bound" * any(span and span.lowest < span.value for span in shown)
    return [*aligned(rows, right=[2]), f"● the plan{gaps}  ┆ present rules"]


def text(results: Sequence[Result], width: int = 80) -> str:
    blocks = [aligned([HEADERS, *table(results)], right=NUMERIC), charge_lines(results, width)]
    blocks += [plot(results, width), legend(results)]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"
