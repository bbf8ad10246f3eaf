"""Find the labels, coordinates and link ids among the attributes of a general graph."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from sndlib_io.attributes.flat import is_flattened
from sndlib_io.attributes.restore import restore
from sndlib_io.model.draft import Draft
from sndlib_io.model.globe import fits_the_globe
from sndlib_io.model.names import fill_link_ids
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import BadNumber, as_name, real
from sndlib_io.wording import counted, in_full

_DEGREES = (("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))
_DEGREE_SYSTEMS = re.compile(r"\b(4326|4258|4269|crs84|longlat|latlong)\b|^wgs ?84$", re.I)

_Points = dict[str, tuple[float, float]]


@dataclass(slots=True)
class Drawing:
    """What yEd keeps outside the attributes."""

    centres: _Points = field(default_factory=dict)
    """By node id, with y down."""
    labels: dict[int, str] = field(default_factory=dict)
    """By the identity of the node or link, because links may have no id yet."""


def interpret(draft: Draft, *, directed: bool, drawing: Drawing | None = None) -> None:
    """Move what the model has fields for out of `attributes`. Link ids may be empty or repeat."""
    network = draft.network
    drawing = drawing or Drawing()
    if is_flattened(network):
        restore(draft, drawing.labels)
        _take_added_degrees(network)
        return
    spellings = _spellings(network.nodes)
    _take_labels(network, spellings, drawing)
    _take_coordinates(network, spellings, drawing)
    _take_link_ids(network.links)
    draft.streets = directed and (
        "crs" in network.attributes or any("osmid" in link.attributes for link in network.links)
    )


def _spellings(nodes: list[Node]) -> dict[str, str]:
    """How each attribute name in lower case is spelled in this graph."""
    names = {name for node in nodes for name in node.attributes}
    return {name.strip().lower(): name for name in sorted(names)}


def _take_labels(network: Network, spellings: dict[str, str], drawing: Drawing) -> None:
    names = [spellings[name] for name in ("label", "name") if name in spellings]
    if len(names) == 2 and _are_kinds(
        *([n.attributes.get(x) for n in network.nodes] for x in names)
    ):
        names = names[1:]
    for node in network.nodes:
        node.label = drawing.labels.get(id(node))
        for name in names:
            if node.label is None and name in node.attributes:
                node.label = as_name(node.attributes.pop(name)).strip() or None
    if drawing.labels:
        for link in network.links:
            if id(link) in drawing.labels:
                link.attributes.setdefault("label", drawing.labels[id(link)])


def _are_kinds(labels: list[Any], names: list[Any]) -> bool:
    """Whether the labels say what a node is and the names which, as in Neo4j's exports."""
    kinds, distinct = ({str(value) for value in values if value} for values in (labels, names))
    if all(kind.startswith(":") for kind in kinds):
        return True
    return len(distinct) >= 2 * len(kinds) and 2 * len(kinds) <= sum(map(bool, labels))


def _take_added_degrees(network: Network) -> None:
    """Degrees that someone added to a graph that we wrote, under any of their usual names."""
    spellings = _spellings(network.nodes)
    for pair in _DEGREES:
        names = [spellings[name] for name in pair if name in spellings]
        points = _points(network, names) if len(names) == 2 else {}
        if not (points := {node: at for node, at in points.items() if fits_the_globe(*at)}):
            continue
        in_pixels = [node for node in network.nodes if node.x is not None and node.id not in points]
        if network.coordinates == "pixel" and in_pixels:
            network.notices.append(
                f"The {' and '.join(names)} are not used, because they are missing at "
                f"{in_full([node.name for node in in_pixels])}."
            )
            return
        network.coordinates, network.drawn = "geographic", False
        _place(network, points, names)


def _take_coordinates(network: Network, spellings: dict[str, str], drawing: Drawing) -> None:
    for pair in _DEGREES:
        names = [spellings[name] for name in pair if name in spellings]
        points = _points(network, names) if len(names) == 2 else {}
        points = {node: point for node, point in points.items() if fits_the_globe(*point)}
        if points and (len(points) == len(network.nodes) or not drawing.centres):
            network.coordinates = "geographic"
            _place(network, points, names)
            return
    if drawing.centres:
        network.drawn = True
        _place(network, drawing.centres, [])
        return
    for wanted in (("x", "y"), ("pos",)):
        names = [spellings[name] for name in wanted if name in spellings]
        if len(names) == len(wanted) and (points := _points(network, names)):
            in_degrees = _DEGREE_SYSTEMS.search(str(network.attributes.get("crs", "")))
            if in_degrees and all(fits_the_globe(*point) for point in points.values()):
                network.coordinates = "geographic"
            elif "shape_type" not in spellings:  # With it, networkx has passed on yEd's y.
                points = {node: (x, 0.0 - y) for node, (x, y) in points.items()}
            _place(network, points, names)
            return


def _points(network: Network, names: list[str]) -> _Points:
    points = {}
    pick = itemgetter(*names)
    for node in network.nodes:
        try:
            values: Any = pick(node.attributes)
            if isinstance(values, str):
                values = re.findall(r"[^\s,;()\[\]!]+", values)
            points[node.id] = _coordinate(values[0]), _coordinate(values[1])
        except (LookupError, TypeError, BadNumber):
            continue
    return points


def _coordinate(value: Any) -> float:
    return real(value.replace(",", ".") if isinstance(value, str) else value)


def _place(network: Network, points: _Points, names: list[str]) -> None:
    unusable = []
    for node in network.nodes:
        if node.id in points:
            node.x, node.y = points[node.id]
            for name in names:
                del node.attributes[name]
        elif any(name in node.attributes for name in names):
            unusable.append(node.name)
    if unusable:
        network.notices.append(
            f"The {' and '.join(names)} of {counted(len(unusable), 'node')} cannot be used as "
            f"coordinates: {in_full(unusable)}."
        )


def _take_link_ids(links: list[Link]) -> None:
    given = Counter(link.id for link in links if link.id)
    if len(given) == len(links):
        return
    # networkx numbers the edges between each two nodes from 0, which identifies nothing.
    mere_keys = len(given) < given.total() and all(name.isdigit() for name in given)
    for link in links:
        if mere_keys or not link.id:
            link.id = as_name(link.attributes.pop("id", ""))
    fill_link_ids(links)
