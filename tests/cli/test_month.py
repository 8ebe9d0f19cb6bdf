"""A plan through the month on the command line. docs/month.md has the plain path; these are the corners."""

import csv
import json
from dataclasses import replace
from pathlib import Path

import pytest

from crewtui import Period, Plan, read_flights
from crewtui.files.workspaces import read_workspace, write_workspace
from crewtui.workspace import State
from tests.ui.conftest import NEXT_WEEK, WEEK

NOW = "'2026-03-06 06:00'"


@pytest.fixture
def published(crewtui):
    Path("week.csv").write_text(WEEK)
    assert (
        crewtui("solve week.csv --base ATH --base SKG --retract D2 --output work.crew --output plan.json").status == 0
    )
    return lambda line: crewtui(f"{line} --base ATH --base SKG" if "plan.json" in line else line)


def legs_by_name(text):
    pairings = json.loads(text)["pairings"]
    return {one["name"]: [leg["id"] for duty in one["duties"] for leg in duty["legs"]] for one in pairings}


def test_a_new_version_keeps_the_retractions_and_the_names_under_new_ids(published):
    Path("v2.csv").write_text("\n".join(line.partition(",")[2] for line in WEEK.splitlines()))
    done = published("solve v2.csv --from work.crew --output v2.crew --json")
    assert "9 legs with a new id" in done.err and read_workspace("v2.crew").retracted == {"402"}
    assert legs_by_name(done.out) == {
        "P1": ["101", "102"],
        "P2": ["201", "202"],
        "P3": ["301", "302"],
        "P4": ["401", "403"],
    }
    assert "No pairing changed" in published("changes work.crew v2.crew").out


def test_the_past_stays_fixed_until_it_is_freed(published):
    frozen = published(f"solve week.csv --from plan.json --retract D2 --freeze {NOW} --output frozen-plan.json")
    assert frozen.status == 0 and "Fixed before 2026-03-06 06:00" in frozen.err
    again = "solve week.csv --from frozen-plan.json --retract D2 --retract C2 --json"
    stranded = published(again)
    assert stranded.status == 3 and "P3 is stranded" in stranded.err
    assert "3 pairings kept, 0 removed, 0 added, 1 stranded (P3)" in stranded.err
    freed = json.loads(published(f"{again} --freeze none").out)
    assert not freed["stranded"] and [leg["id"] for leg in freed["uncovered"]] == ["C1"]


def test_a_workspace_is_checked_and_solved_anew_under_its_own_time(published):
    published(f"solve work.crew --from work.crew --freeze {NOW} --retract C2 --output work.crew")
    assert [crew.name for crew in read_workspace("work.crew").current_plan.stranded] == ["P3"]
    assert "P3" in published("report work.crew work.crew").out
    anew = published("solve work.crew --json")
    assert list(legs_by_name(anew.out)) == ["P1", "P2", "P4"] and json.loads(anew.out)["stranded"][0]["name"] == "P3"


def test_a_workspace_keeps_the_prices_of_its_proof_through_a_repair(published):
    state = read_workspace("work.crew")
    write_workspace(replace(state, plan=replace(state.plan, prices="opaque")), "work.crew")
    published("solve work.crew --from work.crew --retract A1 --output work.crew")
    assert read_workspace("work.crew").plan.prices == "opaque"


def test_a_notice_as_csv_has_both_sides(published):
    Path("v2.csv").write_text(WEEK.replace("D3,403,CFU,ATH,2026-03-09 09:00", "E3,=405,CFU,ATH,2026-03-09 11:00"))
    published("solve v2.csv --from work.crew --notice notice.csv")
    rows = list(csv.DictReader(Path("notice.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["side"], row["pairing"], row["id"], row["remark"]) for row in rows] == [
        ("before", "P4", "D1", ""),
        ("before", "P4", "D3", "taken out: cancelled"),
        ("after", "P5", "D1", ""),
        ("after", "P5", "E3", "put in: new leg"),
    ]
    assert not rows[-1]["flight"].startswith("=")
    assert (rows[0]["schedule"], rows[0]["profile"]) == ("v2.csv", "of work.crew")


def test_the_carry_in_from_a_workspace_and_from_a_plan(published):
    Path("next.csv").write_text(NEXT_WEEK)
    done = published(f"solve next.csv --from work.crew --carry-in --freeze {NOW} --json")
    assert (done.status, legs_by_name(done.out)) == (0, {"P3": ["C1", "N1"], "P5": ["N2", "N3"]})
    Path("first.csv").write_text(WEEK.partition("C2")[0])
    both = published(f"solve first.csv next.csv --from plan.json --freeze {NOW} --json")
    assert (both.status, legs_by_name(both.out)["P5"]) == (0, ["C1", "N1"])


def test_the_advice_on_a_missing_base_is_printed(crewtui):
    Path("week.csv").write_text(WEEK)
    done = crewtui("solve week.csv --set pairing.max_days=2 --json")
    (advice,) = json.loads(done.out)["advice"]
    assert f"Advice: {advice}" in done.err


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f"solve week.csv --freeze {NOW}", "--freeze needs a plan to start from"),
        ("solve week.csv --from work.crew --freeze soon", "--freeze: 'soon' is no time like"),
        ("solve week.csv --from work.crew --carry-in", "--carry-in needs"),
        ("solve week.csv --from work.crew --notice week.csv", "the notice would replace"),
        ("solve paper --from work.crew", "a daily schedule is no new version of a dated one"),
        ("changes week.csv week.csv", "this is no workspace"),
    ],
)
def test_bad_usage_gets_one_message(crewtui, line, message):
    Path("week.csv").write_text(WEEK)
    write_workspace(State(read_flights("week.csv"), plan=Plan(Period.DATED, (), (), (), (), 0, 0)), "work.crew")
    done = crewtui(line)
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and message in done.err
