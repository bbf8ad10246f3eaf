"""Parse GraphML in one pass, without building a tree."""

from __future__ import annotations

from typing import Any

from sndlib_io.attributes.flat import NODE_ID
from sndlib_io.attributes.interpret import Drawing, interpret
from sndlib_io.files.xml import MAX_DEPTH, XmlParser
from sndlib_io.graphml.keys import Decoder, Key
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import BadNumber, real
from sndlib_io.wording import counted, listed

_LABELS = frozenset(("NodeLabel", "EdgeLabel", "Label.Text"))


def parse_graphml(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    return _Parser(text, network).parse()


class _Parser(XmlParser):
    """Attributes hold key ids and raw text until the end, because keys may follow the graph."""

    def __init__(self, text: str, network: Network) -> None:
        super().__init__(text, network)
        self.keys: list[Key] = []
        self.owners: list[Node | Link | Network | Key | None] = [None]
        """For each open element outside <data>, what its data belongs to."""
        self.data_key: str | None = None
        """The key of the open <data> or <default>."""
        self.depth_in_data = 0
        self.has_markup = False
        self.in_label = False
        self.drawing = Drawing()
        self.groups: set[str] = set()
        self.graphs = 0
        self.hyperedges = 0
        self.directed = False

    def parse(self) -> Draft:
        self.run()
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

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = self.names[tag]
        if self.data_key is not None:
            self._start_markup(name, attributes)
        elif name == "data" or name == "default":
            self.data_key = attributes.get("key", "")
            self.has_markup = False
            self.pieces.clear()
        elif len(self.owners) > MAX_DEPTH:
            raise self.too_deep()
        elif self.owners[-1] is None and len(self.owners) > 2:
            self.owners.append(None)
        elif name == "edge":
            self._edge(attributes)
        elif name == "node":
            self._node(attributes)
        else:
            self.owners.append(self._other(name, attributes))

    def _end(self, _: str) -> None:
        key = self.data_key
        if key is None:
            self.owners.pop()
        elif self.depth_in_data:
            self.depth_in_data -= 1
            if self.in_label:
                self._end_label()
        else:
            self.data_key = None
            owner = self.owners[-1]
            if owner is None or self.has_markup:
                return
            if isinstance(owner, Key):
                owner.default = "".join(self.pieces).strip()
            else:
                owner.attributes[key] = "".join(self.pieces)

    def _node(self, attributes: dict[str, str]) -> None:
        if not attributes.get("id"):
            raise self.error("a <node> has no id", 'Add id="...".')
        node = Node(attributes["id"])
        self.network.nodes.append(node)
        self.draft.node_lines.append(self.line())
        self.owners.append(node)

    def _edge(self, attributes: dict[str, str]) -> None:
        try:
            link = Link(attributes.get("id", ""), attributes["source"], attributes["target"])
        except KeyError as error:
            end = error.args[0]
            raise self.error(f"an <edge> has no {end}", f'Add {end}="...".') from None
        self.network.links.append(link)
        self.draft.link_lines.append(self.line())
        self.owners.append(link)

    def _other(self, name: str, attributes: dict[str, str]) -> Node | Link | Network | Key | None:
        """What the element's data belongs to. Everything inside a None is passed over."""
        parent = self.owners[-1]
        if name == "key":
            key_id = attributes.get("id", "")
            state = "yfiles.type" in attributes or "y:attr.uri" in attributes
            title = None if state else attributes.get("attr.name", key_id)
            kind = attributes.get("attr.type", "string").lower()
            self.keys.append(Key(key_id, attributes.get("for", "all"), title, kind))
            return self.keys[-1]
        if name == "graph" and len(self.owners) == 2:
            self.graphs += 1
            if self.graphs == 1:
                self.directed = attributes.get("edgedefault") == "directed"
                return self.network
        elif name == "graph":
            if isinstance(parent, Node):
                self.groups.add(parent.id)
            return Network()
        elif name == "hyperedge":
            self.hyperedges += 1
        return None

    def _start_markup(self, name: str, attributes: dict[str, str]) -> None:
        """Markup inside <data> is a drawing, in yEd's vocabulary or in yEd Live's."""
        self.has_markup = True
        self.depth_in_data += 1
        if self.in_label:  # A label's text stands before the elements that position it.
            self._end_label()
        self.in_label = name in _LABELS
        self.pieces.clear()
        if self.depth_in_data + len(self.owners) > MAX_DEPTH + 1:
            raise self.too_deep()
        owner = self.owners[-1]
        if name == "Label":
            self._label(attributes.get("Text", ""))
        elif name in ("Geometry", "RectD") and isinstance(owner, Node):
            box = {side.lower(): value for side, value in attributes.items()}
            try:
                x = real(real(box.get("x", 0)) + real(box.get("width", 0)) / 2)
                y = real(real(box.get("y", 0)) + real(box.get("height", 0)) / 2)
            except BadNumber as bad:
                raise self.error(f"a side of <{name}> {bad}", bad.remedy) from None
            self.drawing.centres.setdefault(owner.id, (x, y))

    def _end_label(self) -> None:
        self.in_label = False
        self._label("".join(self.pieces))

    def _label(self, text: str) -> None:
        owner = self.owners[-1]
        if (text := " ".join(text.split())) and isinstance(owner, Node | Link):
            self.drawing.labels.setdefault(id(owner), text)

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
                f"Links end at {counted(len(linked), 'group')} ({listed(linked)}). Each is read as "
                "a node of its own, not joined to its members: attach the links to a member."
            )
