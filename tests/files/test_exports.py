import csv
import json
import re
import shutil
import subprocess
import zipfile
from html import unescape

import pytest
from python_calamine import CalamineWorkbook

from crewtui.files.exports import export, plan_text, trip_sheets
from crewtui.files.plans import read_plan
from crewtui.files.profiles import load_profile
from models.domain.plan import NamedLeg, Outline
from models.domain.schedule import Clock, Leg, Schedule
from tests.files.showing import plan_of, table_2

NAMES = ["=1+1", '<b>"</pre><img src=x>', "[red]\x1b[2J", "<r>&</r>", "@left"]
BROWSER = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome", "chrome"])), None)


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


# Runs in a page beside the export, and uses it as a reader would.
VISIT = """<iframe src="plan.html" width="1200" height="800"></iframe><output></output><script>
onload = () => {
  const page = frames[0].document, all = (selector) => [...page.querySelectorAll(selector)];
  const widths = () => all(".trip .leg").map((bar) => bar.getBoundingClientRect().width);
  const shown = () => all(".trip").filter((trip) => trip.offsetHeight).length;
  const set = (id, value, event) => {
    page.getElementById(id).value = value;
    page.getElementById(id).dispatchEvent(new Event(event));
    return shown();
  };
  const seen = {labels: all(".track .leg").map((bar) => bar.textContent), widths: widths(), images: page.images.length};
  page.getElementById("in").click();
  seen.zoomed = widths();
  all(".trip")[0].click();
  seen.sheet = page.getElementById("sheet").innerText;
  seen.shown = [shown(), set("base", "SKG", "change"), set("find", "ridden", "input")];
  seen.fetched = frames[0].performance.getEntriesByType("resource").length;
  document.querySelector("output").textContent = JSON.stringify(seen);
};
</script>"""


@pytest.mark.skipif(not BROWSER, reason="there is no Chromium or Chrome")
def test_the_page_works_in_a_browser(tmp_path):
    export(*awkward(), tmp_path / "plan.html")
    (tmp_path / "visit.html").write_text(VISIT)
    flags = ["--headless", "--no-sandbox", "--disable-gpu", "--disable-background-networking", "--no-first-run"]
    flags += ["--allow-file-access-from-files", f"--user-data-dir={tmp_path / 'browser'}", "--dump-dom"]
    page = subprocess.run([BROWSER, *flags, (tmp_path / "visit.html").as_uri()], capture_output=True, timeout=120)
    seen = json.loads(unescape(re.search("<output>(.*)</output>", page.stdout.decode())[1]))
    assert set(seen["labels"]) == {name.replace("\x1b", "␛") for name in NAMES} | {"out", "ridden"}
    assert (seen["images"], seen["fetched"], seen["shown"]) == (0, 0, [3, 2, 1])
    assert seen["widths"][1] == pytest.approx(2 * seen["widths"][0], abs=0.5)
    assert seen["zoomed"][0] > 1.5 * seen["widths"][0] > 30
    assert "Rest 21h 00m at ROD" in seen["sheet"]
    assert NAMES[1] in seen["sheet"]
