"""Read shared-risk link groups from a table."""

from __future__ import annotations

import re

from sndlib_io.errors import InputError
from sndlib_io.files.source import Source
from sndlib_io.model.network import Network
from sndlib_io.model.risks import gathered, names_in
from sndlib_io.tables.book import read_book
from sndlib_io.tables.cells import Line
from sndlib_io.tables.references import LinkFinder, node_column
from sndlib_io.tables.rows import Table, the_table
from sndlib_io.tables.titles import GROUP, SOURCE, TARGET, Column, plain_title
from sndlib_io.wording import counted, quoted

_LINK = Column(("link", "links", "edge", "edges", "link 1", "link a"))
_GROUP = Column((*GROUP.names, "duct", "ducts"))
_FORMS = ((_GROUP, _LINK), (_GROUP, SOURCE, TARGET))
_FURTHER = r"({})s?( ?id)? ?(\d+|[a-z])?"


def read_link_groups(
    source: Source, network: Network, notices: list[str] | None = None
) -> dict[str, tuple[str, ...]]:
    """Link ids by group, from a table with columns group and link, or group, source and target.

    What was guessed or left out is added to `notices`.
    """
    notices = [] if notices is None else notices
    table = the_table(read_book(source, notices), "groups", "--srlg", notices, *_FORMS)
    file = table.sheet.file
    finder = LinkFinder(network, file, notices)
    groups = _with_further(table, table.candidates(_GROUP)[:1], "group|srlg")
    links = _with_further(table, [], "link|edge") or table.candidates(_LINK)[:1]
    source_at, target_at = (node_column(table, end, finder.nodes) for end in (SOURCE, TARGET))
    table.refuse_faulty([*groups, *links, source_at, target_at])
    pairs, blank, several = [], 0, 0
    lists_all_links = len(table.rows) == len(network.links)  # so some are in no group
    for row in table.rows:
        members = [k for index in links for k in _links_in(row.cells[index], finder, row.place)]
        if not members and source_at is not None and target_at is not None:
            members = _between(finder, table, row, source_at, target_at)
        elif not members:
            table.required(row, links[0], "link")
        if not lists_all_links and not any(row.cells[index] for index in groups):
            table.required(row, groups[0], "group")
        names = [name for index in groups for name in names_in(row.cells[index])]
        blank += not names
        several += len(names) > len(groups)
        pairs += [(name, link) for name in names for link in members]
    if not pairs:
        raise InputError("the table has no groups", "Add a row for each link of a group.", file)
    has_ends = source_at is not None and target_at is not None
    notices += table.unused([*groups, *links, *([source_at, target_at] if has_ends else [])])
    if blank:
        notices.append(f"No group is named in {counted(blank, 'row')} of {file}.")
    if several:
        notices.append(
            f"The group is read as a list of groups in {counted(several, 'row')} of {file}."
        )
    return gathered(pairs)


def _with_further(table: Table, first: list[int], stems: str) -> list[int]:
    """`first`, and columns such as "link 2" and "link_b"."""
    titles = enumerate(map(plain_title, table.header.cells))
    further = [index for index, title in titles if re.fullmatch(_FURTHER.format(stems), title)]
    return list(dict.fromkeys(first + further))


def _links_in(cell: str, finder: LinkFinder, place: str) -> list[str]:
    items = [cell] if finder.knows(cell) else names_in(cell)
    names = [name for item in items for name in ([item] if finder.knows(item) else item.split())]
    return [finder.by_id(name, place) for name in names]


def _between(finder: LinkFinder, table: Table, row: Line, source: int, target: int) -> list[str]:
    if links := finder.between.get(frozenset(finder.ends(table, row, source, target))):
        return links
    cause = f"no link joins {quoted(row.cells[source])} and {quoted(row.cells[target])}"
    raise InputError(cause, "Name the two ends of one link in each row.", finder.file, row.place)
