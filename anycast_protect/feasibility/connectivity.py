"""Components and bridges. Written out because importing a graph library outlasts a small solve.

Links count both ways here, even where they may be crossed only in one.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Collection, Container

from anycast_protect.model.problem import Problem


class Connectivity:
    def __init__(self, problem: Problem) -> None:
        self._neighbours: list[list[tuple[int, int]]] = [[] for _ in problem.nodes]
        """For each node: links, and the nodes that they lead to."""
        for a, arc in enumerate(problem.arcs):
            if problem.is_open(a & ~1):
                self._neighbours[arc.tail].append((a >> 1, arc.head))
        self.component = [-1] * len(problem.nodes)
        """For each node, the first of those that it is connected to."""
        self.bridges: set[int] = set()
        """The links whose loss splits a component."""
        self._explore()

    def _explore(self) -> None:
        """By Tarjan's low-link rule."""
        order = [0] * len(self.component)
        low, visited = list(order), 0
        for root in range(len(order)):
            stack = [] if order[root] else [(root, -1, iter(self._neighbours[root]))]
            while stack:
                node, entry, onward = stack[-1]
                if not order[node]:
                    visited += 1
                    order[node] = low[node] = visited
                    self.component[node] = root
                for link, other in onward:
                    if not order[other]:
                        stack.append((other, link, iter(self._neighbours[other])))
                        break
                    if link != entry and order[other] < low[node]:
                        low[node] = order[other]
                else:
                    stack.pop()
                    if stack:
                        parent = stack[-1][0]
                        low[parent] = min(low[parent], low[node])
                        if low[node] > order[parent]:
                            self.bridges.add(entry)

    def pieces(self, cut: Container[int], starts: Collection[int]) -> list[list[int]]:
        """The parts that hold `starts` once the links in `cut` are gone, except for a large one.

        Searches from all of them take turns and merge as they meet, until one is left. So this
        takes as long as the pieces are large, not the network.
        """
        members = {node: [node] for node in starts}
        queues = {node: deque([node]) for node in starts}
        search_at = {node: node for node in starts}
        while len(queues) > 1:
            for own in list(queues):
                if own not in queues or len(queues) == 1:
                    continue
                for link, other in self._neighbours[queues[own].popleft()]:
                    if link in cut or (met := search_at.get(other)) == own:
                        continue
                    joining = [other] if met is None else members.pop(met)
                    queues[own] += joining if met is None else queues.pop(met)
                    members[own] += joining
                    search_at.update(dict.fromkeys(joining, own))
                if not queues[own]:
                    del queues[own]
        return [nodes for search, nodes in members.items() if search not in queues]
