"""What to order: modules by size and by node, links to build and sites to open."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from anycast_protect.model.plan import Plan
from anycast_protect.reports.text import number, table

_UNLIMITED = 2 * 10**13


class Item(NamedTuple):
    what: str
    quantity: int
    price: float


def module_name(plan: Plan, size: int) -> str:
    """By its volume, as the user gave it."""
    unit = plan.spec.unit or 1
    if size >= _UNLIMITED:
        return "unlimited"
    return number(size) if unit == 1 else f"{number(round(size * unit, 9))} ({size:,} units)"


def items(plan: Plan) -> list[Item]:
    """Their prices add up to the plan's cost."""
    names, links = plan.spec.nodes, list(zip(plan.spec.links, plan.links, strict=True))
    found = []
    for size in sorted({module.size for link in plan.links for module in link.modules}):
        bought = [
            (module.count, offer.cost * module.count * on_offer.price)
            for offer, link in links
            for module in link.modules
            for on_offer in offer.modules or ()
            if module.size == on_offer.size == size
        ]
        count, price = sum(count for count, _ in bought), sum(price for _, price in bought)
        found.append(Item(f"Modules of {module_name(plan, size)}", count, price))
    units = [(k.forward.bought + k.reverse.bought, o.cost) for o, k in links if o.modules is None]
    found.append(_total("Units on arcs", units))
    for offer, link in links:
        if offer.setup_cost and link.bought:
            ends = f"{names[link.source]} - {names[link.target]}"
            found.append(Item(f"Build link {link.id} ({ends})", 1, offer.setup_cost))
    servers = list(zip(plan.spec.servers, plan.servers, strict=True))
    found += [
        Item(f"Open site {names[s.node]}", 1, s.opening_cost) for s, _ in servers if s.opening_cost
    ]
    grown = [(max(0, (load.capacity or 0) - s.installed), s.cost) for s, load in servers if s.cost]
    found.append(_total("Units of server capacity", grown))
    routed = [(link.needed, offer.routing_cost) for offer, link in links if offer.routing_cost]
    found.append(_total("Units with a routing cost", routed))
    return [item for item in found if item.quantity]


def _total(what: str, parts: list[tuple[int, float]]) -> Item:
    return Item(what, sum(count for count, _ in parts), sum(count * cost for count, cost in parts))


def order_lines(plan: Plan) -> list[str]:
    if not plan.spec.is_order:
        return []
    rows = [[what, number(count), number(price)] for what, count, price in items(plan)]
    return table([["To buy", "Count", "Price"], *rows]) if rows else ["Nothing needs to be bought."]


def modules_at_nodes(plan: Plan) -> dict[str, Counter[int]]:
    """For each node, the new modules that end there, by size. Each module has two ends."""
    ends: dict[str, Counter[int]] = {node: Counter() for node in plan.spec.nodes}
    for link in plan.links:
        for node in (link.source, link.target):
            ends[node].update({module.size: module.count for module in link.modules})
    return ends
