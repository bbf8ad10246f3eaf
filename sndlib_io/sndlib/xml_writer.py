"""Write SNDlib's XML format."""

from __future__ import annotations

import math
from collections.abc import Iterable

from sndlib_io.attributes.escapes import markup
from sndlib_io.model.network import Demand, Link, Network, Node
from sndlib_io.sndlib.rules import comments_for
from sndlib_io.sndlib.subset import number, sndlib_subset

Lines = list[str]


def format_sndlib_xml(network: Network, notices: list[str]) -> str:
    network = sndlib_subset(network, notices, xml=True)
    kind = "geographical" if network.coordinates == "geographic" else "pixel"
    meta = [_leaf(key, markup(value)) for key, value in network.meta.items()]
    structure = [
        _element("nodes", map(_node, network.nodes), f' coordinatesType="{kind}"'),
        _element("links", map(_link, network.links)),
    ]
    content = [
        _element("meta", meta) if meta else [],
        _element("networkStructure", structure),
        _element("demands", map(_demand, network.demands)),
    ]
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        *(f"<!-- {comment} -->" for comment in comments_for(network, declared=True)),
        *_element("network", content, ' xmlns="http://sndlib.zib.de/network" version="1.0"'),
    ]
    return "\n".join([*lines, ""])


def _element(name: str, children: Iterable[Lines], attributes: str = "") -> Lines:
    inner = [f" {line}" for child in children for line in child]
    return [f"<{name}{attributes}>", *inner, f"</{name}>"] if inner else [f"<{name}{attributes}/>"]


def _leaf(name: str, text: object) -> Lines:
    return [f"<{name}>{text}</{name}>"]


def _number(name: str, value: float) -> Lines:
    return _leaf(name, "INF" if math.isinf(value) else number(value))


def _module(name: str, capacity: float, cost: float) -> Lines:
    return _element(name, [_number("capacity", capacity), _number("cost", cost)])


def _node(node: Node) -> Lines:
    children = []
    if node.x is not None and node.y is not None:
        children.append(_element("coordinates", [_number("x", node.x), _number("y", node.y)]))
    return _element("node", children, f' id="{node.id}"')


def _link(link: Link) -> Lines:
    children = [_leaf("source", link.source), _leaf("target", link.target)]
    if link.routing_cost:
        children.append(_number("routingCost", link.routing_cost))
    if link.setup_cost:
        children.append(_number("setupCost", link.setup_cost))
    if link.preinstalled_capacity or link.preinstalled_cost:
        installed = link.preinstalled_capacity, link.preinstalled_cost
        children.append(_module("preInstalledModule", *installed))
    if link.modules:
        modules = (_module("addModule", module.capacity, module.cost) for module in link.modules)
        children.append(_element("additionalModules", modules))
    return _element("link", children, f' id="{link.id}"')


def _demand(demand: Demand) -> Lines:
    children = [_leaf("source", demand.source), _leaf("target", demand.target)]
    if demand.routing_unit != 1:
        children.append(_leaf("routingUnit", demand.routing_unit))
    children.append(_number("demandValue", demand.value))
    if demand.paths:
        paths = (
            _element("admissiblePath", (_leaf("linkId", k) for k in path.links), f' id="{path.id}"')
            for path in demand.paths
        )
        children.append(_element("admissiblePaths", paths))
    if demand.max_hops:
        children.append(_leaf("maxPathLength", demand.max_hops))
    return _element("demand", children, f' id="{demand.id}"')
