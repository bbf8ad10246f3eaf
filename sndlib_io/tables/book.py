"""A file's sheets, and the rule for choosing among them: one that fits is read, and of several
the user must name one."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Protocol, TypeVar

from sndlib_io.errors import InputError
from sndlib_io.files.source import Source, decode_text, read_bytes, split_sheet, within_limits
from sndlib_io.model.names import folded, suggestion
from sndlib_io.tables.cells import Faulty, Line, Sheet, trimmed
from sndlib_io.wording import at_line, in_full, listed, quoted

if TYPE_CHECKING:
    from sndlib_io.tables.xls import OldWorkbook
    from sndlib_io.tables.xlsx import Workbook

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

    def notices(self, read: Mapping[str, Sheet]) -> list[str]:
        """About the sheets that are read, by what they hold, and about the others."""
        sheets = {sheet.name: sheet for sheet in read.values()}
        notices = [notice for sheet in sheets.values() for notice in sheet.notices]
        if self.has_several and len(sheets) == 1:
            only = f"only {quoted(next(iter(sheets)))} is read"
            notices.append(f"Of the {len(self.sheets)} sheets of {self.file}, {only}.")
        elif self.has_several:
            parts = (f"{what} from {quoted(sheet.name)}" for what, sheet in read.items())
            others = [quoted(sheet.name) for sheet in self.sheets if sheet.name not in sheets]
            rest = f" Its other sheets are not read: {in_full(others)}." if others else ""
            notices.append(f"Read from the sheets of {self.file}: {', '.join(parts)}.{rest}")
        if self.hidden:
            names = in_full(map(quoted, self.hidden))
            notices.append(f"The hidden sheets of {self.file} are not read: {names}.")
        return notices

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


def read_book(source: Source, notices: list[str]) -> Book:
    """From FILE or FILE#SHEET."""
    path, sheet = split_sheet(source)
    data, file = read_bytes(path)
    with within_limits(file):
        return workbook_in(data, file, sheet) or text_book(decode_text(data, file, notices), file)


def workbook_in(data: bytes, file: str, sheet: str | None) -> Book | None:
    """None if the data is no workbook."""
    is_old = data.startswith(b"\xd0\xcf\x11\xe0")
    if not (is_old or (data.startswith(b"PK\x03\x04") and b"xl/workbook" in data)):
        if sheet is not None:
            cause = f"this is no .xlsx workbook, so it has no sheet {quoted(sheet)}"
            raise InputError(cause, "Leave out the # and what follows it.", file)
        return None
    workbook = _opened(data, file, is_old)
    tabs = [tab for tab in workbook.tabs if not tab.is_hidden]
    hidden = [tab.name for tab in workbook.tabs if tab.is_hidden]
    if sheet is not None:
        tabs = [tab for tab in workbook.tabs if tab.name == sheet]
        tabs = tabs or [tab for tab in workbook.tabs if folded(tab.name) == folded(sheet)]
        if len(tabs) != 1:
            names = [tab.name for tab in workbook.tabs]
            remedy = f"{suggestion(sheet, names)} Its sheets are {listed(names, 20)}.".strip()
            raise InputError(f"the workbook has no sheet {quoted(sheet)}", remedy, file)
        hidden = []
    book = Book(file, [found for found in map(workbook.sheet, tabs) if found.head], hidden)
    if not book.sheets:
        what = "the workbook" if sheet is None else f"the sheet {quoted(sheet)}"
        raise book.nothing_found(f"{what} is empty", "Check that it was saved.", None)
    return book


def _opened(data: bytes, file: str, is_old: bool) -> Workbook | OldWorkbook:
    if is_old:
        from sndlib_io.tables.xls import OldWorkbook

        return OldWorkbook(data, file)
    from sndlib_io.tables.xlsx import Workbook

    return Workbook(data, file)


def text_book(text: str, file: str) -> Book:
    return Book(file, [Sheet(file, partial(_split, text, m, file), m) for m in _DELIMITERS])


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
