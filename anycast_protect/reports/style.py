"""How a plan looks, the same in GraphML and in pictures."""

from __future__ import annotations

from anycast_protect.model.plan import LinkCapacity, Plan, plain_units
from anycast_protect.model.route import Units
from sndlib_io import LinkStyle, NodeStyle

SERVER = NodeStyle("#C2185B", 36, "rectangle")
NEW_SERVER = NodeStyle("#1B9E4B", 36, "rectangle")
NODE = NodeStyle("#CFD8E3", 18)
EXPOSED_NODE = NodeStyle("#FFD54F", 18)
UNUSED_LINK = LinkStyle("#C8C8C8", 1.0, "", True)
THINNEST, THICKEST = 1.5, 10.0

ORDER_COLORS = {"installed": "#9DAEC2", "extended": "#F28E1C", "built": "#1B9E4B"}
"""In an order: links for which nothing is bought, capacity is, and the link itself is."""

_SPARE_RAMP = ((0x1F, 0x5F, 0xB0), (0x3F, 0xA9, 0x9B), (0xF2, 0x9A, 0x1F))


def spare_color(share: float) -> str:
    """Blue for a link that is all working, through teal, to orange for one that is all spare."""
    position = share * (len(_SPARE_RAMP) - 1)
    step = min(int(position), len(_SPARE_RAMP) - 2)
    pairs = zip(_SPARE_RAMP[step], _SPARE_RAMP[step + 1], strict=True)
    return "#" + "".join(f"{round(a + (b - a) * (position - step)):02X}" for a, b in pairs)


def link_width(capacity: float, largest: float) -> float:
    return round(THINNEST + (THICKEST - THINNEST) * capacity / largest, 2)


def drawn_capacity(plan: Plan, link: LinkCapacity) -> Units:
    """In an order, a link is as thick as what it will have."""
    if not plan.spec.is_order:
        return link.total
    return link.forward.held + (0 if plan.spec.one_way else link.reverse.held)


def _short(units: Units) -> Units:
    return plain_units(units, 1)


def link_styles(plan: Plan) -> dict[str, LinkStyle]:
    largest = max((drawn_capacity(plan, link) for link in plan.links), default=0)
    styles = dict.fromkeys((link.id for link in plan.links), UNUSED_LINK)
    for offer, link in zip(plan.spec.links, plan.links, strict=True):
        if not (capacity := drawn_capacity(plan, link)):
            continue
        color, label = spare_color(link.spare_share), f"{_short(link.working)}+{_short(link.spare)}"
        if plan.spec.is_order:
            kind = "installed" if not link.bought else "built" if offer.setup_cost else "extended"
            color, label = (
                ORDER_COLORS[kind],
                f"{_short(link.needed)} of {_short(link.installed)}+{_short(link.bought)}",
            )
        styles[link.id] = LinkStyle(color, link_width(capacity, largest), label)
    return styles


def node_styles(plan: Plan) -> dict[str, NodeStyle]:
    styles = dict.fromkeys(plan.spec.nodes, NODE)
    styles.update({route.source: EXPOSED_NODE for route in plan.routes if route.exposed})
    styles.update({demand.source: EXPOSED_NODE for demand in plan.unserved})
    styles.update({server.node: SERVER for server in plan.servers})
    styles.update({server.node: NEW_SERVER for server in plan.spec.servers if server.opening_cost})
    return styles
