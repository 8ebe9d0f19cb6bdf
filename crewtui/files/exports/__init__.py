"""Plans and reports that can be passed on. The file's ending picks the format."""

from collections.abc import Callable

from crewtui.files.cells import spreadsheet_csv
from crewtui.files.disk import PathLike, format_ending, write_atomically
from crewtui.files.exports.excel import workbook_bytes
from crewtui.files.exports.plain_text import headline, plan_text, trip_sheets
from crewtui.files.exports.plan_page import plan_page
from crewtui.files.exports.report_book import report_workbook
from crewtui.files.exports.report_json import report_json
from crewtui.files.exports.report_page import report_page
from crewtui.files.exports.report_text import report_text
from crewtui.files.exports.sheets import PAIRING_HEADER, UNCOVERED_HEADER, LegTables, rows_of
from crewtui.files.plans import json_text, plan_json
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.heading import Heading
from crewtui.workspace.report.sections import PlanReport, plan_report
from models.domain.plan import Plan
from models.domain.schedule import Schedule
from models.rules import Profile

__all__ = [
    "FORMATS",
    "REPORT_FORMATS",
    "export",
    "export_ending",
    "headline",
    "plan_text",
    "report_content",
    "trip_sheets",
    "workbook_bytes",
]

TEXT_WIDTH = 120


def _json(plan: Plan, schedule: Schedule, profile: Profile, heading: Heading) -> str:
    return json_text(plan_json(plan, schedule, profile, schedule_name=heading.schedule, profile_name=heading.profile))


def _csv(plan: Plan, schedule: Schedule, profile: Profile, heading: Heading) -> str:
    """What holds for the whole plan stands in the first row, as a line above the header would upset other programs."""
    tables = LegTables(Figures.of_plan(plan, schedule, profile))
    # With a T in it, a spreadsheet leaves the freeze as it is.
    named = heading._replace(freeze=heading.freeze.replace(" ", "T"))._asdict()
    about = {title: text for title, text in named.items() if text} | {"last_number": plan.last_number}
    first, *others = [*tables.flown(), *tables.uncovered()] or [{}]
    header = (*PAIRING_HEADER, "reason", *tables.further_header, *about)
    return spreadsheet_csv(rows_of(header, [first | about, *others]))


def _workbook(plan: Plan, schedule: Schedule, profile: Profile, heading: Heading) -> bytes:
    figures = Figures.of_plan(plan, schedule, profile)
    tables = LegTables(figures, real_times=True)
    legs = {
        "Pairings": rows_of(
            (*PAIRING_HEADER, *["reason"] * bool(plan.stranded), *tables.further_header), tables.flown()
        ),
        "Uncovered": rows_of((*UNCOVERED_HEADER, *tables.offset_header), tables.uncovered()),
    }
    return report_workbook(plan_report(heading, ("plan", figures)), legs)


def _page(plan: Plan, schedule: Schedule, profile: Profile, heading: Heading) -> str:
    return plan_page(plan_report(heading, ("plan", Figures.of_plan(plan, schedule, profile))))


FORMATS = {
    ".json": "JSON, which can be checked and repaired",
    ".csv": "CSV, a row a leg",
    ".xlsx": "Excel workbook, with the report",
    ".txt": "Trip sheets",
    ".html": "Web page: the Gantt chart and the report",
}
_WRITERS: dict[str, Callable[[Plan, Schedule, Profile, Heading], str | bytes]] = {
    ".json": _json,
    ".csv": _csv,
    ".xlsx": _workbook,
    ".txt": trip_sheets,
    ".html": _page,
}
REPORT_FORMATS = {".html": "Web page", ".xlsx": "Excel workbook", ".txt": "Text", ".json": "JSON"}
_REPORT_WRITERS: dict[str, Callable[[PlanReport], str | bytes]] = {
    ".html": report_page,
    ".xlsx": report_workbook,
    ".txt": lambda report: report_text(report, TEXT_WIDTH),
    ".json": lambda report: json_text(report_json(report)),
}


def export_ending(path: PathLike) -> str:
    return format_ending(path, FORMATS)


def export(
    plan: Plan, schedule: Schedule, profile: Profile, path: PathLike, *, schedule_name: str = "", profile_name: str = ""
) -> None:
    """A profile that is given no name goes by that of its file."""
    heading = Heading.of(schedule, profile, schedule_name, profile_name, plan.freeze)
    write_atomically(path, _WRITERS[export_ending(path)](plan, schedule, profile, heading))


def report_content(report: PlanReport, ending: str) -> str | bytes:
    return _REPORT_WRITERS[ending.lower()](report)
