"""Sets of nodes, as rows of flags."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from anycast_protect.plugin import Problem


def as_flags(problem: Problem, sets: Sequence[Collection[int]]) -> Any:
    inside = np.zeros((len(sets), len(problem.nodes)), dtype=bool)
    for row, members in zip(inside, sets, strict=True):
        row[list(members)] = True
    return inside


def narrow_sets(problem: Problem, most: int) -> Any:
    """Connected sets: of each size, those that the fewest links leave."""
    count = len(problem.nodes)
    neighbours: list[list[int]] = [[] for _ in range(count)]
    for arc in problem.arcs:
        neighbours[arc.tail].append(arc.head)
    layer = {frozenset([node]): len(neighbours[node]) for node in range(count)}
    sets: list[frozenset[int]] = []
    width = max(count, most // min(count, 20))
    while layer and len(sets) < most:
        chosen = sorted(layer, key=layer.__getitem__)[:width]
        sets += chosen
        larger: dict[frozenset[int], int] = {}
        for members in chosen:
            for node in sorted({n for member in members for n in neighbours[member]} - members):
                inward = sum(other in members for other in neighbours[node])
                larger[members | {node}] = layer[members] + len(neighbours[node]) - 2 * inward
        layer = larger
    return as_flags(problem, sets[:most])


def leaving_arcs(problem: Problem, inside: Any) -> Any:
    """For each set, a flag for each arc that a path may take out of it."""
    leaving = inside[:, problem.tails] & ~inside[:, problem.heads]
    leaving[:, 1::2] &= not problem.spec.one_way
    return leaving


def splits_servers(problem: Problem, inside: Any) -> Any:
    """For each set, whether it has some of the servers and not all."""
    servers = inside[:, list(problem.servers)]
    return servers.any(axis=1) & ~servers.all(axis=1)


def neighbouring_sets(problem: Problem, inside: Any) -> Any:
    """Those in which one node at the border of one of these sets has changed sides."""
    rows, arcs = np.nonzero(inside[:, problem.tails] != inside[:, problem.heads])
    rows, nodes = np.unique([rows, np.array(problem.tails)[arcs]], axis=1)
    return inside[rows] ^ (nodes[:, None] == np.arange(len(problem.nodes)))
