"""Coastlines and borders, from Natural Earth's public-domain map at 1:50 million.

`tools/outlines.py` writes the data file, and describes it.
"""

from __future__ import annotations

import gzip
import json
import math
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path

from anycast_protect.pictures.shapes import Outline
from sndlib_io.drawing.layout import mercator

_STEPS_PER_DEGREE = 100
_FINEST = 1.5
"""Pixels between points. More make a file smaller, and a coast rougher when it is zoomed."""
_LEAST_DEGREES = 2
"""Across a map. On a closer one the data is too coarse, and would put coastal nodes in the sea."""


@cache
def _world() -> list[tuple[bool, list[float], list[float]]]:
    """Each line's kind, longitudes and latitudes."""
    data = gzip.decompress(Path(__file__).with_name("outlines.json.gz").read_bytes())

    def degrees(steps: list[int]) -> list[float]:
        return [total / _STEPS_PER_DEGREE for total in accumulate(steps)]

    return [(bool(kind), degrees(east), degrees(north)) for kind, east, north in json.loads(data)]


def outlines(origin: complex, world_width: float, size: complex) -> Iterator[Outline]:
    """Within a frame of this size, in which the globe's point 0, 0 is at `origin`."""
    zoom = world_width / 360
    if size.real < _LEAST_DEGREES * zoom:
        return
    for is_border, east, north in _world():
        top, bottom = (origin.imag - zoom * mercator(y) for y in (max(north), min(north)))
        left, right = (origin.real + zoom * x for x in (min(east), max(east)))
        if bottom < 0 or top > size.imag or right - left + bottom - top < 2 * _FINEST:
            continue
        first, last = math.ceil(-right / world_width), math.floor((size.real - left) / world_width)
        for turn in range(first, last + 1):  # round the globe
            corner = origin + turn * world_width
            points = (
                corner + zoom * complex(x, -mercator(y)) for x, y in zip(east, north, strict=True)
            )
            yield from (Outline(piece, is_border) for piece in _clipped(_thinned(points), size))


def _thinned(points: Iterable[complex]) -> list[complex]:
    first, *between, last = points
    kept = [first]
    for point in between:
        if abs(point - kept[-1]) >= _FINEST:
            kept.append(point)
    return [*kept, last]


def _clipped(points: list[complex], size: complex) -> Iterator[tuple[complex, ...]]:
    """The pieces of a line that are in the frame."""
    piece: list[complex] = []
    for start, end in pairwise(points):
        way, enters, leaves = end - start, 0.0, 1.0
        for at, step, most in (
            (start.real, way.real, size.real),
            (start.imag, way.imag, size.imag),
        ):
            low, high = sorted((-at / (step or 1e-9), (most - at) / (step or 1e-9)))
            enters, leaves = max(enters, low), min(leaves, high)
        if enters < leaves:
            piece = piece or [start + enters * way]
            piece.append(start + leaves * way)
        if piece and leaves < 1:
            yield tuple(piece)
            piece = []
    if piece:
        yield tuple(piece)
