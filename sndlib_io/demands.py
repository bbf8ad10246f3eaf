"""Read demands for a network from a table or an SNDlib file."""

from __future__ import annotations

from dataclasses import replace
from itertools import zip_longest
from typing import TYPE_CHECKING

from sndlib_io.files.source import (
    Source,
    content_of,
    decode_text,
    within_limits,
)
from sndlib_io.model.account import check_roles, restate
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import NodeFinder
from sndlib_io.model.network import Demand, Network
from sndlib_io.model.roles import NO_ROLES, Columns, Roles, parse_roles
from sndlib_io.reading import parse_text
from sndlib_io.tables.book import is_map, text_book, workbook_in
from sndlib_io.wording import at_line

if TYPE_CHECKING:
    from sndlib_io.tables.labels import Labels


def read_demands(
    source: Source,
    network: Network,
    notices: list[str] | None = None,
    *,
    columns: Columns | None = None,
) -> list[Demand]:
    """Read a table of source, units and perhaps target; a matrix; or an SNDlib file's demands.

    Names become ids of `network`'s nodes. What was guessed or left out is added to `notices`.
    `columns` gives roles to the titles of a table, as in {"volume": "Peak"}.
    """
    notices, roles = [] if notices is None else notices, parse_roles(columns)
    demands = read_traffic(source, network, notices, roles=roles)[0]
    restate(notices)
    check_roles(roles, notices)
    return demands


def read_traffic(
    source: Source,
    network: Network,
    notices: list[str],
    labels: Labels | None = None,
    roles: Roles = NO_ROLES,
) -> tuple[list[Demand], str]:
    """The demands, and the file, sheet and column that they come from."""
    from sndlib_io.tables.labels import Labels
    from sndlib_io.tables.traffic import table_traffic

    labels = labels or Labels()
    data, file, sheet = content_of(source)
    with within_limits(file):
        book = workbook_in(data, file, sheet, roles)
        text = "" if book else decode_text(data, file, notices)
        if not book and not is_map(text) and (draft := parse_text(text, file)):
            demands, origin = (
                _from_network(draft, file, NodeFinder(network, notices), notices),
                file,
            )
        else:
            traffic = table_traffic(book or text_book(text, file, roles), network, labels, notices)
            demands, origin = traffic.demands, f"{traffic.sheet}, {traffic.origin}"
    if not demands:
        notices.append(f"{file} has no demands.")
    return demands, origin


def _from_network(draft: Draft, file: str, finder: NodeFinder, notices: list[str]) -> list[Demand]:
    given = draft.network.demands
    draft.unique_ids("demand", given, draft.demand_lines)
    if not draft.network.nodes:  # so all that its reader says is about the traffic
        notices += draft.network.notices
    if any(demand.paths for demand in given):
        notices.append(f"Left out the admissible paths of {file}: they belong to its own links.")
    demands = []
    for demand, line in zip_longest(given, draft.demand_lines):
        source = finder.find(demand.source, file=file, place=at_line(line))
        target = demand.target
        if target is not None:
            target = finder.find(target, file=file, place=at_line(line))
        demands.append(replace(demand, source=source, target=target, paths=()))
    return demands
