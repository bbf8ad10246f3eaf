"""The cells of an Excel 97 workbook, which is the form that GNPy's examples come in."""

from __future__ import annotations

import io
from typing import Any

import xlrd

from sndlib_io.errors import InputError
from sndlib_io.model.numbers import as_name
from sndlib_io.tables.cells import Exact, Faulty, Line, Sheet, trimmed
from sndlib_io.tables.xlsx import Tab
from sndlib_io.wording import quoted


class OldWorkbook:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        try:
            self._book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
        except Exception as error:  # the library lets nearly any kind through
            cause = f"this is no readable Excel 97 workbook ({str(error)[:100]})"
            raise InputError(cause, "Save it again as .xlsx, or as CSV.", file) from None
        self.tabs = [Tab(own.name, own.name, bool(own.visibility)) for own in self._book.sheets()]

    def sheet(self, tab: Tab) -> Sheet:
        own, lines = self._book.sheet_by_name(tab.name), []
        for row in range(own.nrows):
            cells = [self._text(cell, row, column) for column, cell in enumerate(own.row(row))]
            if any(cells):
                lines.append(Line(f"sheet {quoted(tab.name)}, row {row + 1}", cells))
        return Sheet(self.file, lines.__iter__, name=tab.name)

    def _text(self, cell: Any, row: int, column: int) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return Exact(as_name(cell.value))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_DATE:
            try:
                return str(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
            except (OverflowError, ValueError):
                return Faulty.at("#NUM!", xlrd.cellname(row, column))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            error = xlrd.error_text_from_code.get(cell.value, "#N/A")
            return Faulty.at(error, xlrd.cellname(row, column))
        return trimmed(cell.value)
