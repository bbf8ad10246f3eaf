"""Rebuild a network from the attributes that `flat` made of it, which users may have edited."""

from __future__ import annotations

import contextlib
import json
import math
from collections import Counter
from collections.abc import Iterator
from typing import Any

from sndlib_io.attributes import flat
from sndlib_io.attributes.escapes import unescape
from sndlib_io.attributes.flat import Attributes, Dialect, Reserved
from sndlib_io.errors import InputError
from sndlib_io.model.courses import course_from
from sndlib_io.model.draft import Draft
from sndlib_io.model.names import fill_link_ids, made_unique
from sndlib_io.model.network import AdmissiblePath, Demand, Link, Module, Network, Node
from sndlib_io.model.numbers import BadNumber, amount, capacity, positive_whole, real
from sndlib_io.wording import counted, in_full, quoted

_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, RecursionError, OverflowError)


def restore(draft: Draft, drawn_labels: dict[int, str], dialect: Dialect | None = None) -> None:
    """`drawn_labels` names the nodes that were added to our picture in yEd."""
    in_file = any(flat.NODE_ID in node.attributes for node in draft.network.nodes)
    _Restorer(draft, dialect or (flat.IN_FILE if in_file else flat.IN_MEMORY)).run(drawn_labels)


class _Restorer:
    def __init__(self, draft: Draft, dialect: Dialect) -> None:
        self.draft = draft
        self.network = draft.network
        self.dialect = dialect
        self.demands: list[tuple[float, int, Demand]] = []
        self.current = ""
        """The attribute being read, for errors."""
        self.names: dict[tuple[int, str], tuple[str | None, bool]] = {}

    def run(self, drawn_labels: dict[int, str]) -> None:
        draft, network = self.draft, self.network
        draft.keep_twins = True
        if self.dialect is not flat.IN_MEMORY:
            network.written_over = frozenset(["weight"])
        if self.dialect is flat.IN_FILE:
            elements: list[Network | Node | Link] = [network, *network.nodes, *network.links]
            for element in elements:
                _unescape_values(element.attributes)
        # igraph numbers the nodes when it writes a graph from `to_igraph`, which has ids as names.
        kept_as = "name" if self.dialect is flat.IN_MEMORY else flat.NODE_ID
        ids = made_unique([str(n.attributes.get(kept_as) or n.id) for n in network.nodes])
        renamed = {node.id: name for node, name in zip(network.nodes, ids, strict=True)}
        with self._reading("the graph", None):
            self._header(network.attributes)
            network.attributes = self._own(network.attributes, self.dialect.graph)
        for index, node in enumerate(network.nodes):
            line = draft.node_lines[index] if draft.node_lines else 0
            node.id = ids[index]
            with self._reading(f"node {quoted(node.id)}", line):
                self._node(node, drawn_labels.get(id(node)), line)
        orders = []
        for index, link in enumerate(network.links):
            link.source, link.target = renamed[link.source], renamed[link.target]
            link.id = str(link.attributes.get(flat.LINK_ID, ""))
            try:
                orders.append(self._link(link))
            except _DAMAGE as error:
                line = draft.link_lines[index] if draft.link_lines else 0
                raise self._damaged(error, f"link {quoted(link.id)}", line) from None
        order = sorted(range(len(orders)), key=orders.__getitem__)
        network.links = [network.links[index] for index in order]
        draft.link_lines = draft.link_lines and [draft.link_lines[index] for index in order]
        fill_link_ids(network.links)
        self._finish_demands()

    def _header(self, attributes: Attributes) -> None:
        if text := self._get(attributes, flat.HEADER):
            content = json.loads(text)
            self.network.name = str(content["name"])
            self.network.meta = {key: str(value) for key, value in content.get("meta", {}).items()}
            self.network.drawn = bool(content.get("drawn"))
            if content["coordinates"] == "geographic":
                self.network.coordinates = "geographic"

    def _node(self, node: Node, drawn_label: str | None, line: int) -> None:
        attributes = node.attributes
        self._header(attributes)
        label = str(attributes.get("label") or drawn_label or node.id)
        node.label = label if label != node.id or attributes.get(flat.LABELLED) else None
        x_name, y_name = self.dialect.pixel_names
        if "longitude" in attributes and "latitude" in attributes:
            self.network.coordinates = "geographic"
            node.x = real(self._get(attributes, "longitude"))
            node.y = real(self._get(attributes, "latitude"))
        elif x_name in attributes and y_name in attributes:
            node.x = real(self._get(attributes, x_name))
            node.y = self.dialect.y_sign * real(self._get(attributes, y_name)) + 0.0
        for entry in json.loads(self._get(attributes, flat.DEMANDS) or "[]"):
            self.demands.append((real(entry.get("order", 1e18)), line, _demand(node.id, entry)))
        node.attributes = self._own(attributes, self.dialect.node)

    def _link(self, link: Link) -> float:
        """Returns the link's place in the order."""
        attributes = link.attributes
        if str(attributes.get(flat.LINK_SOURCE)) == link.target:
            link.source, link.target = link.target, link.source
        for name, field in flat.LINK_AMOUNTS.items():
            if name in attributes:
                setattr(link, field, amount(self._get(attributes, name)))
        if modules := self._get(attributes, flat.MODULES):
            link.modules = tuple(Module(capacity(a), amount(b)) for a, b in json.loads(modules))
        if course := self._get(attributes, flat.COURSE):
            link.course = course_from(json.loads(course))
        order = self._get(attributes, flat.LINK_ORDER)
        place = math.inf if order is None else real(order)
        link.attributes = self._own(attributes, self.dialect.link)
        return place

    def _finish_demands(self) -> None:
        """Nodes and links may have been removed or renumbered since the demands were written."""
        network = self.network
        labels = Counter(node.name for node in network.nodes)
        ids = {node.name: node.id for node in network.nodes if labels[node.name] == 1}
        ids |= {node.id: node.id for node in network.nodes}
        links = {link.id for link in network.links}
        orphans, broken = [], 0
        for _, line, demand in sorted(self.demands, key=lambda entry: entry[0]):
            if demand.target is not None:
                if demand.target not in ids:
                    orphans.append(demand.id)
                    continue
                demand.target = ids[demand.target]
            paths = tuple(path for path in demand.paths if links.issuperset(path.links))
            broken += len(demand.paths) - len(paths)
            demand.paths = paths
            network.demands.append(demand)
            self.draft.demand_lines.append(line)
        if orphans:
            network.notices.append(
                f"Left out {counted(len(orphans), 'demand')} to nodes that are no longer in the "
                f"graph: {in_full(orphans)}."
            )
        if broken:
            network.notices.append(
                f"Left out {counted(broken, 'admissible path')} over links that are no longer in "
                "the graph."
            )

    def _own(self, attributes: Attributes, reserved: Reserved) -> Attributes:
        """The input's own attributes, under their own names."""
        own = {}
        for stored, value in attributes.items():
            known = self.names.get((id(reserved), stored))
            if known is None:
                known = self.names[id(reserved), stored] = self._name(stored, reserved)
            name, is_json = known
            if name is not None and not (is_json and value == ""):
                self.current = stored
                own[name] = json.loads(value) if is_json else value
        return own

    def _name(self, stored: str, reserved: Reserved) -> tuple[str | None, bool]:
        """The input's name for an attribute, or None for one of ours; and whether it is JSON."""
        name = unescape(stored) if self.dialect is flat.IN_FILE else stored
        is_json = name.startswith(flat.JSON)
        name = name.removeprefix(flat.JSON)
        if name in reserved.names or name.startswith("sndlib_"):
            return None, False
        return reserved.original(name), is_json

    def _get(self, attributes: Attributes, name: str) -> Any:
        self.current = name
        return attributes.get(name)

    @contextlib.contextmanager
    def _reading(self, owner: str, line: int | None) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            raise self._damaged(error, owner, line) from None

    def _damaged(self, error: Exception, owner: str, line: int | None) -> InputError:
        where = f"{quoted(self.current)} of {owner}"
        if isinstance(error, BadNumber):
            return self.draft.error(f"a number in {where} {error}", error.remedy, line)
        remedy = "Undo the edit, or remove the attribute."
        return self.draft.error(f"{where} is not the JSON that was written", remedy, line)


def _unescape_values(attributes: Attributes) -> None:
    for name, value in attributes.items():
        if isinstance(value, str) and "_x" in value:
            attributes[name] = unescape(value)


def _demand(source: str, entry: Attributes) -> Demand:
    target, hops = entry["target"], entry.get("max_hops")
    return Demand(
        str(entry["id"]),
        source,
        None if target is None else str(target),
        amount(entry["value"]),
        positive_whole(entry.get("routing_unit", 1)),
        None if hops is None else positive_whole(hops),
        tuple(
            AdmissiblePath(str(name), tuple(map(str, links)))
            for name, *links in entry.get("paths", ())
        ),
    )
