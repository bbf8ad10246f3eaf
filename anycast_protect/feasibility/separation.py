"""Which failures leave no path at all between two nodes."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from anycast_protect.feasibility.connectivity import Connectivity
from anycast_protect.model.problem import Problem


class Separation:
    def __init__(self, problem: Problem) -> None:
        self._problem, connectivity = problem, Connectivity(problem)
        self.component = connectivity.component
        self.splitting: set[int] = set()
        """The failures that split a component, apart from any node that fails."""
        inside: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for f, (_, arcs, _) in enumerate(problem.failures):
            links = {a >> 1 for a in arcs if problem.is_open(a & ~1)}
            if len(links) < 2 and connectivity.bridges.isdisjoint(links):
                continue
            ends = {node for link in links for node in problem.arcs[2 * link][:2]}
            ends.difference_update(problem.switches.get(f, ()))
            for number, piece in enumerate(connectivity.pieces(links, sorted(ends))):
                self.splitting.add(f)
                for node in piece:
                    inside[node].append((f, number))
        self.pieces = [frozenset(inside.get(node, ())) for node in range(len(problem.nodes))]
        """For each node: failures, and the number of the piece that they leave it in. A failure
        that leaves it with the rest of the network is not listed."""

    def from_all(self, source: int, goals: Iterable[int]) -> frozenset[int]:
        """The failures under which none of these can serve `source`. One must be connected to it.

        The failure of `source` itself may or may not be among them.
        """
        failures: frozenset[int] | None = None
        for goal in goals:
            if self.component[goal] == self.component[source]:
                own = self._between(source, goal)
                if not (failures := own if failures is None else failures & own):
                    break
        assert failures is not None
        return failures

    def _between(self, source: int, goal: int) -> frozenset[int]:
        apart = {f for f, _ in self.pieces[source] ^ self.pieces[goal] if self._bars(f, source)}
        return frozenset(apart.union(self._problem.failures_of_site[goal]))

    def _bars(self, failure: int, source: int) -> bool:
        """A single arc that leads towards the source does not, since its opposite still works."""
        arcs = self._problem.failures[failure].arcs
        if len(arcs) != 1:
            return True
        tail = self._problem.arcs[min(arcs)].tail
        return (failure, 0) not in self.pieces[source] ^ self.pieces[tail]
