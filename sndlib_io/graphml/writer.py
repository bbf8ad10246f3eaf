"""Write a network as GraphML that is both a picture and a complete record."""

from __future__ import annotations

from collections.abc import Mapping

from sndlib_io.attributes import flat
from sndlib_io.attributes.escapes import escape_name, quote, spell_first
from sndlib_io.drawing.layout import positions
from sndlib_io.drawing.styles import LinkStyle, NodeStyle, default_link_style, default_node_style
from sndlib_io.graphml import yed
from sndlib_io.graphml.columns import Columns
from sndlib_io.model.network import Network
from sndlib_io.wording import counted, listed

_NAMESPACE = 'xmlns="http://graphml.graphdrawing.org/xmlns"'
_THINNEST = 0.1
"""Gephi drops an edge whose weight is 0."""


def format_graphml(
    network: Network,
    viewer: bool,
    node_styles: Mapping[str, NodeStyle],
    link_styles: Mapping[str, LinkStyle],
    notices: list[str],
) -> str:
    """With `viewer`, add what yEd and Gephi need and the GraphML schema forbids."""
    points = positions(network)
    node_looks = [node_styles.get(n.id) or default_node_style(n) for n in network.nodes]
    link_looks = [link_styles.get(k.id) or default_link_style(k) for k in network.links]
    node_rows = _node_rows(network, points, node_looks)
    link_rows = _link_rows(network, link_looks)
    graph_row = flat.IN_FILE.graph.protect(network.attributes)
    graph_keys = Columns("graph", [graph_row], tokens=not viewer)
    node_keys = Columns("node", node_rows, tokens=not viewer)
    link_keys = Columns("edge", link_rows, tokens=not viewer)
    ids = [node.id for node in network.nodes] + [link.id for link in network.links]
    spelled = {name: escape_name(name, token=not viewer) for name in ids}
    _report(spelled, [graph_keys, node_keys, link_keys], notices)

    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f"<graphml {_NAMESPACE} {yed.NAMESPACE}>" if viewer else f"<graphml {_NAMESPACE}>",
        *graph_keys.declarations,
        *node_keys.declarations,
        *link_keys.declarations,
        *(yed.KEYS if viewer else ()),
        '<graph id="G" edgedefault="undirected">',
        *graph_keys.data(graph_row),
    ]
    # The drawing comes first in each element: networkx lets later data overwrite its x and y.
    for node, look, row in zip(network.nodes, node_looks, node_rows, strict=True):
        drawing = [yed.node_graphics(node.name, points[node.id], look)] if viewer else []
        parts = [f"<node id={quote(spelled[node.id])}>", *drawing, *node_keys.data(row)]
        lines.append("\n  ".join(parts) + "\n</node>")
    bends = yed.bends(network.links, points)
    for link, style, row in zip(network.links, link_looks, link_rows, strict=True):
        name, source, target = (quote(spelled[i]) for i in (link.id, link.source, link.target))
        if link.id in bends and _is_odd_integer(link.id):
            name = quote(spell_first(link.id, token=not viewer))
        # Gephi merges parallel edges unless this attribute tells them apart.
        apart = f" label={name}" if viewer and link.id in bends else ""
        drawing = [yed.link_graphics(style, row["weight"], bends.get(link.id))] if viewer else []
        parts = [f"<edge id={name} source={source} target={target}{apart}>", *drawing]
        lines.append("\n  ".join([*parts, *link_keys.data(row)]) + "\n</edge>")
    return "\n".join([*lines, "</graph>", "</graphml>", ""])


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
