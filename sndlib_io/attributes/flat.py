"""Express a network as nothing but node and edge attributes. `restore` is the inverse.

Other programs renumber ids, reorder edges and swap their ends, but they keep attributes.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from sndlib_io.model.network import Demand, Link, Network

HEADER = "sndlib_network"
NODE_ID = "sndlib_id"
"""Written to files only, so it also tells that the picture attributes are ours."""
LABELLED = "sndlib_labelled"
DEMANDS = "sndlib_demands"
MODULES = "sndlib_modules"
COURSE = "sndlib_course"
"""From the node that `LINK_SOURCE` names."""
LINK_ID = "link_id"
LINK_SOURCE = "link_source"
LINK_ORDER = "link_order"
LINK_AMOUNTS = {
    f"sndlib_{name}": name
    for name in ("preinstalled_capacity", "preinstalled_cost", "routing_cost", "setup_cost")
}
INPUT = "input_"
JSON = "json:"

Attributes = dict[str, Any]


@dataclass(frozen=True, slots=True)
class Reserved:
    """Names with a meaning of their own. An input attribute so named gets the prefix `input_`."""

    names: frozenset[str]
    aliases: frozenset[str] = frozenset()
    """A viewer takes these for one of `names`. We never write them, so when read they are kept."""

    def covers(self, name: str) -> bool:
        name = name.lower()
        while name.startswith(INPUT):
            name = name.removeprefix(INPUT)
        return (
            not name
            or name in self.names
            or name in self.aliases
            or name.startswith(("sndlib_", JSON))
        )

    def protect(self, attributes: Attributes) -> Attributes:
        return {
            INPUT + name if self.covers(name) else name: value
            for name, value in zip(map(str, attributes), attributes.values(), strict=True)
        }

    def original(self, name: str) -> str:
        return name.removeprefix(INPUT) if self.covers(name) else name


@dataclass(frozen=True, slots=True)
class Dialect:
    node: Reserved
    link: Reserved
    graph: Reserved
    pixel_names: tuple[str, str]
    y_sign: int


def _reserved(names: str, *aliases: str) -> Reserved:
    return Reserved(frozenset(names.split()), frozenset(aliases))


_NODE_NAMES = "label longitude latitude x y"
_LINK_NAMES = f"{LINK_ID} {LINK_SOURCE} {LINK_ORDER}"

IN_MEMORY = Dialect(
    _reserved(f"{_NODE_NAMES} name"), _reserved(_LINK_NAMES), _reserved(""), ("x", "y"), -1
)
IN_FILE = Dialect(
    _reserved(
        f"{_NODE_NAMES} pixel_x pixel_y id z size color r g b shape_type",
        "xpos",
        "ypos",
        "zpos",
        "nodelabel",
    ),
    _reserved(f"{_LINK_NAMES} id label weight color r g b", "edgelabel", "edge weight"),
    _reserved("id node_default edge_default"),
    ("pixel_x", "pixel_y"),
    1,
)
IN_MAP = Dialect(
    _reserved("label longitude latitude id color marker-color marker-size"),
    _reserved(f"{_LINK_NAMES} id source target label weight color stroke stroke-width"),
    _reserved(""),
    ("", ""),
    1,
)


def is_flattened(network: Network) -> bool:
    """Whether the attributes of a freshly parsed graph were written by this module."""
    return (
        HEADER in network.attributes
        or any(NODE_ID in node.attributes for node in network.nodes)
        or any(LINK_ORDER in k.attributes and LINK_SOURCE in k.attributes for k in network.links)
    )


def header(network: Network) -> str:
    content: Attributes = {"name": network.name, "coordinates": network.coordinates}
    if network.meta:
        content["meta"] = network.meta
    if network.drawn:
        content["drawn"] = True
    return _json(content)


def node_attributes(network: Network, dialect: Dialect) -> list[Attributes]:
    demands: dict[str, list[Attributes]] = {}
    for order, demand in enumerate(network.demands):
        demands.setdefault(demand.source, []).append(_demand(demand, order))
    rows = []
    for node in network.nodes:
        row: Attributes = {"label": node.name}
        if node.x is not None and node.y is not None:
            if network.coordinates == "geographic":
                row["longitude"], row["latitude"] = float(node.x), float(node.y)
            else:
                x_name, y_name = dialect.pixel_names
                row[x_name], row[y_name] = float(node.x), dialect.y_sign * node.y + 0.0
        row |= dialect.node.protect(node.attributes)
        if node.label == node.id:
            row[LABELLED] = True
        if node.id in demands:
            row[DEMANDS] = _json(demands[node.id])
        rows.append(row)
    return rows


def link_attributes(link: Link, order: int, dialect: Dialect) -> Attributes:
    row = {LINK_ID: link.id, LINK_SOURCE: link.source, LINK_ORDER: order}
    row |= dialect.link.protect(link.attributes)
    for name, field in LINK_AMOUNTS.items():
        if value := getattr(link, field):
            row[name] = float(value)
    if link.modules:
        row[MODULES] = _json([[module.capacity, module.cost] for module in link.modules])
    if link.course:
        row[COURSE] = _json(link.course)
    return row


def _demand(demand: Demand, order: int) -> Attributes:
    entry = {"order": order, "id": demand.id, "target": demand.target, "value": demand.value}
    if demand.routing_unit != 1:
        entry["routing_unit"] = demand.routing_unit
    if demand.max_hops is not None:
        entry["max_hops"] = demand.max_hops
    if demand.paths:
        entry["paths"] = [[path.id, *path.links] for path in demand.paths]
    return entry


def _json(content: object) -> str:
    return json.dumps(content, ensure_ascii=False, separators=(",", ":"), default=float)


def plain(value: Any) -> Any:
    """Python's own type for a numpy scalar or array."""
    return value.tolist() if hasattr(value, "tolist") else value
