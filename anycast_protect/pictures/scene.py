"""The map of a plan."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

from anycast_protect.model.plan import plain_units
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures.labels import Labels, shortened
from anycast_protect.pictures.shapes import FAINT_INK, WIDTH, Line, Marker, Scene, Segment, Text
from anycast_protect.reports import style
from anycast_protect.reports.text import number
from sndlib_io import NodeStyle
from sndlib_io.drawing.layout import layout_of
from sndlib_io.model.globe import among_neighbours
from sndlib_io.wording import counted

TIMES = "\N{MULTIPLICATION SIGN}"
_TALLEST, _MARGIN, _EDGE = 900, 30, 4
_MOST_LABELLED = 150
"""With more nodes, only servers are named until the reader zooms in."""


def brief(units: float) -> str:
    """At most about five characters."""
    for size, letter in ((1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")):
        if units >= max(0.9995 * size, 1e4):
            return f"{units / size:.3g}{letter}"
    return f"{units:,.0f}" if units >= 10 else f"{units:.2g}"


class NetworkMap:
    def __init__(self, result: SolvedPlan) -> None:
        self.result = result
        between = defaultdict(list)
        for i, link in enumerate(result.links):
            between[frozenset((link.source, link.target))].append(i)
        self.bundles = {members[0]: members for members in between.values()}
        """The positions of parallel links, by that of the first. Each bundle is one line."""
        self._capacities = {
            first: sum(style.drawn_capacity(result, result.links[i]) for i in members)
            for first, members in self.bundles.items()
        }
        self.largest = max(self._capacities.values(), default=0)
        self.scene = Scene(WIDTH, self._fit())
        flatness = min(2.0, _TALLEST / self.scene.height)
        crowd = (len(result.spec.nodes) + len(self.bundles)) * flatness
        self.scale = float(min(1.0, max(0.3, (110 / crowd) ** 0.45)))
        """Symbols shrink as the map fills up."""
        self.scene.lines = sorted(map(self._line, self.bundles), key=lambda line: line.style.width)
        self.scene.markers = self._markers()
        self._label()

    def sized(self, node: NodeStyle) -> NodeStyle:
        return replace(node, size=round(0.7 * node.size * self.scale, 1))

    def _fit(self) -> float:
        """Places the nodes in the frame, and returns its height."""
        network = self.result.network
        if network.coordinates == "geographic" and any(node.x is None for node in network.nodes):
            placed = among_neighbours(network)  # on the globe, so that the date line cannot mislead
            network = replace(network, nodes=[placed.get(node.id, node) for node in network.nodes])
        points, world_width = layout_of(network)
        xs, ys = zip(*points.values(), strict=True)
        wide, tall = max(xs) - min(xs), max(ys) - min(ys)
        zoom = min((WIDTH - 5 * _MARGIN) / (wide or 1), (_TALLEST - 2 * _MARGIN) / (tall or 1))
        height = round(max(tall * zoom + 2 * _MARGIN, 160))
        middle_x, middle_y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
        self._at = {
            node: complex(WIDTH / 2 + (x - middle_x) * zoom, height / 2 - (y - middle_y) * zoom)
            for node, (x, y) in points.items()
        }
        self._on_globe = {node.id for node in network.nodes if node.x is not None}
        self._world_width = world_width * zoom
        return height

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

    def _line(self, first: int) -> Line:
        result, members, names = self.result, self.bundles[first], self.result.spec.nodes
        link = result.links[first]

        def total(figure: str) -> str:
            return number(plain_units(sum(getattr(result.links[i], figure) for i in members)))

        which = link.id if len(members) == 1 else counted(len(members), "link")
        tip = f"{names[link.source]} - {names[link.target]} ({which}): "
        tip += f"{total('working')} working + {total('spare')} spare"
        if result.spec.is_order:
            needed, installed, bought = map(total, ("needed", "installed", "bought"))
            tip += f"; needs {needed} of {installed} installed + {bought} new"
        look = style.line_style(result, members, self.largest)
        look = replace(look, width=round(look.width * self.scale, 2))
        return Line(self._segments(link.source, link.target), look, first, tip)

    def _markers(self) -> list[Marker]:
        looks, names = style.node_styles(self.result), self.result.spec.nodes
        markers = [
            Marker(self._at[node], self.sized(looks[node]), i, name)
            for i, (node, name) in enumerate(names.items())
        ]
        return sorted(markers, key=lambda m: (m.style.shape == "rectangle", -m.style.size))

    def _label(self) -> None:
        """Servers first, then counts of parallel links, other names, and capacities."""
        scene, labels, size = self.scene, Labels(self.scene), max(10, 14 * self.scale)
        is_full, thickest_first = len(scene.markers) > _MOST_LABELLED, scene.lines[::-1]
        names = {
            m: Text(0j, shortened(m.tip), size, node=m.node, crowded=is_full) for m in scene.markers
        }
        servers = [marker for marker in scene.markers if marker.style.shape == "rectangle"]
        for marker in servers:
            labels.beside(marker, names.pop(marker)._replace(bold=True), always=True)
        figure = Text(0j, "", max(9, 0.8 * size), crowded=is_full)
        for line in thickest_first:
            if (count := len(self.bundles[line.link or 0])) > 1:
                text = figure._replace(text=f"{TIMES}{count}", bold=True, link=line.link)
                labels.along(line, text, (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8))
        for marker, text in names.items():
            labels.beside(marker, text)
        self._name_far_ends(labels, figure._replace(color=FAINT_INK))
        for line in thickest_first:
            if capacity := self._capacities[line.link or 0]:
                text = figure._replace(text=brief(capacity), link=line.link)
                labels.along(line, text, (0.5, 0.38, 0.62))

    def _name_far_ends(self, labels: Labels, look: Text) -> None:
        """Where a line leaves the map, whom it goes to."""
        for line in self.scene.lines[::-1]:
            if len(line.segments) == 2:
                link, ((_, leaving), (entering, _)) = (
                    self.result.links[line.link or 0],
                    line.segments,
                )
                for edge, node in ((leaving, link.target), (entering, link.source)):
                    name = shortened(self.result.spec.nodes[node])
                    labels.at_edge(edge, look._replace(text=f"to {name}", link=line.link))
