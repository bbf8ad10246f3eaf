"""A file's cells, before it is known what they mean: text as people save it, or a workbook."""

from __future__ import annotations

import csv
import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.files import source
from sndlib_io.model.numbers import as_name
from sndlib_io.tables.numbers import Exact
from sndlib_io.wording import at_line, quoted

_DELIMITERS = ",;\t| "
_HEADER_WITHIN = 50
"""Rows, not counting empty ones."""


class Line(NamedTuple):
    place: str
    cells: list[str]

    @property
    def is_comment(self) -> bool:
        first = self.cells[0]
        is_marked = first.startswith("# ") or first == "#"
        return is_marked or (first.startswith("#") and not any(self.cells[1:]))


@dataclass(frozen=True)
class Sheet:
    """One way to see a file as rows: its text split at one delimiter, or one worksheet."""

    file: str
    lines: Callable[[], Iterator[Line]]
    """Those that are not empty."""
    delimiter: str
    notice: str = ""
    """What to tell the user if this is the sheet that is read."""

    def head(self) -> list[Line]:
        """The lines among which a header may be."""
        lines: list[Line] = []
        # Quotes that make no sense with this delimiter may do so with the next.
        with suppress(InputError):
            lines.extend(islice(self.lines(), _HEADER_WITHIN))
        return lines


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04") and b"xl/workbook" in data


def sheets_of(data: bytes, file: str, notices: list[str] | None) -> list[Sheet]:
    if is_workbook(data):
        return workbook_sheets(data, file)
    return text_sheets(source.decode_text(data, file, notices), file)


def text_sheets(text: str, file: str) -> list[Sheet]:
    return [Sheet(file, partial(_split, text, mark, file), mark) for mark in _DELIMITERS]


def _split(text: str, delimiter: str, file: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            if any(cells := list(map(_trimmed, raw))):
                yield Line(f"line {line}", cells)
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be read ({error})"
        raise InputError(cause, "Check its quotation marks.", file, at_line(line)) from None


def _trimmed(cell: str) -> str:
    return cell.strip().strip("\u200b\ufeff")


def workbook_sheets(data: bytes, file: str) -> list[Sheet]:
    """Those that are not empty, the visible ones first. A formula counts as its saved value."""
    import zipfile

    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            source.check_size(sum(member.file_size for member in archive.infolist()), file)
        with warnings.catch_warnings(action="ignore"):  # about styles that it does not know
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            ordered = sorted(book.worksheets, key=lambda sheet: sheet.sheet_state != "visible")
            filled = {sheet.title: lines for sheet in ordered if (lines := _cells(sheet))}
    except InputError:
        raise
    except Exception as error:  # openpyxl lets the errors of zip and XML through, and adds its own
        cause = f"the workbook cannot be read ({type(error).__name__}: {str(error)[:100]})"
        raise InputError(cause, "Save it again as .xlsx, or as CSV.", file) from None
    if not filled:
        raise InputError("the workbook is empty", "Check that it was saved.", file)
    only = f"Of the {len(filled)} sheets of {file}, only {{}} is read." if len(filled) > 1 else ""
    return [
        Sheet(file, lines.__iter__, ",", only.replace("{}", quoted(title)))
        for title, lines in filled.items()
    ]


def _cells(sheet: Any) -> list[Line]:
    def text(value: Any) -> str:
        if type(value) in (int, float):
            return Exact(as_name(value))
        return "" if value is None else _trimmed(str(value))

    sheet.reset_dimensions()  # some programs declare too few
    rows = enumerate((list(map(text, row)) for row in sheet.iter_rows(values_only=True)), 1)
    return [Line(f"sheet {quoted(sheet.title)}, row {n}", cells) for n, cells in rows if any(cells)]
