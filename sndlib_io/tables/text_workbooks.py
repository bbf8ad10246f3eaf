"""Workbooks that are saved as text: the XML and the HTML that many programs export under the name
.xls, and pyNTM's file of several tables."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from functools import partial

from sndlib_io.errors import InputError
from sndlib_io.files.xml_input import Element, XmlStream, local_name
from sndlib_io.model.names import made_unique
from sndlib_io.model.numbers import typed
from sndlib_io.tables.cells import Exact, Faulty, Struck, trimmed
from sndlib_io.tables.formats import shown
from sndlib_io.tables.grid import SAVE_AGAIN, Area, Grid, Tab, runs_as_shown

SECTION = re.compile(r"(?m)^([A-Z_]+_TABLE)[ \t]*\r?$")
_MOST_SPAN = 1000


class TextWorkbook:
    def __init__(self, sheets: dict[Tab, Callable[[Grid], None]]) -> None:
        self.tabs = list(sheets)
        self._fillers = {tab.name: filler for tab, filler in sheets.items()}

    def fill(self, grid: Grid) -> None:
        try:
            self._fillers[grid.name](grid)
        except (ValueError, OverflowError) as error:
            if isinstance(error, InputError):
                raise
            cause = f"the workbook cannot be read ({str(error)[:100]})"
            raise InputError(cause, SAVE_AGAIN, grid.file) from None


def sections(text: str) -> TextWorkbook:
    """Tables with tabs between their cells, each under a line such as NODES_TABLE."""

    def fill(start: int, end: int, grid: Grid) -> None:
        for row, line in enumerate(text[start:end].split("\n"), text.count("\n", 0, start) + 1):
            for column, cell in enumerate(map(trimmed, line.split("\t")), 1):
                is_number = re.fullmatch(r"-?\d{1,15}\.\d+", cell)
                grid.put(row, column, Exact.of(float(cell), cell) if is_number else cell)

    found = list(SECTION.finditer(text))
    ends = [own.start() for own in found[1:]] + [len(text)]
    tables = zip(made_unique([own[1] for own in found]), found, ends, strict=True)
    return TextWorkbook({Tab(name): partial(fill, own.end(), end) for name, own, end in tables})


def spreadsheet_xml(text: str, file: str) -> TextWorkbook:
    """Excel 2003's XML."""
    book = XmlStream(text, file).whole()
    styles = {_setting(style, "ID"): style for style in book.iterfind("{*}Styles/{*}Style")}

    def styled(cell: Element, part: str, name: str) -> str:
        style = styles.get(_setting(cell, "StyleID") or _setting(cell.getparent(), "StyleID"))
        own = None if style is None else style.find(f"{{*}}{part}")
        return "" if own is None else _setting(own, name)

    def put(grid: Grid, row: int, column: int, cell: Element) -> None:
        data, is_struck = cell.find("{*}Data"), styled(cell, "Font", "StrikeThrough") == "1"
        if data is None:
            return grid.put(row, column, Faulty(_setting(cell, "Formula")))
        value, is_corrected = runs_as_shown(list(_runs(data, is_struck)), is_struck)
        kind, number = _setting(data, "Type"), typed(value)
        if kind == "Error":
            value = Faulty(value)
        elif kind == "DateTime" and not isinstance(value, Struck):
            value = re.sub(r"^1899-12-3.T|T00:00:00\.000$|:00\.000$", "", value).replace("T", " ")
        elif kind == "Number" and not isinstance(value, Struck) and not isinstance(number, str):
            code = styled(cell, "NumberFormat", "Format")  # it may be a name, such as Fixed
            if math.isfinite(number):
                value = shown(number, code if re.search("[0#]", code) else "")
        grid.put(row, column, value, is_corrected=is_corrected)

    def fill(sheet: Element, grid: Grid) -> None:
        row = 0
        for line in sheet.iterfind("{*}Table/{*}Row"):
            row, column = int(_setting(line, "Index") or row + 1), 0
            grid.hidden_rows += [row] * (_setting(line, "Hidden") == "1")
            for cell in line.iterfind("{*}Cell"):
                column = int(_setting(cell, "Index") or column + 1)
                put(grid, row, column, cell)
                down, across = (int(_setting(cell, f"Merge{w}") or 0) for w in ("Down", "Across"))
                grid.merged += [Area(row, column, row + down, column + across)] * (
                    down + across > 0
                )
                column += across

    def tab(sheet: Element) -> Tab:
        state = sheet.findtext("{*}WorksheetOptions/{*}Visible") or ""
        return Tab(_setting(sheet, "Name") or "Sheet1", state.endswith("Hidden"))

    return TextWorkbook({tab(own): partial(fill, own) for own in book.iterfind("{*}Worksheet")})


def html_tables(text: str) -> TextWorkbook:
    from lxml import etree

    def fill(table: Element, grid: Grid) -> None:
        covered_to: dict[int, int] = {}  # by column, the last row that a cell above reaches
        for row, line in enumerate(table.iter("tr"), 1):
            column = 1
            for cell in line.iterchildren("td", "th"):
                while covered_to.get(column, 0) >= row:
                    column += 1
                value, is_corrected = runs_as_shown(list(_runs(cell, _strikes(line))), False)
                if not isinstance(value, Struck):
                    value = " ".join(value.split())
                grid.put(row, column, value, is_corrected=is_corrected)
                down, across = (
                    min(max(int(cell.get(span) or 1), 1), _MOST_SPAN) - 1
                    for span in ("rowspan", "colspan")
                )
                grid.merged += [Area(row, column, row + down, column + across)] * (
                    down + across > 0
                )
                covered_to |= dict.fromkeys(range(column, column + across + 1), row + down)
                column += across + 1

    parser = etree.HTMLParser(encoding="utf-8", no_network=True, remove_comments=True)
    page = etree.fromstring(text.encode(errors="replace"), parser)
    tables = [] if page is None else [t for t in page.iter("table") if t.find(".//table") is None]
    return TextWorkbook({Tab(f"Table {n}"): partial(fill, t) for n, t in enumerate(tables, 1)})


def _setting(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.rpartition("}")[2] == name), "")


def _strikes(element: Element) -> bool:
    is_tag = local_name(element).lower() in ("s", "strike", "del")
    return is_tag or "line-through" in element.get("style", "")


def _runs(element: Element, is_struck: bool) -> Iterator[tuple[str, bool]]:
    is_struck = is_struck or _strikes(element)
    yield " " * (element.tag == "br") + (element.text or ""), is_struck
    for child in element:
        if isinstance(child.tag, str):
            yield from _runs(child, is_struck)
        yield child.tail or "", is_struck
