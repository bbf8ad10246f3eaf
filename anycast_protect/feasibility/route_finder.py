"""Whether a demand has any route at all, where path limits or shared risks make that hard."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from functools import cache, cached_property
from itertools import chain
from operator import attrgetter

from anycast_protect.model.ends import split
from anycast_protect.model.problem import Demand, End, Problem

_BUDGET = 5_000
"""Prefixes tried for one demand, before the question is left to the method."""

Arcs = tuple[int, ...]


class RouteFinder:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.admissible: Sequence[Arcs] | None = None
        """The only paths that the demand at hand may take."""
        self._hops_to = cache(self._count_hops)

    def _count_hops(self, ends: tuple[int, ...], most: float) -> dict[int, int]:
        """For each node within so many hops of the ends."""
        hops, queue = dict.fromkeys(ends, 0), list(ends)
        for head in queue:
            for tail in self._neighbours_into[head] if hops[head] < most else ():
                if tail not in hops:
                    hops[tail] = hops[head] + 1
                    queue.append(tail)
        return hops

    @cached_property
    def _neighbours_into(self) -> list[list[int]]:
        tails: list[list[int]] = [[] for _ in self.problem.nodes]
        for tail, arcs in enumerate(self.problem.arcs_from):
            for a in arcs:
                tails[self.problem.arcs[a].head].append(tail)
        return tails

    def path(
        self, demand: Demand, ends: tuple[int, ...], avoid: Iterable[int] | None = None
    ) -> Arcs | None:
        """A working path with the fewest hops that keeps the limits; or with `avoid`, such a backup
        that survives those failures."""
        problem = self.problem
        max_hops, max_km = problem.limits(demand, working=avoid is None)
        failures = [problem.failures[f] for f in avoid or ()]
        cut = {a for failure in failures for a in failure.arcs}
        goals = set(ends).difference(*(failure.sites for failure in failures))
        if self.admissible is not None:
            return min(filter(cut.isdisjoint, self.admissible), key=len, default=None)
        hops_left = max_hops
        hops_to = self._hops_to(ends, max_hops) if max_hops < math.inf else None
        shortest = {demand.source: 0.0}
        layer: dict[int, tuple[float, Arcs]] = {demand.source: (0.0, ())}
        while layer:
            before, layer, hops_left = layer, {}, hops_left - 1
            for node, (km, path) in before.items():
                if node in goals:
                    return path
                for a in problem.arcs_from[node]:
                    _, head, _, length = problem.arcs[a]
                    is_too_far = hops_to and hops_to.get(head, math.inf) > hops_left
                    if is_too_far or a in cut or km + length > max_km:
                        continue
                    if km + length < shortest.get(head, math.inf):
                        shortest[head] = km + length
                        layer[head] = (km + length, (*path, a))
        return None

    def meets(self, demand: Demand, path: Arcs) -> set[int]:
        return self.problem.failures_touching(self.problem.last_node(demand, path), path)

    def unavoidable(self, demand: Demand, end: End, working: Arcs) -> set[int]:
        """The failures of this working path that no backup within the limits survives."""
        doubtful, found = self.problem.failures_hitting(end, working), set()
        while doubtful:
            doubtful.remove(failure := min(doubtful))
            if (backup := self.path(demand, end.backup_ends, [failure])) is None:
                found.add(failure)
            else:  # whatever misses this backup is survivable too
                doubtful &= self.meets(demand, backup)
        return found

    def may_have_any_route(self, demand: Demand, ends: Sequence[End]) -> bool:
        """The nearest end is tried first, since it nearly always has one."""
        shared, exempt = split(ends)
        nodes = tuple(map(attrgetter("node"), shared))
        if (nearest := self.path(demand, nodes)) is None:
            return False
        first = shared[nodes.index(self.problem.last_node(demand, nearest))].also_exempt(exempt)
        others = (end for end in ends if end.node != first.node)
        return any(self.may_have_route(demand, end) for end in chain([first], others))

    def may_have_route(self, demand: Demand, end: End) -> bool:
        """False only where it is proven that no working path to `end` has a backup."""
        return self.route(demand, end) is not None

    def route(self, demand: Demand, end: End) -> tuple[Arcs, Arcs] | None:
        """A working path and its backup, or None if there is no such pair. A search that is cut
        short gives the first working path twice."""
        problem = self.problem

        def with_backup(working: Arcs) -> tuple[Arcs, Arcs] | None:
            backup = self.path(demand, end.backup_ends, problem.failures_hitting(end, working))
            return None if backup is None else (working, backup)

        if (first := self.path(demand, (end.node,))) is None:
            return None
        if (pair := with_backup(first)) or self.unavoidable(demand, end, first):
            return pair
        if self.admissible is not None:
            return next(filter(None, map(with_backup, self.admissible)), None)

        max_hops, max_km = problem.limits(demand, working=True)
        hops_to = self._hops_to((end.node,), max_hops)
        # With each prefix go the failures that its parent's backup does not survive.
        stack: list[tuple[list[int], Arcs, float, set[int] | None]] = [
            ([demand.source], (), 0, None)
        ]
        for _ in range(_BUDGET):
            if not stack:
                return None
            nodes, working, km, fatal = stack.pop()
            hit = problem.failures_hitting(end, working)
            if fatal is None or not fatal.isdisjoint(hit):
                if (backup := self.path(demand, end.backup_ends, hit)) is None:
                    continue
                fatal = self.meets(demand, backup)
            if nodes[-1] == end.node:
                return with_backup(working)
            leaving = problem.arcs_from[nodes[-1]]
            for a in sorted(leaving, key=lambda a: -hops_to.get(problem.arcs[a].head, math.inf)):
                _, head, _, length = problem.arcs[a]
                is_near = head in hops_to and len(nodes) + hops_to[head] <= max_hops
                if is_near and km + length <= max_km and head not in nodes:
                    stack.append(([*nodes, head], (*working, a), km + length, fatal))
        return first, first
