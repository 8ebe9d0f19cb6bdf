"""The report's figures against sums made from the legs alone, and its forms."""

import io
import re
from collections import Counter
from datetime import timedelta
from itertools import pairwise

import pytest
from python_calamine import CalamineWorkbook

from crewtui.files.exports import report_content
from crewtui.files.exports.report_json import report_json
from crewtui.files.exports.report_text import report_text, table_lines
from crewtui.text import width
from crewtui.workspace.report.figures import Figures
from crewtui.workspace.report.heading import Heading
from crewtui.workspace.report.sections import plan_report
from crewtui.workspace.report.tables import cell_text
from models.domain.schedule import DAY, to_datetime
from tests.files.airline import BASES, airline
from tests.files.test_exports import awkward
from tests.files.test_plans import random_plan

BRIEFING, DEBRIEFING = 45, 15


def report_on(plan, schedule, profile, **others):
    named = [(name, Figures.of_given(given, schedule, profile)) for name, given in others.items()]
    return plan_report(Heading.of(schedule, profile), ("ours", Figures.of_plan(plan, schedule, profile)), *named)


def date_of(minute):
    return str(to_datetime(minute).date())


@pytest.mark.parametrize("seed", range(3))
def test_the_figures_are_those_of_the_legs(seed):
    plan, schedule, profile = airline(seed)
    crews, nights, routes, lengths = Counter(), Counter(), Counter(), Counter()
    for pairing in plan.pairings:
        ahead = schedule.clocks[pairing.base].offset
        days = range(
            (pairing.departure - BRIEFING + ahead) // DAY, (pairing.arrival + DEBRIEFING + ahead - 1) // DAY + 1
        )
        crews.update((pairing.base, date_of(day * DAY)) for day in days)
        lengths[len(days)] += 1
        routes.update((one.leg.origin, one.leg.destination) for one in pairing.segments if one.deadhead)
        for duty in pairing.duties[:-1]:  # each rest of this airline starts by day and takes one night
            airport = duty[-1].leg.destination
            nights[airport, date_of(duty[-1].arrival + schedule.clocks[airport].offset)] += 1
    data = report_json(report_on(plan, schedule, profile))
    assert data["flying"] == sum(leg.duration for leg in schedule.legs if not leg.ride_only)
    assert (data["crew_days"], data["layovers"], data["deadheads"]) == (crews.total(), nights.total(), routes.total())
    assert {(one["airport"], day): n for one in data["hotels"] for day, n in one["by_day"].items()} == nights
    assert {(one["from"], one["to"]): one["deadheads"] for one in data["deadhead_routes"]} == routes
    assert {one["days"]: one["pairings"] for one in data["lengths"]} == lengths
    assert [one["cost"] for one in data["dearest"]] == pytest.approx(sorted(plan.costs, reverse=True)[:10])
    plots = {tuple(plot["bases"]): plot for plot in data["crews_a_day"]}
    assert set(plots) == {(), tuple(BASES[:3]), *((base,) for base in BASES)}
    for bases, plot in plots.items():
        assert plot["crews"] == [sum(crews[base, day] for base in bases or BASES) for day in plot["days"]]
        assert set(plot["at_most"]) == {2 if len(bases) == 3 else None}
    assert data["quota_charge"] == 500 * sum(max(0, count - 2) for count in plots[tuple(BASES[:3])]["crews"]) > 0


def test_the_parts_add_up_under_any_rules_and_period():
    periods = set()
    for seed in range(16):
        plan, schedule, profile = random_plan(seed)
        report = report_on(plan, schedule, profile, fewer=plan.outlines[1:])
        data = report_json(report)
        assert (data["cost"], data["objective"]) == pytest.approx((plan.cost, plan.objective)), seed
        assert sum(data["items"].values()) == pytest.approx(plan.cost)
        assert sum(data["credit_above_flying_by_key"].values()) == pytest.approx(data["credit"] - data["flying"])
        for parts in (data["bases"], data["lengths"]):
            assert sum(one["cost"] for one in parts) == pytest.approx(plan.cost)
        assert (
            sum(sum(one["crews"]) for one in data["crews_a_day"] if len(one["bases"]) == 1 and not one["lengths"])
            == plan.crew_days
        )
        assert data["difference"]["cost"] == pytest.approx(sum(plan.costs[:1])) and data["shared"] == len(
            plan.costs[1:]
        )
        assert max(map(width, report_text(report, 60).splitlines())) <= 60
        assert "Key figures" in report_content(report, ".html")
        periods.add(schedule.period)
    assert len(periods) == 3


@pytest.mark.parametrize("columns", [60, 74, 150])
@pytest.mark.parametrize("is_compared", [False, True])
def test_no_figure_is_cut_or_touches_another_text(columns, is_compared):
    plan, schedule, profile = airline()
    report = report_on(plan, schedule, profile, **{"theirs": plan.outlines[5:]} if is_compared else {})
    assert max(map(width, report_text(report, columns).splitlines())) <= columns
    for table in (table for section in report.sections for table in section.tables):
        lines = ["".join(text for text, _ in line) for line in table_lines(table, columns)]
        figures = Counter(
            cell_text(cell) for row in (*table.rows, table.total) for cell in row if not isinstance(cell, str)
        )
        assert figures <= Counter(word for line in lines for word in line.split()), table.title
        titles = list(filter(None, table.groups))
        assert not any(f"{first} {second}" in line for first, second in pairwise(titles) for line in lines)


def test_long_titles_fold_before_a_table_is_parted():
    (bases, _) = next(section.tables for section in report_on(*airline()).sections if section.title == "Bases")
    upper, lower, *rows = (line[0][0].split() for line in table_lines(bases, 62)[1:])
    assert (upper, lower[-2:], len(rows)) == (["Crew", "Above"], ["flying", "Cost"], len(BASES) + 1)


def test_a_base_without_a_pairing_is_listed():
    plan, schedule, profile = airline()
    rest = [outline for outline in plan.outlines if outline.base != BASES[0]]
    bases = report_json(report_on(plan, schedule, profile, theirs=rest))["against"]["bases"]
    assert [(one["base"], bool(one["credit"])) for one in bases] == [(base, base != BASES[0]) for base in BASES]


def test_a_plot_marks_the_days_beyond_a_quota():
    report = report_on(*airline())
    (pool,) = (plot for section in report.sections for plot in section.plots if len(plot.bases) == 3)
    beyond = sum(count > 2 for count in pool.crews["ours"])
    text = report_text(report, 60)
    assert f"at most 2, {beyond} days beyond" in text
    assert "".join(re.findall(r"(?m)^[ !]+$", text)).count("!") == beyond
    assert report_content(report, ".html").count("<rect class=beyond") == beyond


def test_the_workbook_has_numbers_times_and_a_sheet_for_each_table():
    plan, schedule, profile = airline()
    report = report_on(plan, schedule, profile)
    book = CalamineWorkbook.from_filelike(io.BytesIO(report_content(report, ".xlsx")))
    wanted = "Summary,Cost,Penalties,Credit,Bases,Quotas,Trips,Dearest,Hotels,Hotel nights,Deadheads,Crews a day,Plots"
    assert book.sheet_names == wanted.split(",")
    summary = {row[0]: row[1] for row in book.get_sheet_by_name("Summary").to_python()}
    assert (summary["Cost"], summary["Flying"]) == (plan.cost, timedelta(minutes=report_json(report)["flying"]))
    assert [row[0] for row in book.get_sheet_by_name("Bases").to_python()] == ["Base", *BASES, "Total"]


def test_a_plans_name_stays_text():
    plan, schedule, profile = awkward()
    report = report_on(plan, schedule, profile, **{"<img>\x1b": plan.outlines[1:]})
    page = report_content(report, ".html")
    assert "&lt;img&gt;␛" in page and "<img" not in page and "\x1b" not in page + report_content(report, ".txt")
