"""A network from a table with a row for each link."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from itertools import dropwhile

from sndlib_io.errors import InputError
from sndlib_io.model.names import fill_link_ids, folded
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.tables.attributes import row_attributes, takes_effect
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.numbers import looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import (
    LINK,
    SOURCE,
    TARGET,
    Column,
    is_never_volume,
    plain_title,
    says_volume,
)
from sndlib_io.wording import doubt, in_full, quoted

_HEADLESS = ["column 1", "column 2", "weight"]


def read_edge_list(table: Table, network: Network) -> None:
    """Fill the empty `network`."""
    notices, ends = network.notices, (0, 1)
    if table.has(SOURCE) and table.has(TARGET):
        ends = _end(table, SOURCE), _end(table, TARGET)
    else:
        titles = f", and its first row ({in_full(table.header.cells)}) as their titles."
        if table.header.cells == _HEADLESS:
            titles = ", and the third as 'weight'." if any(table.cells(2)) else "."
        notices.append(
            "The table has no known header, so its first two columns are read as a link's ends"
            + titles
        )
    if table.rows and not all(table.rows[-1].cells[end] for end in ends):
        table = table.without_total(lambda _: False, notices)
    ids = table.candidates(LINK)[:1]
    spellings: dict[str, str] = {}
    respelled: dict[str, None] = {}

    def node(row: Line, index: int, title: str) -> str:
        name = str(table.required(row, index, title))
        if (known := spellings.setdefault(folded(name), name)) != name:
            respelled[f"{quoted(name)} as {quoted(known)}"] = None
        network.first_named.setdefault(known, row.place)
        return known

    rows = row_attributes(table, [*ends, *ids], notices)
    for row, attributes in zip(table.rows, rows, strict=True):
        name = str(row.cells[ids[0]]) if ids else ""
        source, target = node(row, ends[0], "source"), node(row, ends[1], "target")
        network.links.append(Link(name, source, target, attributes))
    fill_link_ids(network.links)
    network.nodes = [Node(name) for name in spellings.values()]
    if respelled:
        notices.append(
            f"Names that differ only in case or spacing are one node: {in_full(respelled)}."
        )
    if traffic := next(filter(says_volume, table.header.cells), None):
        reason = (
            f"each row is read as a link, and {quoted(traffic)} as its attribute. "
            "A table of traffic goes with --demands."
        )
        notices.append(doubt(str(table.sheet), reason))
    texts = {name: None for row in rows for name, value in row.items() if isinstance(value, str)}
    if idle := [name for name in texts if not takes_effect(name)]:
        notices.append(
            f"Columns of {table.sheet} that are only kept: {in_full(idle)}. If one names links "
            "that fail together, give it the title 'srlg'."
        )


def _end(table: Table, column: Column) -> int:
    """An id comes before the name beside it, but "from" and "origin" are two readings."""
    found = table.candidates(column)
    titles = {index: plain_title(table.title(index)) for index in found}
    rivals = [i for i in found if not titles[i].endswith(("name", "label"))]
    rivals = [i for i in rivals if titles[i].endswith("id")] or rivals
    if len({tuple(table.cells(index)) for index in rivals}) > 1:
        raise table.either(column.names[0], rivals, column.names[0])
    return (rivals or found)[0]


def bare_pairs(sheet: Sheet) -> Table | None:
    """Rows of two names and perhaps a weight, without a header that is known."""
    lines = []
    with suppress(InputError):
        lines = [_joined(line, sheet.delimiter) for line in sheet.lines() if not line.is_comment]
    lines = list(dropwhile(lambda line: len(line.cells) < 2, lines))  # titles
    if len(lines) < 2 or any(len(cells) < 2 or not all(cells[:2]) for _, cells in lines):
        return None
    uses = Counter(folded(cell) for _, cells in lines for cell in cells[:2])
    first = lines[0].cells
    is_header = all(uses[folded(cell)] == 1 and not looks_numeric(cell) for cell in first[:2])
    is_header &= not any(looks_numeric(cell) or cell.startswith("{") for cell in first[2:])
    titles, rows = (first, lines[1:]) if is_header else (_HEADLESS, lines)
    extras = [cell for _, cells in rows for cell in cells[2:] if not cell.startswith("{'")]
    is_connected = max(uses.values()) > 1 and len(uses) <= len(lines) + 3
    if not is_connected or any(len(cells) > len(titles) for _, cells in rows):
        return None
    if not is_header and not all(map(looks_numeric, extras)):
        return None
    if all(looks_numeric(cells[1]) and not looks_numeric(cells[0]) for _, cells in rows):
        return None  # nodes with amounts
    if is_header and any(map(is_never_volume, first[:2])):
        return None  # the first columns number the rows, or hold coordinates
    if any(folded(cell) in uses and not looks_numeric(cell) for cell in extras):
        return None  # a third column of nodes: any two could be the ends
    padded = [Line(place, (cells + [""] * len(titles))[: len(titles)]) for place, cells in rows]
    return Table(sheet, Line(lines[0].place, titles), padded.__iter__)


def _joined(line: Line, delimiter: str) -> Line:
    """Without empty cells at the end, and with a dictionary of attributes in one piece."""
    cells = line.cells[: line.width]
    if len(cells) > 2 and cells[2].startswith("{"):
        rest = (delimiter or ",").join(cells[2:])
        cells = cells[:2] if rest == "{}" else [*cells[:2], rest]
    return Line(line.place, cells)
