"""Shortest paths and shortest disjoint pairs, for the paper's heuristics."""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from anycast_protect.plugin import Demand, Problem

Arcs = tuple[int, ...]


class Choice(NamedTuple):
    """Working ends that share their backup ends, and so can be searched through one sink."""

    ends: frozenset[int]
    backup_ends: frozenset[int]
    exempt: frozenset[int]


def choices(demand: Demand) -> list[Choice]:
    """One for a relocating scheme; one for each server under csp-a."""
    groups = defaultdict(list)
    for end in demand.ends:
        groups[end.backup_ends, end.exempt].append(end.node)
    return [
        Choice(frozenset(e), frozenset(backup), exempt) for (backup, exempt), e in groups.items()
    ]


def arc_costs(problem: Problem) -> list[float]:
    return [problem.resources[arc.resource].cost for arc in problem.arcs]


def length(path: Iterable[int], weights: Sequence[float]) -> float:
    return sum(weights[a] for a in path)


def cut_by(problem: Problem, failures: Iterable[int]) -> set[int]:
    return {a for f in failures for a in problem.failures[f].arcs}


def shortest_path(
    problem: Problem,
    source: int,
    goals: Collection[int],
    weights: Sequence[float],
    cut: Collection[int] = (),
) -> Arcs | None:
    """Dijkstra's algorithm to the nearest goal; of equally light paths, the one of fewest hops."""
    queue: list[tuple[float, int, int, Arcs]] = [(0, 0, source, ())]
    settled = set()
    while queue:
        distance, hops, node, path = heapq.heappop(queue)
        if node in goals:
            return path
        if node not in settled:
            settled.add(node)
            for a in problem.arcs_from[node]:
                if (head := problem.arcs[a].head) not in settled and a not in cut:
                    heapq.heappush(queue, (distance + weights[a], hops + 1, head, (*path, a)))
    return None


def lightest_pair(problem: Problem, demand: Demand, weights: Sequence[float]) -> tuple[Arcs, Arcs]:
    """The lightest disjoint pair over all of a demand's ends, as (working, backup)."""
    pairs = [_disjoint_pair(problem, demand.source, choice, weights) for choice in choices(demand)]
    return min(pairs, key=lambda pair: length(pair[0] + pair[1], weights))


def _disjoint_pair(
    problem: Problem, source: int, choice: Choice, weights: Sequence[float]
) -> tuple[Arcs, Arcs]:
    """The lightest link-disjoint pair (Suurballe) as (working, backup), the shorter first if
    it may be the working path. Links whose failure is excused may carry both."""
    first = shortest_path(problem, source, choice.ends, weights)
    assert first is not None  # the core has checked that the demand is connected
    in_first = set(first)
    sink = -1

    def residual(node: int) -> Iterator[tuple[int, float, int | None]]:
        """Along the first path the second may only run backwards, undoing it."""
        if node in choice.backup_ends:
            yield sink, 0, None
        for a in problem.arcs_from[node]:
            if a ^ 1 in in_first:
                yield problem.arcs[a].head, -weights[a ^ 1], a
            elif a not in in_first or choice.exempt.issuperset(problem.failures_of_arc[a]):
                yield problem.arcs[a].head, weights[a], a

    flow = Counter(first)
    for a in _lightest_walk(source, sink, residual):
        flow.update({a ^ 1: -1} if a ^ 1 in in_first else {a: 1})
    pair = sorted(_split(problem, source, +flow), key=lambda path: length(path, weights))
    if (problem.arcs[pair[0][-1]].head if pair[0] else source) not in choice.ends:
        pair.reverse()
    return pair[0], pair[1]


def _lightest_walk(
    source: int, sink: int, moves: Callable[[int], Iterable[tuple[int, float, int | None]]]
) -> list[int]:
    """Label correcting, because the undoing moves weigh less than nothing."""
    best: dict[int, float] = {source: 0}
    entry: dict[int, tuple[int, int | None]] = {}
    queue: list[tuple[float, int]] = [(0, source)]
    while queue:
        distance, node = heapq.heappop(queue)
        if node == sink or distance > best[node]:
            continue
        for head, weight, arc in moves(node):
            if distance + weight < best.get(head, math.inf) - 1e-9 * abs(weight):
                best[head], entry[head] = distance + weight, (node, arc)
                heapq.heappush(queue, (best[head], head))
    walk, node = [], sink
    while node != source:
        node, arc = entry[node]
        walk += [] if arc is None else [arc]
    return walk


def _split(problem: Problem, source: int, flow: Counter[int]) -> list[Arcs]:
    """Two units of flow out of `source` as two simple paths."""
    surplus: Counter[int] = Counter({source: 2})
    for a, units in flow.items():
        surplus[problem.arcs[a].tail] -= units
        surplus[problem.arcs[a].head] += units
    paths = []
    for _ in range(2):
        nodes, path = [source], list[int]()
        while surplus[nodes[-1]] <= 0:
            a = next(a for a in problem.arcs_from[nodes[-1]] if flow[a] > 0)
            flow[a] -= 1
            head = problem.arcs[a].head
            if head in nodes:  # a loop over links that cost nothing
                keep = nodes.index(head)
                nodes, path = nodes[: keep + 1], path[:keep]
            else:
                nodes, path = [*nodes, head], [*path, a]
        surplus[nodes[-1]] -= 1
        paths.append(tuple(path))
    return paths
