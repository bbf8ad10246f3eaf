"""Demands from a table or a matrix, where only one reading of the file is possible."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sndlib_io.errors import InputError
from sndlib_io.model.account import Told
from sndlib_io.model.names import NodeFinder
from sndlib_io.model.network import Demand, Network
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.roles import columns_flag, role_of, with_roles
from sndlib_io.tables.book import Book, preferring
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.labels import LabelColumns, Labels, TooManyDemands
from sndlib_io.tables.matrix import length_caption, matrix_demands, matrix_on
from sndlib_io.tables.numbers import NumberColumn, looks_numeric, may_be_number
from sndlib_io.tables.references import node_column
from sndlib_io.tables.rows import Table, first_table, no_header, table_on
from sndlib_io.tables.titles import (
    LATITUDE,
    SERVER,
    SOURCE,
    TARGET,
    Column,
    is_never_volume,
    positions,
    says_volume,
    sheet_subjects,
)
from sndlib_io.tables.volume import numbers_the_rows, only_amounts, titled_volume
from sndlib_io.wording import listed, quoted

_BY_CONTENT = "It has no known header."


@dataclass
class Traffic:
    """One reading of a sheet as traffic."""

    table: Table
    is_stated: bool
    """Whether a title, or the shape of a matrix, says that it is traffic."""
    origin: str = ""
    """The column that holds the volumes, or the matrix."""
    demands: list[Demand] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    fault: InputError | None = None
    """Why it cannot be used, which matters only if this reading is chosen."""

    @property
    def sheet(self) -> Sheet:
        return self.table.sheet

    def __str__(self) -> str:
        return str(self.table)

    def told(self) -> list[str]:
        """The notices, so that they can be withdrawn together if other traffic is given."""
        own = tuple(
            n for n in self.notices if not isinstance(n, Told) and n not in self.sheet.notices
        )
        return [
            Told.of(replace(line.account, notices=own)) if isinstance(line, Told) else line
            for line in self.notices
        ]


class _Columns(NamedTuple):
    source: int
    target: int | None
    units: dict[str | None, int]
    """Under None, or by period."""


def table_traffic(book: Book, network: Network, labels: Labels, notices: list[str]) -> Traffic:
    """From a file that the user gave as traffic."""
    if not (found := find_traffic(book, network, labels)):
        raise no_header(book, (SOURCE, Column(("units",), (), "volume")))
    traffic = the_traffic(book, found)
    notices += traffic.notices
    return traffic


def the_traffic(book: Book, found: Sequence[Traffic]) -> Traffic:
    traffic = book.the_one(found, "the traffic", "--demands ")
    if traffic.fault:
        raise traffic.fault
    return traffic


def find_traffic(
    book: Book, network: Network, labels: Labels, taken: Collection[str] | None = None
) -> Sequence[Traffic]:
    """Each sheet that may hold the traffic. `taken` is given where the book is the network: the
    sheets that hold its links. It then need not have any traffic."""
    nodes = NodeFinder(network)

    def on_sheet(sheet: Sheet) -> Traffic | None:
        subjects = sheet_subjects(sheet.name) if book.has_several else set()
        if sheet.name in (taken or ()) or ("links" in subjects and "traffic" not in subjects):
            return None
        traffic = _by_header(sheet, network, labels) or _unlabelled(
            _by_shape(sheet, network, labels.most), labels
        )
        if traffic and "traffic" in subjects:
            traffic.is_stated = True
        if traffic and not traffic.is_stated and (subjects or taken is not None):
            return None
        return traffic

    def names_nodes(traffic: Traffic) -> bool:
        return any(nodes.knows(cell) for line in traffic.sheet.head for cell in line.cells)

    return preferring(book.find(on_sheet), names_nodes, lambda traffic: traffic.is_stated)


def _unlabelled(traffic: Traffic | None, labels: Labels) -> Traffic | None:
    if traffic and (labels.periods or len(labels.services) > 1):
        cause = "services and periods are read only from a table with the column source"
        remedy = "Give it a header such as source,target,service,period,units."
        traffic.fault = traffic.table.error(cause, remedy)
    return traffic


def _by_header(sheet: Sheet, network: Network, labels: Labels) -> Traffic | None:
    nodes = NodeFinder(network)

    def has_volume(cells: list[str]) -> bool:
        is_titled = any(says_volume(cell) and not nodes.knows(cell) for cell in cells)
        return bool(positions(cells, SOURCE)) and (is_titled or labels.has_volumes_in(cells))

    titled = first_table(sheet, has_volume)
    forms = [(SOURCE, TARGET), *[(SOURCE,)] * bool(labels.periods or labels.services)]
    if not (table := titled or table_on(sheet, *forms)):
        return None
    traffic = Traffic(table, is_stated=titled is not None)
    try:
        if labels.most is not None and _has_more_pairs(table, labels.most):
            raise TooManyDemands(sheet.file)
        traffic.table = table = table.data(nodes.names, traffic.notices)
        source, target = (node_column(table, end, nodes) for end in (SOURCE, TARGET))
        assert source is not None
        ends = [source] if target is None else [source, target]
        labelled = LabelColumns(table, labels)
        taken = [*ends, *table.candidates(SOURCE), *table.candidates(TARGET), *labelled.used]
        if target is None:
            _refuse_untitled_target(table, taken, nodes)
        units: dict[str | None, int] = {**labelled.volumes}  # type: ignore[dict-item]
        units = units or {None: _volume_column(traffic, ends, taken, network)}
        keys = [i for i in (source, target, labelled.service, labelled.period) if i is not None]
        for index in (index for index in keys if index != target and len(keys) > 1):
            traffic.table = traffic.table.filled_down(index, traffic.notices)
        _read_rows(traffic, _Columns(source, target, units), labelled, network)
    except InputError as fault:
        traffic.fault = fault
    return traffic


def _has_more_pairs(table: Table, most: int) -> bool:
    """Whether more pairs than that have a volume. It reads no more rows than it must."""
    titles = table.header.cells
    ends = [index for end in (SOURCE, TARGET) for index in positions(titles, end)[:1]]
    volumes = [index for index, title in enumerate(titles) if says_volume(title)]
    if len(ends) < 2 or not volumes or table.sheet.origin.lines <= most:
        return False
    pairs, width = set(), max(*ends, *volumes)
    for _, cells in table.lines():
        if len(cells) > width and all(cells[index].strip("0.,-") for index in volumes):
            pairs.add((cells[ends[0]], cells[ends[1]]))
            if len(pairs) > most + 1:  # the one more may be a total
                return True
    return False


def _volume_column(traffic: Traffic, ends: list[int], taken: list[int], network: Network) -> int:
    table = traffic.table
    if (units := titled_volume(table, taken)) is None:
        units = only_amounts(table, ends, network, taken)
    if units is None:
        cause = f"the header {table.sheet.shown(table.header)} has no column units"
        remedy = f"Add one, or name it with {columns_flag(volume='TITLE')}."
        raise table.error(cause, f"{remedy} Ids, lengths and coordinates are no volumes.")
    return units


def _refuse_untitled_target(table: Table, taken: list[int], nodes: NodeFinder) -> None:
    for index in range(len(table.header.cells)):
        cells = [cell for cell in table.cells(index) if cell]
        is_names = cells and all(nodes.knows(c) and not looks_numeric(c) for c in cells)
        if index not in taken and is_names and not role_of(table.header.cells[index]):
            pairs = zip(table.cells(index), table.cells(taken[0]), strict=True)
            if any(a and nodes.knows(b) and nodes.matches(a) != nodes.matches(b) for a, b in pairs):
                cause = f"the column {quoted(table.title(index))} may be the target"
                remedy = f"If it is, say so, {table.settling('target', index)}. If not, remove it."
                raise table.error(cause, remedy)


def _by_shape(sheet: Sheet, network: Network, most: int | None) -> Traffic | None:
    """A matrix, or a table whose columns are told by what they hold."""
    as_table = _by_content(sheet, network)
    if not (matrix := matrix_on(sheet, NodeFinder(network))):
        return as_table
    as_matrix = Traffic(matrix, is_stated=not length_caption(matrix), origin="a matrix")
    try:
        nodes = NodeFinder(network, as_matrix.notices)
        as_matrix.demands = matrix_demands(matrix, nodes, as_matrix.notices, most)
    except InputError as fault:
        as_matrix.fault = fault
    is_data = as_table and as_table.table.header.cells[0] == "column 1"
    if as_table and is_data and not as_table.fault:
        if as_matrix.fault:
            return as_table
        cause = (
            f"the row {sheet.shown(matrix.header)} could be the top of a matrix with "
            f"{len(as_matrix.demands):,} demands, or the first of {len(as_table.demands):,} demands"
        )
        remedy = "Give a table the header source,target,units, or a matrix an empty corner."
        as_matrix.fault = matrix.error(cause, remedy)
    return as_matrix


def _by_content(sheet: Sheet, network: Network) -> Traffic | None:
    nodes = NodeFinder(network)
    if not (table := _headless_table(sheet, nodes)):
        return None
    traffic = Traffic(table, is_stated=any(map(says_volume, table.header.cells)))
    try:
        traffic.table = table = table.data(nodes.names, traffic.notices)
        if not 1 <= len(ends := _columns_of_nodes(table, nodes)) <= 2:
            return None
        units = titled_volume(table, ends)
        if units is None and (units := only_amounts(table, ends, network)) is None:
            return None
        columns = _Columns(ends[0], ends[1] if len(ends) == 2 else None, {None: units})
        _read_rows(traffic, columns, LabelColumns(table, Labels()), network, _BY_CONTENT)
    except InputError as fault:
        traffic.fault = fault
    return traffic


def _headless_table(sheet: Sheet, nodes: NodeFinder) -> Table | None:
    """From the first row that has a node and a number. The row above may be their header."""

    def has_number(line: Line) -> bool:
        return any(map(may_be_number, [cell for cell in line.cells if cell][1:]))

    def has_node(line: Line) -> bool:
        return any(map(nodes.knows, line.cells))

    head = sheet.head
    if not (first := next((line for line in head if has_number(line) and has_node(line)), None)):
        return None
    # A row with a misspelt name or number must not pass for a title.
    start = next(
        count
        for count, line in enumerate(head)
        if line is first or (not line.is_comment and (has_number(line) or has_node(line)))
    )
    titles = Line(head[start].place, [f"column {index + 1}" for index in range(first.width)])
    above = [line for line in head[:start] if not line.is_comment]
    if above and above[-1].cells[first.width - 1 : first.width] not in ([], [""]):
        titles = Line(above[-1].place, with_roles(above[-1].cells, sheet.roles))
    return Table.under(sheet, titles, start)


def _columns_of_nodes(table: Table, nodes: NodeFinder) -> list[int]:
    places = []
    for index, title in enumerate(table.header.cells):
        cells = [cell for cell in table.cells(index) if cell]
        is_last = index == len(table.header.cells) - 1
        if all(map(looks_numeric, cells)) and (is_last or says_volume(title)):
            continue
        known = [cell for cell in cells if nodes.knows(cell)]
        if known and (2 * len(known) >= len(cells) or not all(map(looks_numeric, known))):
            places.append(index)
    if len(places) > 2 and numbers_the_rows(table, places[0]):
        del places[0]
    return [i for i in places if not is_never_volume(table.header.cells[i])] or places


def _read_rows(
    traffic: Traffic, columns: _Columns, labels: LabelColumns, network: Network, *remarks: str
) -> None:
    table, nodes = traffic.table, NodeFinder(network, traffic.notices)
    volumes = columns.units.values()
    table.refuse_faulty([columns.source, columns.target, *volumes, *labels.used])
    file = table.sheet.file
    numbers = NumberColumn([c for i in volumes for c in table.cells(i)], table.sheet.delimiter)
    may_be_empty = table.has(LATITUDE) or table.has(SERVER) or len(volumes) > 1
    titles = listed([quoted(table.title(index)) for index in volumes], 3)
    traffic.origin = f"column{'s' * (len(volumes) > 1)} {titles}"
    for count, row in enumerate(table.rows, 1):
        name = table.required(row, columns.source, "source")
        source = nodes.find(name, file=file, place=row.place)
        name = "" if columns.target is None else row.cells[columns.target]
        target = nodes.find(name, file=file, place=row.place) if name else None
        if may_be_empty and not any(row.cells[index] for index in volumes):
            continue
        service = labels.service_of(row, target is not None)
        for period, index in columns.units.items():
            cell = row.cells[index] or "0" if period else table.required(row, index, "units")
            try:
                demand = Demand(f"D{count}", source, target, numbers.amount(cell))
            except BadNumber as bad:
                cause = f"the {period or 'units'} cell {bad}"
                raise InputError(cause, bad.remedy, file, row.place) from None
            demand.service, demand.period = service, period or labels.period_of(row)
            traffic.demands.append(demand)
    uses = {"source": columns.source, "target": columns.target, "volume": list(volumes)}
    uses |= {"service": labels.service, "period": labels.period}
    table.tell("traffic", uses, traffic.notices, *remarks, *labels.remarks())
    traffic.notices += labels.doubts()
