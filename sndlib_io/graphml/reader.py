"""Parse GraphML in one pass."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sndlib_io.attributes.flat import NODE_ID
from sndlib_io.attributes.interpret import Drawing, interpret
from sndlib_io.files.xml_input import Element, XmlStream, local_name
from sndlib_io.graphml.keys import Decoder, Key
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import BadNumber, real
from sndlib_io.wording import counted, in_full

_LABELS = ("{*}NodeLabel", "{*}EdgeLabel", "{*}Label.Text", "{*}Label")
_BOXES = ("{*}Geometry", "{*}RectD")
_YED_LIVE_STATE = "}attr.uri"


def parse_graphml(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    return _Parser(text, network).parse()


class _Parser:
    """Attributes hold key ids and raw text until the end, because keys may follow the graph."""

    def __init__(self, text: str, network: Network) -> None:
        self.network = network
        self.draft = Draft(network)
        self.xml = XmlStream(text, network.file)
        self.names = self.xml.names
        self.keys: list[Key] = []
        self.drawing = Drawing()
        self.groups: set[str] = set()
        self.graphs = 0
        self.hyperedges = 0
        self.foreign: list[str] = []
        """Elements that look like nodes or edges, but belong to another vocabulary."""
        self.directed = False

    def parse(self) -> Draft:
        for element in self.xml.children(self.xml.root, ["graph"]):
            name = self.names[element.tag]
            if name == "key":
                self._key(element)
            elif name == "graph":
                self.graphs += 1
                if self.graphs == 1:
                    self.directed = element.get("edgedefault") == "directed"
                    self._contents(self.xml.children(element), self.network)
        if not self.graphs:
            raise self.draft.error("the GraphML has no <graph>", "Export the graph again.", 1)
        self._decode()
        self._report()
        self.draft.check_link_ends(
            self.draft.unique_ids("node", self.network.nodes, self.draft.node_lines)
        )
        self._dissolve_groups()
        interpret(self.draft, directed=self.directed, drawing=self.drawing)
        return self.draft

    def _key(self, element: Element) -> None:
        key_id = element.get("id", "")
        is_state = any(n == "yfiles.type" or n.endswith(_YED_LIVE_STATE) for n in element.attrib)
        title = None if is_state else element.get("attr.name", key_id)
        key = Key(key_id, element.get("for", "all"), title, element.get("attr.type", "").lower())
        for default in element.iterchildren("{*}default"):
            key.default = "" if len(default) else (default.text or "").strip()
        self.keys.append(key)

    def _contents(self, elements: Iterable[Element], owner: Node | Link | Network) -> None:
        names, attributes = self.names, owner.attributes
        for element in elements:
            name = names[element.tag]
            if name == "data":
                if not len(element):
                    attributes[element.get("key", "")] = element.text or ""
                elif not isinstance(owner, Network):
                    self._drawing(element, owner)
            elif name == "edge":
                self._edge(element)
            elif name == "node":
                self._node(element)
            elif name == "graph":
                if isinstance(owner, Node):
                    self.groups.add(owner.id)
                self._contents(element, Network())
            elif name == "hyperedge":
                self.hyperedges += 1
            elif name.endswith(("}node", "}edge")):
                self.foreign.append(f"<{local_name(element)}> on line {self.xml.line(element)}")

    def _node(self, element: Element) -> None:
        node = Node(element.get("id"))
        if not node.id:
            raise self.xml.error("a <node> has no id", 'Add id="...".', element)
        self.network.nodes.append(node)
        self.draft.node_lines.append(self.xml.line(element))
        self._contents(element, node)

    def _edge(self, element: Element) -> None:
        link = Link(element.get("id", ""), element.get("source"), element.get("target"))
        if link.source is None or link.target is None:
            end = "source" if link.source is None else "target"
            raise self.xml.error(f"an <edge> has no {end}", f'Add {end}="...".', element)
        self.network.links.append(link)
        self.draft.link_lines.append(self.xml.line(element))
        self._contents(element, link)

    def _drawing(self, data: Element, owner: Node | Link) -> None:
        """Markup inside <data> is a drawing, in yEd's vocabulary or in yEd Live's."""
        for element in data.iter(*_LABELS, *_BOXES):
            name = local_name(element)
            if "Label" in name:
                text = element.get("Text") if name == "Label" else element.text
                if text := " ".join((text or "").split()):
                    self.drawing.labels.setdefault(id(owner), text)
            elif isinstance(owner, Node):
                self.drawing.centres.setdefault(owner.id, self._centre(element))

    def _centre(self, element: Element) -> tuple[float, float]:
        box = {side.lower(): value for side, value in element.items()}
        try:
            x = real(real(box.get("x", 0)) + real(box.get("width", 0)) / 2)
            y = real(real(box.get("y", 0)) + real(box.get("height", 0)) / 2)
        except BadNumber as bad:
            cause = f"a side of <{local_name(element)}> {bad}"
            raise self.xml.error(cause, bad.remedy, element) from None
        return x, y

    def _decode(self) -> None:
        network = self.network
        ours = any(key.name == NODE_ID for key in self.keys)
        scopes: dict[str, Any] = {"node": network.nodes, "edge": network.links, "graph": [network]}
        for scope, elements in scopes.items():
            decoder = Decoder(self.keys, scope, keep_empty=ours)
            for element in elements:
                element.attributes = decoder.decode(element.attributes)
            network.notices += decoder.notices()

    def _report(self) -> None:
        notices = self.network.notices
        if self.graphs > 1:
            notices.append(f"The file holds {self.graphs} graphs. Only the first is read.")
        if self.foreign:
            notices.append(
                f"Left out {counted(len(self.foreign), 'element')} of another XML namespace: "
                f"{in_full(self.foreign)}."
            )
        if self.hyperedges:
            notices.append(
                f"Left out {counted(self.hyperedges, 'hyperedge')}: a link has exactly two ends."
            )

    def _dissolve_groups(self) -> None:
        """A group is a frame around nodes, unless a link ends at it."""
        if not self.groups:
            return
        network = self.network
        ends = {end for link in network.links for end in (link.source, link.target)}
        frames = self.groups - ends
        linked = [
            self.drawing.labels.get(id(node), node.id)
            for node in network.nodes
            if node.id in self.groups and node.id in ends
        ]
        kept = [index for index, node in enumerate(network.nodes) if node.id not in frames]
        network.nodes = [network.nodes[index] for index in kept]
        self.draft.node_lines = [self.draft.node_lines[index] for index in kept]
        if frames:
            network.notices.append(
                f"Left out the frames of {counted(len(frames), 'group')}; the nodes in them stay."
            )
        if linked:
            network.notices.append(
                f"Links end at {counted(len(linked), 'group')} ({in_full(linked)}). Each is read "
                "as a node of its own, not joined to its members: attach the links to a member."
            )
