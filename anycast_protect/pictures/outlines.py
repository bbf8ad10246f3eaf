"""Coastlines and borders, from Natural Earth's public-domain map at 1:50 million.

`tools/outlines.py` writes the data file, and describes it.
"""

from __future__ import annotations

import gzip
import math
import struct
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import accumulate, pairwise
from pathlib import Path

from anycast_protect.pictures.shapes import Outline
from sndlib_io.drawing.layout import mercator

_STEPS_PER_DEGREE = 100
_HEAD = struct.Struct("<6h")
_FINEST = 1.5
"""Pixels between points. More make a file smaller, and a coast rougher when it is zoomed."""
_LEAST_DEGREES = 2
"""Across a map. On a closer one the data is too coarse, and would put coastal nodes in the sea."""


@cache
def _world() -> bytes:
    return gzip.decompress(Path(__file__).with_name("outlines.bin.gz").read_bytes())


def _lines() -> Iterator[tuple[bool, list[float], int, int]]:
    """Each line's kind, its reach west, east, south and north, its place in the data and its number
    of points. Most lines are outside a map, and are never unpacked."""
    start = 2 + _HEAD.size * int.from_bytes(_world()[:2], "little")
    for kind, points, *reach in _HEAD.iter_unpack(_world()[2:start]):
        yield bool(kind), [steps / _STEPS_PER_DEGREE for steps in reach], start, points
        start += 4 * points


def _steps(start: int, points: int) -> Iterator[int]:
    return accumulate(struct.unpack_from(f"<{points}h", _world(), start))


@cache
def _southward(latitude_steps: int) -> float:
    return -mercator(latitude_steps / _STEPS_PER_DEGREE)


def outlines(origin: complex, world_width: float, size: complex) -> Iterator[Outline]:
    """Within a frame of this size, in which the globe's point 0, 0 is at `origin`."""
    zoom = world_width / 360
    if size.real < _LEAST_DEGREES * zoom:
        return
    for is_border, (west, east, south, north), start, count in _lines():
        left, right = origin.real + zoom * west, origin.real + zoom * east
        first, last = math.ceil(-right / world_width), math.floor((size.real - left) / world_width)
        if first > last:
            continue
        top, bottom = (origin.imag - zoom * mercator(y) for y in (north, south))
        if bottom < 0 or top > size.imag or right - left + bottom - top < 2 * _FINEST:
            continue
        for turn in range(first, last + 1):  # round the globe
            corner = origin + turn * world_width
            xs = [x / _STEPS_PER_DEGREE for x in _steps(start, count)]
            ys = map(_southward, _steps(start + 2 * count, count))
            points = [corner + zoom * place for place in map(complex, xs, ys)]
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
    # The sides of the frame that each point is beyond, which settle all but a few steps.
    beyond = [
        (p.real < 0) + 2 * (p.real > size.real) + 4 * (p.imag < 0) + 8 * (p.imag > size.imag)
        for p in points
    ]
    if not any(beyond):
        yield tuple(points)
        return
    for (start, end), (before, after) in zip(pairwise(points), pairwise(beyond), strict=True):
        if before & after:
            continue
        if not before | after:
            piece += [end] if piece else [start, end]
            continue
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
