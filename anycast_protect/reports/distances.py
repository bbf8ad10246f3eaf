"""How far a plan's paths go, where the links' lengths are known."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from anycast_protect.model.plan import Plan
from anycast_protect.model.route import Path, PlannedRoute, Units
from anycast_protect.model.spec import MS_PER_KM

FAR = 1.5
"""A working path longer than so many times the shortest is pointed out."""
_MOST_WORK = 2_000_000
"""Targets times links, for the shortest ways to them."""


class Spread(NamedTuple):
    """Over the units whose path has a known length."""

    units: Units
    mean_km: float
    worst_km: float


_Goal = tuple[str | None, str | None]
"""A target, or else the service whose servers are meant."""


def _goal(route: PlannedRoute) -> _Goal:
    return route.target, None if route.target else route.service


def delay_ms(km: float | None) -> float | None:
    return None if km is None else round(km * MS_PER_KM, 4)


class Distances:
    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._km = {link.id: math.nan if link.km is None else link.km for link in plan.spec.links}
        self.are_known = any(link.km is not None for link in plan.spec.links)
        """Whether any link has a length."""

    def km(self, path: Path) -> float | None:
        km = sum(map(self._km.__getitem__, path.links))
        return round(km, 3) if self.are_known and not math.isnan(km) else None

    def shortest_km(self, route: PlannedRoute) -> float | None:
        """From its source to its target or the nearest server. Every length must be known."""
        km = self._shortest.get(_goal(route), {}).get(route.source)
        return None if km is None else round(km, 3)

    @cached_property
    def _shortest(self) -> dict[_Goal, dict[str, float]]:
        spec = self._plan.spec
        targets = set(map(_goal, self._plan.routes))
        if any(map(math.isnan, self._km.values())) or len(targets) * len(spec.links) > _MOST_WORK:
            return {}
        into = defaultdict(list)
        for link in spec.links:
            into[link.target].append((link.source, self._km[link.id]))
            into[link.source] += [] if spec.one_way else [(link.target, self._km[link.id])]
        found: dict[_Goal, dict[str, float]] = {}
        for target, service in targets:
            goals = spec.of_service(service).server_nodes if target is None else [target]
            heap, least = (
                sorted((0.0, goal) for goal in goals),
                found.setdefault((target, service), {}),
            )
            while heap:
                km, node = heapq.heappop(heap)
                if node not in least:
                    least[node] = km
                    for other, length in into[node]:
                        heapq.heappush(heap, (km + length, other))
        return found

    def spreads(self, service: str | None = None) -> dict[str, Spread]:
        """For `working` paths, and for `backup` paths or detours, if any has a length."""
        routes = [route for route in self._plan.routes if service in (None, route.service)]
        others = [(r.units, r.backup) for r in routes if r.backup != r.working]
        others += [(d.units, d.path) for r in routes for d in r.detours if d.path != r.working]
        found = {
            "working": self._spread((r.units, r.working) for r in routes),
            "backup": self._spread(others),
        }
        return {role: spread for role, spread in found.items() if spread}

    def _spread(self, paths: Iterable[tuple[Units, Path]]) -> Spread | None:
        known = [
            (units, km) for units, path in paths if units and (km := self.km(path)) is not None
        ]
        if not known:
            return None
        total = sum(units for units, _ in known)
        mean = sum(units * km for units, km in known) / total
        return Spread(total, round(mean, 3), max(km for _, km in known))

    def far_routes(self) -> list[tuple[float, PlannedRoute]]:
        """Those above `FAR`, each with its working path's length over the shortest."""
        lengths = ((self.km(r.working), self.shortest_km(r), r) for r in self._plan.routes)
        return [(km / least, r) for km, least, r in lengths if km and least and km > FAR * least]
