"""Parse SNDlib's XML format."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from sndlib_io.files.xml import MAX_DEPTH, XmlParser
from sndlib_io.model import numbers
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import AdmissiblePath, Demand, Link, Module, Network, Node
from sndlib_io.model.numbers import BadNumber
from sndlib_io.sndlib.rules import settle
from sndlib_io.wording import counted, listed, quoted

T = TypeVar("T")

_CHILDREN = {
    "network": {"meta", "networkStructure", "demands"},
    "networkStructure": {"nodes", "links"},
    "nodes": {"node"},
    "node": {"coordinates"},
    "links": {"link"},
    "link": {
        *("source", "target", "routingCost", "setupCost"),
        *("preInstalledModule", "additionalModules"),
    },
    "demands": {"demand"},
    "demand": {
        *("source", "target", "routingUnit", "demandValue", "admissiblePaths", "maxPathLength"),
    },
}


@dataclass(slots=True)
class _Element:
    name: str
    attributes: dict[str, str]
    line: int
    text: str = ""
    children: list[_Element] = field(default_factory=list)

    def find(self, name: str) -> _Element | None:
        for child in self.children:
            if child.name == name:
                return child
        return None

    def below(self, name: str) -> list[_Element]:
        """The children of the child called `name`."""
        child = self.find(name)
        return child.children if child else []


def parse_sndlib_xml(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    return _Parser(text, network).parse()


class _Parser(XmlParser):
    """Builds a small tree for each node, link and demand, and drops it once it is converted."""

    def __init__(self, text: str, network: Network) -> None:
        super().__init__(text, network)
        self.stack = [_Element("", {}, 0)]
        self.comments: list[str] = []
        self.unknown: list[str] = []
        self.declared: bool | None = None

    def parse(self) -> Draft:
        self.parser.CommentHandler = self.comments.append
        self.run()
        root = self.stack[0].children[0]
        self._child(root, "networkStructure")
        self.network.meta = {entry.name: entry.text for entry in root.below("meta")}
        if self.unknown:
            self.network.notices.append(
                f"Left out {counted(len(self.unknown), 'element')} that SNDlib does not define: "
                f"{listed(self.unknown, 3)}."
            )
        settle(self.draft, self.comments, self.declared)
        return self.draft

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self.stack) > MAX_DEPTH:
            raise self.too_deep()
        self.stack.append(_Element(self.names[tag], attributes, self.line()))
        self.pieces.clear()

    def _end(self, _: str) -> None:
        element = self.stack.pop()
        element.text = "".join(self.pieces).strip()
        self.pieces.clear()
        parent = self.stack[-1]
        allowed = _CHILDREN.get(parent.name)
        if allowed and element.name not in allowed:
            self.unknown.append(f"<{element.name}> on line {element.line}")
        elif parent.name == "nodes":
            self._node(element)
        elif parent.name == "links":
            self._link(element)
        elif parent.name == "demands":
            self._demand(element)
        else:
            parent.children.append(element)
            if element.name == "nodes" and (kind := element.attributes.get("coordinatesType")):
                self.declared = kind.strip().lower().startswith("geo")

    def _node(self, element: _Element) -> None:
        node = Node(self._id(element))
        if point := element.find("coordinates"):
            node.x = self._number(point, "x", numbers.real)
            node.y = self._number(point, "y", numbers.real)
        self.network.nodes.append(node)
        self.draft.node_lines.append(element.line)

    def _link(self, element: _Element) -> None:
        link = Link(self._id(element), *self._ends(element))
        link.routing_cost = self._optional(element, "routingCost", numbers.amount, 0.0)
        link.setup_cost = self._optional(element, "setupCost", numbers.amount, 0.0)
        if installed := element.find("preInstalledModule"):
            link.preinstalled_capacity = self._number(installed, "capacity", numbers.amount)
            link.preinstalled_cost = self._number(installed, "cost", numbers.amount)
        link.modules = tuple(
            Module(
                self._number(module, "capacity", numbers.capacity),
                self._number(module, "cost", numbers.amount),
            )
            for module in element.below("additionalModules")
        )
        self.network.links.append(link)
        self.draft.link_lines.append(element.line)

    def _demand(self, element: _Element) -> None:
        demand = Demand(
            self._id(element),
            *self._ends(element),
            self._number(element, "demandValue", numbers.amount),
            self._optional(element, "routingUnit", numbers.positive_whole, 1),
            self._optional(element, "maxPathLength", numbers.hop_limit, None),
        )
        demand.paths = tuple(map(self._path, element.below("admissiblePaths")))
        self.network.demands.append(demand)
        self.draft.demand_lines.append(element.line)

    def _path(self, element: _Element) -> AdmissiblePath:
        self._child(element, "linkId")
        return AdmissiblePath(self._id(element), tuple(link.text for link in element.children))

    def _id(self, element: _Element) -> str:
        if name := element.attributes.get("id", "").strip():
            return name
        raise self.draft.error(f"a <{element.name}> has no id", 'Add id="...".', element.line)

    def _ends(self, element: _Element) -> tuple[str, str]:
        return self._child(element, "source").text, self._child(element, "target").text

    def _child(self, element: _Element, name: str) -> _Element:
        if child := element.find(name):
            return child
        remedy = "Add it, as in SNDlib's network schema."
        raise self.draft.error(f"{_called(element)} has no <{name}>", remedy, element.line)

    def _optional(self, element: _Element, name: str, convert: Callable[[str], T], default: T) -> T:
        return self._number(element, name, convert) if element.find(name) else default

    def _number(self, element: _Element, name: str, convert: Callable[[str], T]) -> T:
        child = self._child(element, name)
        try:
            return convert(child.text)
        except BadNumber as bad:
            cause = f"<{name}> of {_called(element)} {bad}"
            raise self.draft.error(cause, bad.remedy, child.line) from None


def _called(element: _Element) -> str:
    name = element.attributes.get("id")
    return f"{element.name} {quoted(name)}" if name else f"<{element.name}>"
