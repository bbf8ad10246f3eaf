"""Measure and keep the distance between points of a picture."""

from __future__ import annotations

import math
from collections.abc import Iterable

Point = tuple[float, float]

_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))
_COVERED = 6.0
"""A node this close to another one cannot be seen."""


def typical_gap(points: Iterable[Point]) -> float:
    """The median distance to the nearest other point, from a sample. Needs two distinct points."""
    distinct = sorted(set(points))
    step = max(1, len(distinct) ** 2 // 250_000)
    sample = distinct[:: min(step, max(1, len(distinct) // 15))]
    gaps = sorted(min(math.dist(a, b) for b in distinct if b is not a) for a in sample)
    return gaps[len(gaps) // 2]


class Canvas:
    """The points placed so far, in a grid for finding free space."""

    def __init__(self, clearance: float) -> None:
        self._clearance = clearance
        self._cells: dict[tuple[int, int], list[Point]] = {}
        self._tried: dict[tuple[int, int], int] = {}

    def put(self, point: Point) -> None:
        self._cells.setdefault(self._cell(point), []).append(point)

    def is_taken(self, point: Point) -> bool:
        return self._any_within(point, _COVERED)

    def put_near(self, point: Point) -> Point:
        """Take the first free spot on a spiral around `point`."""
        cell, spot = self._cell(point), point
        # Resuming the spiral keeps a hub with thousands of leaves from taking quadratic time.
        turn = self._tried.get(cell, 0)
        while self._any_within(spot, self._clearance):
            turn += 1 + turn // 100
            radius, angle = 0.4 * self._clearance * math.sqrt(turn), turn * _GOLDEN_ANGLE
            spot = point[0] + radius * math.cos(angle), point[1] + radius * math.sin(angle)
        self._tried[cell] = turn * 3 // 4
        self.put(spot)
        return spot

    def _cell(self, point: Point) -> tuple[int, int]:
        return int(point[0] // self._clearance), int(point[1] // self._clearance)

    def _any_within(self, point: Point, distance: float) -> bool:
        column, row = self._cell(point)
        for i in (column, column - 1, column + 1):
            for j in (row, row - 1, row + 1):
                for other in self._cells.get((i, j), ()):
                    if math.dist(point, other) < distance:
                        return True
        return False
