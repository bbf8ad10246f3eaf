"""Components and bridges. Written out because importing a graph library outlasts a small solve."""

from __future__ import annotations

from collections.abc import Container

from anycast_protect.model.problem import Problem


def components(problem: Problem, cut: Container[int] = ()) -> list[int]:
    """Each component's nodes as a bit mask, once the links in `cut` are gone."""
    seen, masks = [False] * len(problem.nodes), []
    for start in range(len(seen)):
        if seen[start]:
            continue
        members, seen[start] = [start], True
        for node in members:
            for a in problem.arcs_from[node]:
                head = problem.arcs[a].head
                if not seen[head] and a >> 1 not in cut:
                    seen[head] = True
                    members.append(head)
        masks.append(sum(1 << node for node in members))
    return masks


def bridges(problem: Problem) -> dict[int, int]:
    """The links whose loss splits a component, each with one of the two parts as a bit mask.

    By Tarjan's low-link rule.
    """
    order = [0] * len(problem.nodes)
    low = list(order)
    below = [1 << node for node in range(len(order))]
    found, visited = {}, 0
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
                    below[parent] |= below[node]
                    if low[node] > order[parent]:
                        found[entry >> 1] = below[node]
            elif a != entry ^ 1:
                head = problem.arcs[a].head
                if order[head]:
                    low[node] = min(low[node], order[head])
                else:
                    stack.append((head, a, iter(problem.arcs_from[head])))
    return found
