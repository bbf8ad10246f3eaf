"""A traffic matrix: sources down the side, targets along the top."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import islice

from sndlib_io.errors import InputError
from sndlib_io.model.names import NodeFinder, folded
from sndlib_io.model.network import Demand
from sndlib_io.model.numbers import BadNumber
from sndlib_io.tables.numbers import NumberColumn, looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.tables.sheets import Line, Sheet
from sndlib_io.wording import quoted

_NO_TRAFFIC = ("", "-", "\u2013", "\u2014")
_TOTALS = ("total", "totals", "sum", "grand total", "all")


def find_matrix(sheets: Sequence[Sheet], nodes: NodeFinder) -> Table | None:
    """A table whose header, after its corner, is mostly nodes, and whose first row is one's."""
    for sheet in sheets:
        head = sheet.head()
        for count, (top, below) in enumerate(zip(head, islice(head, 1, None), strict=False), 1):
            top = Line(top.place, top.cells[: _width(top)])
            if len(top.cells) == _width(below) - 1 and all(map(nodes.knows, top.cells)):
                top = Line(top.place, ["", *top.cells])  # R leaves out the corner
            corner = next(index for index, cell in enumerate(below.cells) if cell)
            names = top.cells[corner + 1 :]
            has_corner = len(names) > 1 and not nodes.knows(top.cells[corner])
            values = below.cells[corner + 1 :]
            if (
                has_corner
                and 2 * sum(map(nodes.knows, names)) > len(names)
                and not any(nodes.knows(cell) and not looks_numeric(cell) for cell in values)
            ):
                table = Table.under(sheet, top, count)
                header, *rows = (Line(place, cells[corner:]) for place, cells in (top, *table.rows))
                if not any(any(row.cells[:corner]) for row in table.rows):
                    return Table(sheet, header, rows)
    return None


def _width(line: Line) -> int:
    return max(index for index, cell in enumerate(line.cells) if cell) + 1


def matrix_demands(table: Table, nodes: NodeFinder, notices: list[str]) -> list[Demand]:
    file = table.sheet.file

    def node(name: str, place: str) -> str | None:
        if folded(name) in _TOTALS and not nodes.knows(name):
            notices.append(f"Left out {quoted(name)} in {file}, {place}.")
            return None
        return nodes.find(name, file=file, place=place)

    targets = [node(name, table.header.place) for name in table.header.cells[1:]]
    numbers = NumberColumn([c for row in table.rows for c in row.cells[1:]], table.sheet.delimiter)
    demands: list[Demand] = []
    for row in table.rows:
        source = node(table.required(row, 0, "source"), row.place)
        for target, title, cell in zip(targets, table.header.cells[1:], row.cells[1:], strict=True):
            is_filler = cell in _NO_TRAFFIC or (source == target and not looks_numeric(cell))
            if source is None or target is None or is_filler:
                continue
            try:
                value = numbers.amount(cell)
            except BadNumber as bad:
                cause = f"the cell under {quoted(title)} {bad}"
                raise InputError(cause, bad.remedy, file, row.place) from None
            if value:
                demands.append(Demand(f"D{len(demands) + 1}", source, target, value))
    notices += table.notices(range(len(table.header.cells)))
    notices.append(f"{file} is read as a traffic matrix, from each row's node to each column's.")
    return demands
