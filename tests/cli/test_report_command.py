import json

import pytest

from crewtui.files.exports import export
from crewtui.files.flights import write_flights
from tests.files.airline import airline, write_airline
from tests.files.test_exports import lived_in
from tests.files.test_plans import through_a_spreadsheet

AIRLINE = "flights.csv --profile rules.toml"


@pytest.fixture(autouse=True)
def files(tmp_path):
    write_airline(tmp_path)


def test_two_plans_side_by_side(crewtui, tmp_path):
    plan = airline()[0]
    data = json.loads((tmp_path / "plan.json").read_text())
    (tmp_path / "theirs.json").write_text(json.dumps({"pairings": data["pairings"][1:]}))
    status, out, _ = crewtui(f"report plan.json {AIRLINE} --against theirs.json --json --output report.txt")
    data = json.loads(out)
    assert (status, data["schedule"], data["profile"], data["shared"]) == (0, "flights.csv", "rules", 67)
    assert data["difference"]["cost"] == pytest.approx(plan.costs[0])
    assert data["against"]["uncovered_legs"] == len(plan.pairings[0].operated)
    lines = [" ".join(line.split()) for line in (tmp_path / "report.txt").read_text("utf-8").splitlines()]
    assert {"Figure plan theirs Difference", "Pairings 68 67 +1"} <= set(lines)
    assert crewtui(f"report theirs.json {AIRLINE}").status == 3


def test_a_fault_is_reported_under_the_pairings_name(crewtui, tmp_path):
    data = json.loads((tmp_path / "plan.json").read_text())
    data["pairings"][0]["name"], data["pairings"][0]["duties"][0]["legs"][0]["id"] = "Alpha", "gone"
    (tmp_path / "plan.json").write_text(json.dumps(data))
    for command in ("report", "check"):
        status, out, _ = crewtui(f"{command} plan.json {AIRLINE}")
        assert status == 3 and "pairing 1 (Alpha)" in out and "gone" in out


def test_a_stranded_crew_is_listed_and_has_no_price(crewtui, tmp_path):
    plan, schedule, profile = lived_in()
    write_flights(schedule, tmp_path / "flights.csv")
    export(plan, schedule, profile, tmp_path / "plan.json")
    outcomes = [crewtui(f"{command} plan.json {AIRLINE} --json") for command in ("check", "report")]
    checked, reported = (json.loads(outcome.out) for outcome in outcomes)
    assert [outcome.status for outcome in outcomes] == [3, 3]
    assert checked["cost"] == reported["cost"] == pytest.approx(plan.cost)
    assert [(fault["name"], fault["rule"]) for fault in checked["faults"]] == [("Gamma", "stranded")]
    assert (checked["legal"], reported["stranded_crews"], reported["freeze"]) == (False, 1, "2027-03-24 02:00+00:00")


def test_a_csv_that_a_spreadsheet_has_saved_is_checked_and_reported(crewtui, tmp_path):
    through_a_spreadsheet(tmp_path / "plan.csv", "{}.0".format)
    for command in ("report", "check"):
        status, out, _ = crewtui(f"{command} plan.csv {AIRLINE} --json --output out.txt")
        assert (status, json.loads(out)["cost"]) == (0, pytest.approx(airline()[0].cost))
        assert (tmp_path / "out.txt").read_text("utf-8").startswith("Schedule flights.csv; 2027-03-22 to ")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--output plan.json", "this is the plan, which would be lost"),
        ("--output report.csv", "must be one of .html, .xlsx, .txt, .json"),
        ("--against flights.csv", "flights.csv: this is no plan"),
    ],
)
def test_bad_input_gets_one_message(crewtui, tmp_path, words, cause):
    before = (tmp_path / "plan.json").read_bytes()
    status, out, err = crewtui(f"report plan.json {AIRLINE} {words}")
    assert (status, out, len(err.splitlines())) == (2, "", 1) and cause in err
    assert (tmp_path / "plan.json").read_bytes() == before
