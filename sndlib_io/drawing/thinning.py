"""Fewer points for lines that are only to be looked at."""

from __future__ import annotations

from collections.abc import Sequence

_MOST_POINTS = 20_000
"""In one picture, besides the lines' ends. More keep finer bends, and make it slow to zoom."""


def thinned(lines: Sequence[Sequence[complex]], finest: float) -> list[tuple[complex, ...]]:
    """Each stays within `finest` of where it ran, or within as little more as the picture needs to
    have few enough points. Its ends stay."""
    if all(len(line) == 2 for line in lines):
        return list(map(tuple, lines))
    import numpy as np
    import shapely

    points = np.array([point for line in lines for point in line], complex)
    owners = np.repeat(np.arange(len(lines)), list(map(len, lines)))
    whole = shapely.linestrings(points.real, points.imag, indices=owners)
    while True:
        shapes = shapely.simplify(whole, finest, preserve_topology=False)
        if shapely.get_num_coordinates(shapes).sum() <= _MOST_POINTS + 2 * len(lines):
            break
        finest *= 1.5
    return [
        (line[0], *(complex(x, y) for x, y in shapely.get_coordinates(shape)[1:-1]), line[-1])
        for line, shape in zip(lines, shapes, strict=True)
    ]
