"""Write SNDlib's XML format."""

from __future__ import annotations

import math

from lxml import etree

from sndlib_io.files.xml_input import Element
from sndlib_io.files.xml_output import Section, add, document
from sndlib_io.model.network import Demand, Link, Network, Node
from sndlib_io.sndlib.rules import comments_for
from sndlib_io.sndlib.subset import number, sndlib_subset


def format_sndlib_xml(network: Network, notices: list[str]) -> bytes:
    network = sndlib_subset(network, notices, xml=True)
    kind = "geographical" if network.coordinates == "geographic" else "pixel"
    meta = etree.Element("meta")
    for key, value in network.meta.items():
        add(meta, key, value)
    structure = [
        Section("nodes", map(_node, network.nodes), {"coordinatesType": kind}),
        Section("links", map(_link, network.links), {}),
    ]
    content = [
        *([meta] if network.meta else []),
        Section("networkStructure", structure, {}),
        Section("demands", map(_demand, network.demands), {}),
    ]
    root = Section("network", content, {"xmlns": "http://sndlib.zib.de/network", "version": "1.0"})
    return document(root, comments_for(network, declared=True))


def _add_numbers(parent: Element, **values: float) -> None:
    for name, value in values.items():
        add(parent, name, "INF" if math.isinf(value) else number(value))


def _between(tag: str, entry: Link | Demand) -> Element:
    element = etree.Element(tag, id=entry.id)
    add(element, "source", entry.source)
    add(element, "target", entry.target)
    return element


def _node(node: Node) -> Element:
    element = etree.Element("node", id=node.id)
    if node.x is not None and node.y is not None:
        _add_numbers(add(element, "coordinates"), x=node.x, y=node.y)
    return element


def _link(link: Link) -> Element:
    element = _between("link", link)
    if link.routing_cost:
        _add_numbers(element, routingCost=link.routing_cost)
    if link.setup_cost:
        _add_numbers(element, setupCost=link.setup_cost)
    if link.preinstalled_capacity or link.preinstalled_cost:
        installed = add(element, "preInstalledModule")
        _add_numbers(installed, capacity=link.preinstalled_capacity, cost=link.preinstalled_cost)
    if link.modules:
        modules = add(element, "additionalModules")
        for module in link.modules:
            _add_numbers(add(modules, "addModule"), capacity=module.capacity, cost=module.cost)
    return element


def _demand(demand: Demand) -> Element:
    element = _between("demand", demand)
    if demand.routing_unit != 1:
        add(element, "routingUnit", demand.routing_unit)
    _add_numbers(element, demandValue=demand.value)
    if demand.paths:
        paths = add(element, "admissiblePaths")
        for path in demand.paths:
            entry = add(paths, "admissiblePath", id=path.id)
            for link in path.links:
                add(entry, "linkId", link)
    if demand.max_hops:
        add(element, "maxPathLength", demand.max_hops)
    return element
