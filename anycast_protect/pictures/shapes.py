"""What a picture is made of. Coordinates are pixels, with y downwards."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from sndlib_io import LinkStyle, NodeStyle

INK, FAINT_INK, OUTLINE = "#1D2733", "#5B6776", "#44505E"
WARNING = "#B3261E"
COAST, BORDER = "#B5CBDD", "#DAD5CE"
WIDTH = 1000
ZONE_OPACITY, BAND_OPACITY = 0.1, 0.35

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


Segment = tuple[complex, ...]
"""The points of an unbroken line."""


class Line(NamedTuple):
    segments: tuple[Segment, ...]
    """Two where it leaves the map on one side and comes back on the other."""
    style: LinkStyle
    link: int | None = None
    """The first of the parallel links that it stands for. It runs that one's way."""
    tip: str = ""


class Outline(NamedTuple):
    """A coast, or a border between countries."""

    points: tuple[complex, ...]
    is_border: bool


class Area(NamedTuple):
    """A zone, or a band beneath lines."""

    parts: tuple[Segment, ...]
    color: str
    width: float = 0
    """Of a band. Without it the parts are rings, and filled."""
    group: int | None = None
    tip: str = ""


class Marker(NamedTuple):
    centre: complex
    style: NodeStyle
    node: int | None = None
    tip: str = ""


class Box(NamedTuple):
    corner: complex
    """The top left one."""
    size: complex
    color: str
    tip: str = ""


class Text(NamedTuple):
    """`at` is on the vertical middle of the text, at its start, middle or end."""

    at: complex
    text: str
    size: float = 13
    anchor: str = "start"
    bold: bool = False
    color: str = INK
    node: int | None = None
    link: int | None = None
    """Like `node`, it says what on the map the text belongs to."""
    crowded: bool = False
    """There is no room for it until the reader zooms in."""


@dataclass
class Scene:
    width: float
    height: float
    lines: list[Line] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    outlines: list[Outline] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    areas: list[Area] = field(default_factory=list)
    decimals: int = 1
    """Of the coordinates that are worth writing."""

    def put(self, other: Scene, corner: complex) -> None:
        """Add another scene with its top left corner here, and grow downwards to hold it."""

        def moved(parts: tuple[Segment, ...]) -> tuple[Segment, ...]:
            return tuple(tuple(point + corner for point in part) for part in parts)

        self.lines += [line._replace(segments=moved(line.segments)) for line in other.lines]
        self.areas += [area._replace(parts=moved(area.parts)) for area in other.areas]
        for points, is_border in other.outlines:
            self.outlines.append(Outline(tuple(point + corner for point in points), is_border))
        self.markers += [m._replace(centre=m.centre + corner) for m in other.markers]
        self.boxes += [box._replace(corner=box.corner + corner) for box in other.boxes]
        self.texts += [t._replace(at=t.at + corner) for t in other.texts]
        self.height = max(self.height, corner.imag + other.height)


def printable(text: str) -> str:
    """Without the characters that XML and fonts cannot hold."""
    return _UNPRINTABLE.sub(" ", text)
