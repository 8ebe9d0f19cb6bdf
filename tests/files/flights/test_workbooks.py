from datetime import datetime, time, timedelta
from random import Random

from crewtui.files import size_limits
from models.domain.errors import InputError
from tests.files.damage import damaged
from tests.files.making import workbook
from tests.files.showing import ids, shown

LEGS = [["Flight", "From", "To", "STD", "STA"], [58, "ATH", "ROD", time(7, 25), time(8, 15)]]


def test_the_sheet_and_the_header_are_found(reading):
    costs = [["From", "To", "Fare"], ["ATH", "ROD", 100]]
    imported = reading(workbook(Costs=costs, Empty=[], Legs=[["Summer 2026"], [], *([None, *row] for row in LEGS)]))
    assert (shown(imported), ids(imported), imported.warnings) == (["ATH ROD 07:25 50"], ["58"], ())
    assert "sheet Legs" in imported.notes[1]


def test_a_second_sheet_of_legs_is_told_and_can_be_chosen(reading, refusal):
    book = workbook(Summer=LEGS, Winter=[LEGS[0], [59, *LEGS[1][1:]]])
    assert "Winter may hold legs too" in reading(book).warnings[0]
    assert ids(reading(book, sheet="winter")) == ["59"]
    assert "there are Summer, Winter" in refusal(book, sheet="Spring")


def test_dates_times_and_lengths_as_cells(reading):
    rows = [["From", "To", "Departure", "Block"], ["A", "B", datetime(2026, 3, 2), timedelta(minutes=90)]]
    rows += [["B", "A", datetime(2026, 3, 2, 7, 24, 59, 900_000), time(0, 50)]]
    assert shown(reading(workbook(Legs=rows))) == ["A B 2026-03-02 00:00 90", "B A 2026-03-02 07:25 50"]
    numbers = [["From", "To", "Date", "Dep", "Arr"], ["A", "B", 46083, 445 / 1440, 1.0]]
    assert shown(reading(workbook(Legs=numbers))) == ["A B 2026-03-02 07:25 995"]


def test_midnight_in_a_cell_formatted_as_a_time(reading):
    def midnight(sheet):
        sheet.write(1, 4, 1.0, sheet.table[1][3].format)

    assert shown(reading(workbook(midnight, Legs=[LEGS[0], [1, "A", "B", time(23)]]))) == ["A B 23:00 60"]


def test_a_merged_cell_holds_for_its_rows(reading):
    rows = [["Date", "From", "To", "Dep", "Arr"], [None, "A", "B", "7:00", "8:00"], [None, "B", "A", "9:00", "10:00"]]
    book = workbook(lambda sheet: sheet.merge_range(1, 0, 2, 0, "2026-03-02"), Legs=rows)
    assert shown(reading(book))[1] == "B A 2026-03-02 09:00 60"


def test_a_bad_cell_is_named_by_its_row(refusal):
    assert "row 4: STD 'late'" in refusal(workbook(Legs=[[], *LEGS, [59, "ROD", "ATH", "late", time(9)]]))


def test_limits(refusal, monkeypatch):
    assert "1,048,576 rows by 16,384 columns" in refusal(
        workbook(lambda sheet: sheet.write("XFD1048576", 1), Legs=LEGS)
    )
    monkeypatch.setattr(size_limits, "UNPACKED_BYTES", 1000)
    assert "unpacks to more than" in refusal(workbook(Legs=LEGS))
    monkeypatch.setattr(size_limits, "FILE_BYTES", 1000)
    assert "larger than the limit" in refusal(workbook(Legs=LEGS))


def test_a_damaged_workbook_gives_its_legs_or_a_message(reading):
    book, refused = workbook(Legs=LEGS), 0
    for seed in range(60):
        try:
            assert shown(reading(damaged(book, Random(seed)))) == ["ATH ROD 07:25 50"]
        except InputError as error:
            assert "flights.csv" in str(error), seed
            refused += 1
    assert refused > 30
