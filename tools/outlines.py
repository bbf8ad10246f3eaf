"""Writes the maps' coastlines and borders: `python tools/outlines.py countries-50m.json`.

That file is in the npm package `world-atlas` 2.0.2, which has Natural Earth's public-domain map
of countries as TopoJSON.

What is written is 16-bit numbers, the low byte first. The first counts the lines. Then
each line has six: 1 for a border or 0 for a coast, its number of points, and how far it reaches
west, east, south and north. Then come each line's longitudes and latitudes, each as the step from
the one before. All are in hundredths of a degree.
"""

from __future__ import annotations

import gzip
import json
import struct
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parents[1] / "anycast_protect/pictures/outlines.bin.gz"
_DATE_LINE, _POLE = 18_000, 8_400

Point = tuple[int, ...]


def _arcs_in(nested: Any) -> Iterator[int]:
    for item in nested:
        yield from [max(item, ~item)] if isinstance(item, int) else _arcs_in(item)


def _pieces(points: list[Point]) -> Iterator[list[Point]]:
    """Without the edges that only close a country at the date line or the pole."""
    piece = points[:1]
    for (x, y), (next_x, next_y) in pairwise(points):
        is_cut = min(abs(x), abs(next_x)) >= _DATE_LINE - 1 or abs(x - next_x) > _DATE_LINE
        if is_cut or max(abs(y), abs(next_y)) > _POLE:
            yield piece
            piece = []
        piece.append((next_x, next_y))
    yield piece


def lines(topology: Any) -> Iterator[list[Any]]:
    """An arc that two countries share is a border."""
    countries = topology["objects"]["countries"]["geometries"]
    uses = Counter(arc for country in countries for arc in _arcs_in(country["arcs"]))
    transform = topology["transform"]
    for arc, count in sorted(uses.items()):
        axes = (
            [round(100 * (shift + scale * total)) for total in accumulate(steps)]
            for steps, scale, shift in zip(
                zip(*topology["arcs"][arc], strict=True),
                transform["scale"],
                transform["translate"],
                strict=True,
            )
        )
        for piece in _pieces(list(zip(*axes, strict=True))):
            if len(piece) > 1:
                steps = (
                    [b - a for a, b in pairwise([0, *axis])] for axis in zip(*piece, strict=True)
                )
                yield [int(count > 1), *steps]


def packed(found: list[list[Any]]) -> bytes:
    numbers = [len(found)]
    for kind, *axes in found:
        reach = (end(accumulate(steps)) for steps in axes for end in (min, max))
        numbers += [kind, len(axes[0]), *reach]
    numbers += (step for _, *axes in found for steps in axes for step in steps)
    return gzip.compress(struct.pack(f"<{len(numbers)}h", *numbers), mtime=0)


if __name__ == "__main__":
    TARGET.write_bytes(packed(list(lines(json.loads(Path(sys.argv[1]).read_text("utf-8"))))))
