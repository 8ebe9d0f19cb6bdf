"""The report as an Excel workbook, alone or behind a plan's legs."""

import io
from collections.abc import Mapping, Sequence
from itertools import groupby

from crewtui.files.exports.excel import Book, Rows, new_book
from crewtui.text import day_text
from crewtui.workspace.report.crews import CrewPlot
from crewtui.workspace.report.sections import PlanReport
from crewtui.workspace.report.tables import Date, Table
from models.domain.schedule import DAY, Period

CREWS, PLOTS = "Crews a day", "Plots"
PLAN_COLOURS, LIMIT_COLOUR = ("#2563C9", "#E08A1E"), "#C62F3E"
PLOTS_ACROSS, PLOT_COLUMNS, PLOT_ROWS = 2, 8, 15  # the last two in cells


def report_workbook(report: PlanReport, more: Mapping[str, Rows] | None = None) -> bytes:
    """The sheets of `more` follow the summary."""
    summary, *tables = (table for section in report.sections for table in section.tables)
    with new_book(out := io.BytesIO(), str(report.heading)) as book:
        book.add_tables(summary.sheet, [_headed(summary, report)])
        for name, rows in (more or {}).items():
            book.add_rows(name, rows)
        for name, group in groupby(tables, lambda table: table.sheet):
            book.add_tables(name, list(group))
        if plots := [plot for section in report.sections for plot in section.plots]:
            _add_crews(book, plots, report.period)
    return out.getvalue()


def _headed(summary: Table, report: PlanReport) -> Table:
    rows = [[name, text, *[""] * (len(summary.header) - 2)] for name, text in report.about]
    return summary._replace(rows=[*rows, *summary.rows], note=f"{report.legend} {summary.note}".strip())


def _series(plot: CrewPlot) -> dict[str, Sequence[float | None]]:
    """Each plan's crews, and then the limits."""
    series: dict[str, Sequence[float | None]] = {
        plot.title + (f": {plan}" if len(plot.crews) > 1 else ""): crews for plan, crews in plot.crews.items()
    }
    limits = {f"{plot.title}, at most": plot.at_most, f"{plot.title}, at least": plot.at_least}
    return series | {title: values for title, values in limits.items() if any(one is not None for one in values)}


def _add_crews(book: Book, plots: Sequence[CrewPlot], period: Period) -> None:
    """A sheet with a row for each day, and one with a chart of it for each base."""
    days = [
        Date(day * DAY) if period is Period.DATED else day_text(day * DAY, period) or "daily" for day in plots[0].days
    ]
    columns = [[title, *values] for plot in plots for title, values in _series(plot).items()]
    book.add_rows(CREWS, list(zip(["Day", *days], *columns, strict=True)))
    if period is Period.DAILY:
        return
    sheet, column = book.workbook.add_worksheet(PLOTS), 1
    for number, plot in enumerate(plots):
        bars, lines = (book.workbook.add_chart({"type": kind}) for kind in ("column", "line"))
        for place in range(len(_series(plot))):
            data = {"name": [CREWS, 0, column], "values": [CREWS, 1, column, len(days), column]}
            data["categories"] = [CREWS, 1, 0, len(days), 0]
            if place < len(plot.crews):
                bars.add_series(data | {"fill": {"color": PLAN_COLOURS[place]}, "gap": 40})
            else:
                lines.add_series(data | {"line": {"color": LIMIT_COLOUR, "width": 1.5, "dash_type": "dash"}})
            column += 1
        if len(_series(plot)) > len(plot.crews):
            bars.combine(lines)
        bars.set_title({"name": CREWS, "name_font": {"size": 11}})
        bars.set_legend({"position": "bottom"})
        bars.set_x_axis({"num_format": "d mmm"})
        bars.set_y_axis({"min": 0, "major_gridlines": {"visible": True, "line": {"color": "#DDE3EC"}}})
        sheet.insert_chart(number // PLOTS_ACROSS * PLOT_ROWS, number % PLOTS_ACROSS * PLOT_COLUMNS, bars)
