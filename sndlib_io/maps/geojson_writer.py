"""Write a network as GeoJSON that is both a map and a complete record. `own_geojson` reads it."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from typing import Any

from sndlib_io.attributes import flat
from sndlib_io.attributes.flat import Attributes
from sndlib_io.attributes.kinds import Kind, as_json, columns_of, kind_of, survives_json
from sndlib_io.drawing.styles import LinkStyle, NodeStyle
from sndlib_io.maps.placing import line_of
from sndlib_io.model.courses import Place, unwrapped
from sndlib_io.model.network import Link, Network
from sndlib_io.wording import listed

ABOUT = "sndlib_attributes"
"""The member of the collection that holds the network's own attributes."""


def format_geojson(
    network: Network,
    places: Mapping[str, Place],
    node_looks: list[NodeStyle],
    link_looks: list[LinkStyle],
    notices: list[str],
) -> bytes:
    """Lines come first, so that points are drawn over them."""
    lines = [line_string(link, places) for link in network.links]
    links = list(map(_link_row, network.links, range(len(lines)), link_looks, lines))
    rows = _typed([links, _node_rows(network, node_looks)], notices)
    shapes: list[Attributes] = [{"type": "LineString", "coordinates": line} for line in lines]
    shapes += [{"type": "Point", "coordinates": places[node.id]} for node in network.nodes]
    features = ",\n".join(
        _dumps({"type": "Feature", "properties": row, "geometry": shape})
        for row, shape in zip(rows, shapes, strict=True)
    )
    head: Attributes = {"type": "FeatureCollection", "name": network.name or "network"}
    if network.attributes:
        (head[ABOUT],) = _typed([[flat.IN_MAP.graph.protect(network.attributes)]], notices)
    text = f'{_dumps(head)[:-1]},"features":[\n{features}\n]}}\n'
    return text.encode(errors="backslashreplace")  # which is JSON's spelling of a lone surrogate


def line_string(link: Link, places: Mapping[str, Place]) -> list[Place]:
    """A GIS joins points on a flat map, so a line over the 180th meridian goes on beyond 180."""
    line = unwrapped(line_of(link, places))
    turns = math.floor((min(line)[0] + 180) / 360)
    return [(x - 360 * turns, y) for x, y in line]


def _link_row(link: Link, order: int, look: LinkStyle, line: list[Place]) -> Attributes:
    row: Attributes = {"id": link.id, "source": link.source, "target": link.target}
    row |= {"label": look.label, "weight": float(look.width), "color": look.color}
    row |= flat.link_attributes(link, order, flat.IN_MAP)
    if tuple(line) == link.course:
        del row[flat.COURSE]
    else:
        row.setdefault(flat.COURSE, "[]")
    return row | {"stroke": look.color, "stroke-width": float(look.width)}


def _node_rows(network: Network, looks: list[NodeStyle]) -> list[Attributes]:
    rows = []
    own = flat.node_attributes(network, flat.IN_MAP)
    for node, look, row in zip(network.nodes, looks, own, strict=True):
        size = "large" if look.shape == "rectangle" else "small"
        picture = {"color": look.color, "marker-color": look.color, "marker-size": size}
        rows.append({"id": node.id} | row | picture)
    if rows:  # A GIS keeps only what the features hold.
        rows[0][flat.HEADER] = flat.header(network)
    return rows


def _typed(groups: list[list[Attributes]], notices: list[str]) -> list[Attributes]:
    """All their rows, with one type for each name: a GIS reads lines and points into one table.
    What has no such type becomes JSON text. Where two groups disagree, the later one's does."""
    columns = list(map(columns_of, groups))
    taken: dict[str, Kind] = {}
    typed, as_text = [], []
    for rows, own in zip(groups, columns, strict=True):
        kinds = {}
        for name, column in own.items():
            kind = _kind([value for group in columns for value in group.get(name, ())])
            kind = _kind(column) if kind == "json" else kind
            kinds[name] = kind if taken.setdefault(name, kind) == kind else "json"
            if kinds[name] == "json" and not survives_json(column):
                as_text.append(name)
        typed += [dict(_property(name, row[name], kinds[name]) for name in row) for row in rows]
    if as_text:
        notices.append(f"GeoJSON has no type for {listed(as_text)}: written as lists or text.")
    return typed


def _kind(column: list[Any]) -> Kind:
    kind = kind_of(column)
    return "json" if kind == "double" and not all(map(math.isfinite, column)) else kind


def _property(name: str, value: Any, kind: Kind) -> tuple[str, Any]:
    value = flat.plain(value)
    if kind == "json":
        return flat.JSON + name, as_json(value)
    return name, float(value) if kind == "double" else value


def _dumps(content: Attributes) -> str:
    return json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
