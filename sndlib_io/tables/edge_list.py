"""A network from a table with a row for each link."""

from __future__ import annotations

import ast
import re
from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from itertools import dropwhile
from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import fill_link_ids, folded
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import BadNumber
from sndlib_io.model.risks import is_risk_attribute
from sndlib_io.tables.numbers import NumberColumn, looks_numeric
from sndlib_io.tables.rows import LINK, SOURCE, TARGET, Table, find_table, positions
from sndlib_io.tables.sheets import Line, Sheet
from sndlib_io.tables.traffic import UNITS
from sndlib_io.wording import in_full, quoted

_MISSING = ("", "-", "na", "n/a", "#n/a", "nan", "none", "null")


def parse_edge_list(sheets: Sequence[Sheet], network: Network) -> Draft | None:
    """Fill the empty `network`. None if this is no edge list."""
    notices = network.notices
    if table := find_table(sheets, (SOURCE, TARGET)):
        ends = table.candidates(SOURCE)[0], table.candidates(TARGET)[0]
    elif table := next(filter(None, (_bare_pairs(sheet, notices) for sheet in sheets)), None):
        ends = 0, 1
    else:
        return None
    ids = table.candidates(LINK)[:1]
    spellings: dict[str, str] = {}
    respelled: dict[str, None] = {}

    def node(row: Line, index: int, title: str) -> str:
        name = str(table.required(row, index, title))
        if (known := spellings.setdefault(folded(name), name)) != name:
            respelled[f"{quoted(name)} as {quoted(known)}"] = None
        return known

    for row, attributes in zip(table.rows, row_attributes(table, [*ends, *ids]), strict=True):
        name = str(row.cells[ids[0]]) if ids else ""
        source, target = node(row, ends[0], "source"), node(row, ends[1], "target")
        network.links.append(Link(name, source, target, attributes))
    fill_link_ids(network.links)
    network.nodes = [Node(name) for name in spellings.values()]
    notices += [table.sheet.notice] if table.sheet.notice else []
    if respelled:
        notices.append(
            f"Names that differ only in case or spacing are one node: {in_full(respelled)}."
        )
    if traffic := positions(table.header.cells, UNITS):
        notices.append(
            f"Each row is read as a link, and {quoted(table.title(traffic[0]))} as its attribute. "
            "A table of traffic goes with --demands."
        )
    return Draft(network)


def row_attributes(table: Table, taken: Collection[int | None]) -> list[dict[str, Any]]:
    """Each row's other cells, by their titles: numbers where a column holds nothing else."""
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    titles = [attribute_name(table.title(index)) for index in range(len(table.header.cells))]
    for index, title in enumerate(titles):
        if index in taken:
            continue
        if titles.count(title) > 1 and not is_risk_attribute(title):
            cause = f"the column {quoted(title)} appears twice"
            raise InputError(cause, "Remove or rename one.", table.sheet.file, table.header.place)
        name = title if titles.index(title) == index else f"{title} {index + 1}"
        cells = {n: c for n, c in enumerate(table.cells(index)) if folded(c) not in _MISSING}
        numbers = NumberColumn(list(cells.values()), table.sheet.delimiter)
        is_numeric = all(map(looks_numeric, cells.values())) and not is_risk_attribute(title)
        for n, cell in cells.items():
            try:
                rows[n] |= _dictionary(cell) or {
                    name: _plain(numbers.number(cell)) if is_numeric else str(cell)
                }
            except BadNumber as bad:
                if "thousands" not in bad.fault:  # such as an address or a date
                    rows[n][name] = str(cell)
                    continue
                cause = f"the {title} cell {bad}"
                raise InputError(cause, bad.remedy, table.sheet.file, table.rows[n].place) from None
    return rows


def attribute_name(title: str) -> str:
    """ "Length (km)" is the attribute `length_km`, which holds a link's length."""
    is_length = re.fullmatch(r"(length|dist|distance)[ _-]*[(\[]?(in )?km[)\]]?", folded(title))
    return "length_km" if is_length else title


def _plain(number: float) -> float:
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _dictionary(cell: str) -> dict[str, Any] | None:
    """networkx writes an edge's attributes as a Python dictionary."""
    if cell.startswith("{'"):
        with suppress(ValueError, SyntaxError, RecursionError, MemoryError, TypeError):
            return {str(name): value for name, value in dict(ast.literal_eval(cell)).items()}
    return None


def _bare_pairs(sheet: Sheet, notices: list[str]) -> Table | None:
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
    titles, rows = (first, lines[1:]) if is_header else (["source", "target", "weight"], lines)
    extras = [cell for _, cells in rows for cell in cells[2:] if not cell.startswith("{'")]
    is_connected = max(uses.values()) > 1 and len(uses) <= len(lines) + 3
    if not is_connected or any(len(cells) > len(titles) for _, cells in rows):
        return None
    if not is_header and not all(map(looks_numeric, extras)):
        return None
    if all(looks_numeric(cells[1]) and not looks_numeric(cells[0]) for _, cells in rows):
        return None  # nodes with amounts
    notices.append(
        "The table has no known header, so its first two columns are read as a link's ends"
        + (f", and its first row ({in_full(first)}) as their titles." if is_header else "")
        + ("" if is_header else ", and the third as 'weight'." if extras else ".")
    )
    padded = [Line(place, (cells + [""] * len(titles))[: len(titles)]) for place, cells in rows]
    return Table(sheet, Line(lines[0].place, titles), padded)


def _joined(line: Line, delimiter: str) -> Line:
    """Without empty cells at the end, and with a dictionary of attributes in one piece."""
    cells = line.cells[: max(index for index, cell in enumerate(line.cells) if cell) + 1]
    if len(cells) > 2 and cells[2].startswith("{"):
        rest = delimiter.join(cells[2:])
        cells = cells[:2] if rest == "{}" else [*cells[:2], rest]
    return Line(line.place, cells)
