"""GNPy's workbook is read like any other, apart from this: a link has its columns once for each
direction, and the sites that only amplify or splice are no nodes."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace
from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.model.names import folded
from sndlib_io.model.network import Link, Network
from sndlib_io.model.risks import is_risk_attribute, names_in
from sndlib_io.tables.book import Book
from sndlib_io.tables.cells import Exact, Line, Sheet
from sndlib_io.tables.rows import Table, first_table
from sndlib_io.wording import doubt, in_full, quoted

_TYPES = ("roadm", "ila", "fused")
_ON_A_LINE = ("ila", "fused", "")
_EQUIPMENT = ("eqpt", "roadms")
_DISTANCE, _LENGTH = "distance (km)", "length_km"
_USUAL_KM = 80
"""What GNPy takes where the distance is empty."""


def _table(book: Book, name: str, *titles: str) -> Table | None:
    sheet = next((own for own in book.sheets if folded(own.name) == name), None)
    if sheet is None:
        return None
    return first_table(sheet, lambda cells: set(titles) <= set(map(folded, cells)))


def site_types(book: Book) -> dict[str, str] | None:
    """By the folded name of each site. None if this is not GNPy's workbook."""
    nodes = _table(book, "nodes", "city", "type")
    if not (nodes and _table(book, "links", "node a", "node z")):
        return None
    city, kind = map([*map(folded, nodes.header.cells)].index, ("city", "type"))
    types = {folded(row.cells[city]): folded(row.cells[kind]) for row in nodes.rows}
    return types if set(_TYPES) & set(types.values()) else None


def as_plain_book(book: Book, notices: list[str]) -> Book:
    """Without the sheets of equipment, and with each column of the links once."""
    links = _table(book, "links", "node a", "node z")
    assert links
    if unread := [quoted(own.name) for own in book.sheets if folded(own.name) in _EQUIPMENT]:
        notices.append(f"GNPy's equipment is not read: {in_full(unread)}.")
    sheets = (own for own in book.sheets if folded(own.name) not in _EQUIPMENT)
    merged = _with_one_direction(links, notices)
    return replace(book, sheets=[merged if own is links.sheet else own for own in sheets])


def _with_one_direction(links: Table, notices: list[str]) -> Sheet:
    columns: dict[str, list[int]] = defaultdict(list)
    for index, title in enumerate(links.header.cells):
        columns[str(index) if is_risk_attribute(title) else folded(title)].append(index)
    lines = [Line(links.header.place, [links.header.cells[own[0]] for own in columns.values()])]
    uneven, unknown = dict[str, None](), list[str]()
    for place, cells in links.rows:
        row = []
        for title, indices in columns.items():
            given = list(dict.fromkeys(filter(None, (cells[index] for index in indices))))
            if title == _DISTANCE:
                unknown += [place] * (not given)
                given.sort(key=lambda cell: -float(cell) if isinstance(cell, Exact) else -1e300)
            if len(given) > 1:
                uneven[links.title(indices[0])] = None
            row.append(given[0] if given else Exact(_USUAL_KM) if title == _DISTANCE else "")
        lines.append(Line(place, row))
    if uneven:
        notices.append(
            f"East and west differ in {in_full(uneven)}. The longer distance counts, and otherwise "
            "east."
        )
    if unknown:
        reason = f"it is empty in {in_full(unknown)}. As in GNPy, that is {_USUAL_KM} km."
        notices.append(doubt("the distance", reason))
    return replace(links.sheet, lines=lines.__iter__)


def join_spans(network: Network, types: dict[str, str]) -> None:
    """As in GNPy, a site with two links and no type is an amplifier site."""
    at: dict[str, list[Link]] = defaultdict(list)
    for link in network.links:
        at[link.source].append(link)
        at[link.target].append(link)
    passed = {n for n, own in at.items() if len(own) == 2 and types.get(folded(n)) in _ON_A_LINE}
    if strange := [n for n in at if types.get(folded(n), "") not in (*_TYPES, "")]:
        reason = (
            f"these sites are neither ROADM, ILA nor FUSED, and stay nodes: {in_full(strange)}."
        )
        network.notices.append(doubt("the types", reason))
    if junctions := [n for n in at if n not in passed and types.get(folded(n)) in _TYPES[1:]]:
        reason = f"these sites do not have two links, and are read as ROADMs: {in_full(junctions)}."
        network.notices.append(doubt("the types", reason))
    joined, seen = [], set[str]()
    for link in network.links:
        if link.id in seen or {link.source, link.target} <= passed:
            continue
        start, end = sorted((link.source, link.target), key=passed.__contains__)
        spans = [link]
        while end in passed:
            spans.append(next(other for other in at[end] if other is not spans[-1]))
            end = spans[-1].target if spans[-1].source == end else spans[-1].source
        seen.update(span.id for span in spans)
        joined.append(Link(link.id, start, end, _attributes(spans)) if len(spans) > 1 else link)
    if ring := [link for link in network.links if link.id not in seen]:
        cause = f"the line through {quoted(ring[0].source)} reaches no ROADM"
        raise InputError(
            cause, "Give one of its sites the type ROADM.", network.file, "sheet 'Nodes'"
        )
    network.links, network.nodes = joined, [n for n in network.nodes if n.id not in passed]
    network.first_named = {}
    if passed:
        network.notices.append(
            f"This is a GNPy topology. Sites without a ROADM are part of their links: "
            f"{in_full(sorted(passed))}. Such a link has the sum of its spans' lengths, all their "
            "shared risks, and the other values on which they agree."
        )


def _attributes(spans: list[Link]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name in {name: None for span in spans for name in span.attributes}:
        values = [span.attributes.get(name) for span in spans]
        if is_risk_attribute(name):
            found[name] = ", ".join({group: None for own in values for group in names_in(own)})
        elif name == _LENGTH:
            faulty = [value for value in values if not isinstance(value, int | float) or value < 0]
            found[name] = faulty[0] if faulty else round(sum(v or 0 for v in values), 6)
        elif values.count(values[0]) == len(values):
            found[name] = values[0]
    return found
