import pytest

from crewtui.files.flights import ReadOptions, read
from models.domain.errors import InputError
from tests.files.showing import ids, shown


@pytest.fixture
def both(file):
    def append(first, second, header="id,from,to,departure,duration", **options):
        return read([file(f"{header}\n{first}", "a.csv"), file(f"{header}\n{second}", "b.csv")], ReadOptions(**options))

    return append


def test_identical_legs_are_merged_with_a_notice(both):
    imported = both("1,A,B,07:00,60", "1,a,b,7:00,1:00\n2,B,A,09:00,60")
    assert ids(imported) == ["1", "2"]
    assert "b.csv: merged 1 identical leg: 1" in imported.notes[-1]
    assert not imported.own_form


def test_clashes_are_explained(both):
    with pytest.raises(InputError, match=r"b.csv: .* 1 is already A–B at 07:00 for 60 min, and here B–A at 09:00"):
        both("1,A,B,07:00,60", "1,B,A,09:00,60")
    with pytest.raises(InputError, match="a dated schedule cannot be appended to a daily"):
        both("1,A,B,07:00,60", "2,B,A,2026-03-02 09:00,60")
    with pytest.raises(InputError, match="these legs have time zones and the earlier ones have none"):
        both("1,A,B,07:00,60", "2,B,A,09:00+02:00,60")
    with pytest.raises(InputError, match="A is at \\+03:00 here and at \\+02:00"):
        both("1,A,B,07:00+02:00,60", "2,A,B,09:00+03:00,60")


def test_a_flight_number_may_come_back_on_another_day_but_not_be_retimed(both):
    header = "flight,from,to,departure,duration"
    assert ids(both("9,A,B,2026-03-02 07:00,60", "9,A,B,2026-03-03 07:00,60", header)) == ["9", "9-2"]
    with pytest.raises(InputError, match="share an id"):
        both("9,A,B,2026-03-02 07:00,60", "9,A,B,2026-03-02 07:30,60", header)


def test_the_files_share_the_order_of_their_dates(both):
    assert shown(both("1,A,B,03/12/2026 07:00,60", "2,B,A,03/13/2026 07:00,60"))[0] == "A B 2026-03-12 07:00 60"
    with pytest.raises(InputError, match="ambiguous"):
        both("1,A,B,03/11/2026 07:00,60", "2,B,A,03/12/2026 07:00,60")


def test_a_clock_changes_between_two_files(both):
    imported = both("1,ATH,HER,2026-03-01 07:00,60", "2,HER,ATH,2026-04-30 07:00,60", times="local")
    schedule = imported.schedule
    assert [schedule.clock(leg.origin).local(leg.departure) % 1440 for leg in schedule.legs] == [420, 420]


def test_an_airport_that_one_file_only_arrives_at_takes_its_clock_from_the_other(both):
    imported = both("1,ATH,LHR,07:00+02:00,240", "2,LHR,ATH,11:00+00:00,210")
    assert {name: clock.offset for name, clock in imported.schedule.clocks.items()} == {"ATH": 120, "LHR": 0}


def test_the_bad_rows_of_all_files_are_listed(both):
    with pytest.raises(InputError, match=r"a.csv, line 2: .*\n.*b.csv, line 2: "):
        both("1,A,B,07:61,60", "2,B,A,09:00,0")
