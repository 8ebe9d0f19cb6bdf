"""The report and the summary, with 17 bases and seven-digit costs."""

import json
import re
from dataclasses import replace

import pytest

from crewtui.files.workspaces import write_workspace
from crewtui.text import money
from crewtui.ui.draw.lines import length, plain
from crewtui.ui.draw.theme import DARK, TEXT_STYLES
from crewtui.workspace import State
from tests.files.airline import BASES, airline, write_airline
from tests.files.test_plans import through_a_spreadsheet


@pytest.fixture
def opened(start, tmp_path):
    plan, schedule, profile = airline()
    write_workspace(State(schedule, profile, plan=plan), tmp_path / "spring.crew")
    return lambda size: start("spring.crew", size=size)


def test_the_summary_keeps_labels_and_figures_apart_however_long_they_are(opened):
    app = opened((160, 45))
    app.until(lambda: app.session.totals)
    assert re.search(rf"Cost  +{money(airline()[0].cost)}  +Pairings  +68 ", app.screen)
    huge = replace(app.state.plan, objective=123_456_789_012.34, crew_days=1_234_567)
    app.session.workspace.state = replace(app.state, plan=huge)
    summary = app.main_screen.summary
    for width in (60, 76, 92, 156):
        lines = app.call(lambda width=width: summary.draw(TEXT_STYLES[DARK], width))
        text = "\n".join(map(plain, lines))
        assert "Objective  123,456,789,012.34   Crew days  1,234,567" in text and max(map(length, lines)) <= width
        left_out = sum(map(int, re.findall(r"(\d+) more", text)))
        assert len(re.findall(r"B[A-Q]X [━╌ ]*\d+%", text)) + left_out == len(BASES)
    app.run(app.pilot.resize_terminal(110, 32))
    assert re.search(r"B[A-Q]X \d+%  and \d+ more", app.screen)


def test_the_report_fits_a_small_terminal_and_is_exported(opened, tmp_path):
    app = opened((80, 24)).press("%")
    app.until(lambda: app.dialog.report)
    assert "Schedule spring; 2027-03-22 to" in app.screen and re.search(r"Crew days  +136 ", app.screen)
    assert "7 Deadheads" in app.screen
    assert re.search(r"BAX  +4  +6  +27:30  ", app.press("3").screen)
    assert "peak" in app.press("right").screen
    app.press("X").enter("json").press("enter")
    app.until(lambda: "Exported the report" in app.said)
    assert json.loads((tmp_path / "spring-report.json").read_text())["cost"] == pytest.approx(airline()[0].cost)


def test_an_opened_plan_stands_beside_ours_though_a_spreadsheet_has_saved_it(opened, tmp_path):
    write_airline(tmp_path)
    through_a_spreadsheet(tmp_path / "plan.csv", str)
    app = opened((160, 45)).press("c").enter("plan.csv").press("%")
    app.until(lambda: app.dialog.report)
    assert re.search("Figure +ours +plan +Difference", app.screen) and "68 pairings in common" in app.screen
    app.press("C").until(lambda: app.dialog and app.dialog.report)
    assert "Difference" not in app.screen
