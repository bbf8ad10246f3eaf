"""Which two columns of a table of links hold their ends. Titles propose, and the cells decide:
the names in the two columns must meet."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from itertools import combinations, islice, product

from sndlib_io.errors import InputError
from sndlib_io.model.names import folded
from sndlib_io.model.roles import columns_flag, role_of
from sndlib_io.tables.cells import Sheet
from sndlib_io.tables.header import headers
from sndlib_io.tables.numbers import looks_numeric
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import SOURCE, TARGET, Column, plain_title, tiers, words
from sndlib_io.wording import doubt, listed, quoted

_LEAST_IN_BOTH = 0.3
"""The share of a column's names that must be in the other too, for two columns with unknown titles
to be the ends. Less finds more trees and stars, and more pairs that only happen to share a word."""
_MOST_COLUMNS, _MOST_HEADERS = 60, 5
"""How far that search goes. It takes the square of the columns, for each header that is tried."""
_PLACES = {"node", "site", "city", "location", "device", "router"}

Ends = tuple[int, int]


def link_ends(table: Table) -> Ends:
    if table.has(SOURCE) and table.has(TARGET):
        return _by_title(table)
    if meet(table, (0, 1)) or not (found := _by_content(table)):
        return 0, 1
    found = [ends for ends in found if _PLACES & set(words(table.title(ends[0])))] or found
    if len(found) > 1:
        pairs = [" and ".join(quoted(table.title(index)) for index in ends) for ends in found]
        flag = columns_flag(source=table.title(found[0][0]), target=table.title(found[0][1]))
        cause = f"the links' ends could be in the columns {', or in '.join(pairs[:5])}"
        raise table.error(cause, f"Name the right ones, as in {flag}.")
    return found[0]


def _by_title(table: Table) -> Ends:
    """Ids come before the names beside them, but "from" and "origin" are two readings."""
    titles = [plain_title(title) for title in table.header.cells]
    sources, targets = (_ranks(table, end) for end in (SOURCE, TARGET))

    def rank(ends: Ends) -> tuple[object, ...]:
        labels = [titles[index].endswith(("name", "label")) for index in ends]
        no_ids = [not titles[index].endswith("id") for index in ends]
        return labels[0] != labels[1], labels, sources[ends[0]], targets[ends[1]], no_ids

    pairs = sorted(product(sources, targets), key=lambda ends: (rank(ends), ends))
    pairs = [ends for ends in pairs if len(pairs) > 1 and meet(table, ends)] or pairs
    for side, end in enumerate((SOURCE, TARGET)):
        rivals = sorted({ends[side] for ends in pairs if rank(ends) == rank(pairs[0])})
        if len(rivals) > 1 and len({tuple(table.cells(index)) for index in rivals}) > 1:
            raise table.either(end.names[0], rivals, end.names[0])
    return pairs[0]


def _ranks(table: Table, end: Column) -> dict[int, int]:
    """The columns whose titles say that they are this end. The surest have the rank 0."""
    ranks = dict.fromkeys(table.candidates(end), 0)
    for rank, tier in enumerate(tiers(table.header.cells, end)):
        ranks |= {index: rank for index in tier if index not in ranks}
    return ranks


def _names(table: Table, ends: Ends) -> list[tuple[str, str]]:
    rows = zip(*(map(folded, table.cells(index)) for index in ends), strict=True)
    return [(one, other) for one, other in rows if one and other]


def meet(table: Table, ends: Ends) -> bool:
    """Whether names occur in both columns, and mostly not in the same row."""
    return _meet(_names(table, ends))


def _meet(rows: list[tuple[str, str]], share: float = 0) -> bool:
    sources, targets = ({row[side] for row in rows} for side in (0, 1))
    is_loops = 2 * sum(one == other for one, other in rows) > len(rows)
    return not is_loops and len(sources & targets) > share * min(len(sources), len(targets))


def _by_content(table: Table) -> list[Ends]:
    def has_names(index: int) -> bool:
        title, cells = table.header.cells[index], table.cells(index)
        is_names = 2 * sum(not cell or looks_numeric(cell) for cell in cells) < len(cells)
        return is_names and bool(title) and role_of(title) in (None, "source", "target")

    def are_ends(ends: Ends) -> bool:
        rows = _names(table, ends)
        names = {name for row in rows for name in row}
        is_titled = names.isdisjoint(folded(table.title(index)) for index in ends)
        is_varied = len(names) > 2 and 3 * len(set(map(frozenset, rows))) > len(table.rows)
        return is_titled and is_varied and _meet(rows, _LEAST_IN_BOTH)

    columns = list(filter(has_names, range(min(len(table.header.cells), _MOST_COLUMNS))))
    return list(filter(are_ends, combinations(columns, 2)))


def table_with_ends(sheet: Sheet) -> Table | None:
    """Under a header of unknown titles, where the cells show which columns are the ends."""

    def is_full(titles: list[str], end: int) -> bool:
        first = sheet.head[end].cells if end < len(sheet.head) else titles
        is_wide = sum(map(bool, titles)) >= max(2, sum(map(bool, first)) - (not titles[0]))
        return is_wide and not any(map(looks_numeric, titles))

    found = (own for own in headers(sheet) if is_full(own.line.cells, own.end))
    for header in islice(found, _MOST_HEADERS):
        with suppress(InputError):
            if _by_content(table := Table.headed(sheet, header)):
                return table
    return None


def doubts_about_ends(table: Table, ends: Ends) -> list[str]:
    """The signs that the wrong columns, or a row that is no link, were taken."""
    rows, doubts = _names(table, ends), []
    one, other = (dict.fromkeys(map(str, table.cells(index))) for index in ends)
    is_given = any(role_of(table.header.cells[index]) for index in ends)
    is_star = min(len(one), len(other)) < 2 and len(table.header.cells) < 4
    if len(rows) > 2 and not (is_given or is_star or _meet(rows)):
        titles = [quoted(table.title(index)) for index in ends]
        reason = (
            f"no name under {titles[0]} ({listed(one, 3)}) is under {titles[1]} "
            f"({listed(other, 3)}) too. If these are not the links' ends, name them with "
            f"{columns_flag(source='TITLE', target='TITLE')}."
        )
        doubts.append(doubt(f"the ends in {table.sheet}", reason))
    uses = Counter(name for row in rows for name in row)
    lone = [at for at, row in enumerate(rows) if uses[row[0]] == uses[row[1]] == 1]
    for row in [table.rows[at] for at in lone[:3]] if 2 * len(lone) < len(rows) else ():
        reason = f"{table.sheet.shown(row)} is read as a link, but no other link meets it."
        doubts.append(doubt(f"{table.sheet.file}, {row.place}", reason))
    return doubts
