"""Cells that hold an error, such as #REF!. The reader of workbooks would give them as empty."""

import io
import re
from collections.abc import Container
from typing import NamedTuple

from crewtui.files.size_limits import MEBIBYTE

_XLSX_CELL = re.compile(rb"""( t=["'])e(["'])""")
_ODS_MARK = b'calcext:value-type="error"'
_ODS_CELL = re.compile(rb"<table:table-cell [^<>]*" + _ODS_MARK + rb"[^<>]*>")
_ODS_VALUE = re.compile(rb' office:[\w-]+="[^"]*"')
_XLS_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
# Records of an .xls file: a sheet's start; an error as a constant, and as the result of a formula.
_XLS_SHEET = re.compile(rb"\x09\x08\x10\x00\x00\x06\x10\x00")
_XLS_CONSTANT = re.compile(rb"\x05\x02\x08\x00(..)(.)\x00..(.)\x01", re.DOTALL)
_XLS_RESULT = re.compile(rb"\x06\x00..(..)(.)\x00..\x02\x00(.)\x00\x00\x00\xff\xff", re.DOTALL)


class ErrorCell(NamedTuple):
    row: int
    column: int
    error: str


def are_in(xml: bytes) -> bool:
    return b' t="e"' in xml or b" t='e'" in xml or _ODS_MARK in xml


def _retyped(xml: bytes) -> bytes:
    xml = _ODS_CELL.sub(lambda tag: _ODS_VALUE.sub(b"", tag[0])[:-1] + b' office:value-type="string">', xml)
    return _XLSX_CELL.sub(rb"\1str\2", xml)


def as_texts(data: bytes, members: Container[str]) -> bytes:
    """An .xlsx or .ods file in which the error cells of these members hold the error's name as text."""
    import zipfile

    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, True, 1) as new:
        for member in dict.fromkeys(old.namelist()):
            with old.open(member) as source, new.open(member, "w") as copy:
                rest = b""
                while more := source.read(4 * MEBIBYTE):
                    whole, end, rest = (rest + more).rpartition(b">") if member in members else (more, b"", b"")
                    copy.write(_retyped(whole + end) if end else whole)
                copy.write(rest)
    return out.getvalue()


def of_xls(data: bytes) -> list[list[ErrorCell]]:
    """For each sheet. The records are found by their look, so a cell counts only where the reader saw nothing."""
    return [
        [
            ErrorCell(int.from_bytes(row, "little"), column[0], _XLS_NAMES[code[0]])
            for row, column, code in _XLS_CONSTANT.findall(sheet) + _XLS_RESULT.findall(sheet)
            if code[0] in _XLS_NAMES
        ]
        for sheet in _XLS_SHEET.split(data)[1:]
    ]
