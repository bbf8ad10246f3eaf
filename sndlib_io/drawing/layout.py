"""Where to draw each node."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from sndlib_io.drawing.spacing import Canvas, Point, typical_gap
from sndlib_io.model.courses import Place, unwrapped
from sndlib_io.model.network import Link, Network

_GAP = 100.0
"""The usual distance from a node to the nearest one."""
_CLEARANCE = 55.0
_SMALLEST_PICTURE = 600.0
_FARTHEST = 1e9

_Points = dict[str, Point]
_Neighbours = dict[str, list[str]]


class Layout(NamedTuple):
    points: _Points
    world_width: float
    """How far it is once round the globe; infinite where the coordinates are not degrees."""
    origin: Point | None
    """Where the equator meets the prime meridian, give or take a way round the globe."""

    def project(self, places: Sequence[Place], near: float) -> list[Point]:
        """Longitudes and latitudes as one line, which starts within half a turn of the x `near`.
        Without a globe there is no place for them."""
        if self.origin is None:
            return []
        (east, north), zoom = self.origin, self.world_width / 360
        line = unwrapped(places, (near - east) / zoom)
        return [(east + zoom * x, north + zoom * mercator(y)) for x, y in line]

    def course_of(self, link: Link) -> list[Point]:
        """Empty also where it leaves the picture on one side and comes back on the other."""
        line = self.project(link.course, self.points[link.source][0])
        is_whole = line and abs(line[-1][0] - self.points[link.target][0]) < self.world_width / 2
        return line if is_whole else []


def positions(network: Network) -> dict[str, tuple[float, float]]:
    """A position for every node, with y up, scaled for nodes 20 to 40 across."""
    return layout_of(network).points


def layout_of(network: Network, *, exact: bool = False) -> Layout:
    """Nodes that would hide each other are moved apart, unless it is to be `exact`."""
    points = {
        node.id: (float(node.x), float(node.y))
        for node in network.nodes
        if node.x is not None and node.y is not None and math.isfinite(node.x + node.y)
    }
    if network.coordinates == "geographic":
        points = _projected(points)
    else:
        points = {node: (x, -y) for node, (x, y) in points.items()}
    drawn = network.drawn and all(abs(x) + abs(y) < _FARTHEST for x, y in points.values())
    zoom = 1.0
    if len(set(points.values())) < 2:
        points = {}  # Editors put every node at one spot until a layout is run.
    elif not drawn:
        points, zoom = _scaled(points, len(network.nodes))
    world_width = 360 * zoom if points and network.coordinates == "geographic" else math.inf
    origin = _origin(network, points, zoom) if world_width < math.inf else None
    canvas = Canvas(_CLEARANCE)
    hidden = []
    for node, point in points.items():
        if not (drawn or exact) and canvas.is_taken(point):
            hidden.append(node)
        else:
            canvas.put(point)
    for node in hidden:
        points[node] = canvas.put_near(points[node])
    if len(points) < len(network.nodes):
        neighbours: _Neighbours = {node.id: [] for node in network.nodes}
        for link in network.links:
            neighbours[link.source].append(link.target)
            neighbours[link.target].append(link.source)
        _place_beside_neighbours(points, neighbours, canvas)
        _place_components(points, neighbours, canvas)
    rounded = {
        node.id: (round(points[node.id][0], 2) + 0.0, round(points[node.id][1], 2) + 0.0)
        for node in network.nodes
    }
    return Layout(rounded, world_width, origin)


def mercator(latitude: float) -> float:
    """How far north it is drawn, in degrees of longitude."""
    return math.degrees(math.asinh(math.tan(math.radians(min(85, max(-85, latitude))))))


def _origin(network: Network, points: _Points, zoom: float) -> Point:
    node = next(node for node in network.nodes if node.id in points)
    x, y = points[node.id]
    return x - zoom * (node.x or 0), y - zoom * mercator(node.y or 0)


def _projected(points: _Points) -> _Points:
    """Mercator, cut at the date line unless the network leaves a much wider gap elsewhere."""
    if not points:
        return {}
    longitudes = sorted((x + 180) % 360 - 180 for x, _ in points.values())
    gaps = [(east - west, east) for west, east in pairwise(longitudes)]
    _, west_edge = max([(1.5 * (longitudes[0] + 360 - longitudes[-1]), longitudes[0]), *gaps])
    return {
        node: (((x + 180) % 360 - 180 - west_edge) % 360, mercator(y))
        for node, (x, y) in points.items()
    }


def _scaled(points: _Points, nodes: int) -> tuple[_Points, float]:
    """Centred, and enlarged by the factor returned: enough to part all but the densest clusters."""
    largest = max(abs(value) for point in points.values() for value in point)
    points = {node: (x / largest, y / largest) for node, (x, y) in points.items()}
    left, bottom, right, top = _bounds(points.values())
    extent = max(right - left, top - bottom)
    if not extent:
        return {}, 1
    middle_x, middle_y = (left + right) / 2, (bottom + top) / 2
    unit = {n: ((x - middle_x) / extent, (y - middle_y) / extent) for n, (x, y) in points.items()}
    size = _GAP / max(typical_gap(unit.values()), 1e-9)
    size = max(_SMALLEST_PICTURE, min(size, 4 * _GAP * math.sqrt(nodes)))
    return {node: (x * size, y * size) for node, (x, y) in unit.items()}, size / extent / largest


def _bounds(points: Iterable[Point]) -> tuple[float, float, float, float]:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _reach(starts: Iterable[str], neighbours: _Neighbours) -> dict[str, str]:
    """The nodes that a breadth-first search meets, in order, each with the one it came from."""
    parents = {node: node for node in starts}
    queue = deque(parents)
    while queue:
        node = queue.popleft()
        for other in neighbours[node]:
            if other not in parents:
                parents[other] = node
                queue.append(other)
    return parents


def _place_beside_neighbours(points: _Points, neighbours: _Neighbours, canvas: Canvas) -> None:
    """Pull each loose node to the mean of its neighbours, then move it to free space."""
    loose = {n: parent for n, parent in _reach(points, neighbours).items() if n not in points}

    def mean(node: str) -> Point:
        xs, ys = zip(*(points[other] for other in neighbours[node]), strict=True)
        return sum(xs) / len(xs), sum(ys) / len(ys)

    for node, parent in loose.items():
        points[node] = points[parent]
    for _ in range(max(3, min(100, 200_000 // (len(loose) + 1)))):
        for node in loose:
            points[node] = mean(node)
    for node in loose:
        points[node] = canvas.put_near(mean(node))


def _place_components(points: _Points, neighbours: _Neighbours, canvas: Canvas) -> None:
    """Lay out each component that has no coordinates, and set them in rows below the rest."""
    seen = set(points)
    drawings = []
    for start in neighbours:
        if start not in seen:
            members = list(_reach([start], neighbours))
            seen.update(members)
            drawings.append(_drawing(members, neighbours))
    drawings.sort(key=len, reverse=True)
    left, bottom, right, _ = _bounds(points.values()) if points else (0, 0, 0, 0)
    row_width = max(right - left, 1.5 * _GAP * math.sqrt(sum(map(len, drawings))))
    x, y, row_height = left, bottom - _GAP, 0.0
    for drawing in drawings:
        west, south, east, north = _bounds(drawing.values())
        row_width = max(row_width, east - west)
        if x > left and x + east - west > left + row_width:
            x, y, row_height = left, y - row_height - _GAP, 0.0
        for node, point in drawing.items():
            points[node] = canvas.put_near((x + point[0] - west, y + point[1] - north))
        x += east - west + _GAP
        row_height = max(row_height, north - south)


def _drawing(members: list[str], neighbours: _Neighbours) -> _Points:
    if len(members) < 3:
        return {node: (_GAP * rank, 0.0) for rank, node in enumerate(members)}
    from sndlib_io.drawing.automatic import automatic_layout  # loads igraph

    index = {node: rank for rank, node in enumerate(members)}
    links = [(index[node], index[other]) for node in members for other in neighbours[node]]
    layout = automatic_layout(len(members), links)
    left, bottom, right, top = _bounds(layout)
    roomy = _GAP * math.sqrt(len(members)) / max(right - left, top - bottom, 1e-9)
    scale = max(1.4 * _GAP, roomy)
    return {node: (x * scale, y * scale) for node, (x, y) in zip(members, layout, strict=True)}
