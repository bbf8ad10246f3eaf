"""Whether a demand has any route at all, where path limits or shared risks make that hard."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable

from anycast_protect.problem import Demand, End, Problem
from anycast_protect.spec import TOLERANCE

_BUDGET = 5_000
"""Prefixes tried for one demand, before the question is left to the method."""


def find_path(
    problem: Problem, demand: Demand, ends: Collection[int], avoid: Iterable[int] = ()
) -> list[int] | None:
    """A path with the fewest hops that keeps the limits and survives the failures `avoid`."""
    failures = [problem.failures[f] for f in avoid]
    cut = {a for failure in failures for a in failure.arcs}
    goals = set(ends).difference(*(failure.sites for failure in failures))
    max_km = _km_limit(problem)
    shortest = {demand.source: 0.0}
    layer: dict[int, tuple[float, list[int]]] = {demand.source: (0.0, [])}
    for _ in range((demand.max_hops or len(problem.nodes)) + 1):
        following = {}
        for node, (km, path) in layer.items():
            if node in goals:
                return path
            for a in problem.arcs_from[node]:
                arc = problem.arcs[a]
                total = km + arc.km
                if a not in cut and total <= max_km and total < shortest.get(arc.head, math.inf):
                    shortest[arc.head] = total
                    following[arc.head] = (total, [*path, a])
        if not (layer := following):
            break
    return None


def may_have_route(problem: Problem, demand: Demand, end: End) -> bool:
    """False only where it is proven that no working path to `end` has a backup."""

    def has_backup(working: Iterable[int]) -> bool:
        hit = problem.failures_hitting(end, working)
        return find_path(problem, demand, end.backup_ends, hit) is not None

    first = find_path(problem, demand, [end.node])
    if first is None or has_backup(first):
        return first is not None
    for failure in problem.failures_hitting(end, first):
        if find_path(problem, demand, end.backup_ends, [failure]) is None:
            return False

    hops_left = _hops_to(problem, end.node)
    max_hops, max_km = demand.max_hops or len(problem.nodes), _km_limit(problem)
    stack: list[tuple[list[int], list[int], float]] = [([demand.source], [], 0.0)]
    for _ in range(_BUDGET):
        if not stack:
            return False
        nodes, working, km = stack.pop()
        if not has_backup(working):
            continue
        if nodes[-1] == end.node:
            return True
        leaving = problem.arcs_from[nodes[-1]]
        for a in sorted(leaving, key=lambda a: -hops_left[problem.arcs[a].head]):
            _, head, _, length = problem.arcs[a]
            within = len(nodes) + hops_left[head] <= max_hops and km + length <= max_km
            if within and head not in nodes:
                stack.append(([*nodes, head], [*working, a], km + length))
    return True


def _km_limit(problem: Problem) -> float:
    return math.inf if problem.max_km is None else problem.max_km * (1 + TOLERANCE)


def _hops_to(problem: Problem, node: int) -> dict[int, int]:
    hops, queue = {node: 0}, [node]
    for tail in queue:
        for a in problem.arcs_from[tail]:
            if (head := problem.arcs[a].head) not in hops:
                hops[head] = hops[tail] + 1
                queue.append(head)
    return hops
