"""Read GML, through networkx."""

from __future__ import annotations

import re
from itertools import count
from typing import Any

from sndlib_io.attributes.interpret import Drawing
from sndlib_io.errors import InputError
from sndlib_io.graphs.loaded import POSITION, draft_of
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Network
from sndlib_io.model.numbers import as_name
from sndlib_io.wording import at_line, counted

_START = re.compile(r"^[ \t]*graph\s{0,80}\[", re.M)
_TO_MEND = re.compile(
    r"""(?P<text>"[^"]*")
    | (?P<comment>\#.*)
    | (?P<edge>\bedge\s*\[)
    | (?P<graph>\bgraph\s*\[)
    | \b(?:(?P<directed>directed)|multigraph)[ \t]+(?P<flag>\d+)
    | (?P<key>\bkey\b)
    | (?<![\w.])(?P<digits>\d+)(?P<exponent>[eE][+-]?\d+)
    | (?<![\w.])(?P<underscore>_)""",
    re.X,
)


def is_gml(text: str) -> bool:
    return _START.search(text, 0, 2**16) is not None


def parse_gml(text: str, network: Network) -> Draft:
    """Fill the empty `network`."""
    import networkx

    mended, directed = _mended(text)
    try:
        graph = networkx.parse_gml(mended.split("\n"), label=None)
    except (networkx.NetworkXError, TypeError, AttributeError, LookupError, ValueError) as error:
        message = str(error)[:200]
        at = re.search(r" at \((\d+), \d+\)$", str(error))
        cause = f"the GML cannot be read ({re.sub(r' at [(].*', '', message)})"
        remedy = "Check the brackets, quotation marks and ids, or export the graph again."
        raise InputError(cause, remedy, network.file, at_line(at and int(at[1]))) from None
    except RecursionError:
        raise InputError("the GML is nested too deeply", "Export it again.", network.file) from None

    frames = [n for n, is_group in graph.nodes(data="isGroup") if is_group and not graph.degree(n)]
    graph.remove_nodes_from(frames)
    if frames:
        network.notices.append(
            f"Left out the frames of {counted(len(frames), 'group')}; the nodes in them stay."
        )
    drawing = Drawing()
    for node, data in graph.nodes(data=True):
        box = _take_drawing(data)
        if all(isinstance(box.get(axis), int | float) for axis in "xy"):
            drawing.centres[as_name(node)] = float(box["x"]), float(box["y"])
    for *_, data in graph.edges(data=True):
        _take_drawing(data)
    return draft_of(graph, network, directed=directed, drawing=drawing)


def _mended(text: str) -> tuple[str, bool]:
    """GML as networkx insists on it, with the same lines; and whether it says it is directed.

    Most files have parallel edges without saying so, and networkx reads 1e3 as 1.
    """
    positions, said = count(), []

    def mend(found: re.Match[str]) -> str:
        if found["text"]:  # a text that runs over lines is joined, and the lines follow it
            return " ".join(found[0].split("\n")) + "\n" * found[0].count("\n")
        if found["edge"]:
            return f"{found[0]} {POSITION} {next(positions)} "
        if found["graph"]:
            return f"{found[0]} directed 1 multigraph 1 "
        if found["digits"]:
            return f"{found['digits']}.0{found['exponent']}"
        if found["directed"]:
            said.append(found["flag"] != "0")
        return "edge_key" if found["key"] else "x_" if found["underscore"] else ""

    return _TO_MEND.sub(mend, text), any(said)


def _take_drawing(data: dict[str, Any]) -> dict[str, Any]:
    """Remove what yEd and Gephi draw an element with, and return its geometry."""
    caption, box = data.pop("LabelGraphics", None), data.pop("graphics", None)
    if isinstance(caption, dict) and not data.get("label") and "text" in caption:
        data["label"] = caption["text"]
    return box if isinstance(box, dict) else {}
