"""A sweep's results compared with the plan under the present rules, as a table and as a plot."""

from collections.abc import Callable, Sequence
from math import inf
from typing import NamedTuple

from crewtui.sweep.scenarios import Result
from crewtui.text import aligned, gap_text, money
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


def _count(count: float, present: float) -> str:
    return money(count) + (f" ({money(count - present, signed=True)})" if count != present else "")


def legend(results: Sequence[Result]) -> list[str]:
    """The notes that explain these results."""
    present, lines = present_plan(results), []
    if any(result.plan and result.plan.uncovered for result in results):
        lines.append("The objective is the cost plus the penalty for uncovered legs. Change compares objectives.")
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
    labels = [_cut(result.scenario.label, max(12, width // 2 - 4)) for result in results]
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


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def text(results: Sequence[Result], width: int = 80) -> str:
    blocks = [aligned([HEADERS, *table(results)], right=NUMERIC), plot(results, width), legend(results)]
    return "\n\n".join("\n".join(block) for block in blocks if block) + "\n"
