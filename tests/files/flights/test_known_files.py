import pytest

from crewtui.files.flights import read, sample_names
from models.domain.schedule import Period


@pytest.mark.parametrize(
    ("name", "legs", "minutes", "zones", "warnings"),
    [
        ("turkish.csv", 38, 2_490, False, 0),
        ("indigo.csv", 2_673, 294_835, False, 0),
        ("china-may.csv", 4_547, 678_705, False, 1),
        ("offsets.csv", 815, 107_714, True, 0),
        ("contest-a.csv", 206, 22_045, False, 0),
        ("roadef.csv", 608, 40_185, False, 0),
        ("southwest-bts.csv", 2_359, 314_896, True, 0),
        ("workbook.xlsx", 215, 36_089, True, 0),
        ("split-hours.csv", 42, 7_590, True, 1),
        ("iso-times.csv", 150, None, False, 1),
        ("gerad-days/*", 100, None, False, 0),
        ("duplicates.ssim", 4, None, True, 0),
        ("reunion.ssim", 3_070, None, True, 0),
    ],
)
def test_files_as_their_owners_saved_them(shared, name, legs, minutes, zones, warnings):
    imported = read(sorted((shared / "as-found").glob(name)))
    schedule = imported.schedule
    assert (len(schedule), bool(schedule.clocks), len(imported.warnings)) == (legs, zones, warnings)
    assert minutes in (None, sum(leg.duration for leg in schedule.legs))


def test_the_samples_open_by_name():
    found = {name: read(name) for name in sample_names()}
    assert {name: (len(one.schedule), one.schedule.period, one.warnings) for name, one in found.items()} == {
        "paper": (10, Period.DAILY, ()),
        "four-legs": (4, Period.DAILY, ()),
        "day": (100, Period.DAILY, ()),
        "long-haul": (42, Period.WEEKLY, ()),
        "month": (1036, Period.DATED, ()),
    }


def test_a_file_comes_before_the_sample_of_its_name(file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    file("from,to,departure,duration\nA,B,07:00,60\n", "paper")
    assert len(read("paper").schedule) == 1


FAULTS = """local-date-utc-times.csv 4 1225, day-of-month.csv 6 360, month-day-no-year.csv 5 305,
    day-number-under-date.csv 6 575, flight-level.csv 4 400, seat-type.csv 4 325, previous-leg-column.txt 5 250,
    bts-no-header.csv 8 490, bts-no-header-accepted.csv 4 255, report-footer.csv 10 555, cancelled-flag.csv 3 310,
    cancelled-two-warnings.csv 3 310, zone-letters.csv 5 805, sunday-is-0.csv 16 905, revenue-warning.csv 3 200,
    ssim-others.ssim 1 60, ssim-open-start.ssim 14 840, ssim-open-end-leg2.ssim 4 1140,
    carrier-record-shifted.ssim 6 495"""


@pytest.mark.parametrize(("name", "legs", "minutes"), [case.split() for case in FAULTS.split(",")])
def test_files_with_the_traits_of_public_ones(shared, name, legs, minutes):
    schedule = read(shared / "faults" / name).schedule
    assert (len(schedule), sum(leg.duration for leg in schedule.legs)) == (int(legs), int(minutes))
