"""A network on a map: where its nodes and lines go, and their labels."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from anycast_protect.pictures.labels import Labels, shortened
from anycast_protect.pictures.outlines import outlines
from anycast_protect.pictures.shapes import FAINT_INK, WIDTH, Line, Marker, Scene, Segment, Text
from sndlib_io import LinkStyle, Network, NodeStyle
from sndlib_io.drawing.layout import layout_of
from sndlib_io.model.globe import among_neighbours
from sndlib_io.wording import counted

TIMES = "\N{MULTIPLICATION SIGN}"
_TALLEST, _MARGIN, _EDGE = 900, 30, 4
_MOST_LABELLED = 150
"""With more nodes, only servers are named until the reader zooms in."""
_FIGURE_SPOTS, _COUNT_SPOTS = (0.5, 0.38, 0.62, 0.28, 0.72), (0.3, 0.7, 0.2, 0.8, 0.5)
"""As shares of the way along a line, the best first."""


class Bundle(NamedTuple):
    """The links between two nodes, which are drawn as one line."""

    first: int
    """The position of the first. The line runs that one's way."""
    source: str
    target: str
    links: int
    style: LinkStyle
    figure: str
    tip: str


def brief(units: float) -> str:
    """At most about five characters."""
    for size, letter in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if units >= max(0.9995 * size, 1e4):
            return f"{units / size:.3g}{letter}"
    return f"{units:,.0f}" if units >= 10 else f"{units:.2g}"


def placing_note(network: Network) -> str:
    """Empty unless the map makes up the place of some node."""
    places = [(node.x, node.y) for node in network.nodes if node.x is not None]
    if len(set(places)) < min(2, len(network.nodes)):
        return "The layout is made up, since the nodes have no coordinates that tell them apart."
    bare = len(network.nodes) - len(places)
    note = f"The place on the map is made up for {counted(bare, 'node')} without coordinates."
    return note if bare else ""


class Drawing:
    def __init__(
        self,
        network: Network,
        names: Mapping[str, str],
        looks: Mapping[str, NodeStyle],
        bundles: Sequence[Bundle],
    ) -> None:
        self._names, self.bundles = names, {bundle.first: bundle for bundle in bundles}
        self.scene = self._frame(network)
        flatness = min(2.0, _TALLEST / self.scene.height)
        crowd = (len(names) + len(bundles)) * flatness
        self.scale = float(min(1.0, max(0.3, (110 / crowd) ** 0.45)))
        """Symbols shrink as the map fills up."""
        self.scene.lines = sorted(map(self._line, bundles), key=lambda line: line.style.width)
        markers = (
            Marker(self._at[node], self.sized(looks[node]), i, name)
            for i, (node, name) in enumerate(names.items())
        )
        self.scene.markers = sorted(
            markers, key=lambda marker: (marker.style.shape == "rectangle", -marker.style.size)
        )
        self._label()

    def sized(self, node: NodeStyle) -> NodeStyle:
        return replace(node, size=round(0.7 * node.size * self.scale, 1))

    def _frame(self, network: Network) -> Scene:
        """Places the nodes, and returns what is beneath them."""
        if network.coordinates == "geographic" and any(node.x is None for node in network.nodes):
            placed = among_neighbours(network)  # on the globe, so that the date line cannot mislead
            network = replace(network, nodes=[placed.get(node.id, node) for node in network.nodes])
        points, world_width, origin = layout_of(network)
        xs, ys = zip(*points.values(), strict=True)
        wide, tall = max(xs) - min(xs), max(ys) - min(ys)
        zoom = min((WIDTH - 5 * _MARGIN) / (wide or 1), (_TALLEST - 2 * _MARGIN) / (tall or 1))
        scene = Scene(WIDTH, round(max(tall * zoom + 2 * _MARGIN, 160)))
        size = complex(scene.width, scene.height)
        middle = complex(max(xs) + min(xs), max(ys) + min(ys)) / 2

        def in_frame(x: float, y: float) -> complex:
            return size / 2 + zoom * (complex(x, y) - middle).conjugate()

        self._at = {node: in_frame(*point) for node, point in points.items()}
        self._on_globe = {node.id for node in network.nodes if node.x is not None}
        self._world_width = world_width * zoom
        if origin:
            scene.outlines = list(outlines(in_frame(*origin), self._world_width, size))
        return scene

    def _segments(self, source: str, target: str) -> tuple[Segment, ...]:
        """The short way round."""
        start, end = self._at[source], self._at[target]
        eastwards = end.real - start.real
        if abs(eastwards) <= self._world_width / 2 or source not in self._on_globe:
            return ((start, end),)
        way = end - start - math.copysign(self._world_width, eastwards)

        def towards_edge(point: complex, step: complex) -> complex:
            room = point.real - _EDGE if step.real < 0 else WIDTH - _EDGE - point.real
            return point + step * min(1, room / (abs(step.real) or 1))

        return (start, towards_edge(start, way)), (towards_edge(end, -way), end)

    def _line(self, bundle: Bundle) -> Line:
        look = replace(bundle.style, width=round(bundle.style.width * self.scale, 2))
        return Line(self._segments(bundle.source, bundle.target), look, bundle.first, bundle.tip)

    def _label(self) -> None:
        """Servers first, then other names, the lines' figures, and counts of parallel links."""
        scene, labels, size = self.scene, Labels(self.scene), max(10, 14 * self.scale)
        is_full = len(scene.markers) > _MOST_LABELLED
        names = {
            m: Text(0j, shortened(m.tip), size, node=m.node, crowded=is_full) for m in scene.markers
        }
        servers = [marker for marker in scene.markers if marker.style.shape == "rectangle"]
        for marker in servers:
            labels.beside(marker, names.pop(marker)._replace(bold=True), always=True)
        for marker, text in names.items():
            labels.beside(marker, text)
        small = Text(0j, "", max(9, 0.8 * size), crowded=is_full)
        lines = [(line, self.bundles[line.link or 0]) for line in scene.lines[::-1]]
        for line, bundle in lines:
            self._name_far_ends(labels, line, bundle, small._replace(color=FAINT_INK))
        for line, bundle in lines:
            if bundle.figure:
                text = small._replace(text=bundle.figure, link=line.link)
                labels.along(line, text, _FIGURE_SPOTS)
        for line, bundle in lines:
            if bundle.links > 1:
                text = small._replace(text=f"{TIMES}{bundle.links}", color=FAINT_INK)
                labels.along(line, text._replace(link=line.link), _COUNT_SPOTS)

    def _name_far_ends(self, labels: Labels, line: Line, bundle: Bundle, look: Text) -> None:
        """Where a line leaves the map, whom it goes to."""
        if len(line.segments) == 2:
            (_, leaving), (entering, _) = line.segments
            for edge, node in ((leaving, bundle.target), (entering, bundle.source)):
                name = shortened(self._names[node])
                labels.at_edge(edge, look._replace(text=f"to {name}", link=line.link))
