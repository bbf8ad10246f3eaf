"""What format version 2 adds to a plan's JSON: what is installed, on offer and bought."""

from __future__ import annotations

from dataclasses import asdict, replace
from typing import Any

from anycast_protect.model.plan import LinkCapacity, ModuleCount, Plan
from anycast_protect.model.spec import LinkSpec, ModuleSpec
from anycast_protect.plan_files.values import Value, differences


def link_figures(link: LinkCapacity) -> dict[str, Any]:
    """Those that follow from the arcs', and are there to be looked at."""
    figures = {name: getattr(link, name) for name in ("installed", "bought", "needed")}
    return figures | {"utilisation": round(link.utilisation, 4)}


def add_order(document: dict[str, Any], plan: Plan) -> None:
    document |= {"keep_routes": plan.spec.keep_routes, "moved": plan.moved}
    for entry, server in zip(document["servers"], plan.spec.servers, strict=True):
        entry |= {"installed": server.installed, "opening_cost": server.opening_cost}
    for entry, offer, link in zip(document["links"], plan.spec.links, plan.links, strict=True):
        for way, arc in (("forward", link.forward), ("reverse", link.reverse)):
            entry[way] |= {"installed": arc.installed, "bought": arc.bought}
        entry |= link_figures(link)
        entry["modules"] = [{"size": m.size, "count": m.count} for m in link.modules]
        entry["price"] = link.price
        entry["offer"] = {
            "modules": None if offer.modules is None else list(map(asdict, offer.modules)),
            "routing_cost": offer.routing_cost,
            "setup_cost": offer.setup_cost,
            "limit": offer.limit,
        }


def with_order(plan: Plan, root: Value) -> Plan:
    """The plan that version 1 would give, with the rest of the document."""
    entries = list(root["links"])
    links = tuple(map(_link, plan.links, entries))
    servers = (
        replace(s, installed=item["installed"].units(), opening_cost=item["opening_cost"].number())
        for s, item in zip(plan.spec.servers, root["servers"], strict=True)
    )
    spec = replace(
        plan.spec,
        links=tuple(map(_offer, plan.spec.links, links, entries)),
        servers=tuple(servers),
        is_order=True,
        keep_routes=root["keep_routes"].value is True,
    )
    stale = (
        text
        for link, entry in zip(links, entries, strict=True)
        for text in differences(f"link {link.id}", entry.value, link_figures(link))
    )
    return replace(
        plan,
        spec=spec,
        links=links,
        moved=root["moved"].maybe_units(),
        disagreements=(*plan.disagreements, *stale),
    )


def _link(link: LinkCapacity, entry: Value) -> LinkCapacity:
    forward, reverse = (
        replace(arc, installed=entry[way]["installed"].units(), bought=entry[way]["bought"].units())
        for way, arc in (("forward", link.forward), ("reverse", link.reverse))
    )
    modules = tuple(ModuleCount(m["size"].whole(), m["count"].units()) for m in entry["modules"])
    price = entry["price"].number()
    return replace(link, forward=forward, reverse=reverse, modules=modules, price=price)


def _offer(spec: LinkSpec, link: LinkCapacity, entry: Value) -> LinkSpec:
    def module(item: Value) -> ModuleSpec:
        size, price = item["size"].whole(), item["price"].number()
        return ModuleSpec(size, price, item["volume"].maybe_number())

    offer = entry["offer"]
    return replace(
        spec,
        installed=(link.forward.installed, link.reverse.installed),
        modules=None if offer["modules"].value is None else tuple(map(module, offer["modules"])),
        routing_cost=offer["routing_cost"].number(),
        setup_cost=offer["setup_cost"].number(),
        limit=offer["limit"].maybe_whole(),
    )
