"""A quick score for sets of sites: each unit's way to its nearest site, and a quarter of the way
to its second nearest, which stands in for the backup."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import Any

import networkx as nx
import numpy as np

from anycast_protect.model.spec import Spec, is_anycast


class SiteScores:
    def __init__(self, spec: Spec) -> None:
        graph = nx.MultiGraph()
        graph.add_nodes_from(spec.nodes)
        graph.add_weighted_edges_from((link.source, link.target, link.cost) for link in spec.links)
        units: Counter[str] = Counter()
        for demand in spec.demands:
            units[demand.source] += demand.units
        self._units = np.array(list(units.values()), dtype=float)
        self._second = 0.25 if is_anycast(spec.scheme) else 0.0
        self._sites = [server.node for server in spec.servers]
        self._far = 1 + sum(link.cost for link in spec.links) + max(s.cost for s in spec.servers)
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
        return np.where(is_open, np.inf, (nearest + self._second * next_nearest) @ self._units)

    def _extended(self, sites: frozenset[str]) -> frozenset[str]:
        return sites | {self._sites[self._additions(sites).argmin()]}

    def swaps(self, sites: frozenset[str]) -> Iterator[frozenset[str]]:
        """The sets that differ from `sites` in one site, most promising first."""
        members = sorted(sites)
        scores = np.array([self._additions(sites - {old}) for old in members])
        for position in np.argsort(scores, axis=None, kind="stable").tolist():
            old, new = divmod(position, len(self._sites))
            if self._sites[new] not in sites:
                yield sites - {members[old]} | {self._sites[new]}

    def good_sites(self, count: int) -> frozenset[str]:
        sites: frozenset[str] = frozenset()
        for _ in range(count):
            sites = self._extended(sites)
        for _ in range(3):
            for old in sorted(sites):
                sites = self._extended(sites - {old})
        return sites
