"""A network from a table with a row for each link."""

from __future__ import annotations

import re
from collections import Counter
from contextlib import suppress
from itertools import dropwhile

from sndlib_io.errors import InputError
from sndlib_io.model.names import fill_link_ids, folded
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.roles import columns_flag, role_of, with_roles
from sndlib_io.tables.attributes import link_attributes
from sndlib_io.tables.cells import Line, Sheet
from sndlib_io.tables.ends import doubts_about_ends, link_ends, meet, table_with_ends
from sndlib_io.tables.numbers import looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import (
    LINK,
    SOURCE,
    TARGET,
    is_never_volume,
    says_label,
    says_volume,
    words,
)
from sndlib_io.tables.totals import says_total
from sndlib_io.wording import doubt, in_full, quoted

_HEADLESS = ["column 1", "column 2", "weight"]
_CODE = re.compile(r"[^\W\d_][\w.-]*\d")


def read_edge_list(table: Table, network: Network) -> None:
    """Fill the empty `network`."""
    notices, ends, remarks = network.notices, link_ends(table), []
    if not (table.has(SOURCE) and table.has(TARGET)):
        is_headless = table.header.cells[:2] == _HEADLESS[:2]
        remarks.append("It has no header." if is_headless else "It has no known header.")
    uses = Counter(
        row.cells[end] for row in table.rows for end in ends if all(row.cells[e] for e in ends)
    )
    table = table.data({n for n in uses if uses[n] > 1 and not says_total(n)}, notices)
    table = table.filled_down(ends[0], notices)
    ids = table.candidates(LINK)[:1]
    spellings: dict[str, str] = {}
    respelled: dict[str, None] = {}

    def node(row: Line, index: int, title: str) -> str:
        name = str(table.required(row, index, title))
        if (known := spellings.setdefault(folded(name), name)) != name:
            respelled[f"{quoted(name)} as {quoted(known)}"] = None
        network.first_named.setdefault(known, row.place)
        return known

    further = link_attributes(table, [*ends, *ids], notices)
    for row, attributes in zip(table.rows, further.rows, strict=True):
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
    roles = {"source": [ends[0]], "target": [ends[1]], "id": ids, **further.uses}
    table.tell("links", roles, notices, *remarks, *further.remarks)
    notices += doubts_about_ends(table, ends)
    used = {index for columns in roles.values() for index in columns}
    free = [i for i in range(len(table.header.cells)) if i not in used and not ids]
    if titles := [table.title(index) for index in free if _may_be_ids(table, index)]:
        reason = (
            f"the links are called L1, L2 and so on, but {in_full(map(quoted, titles))} in "
            f"{table.sheet} could name them. To use that, add {columns_flag(id=titles[0])}."
        )
        notices.append(doubt("the links' ids", reason))


def _may_be_ids(table: Table, index: int) -> bool:
    title, cells = table.header.cells[index], table.cells(index)
    if role_of(title) or not title or not all(cells) or not 1 < len(set(cells)) == len(cells):
        return False
    is_titled = says_label(title) or words(title)[-1] in ("name", "label", "code", "ref", "cid")
    return is_titled or all(_CODE.fullmatch(cell) for cell in cells)


def without_known_header(sheet: Sheet) -> Table | None:
    bare = _bare_pairs(sheet)
    return bare if bare and meet(bare, (0, 1)) else table_with_ends(sheet) or bare


def _bare_pairs(sheet: Sheet) -> Table | None:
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
    if not any(row.cells[2] for row in padded if not is_header):
        titles = titles if is_header else titles[:2]
        padded = [Line(place, cells[: len(titles)]) for place, cells in padded]
    return Table(sheet, Line(lines[0].place, with_roles(titles, sheet.roles)), padded.__iter__)


def _joined(line: Line, delimiter: str) -> Line:
    """Without empty cells at the end, and with a dictionary of attributes in one piece."""
    cells = line.cells[: line.width]
    if len(cells) > 2 and cells[2].startswith("{"):
        rest = (delimiter or ",").join(cells[2:])
        cells = cells[:2] if rest == "{}" else [*cells[:2], rest]
    return Line(line.place, cells)
