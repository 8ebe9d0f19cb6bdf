"""Invented timetables in the forms that airlines, spreadsheets and public data have."""

from datetime import date

import pytest

from crewtui.files.flights import flights_csv
from crewtui.files.flights.values.weekdays import language_of, parse_weekdays
from tests.files.making import zipped

HEAD, OUT, BACK = "Flt,Orig,Dest,STD,STA", "XA1,ATH,HER,07:00,07:50", "XA2,HER,ATH,09:00,09:50"


def table(headers, out, back):
    return f"{HEAD},{headers}\n{OUT},{out}\n{BACK},{back}\n"


def ids(imported):
    return sorted(leg.id for leg in imported.schedule.legs)


def rows(imported):
    return flights_csv(imported.schedule).splitlines()[1:]


@pytest.mark.parametrize(
    ("headers", "out", "back"),
    [
        ("Operates", "Mon/Wed", "Fri"),
        ("Traffic Days", "1.3....", "....5.."),
        ("Service days", "13", "5"),
        ("Días de operación", "L-X----", "V"),
        ("M,T,W,T,F,S,S", "x,,x,,,,", ",,,,x,,"),
        ("S,M,T,W,T,F,S", ",x,,x,,,", ",,,,,x,"),
        ("1,2,3,4,5,6,7", "1,,3,,,,", ",,,,5,,"),
        ("Mon,Tue,Wed,Thu,Fri", "1.0,0.0,1.0,0.0,0.0", "nein,non,-,FALSE,ja"),
        (",".join(f"Op Day {day}" for day in range(1, 8)), "Y,N,Y,N,N,N,N", "N,N,N,N,Y,N,N"),
    ],
)
def test_days_of_operation_are_never_passed_over(reading, headers, out, back):
    assert ids(reading(table(headers, out, back))) == ["XA1@1", "XA1@3", "XA2@5"]


@pytest.mark.parametrize(
    ("headers", "out", "back"),
    [
        ("Seats,Base", "156,SAT", "126,SAT"),
        ("Crew 1,Crew 2,Crew 3,Crew 4,Crew 5", "ab,cd,,,", "ef,,,,"),
        ("Last updated", "2026-01-05", "2026-01-06"),
        ("Created date", "2026-01-05", "2026-01-06"),
    ],
)
def test_columns_that_only_look_like_a_calendar_are_passed_over(reading, headers, out, back):
    imported = reading(table(headers, out, back))
    assert (imported.schedule.period, imported.warnings) == ("daily", ())


@pytest.mark.parametrize(
    ("cells", "days"),
    [
        (["Mo-Fr", "Do"], (4,)),
        (["Lu-Vi", "Do"], (7,)),
        (["L-V", "D"], (7,)),
        (["135", "D"], (1, 2, 3, 4, 5, 6, 7)),
        (["LMXJV", "XJV"], (3, 4, 5)),
        (["ma-vr", "ma"], (1,)),
        (["lu-ve", "ma"], (2,)),
        (["ma-pe", "ti-to"], (2, 3, 4)),
        (["Mon-Wed-Fri"], (1, 3, 5)),
        (["Δευ-Παρ"], (1, 2, 3, 4, 5)),
    ],
)
def test_the_column_tells_the_language_of_its_days(cells, days):
    assert parse_weekdays(cells[-1], language_of(cells)) == days


def test_an_english_s_is_not_taken_for_another_languages_saturday(refusal):
    assert "'S' is not a list of days" in refusal(table("Days", "MWF", "S"))


@pytest.mark.parametrize(
    ("headers", "period"),
    [
        ("EffFrom,EffTo", "05/01/2026,18/01/2026"),
        ("Effective date from,Effective date to", "2026-01-05,2026-01-18"),
        ("First flight,Last flight", "2026-01-05,2026-01-13"),
        ("Alkaen,Asti", "5.1.2026,18.1.2026"),
        ("Period", "05JAN26-18JAN26"),
        ("Gültigkeit", "05.01.2026 - 18.01.2026"),
        ("When", "2026-01-05 to 2026-01-18"),
    ],
)
def test_a_period_of_validity_bounds_the_days(reading, headers, period):
    imported = reading(table(f"Days,{headers}", f"1,{period}", f"2,{period}"))
    assert ids(imported) == ["XA1-20260105", "XA1-20260112", "XA2-20260106", "XA2-20260113"]


@pytest.mark.parametrize("end", ["UFN", "31/12/9999", "2099-12-31", "00XXX00"])
def test_an_open_period_ends_with_the_others(reading, end):
    imported = reading(table("Days,Valid from,Valid to", "1,2026-01-05,2026-01-11", f"1,2026-01-05,{end}"))
    assert ids(imported) == ["XA1-20260105", "XA2-20260105"]


def test_dates_without_a_year_take_it_from_the_dates_asked_for(reading, refusal):
    text = table("Days,From,To", "1,26OCT,28MAR", "1,29 Mar,24 Oct")
    assert "From '26OCT' has no year; give it with --dates" in refusal(text)
    assert ids(reading(text, dates=(date(2026, 3, 20), date(2026, 4, 2)))) == ["XA1-20260323", "XA2-20260330"]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEAD},Hari\n{OUT},2026-01-05\n{BACK},2026-01-05\n{OUT},2026-01-06\n{BACK},2026-01-06\n",
        f"Date,{HEAD}\n2026-01-05,{OUT}\n,{BACK}\n2026-01-06,{OUT}\n,{BACK}\n",
        f"{HEAD}\nMonday 5 January 2026\n{OUT}\n{BACK}\n\nTuesday 6 January 2026,,,,\n{OUT}\n{BACK}\n",
        f"05JAN26\n{HEAD}\n{OUT}\n{BACK}\n06JAN26\n{HEAD}\n{OUT}\n{BACK}\n",
    ],
)
def test_a_date_counts_wherever_it_stands(reading, text):
    assert ids(reading(text)) == ["XA1-20260105", "XA1-20260106", "XA2-20260105", "XA2-20260106"]


def test_weekdays_as_headings_make_a_week_but_a_date_of_printing_makes_nothing(reading):
    assert ids(reading(f"{HEAD}\nMonday\n{OUT}\nFriday\n{OUT}\n{BACK}\n")) == ["XA1@1", "XA1@5", "XA2@5"]
    assert reading(f"5 January 2026\n{HEAD}\n{OUT}\n{BACK}\n6 January 2026\n").schedule.period == "daily"


def test_out_and_back_may_stand_side_by_side(reading):
    text = f"Days,{HEAD},{HEAD}\n1,{OUT},{BACK}\n2,{OUT},,,,,\n3,,,,,,{BACK}\n"
    assert (ids(imported := reading(text)), imported.warnings) == (["XA1@1", "XA1@2", "XA2@1", "XA2@3"], ())


@pytest.mark.parametrize(
    ("text", "leg"),
    [
        ("From,To,Dep,,Arr,\nATH,HER,11:30,AM,2:30,PM", "11:30,180"),
        ("From,To,Dep,Arr\nATH,HER,23:30,00:25 next day", "23:30,55"),
        ("From,To,Dep,Hours,Minutes\nATH,HER,07:00,1,5", "07:00,65"),
        ("From,To,Dep,Block hours,Block minutes\nATH,HER,07:00,1,65", "07:00,65"),
        ("From,To,Dep Day,Dep,Arr Day,Arr\nATH,HER,Mon,23:00,Tue,01:00", "1,23:00,120"),
        ("From,To,Dep Day,Dep,Arr Day,Arr\nATH,HER,2,03:00,2,06:00", "2,03:00,180"),
        ("Routing,Dep,Arr\nATHHER,07:00,08:00", "07:00,60"),
        ("From,To,Dep,Arr\nAthens (ATH),Heraklion (HER),07:00,08:00", "07:00,60"),
        ("From,To,Dep,Arr\nATH,HER,1767596400,1767599400", "2026-01-05 07:00+00:00,50,+00:00"),
        (",,Actual,,Scheduled,\nFrom,To,Dep,Arr,Dep,Arr\nATH,HER,07:20,08:30,07:00,08:00", "07:00,60"),
        (",Arrival,,Departure,,\nFlt,Stn,Time,Stn,Time,Tail\n1,HER,08:00,ATH,07:00,SXA", "07:00,60,SXA"),
        (",To,,From,,Days\nFlt,Stn,Time,Stn,Time,1,2,3,4,5,6,7\n1,HER,08:00,ATH,07:00,,x,,,,,", "2,07:00,60"),
        ("Flt  From  To   Dep    Arr    Days\nXA1  ATH   HER  07:00  08:00  1 3  6", "136,07:00,60"),
        ("Flt  From  To   Dep    Arr\nMonday 5 January 2026\nXA1  ATH   HER  07:00  08:00", "2026-01-05 07:00,60"),
        ("XA1,135,ATH,HER,07:00,08:00", "135,07:00,60"),
        ("XA1,Tue,ATH,HER,07:00,08:00", "2,07:00,60"),
        ("XA1,05JAN26-06JAN26,.2.....,ATH,HER,07:00,08:00", "2026-01-06 07:00,60"),
        ("XA1,05JAN26,06JAN26,.2.....,ATH,0700,HER,0800,320", "2026-01-06 07:00,60,320"),
    ],
)
def test_one_leg_in_many_layouts(reading, text, leg):
    assert rows(reading(text))[0].endswith(f",ATH,HER,{leg}")


def test_a_country_in_brackets_is_no_airport(reading):
    assert reading("From,To,Dep,Arr\nParis (FRA),Nice (FRA),07:00,08:00").schedule.airports[0] == "NICE (FRA)"


def test_on_time_statistics_give_the_scheduled_legs(reading):
    imported = reading(
        "YEAR,MONTH,DAY,Reporting_Airline,Flight_Number_Reporting_Airline,Flights,ORIGIN,DEST,SCHEDULED_DEPARTURE,"
        "SCHEDULED_TIME,ELAPSED_TIME,SCHEDULED_ARRIVAL,CANCELLED,hour,minute,time_hour\n"
        "2026,1,1,XA,98,1.00,ANC,SEA,2005,205,194,0030,0.00,20,5,2026-01-02T05:00:00Z\n"
        "2026,1,1,XB,99,1.00,SEA,ANC,0600,220,,0840,1.00,6,0,2026-01-01T14:00:00Z\n",
        columns=(("cancelled", "none"),),
    )
    assert rows(imported) == [
        "XA98,XA98,ANC,SEA,2026-01-01 20:05-09:00,205,1,194,0,20,5,2026-01-02T05:00:00Z",
        "XB99,XB99,SEA,ANC,2026-01-01 06:00-08:00,220,1,,1,6,0,2026-01-01T14:00:00Z",
    ]
    assert not imported.warnings


@pytest.mark.parametrize(
    ("header", "out", "back", "is_fleet"),
    [("A/C", "320", "AT7", True), ("Aircraft", "B737-800", "A321neo", True), ("A/C", "320", "322", False)],
)
def test_aircraft_that_are_types_are_fleets(reading, header, out, back, is_fleet):
    leg = reading(table(header, out, back)).schedule.legs[0]
    assert (leg.fleet, leg.aircraft) == ((out, "") if is_fleet else ("", out))


def test_utc_beside_local_times_gives_the_zones(reading):
    imported = reading(",,UTC,,Local,\nFrom,To,STD,STA,STD,STA\nATH,LHR,05:00,09:00,07:00,09:00\n")
    assert rows(imported) == ["ATH-LHR-0500,ATH,LHR,07:00+02:00,240,+00:00"]


def test_a_title_can_say_that_times_are_utc(reading):
    zones = (("ATH", "+02:00"), ("HER", "+02:00"))
    assert "09:00+02:00" in rows(reading(f"All times in UTC\n{HEAD}\n{OUT}", zones=zones))[0]
    assert "07:00+02:00" in rows(reading(f"All times in UTC+2\n{HEAD}\n{OUT}", zones=zones))[0]
    assert "overrules" in reading(f"All times in UTC\n{HEAD}\n{OUT}", times="local").warnings[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (table("Remarks", "", "Annulé"), "left out as cancelled: line 3"),
        (table("Via", "JTR", "-"), "Via names stops in line 2,"),
        (table("Stops", "0", "1"), "Stops names stops in line 3,"),
        (table("Days,Except", "1,2026-01-12", "2,"), "Except may say when legs fly"),
        (table("DAY_OF_MONTH", "5", "12"), "DAY_OF_MONTH may say when legs fly"),
        (table("Days,Frequency rate", "1,2", "1,"), "Frequency rate may say when legs fly"),
        (f"{HEAD},Tgl\n{OUT},5/1\n{OUT},6/1\n", "legs are merged although Tgl differs (line 3)"),
        (f"{HEAD}\n{OUT}\n#2,HER,ATH,09:00,09:50\n", "skipped as comments: line 3"),
        (f"{HEAD},Date\n{OUT},2026-11-01\n{OUT},2026-12-01\n{OUT},13/01/2026\n", "swapped the day and month"),
        (f"{HEAD}\n{OUT}\nXB9001,ATH,HER,07:00,07:50\n", "retract any codeshare or copy: XA1 and XB9001"),
        (f"{HEAD}\n{OUT}\nXA2,HER,ATH,CNL,CNL\n", "left out as cancelled: line 3"),
        (f"{HEAD},Block\n{OUT},0:50\n,,,,,0:50\n", "skipped, as no legs: line 3"),
        (f"{HEAD}\nXA1,ATH,HER,11:30,1:30\n", "if some times are PM"),
        (f"{HEAD}\n{OUT}\nAll times are local\n", "calls its times local"),
    ],
)
def test_what_could_mislead_is_pointed_out(reading, text, warning):
    assert warning in "\n".join(reading(text).warnings)


def test_a_route_with_a_stop_is_a_bad_row(refusal):
    text = "Route,Dep,Arr\nATH-HER,07:00,08:00\nHER-ATH,09:00,10:00\nATH-HER-RHO,11:00,14:00\n"
    assert "line 4: Route 'ATH-HER-RHO' is not two airports" in refusal(text)


def test_an_open_document_sheet_may_run_past_midnight(reading):
    def row(*cells):
        time = '<table:table-cell office:value-type="time" office:time-value="{}"/>'
        text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
        return (
            f"<table:table-row>{''.join((time if c[:2] == 'PT' else text).format(c) for c in cells)}</table:table-row>"
        )

    sheet = row(*HEAD.split(",")) + row("XA1", "ATH", "HER", "PT23H30M00S", "PT24H20M00S")
    content = f'<office:document-content><table:table table:name="S">{sheet}</table:table></office:document-content>'
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    book = zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest:manifest/>", "content.xml": content})
    assert rows(reading(book)) == ["XA1,XA1,ATH,HER,23:30,50"]


def test_a_lone_fraction_among_times_such_as_0725_is_not_guessed(refusal):
    assert "line 3: STA '0.5' is not a time" in refusal(f"{HEAD}\nXA1,ATH,HER,0700,0750\nXA2,HER,ATH,0905,0.5\n")


def test_a_row_that_is_cut_after_its_id_is_no_heading(refusal):
    assert "line 3" in refusal("id,from,to,departure,duration\nout,ATH,HER,07:00,50\nback\n")
