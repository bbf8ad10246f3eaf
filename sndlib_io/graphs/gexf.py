"""Read GEXF, Gephi's own format, through networkx."""

from __future__ import annotations

import io

from lxml import etree

from sndlib_io.errors import InputError
from sndlib_io.files.xml_input import Element, XmlStream, local_name
from sndlib_io.graphs.loaded import POSITION, draft_of
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import suggestion
from sndlib_io.model.network import Network
from sndlib_io.wording import quoted

_NAMESPACE = "http://www.gexf.net/1.2draft"
_TYPES = {"short": "long", "byte": "long", "biginteger": "long", "bigdecimal": "double"}
_TYPES |= {kind: kind for kind in ("integer", "long", "float", "double", "boolean")}
_TIMES = ("spells", "slices")


def parse_gexf(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    import networkx

    xml = XmlStream(text, network.file)
    root = xml.whole()
    if (content := root.find("{*}graph")) is None:
        raise xml.error("the GEXF has no <graph>", "Export the graph again.", root)
    directed = content.get("defaultedgetype") == "directed"
    if content.get("mode") == "dynamic":
        network.notices.append("The graph changes over time. All its nodes and edges are read.")
    _check_ids(xml, content)
    link_ids = [edge.get("id", "") for edge in content.iter("{*}edge")]
    _mend(root, content)
    try:
        graph = networkx.read_gexf(io.BytesIO(etree.tostring(root)))
    except (networkx.NetworkXError, TypeError, LookupError, ValueError) as error:
        cause = f"the GEXF cannot be read ({type(error).__name__}: {str(error)[:200]})"
        remedy = "Check that each value fits its attribute's type, or export the graph again."
        raise InputError(cause, remedy, network.file) from None

    graph.graph.pop("mode", None)
    for node, data in graph.nodes(data=True):
        position = data.pop("viz", {}).get("position", {})
        data |= {axis: data.get(axis, position[axis]) for axis in "xy" if axis in position}
        if data.get("label") == node:
            del data["label"]
    for *_, data in graph.edges(data=True):
        data[POSITION] = data.pop("id")
    if link_ids == [str(position) for position in range(len(link_ids))]:
        link_ids = []  # mere positions, beside which a file may have ids of its own
    return draft_of(graph, network, directed=directed, link_ids=link_ids)


def _check_ids(xml: XmlStream, content: Element) -> None:
    """networkx would merge nodes of one id, and invent those that an edge names."""
    ids = set()
    for node in content.iter("{*}node"):
        if not (name := node.get("id")) or name in ids:
            cause = f"the node id {quoted(name)} is used twice" if name else "a <node> has no id"
            raise xml.error(cause, "Give each node its own id.", node)
        ids.add(name)
    for edge in content.iter("{*}edge"):
        for end in (edge.get("source", ""), edge.get("target", "")):
            if end not in ids:
                cause = f"a link refers to node {quoted(end)}, which is not declared"
                raise xml.error(cause, suggestion(end, ids) or "Add the node or fix the id.", edge)


def _mend(root: Element, content: Element) -> None:
    """Make it the version and the kind of graph that networkx reads whole."""
    for element in root.iter():
        name = local_name(element)
        is_drawing = name == "position"
        element.tag = f"{{{_NAMESPACE}{'/viz' * is_drawing}}}{name}"
        if name == "attribute":
            element.set("type", _TYPES.get(element.get("type"), "string"))
            element.set("title", element.get("title") or element.get("id", ""))
        for time in ("start", "end", "mode", "timeformat"):
            element.attrib.pop(time, None)
    etree.strip_elements(root, *(f"{{*}}{name}" for name in _TIMES))
    for value in list(root.iter("{*}attvalue")):
        if not value.get("value", "").strip():
            value.getparent().remove(value)
        elif "for" not in value.attrib:
            value.set("for", value.get("id", ""))
    content.set("defaultedgetype", "directed")
    for position, edge in enumerate(content.iter("{*}edge")):
        edge.set("id", str(position))
        edge.attrib.pop("type", None)
