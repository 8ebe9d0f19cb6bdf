from datetime import UTC, date, datetime, timedelta
from itertools import permutations
from zoneinfo import ZoneInfo

import pytest

from crewtui.files.flights import flights_csv
from crewtui.files.profiles import load_profile
from models.domain.plan import NamedLeg, Outline
from models.domain.schedule import Clock, to_minute
from models.evaluate.check import check
from tests.files.showing import shown

ZONES = {"JFK": "America/New_York", "LHR": "Europe/London", "DEL": "Asia/Kolkata"}


def march(form, header="id,from,to,departure,arrival"):
    """Every route, every 17 hours, through the month in which New York and then London change their clocks."""
    lines = [header]
    for step in range(46):
        for origin, destination in permutations(ZONES, 2):
            start = datetime(2026, 3, 1, 0, 30, tzinfo=UTC) + timedelta(hours=17 * step)
            ends = (
                start.astimezone(ZoneInfo(ZONES[origin])),
                (start + timedelta(hours=12)).astimezone(ZoneInfo(ZONES[destination])),
            )
            lines.append(f"L{len(lines)},{origin},{destination},{form(*ends)}")
    return "\n".join(lines)


def in_utc(start, end):
    return f"{start.astimezone(UTC):%F %R},{end.astimezone(UTC):%F %R}"


LOCAL_FORMS = {
    "table": (march(lambda a, b: f"{a:%F %R},{b:%F %R}"), {"times": "local"}),
    "table, arrivals without dates": (march(lambda a, b: f"{a:%F %R},{b:%R}"), {"times": "local"}),
    "offsets": (march(lambda a, b: f"{a.isoformat()},{b.isoformat()}"), {}),
    "offset columns": (
        march(lambda a, b: f"{a:%F %R},{a:%z},{b:%R},{b:%z}", "id,from,to,dep,dep offset,arr,arr offset"),
        {},
    ),
    "zone columns": (
        march(lambda a, b: f"{a:%F %R},{a.tzinfo},{b:%F %R},{b.tzinfo}", "id,from,to,dep,dep tz,arr,arr tz"),
        {},
    ),
    "durations": (march(lambda a, b: f"{a:%F %R},{b:%F %R},12:00", "id,from,to,departure,arrival,block"), {}),
}


@pytest.mark.parametrize("form", LOCAL_FORMS)
def test_three_zones_and_clock_changes_give_the_legs_of_utc(reading, form):
    text, options = LOCAL_FORMS[form]
    local = reading(text, **options)
    assert local.schedule.legs == reading(march(in_utc)).schedule.legs
    assert not local.warnings
    assert local.schedule.clocks["JFK"] == Clock(-300, ((to_minute(datetime(2026, 3, 8, 7)), -240),))
    assert local.schedule.clocks["DEL"] == Clock(330)
    assert reading(flights_csv(local.schedule)).schedule == local.schedule


def test_a_code_alone_gives_no_zone_but_a_file_that_looks_local_gets_a_warning(reading):
    text = "from,to,departure,arrival\nJFK,LAX,08:00,11:00\nLAX,JFK,13:00,21:30\n"
    assert (shown(reading(text)), reading(text).schedule.clocks) == (["JFK LAX 08:00 180", "LAX JFK 13:00 510"], {})
    assert "look local" in reading(text).warnings[0]
    assert not reading(text, times="utc").warnings
    assert shown(reading(text, times="local")) == ["JFK LAX 13:00 360", "LAX JFK 21:00 330"]


def test_durations_show_the_zones_of_unknown_airports(reading):
    text = "from,to,dep,arr,block\nH1,W1,0800,0800,120\nW1,H1,0900,1300,120\nH1,E1,1400,1630,60\nE1,H1,1800,1730,60\n"
    assert reading(text).schedule.clocks == {"H1": Clock(0), "W1": Clock(-120), "E1": Clock(90)}
    assert reading(text, zones=(("h1", "+02:00"),)).schedule.clocks == {
        "H1": Clock(120),
        "W1": Clock(0),
        "E1": Clock(210),
    }
    assert [leg.duration for leg in reading(text).schedule.legs] == [120, 120, 60, 60]


def test_one_slip_in_a_duration_is_no_zone(reading):
    imported = reading("from,to,dep,arr,block\nH1,W1,0800,1000,60\nW1,H1,1100,1200,60\nH1,E1,1400,1500,60\n")
    assert not imported.schedule.clocks
    assert "line 2" in imported.warnings[0]


def test_the_table_can_be_overridden_and_is_doubted(reading, refusal):
    text = "from,to,departure,duration\nATH,MIC,08:15,60\nMIC,ATH,10:15,60\nATH,HER,12:00,45\n"
    assert "MIC (Crystal Airport, US)" in reading(text, times="local").warnings[-1]
    mended = reading(text, times="local", zones=(("MIC", "europe/athens"),))
    assert (set(mended.schedule.clocks.values()), mended.warnings) == ({Clock(120)}, ())
    assert "no time zone is known for BASE1" in refusal(text.replace("ATH", "BASE1"), times="local")
    assert "--zone MIC: 'Mars'" in refusal(text, zones=(("MIC", "Mars"),))


def test_the_hour_that_is_skipped_and_the_one_that_repeats(reading, refusal):
    header = "from,to,departure,arrival\n"
    message = refusal(header + "JFK,BOS,2026-03-08 02:30,04:00\nJFK,BOS,2026-03-08 01:30,02:30\n", times="local")
    assert message.count("2026-03-08 02:30 does not exist") == 2
    twice = reading(header + "JFK,BOS,2026-11-01 01:30,03:00\n", times="local")
    assert (shown(twice), "twice" in twice.warnings[0]) == (["JFK BOS 2026-11-01 05:30 150"], True)
    settled = reading("from,to,departure,arrival,duration\nJFK,BOS,2026-11-01 01:30,03:00,90\n", times="local")
    assert (shown(settled), settled.warnings) == (["JFK BOS 2026-11-01 06:30 90"], ())
    assert shown(reading(header + "JFK,BOS,2026-11-01 00:50,01:45\n", times="local")) == ["JFK BOS 2026-11-01 04:50 55"]


def test_across_the_date_line(reading):
    text = "from,to,departure,arrival\nNRT,HNL,2026-01-10 21:00,09:00\nHNL,NRT,2026-01-10 23:30,04:00\n"
    assert shown(reading(text, times="local")) == ["NRT HNL 2026-01-10 12:00 420", "HNL NRT 2026-01-11 09:30 570"]


def test_a_schedule_without_dates_is_told_when_the_season_matters(reading):
    text = "from,to,departure,arrival\nDEN,PHX,08:00,09:00\nPHX,DEN,10:00,13:00\n"
    assert "July" in reading(text, times="local").warnings[0]
    july = reading(text, times="local", dates=(date(2026, 7, 1), date(2026, 7, 1)))
    assert [leg.duration for leg in july.schedule.legs] == [120, 120]


def test_utc_times_with_the_airports_offsets(reading):
    imported = reading("from,to,STD UTC,STA UTC,Dep offset,Arr offset\nATH,LHR,0700,1030,120,0\n")
    assert (shown(imported), imported.schedule.clocks["ATH"]) == (["ATH LHR 07:00 210"], Clock(120))


def test_a_time_without_an_offset_among_others_is_local_unless_it_is_said_to_be_utc(reading):
    text = "from,to,departure,duration\nATH,HER,07:00+02:00,60\nATH,ROD,09:00,60\n"
    assert shown(reading(text)) == ["ATH HER 05:00 60", "ATH ROD 07:00 60"]
    assert shown(reading(text, times="utc")) == ["ATH HER 05:00 60", "ATH ROD 09:00 60"]


def test_the_rules_count_days_at_the_base(reading):
    text = "id,from,to,departure,duration\n1,LAX,SFO,2026-01-05 20:00,90\n2,SFO,LAX,2026-01-05 23:30,90\n"
    pairing, rules = [Outline("LAX", ((NamedLeg("1"), NamedLeg("2")),))], load_profile("standard")
    assert check(pairing, reading(text, times="utc").schedule, rules).crew_days == 2
    at_base = reading(text, times="utc", zones=(("LAX", "America/Los_Angeles"),))
    assert check(pairing, at_base.schedule, rules).crew_days == 1
