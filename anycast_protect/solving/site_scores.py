"""A quick score for sets of sites: each unit's way to its nearest site, and a quarter of the way
to its second nearest, which stands in for the backup."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from anycast_protect.model.prices import module_slope
from anycast_protect.model.spec import Spec, is_anycast

_ADDITIONS = 6


class SiteScores:
    def __init__(self, spec: Spec, kept: frozenset[str]) -> None:
        self._kept = kept
        graph = nx.MultiGraph()
        graph.add_nodes_from(spec.nodes)
        most = sum(demand.units for demand in spec.demands)
        costs = [
            link.cost if link.modules is None else module_slope(link, most) + link.routing_cost
            for link in spec.links
        ]
        ends = ((link.source, link.target) for link in spec.links)
        graph.add_weighted_edges_from((*pair, cost) for pair, cost in zip(ends, costs, strict=True))
        self._opening = np.array([server.opening_cost for server in spec.servers], dtype=float)
        units: Counter[str] = Counter()
        for demand in spec.demands:
            own = spec.of_service(demand.service)
            units[demand.source] += demand.units * own.widest * (own.scheme != "csp")
        self._units = np.array(list(units.values()), dtype=float)
        self._second = 0.25 if any(is_anycast(own.scheme) for own in spec.designs) else 0.0
        self._sites = [server.node for server in spec.servers]
        self._far = 1 + sum(costs) + max(s.cost for s in spec.servers)
        rows = []
        for server in spec.servers:
            lengths = nx.single_source_dijkstra_path_length(graph, server.node)
            rows.append([lengths.get(source, self._far) + server.cost for source in units])
        self._distances = np.array(rows, dtype=float)

    def _additions(self, sites: frozenset[str]) -> Any:
        """For each candidate, the score of `sites` with it; infinite for those in the set."""
        is_open = np.array([site in sites for site in self._sites])
        nowhere = np.full((2, len(self._units)), 2 * self._far)
        first, second = np.sort(np.vstack([self._distances[is_open], nowhere]), axis=0)[:2]
        nearest = np.minimum(first, self._distances)
        next_nearest = np.minimum(second, np.maximum(first, self._distances))
        ways = (nearest + self._second * next_nearest) @ self._units
        return np.where(is_open, np.inf, ways + self._opening + self._opening[is_open].sum())

    def _extended(self, sites: frozenset[str]) -> frozenset[str]:
        return sites | {self._sites[self._additions(sites).argmin()]}

    def swaps(self, sites: frozenset[str]) -> Iterator[frozenset[str]]:
        """The sets that differ from `sites` in one site, most promising first."""
        if not (members := sorted(sites - self._kept)):
            return
        scores = np.array([self._additions(sites - {old}) for old in members])
        for position in np.argsort(scores, axis=None, kind="stable").tolist():
            old, new = divmod(position, len(self._sites))
            if self._sites[new] not in sites:
                yield sites - {members[old]} | {self._sites[new]}

    def resized(self, sites: frozenset[str]) -> Iterator[frozenset[str]]:
        """The most promising sets with one site more, and those with one less."""
        for new in np.argsort(self._additions(sites), kind="stable")[:_ADDITIONS].tolist():
            yield sites | {self._sites[new]}
        yield from (sites - {old} for old in sorted(sites - self._kept) if len(sites) > 1)

    def good_sites(self, count: int) -> frozenset[str]:
        sites = self._kept
        while len(sites) < count:
            sites = self._extended(sites)
        for _ in range(3):
            for old in sorted(sites - self._kept):
                sites = self._extended(sites - {old})
        return sites
