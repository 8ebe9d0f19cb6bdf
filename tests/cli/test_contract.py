"""Penalties, fares, quotas and legs that need no crew, in all that the commands print and write."""

import csv
import json
from html import escape
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import crewtui as api
from tests.contract import ARGUMENTS, COVERED, SIT, write_contract


@pytest.fixture(autouse=True)
def files(tmp_path):
    write_contract(tmp_path)


def words(text):
    return " ".join(text.split())


def test_solve_and_check_itemise_and_count_only_the_legs_that_need_a_crew(crewtui):
    assert crewtui(f"solve {ARGUMENTS} --output plan.json").status == 0
    plan = json.loads(Path("plan.json").read_text())
    assert (plan["legs"], plan["legs_to_cover"], plan["uncovered"]) == (6, 3, [])
    assert (plan["items"]["fares"], plan["items"][f"penalty.{SIT}"]) == (45, 30)
    assert sum(plan["items"].values()) == plan["cost"] == plan["objective"] - plan["quota_charge"]
    assert [sum(one["items"].values()) for one in plan["pairings"]] == [one["cost"] for one in plan["pairings"]]
    assert [(one["name"], one["used"], one["limit"], one["charge"]) for one in plan["quotas"]] == [("Trips", 2, 1, 70)]
    for command in ("solve", "check plan.json"):
        status, out, _ = crewtui(f"{command} {ARGUMENTS}")
        assert status == 0 and COVERED in out and f"objective {plan['objective']:,}" in out
        assert f"Fares 45 {SIT} 30 Quotas: Trips 2 of 1 pays 70" in words(out)
    checked = json.loads(crewtui(f"check plan.json {ARGUMENTS} --json").out)
    assert all(checked[key] == plan[key] for key in ("items", "quotas", "legs_to_cover", "objective"))
    status, out, _ = crewtui(f"check plan.json {ARGUMENTS} --set plan.dates=none --set quota.Trips.cost=none")
    assert status == 3 and "3 of 4 legs covered" in out and "Trips 2 of 1 broken" in words(out)


def test_every_export_has_the_bill_and_keeps_names_as_text(crewtui):
    crewtui(f"solve {ARGUMENTS} " + " ".join(f"--output plan.{end}" for end in ("csv", "xlsx", "txt", "html")))
    rows = list(csv.DictReader(Path("plan.csv").read_text().splitlines()))
    assert [sum(float(row[key] or 0) for row in rows) for key in ("fares", f"penalty.{SIT}")] == [45, 30]
    assert crewtui(f"check plan.csv {ARGUMENTS}").status == 0
    book = CalamineWorkbook.from_path("plan.xlsx")
    sheets = {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}
    assert [SIT, 1, 1, 30] in sheets["Penalties"] and sheets["Quotas"][1] == ["Trips", 2, 1, 1, 70]
    assert ["Legs to cover", 3] in sheets["Summary"] and ["Quota charges", 70] in sheets["Summary"]
    assert f"Of its cost, 30: {SIT}" in Path("plan.txt").read_text()
    page = Path("plan.html").read_text("utf-8")
    assert f"<td>{escape(SIT)}</td>" in page and SIT not in page and "<td>Trips</td>" in page


def test_a_sweep_varies_entries_and_compares_what_each_plan_pays(crewtui):
    assert "not of the form" in crewtui(f"sweep {ARGUMENTS} --vary quota.Trips.at_most").err
    varied = "--vary quota.Trips.at_most=1,2 --vary 'define.leg.big=min(seats, 500) > 100' --jobs 1 --engine cp"
    status, out, _ = crewtui(f"sweep {ARGUMENTS} {varied}")
    assert status == 0 and f"Paid for Fares {SIT} Trips (quota)" in words(out) and "soft quotas' charges" in out
    _, _, err = crewtui(f"sweep {ARGUMENTS} {varied} --output s.csv --output s.html --output s.xlsx")
    assert "Took 3 scenarios from an earlier run" in err
    rows = list(csv.DictReader(Path("s.csv").read_text().splitlines()))
    assert [(row["quota.Trips"], row["fares"]) for row in rows] == [("70", "45"), ("70", "45"), ("0", "45")]
    assert escape(SIT) in Path("s.html").read_text("utf-8") and SIT not in Path("s.html").read_text("utf-8")
    rules = CalamineWorkbook.from_path("s.xlsx").get_sheet_by_name("Present rules").to_python()
    assert ["rule.Short hops", "leg: block <= 4:00"] in rules
    status, _, err = crewtui(f"sweep {ARGUMENTS} --vary 'crewed=seets > 1'")
    assert status == 2 and "did you mean seats?" in err


def test_rides_are_read_by_every_way_in_and_never_written_over(crewtui):
    assert "BUS,CFU,ATH,2026-03-03 09:00,200,,yes,45," in crewtui("legs flights.csv --rides bus.csv").out
    assert api.read_flights("flights.csv", rides="bus.csv").by_id["BUS"].ride_only
    for line in ("legs flights.csv --rides bus.csv --output bus.csv", f"solve {ARGUMENTS} --output bus.csv"):
        assert crewtui(line).status == 2 and Path("bus.csv").read_text().count("\n") == 2
    assert "gone.csv: no such file" in crewtui("legs flights.csv --rides gone.csv").err
