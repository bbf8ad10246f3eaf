"""The map of what differs between two plans."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures.drawing import Bundle, Drawing, brief, drawn_together
from anycast_protect.pictures.legend import line_block, node_block, with_legend
from anycast_protect.pictures.shapes import Scene
from anycast_protect.reports import style
from anycast_protect.reports.changes import Change, PlannedLink
from anycast_protect.reports.text import number
from anycast_protect.reports.volumes import Volumes
from sndlib_io import Link, LinkStyle, Network, NodeStyle

_LINKS = {
    "the same": LinkStyle("#8795A6", 2),
    "more": LinkStyle(style.ORDER_COLORS["extended"], 7),
    "less": LinkStyle("#1F5FB0", 7),
    "newly used": LinkStyle(style.ORDER_COLORS["built"], 7),
    "given up": LinkStyle("#D32F2F", 3, dashed=True),
    "unused": style.UNUSED_LINK,
}
_NODES = {
    "server": style.SERVER,
    "new site": style.NEW_SERVER,
    "closed": NodeStyle("#FFFFFF", 36, "rectangle"),
    "node": style.NODE,
}
_NODE_KINDS = {(True, True): "server", (False, True): "new site", (True, False): "closed"}
"""By whether it has a server in the old plan and in the new."""


def joint_network(old: SolvedPlan, new: SolvedPlan) -> Network:
    """For placing the nodes. The old plan's places count only if they are of the same kind."""
    extra = [node for node in old.network.nodes if node.id not in new.spec.nodes]
    if old.network.coordinates != new.network.coordinates:
        extra = [replace(node, x=None, y=None) for node in extra]
    links = [Link(link.id, link.source, link.target) for link in (*new.links, *old.links)]
    return replace(new.network, nodes=[*new.network.nodes, *extra], links=links)


def _with_courses(
    old: SolvedPlan, new: SolvedPlan, pairs: Sequence[Change[PlannedLink]]
) -> list[Link]:
    """Each link as the new plan's network has it, unless only the old one knows its course."""
    before, now = ({link.id: link for link in plan.network.links} for plan in (old, new))
    links = []
    for pair in pairs:
        known = [own[k.offer.id] for own, k in ((now, pair.new), (before, pair.old)) if k]
        links.append(next((link for link in known if link.course), known[0]))
    return links


def change_map(old: SolvedPlan, new: SolvedPlan, links: Sequence[Change[PlannedLink]]) -> Scene:
    """With its legend. A line's figure is the change in the capacity that it has."""
    names = {**old.spec.nodes, **new.spec.nodes}
    old_volumes, volumes = (Volumes(plan.spec, one_direction=True) for plan in (old, new))
    lines = _with_courses(old, new, links)
    together = drawn_together(lines)
    held = [
        (
            old_volumes.on(link.capacity for i in own if (link := links[i].old)).held,
            volumes.on(link.capacity for i in own if (link := links[i].new)).held,
        )
        for own in together
    ]
    largest = max((abs(now - before) for before, now in held), default=0)
    bundles = []
    for own, (before, now) in zip(together, held, strict=True):
        offer, look, figure = links[own[0]].latest.offer, _LINKS[_kind(before, now)], ""
        if now != before:
            figure = ("+" if now > before else "\N{MINUS SIGN}") + brief(abs(now - before))
            if not look.dashed:
                look = replace(look, width=style.link_width(abs(now - before), largest))
        tip = f"{names[offer.source]} - {names[offer.target]}: {number(before)} to {number(now)}"
        bundles.append(Bundle(own[0], lines[own[0]], 1, look, figure, tip))
    kinds = {
        node: _NODE_KINDS.get(
            (node in old.spec.server_nodes, node in new.spec.server_nodes), "node"
        )
        for node in names
    }
    looks = {node: _NODES[kind] for node, kind in kinds.items()}
    drawn = Drawing(replace(joint_network(old, new), links=lines), names, looks, bundles)
    nodes = [(drawn.sized(look), kind) for kind, look in _NODES.items() if kind in kinds.values()]
    samples = [(look, kind) for kind, look in _LINKS.items()]
    legend = (
        node_block("Nodes", 58, nodes),
        line_block(f"Capacity ({volumes.for_links})", 80, samples),
    )
    return with_legend(drawn.scene, list(legend))


def _kind(before: float, now: float) -> str:
    if before == now:
        return "the same" if now else "unused"
    if not (before and now):
        return "newly used" if now else "given up"
    return "more" if now > before else "less"
