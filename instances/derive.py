"""Builds eu-sparse and eu-dense from eu-base: `python -m anycast_protect.instances.derive`.

The paper gives their link counts but not their links, so these are reconstructions.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import networkx as nx

from sndlib_io import Link, Network, read_network, write_network
from sndlib_io.drawing.layout import positions
from sndlib_io.model.globe import great_circle_km

FOLDER = Path(__file__).parent
SPARSE_LINKS, DENSE_LINKS = 35, 59


def sparse(base: Network) -> Network:
    """Remove the longest link that leaves the network 2-connected, until 35 remain."""
    nodes = {node.id: node for node in base.nodes}
    links = list(base.links)
    for link in sorted(links, key=lambda k: -great_circle_km(nodes[k.source], nodes[k.target])):
        rest = [other for other in links if other is not link]
        graph = nx.Graph((other.source, other.target) for other in rest)
        if len(links) > SPARSE_LINKS and nx.is_biconnected(graph):
            links = rest
    return _labelled(base, "eu-sparse", links)


def dense(base: Network) -> Network:
    """Add the shortest missing link that crosses no other on the map, until there are 59."""
    at = {node: complex(*xy) for node, xy in positions(base).items()}

    def apart(line: Sequence[str], points: Sequence[str]) -> bool:
        along = (at[line[1]] - at[line[0]]).conjugate()
        one, other = ((along * (at[point] - at[line[0]])).imag for point in points)
        return one * other < 0

    def clash(one: Sequence[str], other: Sequence[str]) -> bool:
        shared = len({*one} & {*other})
        return shared == 2 or (shared == 0 and apart(one, other) and apart(other, one))

    links = list(base.links)
    for a, b in sorted(combinations(base.nodes, 2), key=lambda pair: great_circle_km(*pair)):
        is_free = not any(clash((a.id, b.id), (link.source, link.target)) for link in links)
        if len(links) < DENSE_LINKS and is_free:
            links.append(Link(f"L{len(links) + 1}", a.id, b.id))
    return _labelled(base, "eu-dense", links)


def _labelled(base: Network, name: str, links: list[Link]) -> Network:
    return replace(base, name=f"{name} (reconstruction)", links=links)


if __name__ == "__main__":
    for rule in (sparse, dense):
        derived = rule(read_network(FOLDER / "eu-base.graphml"))
        write_network(derived, FOLDER / f"eu-{rule.__name__}.graphml", flavor="plain")
