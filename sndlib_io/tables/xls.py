"""The cells of an Excel 97 workbook, which is the form that GNPy's examples come in."""

from __future__ import annotations

import io
import math
from itertools import pairwise
from typing import Any

import xlrd

from sndlib_io.errors import InputError
from sndlib_io.tables.cells import Faulty, Struck
from sndlib_io.tables.formats import BUILT_IN, shown
from sndlib_io.tables.grid import SAVE_AGAIN, Area, Grid, Tab, runs_as_shown


class OldWorkbook:
    def __init__(self, data: bytes, file: str) -> None:
        try:
            self._book = book = xlrd.open_workbook(
                file_contents=data, logfile=io.StringIO(), formatting_info=True, ragged_rows=True
            )
            self._struck = {number for number, own in enumerate(book.font_list) if own.struck_out}
            codes = {key: own.format_str or "" for key, own in book.format_map.items()} | BUILT_IN
            self._styles = {
                number: (codes.get(own.format_key, ""), own.font_index in self._struck)
                for number, own in enumerate(book.xf_list)
            }
        except Exception as error:  # the library lets nearly any kind through
            cause = f"this is no readable Excel 97 workbook ({str(error)[:100]})"
            raise InputError(cause, SAVE_AGAIN, file) from None
        self.tabs = [Tab(own.name, bool(own.visibility)) for own in book.sheets()]
        self._is_calculated = "SummaryInformation".encode("utf-16-le") in data
        """A formula without a value looks like one that gives empty text. Spreadsheet programs,
        which calculate, save this stream, and libraries that only write do not."""

    def fill(self, grid: Grid) -> None:
        sheet = self._book.sheet_by_name(grid.name)
        for row in range(sheet.nrows):
            for column, saved in enumerate(sheet.row(row)):
                code, is_struck = self._styles.get(saved.xf_index, ("", False))
                if saved.ctype == xlrd.XL_CELL_TEXT and saved.value:
                    fonts = sheet.rich_text_runlist_map.get((row, column), [])
                    cell, is_corrected = runs_as_shown(self._runs(saved.value, fonts), is_struck)
                else:
                    cell, is_corrected = self._value(saved, code), False
                    cell = Struck(cell) if is_struck else cell
                grid.put(row + 1, column + 1, cell, is_corrected=is_corrected)
        grid.merged = [Area(t + 1, left + 1, b, right) for t, b, left, right in sheet.merged_cells]
        grid.hidden_rows = sorted(n + 1 for n, row in sheet.rowinfo_map.items() if row.hidden)
        grid.hidden_columns = [(n + 1, n + 1) for n, own in sheet.colinfo_map.items() if own.hidden]

    def _runs(self, text: str, fonts: list[tuple[int, int]]) -> list[tuple[str, bool | None]]:
        """`fonts` are pairs of a position in the text and the font from there on."""
        starts = [(0, None), *((at, font in self._struck) for at, font in fonts), (len(text), None)]
        return [(text[start:end], own) for (start, own), (end, _) in pairwise(starts)]

    def _value(self, cell: Any, code: str) -> str:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            if not math.isfinite(cell.value):
                return Faulty("#NUM!")
            return shown(cell.value, code, from_1904=bool(self._book.datemode))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Faulty(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return Faulty("=") if cell.ctype == xlrd.XL_CELL_TEXT and not self._is_calculated else ""
