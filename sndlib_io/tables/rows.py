"""Read a table as spreadsheets and people save it."""

from __future__ import annotations

import contextlib
import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from sndlib_io.errors import InputError
from sndlib_io.model.names import folded
from sndlib_io.wording import at_line, quoted

_DELIMITERS = ",;\t| "
_HEADER_WITHIN = 50
"""Rows, not counting empty ones."""

SOURCE = ("source", "from", "src", "origin", "node")
TARGET = ("target", "to", "dst", "destination", "dest")


@dataclass(frozen=True, slots=True)
class Row:
    place: str
    cells: dict[str, str]
    """By the first name of each column that the table has."""


@dataclass(frozen=True, slots=True)
class Table:
    rows: list[Row]
    delimiter: str
    unused: list[str]
    """Headers of the columns that were not asked for."""


def read_table(
    text: str, file: str, columns: Sequence[Sequence[str]], forms: Sequence[Sequence[str]]
) -> Table:
    """`columns` lists each column's names, best first; `forms` the sets of columns that suffice."""
    for delimiter in _DELIMITERS:
        rows = _rows(text, delimiter, file)
        if (start := _find_header(rows, columns, forms)) is None:
            continue
        line, header, found = start
        titles = [_title(cell) for cell in header]
        for index in found.values():
            if titles.count(titles[index]) > 1:
                cause = f"the column {quoted(header[index])} appears twice"
                raise InputError(cause, "Remove or rename one.", file, at_line(line))
        unused = [cell for i, cell in enumerate(header) if cell and i not in found.values()]
        return Table(list(_body(rows, header, found, file)), delimiter, unused)
    raise _no_header(text, file, columns, forms)


def _no_header(
    text: str, file: str, columns: Sequence[Sequence[str]], forms: Sequence[Sequence[str]]
) -> InputError:
    first = text.lstrip().partition("\n")[0]
    found = _find_columns(re.split(f"[{_DELIMITERS}]", first[:1000].replace('"', "")), columns)
    missing = min(([name for name in form if name not in found] for form in forms), key=len)
    if found and missing:
        cause = f"the header {quoted(first)} has no column {' or '.join(missing)}"
    else:
        cause = f"no header row was found; the file begins {quoted(first)}"
    remedy = f"Start the table with the row {' or '.join(','.join(form) for form in forms)}."
    line = text.count("\n", 0, text.find(first)) + 1
    return InputError(cause, remedy, file, at_line(line))


def _find_header(
    rows: Iterator[tuple[int, list[str]]],
    columns: Sequence[Sequence[str]],
    forms: Sequence[Sequence[str]],
) -> tuple[int, list[str], dict[str, int]] | None:
    # Quotes that make no sense with this delimiter may do so with the next.
    with contextlib.suppress(InputError):
        for line, cells in islice(rows, _HEADER_WITHIN):
            found = _find_columns(cells, columns)
            if any(found.keys() >= set(form) for form in forms):
                return line, cells, found
    return None


def _rows(text: str, delimiter: str, file: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            cells = [cell.strip().strip("\u200b\ufeff") for cell in raw]
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = f"the row cannot be read ({error})"
        raise InputError(cause, "Check its quotation marks.", file, at_line(line)) from None


def _title(cell: str) -> str:
    """Headers such as "Source node" and "Units (Gb/s)" mean the columns source and units."""
    title = re.split(r"[(\[]", folded(cell[:100]))[0].strip("#*: ")
    return re.sub(r"[ _-](node|id|ids|name)$", "", title)


def _find_columns(header: list[str], columns: Sequence[Sequence[str]]) -> dict[str, int]:
    titles = [_title(cell) for cell in header[:1000]]
    found = {}
    for names in columns:
        present = [name for name in names if name in titles]
        if present:
            found[names[0]] = titles.index(present[0])
    return found


def _body(
    rows: Iterator[tuple[int, list[str]]], header: list[str], found: Mapping[str, int], file: str
) -> Iterator[Row]:
    width = max(index for index, cell in enumerate(header) if cell) + 1
    for line, cells in rows:
        if cells == header or cells[0].startswith("# ") or cells[0] == "#":
            continue
        if cells[0].startswith("#") and not any(cells[1:]):
            continue
        if any(cells[width:]):
            cause = f"the row has more cells than the header's {width}"
            remedy = "Put quotation marks around a name or number that holds the separator."
            raise InputError(cause, remedy, file, at_line(line))
        cells += [""] * (width - len(cells))
        yield Row(f"line {line}", {name: cells[index] for name, index in found.items()})


def required(row: Row, column: str, file: str) -> str:
    if cell := row.cells.get(column):
        return cell
    raise InputError(
        f"the {column} cell is empty", "Fill it in or remove the row.", file, row.place
    )
