"""Which column of a table of traffic holds the volumes."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from itertools import pairwise

from sndlib_io.errors import InputError
from sndlib_io.model.network import Network
from sndlib_io.model.numbers import as_name, typed
from sndlib_io.model.roles import role_of
from sndlib_io.tables.numbers import may_be_number
from sndlib_io.tables.references import LinkFinder
from sndlib_io.tables.rows import Table
from sndlib_io.tables.titles import is_never_volume, plain_title, says_label, says_volume
from sndlib_io.wording import quoted


def titled_volume(table: Table, ends: Collection[int]) -> int | None:
    """The column whose title says so. One called "units" comes before any other."""
    titled = [i for i, title in enumerate(table.header.cells) if says_volume(title)]
    titled = [index for index in titled if index not in ends]
    if given := [index for index in titled if role_of(table.header.cells[index])]:
        if len(given) > 1:
            raise _either(table, given)
        return given[0]
    numeric = [index for index in titled if any(map(may_be_number, table.cells(index)))]
    table.refuse_repeats(numeric)
    numeric = [index for index in numeric if plain_title(table.title(index)) == "units"] or numeric
    if len(numeric) > 1:
        raise _either(table, numeric)
    if not numeric:  # the cells are then at fault, unless they are the demands' names
        return next((i for i in titled if not (table.rows and _may_name_rows(table, i))), None)
    [index] = numeric
    if _may_name_rows(table, index):
        is_first, is_run = index < min(ends), numbers_the_rows(table, index)
        if _could_be_ids(table, index) and (is_first or is_run):
            rivals = [i for i in _amounts(table, ends) if i != index]
            if rivals:
                raise table.either("volume", sorted([index, *rivals]), "volume")
            if is_first and is_run:
                raise _doubtful(table, index, "it may only number the rows")
    return index


def only_amounts(
    table: Table, ends: Sequence[int], network: Network, taken: Sequence[int] = ()
) -> int | None:
    """The one column of numbers beside the ends, if nothing suggests that it holds other things."""
    amounts = _amounts(table, [*ends, *taken])
    found = [i for i in amounts if not (i < min(ends) and numbers_the_rows(table, i))] or amounts
    if len(found) > 1:
        raise _either(table, found)
    if not found:
        return None
    [index], links = found, LinkFinder(network, None, None)
    has_header = table.title(index) != f"column {index + 1}"
    others = [other for i, other in enumerate(table.header.cells) if i not in (*ends, *taken)]
    if any(is_never_volume(other) and not says_label(other) for other in others):
        raise _doubtful(table, index, "the other columns describe links or nodes")
    is_first = index < min(ends) and _could_be_ids(table, index)
    if is_first or (has_header and numbers_the_rows(table, index)):
        raise _doubtful(table, index, "it may only number the rows")
    if reason := _repeats_the_network(table, ends, index, network, links):
        raise _doubtful(table, index, reason)
    return index


def _either(table: Table, columns: Sequence[int]) -> InputError:
    error, titles = table.either("volume", columns, "volume"), ",".join(map(table.title, columns))
    return table.error(
        error.cause, f"{error.remedy} If each is a period, add --periods {titles!r}."
    )


def _doubtful(table: Table, index: int, reason: str) -> InputError:
    cause = f"the column {quoted(table.title(index))} is not surely the volume: {reason}"
    return table.error(cause, f"If it is, say so, {table.settling('volume', index)}.")


def _amounts(table: Table, taken: Collection[int]) -> list[int]:
    return [
        index
        for index, title in enumerate(table.header.cells)
        if index not in taken
        and not is_never_volume(title)
        and 2 * sum(map(may_be_number, table.cells(index))) >= max(1, len(table.rows))
    ]


def _may_name_rows(table: Table, index: int) -> bool:
    """A row is a demand, so that word may head its name as well as its volume."""
    words = plain_title(table.title(index)).split()
    return any(word in ("demand", "demands") for word in words)


def _could_be_ids(table: Table, index: int) -> bool:
    cells = table.cells(index)
    return len(set(cells)) == len(cells) and all(isinstance(typed(cell), int) for cell in cells)


def numbers_the_rows(table: Table, index: int) -> bool:
    """As 101, 102, 103 is."""
    if len(table.rows) < 2 or not _could_be_ids(table, index):
        return False
    return all(int(b) - int(a) == 1 for a, b in pairwise(table.cells(index)))


def _repeats_the_network(
    table: Table, ends: Sequence[int], index: int, network: Network, links: LinkFinder
) -> str | None:
    """Why the rows seem to be the network's own links or nodes, with a length or a coordinate."""
    places = [
        frozenset(node for end in ends for node in links.nodes.matches(row.cells[end]))
        for row in table.rows
    ]
    known: dict[frozenset[str], dict[str, object]] = {
        frozenset([node.id]): {"x": node.x, "y": node.y} for node in network.nodes if node.x
    }
    known |= {frozenset((k.source, k.target)): k.attributes for k in network.links}
    if len(places) < 2 or not all(place in known for place in places):
        return None
    values = [as_name(typed(cell.replace(",", "."))) for cell in table.cells(index)]
    for name in known[places[0]] if len(set(values)) > 1 else ():
        if values == [as_name(known[place].get(name)) for place in places]:
            return f"it repeats the network's {quoted(name)}"
    is_full_mesh = 2 * len(links.between) == len(network.nodes) * (len(network.nodes) - 1)
    if set(places) == links.between.keys() and not is_full_mesh:
        return "the rows are just the network's links"
    return None
