"""Demands from a table: by its header if that is known, else by what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.names import NodeFinder
from sndlib_io.model.network import Demand
from sndlib_io.model.numbers import BadNumber
from sndlib_io.tables.matrix import find_matrix, matrix_demands
from sndlib_io.tables.numbers import NumberColumn, looks_numeric
from sndlib_io.tables.references import node_column
from sndlib_io.tables.rows import SOURCE, TARGET, Column, Table, find_table, no_header, plain_title
from sndlib_io.tables.sheets import Line, Sheet
from sndlib_io.wording import listed, quoted

UNITS = Column(
    ("units", "unit count", "demand", "value", "demand value", "volume", "requests", "traffic"),
    holds_names=False,
)
_NO_VOLUME = re.compile(r"|unnamed.*|(.* )?(id|no|nr|index|row|number|year|priority|km|hops)")


class _Layout(NamedTuple):
    table: Table
    source: int
    target: int | None
    units: int


def table_demands(sheets: Sequence[Sheet], nodes: NodeFinder, notices: list[str]) -> list[Demand]:
    table = find_table(sheets, (SOURCE, UNITS))
    if table is None and (matrix := find_matrix(sheets, nodes)):
        return matrix_demands(matrix, nodes, notices)
    table = table or find_table(sheets, (SOURCE, TARGET))
    layout = _by_header(table, nodes, notices) if table else _by_content(sheets, nodes, notices)
    if layout is None:
        raise no_header(sheets, (SOURCE, UNITS))
    table, source_at, target_at, units_at = layout
    file, numbers = table.sheet.file, NumberColumn(table.cells(units_at), table.sheet.delimiter)
    notices += table.notices([source_at, target_at, units_at])
    demands = []
    for count, row in enumerate(table.rows, 1):
        source = nodes.find(table.required(row, source_at, "source"), file=file, place=row.place)
        name = "" if target_at is None else row.cells[target_at]
        target = nodes.find(name, file=file, place=row.place) if name else None
        try:
            value = numbers.amount(table.required(row, units_at, "units"))
        except BadNumber as bad:
            raise InputError(f"the units cell {bad}", bad.remedy, file, row.place) from None
        demands.append(Demand(f"D{count}", source, target, value))
    return demands


def _by_header(table: Table, nodes: NodeFinder, notices: list[str]) -> _Layout | None:
    source, target = (node_column(table, end, nodes) for end in (SOURCE, TARGET))
    assert source is not None
    named = table.candidates(UNITS)
    if len(named) > 1:
        raise _several(table, named)
    ends = [*table.candidates(SOURCE), *table.candidates(TARGET)]
    if named and not _may_be_ids(table, named[0], ends):
        return _Layout(table, source, target, named[0])
    if (units := _only_numbers(table, [*ends, *named])) is None:
        return _Layout(table, source, target, named[0]) if named else None
    notices.append(
        f"The column {quoted(table.title(units))} of {table.sheet.file} is taken as the volume: "
        "no other holds amounts."
    )
    return _Layout(table, source, target, units)


def _may_be_ids(table: Table, index: int, ends: list[int]) -> bool:
    """Whether a column called "demand" only names the rows, beside one that holds the amounts."""
    cells = table.cells(index)
    if plain_title(table.header.cells[index]) != "demand" or not cells:
        return False
    if not any(map(looks_numeric, cells)):
        return True
    others = _numeric(table, [*ends, index])
    if others and cells in ([str(n + first) for n in range(len(cells))] for first in (0, 1)):
        raise _several(table, [index, *others])
    return False


def _numeric(table: Table, taken: Sequence[int]) -> list[int]:
    """The other columns that hold numbers, and whose titles do not say that they count rows."""
    return [
        index
        for index, title in enumerate(table.header.cells)
        if index not in taken
        and not _NO_VOLUME.fullmatch(plain_title(title))
        and 2 * sum(map(looks_numeric, table.cells(index))) >= max(1, len(table.rows))
    ]


def _only_numbers(table: Table, taken: Sequence[int]) -> int | None:
    found = _numeric(table, taken)
    if len(found) > 1:
        raise _several(table, found)
    return found[0] if found else None


def _several(table: Table, columns: list[int]) -> InputError:
    cause = f"the volume could be in any of the columns {listed([table.title(i) for i in columns])}"
    remedy = "Call the right one 'units', and only that one."
    return InputError(cause, remedy, table.sheet.file, table.header.place)


def _by_content(sheets: Sequence[Sheet], nodes: NodeFinder, notices: list[str]) -> _Layout | None:
    """From the first row that has a node and a number. The row above may be their header."""
    for sheet in sheets:
        head = sheet.head()
        for count, line in enumerate(head):
            filled = [index for index, cell in enumerate(line.cells) if cell]
            has_number = any(looks_numeric(line.cells[index]) for index in filled[1:])
            if has_number and any(nodes.knows(line.cells[index]) for index in filled):
                with suppress(_Unclear):
                    return _guess(sheet, head[: count + 1], filled[-1] + 1, nodes, notices)
                break
    return None


class _Unclear(Exception):
    pass


def _guess(
    sheet: Sheet, head: list[Line], width: int, nodes: NodeFinder, notices: list[str]
) -> _Layout:
    def is_data(line: Line) -> bool:
        """A row with a misspelt name or number must not pass for a title."""
        has_number = any(map(looks_numeric, line.cells[1:width]))
        return not line.is_comment and (has_number or any(map(nodes.knows, line.cells)))

    start = next((count for count, line in enumerate(head) if is_data(line)), len(head) - 1)
    titles = Line(head[start].place, [f"column {index + 1}" for index in range(width)])
    above = [line for line in head[:start] if not line.is_comment]
    if above and len(above[-1].cells) >= width and above[-1].cells[width - 1]:
        titles = above[-1]
    table = Table.under(sheet, titles, start)
    places = []
    for index, title in enumerate(table.header.cells):
        cells = [cell for cell in table.cells(index) if cell]
        is_last = index == len(table.header.cells) - 1 and all(map(looks_numeric, cells))
        is_counter = plain_title(title) in ("", "id", "no", "nr", "index", "row")
        known = [cell for cell in cells if nodes.knows(cell)]
        is_names = 2 * len(known) >= len(cells) or not all(map(looks_numeric, known))
        if known and is_names and not is_last:
            places.append((is_counter, index))
    ends = [index for is_counter, index in places if not is_counter] or [i for _, i in places]
    if not 1 <= len(ends) <= 2 or (units := _only_numbers(table, ends)) is None:
        raise _Unclear
    target = ends[1] if len(ends) == 2 else None
    roles = {"source": ends[0], "target": target, "volume": units}
    told = (f"{quoted(table.title(at))} as the {r}" for r, at in roles.items() if at is not None)
    notices.append(f"{sheet.file} has no known header. Read: {', '.join(told)}.")
    return _Layout(table, ends[0], target, units)
