from datetime import time

import pytest

from crewtui.files.flights import ReadOptions, UnreadableTable, read
from crewtui.files.flights.options import Mend
from tests.files.making import workbook
from tests.files.showing import ids, shown

HEAD, OUT, BACK = "Flt,Orig,Dest,STD,STA", "XA1,OSL,BGO,07:00,07:55", "XA2,BGO,OSL,08:30,09:20"


def test_bad_rows_are_listed_and_skipped_on_request(reading, refusal):
    text = f'{HEAD}\n{OUT}\nXA3,OSL,,09:00,10:00\nXA4,"OSL,TRD,09:00,10:00\n{BACK}'
    assert "2 bad rows; --skip-bad-rows" in refusal(text)
    imported = reading(text, skip_bad_rows=True)
    assert ids(imported) == ["XA1", "XA2"] and [row.line for row in imported.bad_rows] == [3, 4]
    assert "skipped line 3: Dest is empty" in imported.warnings[1] and not imported.own_form


def test_skipping_is_not_offered_if_no_row_would_be_left(refusal):
    assert "--skip" not in refusal(f"{HEAD}\nXA1,OSL,BGO,7:61,08:00", skip_bad_rows=True)


def test_a_row_is_mended_without_touching_the_file(file):
    path = file(f"{HEAD}\n{OUT}\n\nXA2,BGO,OSL,8:3,09:20")
    with pytest.raises(UnreadableTable) as caught:
        read(path)
    (row,) = caught.value.bad_rows
    assert row.cells == ("XA2", "BGO", "OSL", "8:3", "09:20")
    assert ids(read(path, ReadOptions(mends=(Mend(row.file, row.line, tuple(BACK.split(","))),)))) == ["XA1", "XA2"]
    assert ids(read(path, ReadOptions(mends=(Mend(row.file, row.line),)))) == ["XA1"]


def test_a_cell_that_the_others_make_needless_is_a_warning(reading):
    imported = reading(f"{HEAD},Block\n{OUT},tbc\nXA2,BGO,OSL,08:30,--:--,0:50")
    assert shown(imported) == ["OSL BGO 07:00 55", "BGO OSL 08:30 50"] and len(imported.warnings) == 2


@pytest.mark.parametrize("separator", ",\t")
def test_a_footer_is_passed_over(reading, separator):
    text = f"{HEAD},Note\n{OUT},\n{BACK},\n\nSettings:,,,,,\nHome,OSL,,,,\nMost stops,0,,,,"
    imported = reading(text.replace(",", separator))
    assert ids(imported) == ["XA1", "XA2"] and len(imported.warnings) == 1


@pytest.mark.parametrize(("no", "yes"), [("0.00", "1.00"), ("0,00", "1,00"), ("", "Cancelled"), ("N", "Y")])
def test_a_cancelled_row_gets_one_warning(reading, no, yes):
    imported = reading(f'{HEAD},CANCELLED\n{OUT},"{no}"\nXA3,OSL,TRD,,,"{yes}"\n{BACK},"{no}"')
    assert ids(imported) == ["XA1", "XA2"]
    assert [warning.partition(": ")[2] for warning in imported.warnings] == ["left out as cancelled: line 3"]


@pytest.mark.parametrize(("header", "good"), [("Fleet", "320"), ("Valid to", "2026-03-08")])
def test_a_cell_that_holds_an_error_is_named(refusal, header, good):
    rows = [[*HEAD.split(","), header], *([*row.split(",")[:3], time(7), time(8), good] for row in (OUT, BACK))]
    book = workbook(lambda sheet: sheet.write_formula("F3", "=NA()", None, "#N/A"), Flights=rows)
    assert f"row 3: {header} (cell F3) holds the error #N/A" in refusal(book)


def test_a_mend_that_leaves_no_table_is_refused(file):
    path = file("Dep,Arr,STD,STA\nOSL,BGO,7:61,08:00")
    with pytest.raises(UnreadableTable):
        read(path, ReadOptions(mends=(Mend(str(path), 2, ("1", "2", "3", "4")),)))
