"""Tables inside archives, pages, JSON and several sheets."""

import bz2
import gzip
import lzma
from random import Random

import pytest

from crewtui.files import size_limits
from models.domain.errors import InputError
from tests.files.damage import damaged
from tests.files.making import workbook, zipped
from tests.files.showing import ids, shown

OUT, BACK = (f"Flt,Orig,Dest,STD,STA\n{row}" for row in ("XA1,OSL,BGO,07:00,07:55", "XA2,BGO,OSL,08:30,09:20"))
PAGE = """<html><style>td {}</style><table><tr><th rowspan=2>Flight<th colspan=2>Departure<th colspan=2>Arrival
<tr><th>Airport<th>Time<th>Airport<th>Time<tr><td><b>XA1</b><td>OSL&nbsp;<td>07:00<td>BGO<td>07:55</table></html>"""
LEG = '{"flight": "XA1", "departure": {"iata": "OSL", "time": "07:00"}, "arrival": {"iata": "BGO", "time": "07:55"}}'


def cells(text):
    return [line.split(",") for line in text.splitlines()]


@pytest.mark.parametrize(
    "content",
    [
        *(module.compress(OUT.encode()) for module in (gzip, bz2, lzma)),
        zipped({"readme.txt": "Invented flights.", "__MACOSX/._may.csv": "\0\0\0\0", "may/may.csv": OUT}),
        zipped({"may.xlsx": workbook(May=cells(OUT))}),
        zipped({"may.csv.gz": gzip.compress(OUT.encode())}),
        PAGE,
        f'{{"count": 1, "data": [{LEG}]}}',
        f"{LEG}\n{LEG}\n",
    ],
    ids=["gzip", "bzip2", "xz", "zip", "zipped workbook", "zipped gzip", "page", "nested JSON", "JSON lines"],
)
def test_the_table_is_found(reading, content):
    imported = reading(content)
    assert (shown(imported), imported.warnings, imported.own_form) == (["OSL BGO 07:00 55"], (), False)


def test_an_archive_is_appended_and_a_fault_names_its_member(reading, refusal):
    assert ids(reading(zipped({"10.csv": BACK, "9.csv": OUT}))) == ["XA1", "XA2"]
    assert "/b.csv, line 2" in refusal(zipped({"a.csv": OUT, "b.csv": BACK.replace("08:30", "soon")}))


def test_no_more_is_unpacked_than_the_limit(refusal, monkeypatch):
    monkeypatch.setattr(size_limits, "FILE_BYTES", 5000)
    for packed in (gzip.compress(b"a" * 5001), zipped({"a": "a" * 3000, "b": "b" * 3000})):
        assert "unpacks to more than the limit" in refusal(packed)


@pytest.mark.parametrize(
    "whole", [gzip.compress(OUT.encode(), mtime=0), zipped({"a.csv": OUT}), PAGE.encode()], ids=len
)
def test_damage_gives_a_message_or_legs(reading, whole):
    random = Random(0)
    for _ in range(25):
        try:
            assert len(reading(damaged(whole, random)).schedule) <= 2
        except InputError as error:
            assert "flights.csv" in str(error)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (("Monday", "Wed"), ["XA1@1", "XA2@3"]),
        (("Mon 2", "Tue 3"), ["XA1@1", "XA2@2"]),
        (("2026-03-02", "3 Mar 2026"), ["XA1", "XA2"]),
        (("130326", "140326"), ["XA1", "XA2"]),
    ],
)
def test_a_sheet_for_each_day(reading, names, expected):
    imported = reading(workbook(**dict(zip(names, map(cells, (OUT, BACK)), strict=True)), Notes=[["Invented"]]))
    first, second = imported.schedule.legs
    assert (ids(imported), imported.warnings) == (expected, ())
    assert second.departure - first.departure == 90 + 1440 * (2 if "Wed" in names else 1)


def test_a_bad_row_names_its_sheet(refusal):
    assert "row 2 of Tue" in refusal(workbook(Mon=cells(OUT), Tue=cells(BACK.replace("08:30", "8:99"))))


def test_numbered_sheets_are_days_but_others_are_not(reading):
    assert len(reading(workbook(**dict.fromkeys("123", cells(OUT)))).schedule) == 3
    assert "only the sheet Draft is read" in reading(workbook(Draft=cells(OUT), Final=cells(OUT))).warnings[0]
