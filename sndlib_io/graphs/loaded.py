"""A network from the graph that one of networkx's readers made of a file.

networkx forgets the order of edges, and which end came first. So each reader has it build a
directed multigraph, and marks every edge with its position.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from sndlib_io.attributes.flat import is_flattened
from sndlib_io.attributes.interpret import Drawing, interpret
from sndlib_io.graphs.libraries import present
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import as_name

POSITION = "sndlibposition"


def draft_of(
    graph: Any,
    network: Network,
    *,
    directed: bool,
    link_ids: Sequence[str] = (),
    drawing: Drawing | None = None,
) -> Draft:
    """Fill the empty `network`. `directed` is what the file says of itself."""
    network.attributes = present(graph.graph)
    node_default = network.attributes.pop("node_default", {})
    edge_default = network.attributes.pop("edge_default", {})
    for key, data in graph.nodes(data=True):
        network.nodes.append(Node(as_name(key), attributes=present(node_default | data, blank="")))
    edges = sorted(graph.edges(data=True), key=lambda edge: int(edge[2][POSITION]))
    for position, (source, target, data) in enumerate(edges):
        attributes = present(edge_default | data, blank="")
        del attributes[POSITION]
        name = link_ids[position] if link_ids else ""
        network.links.append(Link(name, as_name(source), as_name(target), attributes))
    if not is_flattened(network):
        network.name = str(network.attributes.pop("name", "") or network.name)
    draft = Draft(network)
    draft.unique_ids("node", network.nodes, [])
    interpret(draft, directed=directed, drawing=drawing)
    return draft
