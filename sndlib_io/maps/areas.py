"""Which nodes and links an area touches."""

from __future__ import annotations

import json
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate

from sndlib_io.maps.features import Feature, Positions
from sndlib_io.maps.geometry import (
    Indices,
    Lines,
    courses_of,
    forward,
    metres_between,
    node_positions,
)
from sndlib_io.model.network import Network

LARGEST_RADIUS_KM = 5000
_CIRCLE_CORNERS = 72
"""Of its picture. What it touches is worked out from its radius."""
_TURNS = (-360.0, 0.0, 360.0)


class Circle(NamedTuple):
    longitude: float
    latitude: float
    km: float

    def geometry(self) -> dict[str, Any]:
        bearings = np.linspace(360, 0, _CIRCLE_CORNERS + 1) % 360
        centre = np.array([self[:2]]).repeat(len(bearings), 0)
        x, y = forward(centre, bearings, np.full(len(bearings), self.km * 1000)).T
        outline = np.column_stack((_near(x, self.longitude), y))
        return {"type": "Polygon", "coordinates": [outline.round(6).tolist()]}


class Polygons:
    """Their edges are straight in longitude and latitude, as a GIS draws them."""

    def __init__(self, feature: Feature) -> None:
        parts = []
        for rings in feature.polygons:
            outline, *holes = (_unwrapped(ring, rings[0][0, 0]) for ring in rings)
            if not (part := shapely.Polygon(outline, holes)).is_valid:
                raise feature.error(f"its polygon is not valid ({shapely.is_valid_reason(part)})")
            parts.append(part)
        self.shape = shapely.union_all(parts)

    def geometry(self) -> dict[str, Any]:
        return dict(json.loads(shapely.to_geojson(self.shape)))


Area = Circle | Polygons


class Contents:
    def __init__(self, network: Network) -> None:
        self._network, self._nodes = network, node_positions(network, "a zone")
        self._lines = lines = Lines(courses_of(network, "a zone"))
        tails = np.column_stack((_near(lines.tails[:, 0], lines.heads[:, 0]), lines.tails[:, 1]))
        self._points = shapely.STRtree(np.asarray(shapely.points(self._nodes)))
        segments = shapely.linestrings(np.stack((lines.heads, tails), axis=1))
        self._segments = shapely.STRtree(np.asarray(segments))

    def of(self, area: Area) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The ids of its nodes, and of its links."""
        nodes, links = self._in_circle(area) if isinstance(area, Circle) else self._in(area)
        return (
            tuple(self._network.nodes[node].id for node in np.unique(nodes)),
            tuple(self._network.links[link].id for link in np.unique(links)),
        )

    def _in(self, area: Polygons) -> tuple[Indices, Indices]:
        shapes = [translate(area.shape, turn) for turn in _TURNS]
        nodes, segments = (t.query(shapes, "intersects")[1] for t in (self._points, self._segments))
        return nodes, self._lines.line[segments]

    def _in_circle(self, circle: Circle) -> tuple[Indices, Indices]:
        centre, metres = np.array([circle[:2]]), circle.km * 1000

        def inside(positions: Positions) -> Indices:
            return np.flatnonzero(
                metres_between(positions, centre.repeat(len(positions), 0)) <= metres
            )

        # The way through the earth is the shorter, so this finds each link that may be inside.
        near = self._lines.near(centre, metres + 1)
        order = np.lexsort((near.metres, self._lines.line[near.segment]))
        links, firsts = np.unique(self._lines.line[near.segment][order], return_index=True)
        places = map(self._lines.position, links, near.at[order][firsts])
        return inside(self._nodes), links[inside(np.concatenate([np.empty((0, 2)), *places]))]


def _near(longitudes: Any, other: Any) -> Any:
    """The same meridians, as figures within 180 degrees of the other."""
    return longitudes - 360 * np.round((longitudes - other) / 360)


def _unwrapped(ring: Positions, longitude: float) -> Positions:
    """An edge from 179 to -179 crosses the date line. One from 180 to -180 spans the world."""
    x = ring[:, 0]
    if abs(np.diff(x)).max() < 360:
        x = np.unwrap(x, period=360)
        x = x + _near(x[0], longitude) - x[0]
    return np.column_stack((x, ring[:, 1]))
