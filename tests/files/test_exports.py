import csv
import json
import zipfile
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from python_calamine import CalamineWorkbook

from crewtui.files.exports import FORMATS, export, plan_text, trip_sheets
from crewtui.files.plans import read_plan
from crewtui.files.profiles import load_profile
from crewtui.files.stored_plan import freeze_of
from models.domain.plan import NamedLeg, Outline, Pairing, Stranded
from models.domain.schedule import Clock, Leg, Period, Schedule
from tests.files.airline import START, airline
from tests.files.showing import plan_of, table_2

NAMES = ["=1+1", '<b>"</pre><img src=x>', "[red]\x1b[2J", "<r>&</r>", "@left"]
LASTING_NAMES = ("Alpha", *(f"P{number}" for number in range(60, 45, -1)), "Gamma")


def awkward():
    """Two bases, a layover, a deadhead and an uncovered leg, with names that other programs might act on."""
    trips = [("ATH", "ROD", 480, 60), ("ROD", "ATH", 420, 120), ("SKG", "HER", 600, 60), ("HER", "SKG", 720, 60)]
    trips += [("ATH", "KAV", 900, 30)]
    legs = tuple(Leg(name, a, b, at, at + length, name) for name, (a, b, at, length) in zip(NAMES, trips, strict=True))
    schedule = Schedule((*legs, Leg("ridden", "HER", "SKG", 780, 840), Leg("out", "SKG", "HER", 630, 690)))
    profile = load_profile("standard").with_text("bases", "ATH SKG")
    outlines = [
        Outline("ATH", ((NamedLeg(NAMES[0]),), (NamedLeg(NAMES[1], 1),))),
        Outline("SKG", ((NamedLeg(NAMES[2]), NamedLeg(NAMES[3])),)),
        Outline("SKG", ((NamedLeg("out"), NamedLeg("ridden", 0, True)),)),
    ]
    return plan_of(outlines, schedule, profile), schedule, profile


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_the_plan_reads_like_the_papers_table_2():
    lines = words(plan_text(*table_2()))
    assert lines[3:7] == [
        "P2 ATH 680 1 160 169",
        "ATH 15:35-17:05 KAV 17:55-19:20 ATH",
        "2 214 217",
        "ATH 12:15-13:00 HER 13:45-14:30 ATH",
    ]
    assert lines[-1] == "Cost 880 (feasible, no bound proved): 2 pairings, 5 crew days, 10 of 10 legs covered"


def test_trip_sheets_give_duties_rests_and_what_is_left():
    lines = words(trip_sheets(*awkward()))
    assert lines[0] == "P1, base ATH: 2 days, away 26:00, credit 8:00, cost 540"
    assert lines[2:5] == [
        "1 =1+1 ATH ROD 08:00 09:00 1:00",
        "Report 07:15, release 09:15, duty 2:00, flying 1:00, credit 4:00",
        "Rest 21h 00m at ROD",
    ]
    assert "1 ridden HER SKG 13:00 14:00 1:00 DH" in lines
    assert any(line.startswith("@left ATH-KAV 15:00") for line in lines)


def test_text_is_on_the_bases_clock_and_tables_carry_offsets(tmp_path):
    legs = (Leg("1", "ATH", "LHR", 300, 540), Leg("2", "LHR", "ATH", 600, 810))
    schedule, profile = Schedule(legs, clocks={"ATH": Clock(120), "LHR": Clock()}), load_profile("standard")
    plan = plan_of([Outline("ATH", ((NamedLeg("1"), NamedLeg("2")),))], schedule, profile)
    assert "ATH 07:00-11:00 LHR 12:00-15:30 ATH" in words(plan_text(plan, schedule, profile))
    export(plan, schedule, profile, tmp_path / "plan.csv")
    assert "ATH,LHR,07:00+02:00,09:00+00:00" in (tmp_path / "plan.csv").read_text()


@pytest.mark.parametrize("ending", [".txt", ".html", ".json"])
def test_no_control_character_is_written(tmp_path, ending):
    export(*awkward(), tmp_path / f"plan{ending}")
    text = (tmp_path / f"plan{ending}").read_text("utf-8")
    assert "[red]" in text
    assert "\x1b" not in text + plan_text(*awkward())


def test_csv_has_a_row_a_leg_and_no_formula(tmp_path):
    plan, schedule, profile = awkward()
    export(plan, schedule, profile, tmp_path / "plan.csv")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows] == ["'=1+1", *NAMES[1:4], "out", "ridden", "'@left", "ridden"]
    assert sum(float(row["pairing_cost"] or 0) for row in rows) == plan.cost
    assert [bool(row["reason"]) for row in rows] == [False] * 6 + [True] * 2
    assert read_plan(tmp_path / "plan.csv") == plan.outlines


def test_the_workbook_has_three_sheets_and_no_formula(tmp_path):
    plan, schedule, profile = awkward()
    export(plan, schedule, profile, tmp_path / "plan.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "plan.xlsx")
    summary, pairings, uncovered = (book.get_sheet_by_name(n).to_python() for n in ("Summary", "Pairings", "Uncovered"))
    assert dict(summary)["Cost"] == plan.cost
    assert [row[pairings[0].index("flight")] for row in pairings[1:5]] == NAMES[:4]
    assert [row[0] for row in uncovered] == ["id", "@left", "ridden"]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())


def text_of(path):
    if path.suffix != ".xlsx":
        return path.read_text("utf-8-sig")
    book = CalamineWorkbook.from_path(path)
    return " ".join(
        str(cell) for name in book.sheet_names for row in book.get_sheet_by_name(name).to_python() for cell in row
    )


def records(path, sheet):
    header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()
    return [dict(zip(header, row, strict=True)) for row in rows]


def lived_in():
    """A frozen plan with names of its own, whose last crew is stranded after its first duty."""
    plan, schedule, profile = airline(trips=17, days=3)
    *whole, last = plan.pairings
    crew = Stranded(LASTING_NAMES[-1], Pairing(last.base, (last.duties[0][:1],)), "no leg leaves in time")
    changes = {"names": LASTING_NAMES[:-1], "last_number": 70, "freeze": START + 3000, "stranded": (crew,)}
    return replace(plan, pairings=tuple(whole), costs=plan.costs[:-1], **changes), schedule, profile


@pytest.mark.parametrize("ending", FORMATS)
def test_each_export_names_its_schedule_dates_profile_freeze_and_pairings(tmp_path, ending):
    export(*lived_in(), path := tmp_path / f"plan{ending}", schedule_name="spring.csv", profile_name="contract")
    text = text_of(path).replace("24T02", "24 02")
    wanted = ["spring.csv", "2027-03-22 to 2027-03-2", "contract", "2027-03-24 02:00+00:00", *LASTING_NAMES]
    assert [one for one in (*wanted, "no leg leaves in time") if one not in text] == []
    assert "P1" not in text and "P2" not in text


@pytest.mark.parametrize("ending", [".json", ".csv"])
def test_names_the_freeze_and_stranded_crews_read_back(tmp_path, ending):
    plan, schedule, profile = lived_in()
    export(plan, schedule, profile, tmp_path / f"plan{ending}")
    stored = read_plan(tmp_path / f"plan{ending}")
    assert stored == plan.outlines and tuple(one.name for one in stored) == LASTING_NAMES
    assert (stored.last_number, stored.stranded) == (70, {16: "no leg leaves in time"})
    assert freeze_of(stored, schedule, profile) == plan.freeze


def long_haul():
    """Out with three pilots; back with two, reporting on the evening before the leg by the base's clock."""
    out, back = START + 600, START + 2 * 1440 + 15
    legs = (Leg("1", "LHR", "LAX", out, out + 530, pilots=3), Leg("2", "LAX", "LHR", back, back + 500))
    schedule = Schedule(legs, period=Period.DATED, clocks={"LHR": Clock(), "LAX": Clock(-480)})
    profile = load_profile("standard").with_text("bases", "LHR")
    return plan_of([Outline("LHR", ((NamedLeg("1"),), (NamedLeg("2"),)))], schedule, profile), schedule, profile


def test_a_trip_sheet_has_the_pilots_and_the_day_of_a_report_before_midnight():
    lines = words(trip_sheets(*long_haul()))
    assert lines[1].endswith("Pilots") and lines[2] == "2027-03-22 1 LHR LAX 10:00 18:50 8:50 3"
    assert lines[6].startswith("Report 2027-03-23 23:30, release 2027-03-24 08:50, duty 9:20")
    assert "Pilots" not in trip_sheets(*table_2())


def test_tables_have_report_release_rest_and_pilots(tmp_path):
    for ending in FORMATS:
        export(*long_haul(), tmp_path / f"plan{ending}")
    columns = ("report", "release", "rest", "pilots")
    rows = list(csv.DictReader(text_of(tmp_path / "plan.csv").splitlines()))
    assert [[row[column] for column in columns] for row in rows] == [
        ["2027-03-22 09:15+00:00", "2027-03-22 11:05-08:00", "1705", "3"],
        ["2027-03-23 15:30-08:00", "2027-03-24 08:50+00:00", "", "2"],
    ]
    out = records(tmp_path / "plan.xlsx", "Pairings")[0]
    real = [datetime(2027, 3, 22, 9, 15), datetime(2027, 3, 22, 11, 5), timedelta(minutes=1705), 3]
    assert [out[column] for column in columns] == real
    assert (out["arrival"], out["arrival_offset"]) == (datetime(2027, 3, 22, 10, 50), "-08:00")
    duties = json.loads(text_of(tmp_path / "plan.json"))["pairings"][0]["duties"]
    assert [duty["legs"][0].get("pilots") for duty in duties] == [3, None]
    assert "18:50 3 pilots" in text_of(tmp_path / "plan.html")
