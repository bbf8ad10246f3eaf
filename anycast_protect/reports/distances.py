"""A plan's paths beside the shortest ones, where the links' lengths are known."""

from __future__ import annotations

import heapq
import math
from collections import defaultdict
from functools import cached_property

from anycast_protect.model.path_lengths import PathLengths
from anycast_protect.model.route import PlannedRoute

FAR = 1.5
"""A working path longer than so many times the shortest is pointed out."""
_MOST_WORK = 2_000_000
"""Targets times links, for the shortest ways to them."""


_Goal = tuple[str | None, str | None]
"""A target, or else the service whose servers are meant."""


def _goal(route: PlannedRoute) -> _Goal:
    return route.target, None if route.target else route.service


class Distances(PathLengths):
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

    def far_routes(self) -> list[tuple[float, PlannedRoute]]:
        """Those above `FAR`, each with its working path's length over the shortest."""
        lengths = ((self.km(r.working), self.shortest_km(r), r) for r in self._plan.routes)
        return [(km / least, r) for km, least, r in lengths if km and least and km > FAR * least]
