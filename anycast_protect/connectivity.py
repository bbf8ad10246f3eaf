"""Components and bridges. Written out because importing a graph library outlasts a small solve."""

from __future__ import annotations

from collections.abc import Container

from anycast_protect.problem import Problem


def components(problem: Problem, cut: Container[int] = ()) -> list[int]:
    """For each node, its component as a bit mask, without the links that have an arc in `cut`."""
    masks = [0] * len(problem.nodes)
    for start in range(len(masks)):
        if masks[start]:
            continue
        members, masks[start] = [start], 1
        for node in members:
            for a in problem.arcs_from[node]:
                head = problem.arcs[a].head
                if not masks[head] and a not in cut and a ^ 1 not in cut:
                    masks[head] = 1
                    members.append(head)
        mask = sum(1 << node for node in members)
        for node in members:
            masks[node] = mask
    return masks


def reachable(problem: Problem, cut: frozenset[int]) -> list[int]:
    """For each node, the nodes it can reach as a bit mask. At most one link is cut one way only."""
    masks = components(problem, cut)
    for a in cut:
        if a ^ 1 not in cut:
            tail, head, *_ = problem.arcs[a ^ 1]
            masks = [mask | masks[head] if mask >> tail & 1 else mask for mask in masks]
    return masks


def bridges(problem: Problem) -> set[int]:
    """The links whose loss splits a component (Tarjan's low-link rule)."""
    order = [0] * len(problem.nodes)
    low = list(order)
    found, visited = set(), 0
    for root in range(len(order)):
        stack = [] if order[root] else [(root, -1, iter(problem.arcs_from[root]))]
        while stack:
            node, entry, arcs = stack[-1]
            if not order[node]:
                visited += 1
                order[node] = low[node] = visited
            a = next(arcs, None)
            if a is None:
                stack.pop()
                if stack:
                    parent = stack[-1][0]
                    low[parent] = min(low[parent], low[node])
                    if low[node] > order[parent]:
                        found.add(entry >> 1)
            elif a != entry ^ 1:
                head = problem.arcs[a].head
                if order[head]:
                    low[node] = min(low[node], order[head])
                else:
                    stack.append((head, a, iter(problem.arcs_from[head])))
    return found
