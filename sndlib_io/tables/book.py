"""A file's sheets, and the rule for choosing among them: one that fits is read, and of several
the user must name one."""

from __future__ import annotations

import csv
import io
import re
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Protocol, TypeVar

from sndlib_io.errors import InputError
from sndlib_io.files.source import Content, Source, content_of, decode_text, start_of, within_limits
from sndlib_io.model.account import Origin
from sndlib_io.model.names import folded, suggestion
from sndlib_io.model.roles import NO_ROLES, Roles
from sndlib_io.tables.cells import Faulty, Line, Sheet, trimmed
from sndlib_io.wording import at_line, listed, quoted

if TYPE_CHECKING:
    from sndlib_io.tables.grid import Workbook

_XLSX_PART = re.compile(rb"(?i)xl/workbook|worksheets[/\\]")
_MAP = re.compile(r'(?s)\s*(\{.{0,2000}?"(FeatureCollection|spans|networks)"|<.{0,2000}?kml[\s>])')
_DELIMITERS = ",;\t| "
_ERROR_VALUE = re.compile(r"#[A-Z/0]{3,12}[!?]|Err:5\d\d")


class Reading(Protocol):
    """A table that was found on a sheet. As text, it shows the user which."""

    @property
    def sheet(self) -> Sheet: ...


Found = TypeVar("Found", bound=Reading)


@dataclass(frozen=True)
class Book:
    file: str
    sheets: Sequence[Sheet]
    """The visible worksheets that hold something, or the text split at each delimiter."""
    hidden: Sequence[str] = ()

    @property
    def has_several(self) -> bool:
        return len(self.sheets) > 1 and bool(self.sheets[0].name)

    def find(self, on_sheet: Callable[[Sheet], Found | None]) -> list[Found]:
        """On each worksheet; in text, with the first delimiter that gives one."""
        found = filter(None, map(on_sheet, self.sheets))
        return list(found if self.has_several else islice(found, 1))

    def the_one(self, found: Sequence[Found], what: str, option: str) -> Found:
        if len(found) > 1:
            cause = f"{what} could be on any of these sheets:" + "".join(f"\n  {f}" for f in found)
            remedy = f"Name one, as in {option}{f'{self.file}#{found[0].sheet.name}'!r}."
            raise InputError(cause, remedy, self.file)
        return found[0]

    def nothing_found(self, cause: str, remedy: str, place: str | None) -> InputError:
        """The error for a file without the table. Faulty cells may be why."""
        for sheet in self.sheets:
            sheet.refuse_faulty(cell for line in sheet.head for cell in line.cells)
        if self.hidden:
            remedy += f" A hidden sheet is read only by name, as in '{self.file}#{self.hidden[0]}'."
        return InputError(cause, remedy, self.file, place)


def preferring(found: Sequence[Found], *tests: Callable[[Found], object]) -> Sequence[Found]:
    """Those that pass each test in turn. A test that none passes decides nothing."""
    for test in tests:
        found = [reading for reading in found if test(reading)] or found
    return found


def read_book(source: Source | Content, notices: list[str], roles: Roles = NO_ROLES) -> Book:
    """From FILE or FILE#SHEET."""
    data, file, sheet = content_of(source)
    with within_limits(file):
        book = workbook_in(data, file, sheet, roles)
        return book or text_book(decode_text(data, file, notices), file, roles)


def workbook_in(data: bytes, file: str, sheet: str | None, roles: Roles = NO_ROLES) -> Book | None:
    """None if the data is no workbook."""
    if not (workbook := _opened(data, file)):
        if sheet is not None:
            cause = f"this is no .xlsx workbook, so it has no sheet {quoted(sheet)}"
            raise InputError(cause, "Leave out the # and what follows it.", file)
        return None
    from sndlib_io.tables.grid import Grid

    tabs = [tab.name for tab in workbook.tabs if not tab.is_hidden]
    hidden = [tab.name for tab in workbook.tabs if tab.is_hidden]
    if sheet is not None:  # SHEET/TABLE names one of several tables, and no tab has a / in its name
        names = [tab.name for tab in workbook.tabs]
        tabs, hidden = [_named(sheet.partition("/")[0], names, file)], []
    sheets = []
    for name in tabs:
        workbook.fill(grid := Grid(file, name))
        sheets += grid.sheets()
    if sheet is not None and "/" in sheet:
        name = _named(sheet, [own.name for own in sheets], file)
        sheets = [own for own in sheets if own.name == name]
    origin = Origin(zlib.crc32(data), tuple(own.name for own in sheets), tuple(hidden))
    book = Book(file, [replace(own, roles=roles, origin=origin) for own in sheets], hidden)
    if not book.sheets:
        what = "the workbook" if sheet is None else f"the sheet {quoted(sheet)}"
        raise book.nothing_found(f"{what} is empty", "Check that it was saved.", None)
    return book


def _named(sheet: str, names: Sequence[str], file: str) -> str:
    found = [name for name in names if name == sheet]
    if len(found := found or [name for name in names if folded(name) == folded(sheet)]) != 1:
        remedy = f"{suggestion(sheet, names)} Its sheets are {listed(names, 20)}.".strip()
        raise InputError(f"the workbook has no sheet {quoted(sheet)}", remedy, file)
    return found[0]


def _opened(data: bytes, file: str) -> Workbook | None:
    """The readers are loaded only for a file that needs them."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        from sndlib_io.tables.xls import OldWorkbook

        return OldWorkbook(data, file)
    if data.startswith(b"PK\x03\x04") and _XLSX_PART.search(data):
        from sndlib_io.tables.xlsx import NewWorkbook

        return NewWorkbook(data, file)
    start = start_of(data)
    is_xml = start.startswith(b"<") and re.search(rb"<(\w+:)?Workbook\s[^>]*:spreadsheet", start)
    is_html = start.startswith(b"<") and re.search(r"(?i)\.xls(\.gz)?$", file)
    if not (is_xml or is_html or re.match(rb"[A-Z_]+_TABLE\s", start)):
        return None
    from sndlib_io.tables import text_workbooks

    text = decode_text(data, file)
    if is_xml:
        return text_workbooks.spreadsheet_xml(text, file)
    workbook = text_workbooks.html_tables(text) if is_html else text_workbooks.sections(text)
    return workbook if workbook.tabs else None


def is_map(text: str) -> bool:
    return _MAP.match(text) is not None


def text_book(text: str, file: str, roles: Roles = NO_ROLES) -> Book:
    if is_map(text):
        remedy = "A map goes as the network, or with --nodes or --srlg."
        raise InputError("this is a map, where a table is needed", remedy, file)
    origin = Origin(zlib.crc32(text.encode(errors="replace")), lines=_count_lines(text))
    splits = ((mark, partial(_split, text, mark, file)) for mark in _DELIMITERS)
    return Book(file, [Sheet(file, own, mark, roles=roles, origin=origin) for mark, own in splits])


def _count_lines(text: str) -> int:
    return text.count("\n") + (not text.endswith("\n"))


def _split(text: str, delimiter: str, file: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    has_errors, line = _ERROR_VALUE.search(text), 1
    try:
        for raw in reader:
            if any(cells := list(map(trimmed, raw))):
                place = f"line {line}"
                if has_errors:
                    cells = [Faulty.at(c, place) if _ERROR_VALUE.fullmatch(c) else c for c in cells]
                yield Line(place, cells)
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be read ({error})"
        raise InputError(cause, "Check its quotation marks.", file, at_line(line)) from None
