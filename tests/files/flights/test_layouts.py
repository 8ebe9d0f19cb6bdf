"""Saved layouts, and dated days that are taken to repeat."""

import shutil
from pathlib import Path

from crewtui.files.disk import config_dir
from models.domain.schedule import Period
from tests.files.showing import ids, shown

COLUMNS = (("from", "P1"), ("to", "P2"), ("departure", "T1"), ("arrival", "T2"))
TENTH = "Flt,Date,P1,P2,T1,T2\n1,13/03/26,OSL,BGO,0700,0755"
TWELFTH = "Printed on Friday\nFlt,Date,P2,P1,T1,T2\n1,01/04/26,BGO,OSL,0700,0755\n1,02/04/26,BGO,OSL,0700,0800"
WEEK = "flight,from,to,departure,duration\n1,OSL,BGO,2026-03-04 07:00+01:00,55\n1,OSL,BGO,2026-03-09 00:30+01:00,55"


def test_the_next_file_with_the_same_headers_opens_with_the_layout(reading, refusal):
    reading(TENTH, columns=COLUMNS, save_layout="ops")
    assert shown(reading(TWELFTH)) == ["OSL BGO 2026-04-01 07:00 55", "OSL BGO 2026-04-02 07:00 60"]
    assert shown(reading(TWELFTH, date_order="mdy"))[0] == "OSL BGO 2026-01-04 07:00 55"
    assert "no column was found" in refusal(TWELFTH, layout="none")
    assert "did you mean ops?" in refusal(TWELFTH, layout="opps")
    assert not reading(WEEK).layout.name


def test_format_1_of_layouts_and_a_damaged_one(reading):
    (folder := config_dir() / "layouts").mkdir(parents=True)
    shutil.copy(Path(__file__).parents[2] / "fixtures/layout-1.toml", folder / "ops.toml")
    assert shown(reading(TWELFTH))[0] == "OSL BGO 2026-04-01 05:00 55"
    (folder / "ops.toml").write_text("format = 1\ntimes = 5")
    assert "ops.toml: the layout cannot be read" in reading(WEEK).warnings[0]


def test_a_layouts_name_is_no_path(refusal):
    assert "cannot name a layout" in refusal(WEEK, save_layout="../ops")


def test_a_single_day_or_week_may_repeat(reading, refusal):
    assert "--as weekly" in reading(WEEK).notes[-1]
    weekly = reading(WEEK, repeats="weekly")
    assert (weekly.schedule.period, ids(weekly)) == (Period.WEEKLY, ["1@3", "1@1"])
    assert "choose a part, as with --dates 2026-03-04" in refusal(WEEK, repeats="daily")
    assert shown(reading(TENTH, columns=COLUMNS, repeats="daily")) == ["OSL BGO 07:00 55"]
