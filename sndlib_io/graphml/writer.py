"""Write a network as GraphML that is both a picture and a complete record."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import chain

from lxml import etree

from sndlib_io.attributes import flat
from sndlib_io.attributes.escapes import escape_name, spell_first
from sndlib_io.drawing.layout import layout_of
from sndlib_io.drawing.styles import LinkStyle, NodeStyle
from sndlib_io.files.xml_input import Element
from sndlib_io.files.xml_output import Section, document
from sndlib_io.graphml import yed
from sndlib_io.graphml.columns import Columns
from sndlib_io.model.network import Network
from sndlib_io.wording import counted, listed

_NAMESPACE = "http://graphml.graphdrawing.org/xmlns"
_THINNEST = 0.1
"""Gephi drops an edge whose weight is 0."""


def format_graphml(
    network: Network,
    viewer: bool,
    node_looks: list[NodeStyle],
    link_looks: list[LinkStyle],
    notices: list[str],
) -> bytes:
    """With `viewer`, add what yEd and Gephi need and the GraphML schema forbids."""
    layout = layout_of(network)
    points = layout.points
    node_rows = _node_rows(network, points, node_looks)
    link_rows = _link_rows(network, link_looks)
    graph_row = flat.IN_FILE.graph.protect(network.attributes)
    graph_keys = Columns("graph", [graph_row], tokens=not viewer)
    node_keys = Columns("node", node_rows, tokens=not viewer)
    link_keys = Columns("edge", link_rows, tokens=not viewer)
    ids = [node.id for node in network.nodes] + [link.id for link in network.links]
    spelled = {name: escape_name(name, token=not viewer) for name in ids}
    _report(spelled, [graph_keys, node_keys, link_keys], notices)

    # The drawing comes first in each element: networkx lets later data overwrite its x and y.
    def nodes() -> Iterator[Element]:
        for node, look, row in zip(network.nodes, node_looks, node_rows, strict=True):
            element = etree.Element("node", id=spelled[node.id])
            if viewer:
                yed.draw_node(element, node.name, points[node.id], look)
            yield node_keys.fill(element, row)

    def edges() -> Iterator[Element]:
        bends = yed.bends(network.links, points)
        paths = {link: [bend] for link, bend in bends.items()}
        paths |= yed.courses(network.links, layout) if viewer else {}
        for link, look, row in zip(network.links, link_looks, link_rows, strict=True):
            name, source, target = (spelled[i] for i in (link.id, link.source, link.target))
            if link.id in bends and _is_odd_integer(link.id):
                name = spell_first(link.id, token=not viewer)
            element = etree.Element("edge", id=name, source=source, target=target)
            if viewer:
                yed.draw_link(element, look, row["weight"], paths.get(link.id, []))
                if link.id in bends:  # Gephi merges parallel edges unless this tells them apart
                    element.set("label", name)
            yield link_keys.fill(element, row)

    members = chain(graph_keys.fill(etree.Element("graph"), graph_row), nodes(), edges())
    content = [
        *graph_keys.declarations,
        *node_keys.declarations,
        *link_keys.declarations,
        *(yed.keys() if viewer else ()),
        Section("graph", members, {"id": "G", "edgedefault": "undirected"}),
    ]
    namespaces = {"xmlns": _NAMESPACE} | ({"xmlns:y": yed.NAMESPACE} if viewer else {})
    return document(Section("graphml", content, namespaces))


def _is_odd_integer(name: str) -> bool:
    """networkx would take parallel edges "1" and "01" for the same edge."""
    try:
        return str(int(name)) != name
    except ValueError:
        return False


def _node_rows(
    network: Network, points: Mapping[str, yed.Point], looks: list[NodeStyle]
) -> list[flat.Attributes]:
    rows = []
    own = flat.node_attributes(network, flat.IN_FILE)
    for node, look, row in zip(network.nodes, looks, own, strict=True):
        x, y = points[node.id]
        picture = {
            "label": node.name,
            "x": x,
            "y": y,
            "size": look.size / 2,
        }  # Gephi's is a radius.
        rows.append(picture | {"color": look.color} | row | {flat.NODE_ID: node.id})
    if rows:
        # Gephi warns about every attribute of the graph itself.
        rows[0][flat.HEADER] = flat.header(network)
    return rows


def _link_rows(network: Network, looks: list[LinkStyle]) -> list[flat.Attributes]:
    rows = []
    for order, (link, look) in enumerate(zip(network.links, looks, strict=True)):
        picture = {"label": look.label, "weight": max(_THINNEST, float(look.width))}
        rows.append(
            picture | {"color": look.color} | flat.link_attributes(link, order, flat.IN_FILE)
        )
    return rows


def _report(spelled: Mapping[str, str], keys: list[Columns], notices: list[str]) -> None:
    changed = [name for name, spelling in spelled.items() if name != spelling]
    changed += [name for columns in keys for name in columns.respelled]
    if changed:
        notices.append(
            f"Respelled {counted(len(changed), 'name')} in the XML: "
            f"{listed(changed)}. Reading the file restores them."
        )
    if as_text := [name for columns in keys for name in columns.as_text]:
        notices.append(f"GraphML has no type for {listed(as_text)}: written as lists or text.")
