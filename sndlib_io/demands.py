"""Read demands for a network from a table or an SNDlib file."""

from __future__ import annotations

from dataclasses import replace

from sndlib_io.errors import InputError
from sndlib_io.files.source import Source, decode_text, read_bytes
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import NodeFinder
from sndlib_io.model.network import Demand, Network
from sndlib_io.model.numbers import BadNumber
from sndlib_io.reading import parse_text
from sndlib_io.tables.numbers import NumberColumn
from sndlib_io.tables.rows import SOURCE, TARGET, read_table, required
from sndlib_io.wording import at_line, listed

_UNITS = ("units", "unit count", "demand", "value", "volume", "requests")


def read_demands(
    source: Source, network: Network, notices: list[str] | None = None
) -> list[Demand]:
    """Read a table with columns source, units and perhaps target, or an SNDlib file's demands.

    Names become ids of `network`'s nodes. What was guessed or left out is added to `notices`.
    """
    notices = [] if notices is None else notices
    data, file = read_bytes(source)
    text = decode_text(data, file, notices)
    finder = NodeFinder(network)
    draft = parse_text(text, file)
    if draft is None:
        demands = _from_table(text, file, finder, notices)
    else:
        demands = _from_matrix(draft, file, finder, notices)
    if not demands:
        notices.append(f"{file} has no demands.")
    return demands


def _from_table(text: str, file: str, finder: NodeFinder, notices: list[str]) -> list[Demand]:
    table = read_table(text, file, (SOURCE, TARGET, _UNITS), [("source", "units")])
    if table.unused:
        notices.append(f"Columns of {file} that are not used: {listed(table.unused)}.")
    column = NumberColumn([row.cells["units"] for row in table.rows], table.delimiter)
    demands = []
    for number, row in enumerate(table.rows, 1):
        source = finder.find(required(row, "source", file), file=file, place=row.place)
        name = row.cells.get("target")
        target = finder.find(name, file=file, place=row.place) if name else None
        try:
            value = column.amount(required(row, "units", file))
        except BadNumber as bad:
            raise InputError(f"the units cell {bad}", bad.remedy, file, row.place) from None
        demands.append(Demand(f"D{number}", source, target, value))
    return demands


def _from_matrix(draft: Draft, file: str, finder: NodeFinder, notices: list[str]) -> list[Demand]:
    given = draft.network.demands
    draft.unique_ids("demand", given, draft.demand_lines)
    if any(demand.paths for demand in given):
        notices.append(f"Left out the admissible paths of {file}: they belong to its own links.")
    demands = []
    for demand, line in zip(given, draft.demand_lines, strict=True):
        source = finder.find(demand.source, file=file, place=at_line(line))
        target = demand.target
        if target is not None:
            target = finder.find(target, file=file, place=at_line(line))
        demands.append(replace(demand, source=source, target=target, paths=()))
    return demands
