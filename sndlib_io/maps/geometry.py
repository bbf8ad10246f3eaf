"""Distances between lines and points on the WGS 84 ellipsoid.

Lines are cut into short segments, which are taken as straight in space. So there is no projection
to distort them, and none of a map's seams at the date line or the poles.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pyproj
import shapely
from numpy.typing import NDArray

from sndlib_io.errors import InputError
from sndlib_io.maps.features import Positions
from sndlib_io.model.network import Network

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]

EARTH = pyproj.Geod(ellps="WGS84")
_LONGEST_SEGMENT_M = 5_000
"""Its middle lies half a metre under the ground. Shorter ones are truer, and there are more."""
_BATCH = 20_000
"""Segments that are looked up at once. More take less time, and more memory."""


def metres_between(one: Positions, other: Positions) -> Floats:
    return np.asarray(EARTH.inv(*one.T.tolist(), *other.T.tolist())[2], float)


def length_km(course: Positions) -> float:
    return float(EARTH.line_length(*course.T)) / 1000


def in_space(positions: Positions) -> Floats:
    """Metres from the earth's centre, along three axes."""
    east, north = np.radians(positions.T)
    radius = EARTH.a / np.sqrt(1 - EARTH.es * np.sin(north) ** 2)
    across = radius * np.cos(north)
    up = radius * (1 - EARTH.es) * np.sin(north)
    return np.column_stack((across * np.cos(east), across * np.sin(east), up))


def node_positions(network: Network, purpose: str) -> Positions:
    if network.coordinates != "geographic" or (bare := any(n.x is None for n in network.nodes)):
        is_partial = network.coordinates == "geographic" and bare
        name = next(node.name for node in network.nodes if node.x is None or not is_partial)
        cause = f"{purpose} needs every node's place, and {name!r} has no longitude and latitude"
        raise InputError(cause, "Give them in a table, with --nodes.", network.file)
    return np.array([(node.x, node.y) for node in network.nodes], float).reshape(-1, 2)


def courses_of(network: Network, purpose: str) -> list[Positions]:
    """A link without a course runs along the great circle."""
    ids = (node.id for node in network.nodes)
    places = dict(zip(ids, node_positions(network, purpose), strict=True))
    return [
        np.array(k.course or (places[k.source], places[k.target]), float) for k in network.links
    ]


class Nearest(NamedTuple):
    """For pairs of a point and a segment."""

    point: Indices
    segment: Indices
    at: Floats
    """Metres along the segment's line."""
    metres: Floats


class Lines:
    """The segments of several lines, in order."""

    def __init__(self, courses: Sequence[Positions]) -> None:
        self._courses = courses
        heads = np.concatenate([np.empty((0, 2)), *(course[:-1] for course in courses)])
        tails = np.concatenate([np.empty((0, 2)), *(course[1:] for course in courses)])
        counts = np.array([len(course) - 1 for course in courses], np.intp)
        owners = np.repeat(np.arange(len(courses)), counts)
        bearings, _, metres = (
            np.asarray(a, float) for a in EARTH.inv(*heads.T.tolist(), *tails.T.tolist())
        )
        self._firsts = np.concatenate(([0], np.cumsum(counts)))
        before = np.concatenate(([0], np.cumsum(metres)))
        self._starts, self._bearings = before[:-1] - before[self._firsts[owners]], bearings
        self.lengths: Floats = np.diff(before[self._firsts])

        parts = np.maximum(np.ceil(metres / _LONGEST_SEGMENT_M), 1).astype(np.intp)
        own = np.repeat(np.arange(len(parts)), parts)
        steps = np.arange(len(own)) - np.repeat(np.cumsum(parts) - parts, parts)
        self.line: Indices = owners[own]
        self.metres: Floats = (metres / parts)[own]
        self.at: Floats = self._starts[own] + steps * self.metres
        self.heads, self.tails = heads[own], tails[own]
        if len(inner := np.flatnonzero(steps)):
            onward = bearings[own[inner]], (steps * self.metres)[inner]
            self.heads[inner] = self.tails[inner - 1] = forward(self.heads[inner], *onward)
        self.start, self.end = in_space(self.heads), in_space(self.tails)

    def position(self, line: int, at: float) -> Positions:
        first, last = self._firsts[line : line + 2]
        if at >= self.lengths[line]:
            return self._courses[line][-1:]
        index = max(int(np.searchsorted(self._starts[first:last], at, "right")) - 1, 0)
        vertex, rest = self._courses[line][index : index + 1], at - self._starts[first + index]
        if rest < 0.01:
            return vertex
        return forward(vertex, self._bearings[[first + index]], np.array([rest])).round(7)

    def piece(self, line: int, start: float, end: float) -> Positions:
        starts = self._starts[self._firsts[line] : self._firsts[line + 1]]
        inner = self._courses[line][:-1][(starts > start + 0.01) & (starts < end - 0.01)]
        return np.concatenate((self.position(line, start), inner, self.position(line, end)))

    @cached_property
    def _axes(self) -> Floats:
        """Of a plane that faces the map. Nothing is farther apart in it than in space."""
        _, _, axes = np.linalg.svd(np.cov(np.vstack((self.start, self.end, np.eye(3))).T))
        return np.asarray(axes[:2].T)

    def _boxes(self, start: Floats, end: Floats, margin: float) -> Any:
        one, other = start @ self._axes, end @ self._axes
        corners = np.minimum(one, other) - margin, np.maximum(one, other) + margin
        return shapely.box(*corners[0].T, *corners[1].T)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree(self._boxes(self.start, self.end, 0))

    def candidates(
        self, start: Floats, end: Floats, metres: float
    ) -> Iterator[tuple[Indices, Indices]]:
        """In batches, other segments and ours that may be that near to each other."""
        for first in range(0, len(start), _BATCH):
            own = slice(first, first + _BATCH)
            others, segments = self._tree.query(self._boxes(start[own], end[own], metres))
            yield others + first, segments

    def near(self, positions: Positions, metres: float) -> Nearest:
        """Each point and segment that near to each other, in the order of points and segments."""
        places, none = in_space(positions), np.empty(0, np.intp)
        batches = [(none, none), *self.candidates(places, places, metres)]
        points, segments = (np.concatenate(side) for side in zip(*batches, strict=True))
        along, offset = (self.end - self.start)[segments], places[points] - self.start[segments]
        share = np.clip(_dot(offset, along) / np.maximum(_dot(along, along), 1e-12), 0, 1)
        apart = np.linalg.norm(offset - share[:, None] * along, axis=1)
        order = np.lexsort((segments, points))
        order = order[apart[order] <= metres]
        at = self.at[segments] + share * self.metres[segments]
        return Nearest(points[order], segments[order], at[order], apart[order])

    def stretches(
        self, segments: Indices, start: Floats, end: Floats, metres: float
    ) -> tuple[Floats, Floats]:
        """From where to where along its line each segment is that near to another. Where it is
        nowhere, the first figure is the greater.

        The places near a segment are a cylinder with a ball at each end. That body is convex, so
        a segment is within it along one stretch.
        """
        own, along = self.start[segments], (self.end - self.start)[segments]
        length = np.linalg.norm(end - start, axis=1)
        axis = (end - start) / np.maximum(length, 1e-9)[:, None]
        height, climb = _dot(own - start, axis), _dot(along, axis)
        across = own - start - height[:, None] * axis, along - climb[:, None] * axis
        low, high = _within_ball(*across, metres)
        climb = np.where(abs(climb) < 1e-9, 1e-9, climb)
        caps = -height / climb, (length - height) / climb
        low, high = np.maximum(low, np.minimum(*caps)), np.minimum(high, np.maximum(*caps))
        misses = (low > high) | (length < 1e-6)
        low, high = np.where(misses, np.inf, low), np.where(misses, -np.inf, high)
        for centre in (start, end):
            first, last = _within_ball(own - centre, along, metres)
            low, high = np.minimum(low, first), np.maximum(high, last)
        at, scale = self.at[segments], self.metres[segments]
        return at + np.clip(low, 0, 2) * scale, at + np.clip(high, -1, 1) * scale


def _within_ball(offset: Floats, along: Floats, radius: float) -> tuple[Floats, Floats]:
    """The least and the greatest t for which offset + t * along is no longer than the radius."""
    square = np.maximum(_dot(along, along), 1e-12)
    middle = -_dot(offset, along) / square
    rest = radius**2 - _dot(nearest := offset + middle[:, None] * along, nearest)
    half = np.where(rest < 0, -np.inf, np.sqrt(np.maximum(rest, 0) / square))
    return middle - half, middle + half


def _dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.einsum("ij,ij->i", one, other))


def forward(positions: Positions, bearings: Floats, metres: Floats) -> Positions:
    x, y = positions.T.tolist()
    return np.column_stack(EARTH.fwd(x, y, bearings.tolist(), metres.tolist())[:2])
