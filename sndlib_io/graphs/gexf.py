"""Read GEXF, Gephi's own format. Nodes, edges and values count wherever they stand."""

from __future__ import annotations

from typing import Any, NamedTuple

from sndlib_io.files.xml_input import Element, XmlStream, local_name
from sndlib_io.graphs.loaded import completed, leave_out_groups, left_out
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import as_name, typed
from sndlib_io.model.risks import is_risk_attribute, names_in
from sndlib_io.wording import doubt, in_full, quoted

_WHOLE = ("integer", "int", "long", "short", "byte", "biginteger")
_FRACTIONAL = ("float", "double", "bigdecimal")
_TRUTH = {"true": True, "1": True, "false": False, "0": False}
_NO_VALUE = ("null", "none", "nan", "na")
_TIMES = ("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals")
_KNOWN = {"graph", "attributes", "attribute", "default", "options", "attvalues", "attvalue"}
_KNOWN |= {"nodes", "node", "edges", "edge", "parents", "parent", "spells", "spell", "slices"}
_KNOWN |= {"slice", "position", "color", "size", "shape", "thickness"}
_MULTIGRAPH_KEY = "networkx_key"


class _Attribute(NamedTuple):
    title: str
    type: str

    def value(self, text: str) -> Any:
        """None for a blank. A value that does not fit its type is kept as it is written."""
        word = text.strip().lower()
        if not word or (word in _NO_VALUE and self.type in (*_WHOLE, *_FRACTIONAL, "boolean")):
            return None
        if self.type == "boolean":
            return _TRUTH.get(word, text)
        if self.type in _WHOLE or self.type in _FRACTIONAL:
            return typed(text, whole=self.type in _WHOLE)
        return text


def parse_gexf(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    return _Reader(XmlStream(text, network.file), network).read()


class _Reader:
    def __init__(self, xml: XmlStream, network: Network) -> None:
        self.xml, self.network, self.draft = xml, network, Draft(network)
        self.declared: dict[str, dict[str, _Attribute]] = {"node": {}, "edge": {}}
        self.defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}}
        self.changing: dict[str, None] = {}
        """The attributes of which some node or edge has several values."""

    def read(self) -> Draft:
        root, network = self.xml.whole(), self.network
        graphs = root.findall("{*}graph")
        if len(graphs) != 1:
            cause = f"the GEXF has {len(graphs) or 'no'} <graph> elements"
            raise self.xml.error(cause, "Export one graph to each file.", root)
        [graph] = graphs
        if graph.get("mode") == "dynamic":
            network.notices.append("The graph changes over time. All its nodes and edges are read.")
        network.attributes["name"] = graph.get("name")
        self._declare(root)
        values = self._values_by_owner(root)
        groups = set()
        for element in root.iter("{*}node"):
            self._node(element, values.get(element, []))
            groups.add(element.get("pid"))
            groups.update(parent.get("id") for parent in element.iterancestors("{*}node"))
            groups.update(parent.get("for") for parent in element.iterfind("{*}parents/{*}parent"))
        edges = list(root.iter("{*}edge"))
        # networkx and Gephi number the edges, beside which a file may have ids of its own.
        has_ids = any(edge.get("id") != str(position) for position, edge in enumerate(edges))
        for element in edges:
            self._edge(element, values.get(element, []), has_ids)
        leave_out_groups(self.draft, groups & {node.id for node in network.nodes})
        self._compare_with_the_file(root)
        return completed(self.draft, directed=graph.get("defaultedgetype") == "directed")

    def _declare(self, root: Element) -> None:
        for element in root.iter("{*}attribute"):
            key = element.get("id") or element.get("title", "")
            attribute = _Attribute(element.get("title") or key, element.get("type", "").lower())
            owner = element.getparent().get("class", "").lower()
            for kind in [owner] if owner in self.declared else self.declared:
                if self.declared[kind].setdefault(key, attribute).title != attribute.title:
                    cause = f"the attribute id {quoted(key)} is used twice"
                    raise self.xml.error(cause, "Give each attribute its own id.", element)
                if (default := element.findtext("{*}default")) is not None:
                    self.defaults[kind][attribute.title] = attribute.value(default)

    def _values_by_owner(self, root: Element) -> dict[Element, list[Element]]:
        values: dict[Element, list[Element]] = {}
        for element in root.iter("{*}attvalue"):
            owner = next(element.iterancestors("{*}node", "{*}edge"), None)
            if owner is None:
                cause = "an <attvalue> belongs to no node or edge"
                raise self.xml.error(cause, "Move it into one.", element)
            values.setdefault(owner, []).append(element)
        return values

    def _attributes(self, owner: Element, values: list[Element], *taken: str) -> dict[str, Any]:
        """From the <attvalue>s, and from the owner's XML attributes other than those `taken`."""
        kind = local_name(owner)
        given = [
            (name, text if name in ("label", "pid") or is_risk_attribute(name) else typed(text))
            for name, text in owner.items()
            if name not in (*taken, *_TIMES)
        ]
        found: dict[str, Any] = {}
        for title, value in [*(self._value(kind, element) for element in values), *given]:
            if value is None or (earlier := found.setdefault(title, value)) == value:
                continue
            if is_risk_attribute(title):  # a link runs every risk that it ever has
                found[title] = list(dict.fromkeys(names_in(earlier) + names_in(value)))
            else:
                found[title], self.changing[title] = value, None
        return self.defaults[kind] | found

    def _value(self, kind: str, element: Element) -> tuple[str, Any]:
        key, declared = element.get("for", element.get("id", "")), self.declared[kind]
        attribute = declared.get(key) or next(
            (a for a in (*declared.values(), _Attribute("weight", "double")) if a.title == key),
            None,
        )
        if attribute is None:
            cause = (
                f"an <attvalue> is for the {kind} attribute {quoted(key)}, which is not declared"
            )
            raise self.xml.error(cause, "Declare it under <attributes>, or fix the id.", element)
        return attribute.title, attribute.value(element.get("value", element.text or ""))

    def _node(self, element: Element, values: list[Element]) -> None:
        if not (name := element.get("id")):
            raise self.xml.error("a <node> has no id", "Give each node its own id.", element)
        is_labelled = element.get("label") != name
        data = self._attributes(element, values, "id", *([] if is_labelled else ["label"]))
        for position in element.iterchildren("{*}position"):
            data = {axis: typed(position.get(axis, ""), whole=False) for axis in "xy"} | data
        self.network.nodes.append(Node(name, attributes=data))
        self.draft.node_lines.append(self.xml.line(element))

    def _edge(self, element: Element, values: list[Element], has_ids: bool) -> None:
        data = self._attributes(element, values, "id", "source", "target", "type")
        key, name = as_name(data.pop(_MULTIGRAPH_KEY, "")), element.get("id", "") if has_ids else ""
        if key and (not name or (name.isdigit() and not key.isdigit())) and "id" not in data:
            name = key
        ends = element.get("source", ""), element.get("target", "")
        self.network.links.append(Link(name, *ends, data))
        self.draft.link_lines.append(self.xml.line(element))

    def _compare_with_the_file(self, root: Element) -> None:
        notices, unknown = self.network.notices, dict[str, None]()
        for part in root.iterchildren():
            names = () if local_name(part) == "meta" else map(local_name, part.iter())
            unknown |= {f"<{name}>": None for name in names if name not in _KNOWN}
        notices += left_out(unknown)
        if self.changing:
            reason = f"some node or edge has several for {in_full(self.changing)}. The last counts."
            notices.append(doubt("the values", reason))
        for element in root.iter("{*}nodes", "{*}edges"):
            kind = local_name(element)
            held = len(element.findall(f"{{*}}{kind[:-1]}"))
            if (said := element.get("count", str(held))) != str(held):
                reason = f"the file announces {quoted(said)}, and holds {held:,}."
                notices.append(doubt(f"the {kind}", reason))
