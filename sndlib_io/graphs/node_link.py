"""Read node-link JSON, as networkx, TopoHub, D3, Cytoscape and graphology have it."""

from __future__ import annotations

from collections import Counter
from typing import Any

from sndlib_io.attributes.interpret import Drawing
from sndlib_io.errors import InputError
from sndlib_io.files.source import parse_json
from sndlib_io.graphs import hub
from sndlib_io.graphs.gnpy import is_gnpy, parse_gnpy
from sndlib_io.graphs.gnpy_services import is_service_file, parse_services
from sndlib_io.graphs.loaded import MAX_NESTING, completed, left_out
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import BadNumber, as_name, real
from sndlib_io.wording import doubt, quoted

_FORM = 'Node-link JSON reads {"nodes": [{"id": ...}], "edges": [{"source": ..., "target": ...}]}.'
_ENDS = ("source", "target")
_WRAPPERS = ("data", "attributes", "properties", "metadata")
"""Where programs other than networkx keep a node's or an edge's attributes."""
_READ = ("nodes", "edges", "links", "graph", "directed", "multigraph", "options")

_Entry = dict[str, Any]


def parse_node_link(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    file = network.file
    document = parse_json(
        text, file, "It may be cut short: download or save it again.", strict=True
    )
    if is_gnpy(document):
        return parse_gnpy(document, network)
    if is_service_file(document):
        return parse_services(document, network)
    members = _members(document, file)
    key = _key_of_the_edges(members, file)
    about = members["graph"] if isinstance(members.get("graph"), dict) else {}
    is_networkx = "multigraph" in members and "elements" not in document
    nodes, edges = (_entries(members, name, is_networkx, file) for name in ("nodes", key))
    ids = _node_ids(nodes, file)
    ends = _link_ends(nodes, ids, edges, key, network)
    if hub.is_topohub(about):
        try:
            return hub.from_topology({"nodes": nodes, "edges": edges, "graph": about}, network)
        except (TypeError, ValueError, LookupError, AttributeError) as error:
            cause = f"TopoHub's positions or demands are damaged ({str(error)[:100]})"
            raise InputError(cause, "Download the file again.", file) from None

    drawing = Drawing()
    for name, entry in zip(ids, nodes, strict=True):
        entry.pop("id", None)
        if centre := _centre(entry.get("position")):
            drawing.centres[name] = centre
        network.nodes.append(Node(name, attributes=entry))
    for pair, entry in zip(ends, edges, strict=True):
        name, attributes = entry.pop("key", ""), {k: entry[k] for k in entry if k not in _ENDS}
        network.links.append(Link(name if isinstance(name, str) else "", *pair, attributes))
    others = {name: value for name, value in members.items() if name not in _READ and value}
    network.attributes = about
    network.notices += left_out(
        {quoted(name): None for name, value in others.items() if isinstance(value, list | dict)}
    )
    if members.get("multigraph") is False:
        network.notices += _repeats(ends)
    return completed(Draft(network), directed=members.get("directed") is True, drawing=drawing)


def _members(document: Any, file: str | None) -> _Entry:
    """The object that holds the lists of nodes and edges."""
    members = dict(document) if isinstance(document, dict) else {}
    if "format_version" in members and "routes" in members:
        remedy = "Give the network that it was made for, or the plan as GraphML."
        raise InputError("this is a plan in JSON, not a network", remedy, file)
    level: list[Any] = [members]
    for _ in range(MAX_NESTING):
        inner = (item for v in level for item in (v.values() if isinstance(v, dict) else v))
        level = [item for item in inner if isinstance(item, dict | list)]
    if level:
        raise InputError("the JSON is nested too deeply", "Export it again.", file)
    if "nodes" not in members and "elements" in members:  # Cytoscape's
        elements, about = members.pop("elements"), members.pop("data", None)
        if isinstance(elements, list):
            kinds: dict[str, list[Any]] = {"nodes": [], "edges": []}
            for element in elements:
                data = element.get("data") if isinstance(element, dict) else None
                is_edge = isinstance(data, dict) and not data.keys().isdisjoint(_ENDS)
                kinds["edges" if is_edge else "nodes"].append(element)
            elements = kinds
        members |= {"graph": about} | (elements if isinstance(elements, dict) else {})
    return members


def _key_of_the_edges(members: _Entry, file: str | None) -> str:
    keys = [key for key in ("edges", "links") if members.get(key) is not None]
    if not keys or not all(isinstance(members.get(key), list) for key in ("nodes", *keys)):
        raise InputError("this JSON has no lists of nodes and edges", _FORM, file, "line 1")
    filled = [key for key in keys if members[key]]
    if len(filled) == 2 and members["edges"] != members["links"]:
        sizes = (f"{len(members[key]):,} under {quoted(key)}" for key in filled)
        cause = f"there are two different lists of links: {' and '.join(sizes)}"
        raise InputError(cause, "Remove one, or join them.", file)
    return (filled or keys)[0]


def _entries(members: _Entry, key: str, is_networkx: bool, file: str | None) -> list[_Entry]:
    entries = []
    for position, entry in enumerate(members[key]):
        if not isinstance(entry, dict):
            raise InputError("the entry is not an object", _FORM, file, f"{key}[{position}]")
        for wrapper in () if is_networkx else _WRAPPERS:
            if isinstance(inner := entry.get(wrapper), dict) and not inner.keys() & entry.keys():
                entry = {name: entry[name] for name in entry if name != wrapper} | inner
        entries.append(entry)
    return entries


def _text(value: Any) -> str:
    """An id as text, or nothing if it cannot be one. networkx writes a tuple as a list."""
    parts = value if isinstance(value, list) else [value]
    if not all(isinstance(part, str | int | float) for part in parts):
        return ""
    return as_name(tuple(value) if isinstance(value, list) else value)


def _node_ids(nodes: list[_Entry], file: str | None) -> list[str]:
    ids: dict[str, None] = {}
    is_keyed = all("key" in node and "id" not in node for node in nodes)
    for position, node in enumerate(nodes):
        name = _text(node.pop("key") if is_keyed else node.get("id", position))
        if not name or name in ids:
            cause = f"the node id {quoted(name)} is used twice" if name else "the node has no id"
            raise InputError(cause, "Give each node its own id.", file, f"nodes[{position}]")
        ids[name] = None
    return list(ids)


def _link_ends(
    nodes: list[_Entry], ids: list[str], edges: list[_Entry], key: str, network: Network
) -> list[tuple[str, str]]:
    """A link names a node by its id, else by its name. Numbers are positions in the list of
    nodes only if they cannot all be ids."""
    known: dict[str, str] = {}
    for member in ("label", "name"):
        names = [_text(node.get(member)) for node in nodes]
        uses = Counter(names)
        known |= {name: i for name, i in zip(names, ids, strict=True) if name and uses[name] == 1}
    known |= {name: name for name in ids}
    given = [edge.get(end) for edge in edges for end in _ENDS]
    # D3 replaces each end by the node itself.
    given = [v.get("id", v.get("name")) if isinstance(v, dict) else v for v in given]
    numbers = {value for value in given if type(value) is int}
    are_positions = not all(str(n) in known for n in numbers) and all(
        0 <= n < len(ids) for n in numbers
    )
    if are_positions and any(str(n) in known for n in numbers):
        reason = "not all their numbers are ids, so all are read as positions in the list of nodes."
        network.notices.append(doubt("the links' ends", reason))
    ends = []
    for count, value in enumerate(given):
        name = ids[value] if are_positions and type(value) is int else known.get(_text(value))
        if name is None:
            place, text = f"{key}[{count // 2}]", _text(value)
            if not text:
                cause = f"the entry has no usable {_ENDS[count % 2]}"
                raise InputError(cause, _FORM, network.file, place)
            cause = f"a link refers to node {quoted(text)}, which is not declared"
            remedy = suggestion(text, known) or "Add the node or fix the id."
            raise InputError(cause, remedy, network.file, place)
        ends.append(name)
    return list(zip(ends[::2], ends[1::2], strict=True))


def _centre(position: Any) -> tuple[float, float] | None:
    """Cytoscape's, with y down."""
    try:
        return real(position["x"]), real(position["y"])
    except (TypeError, LookupError, BadNumber):
        return None


def _repeats(ends: list[tuple[str, str]]) -> list[str]:
    for (source, target), count in Counter(ends).items():
        if count > 1:
            reason = (
                f"the file says that it is no multigraph, but joins {quoted(source)} and "
                f"{quoted(target)} {count} times. Each repeat is read as a parallel link."
            )
            return [doubt("the links", reason)]
    return []
