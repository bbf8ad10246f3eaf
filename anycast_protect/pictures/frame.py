"""Where on a picture the nodes, courses and areas of a network lie."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from anycast_protect.model.spec import Geometry
from anycast_protect.pictures.outlines import outlines
from anycast_protect.pictures.shapes import WIDTH, Scene, Segment
from sndlib_io import Link, Network
from sndlib_io.drawing.layout import layout_of
from sndlib_io.model.courses import Course, Place, along_great_circles
from sndlib_io.model.globe import among_neighbours

TALLEST, _MARGIN, _EDGE = 900, 30, 4
_ROOM_FOR_AREAS = 0.15
"""The share by which a map grows on each side to hold its zones. More shrinks the network."""
_LONGEST_SIDE = 0.5
"""Degrees. A zone's sides are straight in degrees, which the projection bends."""


class Frame:
    def __init__(self, network: Network, areas: Sequence[Geometry] = ()) -> None:
        if network.coordinates == "geographic" and any(node.x is None for node in network.nodes):
            placed = among_neighbours(network)  # on the globe, so that the date line cannot mislead
            network = replace(network, nodes=[placed.get(node.id, node) for node in network.nodes])
        is_exact = bool(areas) or any(link.course for link in network.links)
        self._layout = layout = layout_of(network, exact=is_exact)
        self.is_exact = is_exact and layout.origin is not None
        """Whether it has more than nodes, so that those are exactly where they stand."""
        self._places = {n.id: (n.x or 0, n.y or 0) for n in network.nodes if n.x is not None}
        left, bottom, right, top = self._bounds(network, areas)
        wide, tall = right - left, top - bottom
        self._zoom = min((WIDTH - 5 * _MARGIN) / (wide or 1), (TALLEST - 2 * _MARGIN) / (tall or 1))
        self._size = complex(WIDTH, round(max(tall * self._zoom + 2 * _MARGIN, 160)))
        self._middle = complex(left + right, bottom + top) / 2
        self._world_width = layout.world_width * self._zoom
        self.at = {node: self._in_frame(*point) for node, point in layout.points.items()}

    def _course(self, link: Link) -> Course:
        """Beside courses and zones, a link without a course takes the great circle, as it does when
        it is asked which zones it enters."""
        if not (self.is_exact and self._places.keys() >= {link.source, link.target}):
            return ()
        ends = self._places[link.source], self._places[link.target]
        return along_great_circles(link.course or ends)

    def _bounds(self, network: Network, areas: Sequence[Geometry]) -> Sequence[float]:
        layout, points = self._layout, list(self._layout.points.values())
        for link in network.links:
            points += layout.course_of(replace(link, course=self._course(link)))
        xs, ys = zip(*points, strict=True)
        box = [min(xs), min(ys), max(xs), max(ys)]
        room, middle = (
            _ROOM_FOR_AREAS * max(box[2] - box[0], box[3] - box[1]),
            (box[0] + box[2]) / 2,
        )
        most = [box[0] - room, box[1] - room, box[2] + room, box[3] + room]
        for ring in (ring for area in areas for part in _parts(area) for ring in part):
            for point in layout.project(ring, middle):
                for axis, value in enumerate(point):
                    box[axis] = max(most[axis], min(box[axis], value))
                    box[axis + 2] = min(most[axis + 2], max(box[axis + 2], value))
        return box

    def _in_frame(self, x: float, y: float) -> complex:
        return self._size / 2 + self._zoom * (complex(x, y) - self._middle).conjugate()

    def ground(self) -> Scene:
        """An empty map, with any coasts and borders."""
        scene = Scene(WIDTH, self._size.imag)
        if origin := self._layout.origin:
            scene.outlines = list(outlines(self._in_frame(*origin), self._world_width, self._size))
        return scene

    def points(self, places: Sequence[Place], near: complex | None = None) -> list[complex]:
        """Of longitudes and latitudes, from the turn of the globe that is nearest to `near`. None
        at all where the map has no globe."""
        east = 0 if near is None else (near - self._size / 2).real / self._zoom
        return [
            self._in_frame(*at) for at in self._layout.project(places, self._middle.real + east)
        ]

    def line(self, link: Link) -> tuple[Segment, ...]:
        """Along the course, or else the short way round. Two segments if it leaves the map."""
        start, end = self.at[link.source], self.at[link.target]
        way = [start, *self.points(self._course(link), start)]
        turns = round((way[-1] - end).real / self._world_width)
        if not turns or link.source not in self._places:
            return ((*way, end),)
        shift = turns * self._world_width
        way.append(end + shift)
        return _to_edge(way), _to_edge([point - shift for point in way[::-1]])[::-1]

    def area(self, geometry: Geometry, finest: float) -> tuple[Segment, ...]:
        """Its lines or rings, as far as they are in the frame. Holes run the other way round."""
        import shapely
        from shapely.geometry.polygon import orient

        is_filled, found = geometry["type"].endswith("Polygon"), []
        frame = shapely.box(0, 0, self._size.real, self._size.imag)
        for part in _parts(geometry) if self._layout.origin else ():
            near = self.points(part[0][:1])[0]
            rings = [self.points(_in_short_steps(ring), near) for ring in part]
            for shift in (0, -self._world_width, self._world_width):
                first, *holes = ([(p.real + shift, p.imag) for p in ring] for ring in rings)
                shape = shapely.Polygon(first, holes) if is_filled else shapely.LineString(first)
                if not shape.envelope.intersects(frame):
                    continue
                shape = shapely.make_valid(shape.simplify(finest))
                shape = shape if frame.covers(shape) else shape.intersection(frame)
                for piece in shapely.get_parts(shapely.get_parts(shape)):
                    if piece.geom_type == "Polygon" and not piece.is_empty:
                        found += shapely.get_rings(orient(piece)).tolist()
                    elif not is_filled:
                        found.append(piece)
        return tuple(tuple(complex(*at) for at in ring.coords) for ring in found if ring.coords)


def _parts(geometry: Geometry) -> Iterator[list[list[Place]]]:
    """Each polygon's rings, or each line as a list of one."""
    kind, points = geometry["type"], geometry["coordinates"]
    for part in points if kind.startswith("Multi") else [points]:
        rings = part if kind.endswith("Polygon") else [part]
        if rings and all(rings):
            yield [[(place[0], place[1]) for place in ring] for ring in rings]


def _in_short_steps(places: list[Place]) -> list[Place]:
    steps = places[:1]
    for (x, y), (x_end, y_end) in pairwise(places):
        east, north = x_end - x, y_end - y
        east -= 360 * round(east / 360) * (abs(east) < 360)
        count = math.ceil(math.hypot(east, north) / _LONGEST_SIDE) or 1
        steps += [(x + east * i / count, y + north * i / count) for i in range(1, count + 1)]
    return steps


def _to_edge(way: list[complex]) -> Segment:
    """As far as it stays on the map."""
    for i, (point, after) in enumerate(pairwise(way), 1):
        if not _EDGE <= after.real <= WIDTH - _EDGE:
            step = after - point
            room = point.real - _EDGE if step.real < 0 else WIDTH - _EDGE - point.real
            return (*way[:i], point + step * min(1, room / (abs(step.real) or 1)))
    return tuple(way)
