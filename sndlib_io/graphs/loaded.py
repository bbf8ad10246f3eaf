"""What the readers of GML, GEXF and JSON have in common."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

from sndlib_io.attributes.flat import is_flattened
from sndlib_io.attributes.interpret import Drawing, interpret
from sndlib_io.graphs.libraries import present, take_defaults
from sndlib_io.model.draft import Draft
from sndlib_io.model.network import Link
from sndlib_io.wording import counted, doubt, in_full

MAX_NESTING = 100
"""Of lists within an attribute. Much deeper ones could not be written again."""


def completed(draft: Draft, *, directed: bool, drawing: Drawing | None = None) -> Draft:
    """From nodes and links with their attributes as read. `directed` is what the file says."""
    network = draft.network
    network.attributes = present(network.attributes)
    node_default, edge_default = take_defaults(network.attributes)
    for node in network.nodes:
        node.attributes = present(node_default | node.attributes, blank="")
    for link in network.links:
        link.attributes = present(edge_default | link.attributes, blank="")
    if not is_flattened(network):
        network.name = str(network.attributes.pop("name", "") or network.name)
    draft.check_link_ends(draft.unique_ids("node", network.nodes, draft.node_lines))
    uses = Counter((_given_id(k), frozenset((k.source, k.target))) for k in network.links)
    if repeated := [name for (name, _), count in uses.items() if name and count > 1]:
        reason = f"the file repeats {in_full(repeated)}. Each copy is read as a parallel link."
        network.notices.append(doubt("the links", reason))
    interpret(draft, directed=directed, drawing=drawing)
    return draft


def _given_id(link: Link) -> str:
    name = link.id or str(link.attributes.get("id", ""))
    return "" if name.isdigit() else name


def leave_out_groups(draft: Draft, groups: Collection[str]) -> None:
    """A group of nodes is a node itself only if a link ends at it."""
    network = draft.network
    frames = set(groups).difference(end for k in network.links for end in (k.source, k.target))
    if frames:
        kept = [i for i, node in enumerate(network.nodes) if node.id not in frames]
        network.nodes = [network.nodes[i] for i in kept]
        draft.node_lines = [draft.node_lines[i] for i in kept]
        network.notices.append(
            f"Left out the frames of {counted(len(frames), 'group')}; the nodes in them stay."
        )


def left_out(kinds: Mapping[str, Any]) -> list[str]:
    """The notice about parts of a file that mean nothing here."""
    reason = f"these parts of it are not read: {in_full(kinds)}."
    return [doubt("the network's file", reason)] if kinds else []
