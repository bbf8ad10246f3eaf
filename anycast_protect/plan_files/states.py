"""What format version 3 adds to a plan's JSON: the routing, detours and an SNDlib model's rules."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Path, PlannedDetour, PlannedRoute
from anycast_protect.model.spec import COUNTINGS, ROUTINGS, DemandSpec, LinkSpec
from anycast_protect.plan_files.values import Value


def path_entry(path: Path) -> dict[str, list[str]]:
    return {"nodes": list(path.nodes), "links": list(path.links)}


def add_states(document: dict[str, Any], plan: Plan) -> None:
    spec = plan.spec
    document |= {name: getattr(spec, name) for name in ("routing", "model", "one_way", "is_order")}
    for entry, route in zip(document["routes"], plan.routes, strict=True):
        if spec.model:
            entry["demand"] = route.demand
        if spec.of_service(route.service).reroutes:
            entry["detours"] = [
                {"failure": detour.failure, "units": detour.units, **path_entry(detour.path)}
                for detour in route.detours
            ]
    if not spec.model:
        return
    for entry, demand in zip(document["demands"], spec.demands, strict=True):
        entry |= {"id": demand.id, "grain": demand.grain}
        if demand.paths is not None:
            entry["paths"] = [list(path) for path in demand.paths]
    for entry, link in zip(document["links"], spec.links, strict=True):
        entry["offer"] |= {"counting": link.counting, "fixed_cost": link.fixed_cost}


def with_states(plan: Plan, root: Value) -> Plan:
    """The plan that the earlier versions would give, with the rest of the document."""
    spec = replace(
        plan.spec,
        routing=root["routing"].one_of(ROUTINGS),
        model=root["model"].maybe_text(),
        one_way=root["one_way"].value is True,
    )
    if spec.model:
        demands = tuple(map(_demand, spec.demands, root["demands"]))
        spec = replace(spec, demands=demands, links=tuple(map(_link, spec.links, root["links"])))
    return replace(plan, spec=spec, routes=tuple(map(_route, plan.routes, root["routes"])))


def _demand(demand: DemandSpec, entry: Value) -> DemandSpec:
    if (grain := entry["grain"].whole()) < 1:
        raise entry["grain"].error("expected a number above 0")
    paths = None if entry["paths"].value is None else tuple(p.texts() for p in entry["paths"])
    return replace(demand, id=entry["id"].text(), grain=grain, paths=paths)


def _link(link: LinkSpec, entry: Value) -> LinkSpec:
    counting, fixed_cost = entry["offer"]["counting"], entry["offer"]["fixed_cost"]
    return replace(link, counting=counting.one_of(COUNTINGS), fixed_cost=fixed_cost.number())


def _route(route: PlannedRoute, entry: Value) -> PlannedRoute:
    known: dict[Path, Path] = {}

    def path(item: Value) -> Path:
        """Many detours take one path. As one object, the verifier works it out only once."""
        return known.setdefault(own := item.path(), own)

    detours = (
        PlannedDetour(item["failure"].text(), item["units"].units(), path(item))
        for item in (() if entry["detours"].value is None else entry["detours"])
    )
    return replace(route, demand=entry["demand"].maybe_text(), detours=tuple(detours))
