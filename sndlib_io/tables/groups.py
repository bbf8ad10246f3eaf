"""Read shared-risk link groups from a table."""

from __future__ import annotations

from sndlib_io.errors import InputError
from sndlib_io.files.source import Source, decode_text, read_bytes
from sndlib_io.model.names import NodeFinder, folded, suggestion
from sndlib_io.model.network import Network
from sndlib_io.tables.rows import SOURCE, TARGET, Row, read_table, required
from sndlib_io.wording import listed, quoted

_COLUMNS = (("group", "srlg"), ("link", "links"), SOURCE, TARGET)
_FORMS = (("group", "link"), ("group", "source", "target"))


def read_link_groups(
    source: Source, network: Network, notices: list[str] | None = None
) -> dict[str, tuple[str, ...]]:
    """Link ids by group, from a table with columns group and link, or group, source and target.

    A guessed encoding is reported in `notices`.
    """
    data, file = read_bytes(source)
    table = read_table(decode_text(data, file, notices), file, _COLUMNS, _FORMS)
    finder = _LinkFinder(network, file)
    groups: dict[str, dict[str, None]] = {}
    spellings: dict[str, str] = {}
    for row in table.rows:
        # Reading "Duct" and "duct" as two groups would quietly weaken the protection.
        name = required(row, "group", file)
        links = groups.setdefault(spellings.setdefault(folded(name), name), {})
        links |= dict.fromkeys(finder.links_of(row))
    if not groups:
        raise InputError("the table has no groups", "Add a row for each link of a group.", file)
    return {name: tuple(links) for name, links in groups.items()}


class _LinkFinder:
    def __init__(self, network: Network, file: str) -> None:
        self.file = file
        self.nodes = NodeFinder(network)
        self.ids = {link.id: link.id for link in network.links} | network.twins
        self.by_folded: dict[str, set[str]] = {}
        for name, link_id in self.ids.items():
            self.by_folded.setdefault(folded(name), set()).add(link_id)
        self.between: dict[frozenset[str], list[str]] = {}
        for link in network.links:
            self.between.setdefault(frozenset((link.source, link.target)), []).append(link.id)

    def links_of(self, row: Row) -> list[str]:
        if not row.cells.get("link") and row.cells.keys() >= {"source", "target"}:
            return self._between(row)
        cell = required(row, "link", self.file)
        names = [cell] if folded(cell) in self.by_folded else cell.split()
        return [self._by_id(name, row) for name in names]

    def _by_id(self, name: str, row: Row) -> str:
        if name in self.ids:
            return self.ids[name]
        matches = self.by_folded.get(folded(name), set())
        if len(matches) == 1:
            return next(iter(matches))
        remedy = suggestion(name, self.ids) or f"Its links are {listed(self.ids)}."
        raise InputError(f"the network has no link {quoted(name)}", remedy, self.file, row.place)

    def _between(self, row: Row) -> list[str]:
        names = [required(row, end, self.file) for end in ("source", "target")]
        ends = frozenset(self.nodes.find(name, file=self.file, place=row.place) for name in names)
        if ends in self.between:
            return self.between[ends]
        cause = f"no link joins {quoted(names[0])} and {quoted(names[1])}"
        raise InputError(cause, "Name the two ends of one link in each row.", self.file, row.place)
