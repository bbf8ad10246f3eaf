"""Writes the maps' coastlines and borders: `python tools/outlines.py countries-50m.json`.

That file is in the npm package `world-atlas` 2.0.2, which has Natural Earth's public-domain map
of countries as TopoJSON. What is written is a list of lines. Each is 1 for a border or 0 for a
coast, then its longitudes, then its latitudes. Both are in hundredths of a degree, and each is
given as the step from the one before.
"""

from __future__ import annotations

import gzip
import json
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from pathlib import Path
from typing import Any

TARGET = Path(__file__).parents[1] / "anycast_protect/pictures/outlines.json.gz"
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


if __name__ == "__main__":
    found = list(lines(json.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))))
    TARGET.write_bytes(gzip.compress(json.dumps(found, separators=(",", ":")).encode(), mtime=0))
