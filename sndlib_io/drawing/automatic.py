"""Lay out a connected graph so that distances in the picture follow distances in hops."""

from __future__ import annotations

from typing import Any

import igraph
import numpy as np
from numpy.typing import NDArray

_PIVOTS = 30
_REFINE_UP_TO = 1_500
"""Kamada and Kawai's method is quadratic in the nodes, and igraph's quicker ones fold a mesh."""


def automatic_layout(nodes: int, links: list[tuple[int, int]]) -> list[tuple[float, float]]:
    """igraph's Kamada-Kawai layout, from a sketch. A link is about 1 long. Needs three nodes."""
    graph = igraph.Graph(nodes, links).simplify()
    points = _sketch(graph)
    if nodes <= _REFINE_UP_TO:
        link_length = nodes**0.5 / graph.diameter()  # as igraph draws it
        layout = graph.layout_kamada_kawai(seed=(points * link_length).tolist())
        points = np.array(layout.coords) / link_length
    return [(x, y) for x, y in points.tolist()]


def _sketch(graph: Any) -> NDArray[np.float64]:
    """Multidimensional scaling on the distances to a few pivots, which takes linear time."""
    rows = [graph.distances(0)[0]]
    while len(rows) < min(_PIVOTS, graph.vcount()):
        rows.append(graph.distances(int(np.min(rows, axis=0).argmax()))[0])
    squares = np.array(rows, dtype=float).T ** 2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes = np.linalg.eigh(centred.T @ centred)[1][:, [-1, -2]]
    points: NDArray[np.float64] = centred @ axes
    points *= np.where(points[0] > 0, -1, 1)  # An eigenvector's sign depends on the library.
    points *= np.max(rows) / np.ptp(points[:, 0])
    # Nodes with the same neighbours start at one spot, where no force could part them.
    turns = np.arange(len(points)) * 2.4
    points += 0.05 * np.column_stack((np.cos(turns), np.sin(turns)))
    return points
