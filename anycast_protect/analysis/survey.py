"""What `info` says of a map: where it falls apart, and where it is untidy."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from sndlib_io import Network
from sndlib_io.maps.files import LINE_END, SNAP_M


def pieces(network: Network, component: Sequence[int]) -> list[list[str]]:
    """The nodes that are connected, the most first. `component` labels each node with its piece."""
    found = defaultdict(list)
    for node, own in zip(network.nodes, component, strict=True):
        found[own].append(node.id)
    return sorted(found.values(), key=len, reverse=True)


def map_facts(network: Network, component: Sequence[int]) -> dict[str, Any]:
    """Nothing, unless the links have courses."""
    if not any(link.course for link in network.links):
        return {}
    from sndlib_io.maps.doubts import missed_nodes

    degrees = Counter(end for link in network.links for end in (link.source, link.target))
    loose = [node for node in network.nodes if degrees[node.id] == 1]
    misses = missed_nodes(network, SNAP_M if network.snap_m is None else network.snap_m)
    return {
        "snap_m": network.snap_m,
        "loose_ends": [{"node": n.id, "is_point": LINE_END not in n.attributes} for n in loose],
        "missed_nodes": [miss._asdict() | {"at": list(miss.at)} for miss in misses],
        "gaps": _gaps(network, component, degrees),
    }


def _gaps(
    network: Network, component: Sequence[int], degrees: Counter[str]
) -> list[dict[str, Any]]:
    """Those that matter, the shortest first: at a dead end, or between two pieces. Of each node's,
    only the shortest."""
    nodes, links = {n.id: n for n in network.nodes}, {link.id: link for link in network.links}
    piece = dict(zip(nodes, component, strict=True))
    found: dict[str, dict[str, Any]] = {}
    for gap in sorted(network.gaps, key=lambda gap: gap.metres):
        node, link = nodes[gap.node], links.get(gap.link)
        if link is None:  # a loop, which was left out
            continue
        ends = (nodes[link.source], nodes[link.target])
        reached = [own.id for own in ends if (own.x, own.y) == gap.to and degrees[own.id] == 1]
        matters = degrees[node.id] < 2 or reached or piece[node.id] != piece[link.source]
        if matters and not any(own in found for own in reached):
            figures = gap._asdict() | {"at": [node.x, node.y], "to": list(gap.to)}
            found.setdefault(node.id, figures)
    return list(found.values())
