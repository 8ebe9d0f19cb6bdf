from datetime import date

import pytest

from crewtui.files.flights import parse_dates
from crewtui.files.flights.values.weekdays import parse_weekdays
from models.domain.errors import InputError
from tests.files.showing import ids, shown


def table(header, *rows):
    return f"from;to;{header}\n" + "".join(f"A;B;{row}\n" for row in rows)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("7:25;8:15", "07:25 50"),
        ("0725;0815", "07:25 50"),
        ("725;815", "07:25 50"),
        ("725.0;815.0", "07:25 50"),
        ("2330;25", "23:30 55"),
        ("7.25;8.15", "07:25 50"),
        ("7.25;8.3", "07:25 65"),
        ("7,25;8,75", "07:15 90"),
        ("7h25;8h", "07:25 35"),
        ("7:25 PM;8.15pm", "19:25 50"),
        ("12:05 a.m.;12 PM", "00:05 715"),
        ("23:00;24:00", "23:00 60"),
        ("24:00;01:00", "00:00 60"),
        ("2335;0035+1", "23:35 60"),
        ("23:35;00:35 (+1)", "23:35 60"),
        ("07:25:59;08:15:00", "07:25 50"),
        ("Sun 23:25;Mon 00:15", "Sun 23:25 50"),
        ("0725Z;0815Z", "07:25 50"),
        ("0.3090277778;0.34375", "07:25 50"),
        ("0.25;0.5", "06:00 360"),
        ("1899-12-30 07:25:00;1899-12-30 08:15:00", "07:25 50"),
        ("12/30/1899 7:25 AM;12/30/1899 8:15 AM", "07:25 50"),
        ("09:25+02:00;09:15+01:00", "07:25 50"),
        ("2026-03-02T07:25:00;2026-03-02T08:15:00.000", "2026-03-02 07:25 50"),
        ("2026-03-02T01:25+02:00;2026-03-01T19:15-0500", "2026-03-01 23:25 50"),
        ("2026-03-02 09:25+2;2026-03-02 09:15+1", "2026-03-02 07:25 50"),
        ("2026-03-02 23:25;2026-03-02 00:15+1", "2026-03-02 23:25 50"),
        ("2026-03-02 23:25;00:15", "2026-03-02 23:25 50"),
        ("2026-03-02 24:00;2026-03-03 01:00", "2026-03-03 00:00 60"),
        ("46083.3090277778;46083.34375", "2026-03-02 07:25 50"),
        ("46083;46083.125", "2026-03-02 00:00 180"),
        ("02MAR26 0725;02MAR26 0815", "2026-03-02 07:25 50"),
        ("Mon, 2 March 2026 7:25;March 2, 2026 8:15 AM", "2026-03-02 07:25 50"),
        ("2. März 2026 07:25;02-Mar-26 08:15", "2026-03-02 07:25 50"),
        ("202603020725;202603020815", "2026-03-02 07:25 50"),
        ("02.03.2026 07:25;02.03.2026 08:15", "2026-03-02 07:25 50"),
    ],
)
def test_times(reading, cells, expected):
    assert shown(reading(table("departure;arrival", cells))) == [f"A B {expected}"]


@pytest.mark.parametrize(
    "cell", ["25:00", "7:60", "0775", "7", "13:00 AM", "soon", "-1", "2026-03-02", "7:5", "7:25+2"]
)
def test_what_is_no_time_is_refused(refusal, cell):
    assert "line 4" in refusal(table("departure;duration", "06:00;60", "06:30;60", f"{cell};60"))


def test_times_in_parts(reading):
    apart = table("Date;DepHour;DepMin;ArrHour;ArrMin", "20260302;7;5;8;0")
    assert shown(reading(apart)) == ["A B 2026-03-02 07:05 55"]
    dated = table("Dep Date;Dep Time;Arr Date;Arr Time", "2026-03-02 00:00:00;23:00;2026-03-03 00:00:00;01:00")
    assert shown(reading(dated)) == ["A B 2026-03-02 23:00 120"]
    assert shown(reading(table("dep_min;arr_min", "300;390"))) == ["A B 05:00 90"]
    assert shown(reading(table("Day;Dep;Arr", "1;7:00;8:00", "10;7:00;8:00")))[1] == "A B 2001-01-10 07:00 60"


@pytest.mark.parametrize(
    ("header", "cells", "minutes"),
    [
        ("duration", "90 5", [90, 5]),
        ("duration", "2 10", [2, 10]),
        ("duration", "90.0 1.25E+02", [90, 125]),
        ("Block", "1:30 00:45:00", [90, 45]),
        ("Block", "1.5 0.75 2", [90, 45, 120]),
        ("Block", "1,83 0,92", [110, 55]),
        ("Block", "0130 0045", [90, 45]),
        ("Block", "1h30 45min PT2H5M 2h", [90, 45, 125, 120]),
        ("Block", "0.0625 0.03125", [90, 45]),
        ("Block hours", "2 1.25", [120, 75]),
        ("Dauer (Std)", "2 1", [120, 60]),
    ],
)
def test_durations(reading, header, cells, minutes):
    imported = reading(table(f"departure;{header}", *(f"0{n}:00;{cell}" for n, cell in enumerate(cells.split()))))
    assert ([leg.duration for leg in imported.schedule.legs], imported.warnings) == (minutes, ())


def test_a_doubtful_duration_is_settled_by_the_arrival_or_by_the_option(reading):
    doubtful = table("departure;block", "07:00;1.30", "09:00;0.45")
    assert shown(reading(doubtful)) == ["A B 07:00 90", "A B 09:00 45"]
    assert "--duration-unit" in reading(doubtful).warnings[0]
    assert shown(reading(doubtful, duration_unit="hours")) == ["A B 07:00 78", "A B 09:00 27"]
    assert not reading(table("departure;arrival;block", "07:00;08:30;130", "09:00;11:05;205")).warnings


@pytest.mark.parametrize(
    ("days", "cells"),
    [
        (
            "135",
            "135|1.3.5..|1-3-5--|1 3 5|1,3,5|1030500|135.0|1010100|YNYNYNN|M.W.F..|MWF|MoWeFr|Mon/Wed/Fri|Mo, Mi, Fr",
        ),
        ("1234567", "Daily|täglich|1-7|Mon-Sun|1111111|MTWTFSS|Every day"),
        ("12345", "Mon-Fri|Monday to Friday|1-5|Weekdays|X67|Mo–Fr|lun-ven|Daily except Sat, Sun"),
        ("134567", "Except TUE|X2|ex Tue|sauf mardi"),
        ("13567", "Except TUE/THU"),
        ("2", "Every TUE|Tuesdays|.2.....|0100000|100000"),
        ("1567", "Fri-Mon"),
    ],
)
def test_days_of_operation(days, cells):
    for cell in cells.split("|"):
        assert "".join(map(str, parse_weekdays(cell))) == days, cell


@pytest.mark.parametrize("cell", ["8", "0", "113", "T", "Mon-", "Except", "sometimes", "......."])
def test_what_names_no_days_is_refused(cell):
    with pytest.raises(ValueError, match="list of days"):
        parse_weekdays(cell)


def test_a_weekly_row_makes_a_leg_for_each_day(reading):
    imported = reading(table("id;days;departure;duration", "A;135;07:00;60", "A;7;23:30;60"))
    assert ids(imported) == ["A@1", "A@3", "A@5", "A@7"]
    assert shown(imported)[1::2] == ["A B Wed 07:00 60", "A B Sun 23:30 60"]
    assert ids(reading(table("Flight;STD;STA;Mon;Tue;Wed;Thu;Fri;Sat;Sun", "9;0700;0800;X;;;;;X;"))) == ["9@1", "9@6"]


@pytest.mark.parametrize(
    "period", ["Valid from;Valid to", "Eff;Disc", "Start date;End date", "From;To", "Gültig ab;Gültig bis"]
)
def test_a_period_of_validity_makes_dated_legs(reading, period):
    imported = reading(table(f"Flight;Days;STD;STA;{period}", "9;1....6.;0700;0800;2026-03-03;2026-03-14"))
    assert ids(imported) == ["9-20260307", "9-20260309", "9-20260314"]


def test_the_order_of_a_date_comes_from_the_whole_column(reading, refusal):
    def dated(*days):
        return table("date;departure;duration", *(f"{day};07:00;60" for day in days))

    assert shown(reading(dated("01/02/2026", "13/02/2026")))[0] == "A B 2026-02-01 07:00 60"
    assert shown(reading(dated("1/2/26", "1/13/26")))[0] == "A B 2026-01-02 07:00 60"
    assert shown(reading(dated("26-03-02", "26-03-09")))[1] == "A B 2026-03-09 07:00 60"
    assert "1 February 2026 or 2 January 2026; say which with --date-order" in refusal(
        dated("01/02/2026", "02/02/2026")
    )
    assert shown(reading(dated("01/02/2026", "02/02/2026"), date_order="mdy"))[0] == "A B 2026-01-02 07:00 60"
    assert "line 3" in refusal(dated("13/02/2026", "02/13/2026", "14/02/2026"))
    assert "could be month first" in " ".join(reading(dated("01/02/2026")).notes)
    assert "ambiguous" in refusal(dated("01/02/2026"), times="local")
    overnight = table("departure;arrival", "03/04/2026 23:00;03/05/2026 01:00")
    assert shown(reading(overnight)) == ["A B 2026-03-04 23:00 120"]


def test_dates_and_fleets_choose_from_any_schedule(reading, refusal):
    dated = table(
        "id;departure;duration;fleet", *(f"{n};2026-03-0{n} 07:00;60;{'AT7' if n % 2 else 320}" for n in range(1, 6))
    )
    days = (date(2026, 3, 2), date(2026, 3, 4))
    assert ids(reading(dated, dates=days)) == ["2", "3", "4"]
    assert ids(reading(dated, dates=days, fleets=("at7",))) == ["3"]
    assert "its fleets are 320, AT7" in refusal(dated, fleets=("737",))
    assert ids(reading(table("id;days;departure;duration", "A;137;07:00;60"), dates=days)) == [
        "A-20260302",
        "A-20260304",
    ]


def test_a_range_of_dates():
    assert parse_dates("2026-03-02") == (date(2026, 3, 2), date(2026, 3, 2))
    assert parse_dates("2026-03-02..") == (date(2026, 3, 2), date.max)
    assert parse_dates("..2026-03-02") == (date.min, date(2026, 3, 2))
    for text in ("March", "2026-03-05..2026-03-02", "2026-02-30", ".."):
        with pytest.raises(InputError, match="--dates"):
            parse_dates(text)
