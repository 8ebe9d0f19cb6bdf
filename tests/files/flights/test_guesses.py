"""A guess that the data does not bear out is dropped or questioned. All the schedules are invented."""

from datetime import date
from random import Random

import pytest

from crewtui.files.flights import flights_csv
from tests.files.showing import shown

HEAD = "Orig,Dest,STD,STA"
LEGS = ["OSL,BGO,07:00,07:55", "BGO,OSL,08:30,09:20", "OSL,TRD,08:40,09:40", "TRD,OSL,10:20,11:20"]


def with_column(header, cells):
    return "\n".join([f"{HEAD},{header}", *map(",".join, zip(LEGS, cells.split(), strict=True))])


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Cruise_FL", "310 235 350 360"),
        ("Meal type", "1 3 1 2"),
        ("Block Number", "1 1 2 2"),
        ("Block Burn", "2710 2690 3120 3005"),
        ("Tail Strikes", "1 2 3 4"),
        ("Fleet Share", "12 12 8 8"),
        ("Keeps Plane", "True False True False"),
        ("Booking Date", "2026-01-02 2026-01-15 2026-01-18 2026-01-19"),
        ("takings", "1843512 48210 1843512 47001"),
    ],
)
def test_one_known_word_does_not_take_a_column(reading, header, cells):
    imported = reading(with_column(header, cells))
    assert (set(imported.columns), imported.warnings) == ({"from", "to", "departure", "arrival"}, ())


def test_a_tail_is_in_one_place_at_a_time(reading):
    assert reading(with_column("Plane", "red red blue blue")).columns["aircraft"] == "Plane"
    assert "aircraft" not in (imported := reading(with_column("Plane", "red red red red"))).columns
    assert "two places at once" in imported.warnings[0]
    named = reading(with_column("Plane", "red red red red"), columns=(("aircraft", "Plane"),))
    assert named.schedule.legs[0].aircraft == "red" and "at once" in named.warnings[0]


def test_a_half_known_date_is_questioned(reading):
    imported = reading(with_column("Quote date", "2026-01-02 2026-01-15 2026-01-18 2026-01-19"))
    assert "Quote date is taken as the date of flying" in imported.warnings[0]


def test_legs_that_are_too_fast_on_one_clock_are_questioned(reading):
    assert "the times look local" in reading(f"{HEAD}\nBOS,SFO,06:00,09:25\nBOS,DCA,07:00,08:35").warnings[0]


@pytest.mark.parametrize("seed", range(5))
def test_a_wide_table_without_a_header_gives_the_scheduled_times(reading, seed):
    random, lines, legs = Random(seed), [], []
    for number in range(40):
        a, b = random.sample(range(4), 2)
        start, length, late = random.randrange(360, 1200, 5), 50 + 10 * (a + b), random.randrange(-4, 40)
        flown = length + random.randrange(-9, 9)
        times = [start + late, start, start + late + flown, start + length]
        clocks = ",".join(str(minute // 60 * 100 + minute % 60) for minute in times)
        route = ["DAL", "HOU", "AUS", "SAT"][a], ["DAL", "HOU", "AUS", "SAT"][b]
        lines.append(
            f"2026,3,2,1,{clocks},XA,{41 + number},NA,{flown},{length},{flown - 13},{late},{','.join(route)},0"
        )
        legs.append(f"{' '.join(route)} 2026-03-02 {start // 60:02}:{start % 60:02} {length}")
    assert shown(reading("\n".join(lines))) == legs


def test_a_local_date_beside_times_in_utc(reading):
    both = "Date LT,From,To,STD UTC,STD LT,STA UTC,STA LT\n03MAR26,BOS,KEF,01:30,20:30,06:50,06:50"
    assert "2026-03-03 20:30-05:00,320" in flights_csv(reading(both).schedule)
    alone = reading("Date (local),From,To,STD (Z),STA (Z)\n2026-03-03,BOS,KEF,01:30,06:50")
    assert shown(alone) == ["BOS KEF 2026-03-04 01:30 320"] and "table of airports" in alone.warnings[0]


def test_the_local_time_beside_utc_is_not_any_other_time(reading):
    text = "from,to,dep_time,dep_time_utc,duration,dep_time_ts\nMIA,TPA,2026-07-14 19:50,2026-07-14 23:50,60,1784073000"
    assert "2026-07-14 19:50-04:00" in flights_csv(reading(text).schedule)


@pytest.mark.parametrize(
    ("headers", "cells", "days"),
    [
        ("Year,Month,DayofMonth", "2026,3,2 2026,3,17", "2026-03-02 2026-03-17"),
        ("MONTH,DAY,WEEKDAY,note", "2,29,4,x 5,21,2,x", "2024-02-29 2024-05-21"),
        ("Date", "2 33", "2001-01-02 2001-02-02"),
        ("DepDay", "1 12", "2001-01-01 2001-01-12"),
        ("Date (MM/DD/YYYY)", "01/02/2026 01/03/2026", "2026-01-02 2026-01-03"),
        ("Month,Date", "2,1/2/2026 3,1/3/2026", "2026-02-01 2026-03-01"),
    ],
)
def test_dates_in_other_forms(reading, headers, cells, days):
    text = "\n".join([f"{HEAD},{headers}", *map(",".join, zip(LEGS, cells.split(), strict=False))])
    assert [leg.split()[2] for leg in shown(reading(text))] == days.split()


def test_dates_without_a_year_run_over_the_new_year(reading):
    text = with_column("Date", "30DEC 31DEC 01JAN 02JAN")
    assert "have no year" in reading(text).warnings[0]
    assert shown(reading(text, dates=(date(2030, 12, 1), date.max)))[-1] == "TRD OSL 2031-01-02 10:20 60"


def test_weekdays_from_zero(reading):
    imported = reading(with_column("daysofweek", "0 06 1 0123456"))
    assert [row.split(",")[3] for row in flights_csv(imported.schedule).splitlines()[1:]] == ["7", "67", "1", "1234567"]
    assert "read as Sunday" in imported.warnings[0]


@pytest.mark.parametrize(
    ("times", "lengths"),
    [
        ("0715 CST,1100 EST;1200 EST,1415 CST", [165, 195]),
        ('845,"1,005";"1,300","1,410"', [80, 70]),
        ("0 days 07:00:00,0 days 07:50:00;0 days 23:30:00,1 days 00:20:00", [50, 50]),
        ("7:00a,7:50a;11:30p,12:35a*", [50, 65]),
        ("2026-03-02 07:00,2026-03-02 07.50.00;2026-03-02 12:00,2026-03-02 12.55.00", [50, 55]),
        ("480,570;4390,4485", [90, 95]),
    ],
)
def test_times_in_other_forms(reading, times, lengths):
    out, back = times.split(";")
    imported = reading(f"{HEAD}\nMSP,BOS,{out}\nBOS,MSP,{back}")
    assert [leg.duration for leg in imported.schedule.legs] == lengths


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"sheet": "May"}, "--sheet has no effect"),
        ({"duration_unit": "hours"}, "--duration-unit has no effect"),
        ({"date_order": "dmy"}, "--date-order has no effect"),
        ({"fleets": ("320", "330")}, "--fleet names 330"),
    ],
)
def test_no_option_is_ignored_in_silence(reading, options, said):
    assert said in reading(with_column("Fleet", "320 320 321 321"), **options).warnings[0]


def test_a_named_column_that_can_do_nothing_is_refused(refusal):
    assert "month is of no use without day" in refusal(with_column("M", "1 1 2 2"), columns=(("month", "M"),))


def test_a_few_greek_words_are_greek(reading):
    assert reading(f"{HEAD}\nΧανιά,Αθήνα,07:00,07:50".encode("cp1253")).schedule.legs[0].destination == "ΑΘΉΝΑ"


def test_among_many_numbers_no_time_is_taken_by_its_place_alone(refusal):
    rows = [
        "2026,3,2,1,1125,1125,1140,1140,XA,41,135,135,HOU,OAK,705,4,9",
        "2026,3,2,1,905,900,755,750,XA,42,50,50,HOU,LAS,410,5,8",
    ]
    assert "--column" in refusal("\n".join(rows))


def test_flight_numbers_as_a_spreadsheet_or_a_keyboard_spoils_them(reading):
    legs = reading(with_column("Flt", "1.21E+02 １２２ 123 124")).schedule.legs
    assert [leg.flight for leg in legs] == ["121", "122", "123", "124"]
