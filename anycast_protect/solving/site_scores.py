"""A quick score for sets of sites: each unit's way to its nearest site, and a quarter of the way
to its second nearest, which stands in for the backup."""

from __future__ import annotations

import math
import random
import time
from collections import Counter
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import Any

import numpy as np

from anycast_protect.model.prices import module_slope
from anycast_protect.model.spec import Spec, is_anycast

_ADDITIONS = 6


def _distances(neighbours: list[list[tuple[int, float]]], start: int, far: float) -> list[float]:
    found, heap = [far] * len(neighbours), [(0.0, start)]
    found[start] = 0
    while heap:
        distance, node = heappop(heap)
        for other, length in neighbours[node] if distance == found[node] else ():
            if distance + length < found[other]:
                found[other] = distance + length
                heappush(heap, (distance + length, other))
    return found


class SiteScores:
    def __init__(
        self, spec: Spec, kept: frozenset[str], fewest: int = 1, deadline: float = math.inf
    ) -> None:
        """Past the deadline, it makes do with the candidates that it has measured. They are drawn
        at random, and are at least the kept ones and `fewest`."""
        self._kept = kept
        most = sum(demand.units for demand in spec.demands)
        costs = [
            link.cost if link.modules is None else module_slope(link, most) + link.routing_cost
            for link in spec.links
        ]
        number = {node: i for i, node in enumerate(spec.nodes)}
        neighbours: list[list[tuple[int, float]]] = [[] for _ in number]
        for link, cost in zip(spec.links, costs, strict=True):
            neighbours[number[link.source]].append((number[link.target], cost))
            neighbours[number[link.target]].append((number[link.source], cost))
        units: Counter[str] = Counter()
        for demand in spec.demands:
            own = spec.of_service(demand.service)
            units[demand.source] += demand.units * own.widest * (own.scheme != "csp")
        self._units = np.array(list(units.values()), dtype=float)
        self._second = 0.25 if any(is_anycast(own.scheme) for own in spec.designs) else 0.0
        self._far = 1 + sum(costs) + max(s.cost for s in spec.servers)
        sources, rows = [number[source] for source in units], dict[str, Any]()
        drawn = random.Random(0).sample(spec.servers, len(spec.servers))
        for server in sorted(drawn, key=lambda server: server.node not in kept):
            if len(rows) >= max(fewest, len(kept)) and time.monotonic() > deadline:
                break
            lengths = _distances(neighbours, number[server.node], self._far)
            rows[server.node] = np.array(lengths, dtype=float)[sources] + server.cost
        measured = [server for server in spec.servers if server.node in rows]
        self.sites = [server.node for server in measured]
        self._opening = np.array([server.opening_cost for server in measured], dtype=float)
        self._distances = np.array([rows[site] for site in self.sites])

    def _additions(self, sites: frozenset[str]) -> Any:
        """For each candidate, the score of `sites` with it; infinite for those in the set."""
        is_open = np.array([site in sites for site in self.sites])
        nowhere = np.full((2, len(self._units)), 2 * self._far)
        first, second = np.sort(np.vstack([self._distances[is_open], nowhere]), axis=0)[:2]
        nearest = np.minimum(first, self._distances)
        next_nearest = np.minimum(second, np.maximum(first, self._distances))
        ways = (nearest + self._second * next_nearest) @ self._units
        return np.where(is_open, np.inf, ways + self._opening + self._opening[is_open].sum())

    def _extended(self, sites: frozenset[str]) -> frozenset[str]:
        return sites | {self.sites[self._additions(sites).argmin()]}

    def swaps(self, sites: frozenset[str]) -> Iterator[frozenset[str]]:
        """The sets that differ from `sites` in one site, most promising first."""
        if not (members := sorted(sites - self._kept)):
            return
        scores = np.array([self._additions(sites - {old}) for old in members])
        for position in np.argsort(scores, axis=None, kind="stable").tolist():
            old, new = divmod(position, len(self.sites))
            if self.sites[new] not in sites:
                yield sites - {members[old]} | {self.sites[new]}

    def resized(self, sites: frozenset[str]) -> Iterator[frozenset[str]]:
        """The most promising sets with one site more, and those with one less."""
        for new in np.argsort(self._additions(sites), kind="stable")[:_ADDITIONS].tolist():
            yield sites | {self.sites[new]}
        yield from (sites - {old} for old in sorted(sites - self._kept) if len(sites) > 1)

    def good_sites(self, count: int) -> frozenset[str]:
        sites = self._kept
        while len(sites) < count:
            sites = self._extended(sites)
        for _ in range(3):
            for old in sorted(sites - self._kept):
                sites = self._extended(sites - {old})
        return sites
