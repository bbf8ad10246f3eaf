"""The cells of an .xlsx workbook.

The libraries for this either take an error value or an unsaved formula for an empty cell, or
take time for every row and column up to the farthest. None keeps our limits on XML.
"""

from __future__ import annotations

import io
import math
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple
from urllib.parse import unquote

from sndlib_io.errors import InputError
from sndlib_io.files.source import check_size, decode_text
from sndlib_io.files.xml_input import Element, XmlStream, local_name, root_name
from sndlib_io.model.numbers import typed
from sndlib_io.tables.cells import Faulty, Struck, trimmed
from sndlib_io.tables.formats import BUILT_IN, shown
from sndlib_io.tables.grid import SAVE_AGAIN, Area, Grid, Part, Tab, runs_as_shown
from sndlib_io.wording import quoted

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d{1,12})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, RuntimeError),
    *(LookupError, ValueError, OverflowError),
)

_Runs = list[tuple[str, bool | None]]
"""Pieces of text, and whether each is crossed out. None leaves that to the cell's style."""


class _Style(NamedTuple):
    code: str = ""
    is_struck: bool = False


class _Relation(NamedTuple):
    kind: str
    part: str


class NewWorkbook:
    def __init__(self, data: bytes, file: str) -> None:
        self.file = file
        with self._reading():
            self._archive = zipfile.ZipFile(io.BytesIO(data))
            check_size(sum(member.file_size for member in self._archive.infolist()), file)
            self._members = {_key(name): name for name in self._archive.namelist()}
            main = next(_of_kind(self._relations(""), "officeDocument"), "xl/workbook.xml")
            if main.endswith(".bin") or "xl/workbook.bin" in self._members:
                raise InputError("this is a binary .xlsb workbook", SAVE_AGAIN, file)
            book = self._xml(main).whole()
            self._parts = self._relations(main)
            self._sheets = dict(self._tabs(book))
        self.tabs = list(self._sheets)
        self._from_1904 = _says(book, "date1904")
        self._is_uncalculated = _says(book, "fullCalcOnLoad")
        """XlsxWriter then saves 0 in place of each formula's value."""

    def _tabs(self, book: Element) -> Iterator[tuple[Tab, str]]:
        for sheet in book.iterfind("{*}sheets/{*}sheet"):
            ids = [value for name, value in sheet.items() if name.endswith("}id") and value]
            if ids and self._parts[ids[0]].kind == "worksheet":  # and not a chart, or a macro
                is_hidden = sheet.get("state", "visible") != "visible"
                yield Tab(sheet.attrib["name"], is_hidden), self._parts[ids[0]].part

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, RecursionError):
            raise
        except _DAMAGE as error:
            cause = f"the workbook cannot be read ({type(error).__name__}: {str(error)[:100]})"
            raise InputError(cause, SAVE_AGAIN, self.file) from None

    def _xml(self, part: str) -> XmlStream:
        name = f"{self.file} ({part})"
        if not root_name(text := decode_text(self._archive.read(self._members[part]), name)):
            raise ValueError(f"{part} is not XML")
        return XmlStream(text, name)

    def _relations(self, part: str) -> dict[str, _Relation]:
        """The parts to which this one refers, by id."""
        folder, name = posixpath.split(part)
        if (own := posixpath.join(folder, "_rels", f"{name}.rels")) not in self._members:
            return {}
        return {
            link.get("Id"): _Relation(
                posixpath.basename(link.get("Type", "")),
                _key(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))),
            )
            for link in self._xml(own).whole()
        }

    @cached_property
    def _strings(self) -> list[_Runs]:
        streams = map(self._xml, _of_kind(self._parts, "sharedStrings"))
        return [_runs(item) for xml in streams for item in xml.children(xml.root)]

    @cached_property
    def _styles(self) -> dict[str, _Style]:
        found = {}
        for styles in (self._xml(part).whole() for part in _of_kind(self._parts, "styles")):
            codes = {str(number): code for number, code in BUILT_IN.items()}
            for own in styles.iterfind("{*}numFmts/{*}numFmt"):
                codes[own.get("numFmtId")] = own.get("formatCode", "")
            fonts = enumerate(styles.iterfind("{*}fonts/{*}font"))
            struck = {str(number) for number, font in fonts if _is_struck(font)}
            for number, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
                code = codes.get(style.get("numFmtId"), "")
                found[str(number)] = _Style(code, style.get("fontId") in struck)
        return found

    def fill(self, grid: Grid) -> None:
        sheet, number = next(p for tab, p in self._sheets.items() if tab.name == grid.name), 0
        with self._reading():
            xml = self._xml(sheet)
            for part in xml.children(xml.root, opened=("sheetData",)):
                if (kind := local_name(part)) == "sheetData":
                    for row in xml.children(part):
                        number = int(row.get("r", number + 1))
                        self._add_row(grid, row, number)
                        grid.hidden_rows += [number] if row.get("hidden") in _TRUE else []
                elif kind == "mergeCells":
                    grid.merged += [_area(merge.attrib["ref"]) for merge in part]
                elif kind == "cols":
                    hidden = (col.attrib for col in part if col.get("hidden") in _TRUE)
                    grid.hidden_columns += [(int(col["min"]), int(col["max"])) for col in hidden]
            for name in _of_kind(self._relations(sheet), "table"):
                table = self._xml(name).whole()
                title = table.get("displayName") or table.get("name", "")
                has_totals = int(table.get("totalsRowCount", 0)) > 0
                grid.parts.append(Part(title, _area(table.attrib["ref"]), has_totals))

    def _add_row(self, grid: Grid, row: Element, number: int) -> None:
        reference, steps = "", 0  # a cell without a reference follows the one before
        for element in row:
            if given := element.get("r"):
                reference, steps = given, 0
            else:
                steps += 1
            if len(element):
                style = self._styles.get(element.get("s", "0"), _Style())
                cell, is_corrected = self._cell(element, style), False
                if isinstance(cell, list):
                    cell, is_corrected = runs_as_shown(cell, style.is_struck)
                elif style.is_struck:
                    cell = Struck(cell)
                column = (_position(reference)[1] if reference and cell else 0) + steps
                grid.put(number, column, cell, is_corrected=is_corrected)

    def _cell(self, element: Element, style: _Style) -> str | _Runs:
        kind, value = element.get("t", "n"), element.findtext("{*}v")
        if (formula := element.findtext("{*}f")) is not None:
            is_saved = bool(value) or (kind == "str" and value is not None) or kind == "inlineStr"
            if not is_saved or (value == "0" and kind == "n" and self._is_uncalculated):
                return Faulty(f"={formula}")
        if kind == "inlineStr":
            return [run for item in element.iterchildren("{*}is") for run in _runs(item)]
        if not value:
            return ""
        if kind == "s":
            return self._strings[range(len(self._strings)).index(int(value))]
        if kind == "e":
            return Faulty(value)
        if kind == "b":
            return str(value in _TRUE)
        if kind != "n" or isinstance(number := typed(value), str) or not math.isfinite(number):
            return trimmed(_unescaped(value))
        return shown(number, style.code, from_1904=self._from_1904)


def _key(part: str) -> str:
    """The names of parts are the same in any letter case."""
    return posixpath.normpath("/" + unquote(part).replace("\\", "/")).lstrip("/").lower()


def _of_kind(relations: dict[str, _Relation], kind: str) -> Iterator[str]:
    return (relation.part for relation in relations.values() if relation.kind == kind)


def _says(book: Element, setting: str) -> bool:
    return any(element.get(setting) in _TRUE for element in book)


def _is_struck(font: Element) -> bool:
    return any(own.get("val", "1") in _TRUE for own in font.iterchildren("{*}strike"))


def _runs(item: Element) -> _Runs:
    """Plain, or in several fonts. A phonetic guide is no part of it."""
    runs: _Runs = []
    for text in item.iter("{*}t"):
        if local_name(parent := text.getparent()) != "rPh":
            font = None if parent is item else parent.find("{*}rPr")
            runs.append((_unescaped(text.text or ""), None if font is None else _is_struck(font)))
    return runs


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    units = _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text)
    return units.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def _position(reference: str) -> tuple[int, int]:
    if not (found := _REFERENCE.fullmatch(reference)):
        raise ValueError(f"{quoted(reference)} names no cell")
    column = 0
    for letter in found[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(found[2]), column


def _area(reference: str) -> Area:
    first, _, last = reference.partition(":")
    return Area(*_position(first), *_position(last or first))
