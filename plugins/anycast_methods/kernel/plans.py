"""Routes as named arrays. boundary/translation.hpp is the other half."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from anycast_methods.kernel.arrays import Arrays, ints, lists, lists_in, reals
from anycast_protect.plugin import AnyRoute, Detour, DetouredRoute, Route, detours_of, plain_units


@dataclass(frozen=True)
class Candidate:
    """A complete plan, which may break limits. Most are never looked at, so they stay arrays."""

    arrays: Arrays
    overflow: float = math.inf
    """The units above limits."""
    cost: float = math.inf
    needs: Sequence[float] = ()
    """Of each resource."""

    @classmethod
    def of(cls, found: Arrays) -> Candidate:
        return cls(cls.routes_of(found), found["overflow"][0], found["cost"][0], found["need"])

    @staticmethod
    def routes_of(found: Arrays) -> Arrays:
        return {name: items for name, items in found.items() if name.startswith("route_")}

    @property
    def rank(self) -> tuple[float, ...]:
        return self.overflow, self.cost

    @property
    def route_count(self) -> int:
        return len(self.arrays["route_demand"])

    @property
    def mean_hops(self) -> float:
        """Of the routes' working paths."""
        return len(self.arrays["route_working"]) / max(1, self.route_count)

    @cached_property
    def routes(self) -> list[AnyRoute]:
        """Without continuous flows that are too small to be written."""
        return [route for route in routes_in(self.arrays) if route.units]


Start = Candidate | Iterable[AnyRoute]


def route_arrays(routes: Start, kind: str = "route") -> Arrays:
    if isinstance(routes, Candidate):
        return routes.arrays
    routes = list(routes)
    detours = [(i, detour) for i, route in enumerate(routes) for detour in detours_of(route)]
    paths = {
        f"{kind}_working": [route.working for route in routes],
        f"{kind}_backup": [route.backup for route in routes],
        f"{kind}_detour_path": [detour.path for _, detour in detours],
    }
    return {
        f"{kind}_demand": ints(route.demand for route in routes),
        f"{kind}_units": reals(route.units for route in routes),
        f"{kind}_detour_route": ints(i for i, _ in detours),
        f"{kind}_detour_failure": ints(detour.failure for _, detour in detours),
        f"{kind}_detour_units": reals(detour.units for _, detour in detours),
        **lists(**paths),
    }


def pairs_in(arrays: Arrays) -> list[Route]:
    """Without their detours."""
    paths = (lists_in(arrays, name) for name in ("route_working", "route_backup"))
    units = map(plain_units, arrays["route_units"])
    return list(map(Route, arrays["route_demand"], units, *paths))


def routes_in(arrays: Arrays) -> list[AnyRoute]:
    routes = pairs_in(arrays)
    detours: list[list[Detour]] = [[] for _ in routes]
    for i, failure, units, path in zip(
        *(arrays[f"route_detour_{name}"] for name in ("route", "failure", "units")),
        lists_in(arrays, "route_detour_path"),
        strict=True,
    ):
        detours[i].append(Detour(failure, plain_units(units), path))
    return [
        DetouredRoute(*route, tuple(own)) if own else route
        for route, own in zip(routes, detours, strict=True)
    ]
