"""Node names placed where they cover least."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from anycast_protect.pictures.shapes import Marker, Scene, Text

_CELL = 4
_LONGEST = 28
_SIDES = (1, -1, -1j, 1j, 0.8 - 0.8j, 0.8 + 0.8j, -0.8 - 0.8j, -0.8 + 0.8j)
_TAKEN = 1_000
"""The penalty for a cell that holds a node or a name; one that holds a link counts 1."""

Cell = tuple[int, int]


def _cells(centre: complex, width: float, height: float) -> Iterator[Cell]:
    left, top = centre.real - width / 2, centre.imag - height / 2
    for x in range(int(left // _CELL), int((left + width) // _CELL) + 1):
        for y in range(int(top // _CELL), int((top + height) // _CELL) + 1):
            yield x, y


def place_names(scene: Scene, names: Sequence[str], size: float) -> list[Text]:
    """Servers first. A name that would cover a node or another name is marked as crowded."""
    busy: Counter[Cell] = Counter()
    for curve in scene.curves:
        steps = int(abs(curve.end - curve.start) / _CELL) + 1
        points = (curve.at(i / steps) for i in range(steps))
        busy.update((int(p.real // _CELL), int(p.imag // _CELL)) for p in points)
    for marker in scene.markers:
        side = 0.7 * marker.style.size
        busy.update(dict.fromkeys(_cells(marker.centre, side, side), _TAKEN))

    def options(marker: Marker, width: float, height: float) -> Iterator[tuple[float, complex]]:
        gap = marker.style.size / 2 + _CELL
        for preference, side in enumerate(_SIDES):
            centre = marker.centre + complex(
                side.real * (gap + width / 2), side.imag * (gap + height / 2)
            )
            is_outside = not width / 2 <= centre.real <= scene.width - width / 2
            covered = sum(busy.get(cell, 0) for cell in _cells(centre, width, height))
            yield covered + _TAKEN * 100 * is_outside + preference / 2, centre

    texts = []
    for marker in sorted(scene.markers, key=lambda marker: -marker.style.size):
        name = names[marker.node or 0]
        name = name if len(name) <= _LONGEST else name[: _LONGEST - 1] + "…"
        is_server = marker.style.shape == "rectangle"
        width, height = size * len(name) * (0.66 if is_server else 0.58), size * 0.85
        penalty, centre = min(options(marker, width, height), key=lambda option: option[0])
        crowded = not is_server and (penalty >= _TAKEN or len(names) > 150)
        if not crowded:
            busy.update(dict.fromkeys(_cells(centre, width, height), _TAKEN))
        texts.append(
            Text(centre, name, size, "middle", is_server, node=marker.node, crowded=crowded)
        )
    return texts
