"""Lay out a connected graph so that distances in the picture follow distances in hops."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

_PIVOTS = 30
_REFINE_UP_TO = 800
"""Refining takes time and memory quadratic in the nodes."""

_Array = NDArray[np.float64]


def stress_layout(neighbours: list[list[int]]) -> list[tuple[float, float]]:
    """Pivot MDS, refined by stress majorisation. A link is about 1 long. Needs three nodes."""
    count = len(neighbours)
    points = _pivot_mds(neighbours)
    # Nodes with the same neighbours start at one spot, where no force could part them.
    turns = np.arange(count) * 2.4
    points += 0.05 * np.column_stack((np.cos(turns), np.sin(turns)))
    if count <= _REFINE_UP_TO:
        points = _majorise(points, np.array([_hops(neighbours, node) for node in range(count)]))
    return [(x, y) for x, y in points.tolist()]


def _hops(neighbours: list[list[int]], start: int) -> _Array:
    hops = [-1] * len(neighbours)
    hops[start] = 0
    queue = [start]
    for node in queue:
        for other in neighbours[node]:
            if hops[other] < 0:
                hops[other] = hops[node] + 1
                queue.append(other)
    return np.array(hops, dtype=np.float64)


def _pivot_mds(neighbours: list[list[int]]) -> _Array:
    rows = [_hops(neighbours, 0)]
    nearest = rows[0]
    for _ in range(min(_PIVOTS, len(neighbours)) - 1):
        rows.append(_hops(neighbours, int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    squares = np.array(rows).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes = np.linalg.eigh(centred.T @ centred)[1][:, [-1, -2]]
    points: _Array = centred @ axes
    points *= np.where(points[0] > 0, -1, 1)  # An eigenvector's sign depends on the library.
    points *= max(row.max() for row in rows) / np.ptp(points[:, 0])
    return points


def _majorise(points: _Array, hops: _Array) -> _Array:
    np.fill_diagonal(hops, np.inf)
    pulls = 1 / hops
    weights = pulls**2
    totals = weights.sum(axis=1, keepdims=True)
    for _ in range(max(40, min(300, 20_000_000 // hops.size))):
        x, y = points[:, :1], points[:, 1:]
        pushes = pulls / np.sqrt((x - x.T) ** 2 + (y - y.T) ** 2 + 1e-12)
        target = ((weights - pushes) @ points + pushes.sum(axis=1, keepdims=True) * points) / totals
        points = 0.1 * points + 0.9 * target
    return points
