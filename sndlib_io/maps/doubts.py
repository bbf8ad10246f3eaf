"""What is untidy in a map, and may make a plan on it wrong."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from sndlib_io.maps.geometry import metres_between
from sndlib_io.model.network import Network
from sndlib_io.wording import counted, doubt, in_full, listed

_NOT_IN_SERVICE = ("planned", "proposed", "underconstruction", "decommissioned", "inactive")


class Miss(NamedTuple):
    link: str
    node: str
    km: float
    at: tuple[float, float]
    """Where the course ends."""


def missed_nodes(network: Network, metres: float) -> list[Miss]:
    """The ends of courses that are farther than that from their nodes, the farthest first."""
    nodes = {node.id: (node.x, node.y) for node in network.nodes if node.x is not None}
    ends = [
        (link.id, node, link.course[side])
        for link in network.links
        for node, side in ((link.source, 0), (link.target, -1))
        if link.course and node in nodes
    ]
    if not ends:
        return []
    apart = metres_between(np.array([at for *_, at in ends]), np.array([nodes[e[1]] for e in ends]))
    pairs = zip(ends, apart.tolist(), strict=True)
    misses = [
        Miss(link, node, round(m / 1000, 3), at) for (link, node, at), m in pairs if m > metres + 1
    ]
    return sorted(misses, key=lambda miss: -miss.km)


def missed_nodes_doubt(network: Network, metres: float) -> list[str]:
    if not (misses := missed_nodes(network, metres)):
        return []
    items = [f"{miss.link} misses {miss.node} by {miss.km:,.1f} km" for miss in misses]
    reason = (
        f"these end far from the nodes that they name, so their lengths may be too short: "
        f"{listed(items)}. 'anycast-protect info' lists them."
    )
    return [doubt("the courses", reason)]


def status_doubt(network: Network) -> list[str]:
    states = Counter(str(link.attributes.get("status")) for link in network.links)
    idle = [
        f"{counted(count, 'link')} {state!r}"
        for state, count in states.items()
        if "".join(filter(str.isalpha, state.lower())) in _NOT_IN_SERVICE
    ]
    reason = (
        f"the map calls {in_full(idle)}, but all are read as in service. To make one a candidate, "
        "give it a setup_cost with --links."
    )
    return [doubt("the links' status", reason)] if idle else []
