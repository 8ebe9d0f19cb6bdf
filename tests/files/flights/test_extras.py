"""Ride-only legs, fares, pilots and the flights' own columns."""

from random import Random

import pytest

from crewtui.files.flights import ReadOptions, flights_csv, parse_dates, read, write_flights
from models.domain.errors import InputError
from tests.files.flights.test_round_trips import NAMES, random_schedule

HEAD = "id,from,to,departure,duration"


def table(header, *cells):
    return "\n".join([f"{HEAD},{header}", *(f"L{n},A,B,0{n}:00,60,{row}" for n, row in enumerate(cells, 1))])


def values(imported, name):
    return [getattr(leg, name) for leg in imported.schedule.legs]


def test_the_optional_columns(reading):
    imported = reading(table("ride_only,fare,pilots,rest_class", "Yes,€12.50,3,2", ",,,", 'no,"1,200",4.0,1'))
    assert [leg[8:12] for leg in imported.schedule.legs] == [(True, 12.5, 3, 2), (False, 0, 0, 0), (False, 1200, 4, 1)]
    assert imported.own_form and not imported.warnings and "3 legs (1 ride-only)" in imported.notes[0]
    german = reading("Von;Nach;Abflug;Dauer;Ride only;Fare;Gewicht\nA;B;07:00;60;ja;1.200,50 €;1,250")
    assert german.schedule.legs[0][8:] == (True, 1200.5, 0, 0, (("Gewicht", 1.25),))


def test_a_column_holds_numbers_only_if_all_its_cells_do(reading):
    imported = reading(table("seats,gate,region,empty,two words", "180,7,NA,,x", "n/a,B2,EU,,x", "-１.5,,,,x"))
    assert imported.schedule.columns == {"seats": float, "gate": str, "region": str, "empty": str}
    assert list(map(dict, values(imported, "columns"))) == [
        {"seats": 180, "gate": "7", "region": "NA"},
        {"gate": "B2", "region": "EU"},
        {"seats": -1.5},
    ]
    assert "not used: two words" in " ".join(imported.notes) and not imported.own_form
    assert imported.schedule.without(["L1", "L3"]).columns["seats"] is float


def test_a_guessed_code_page_is_a_warning_where_it_decides_a_columns_text(reading):
    assert "use --encoding" in reading(table("hotel", "Hôtel Élysée").encode("cp1252")).warnings[0]


def test_a_code_is_not_rounded_nor_saved_over_without_its_zeros(reading):
    assert values(reading(table("ticket", "12345678901234567")), "columns") == [(("ticket", "12345678901234567"),)]
    assert reading(table("stand", "58")).own_form and not reading(table("stand", "058")).own_form


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("ride_only", ("", "maybe"), "ride_only 'maybe' is neither yes nor no"),
        ("fare", ("80", "-5"), "fare '-5' is not an amount"),
        ("fare,ride_only", (",", "free,yes"), "fare 'free' is not an amount"),
        ("pilots", ("2", "2.5"), "pilots '2.5' is not a number of pilots from 1 to 9"),
        ("rest_class", ("", "4"), "rest_class '4' is not a class of rest facility from 1 to 3"),
    ],
)
def test_a_bad_cell_is_named(refusal, header, cells, cause):
    assert f"flights.csv, line 3: {cause}" in refusal(table(header, *cells))


def test_a_foreign_column_that_only_shares_a_name_is_left_out(reading, refusal):
    foreign = "Flt,Orig,Dest,STD,STA,Fare,Pilots\n1,A,B,0700,0800,99,Smith/Jones\n2,B,A,0900,1000,Saver,Lee/Wu"
    imported = reading(foreign)
    assert [leg[8:] for leg in imported.schedule.legs] == [(False, 0, 0, 0, ())] * 2
    assert "Fare is not used: in line 3, 'Saver' is not an amount" in imported.warnings[0]
    assert "Pilots is not used: in line 2" in imported.warnings[1]
    assert "line 3: Fare 'Saver'" in refusal(foreign, columns=(("fare", "Fare"),))
    classes = reading(table("fare", "Y", "J"))
    assert len(classes.warnings) == 1 and not classes.own_form
    assert values(reading(table("fare", "80", "ask"), columns=(("fare", "none"),)), "fare") == [0, 0]


def test_a_repeated_header_does_not_make_a_column_foreign(reading):
    header = "Flt,Orig,Dest,STD,STA,Fare\n"
    assert values(reading(f"{header}1,A,B,0700,0800,99\n{header}2,B,A,0900,1000,5"), "fare") == [99, 5]


def test_each_day_of_a_row_has_its_values(reading):
    text = f"{HEAD},days,fare,seats\nA,X,Y,07:00,60,13,5,180"
    for imported in (reading(text), reading(text, dates=parse_dates("2026-03-02..2026-03-08"))):
        assert [leg[9:] for leg in imported.schedule.legs] == [(5, 0, 0, (("seats", 180),))] * 2


def test_rows_that_differ_only_in_further_values_stay_one_leg(reading):
    imported = reading("from,to,departure,duration,fare\nA,B,07:00,60,1\nA,B,07:00,60,2")
    assert values(imported, "fare") == [1] and "although fare differs" in imported.warnings[0] and not imported.own_form


MISLEADING = [
    "tail_strike",
    "arr_min",
    "dep_zone",
    "date",
    "route",
    "frequency",
    "type",
    "Größe",
    "mon",
    "end_day",
    "x",
]


@pytest.mark.parametrize("first", range(0, 240, 60))
def test_further_values_survive_writing_and_reading(tmp_path, first):
    for seed in range(first, first + 60):
        random, schedule = Random(seed), random_schedule(seed)
        texts = [name for name in NAMES if name not in ("-5", "058")]
        kinds = [[1.0, 20.0, 0.0], [-2.5, 1e-07, 135.0], texts, ["Mon-Fri", "Sat"], ["2026-03-02", "07:00"], ["PM"]]
        cells = {name: random.choice(kinds) for name in sorted(random.sample(MISLEADING, 3))}
        schedule = schedule.with_legs(
            leg._replace(
                ride_only=random.random() < 0.3,
                fare=random.choice([0, 12.5, 1200]),
                pilots=random.choice([0, 3]),
                rest_class=random.choice([0, 2]),
                columns=tuple((name, random.choice(kind)) for name, kind in cells.items() if random.random() < 0.8),
            )
            for leg in schedule.legs
        )
        write_flights(schedule, tmp_path / "flights.csv")
        imported = read(tmp_path / "flights.csv")
        assert (imported.schedule, imported.own_form) == (schedule, True), seed


def test_only_a_header_that_would_mislead_is_marked(reading):
    schedule = reading(table("own:tail_strike,own:seats", "20,180")).schedule
    assert flights_csv(schedule).startswith(f"{HEAD},own:tail_strike,seats\n")


def test_files_whose_columns_differ_are_appended(file):
    first = file(f"{HEAD},gate,seats\n1,A,B,07:00,60,7,180\n2,B,A,09:00,60,8,", "a.csv")
    second = file(f"{HEAD},gate,seats,fare\n2,B,A,09:00,60,C1,90,30\n3,A,B,11:00,60,B2,,", "b.csv")
    imported = read([first, second, file(f"{HEAD},seats\n4,A,B,13:00,60,", "c.csv")])
    assert [(leg.fare, dict(leg.columns)) for leg in imported.schedule.legs] == [
        (0, {"gate": "7", "seats": 180}),
        (30, {"gate": "8", "seats": 90}),
        (0, {"gate": "B2"}),
        (0, {}),
    ]
    assert imported.schedule.columns == {"gate": str, "seats": float}
    assert any(note.endswith("so text in all: gate") for note in imported.notes)


def test_rides_need_no_crew_unless_the_flights_list_them_too(file):
    everything = file(table("fleet", "320", "737"))
    trains = file("Train,Orig,Dest,Dep,Arr\nT1,B,A,0900,1100", "trains.csv")
    options = ReadOptions(fleets=("320",), columns=(("id", "id"),))
    imported = read(everything, options, rides=[everything, trains])
    assert {leg.id: leg.ride_only for leg in imported.schedule.legs} == {"L1": False, "L2": True, "T1": True}
    assert not read(everything, rides=trains).own_form
    with pytest.raises(InputError, match="no leg is of the dates and fleets chosen"):
        read(everything, ReadOptions(fleets=("777",)), rides=trains)
