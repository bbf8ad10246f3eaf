"""Lines that do not name their ends are cut at the points that lie on them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from sndlib_io.maps.features import Positions
from sndlib_io.maps.geometry import Lines, in_space

GAP_FACTOR = 10
"""A gap is reported up to this many times the snapping distance. More finds more that are none."""
_WIGGLE = 4
"""A line that comes back to a point within this many snapping distances has not left it."""

NamedEnds = tuple[int | None, int | None]


class Piece(NamedTuple):
    line: int
    source: int
    target: int
    course: Positions
    share: float
    """Of the line's length."""


class Approach(NamedTuple):
    """Where a line comes nearest to a point."""

    at: float
    metres: float
    point: int


class Cutter:
    """Points are numbered. Those for the lines' free ends are added after the given ones."""

    def __init__(
        self,
        courses: Sequence[Positions],
        named: Sequence[NamedEnds],
        points: Positions,
        metres: float,
    ) -> None:
        self._lines, self._named, self._metres = Lines(courses), named, metres
        self._ends = np.array([course[end] for course in courses for end in (0, -1)]).reshape(-1, 2)
        self.points = np.concatenate((points, self._free_ends(points)))

    def _free_ends(self, points: Positions) -> Positions:
        """The ends that have no point near. Of those that are near each other, the first."""
        ends = Lines([np.stack((end, end)) for end in self._ends])
        is_free = np.array([point is None for own in self._named for point in own], bool)
        is_free[ends.near(_placed(points)[1], self._metres).segment] = False
        near = ends.near(self._ends, self._metres)
        for end, other in zip(near.point.tolist(), near.segment.tolist(), strict=True):
            if is_free[end] and other > end:
                is_free[other] = False
        return np.asarray(self._ends[is_free])

    def _approaches(self, metres: float) -> dict[int, list[Approach]]:
        """By line, one for each time that it passes a point."""
        numbers, positions = _placed(self.points)
        near = self._lines.near(positions, metres)
        lines = self._lines.line[near.segment]
        is_first = np.ones(len(lines), bool)
        is_first[1:] = (np.diff(near.point) != 0) | (np.diff(lines) != 0)
        is_first[1:] |= np.diff(near.at) > _WIGGLE * metres + 1
        order = np.lexsort((near.metres, passes := np.cumsum(is_first)))
        found = defaultdict(list)
        for own in order[np.unique(passes[order], return_index=True)[1]].tolist():
            point = int(numbers[near.point[own]])
            found[int(lines[own])].append(
                Approach(float(near.at[own]), float(near.metres[own]), point)
            )
        return found

    def pieces(self) -> list[Piece]:
        approaches, places = self._approaches(self._metres + 1e-3), in_space(self.points)
        ends, pieces = in_space(self._ends).reshape(-1, 2, 3), []
        for line, length in enumerate(self._lines.lengths.tolist()):
            # Of several points beyond an end, the farthest is the outermost.
            cuts = sorted(approaches[line], key=lambda a: (a.at, a.metres * (a.at - length / 2)))
            stops = [(cut.at, cut.point) for cut in cuts]
            for side, at in ((0, 0.0), (1, length)):
                if (point := self._named[line][side]) is None:
                    apart = [np.linalg.norm(places[own] - ends[line, side]) for _, own in stops]
                    near = [
                        own
                        for (_, own), m in zip(stops, apart, strict=True)
                        if m <= self._metres + 0.01
                    ]
                    point = stops[-side][1] if stops[-side][1] in near else near[-side]
                # The outermost point takes what is left of the line, so that no length is lost.
                is_there = len(stops) > side and stops[-side][1] == point
                rest = stops[is_there:] if side == 0 else stops[: len(stops) - is_there]
                stops = [(at, point), *rest] if side == 0 else [*rest, (at, point)]
            for (start, source), (end, target) in pairwise(stops):
                course = self._lines.piece(line, start, end)
                if end - start < 0.01 and not np.isnan(places[[source, target]]).any():
                    course = self.points[[source, target]]
                pieces.append(Piece(line, source, target, course, (end - start) / (length or 1)))
        return pieces

    def gaps(self, pieces: Sequence[Piece]) -> list[tuple[int, Piece, float, Positions]]:
        """Each point and line that a larger distance would join: the point, a piece of the line,
        the metres between them, and the place on the line."""
        of_line = defaultdict(list)
        for piece in pieces:
            of_line[piece.line].append(piece)
        found = []
        for line, own in self._approaches(GAP_FACTOR * max(self._metres, 100)).items():
            stops = {end for piece in of_line[line] for end in (piece.source, piece.target)}
            ends = np.cumsum([piece.share for piece in of_line[line]]) * self._lines.lengths[line]
            for at, metres, point in (approach for approach in own if approach.point not in stops):
                piece = of_line[line][min(int(np.searchsorted(ends, at)), len(ends) - 1)]
                found.append((point, piece, metres, self._lines.position(line, at)[0]))
        return found


def _placed(points: Positions) -> tuple[np.ndarray, Positions]:
    """The numbers and the positions of those that have one."""
    numbers = np.flatnonzero(~np.isnan(points[:, 0]))
    return numbers, points[numbers]
