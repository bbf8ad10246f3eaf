"""A network as a parser leaves it: not yet checked, with the line of each element."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

from sndlib_io.errors import InputError
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import Demand, Link, Network, Node
from sndlib_io.wording import at_line, quoted


@dataclass(slots=True)
class Draft:
    """The lists of lines run parallel to the network's lists, or are empty."""

    network: Network
    node_lines: list[int] = field(default_factory=list)
    link_lines: list[int] = field(default_factory=list)
    demand_lines: list[int] = field(default_factory=list)
    keep_twins: bool = False
    """Opposite links are known to be separate fibres, as in a file written by this package."""
    streets: bool = False
    """A directed street map, in which each two-way road is a pair of edges."""

    def error(self, cause: str, remedy: str, line: int | None = None) -> InputError:
        return InputError(cause, remedy, self.network.file, at_line(line))

    def check(self) -> None:
        """Refuse repeated ids and references to what does not exist."""
        network = self.network
        nodes = self.unique_ids("node", network.nodes, self.node_lines)
        links = self.unique_ids("link", network.links, self.link_lines)
        self.unique_ids("demand", network.demands, self.demand_lines)
        self.check_link_ends(nodes)
        for index, demand in enumerate(network.demands):
            owner, line = f"demand {quoted(demand.id)}", _line(self.demand_lines, index)
            for end in (demand.source, demand.target):
                if end is not None and end not in nodes:
                    raise self._unknown(owner, "node", end, nodes, line)
            for path in demand.paths:
                if not links.issuperset(path.links):
                    missing = next(link for link in path.links if link not in links)
                    owner = f"path {quoted(path.id)} of {owner}"
                    raise self._unknown(owner, "link", missing, links, line)

    def check_link_ends(self, nodes: Collection[str]) -> None:
        for index, link in enumerate(self.network.links):
            if link.source not in nodes or link.target not in nodes:
                end = link.target if link.source in nodes else link.source
                owner = f"link {quoted(link.id)}" if link.id else "a link"
                raise self._unknown(owner, "node", end, nodes, _line(self.link_lines, index))

    def unique_ids(
        self, kind: str, elements: Sequence[Node | Link | Demand], lines: list[int]
    ) -> set[str]:
        ids: set[str] = set()
        for index, element in enumerate(elements):
            if element.id in ids:
                cause = f"the {kind} id {quoted(element.id)} is used twice"
                raise self.error(cause, f"Give each {kind} its own id.", _line(lines, index))
            ids.add(element.id)
        return ids

    def _unknown(
        self, owner: str, kind: str, name: str, known: Collection[str], line: int | None
    ) -> InputError:
        cause = f"{owner} refers to {kind} {quoted(name)}, which is not declared"
        return self.error(cause, suggestion(name, known) or f"Add the {kind} or fix the id.", line)


def _line(lines: list[int], index: int) -> int | None:
    return lines[index] if lines else None
