"""Convert to and from networkx and igraph."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from sndlib_io.attributes import flat
from sndlib_io.attributes.flat import plain
from sndlib_io.attributes.interpret import interpret
from sndlib_io.errors import InputError
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import made_unique
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import as_name
from sndlib_io.model.twins import Twins, finish


def from_networkx(graph: Any, *, twins: Twins = "auto") -> Network:
    """Any of networkx's four graph classes. Each node's id is its `str`; its `key` is itself."""
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"a {type(graph).__name__} is not a networkx graph", "Pass a Graph.")
    network = Network(attributes=present(graph.graph))
    node_default, edge_default = take_defaults(network.attributes)
    ids = dict(zip(graph, made_unique([str(plain(key)) or "_" for key in graph]), strict=True))
    for key, data in graph.nodes(data=True):
        network.nodes.append(Node(ids[key], attributes=present(node_default | data), key=key))
    edges = graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True)
    for source, target, *key, data in edges:
        name = key[0] if key and isinstance(key[0], str) else ""
        attributes = present(edge_default | data)
        network.links.append(
            Link(name, ids[source], ids[target], attributes, key=next(iter(key), None))
        )
    return _finish(network, graph.is_directed(), twins)


def from_igraph(graph: Any, *, twins: Twins = "auto") -> Network:
    """Node ids come from the attribute `name` or `id` where it is unique, else from the index."""
    if not hasattr(graph, "vs"):
        raise InputError(f"a {type(graph).__name__} is not an igraph graph", "Pass a Graph.")
    network = Network(attributes=present({name: graph[name] for name in graph.attributes()}))
    rows = [present(vertex.attributes(), blank="") for vertex in graph.vs]
    ids = [str(index) for index in range(len(rows))]
    for name in ("id",) if any(flat.NODE_ID in row for row in rows) else ("name", "id"):
        if len({as_name(row[name]) for row in rows if name in row}) == len(rows):
            ids = [as_name(row.pop(name)) for row in rows]
            break
    network.nodes = [Node(name, attributes=row) for name, row in zip(ids, rows, strict=True)]
    network.links = [
        Link("", ids[edge.source], ids[edge.target], present(edge.attributes(), blank=""))
        for edge in graph.es
    ]
    return _finish(network, graph.is_directed(), twins)


def to_networkx(network: Network) -> Any:
    """A Graph, or a MultiGraph keyed by link id where links are parallel.

    Edges carry `link_id` and `link_source`, the node at which the forward direction starts.
    """
    import networkx

    ends = {frozenset((link.source, link.target)) for link in network.links}
    parallel = len(ends) < len(network.links)
    graph = networkx.MultiGraph() if parallel else networkx.Graph()
    graph.graph.update(_graph_attributes(network))
    keys: dict[str, Hashable] = {n.id: n.id if n.key is None else n.key for n in network.nodes}
    rows = flat.node_attributes(network, flat.IN_MEMORY)
    graph.add_nodes_from(zip(keys.values(), rows, strict=True))
    for order, link in enumerate(network.links):
        row = flat.link_attributes(link, order, flat.IN_MEMORY)
        source = row[flat.LINK_SOURCE] = keys[link.source]
        graph.add_edges_from([(source, keys[link.target], *[link.id][:parallel], row)])
    return graph


def to_igraph(network: Network) -> Any:
    """An undirected Graph in the network's order, with each node's id as its `name`."""
    import igraph

    index = {node.id: position for position, node in enumerate(network.nodes)}
    graph = igraph.Graph(len(index), [(index[k.source], index[k.target]) for k in network.links])
    for name, value in _graph_attributes(network).items():
        graph[name] = value
    nodes = flat.node_attributes(network, flat.IN_MEMORY)
    links = [flat.link_attributes(k, n, flat.IN_MEMORY) for n, k in enumerate(network.links)]
    for sequence, rows in ((graph.vs, nodes), (graph.es, links)):
        for name in dict.fromkeys(name for row in rows for name in row):
            # igraph would write a missing text as the word None.
            missing = "" if all(isinstance(row.get(name, ""), str) for row in rows) else None
            sequence[name] = [row.get(name, missing) for row in rows]
    graph.vs["name"] = list(index)
    return graph


def _graph_attributes(network: Network) -> flat.Attributes:
    return flat.IN_MEMORY.graph.protect(network.attributes) | {flat.HEADER: flat.header(network)}


def _finish(network: Network, directed: bool, twins: Twins) -> Network:
    if not flat.is_flattened(network):
        network.name = str(network.attributes.pop("name", ""))
    draft = Draft(network)
    interpret(draft, directed=directed)
    return finish(draft, twins)


def take_defaults(about: flat.Attributes) -> list[flat.Attributes]:
    """For nodes and for edges. networkx's readers leave them among the graph's attributes."""
    names = "node_default", "edge_default"
    return [about.pop(name) if isinstance(about.get(name), dict) else {} for name in names]


def present(data: Mapping[Any, Any], blank: str | None = None) -> flat.Attributes:
    """A copy without the values that mean "missing": None, NaN and `blank`."""
    attributes = {}
    for name, value in data.items():
        value = plain(value)
        missing = value is None or (
            isinstance(value, float | str) and (value != value or value == blank)
        )
        if not missing:
            attributes[str(name)] = value
    return attributes
