"""Plans that can be passed on. The file's ending picks the format."""

from collections.abc import Callable, Sequence

from crewtui.files.cells import spreadsheet_csv
from crewtui.files.disk import PathLike, format_ending, write_atomically
from crewtui.files.exports import sheets
from crewtui.files.exports.excel import workbook_bytes
from crewtui.files.exports.plain_text import headline, plan_text, trip_sheets
from crewtui.files.plans import json_text, plan_json
from crewtui.workspace.bill import Bill
from crewtui.workspace.needs import Needs
from models.domain.plan import Plan
from models.domain.schedule import Schedule
from models.rules import Profile

__all__ = ["FORMATS", "export", "export_ending", "headline", "plan_text", "trip_sheets", "workbook_bytes"]


def _json(plan: Plan, schedule: Schedule, profile: Profile) -> str:
    return json_text(plan_json(plan, schedule, profile))


def _csv(plan: Plan, schedule: Schedule, profile: Profile) -> str:
    trips = sheets.trips(plan, schedule, profile)
    keys, paid = sheets.surcharge_columns(trips)
    flown = [[*row, "", *more] for row, more in zip(sheets.pairing_rows(trips, schedule), paid, strict=True)]
    header = (*sheets.PAIRING_HEADER, "reason", *keys)
    left = [dict(zip(sheets.UNCOVERED_HEADER, row, strict=True)) for row in sheets.uncovered_rows(plan, schedule)]
    return spreadsheet_csv([header, *flown, *([row.get(name, "") for name in header] for row in left)])


def _workbook(plan: Plan, schedule: Schedule, profile: Profile) -> bytes:
    trips, bill = sheets.trips(plan, schedule, profile), Bill.of(plan.pairings, schedule, profile)
    keys, paid = sheets.surcharge_columns(trips)
    flown = [[*row, *more] for row, more in zip(sheets.pairing_rows(trips, schedule), paid, strict=True)]
    book: dict[str, Sequence[Sequence[object]]] = {
        "Summary": [("figure", "value"), *sheets.summary(plan, schedule, trips, Needs.of(schedule, profile), bill)],
        "Pairings": [(*sheets.PAIRING_HEADER, *keys), *flown],
        "Uncovered": [sheets.UNCOVERED_HEADER, *sheets.uncovered_rows(plan, schedule)],
        "Cost": [sheets.COST_HEADER, *sheets.cost_rows(bill)],
    }
    return workbook_bytes(book | ({"Quotas": [sheets.QUOTA_HEADER, *sheets.quota_rows(bill)]} if bill.quotas else {}))


def _page(plan: Plan, schedule: Schedule, profile: Profile) -> str:
    from crewtui.files.exports.plan_page import plan_page

    return plan_page(plan, schedule, profile)


FORMATS = {
    ".json": "JSON, which can be checked and repaired",
    ".csv": "CSV, a row a leg",
    ".xlsx": "Excel workbook",
    ".txt": "Trip sheets",
    ".html": "Web page with the Gantt chart",
}
_WRITERS: dict[str, Callable[[Plan, Schedule, Profile], str | bytes]] = {
    ".json": _json,
    ".csv": _csv,
    ".xlsx": _workbook,
    ".txt": trip_sheets,
    ".html": _page,
}


def export_ending(path: PathLike) -> str:
    return format_ending(path, FORMATS)


def export(plan: Plan, schedule: Schedule, profile: Profile, path: PathLike) -> None:
    write_atomically(path, _WRITERS[export_ending(path)](plan, schedule, profile))
