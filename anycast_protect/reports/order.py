"""What to order: modules by size and by node, links to build and sites to open."""

from __future__ import annotations

import math
from collections import Counter
from typing import NamedTuple

from anycast_protect.model.plan import LinkCapacity, Plan
from anycast_protect.model.spec import LinkSpec, ModuleSpec
from anycast_protect.reports.text import number, table


class Item(NamedTuple):
    what: str
    quantity: float
    price: float


def _volume(module: ModuleSpec) -> str:
    return "unlimited" if module.volume is None else f"{module.volume:.12g}"


def _bought(offer: LinkSpec, link: LinkCapacity) -> list[tuple[ModuleSpec, int]]:
    by_size = {module.size: module for module in offer.modules or ()}
    return [(by_size[module.size], module.count) for module in link.modules]


def modules_text(offer: LinkSpec, link: LinkCapacity) -> str:
    """Reports name a module by its volume, as the user gave it."""
    return ", ".join(f"{count:.12g} x {_volume(module)}" for module, count in _bought(offer, link))


def volumes(plan: Plan) -> list[str]:
    """The names of the modules on offer, smallest first."""
    modules = {module for link in plan.spec.links for module in link.modules or ()}
    ordered = sorted(modules, key=lambda module: module.volume or math.inf)
    return list(dict.fromkeys(map(_volume, ordered)))


def items(plan: Plan) -> list[Item]:
    """Their prices add up to the plan's cost."""
    names, links = plan.spec.nodes, list(zip(plan.spec.links, plan.links, strict=True))
    modules: dict[str, list[tuple[int, float]]] = {volume: [] for volume in volumes(plan)}
    for offer, link in links:
        for module, count in _bought(offer, link):
            modules[_volume(module)].append((count, offer.cost * module.price))
    found = [_total(f"Modules of {volume}", parts) for volume, parts in modules.items()]
    units = [(k.forward.bought + k.reverse.bought, o.cost) for o, k in links if o.modules is None]
    found.append(_total("Units on arcs", units))
    built = [(offer, link) for offer, link in links if offer.setup_cost and link.bought]
    if plan.spec.model:  # where most links have a setup cost
        found.append(_total("Links set up", [(1, offer.setup_cost) for offer, _ in built]))
    else:
        for offer, link in built:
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
    found.append(
        _total(
            "Links that are there already", [(1, o.fixed_cost) for o, _ in links if o.fixed_cost]
        )
    )
    return [item for item in found if item.quantity]


def _total(what: str, parts: list[tuple[int, float]]) -> Item:
    return Item(what, sum(count for count, _ in parts), sum(count * cost for count, cost in parts))


def order_lines(plan: Plan) -> list[str]:
    if not plan.spec.is_order:
        return []
    rows = [[what, number(count), number(price)] for what, count, price in items(plan)]
    return table([["To buy", "Count", "Price"], *rows]) if rows else ["Nothing needs to be bought."]


def modules_at_nodes(plan: Plan) -> dict[str, Counter[str]]:
    """For each node, the new modules that end there, by name. Each module has two ends."""
    ends: dict[str, Counter[str]] = {node: Counter() for node in plan.spec.nodes}
    for offer, link in zip(plan.spec.links, plan.links, strict=True):
        for node in (link.source, link.target):
            ends[node].update({_volume(module): count for module, count in _bought(offer, link)})
    return ends
