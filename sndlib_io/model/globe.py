"""Longitudes and latitudes."""

from __future__ import annotations

import math
from dataclasses import replace

from sndlib_io.errors import InputError
from sndlib_io.model.network import Network, Node

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(a: Node, b: Node) -> float:
    """The distance between two nodes whose coordinates are longitude and latitude."""
    if a.x is None or a.y is None or b.x is None or b.y is None:
        name = (a if a.x is None or a.y is None else b).name
        raise InputError(f"node {name!r} has no coordinates", "Give its longitude and latitude.")
    north, east = math.radians(b.y - a.y), math.radians(b.x - a.x)
    parallels = math.cos(math.radians(a.y)) * math.cos(math.radians(b.y))
    haversine = math.sin(north / 2) ** 2 + parallels * math.sin(east / 2) ** 2
    return 2 * EARTH_RADIUS_KM * math.asin(math.sqrt(min(1.0, max(0.0, haversine))))


def fits_the_globe(x: float, y: float) -> bool:
    return -180 <= x <= 360 and -90 <= y <= 90


def among_neighbours(network: Network) -> dict[str, Node]:
    """Copies of the nodes without degrees, each at the mean of its neighbours on the globe.

    Those that no path joins to a node with degrees are left out.
    """
    neighbours: dict[str, list[str]] = {node.id: [] for node in network.nodes}
    for link in network.links:
        neighbours[link.source].append(link.target)
        neighbours[link.target].append(link.source)
    points = {
        n.id: in_space(n.x, n.y) for n in network.nodes if n.x is not None and n.y is not None
    }
    reached, known = list(points), len(points)
    for node in reached:
        for other in neighbours[node]:
            if other not in points:
                points[other] = points[node]
                reached.append(other)
    loose = reached[known:]
    for _ in range(max(20, 200_000 // (len(loose) + 1))):
        moved = 0.0
        for node in loose:
            around = {other: points[other] for other in neighbours[node]}.values()
            mean = tuple(sum(axis) / len(around) for axis in zip(*around, strict=True))
            moved, points[node] = max(moved, math.dist(mean, points[node])), mean
        if moved < 1e-9:
            break
    nodes = {node.id: node for node in network.nodes}
    placed = {}
    for node in loose:
        x, y, z = points[node]
        longitude, latitude = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
        placed[node] = replace(nodes[node], x=math.degrees(longitude), y=math.degrees(latitude))
    return placed


def in_space(longitude: float, latitude: float) -> tuple[float, ...]:
    east, north = math.radians(longitude), math.radians(latitude)
    return math.cos(north) * math.cos(east), math.cos(north) * math.sin(east), math.sin(north)
