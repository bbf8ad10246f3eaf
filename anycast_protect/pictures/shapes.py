"""What a picture is made of. Coordinates are pixels, with y downwards."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from sndlib_io import LinkStyle, NodeStyle

INK, FAINT_INK, OUTLINE = "#1D2733", "#5B6776", "#44505E"

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


class Curve(NamedTuple):
    """A quadratic curve; straight unless it stands for one of several parallel links."""

    start: complex
    control: complex
    end: complex
    style: LinkStyle
    link: int | None = None
    tip: str = ""

    def at(self, t: float) -> complex:
        return (1 - t) ** 2 * self.start + 2 * t * (1 - t) * self.control + t**2 * self.end


class Marker(NamedTuple):
    centre: complex
    style: NodeStyle
    node: int | None = None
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
    crowded: bool = False
    """There is no room for it until the reader zooms in."""


@dataclass
class Scene:
    width: float
    height: float
    curves: list[Curve] = field(default_factory=list)
    markers: list[Marker] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def append(self, below: Scene) -> None:
        """Grow downwards by another scene."""
        down = self.height * 1j
        self.curves += [
            c._replace(start=c.start + down, control=c.control + down, end=c.end + down)
            for c in below.curves
        ]
        self.markers += [m._replace(centre=m.centre + down) for m in below.markers]
        self.texts += [t._replace(at=t.at + down) for t in below.texts]
        self.height += below.height


def printable(text: str) -> str:
    """Without the characters that XML and fonts cannot hold."""
    return _UNPRINTABLE.sub(" ", text)
