"""What format version 6 adds to a plan's JSON: wavelengths and regenerators."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Lightpath, Path, PlannedRoute
from anycast_protect.model.spec import FEWEST
from anycast_protect.plan_files.values import Value


def add_wavelengths(document: dict[str, Any], plan: Plan) -> None:
    document |= {"wavelength_limit": plan.spec.wavelengths, "reach_km": plan.spec.reach_km}
    document |= {"wavelengths": plan.wavelengths, "wavelengths_bound": plan.wavelengths_bound}
    for entry, route in zip(document["routes"], plan.routes, strict=True):
        entry["working"]["regenerators"] = list(route.working.regenerators)
        entry["backup"]["regenerators"] = list(route.backup.regenerators)
        entry["lightpaths"] = [
            {"working": list(working), "backup": list(backup)}
            for working, backup in route.lightpaths
        ]


def with_wavelengths(plan: Plan, root: Value) -> Plan:
    """The plan that the earlier versions would give, with the rest of the document."""
    limit = root["wavelength_limit"]
    spec = replace(
        plan.spec,
        wavelengths=FEWEST if limit.value == FEWEST else limit.whole(),
        reach_km=root["reach_km"].maybe_number(),
    )
    return replace(
        plan,
        spec=spec,
        routes=tuple(map(_route, plan.routes, root["routes"])),
        wavelengths=root["wavelengths"].whole(),
        wavelengths_bound=root["wavelengths_bound"].maybe_whole(),
    )


def _route(route: PlannedRoute, entry: Value) -> PlannedRoute:
    def path(own: Path, role: str) -> Path:
        return replace(own, regenerators=entry[role]["regenerators"].texts())

    lightpaths = (
        Lightpath(*(tuple(number.whole() for number in item[role]) for role in Lightpath._fields))
        for item in entry["lightpaths"]
    )
    return replace(
        route,
        working=path(route.working, "working"),
        backup=path(route.backup, "backup"),
        lightpaths=tuple(lightpaths),
    )
