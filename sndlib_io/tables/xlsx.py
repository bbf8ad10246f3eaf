"""The cells of an .xlsx workbook, as its user sees them.

The libraries for this either take an error value or an unsaved formula for an empty cell, or
take time for every row and column up to the farthest. None keeps our limits on XML.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from functools import cached_property
from typing import NamedTuple

from sndlib_io.attributes.escapes import unescape
from sndlib_io.errors import InputError
from sndlib_io.files.source import check_size, decode_text
from sndlib_io.files.xml_input import Element, XmlStream, local_name, root_name
from sndlib_io.model.numbers import as_name, typed
from sndlib_io.tables.cells import Exact, Faulty, Line, Sheet, trimmed
from sndlib_io.wording import listed, quoted

MAX_CELLS = 20_000_000
"""Of a sheet's rows times its columns, counting those that hold something."""

_LAST_ROW, _LAST_COLUMN = 2**20, 2**14
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,12})")
_DATE_FORMATS = {*range(14, 23), *range(27, 37), 45, 46, 47, *range(50, 59)}
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general', re.I)
_TRUE = ("1", "true")
_SAVE_AGAIN = "Save it again as .xlsx, or as CSV."
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(LookupError, ValueError, OverflowError),
)

_Cells = dict[int, dict[int, str]]
"""By row and column, from 1."""


class Tab(NamedTuple):
    name: str
    part: str
    is_hidden: bool


class Workbook:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            check_size(sum(member.file_size for member in self._archive.infolist()), file)
            if "xl/workbook.bin" in self._archive.namelist():
                raise InputError("this is a binary .xlsb workbook", _SAVE_AGAIN, file)
            book = self._xml("xl/workbook.xml").whole()
            self._parts = {
                link.get("Id"): (
                    posixpath.basename(link.get("Type", "")),
                    _part(link.get("Target")),
                )
                for link in self._xml("xl/_rels/workbook.xml.rels").whole()
            }
            self.tabs = list(self._tabs(book))
        self._day_0 = datetime(1904, 1, 1) if _says(book, "date1904") else datetime(1899, 12, 30)
        self._is_uncalculated = _says(book, "fullCalcOnLoad")
        """XlsxWriter then saves 0 in place of each formula's value."""

    def _tabs(self, book: Element) -> Iterator[Tab]:
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            ids = [value for name, value in sheet.items() if name.endswith("}id")]
            kind, part = self._parts[ids[0]]
            if kind == "worksheet":
                yield Tab(sheet.attrib["name"], part, sheet.get("state", "visible") != "visible")

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, RecursionError):
            raise
        except _DAMAGE as error:
            cause = f"the workbook cannot be read ({type(error).__name__}: {str(error)[:100]})"
            raise InputError(cause, _SAVE_AGAIN, self.file) from None

    def _xml(self, part: str) -> XmlStream:
        name = f"{self.file} ({part})"
        if not root_name(text := decode_text(self._archive.read(part), name)):
            raise ValueError(f"{part} is not XML")
        return XmlStream(text, name)

    def _of_kind(self, wanted: str) -> Iterator[XmlStream]:
        return (self._xml(part) for kind, part in self._parts.values() if kind == wanted)

    @cached_property
    def _strings(self) -> list[str]:
        streams = self._of_kind("sharedStrings")
        return [_text(item) for xml in streams for item in xml.children(xml.root)]

    @cached_property
    def _date_styles(self) -> set[str]:
        """A date is saved as a number, and only its style tells."""
        found = set()
        for styles in (xml.whole() for xml in self._of_kind("styles")):
            is_date = {str(number): True for number in _DATE_FORMATS}
            for own in styles.iterfind("{*}numFmts/{*}numFmt"):
                code = _LITERALS.sub("", own.get("formatCode", ""))
                is_date[own.get("numFmtId")] = bool(re.fullmatch(r"(?i)[^#?]*[dmyhs][^#?]*", code))
            formats = (style.get("numFmtId") for style in styles.iterfind("{*}cellXfs/{*}xf"))
            found |= {str(style) for style, number in enumerate(formats) if is_date.get(number)}
        return found

    def sheet(self, tab: Tab) -> Sheet:
        cells: _Cells = {}
        merged, hidden_rows, hidden_columns, number = [], [], [], 0
        with self._reading():
            xml = self._xml(tab.part)
            for part in xml.children(xml.root, opened=("sheetData",)):
                if (kind := local_name(part)) == "sheetData":
                    for row in xml.children(part):
                        number = int(row.get("r", number + 1))
                        self._add_row(cells, row, number, tab)
                        hidden_rows += [number] if row.get("hidden") in _TRUE else []
                elif kind == "mergeCells":
                    merged += [merge.attrib["ref"] for merge in part]
                elif kind == "cols":
                    hidden = (col.attrib for col in part if col.get("hidden") in _TRUE)
                    hidden_columns += [(int(col["min"]), int(col["max"])) for col in hidden]
            columns = sorted({column for row in cells.values() for column in row})
            if len(cells) * len(columns) > MAX_CELLS:
                cause = f"the sheet is larger than the limit of {MAX_CELLS:,} cells"
                remedy = "Keep the table on a sheet of its own."
                raise InputError(cause, remedy, self.file, f"sheet {quoted(tab.name)}")
            spread = _spread(cells, columns, merged)
        unseen = {c for first, last in hidden_columns for c in _between(columns, first, last)}
        told = {
            "hidden rows count like the others": [str(n) for n in hidden_rows if n in cells],
            "hidden columns count like the others": [_letters(c) for c in sorted(unseen)],
            "a merged cell counts for each row and column that it covers": spread,
        }
        where = f"sheet {quoted(tab.name)}"
        notices = [f"In {self.file}, {where}, {k}: {listed(v, 20)}." for k, v in told.items() if v]
        lines = [
            Line(f"{where}, row {n}", [cells[n].get(column, "") for column in columns])
            for n in sorted(cells)
        ]
        return Sheet(self.file, lines.__iter__, name=tab.name, notices=notices)

    def _add_row(self, cells: _Cells, row: Element, number: int, tab: Tab) -> None:
        reference, steps = "", 0  # a cell without a reference follows the one before
        for element in row:
            if given := element.get("r"):
                reference, steps = given, 0
            else:
                steps += 1
            if len(element) and (cell := self._cell(element)):
                column = (_position(reference)[1] if reference else 0) + steps
                if not (1 <= number <= _LAST_ROW and column <= _LAST_COLUMN):
                    cause = f"row {number:,}, column {column:,} lies beyond the end of any sheet"
                    raise InputError(cause, _SAVE_AGAIN, self.file, f"sheet {quoted(tab.name)}")
                if isinstance(cell, Faulty):
                    cell.where = f"{_letters(column)}{number}"
                cells.setdefault(number, {})[column] = cell

    def _cell(self, element: Element) -> str:
        kind, value = element.get("t", "n"), element.findtext("{*}v")
        if (formula := element.findtext("{*}f")) is not None:
            is_saved = bool(value) or (kind == "str" and value is not None) or kind == "inlineStr"
            if not is_saved or (value == "0" and kind == "n" and self._is_uncalculated):
                return Faulty(f"={formula}")
        if kind == "inlineStr":
            return "".join(map(_text, element.iterchildren("{*}is")))
        if not value:
            return ""
        if kind == "s":
            return self._strings[range(len(self._strings)).index(int(value))]
        if kind == "e":
            return Faulty(value)
        if kind == "b":
            return str(value in _TRUE)
        if kind != "n" or isinstance(number := typed(value), str):
            return trimmed(unescape(value))
        if element.get("s") in self._date_styles and 0 <= number < 2_900_000:
            return str(self._day_0 + timedelta(seconds=round(number * 86_400)))
        return Exact(as_name(number))


def _part(target: str | None) -> str:
    return posixpath.normpath(posixpath.join("/xl", target or "")).lstrip("/")


def _says(book: Element, setting: str) -> bool:
    return any(element.get(setting) in _TRUE for element in book)


def _text(item: Element) -> str:
    """Plain, or in runs of several fonts. A phonetic guide is no part of it."""
    pieces = (t.text or "" for t in item.iter("{*}t") if local_name(t.getparent()) != "rPh")
    return trimmed(unescape("".join(pieces)))


def _position(reference: str) -> tuple[int, int]:
    if not (found := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{quoted(reference)} names no cell")
    column = 0
    for letter in found[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(found[2]), column


def _letters(column: int) -> str:
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before else "") + chr(ord("A") + last)


def _between(numbers: list[int], first: int, last: int) -> list[int]:
    return numbers[bisect_left(numbers, first) : bisect_right(numbers, last)]


def _spread(cells: _Cells, columns: list[int], merged: list[str]) -> list[str]:
    """Copy each merged cell over its range, in the rows and columns that hold something. A title,
    which is alone in its row, stays one cell. Returns the ranges in which anything was copied."""
    rows, spread, covered = sorted(cells), [], 0
    for area in merged:
        first, _, last = area.partition(":")
        (top, left), (bottom, right) = _position(first), _position(last or first)
        own = cells.get(top, {})
        down, across = _between(rows, top, bottom), _between(columns, left, right)
        if (covered := covered + len(down) * len(across)) > len(rows) * len(columns):
            raise ValueError("its merged ranges overlap")
        if len(own) == len(down) == 1 or len(down) * len(across) < 2:
            continue
        value = own.get(left)
        for row in down:  # LibreOffice may keep values under a merged cell, which nobody sees
            for column in across:
                cells[row][column] = value or ""
        spread += [area] if value else []
    for row in [row for row in rows if not any(cells[row].values())]:
        del cells[row]
    return spread
