"""How nodes and links look in a written picture."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from sndlib_io.model.network import Link, Network, Node


@dataclass(frozen=True, slots=True)
class NodeStyle:
    """`color` is #RRGGBB. `size` is the diameter; 20 to 40 suits the layout."""

    color: str
    size: float
    shape: Literal["ellipse", "rectangle"] = "ellipse"


@dataclass(frozen=True, slots=True)
class LinkStyle:
    """`color` is #RRGGBB. Only yEd draws dashes."""

    color: str
    width: float
    label: str = ""
    dashed: bool = False


AREA = "#D32F2F"
"""The colour of a zone or a trench."""

_SERVER = NodeStyle("#D55E00", 36, "rectangle")
_NODE = NodeStyle("#56A0D3", 22)


def looks_of(
    network: Network, nodes: Mapping[str, NodeStyle], links: Mapping[str, LinkStyle]
) -> tuple[list[NodeStyle], list[LinkStyle]]:
    """For every node and link: the style given for its id, or else a plain one."""
    return (
        [nodes.get(node.id) or _node_style(node) for node in network.nodes],
        [links.get(link.id) or _link_style(link) for link in network.links],
    )


def _node_style(node: Node) -> NodeStyle:
    server = str(node.attributes.get("server")).strip().lower() in ("true", "1", "1.0", "yes")
    return _SERVER if server else _NODE


def _link_style(link: Link) -> LinkStyle:
    return LinkStyle("#707880", 2, str(link.attributes.get("label", "")))
