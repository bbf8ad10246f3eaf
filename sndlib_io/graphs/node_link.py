"""Read node-link JSON, as networkx, TopoHub and D3 have it, through networkx."""

from __future__ import annotations

from typing import Any

from sndlib_io.errors import InputError
from sndlib_io.files.source import parse_json
from sndlib_io.graphs import hub
from sndlib_io.graphs.loaded import POSITION, draft_of
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import Network
from sndlib_io.wording import quoted

_FORM = 'Node-link JSON reads {"nodes": [{"id": ...}], "edges": [{"source": ..., "target": ...}]}.'


def parse_node_link(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    import networkx

    file = network.file
    document = parse_json(text, file, "It may be cut short: download or save it again.")
    members = document if isinstance(document, dict) else {}
    if "format_version" in members and "routes" in members:
        remedy = "Give the network that it was made for, or the plan as GraphML."
        raise InputError("this is a plan in JSON, not a network", remedy, file)
    keys = [key for key in ("edges", "links") if isinstance(members.get(key), list)]
    if not isinstance(members.get("nodes"), list) or not keys:
        raise InputError("this JSON has no lists of nodes and edges", _FORM, file, "line 1")
    nodes, edges = members["nodes"], [edge for key in keys for edge in members[key]]
    _check(nodes, edges, keys[0], file)
    about = members["graph"] if isinstance(members.get("graph"), dict) else {}
    if hub.is_topohub(about):
        try:
            return hub.from_topology({"nodes": nodes, "edges": edges, "graph": about}, network)
        except (TypeError, ValueError, LookupError, AttributeError) as error:
            cause = f"TopoHub's positions or demands are damaged ({str(error)[:100]})"
            raise InputError(cause, "Download the file again.", file) from None

    marked = [edge | {POSITION: position, "key": position} for position, edge in enumerate(edges)]
    graph = networkx.node_link_graph(
        {"directed": True, "multigraph": True, "graph": about, "nodes": nodes, "edges": marked},
        edges="edges",
    )
    link_ids = [edge["key"] if isinstance(edge.get("key"), str) else "" for edge in edges]
    return draft_of(graph, network, directed=members.get("directed") is True, link_ids=link_ids)


def _check(nodes: list[Any], edges: list[Any], key: str, file: str | None) -> None:
    """networkx would merge nodes of one id, and invent those that an edge names."""

    def name(entry: Any, member: str, place: str, default: Any = None) -> str:
        value = entry.get(member, default) if isinstance(entry, dict) else None
        parts = value if isinstance(value, list) else [value]
        if not all(isinstance(part, str | int | float) for part in parts):
            raise InputError(f"the entry has no usable {member}", _FORM, file, place)
        return repr(value)

    ids: dict[str, None] = {}
    for position, node in enumerate(nodes):
        if (known := name(node, "id", f"nodes[{position}]", position)) in ids:
            cause = f"the node id {known[:60]} is used twice"
            raise InputError(cause, "Give each node its own id.", file, f"nodes[{position}]")
        ids[known] = None
    for position, edge in enumerate(edges):
        for end in ("source", "target"):
            if (known := name(edge, end, place := f"{key}[{position}]")) not in ids:
                cause = f"a link refers to node {quoted(edge[end])}, which is not declared"
                names = (str(node.get("id")) for node in nodes)
                remedy = suggestion(str(edge[end]), names) or "Add the node or fix the id."
                raise InputError(cause, remedy, file, place)
