"""Read GML, as the Topology Zoo, networkx, igraph, Gephi and yEd write it."""

from __future__ import annotations

import html
import re
from typing import Any

from sndlib_io.attributes.interpret import Drawing
from sndlib_io.graphs.loaded import MAX_NESTING, completed, leave_out_groups, left_out
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link, Network, Node
from sndlib_io.model.numbers import as_name, typed
from sndlib_io.wording import quoted

_START = re.compile(
    r"""^[ \t]*graph\s{0,80}\[
    | \A\s*(?:\w+\s+(?:"[^"]*"|[\d.]+)\s+){1,9}graph\s{0,80}\[""",
    re.M | re.X,
)
_TOKEN = re.compile(r'"[^"]*"?|#.*|[\[\]\n]|[^\s\[\]"#]+')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,9};")
_EXPORT = "Check the brackets, quotation marks and ids, or export the graph again."
_NAMES = ("id", "label", "source", "target")
"""These may be words without quotation marks."""
_ABOUT_THE_FILE = ("Creator", "Version", "Vendor", "comment", "graph")
_LIST_START = "_networkx_list_start"


class _Block(dict[str, list[Any]]):
    """The values of each key between two brackets."""

    line = 1

    def plain(self) -> dict[str, Any]:
        """A key that is repeated holds a list."""
        found = {}
        for key, values in self.items():
            items = [v.plain() if isinstance(v, _Block) else v for v in values if v != _LIST_START]
            found[key] = items[0] if len(values) == len(items) == 1 else items
        return found


def is_gml(text: str) -> bool:
    return _START.search(text, 0, 2**16) is not None


def parse_gml(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    draft, drawing = Draft(network), Drawing()
    top = _parse(text, draft)
    graphs = _blocks(top, "graph", draft)
    if len(graphs) != 1:
        cause = f"the GML holds {len(graphs)} graphs"
        raise draft.error(cause, "Save one graph in each file.", graphs[1].line if graphs else 1)
    [graph], groups = graphs, []
    network.notices += left_out({key: None for key in top if key not in _ABOUT_THE_FILE})
    for block in _blocks(graph, "node", draft):
        data = block.plain()
        name, box = _take_name(data, "id", "node", block, draft), _take_drawing(data)
        if all(isinstance(box.get(axis), int | float) and abs(box[axis]) < 1e300 for axis in "xy"):
            drawing.centres[name] = float(box["x"]), float(box["y"])
        groups += [name] if data.get("isGroup") else []
        network.nodes.append(Node(name, attributes=data))
        draft.node_lines.append(block.line)
    ids = draft.unique_ids("node", network.nodes, draft.node_lines)
    edges = _blocks(graph, "edge", draft)
    has_ids = all("id" in block for block in edges)
    for block in edges:
        data = block.plain()
        ends = {end: _take_name(data, end, "edge", block, draft) for end in ("source", "target")}
        for end, name in ends.items():
            if name not in ids:
                cause = f"the edge has the undefined {end} {name[:60]}"
                raise draft.error(cause, "Add the node or fix the id.", block.line)
        _take_drawing(data)
        key = as_name(data.pop("key", ""))  # of a networkx multigraph
        network.links.append(Link("" if has_ids else key, ends["source"], ends["target"], data))
        draft.link_lines.append(block.line)
    leave_out_groups(draft, groups)
    network.attributes = graph.plain()
    network.attributes.pop("multigraph", None)
    directed = bool(network.attributes.pop("directed", False))
    network.notices += left_out(_misplaced(graph))
    return completed(draft, directed=directed, drawing=drawing)


def _parse(text: str, draft: Draft) -> _Block:
    stack, key, line = [_Block()], None, 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n" or token[0] == "#":
            line += token == "\n"
        elif key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None:
            if not _KEY.fullmatch(key := token):
                raise draft.error(f"the GML has {quoted(token)} in place of a key", _EXPORT, line)
        else:
            value = _Block() if token == "[" else _value(key, token)
            if value is None:
                cause = f"the value of {quoted(key)} is {quoted(token)}, not a number or text"
                raise draft.error(cause, _EXPORT, line)
            stack[-1].setdefault(key, []).append(value)
            if isinstance(value, _Block):
                value.line = line
                stack.append(value)
                if len(stack) > MAX_NESTING:
                    raise draft.error("the GML is nested too deeply", "Export it again.", line)
            key, line = None, line + token.count("\n")
    if key is not None or len(stack) > 1:
        remedy = "It may be cut short: download or save it again."
        raise draft.error("the GML ends before its brackets are closed", remedy, line)
    return stack[0]


def _value(key: str, token: str) -> Any:
    """None if the token is no value."""
    if token[0] == '"':
        if len(token) < 2 or token[-1] != '"':
            return None
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), token[1:-1].replace("\n", " "))
        return [] if text in ("[]", "()") and key not in _NAMES else text
    value = typed(token)
    return None if value == token and not (key in _NAMES and _KEY.fullmatch(token)) else value


def _blocks(parent: _Block, key: str, draft: Draft) -> list[_Block]:
    blocks = parent.pop(key, [])
    if not all(isinstance(block, _Block) for block in blocks):
        raise draft.error(f"a {key} has no brackets", _EXPORT, parent.line)
    for block in () if key == "graph" else blocks:
        for inner in (value for kind in ("node", "edge", "graph") for value in block.get(kind, ())):
            if isinstance(inner, _Block):
                cause = f"the {key} has further nodes or edges inside it"
                raise draft.error(cause, "Close its bracket before them.", inner.line)
    return blocks


def _take_name(data: dict[str, Any], key: str, kind: str, block: _Block, draft: Draft) -> str:
    value = data.pop(key, None)
    if not isinstance(value, str | int | float) or value == "":
        cause = f"the {kind} has no {key}, or more than one"
        raise draft.error(cause, f"Give each {kind} one {key}.", block.line)
    return as_name(value)


def _misplaced(graph: _Block) -> dict[str, None]:
    """Blocks such as `link [ source 1 target 2 ]`, which are links under another name."""
    return {
        f"{key} [ ... ]": None
        for key, values in graph.items()
        if any(isinstance(value, _Block) and value.keys() & {"source", "edge"} for value in values)
    }


def _take_drawing(data: dict[str, Any]) -> dict[str, Any]:
    """Remove what yEd and Gephi draw an element with, and return its geometry."""
    caption, box = data.pop("LabelGraphics", None), data.pop("graphics", None)
    if isinstance(caption, dict) and not data.get("label") and "text" in caption:
        data["label"] = caption["text"]
    return box if isinstance(box, dict) else {}
