"""A link's course: the longitudes and latitudes that it passes, from its source to its target."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any

from sndlib_io.model.globe import in_space

Place = tuple[float, float]
Course = tuple[Place, ...]

_LONGEST_STEP = 1.0
"""Degrees. Over so few, a straight line on a map keeps within some 300 m of the great circle."""


def course_from(points: Any) -> Course:
    """From the lists in JSON. Raises ValueError or TypeError for what is no course."""
    course = tuple((float(x), float(y)) for x, y in points)
    if len(course) == 1 or not all(abs(x) <= 360 and abs(y) <= 90 for x, y in course):
        raise ValueError("not a course")
    return course


def either_way(course: Sequence[Place]) -> Course:
    """The same for a course and its reverse."""
    return min(own := tuple(map(tuple, course)), own[::-1])  # type: ignore[arg-type]


def unwrapped(places: Iterable[Place], near: float | None = None) -> list[Place]:
    """Without jumps at the 180th meridian: 179, -179 becomes 179, 181. The first longitude comes
    within half a turn of `near`."""
    line = []
    for x, y in places:
        near = x if near is None else x + 360 * round((near - x) / 360)
        line.append((near, y))
    return line


def along_great_circles(places: Sequence[Place]) -> Course:
    """With further places where two are far apart, so that a flat map shows the way between."""
    course = list(places[:1])
    for start, end in pairwise(places):
        if (steps := math.ceil(math.dist(start, end) / _LONGEST_STEP)) > 1:
            ends = list(zip(in_space(*start), in_space(*end), strict=True))
            for step in range(1, steps):
                x, y, z = (a + (b - a) * step / steps for a, b in ends)
                east, north = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
                course.append((math.degrees(east), math.degrees(north)))
        course.append(end)
    return tuple(course)
