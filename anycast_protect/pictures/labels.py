"""Names and figures, placed where they cover least."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise, product, repeat

from anycast_protect.pictures.shapes import Line, Marker, Scene, Segment, Text

_CELL = 4
_LONGEST = 28
_SIDES = (1, -1, -1j, 1j, 0.8 - 0.8j, 0.8 + 0.8j, -0.8 - 0.8j, -0.8 + 0.8j)
_TAKEN = 1_000
"""The penalty for a cell that holds a node or a text; one that holds a link counts 1."""

Cell = tuple[int, int]


def _cells(centre: complex, box: complex) -> Iterator[Cell]:
    first, last = (centre - box / 2) / _CELL, (centre + box / 2) / _CELL
    xs = range(int(first.real), int(last.real) + 1)
    return product(xs, range(int(first.imag), int(last.imag) + 1))


def _distances(segment: Segment) -> list[float]:
    return [0, *accumulate(abs(end - start) for start, end in pairwise(segment))]


def _along(segment: Segment, shares: Iterable[float]) -> Iterator[complex]:
    """The points at these shares of its length."""
    reached = _distances(segment)
    for share in shares:
        distance = share * reached[-1]
        i = bisect_left(reached, distance, 1, len(reached) - 1)
        part = (distance - reached[i - 1]) / (reached[i] - reached[i - 1] or 1)
        yield segment[i - 1] + (segment[i] - segment[i - 1]) * part


def _box(text: Text) -> complex:
    return text.size * complex(len(text.text) * (0.66 if text.bold else 0.58), 0.85)


def shortened(name: str) -> str:
    return name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"


class Labels:
    """Adds texts to a map, first come first served. One that would cover a node or another text is
    marked as crowded."""

    def __init__(self, scene: Scene) -> None:
        self._scene, self._busy = scene, Counter[Cell]()
        for segment in (segment for line in scene.lines for segment in line.segments):
            steps = int(_distances(segment)[-1] / _CELL) + 1
            points = (point / _CELL for point in _along(segment, (i / steps for i in range(steps))))
            self._busy.update((int(point.real), int(point.imag)) for point in points)
        for marker in scene.markers:
            self._take(marker.centre, 0.7 * marker.style.size * (1 + 1j))

    def beside(self, marker: Marker, text: Text, *, always: bool = False) -> None:
        box, gap = _box(text), marker.style.size / 2 + _CELL
        reach = gap + box.real / 2, gap + box.imag / 2
        spots = (marker.centre + complex(s.real * reach[0], s.imag * reach[1]) for s in _SIDES)
        self._place(text, spots, always)

    def along(self, line: Line, text: Text, shares: Sequence[float]) -> None:
        """At one of these shares of the way along one of the line's segments."""
        spots = (spot for segment in line.segments for spot in _along(segment, shares))
        self._place(text, spots, always=False)

    def at_edge(self, edge: complex, text: Text) -> None:
        """Where a line leaves the map."""
        box = _box(text)
        inward = (box.real / 2 + 2) * (1 if edge.real < self._scene.width / 2 else -1)
        self._place(text, (edge + inward + way * box.imag for way in (-0.8j, 0.8j)), always=False)

    def _place(self, text: Text, spots: Iterable[complex], always: bool) -> None:
        box = _box(text)

        def penalty(rank: int, centre: complex) -> float:
            is_inside = box.real / 2 <= centre.real <= self._scene.width - box.real / 2
            covered = sum(map(self._busy.get, _cells(centre, box), repeat(0)))
            return covered + (0 if is_inside else 100 * _TAKEN) + rank / 2

        options = ((penalty(rank, centre), centre) for rank, centre in enumerate(spots))
        least, centre = min(options, key=lambda option: option[0])
        crowded = not always and (text.crowded or least >= _TAKEN)
        if not crowded:
            self._take(centre, box)
        self._scene.texts.append(text._replace(at=centre, anchor="middle", crowded=crowded))

    def _take(self, centre: complex, box: complex) -> None:
        self._busy.update(dict.fromkeys(_cells(centre, box), _TAKEN))
