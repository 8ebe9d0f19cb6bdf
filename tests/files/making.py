"""Workbooks and archives, made in memory."""

import io
import zipfile
from datetime import date, datetime, time, timedelta

from xlsxwriter import Workbook

FORMATS = {datetime: "yyyy-mm-dd hh:mm", date: "dd/mm/yyyy", time: "hh:mm", timedelta: "[h]:mm"}


def workbook(finish=None, **sheets):
    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for line, row in enumerate(rows):
                for column, cell in enumerate(row):
                    sheet.write(line, column, cell, book.add_format({"num_format": FORMATS.get(type(cell), "General")}))
        if finish:
            finish(sheet)
    return out.getvalue()


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()
