"""Time and peak memory of `info --trench-m 100` on maps of growing size.

    python benchmarks/maps.py

A map is a grid of towns 20 km apart. Each link winds through 100 vertices, and about one in five
follows another for its first third, 30 m beside it.
"""

from __future__ import annotations

import json
import math
import random
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from measure import solve, table

_VERTICES, _STEP = 100, 0.2

_Course = list[tuple[float, float]]


def winding(
    start: tuple[float, float],
    end: tuple[float, float],
    rng: random.Random,
    vertices: int = _VERTICES,
) -> _Course:
    waves, height, course = rng.randint(2, 6), rng.uniform(0.002, 0.015), []
    for share in (n / (vertices - 1) for n in range(vertices)):
        aside = height * math.sin(waves * math.pi * share)
        x, y = (a + share * (b - a) + aside for a, b in zip(start, end, strict=True))
        course.append((round(x, 6), round(y - 2 * aside, 6)))
    return course


def features(links: int, names_ends: bool, seed: int) -> Iterator[dict[str, Any]]:
    def feature(kind: str, coordinates: object, **properties: str) -> dict[str, Any]:
        geometry = {"type": kind, "coordinates": coordinates}
        return {"type": "Feature", "geometry": geometry, "properties": properties}

    rng, side = random.Random(seed), math.ceil(math.sqrt(links / 2)) + 1
    towns = {(i, j): (5 + i * _STEP, 40 + j * _STEP) for i in range(side) for j in range(side)}
    yield from (feature("Point", at, name=f"T{i}-{j}") for (i, j), at in towns.items())
    pairs = [(a, b) for a in towns for b in ((a[0] + 1, a[1]), (a[0], a[1] + 1)) if b in towns]
    leaving: dict[tuple[int, int], _Course] = {}
    for a, b in pairs[:links]:
        course = winding(towns[a], towns[b], rng)
        if a in leaving and rng.random() < 0.4:
            shared = [(x + 0.0002, y + 0.0002) for x, y in leaving[a][: _VERTICES // 3]]
            course = shared + winding(shared[-1], towns[b], rng, _VERTICES - len(shared))
        leaving[a] = course
        ends = {"source": "T{}-{}".format(*a), "target": "T{}-{}".format(*b)}
        yield feature("LineString", course, **(ends if names_ends else {}))


def maps() -> list[str]:
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "map.geojson")
        for names_ends in (True, False):
            for links in (1_000, 10_000):
                runs = []
                for seed in range(3):
                    own = list(features(links, names_ends, seed))
                    path.write_text(json.dumps({"type": "FeatureCollection", "features": own}))
                    runs.append(solve(path, "--trench-m", 100, action="info"))
                _, usual, worst = sorted(runs, key=lambda run: run.seconds)
                kind = "named" if names_ends else "found by place"
                figures = f"{usual.seconds:.2f}", f"{worst.seconds:.2f}", f"{worst.megabytes:.0f}"
                counts = links, links * _VERTICES, len(usual.plan["trenches"])
                rows.append([kind, *(f"{count:,}" for count in counts), *figures])
    heading = ["Ends", "Links", "Vertices", "Trenches", "Seconds", "Worst seconds", "Peak MB"]
    return [table(heading, rows)]


if __name__ == "__main__":
    print(*maps())
