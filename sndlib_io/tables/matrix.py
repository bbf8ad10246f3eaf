"""Demands from a traffic matrix, with the targets along the top."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice, pairwise

from sndlib_io.errors import InputError
from sndlib_io.model.names import NodeFinder, suggestion
from sndlib_io.model.network import Demand
from sndlib_io.model.numbers import BadNumber, typed
from sndlib_io.model.roles import IGNORE, role_of, with_roles
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.labels import TooManyDemands
from sndlib_io.tables.numbers import NumberColumn, looks_numeric, may_be_number
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import says_length, says_volume
from sndlib_io.tables.totals import says_total
from sndlib_io.wording import quoted

_NO_TRAFFIC = ("", "-", "\u2013", "\u2014")


def matrix_on(sheet: Sheet, nodes: NodeFinder) -> Table | None:
    """A table whose header, after its corner, is mostly nodes. Its first column is the sources."""
    head = sheet.head
    for count, (top, below) in enumerate(pairwise(head), 1):
        top = Line(top.place, top.cells[: top.width])
        if len(top.cells) > 1 and all(map(nodes.knows, top.cells)):
            if square := _without_side(sheet, top, count, nodes):
                return square
            if top.width == below.width - 1:
                top = Line(top.place, ["", *top.cells])  # R leaves out the corner
        corner = next(index for index, cell in enumerate(below.cells) if cell)
        names, values = top.cells[corner + 1 :], below.cells[corner + 1 :]
        if len(names) < 2 or nodes.knows(top.cells[corner]):
            continue
        # Numbers under a row of titles are that table's first row, though they may be nodes' ids.
        titles = (set(line.cells[corner + 1 :]) - {""} for line in head[: count - 1])
        if looks_numeric(top.cells[corner]) and any(len(own) >= len(names) for own in titles):
            return None
        has_names_below = any(nodes.knows(cell) and not looks_numeric(cell) for cell in values)
        if 2 * sum(map(nodes.knows, names)) > len(names) and not has_names_below:
            rows = Table.under(sheet, top, count).lines
            if not any(any(row.cells[:corner]) for row in rows()):
                header, *rest = (Line(place, cells[corner:]) for place, cells in (top, *rows()))
                return Table(sheet, header, rest.__iter__)
    return None


def _without_side(sheet: Sheet, top: Line, count: int, nodes: NodeFinder) -> Table | None:
    """A square whose rows have no names, and so are in the order of the columns."""
    size = top.width
    rows = list(islice(Table.under(sheet, top, count).lines(), size + 1))
    if len(rows) != size or len(set(top.cells)) < size or any(row.width > size for row in rows):
        return None
    if any(nodes.knows(cell) and not looks_numeric(cell) for row in rows for cell in row.cells):
        return None
    diagonal = (cell for i, row in enumerate(rows) for cell in row.cells[i : i + 1])
    if any(map(looks_numeric, top.cells)) and any(
        typed(c) not in (0, *_NO_TRAFFIC) for c in diagonal
    ):
        return None
    named = [Line(row.place, [name, *row.cells]) for name, row in zip(top.cells, rows, strict=True)]
    return Table(sheet, Line(top.place, ["", *top.cells]), named.__iter__)


def length_caption(matrix: Table) -> str | None:
    """The corner, or a title above the matrix, that says that it holds lengths."""
    captions = [matrix.header.cells[0]]
    for line in matrix.sheet.head:
        if line.place == matrix.header.place:
            break
        captions += line.cells
    return None if any(map(says_volume, captions)) else next(filter(says_length, captions), None)


def matrix_demands(
    table: Table, nodes: NodeFinder, notices: list[str], most: int | None
) -> list[Demand]:
    file = table.sheet.file
    if caption := length_caption(table):
        cause = f"the matrix is headed {quoted(caption)}, so it holds lengths and not traffic"
        raise table.error(cause, "Give the traffic, or change that title.")

    table = table.data(nodes.names, notices)
    titles = with_roles(table.header.cells, table.sheet.roles)
    table = replace(table, header=Line(table.header.place, titles))

    def is_target(index: int) -> bool:
        """As opposed to a column of totals or of remarks."""
        if role_of(titles[index]) == IGNORE or nodes.knows(titles[index]):
            return role_of(titles[index]) != IGNORE
        cells = [cell for cell in table.cells(index) if cell not in _NO_TRAFFIC]
        is_text = not any(map(may_be_number, cells)) and not suggestion(titles[index], nodes.names)
        return not (is_text or says_total(titles[index]))

    read = list(filter(is_target, range(1, len(titles))))
    filled = (row.cells[index].strip("0.,-") for row in table.rows for index in read)
    if most is not None and sum(map(bool, filled)) - len(table.rows) > most:  # but for the diagonal
        raise TooManyDemands(file)
    table.sheet.refuse_faulty(
        row.cells[i] for row in (table.header, *table.rows) for i in (0, *read)
    )
    targets = {i: nodes.find(titles[i], file=file, place=table.header.place) for i in read}
    numbers = NumberColumn(
        [row.cells[i] for row in table.rows for i in read], table.sheet.delimiter
    )
    demands: list[Demand] = []
    for row in table.rows:
        source = nodes.find(table.required(row, 0, "source"), file=file, place=row.place)
        for index, target in targets.items():
            cell = row.cells[index]
            if cell in _NO_TRAFFIC or (source == target and not looks_numeric(cell)):
                continue
            try:
                value = numbers.amount(cell)
            except BadNumber as bad:
                cause = f"the cell under {quoted(titles[index])} {bad}"
                raise InputError(cause, bad.remedy, file, row.place) from None
            if value:
                demands.append(Demand(f"D{len(demands) + 1}", source, target, value))
    remark = "It is a traffic matrix, from each row's node to each column's."
    table.tell("traffic", {"": [0, *read]}, notices, remark)
    return demands
