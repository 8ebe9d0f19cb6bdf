"""A sweep as a file. The ending picks the format."""

from collections.abc import Callable, Sequence
from typing import Any

from crewtui.files.cells import spreadsheet_csv
from crewtui.files.disk import PathLike, format_ending, write_atomically
from crewtui.files.exports import workbook_bytes
from crewtui.files.plans import json_text, number, plan_json
from crewtui.sweep import comparison
from crewtui.sweep.comparison import COUNTS, MEASURES, difference, present_plan
from crewtui.sweep.scenarios import Result, Sweep
from crewtui.sweep.sweep_page import sweep_page
from crewtui.text import printable
from models.rules.paths import GROUPS

FIGURES = ("cost", "objective", "lower_bound", "gap", "change", "change_proved", "crew_days", "deadheads", "uncovered")


def sweep_json(sweep: Sweep, results: Sequence[Result]) -> list[dict[str, Any]]:
    """An entry for each combination of the values."""
    present, names = present_plan(results), {"schedule_name": sweep.schedule_name, "profile_name": sweep.profile_name}
    return [
        {
            "settings": dict(result.scenario.settings),
            "present": result.scenario.present,
            "state": result.state,
            "error": result.error or None,
            "change": (change := difference(result, present)) and {**change._asdict(), "amount": number(change.amount)},
            "plan": result.plan and plan_json(result.plan, sweep.schedule, result.scenario.profile, **names),
        }
        for result in results
        if result.scenario.settings
    ]


def rows(sweep: Sweep, results: Sequence[Result]) -> list[Sequence[object]]:
    """For a spreadsheet: a column for each varied key, and figures as numbers."""
    present, keys = present_plan(results), [axis.key for axis in sweep.axes]
    charges, about = (
        comparison.charge_keys(results),
        {key: text for key, text in sweep.heading.as_json().items() if text},
    )
    made: list[Sequence[object]] = [("scenario", *keys, *FIGURES, "note", *charges, *about)]
    for result in results:
        change, figures = difference(result, present), list[object]([""] * len(FIGURES))
        if plan := result.plan:
            amounts = (plan.cost, plan.objective, plan.lower_bound, plan.gap, change.amount if change else None)
            figures = ["" if amount is None else number(amount) for amount in amounts]
            figures += [("yes" if change.proved else "no") if change else "", *(MEASURES[n](plan) for n in COUNTS)]
        values = [dict(result.scenario.settings).get(key, "") for key in keys]
        paid = [number(result.bill.surcharges.get(key, 0)) if result.plan else "" for key in charges]
        made.append((result.scenario.label, *values, *figures, comparison.note(result, change), *paid, *about.values()))
    return made


def _csv(sweep: Sweep, results: Sequence[Result]) -> str:
    return spreadsheet_csv(rows(sweep, results))


def _workbook(sweep: Sweep, results: Sequence[Result]) -> bytes:
    profile = sweep.profile
    keys = [*profile.settings, *(key for group in GROUPS for key in profile.keys(group))]
    off = {entry.key for entry in profile.entries() if not entry.enabled}
    present = [(key, text) for key in keys if (text := profile.text(key)) and key not in off]
    return workbook_bytes({"Scenarios": rows(sweep, results), "Present rules": [("key", "value"), *present]})


def _text(sweep: Sweep, results: Sequence[Result]) -> str:
    return f"{printable(str(sweep.heading))}\n\n{comparison.text(results)}"


WRITERS: dict[str, Callable[[Sweep, Sequence[Result]], str | bytes]] = {
    ".csv": _csv,
    ".xlsx": _workbook,
    ".html": sweep_page,
    ".json": lambda sweep, results: json_text(sweep_json(sweep, results)),
    ".txt": _text,
}


def export_sweep(sweep: Sweep, results: Sequence[Result], path: PathLike) -> None:
    write_atomically(path, WRITERS[format_ending(path, WRITERS)](sweep, results))
