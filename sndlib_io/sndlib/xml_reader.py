"""Parse SNDlib's XML format."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from sndlib_io.errors import InputError
from sndlib_io.files.xml_input import Element, XmlStream, local_name
from sndlib_io.model import numbers
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import AdmissiblePath, Demand, Link, Module, Network, Node
from sndlib_io.model.numbers import BadNumber
from sndlib_io.sndlib.rules import settle
from sndlib_io.wording import counted, in_full, quoted

T = TypeVar("T")

_SECTIONS = ("networkStructure", "nodes", "links", "demands")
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


_COMMENT = re.compile(r"<!--(.*?)-->", re.S)
_COMMENTS_WITHIN = 2**14


def parse_sndlib_xml(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    parser = _Parser(text, network)
    parser.parse()
    settle(parser.draft, _COMMENT.findall(text, 0, _COMMENTS_WITHIN), parser.declared)
    return parser.draft


class _Parser:
    def __init__(self, text: str, network: Network) -> None:
        self.network = network
        self.draft = Draft(network)
        self.xml = XmlStream(text, network.file)
        self.unknown: list[str] = []
        self.declared: bool | None = None
        """Whether the file says that its coordinates are degrees; None if it does not say."""
        self.has_structure = False

    def parse(self) -> None:
        self._section(self.xml.root, "network")
        if not self.has_structure:
            raise self._missing(self.xml.root, "networkStructure")
        if self.unknown:
            self.network.notices.append(
                f"Left out {counted(len(self.unknown), 'element')} that SNDlib does not define: "
                f"{in_full(self.unknown)}."
            )

    def _section(self, parent: Element, kind: str) -> None:
        self.has_structure |= kind == "networkStructure"
        if kind == "nodes" and (coordinates := parent.get("coordinatesType")):
            self.declared = coordinates.strip().lower().startswith("geo")
        entries = {"node": self._node, "link": self._link, "demand": self._demand}
        for name, element in self._known(self.xml.children(parent, _SECTIONS), kind):
            if name in entries:
                entries[name](self._fields(element))
            elif name == "meta":
                self.network.meta = {local_name(entry): _text(entry) for entry in element}
            else:
                self._section(element, name)

    def _known(self, elements: Iterable[Element], parent: str) -> Iterator[tuple[str, Element]]:
        allowed = _CHILDREN.get(parent)
        for element in elements:
            name = self.xml.names[element.tag]
            if allowed is None or name in allowed:
                yield name, element
            else:
                self.unknown.append(f"<{local_name(element)}> on line {self.xml.line(element)}")

    def _fields(self, element: Element) -> _Fields:
        children: dict[str, Element] = {}
        for name, child in self._known(element, self.xml.names[element.tag]):
            if children.setdefault(name, child) is not child:
                cause = f"{_called(element)} has <{name}> twice"
                raise self.xml.error(cause, "Remove one of them.", child)
        return _Fields(element, children)

    def _node(self, fields: _Fields) -> None:
        node = Node(self._id(fields.element))
        if "coordinates" in fields.children:
            point = self._fields(fields.children["coordinates"])
            node.x = self._number(point, "x", numbers.real)
            node.y = self._number(point, "y", numbers.real)
        self.network.nodes.append(node)
        self.draft.node_lines.append(self.xml.line(fields.element))

    def _link(self, fields: _Fields) -> None:
        link = Link(self._id(fields.element), *self._ends(fields))
        link.routing_cost = self._optional(fields, "routingCost", numbers.amount, 0.0)
        link.setup_cost = self._optional(fields, "setupCost", numbers.amount, 0.0)
        if "preInstalledModule" in fields.children:
            installed = self._fields(fields.children["preInstalledModule"])
            link.preinstalled_capacity = self._number(installed, "capacity", numbers.amount)
            link.preinstalled_cost = self._number(installed, "cost", numbers.amount)
        link.modules = tuple(
            Module(
                self._number(module, "capacity", numbers.capacity),
                self._number(module, "cost", numbers.amount),
            )
            for module in map(self._fields, fields.children.get("additionalModules", ()))
        )
        self.network.links.append(link)
        self.draft.link_lines.append(self.xml.line(fields.element))

    def _demand(self, fields: _Fields) -> None:
        demand = Demand(
            self._id(fields.element),
            *self._ends(fields),
            self._number(fields, "demandValue", numbers.amount),
            self._optional(fields, "routingUnit", numbers.positive_whole, 1),
            self._optional(fields, "maxPathLength", numbers.hop_limit, None),
        )
        demand.paths = tuple(map(self._path, fields.children.get("admissiblePaths", ())))
        self.network.demands.append(demand)
        self.draft.demand_lines.append(self.xml.line(fields.element))

    def _path(self, element: Element) -> AdmissiblePath:
        if element.find("{*}linkId") is None:
            raise self._missing(element, "linkId")
        return AdmissiblePath(self._id(element), tuple(map(_text, element)))

    def _id(self, element: Element) -> str:
        if name := element.get("id", "").strip():
            return str(name)
        raise self.xml.error(f"a <{local_name(element)}> has no id", 'Add id="...".', element)

    def _ends(self, fields: _Fields) -> tuple[str, str]:
        return _text(self._child(fields, "source")), _text(self._child(fields, "target"))

    def _child(self, fields: _Fields, name: str) -> Element:
        if name not in fields.children:
            raise self._missing(fields.element, name)
        return fields.children[name]

    def _missing(self, element: Element, name: str) -> InputError:
        remedy = "Add it, as in SNDlib's network schema."
        return self.xml.error(f"{_called(element)} has no <{name}>", remedy, element)

    def _optional(self, fields: _Fields, name: str, convert: Callable[[str], T], default: T) -> T:
        return self._number(fields, name, convert) if name in fields.children else default

    def _number(self, fields: _Fields, name: str, convert: Callable[[str], T]) -> T:
        child = self._child(fields, name)
        try:
            return convert(_text(child))
        except BadNumber as bad:
            cause = f"<{name}> of {_called(fields.element)} {bad}"
            raise self.xml.error(cause, bad.remedy, child) from None


class _Fields(NamedTuple):
    element: Element
    children: dict[str, Element]


def _text(element: Element) -> str:
    return str(element.text or "").strip()


def _called(element: Element) -> str:
    name = element.get("id")
    return f"{local_name(element)} {quoted(name)}" if name else f"<{local_name(element)}>"
