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
