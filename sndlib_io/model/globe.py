"""Longitudes and latitudes."""

from __future__ import annotations

import math

from sndlib_io.errors import InputError
from sndlib_io.model.network import Node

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
