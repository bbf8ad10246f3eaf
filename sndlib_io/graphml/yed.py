"""The elements that yEd draws."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from lxml import etree

from sndlib_io.drawing.layout import Layout
from sndlib_io.drawing.styles import LinkStyle, NodeStyle
from sndlib_io.drawing.thinning import thinned
from sndlib_io.files.xml_input import Element
from sndlib_io.files.xml_output import add
from sndlib_io.model.network import Link

Point = tuple[float, float]

NAMESPACE = "http://www.yworks.com/xml/graphml"
_Y = f"{{{NAMESPACE}}}"
_BEND_SPACING = 24
_FINEST = 6
"""How far a drawn course may stray. Less gives more bends, each a handle in the editor."""


def keys() -> list[Element]:
    """Gephi reports an error for these keys under any other id."""
    return [
        etree.Element("key", {"id": f"{kind}label", "for": kind, "yfiles.type": f"{kind}graphics"})
        for kind in ("node", "edge")
    ]


def _graphics(owner: Element, shape: str) -> Element:
    data = add(owner, "data", key=f"{owner.tag}label")
    return etree.SubElement(data, _Y + shape, nsmap={"y": NAMESPACE})


def draw_node(node: Element, label: str, centre: Point, style: NodeStyle) -> None:
    shape, size = _graphics(node, "ShapeNode"), f"{style.size:g}"
    left, top = centre[0] - style.size / 2, -centre[1] - style.size / 2
    add(shape, _Y + "Geometry", x=f"{left:.2f}", y=f"{top:.2f}", width=size, height=size)
    add(shape, _Y + "Fill", color=style.color, transparent="false")
    add(shape, _Y + "BorderStyle", color="#333333", type="line", width="1.0")
    add(shape, _Y + "NodeLabel", label, modelName="sandwich", modelPosition="s")
    add(shape, _Y + "Shape", type=style.shape)


def draw_link(edge: Element, style: LinkStyle, width: float, bends: Sequence[Point]) -> None:
    line = _graphics(edge, "PolyLineEdge")
    if bends:
        path = add(line, _Y + "Path", sx="0.0", sy="0.0", tx="0.0", ty="0.0")
        for x, y in bends:
            add(path, _Y + "Point", x=f"{x:.2f}", y=f"{-y:.2f}")
    kind = "dashed" if style.dashed else "line"
    add(line, _Y + "LineStyle", color=style.color, type=kind, width=f"{width:.2f}")
    add(line, _Y + "Arrows", source="none", target="none")
    if style.label:
        add(line, _Y + "EdgeLabel", style.label)
    add(line, _Y + "BendStyle", smoothed="true" if bends else "false")


def courses(links: Sequence[Link], layout: Layout) -> dict[str, list[Point]]:
    """The main bends of each link whose course has any."""
    lines = {
        link.id: [layout.points[link.source], *course, layout.points[link.target]]
        for link in links
        if (course := layout.course_of(link))
    }
    thin = thinned([[complex(*point) for point in line] for line in lines.values()], _FINEST)
    return {
        link: [(point.real, point.imag) for point in line[1:-1]]
        for link, line in zip(lines, thin, strict=True)
        if len(line) > 2
    }


def bends(links: Sequence[Link], positions: Mapping[str, Point]) -> dict[str, Point]:
    """For each parallel link, a point beside the straight line, so that none hides another."""
    bundles: dict[tuple[str, ...], list[str]] = {}
    for link in links:
        bundles.setdefault(tuple(sorted((link.source, link.target))), []).append(link.id)
    points = {}
    for (one, other), ids in bundles.items():
        if len(ids) > 1:
            (x1, y1), (x2, y2) = positions[one], positions[other]
            angle = math.atan2(y2 - y1, x2 - x1)
            for rank, link_id in enumerate(ids):
                offset = _BEND_SPACING * (rank - (len(ids) - 1) / 2)
                points[link_id] = (
                    (x1 + x2) / 2 - offset * math.sin(angle),
                    (y1 + y2) / 2 + offset * math.cos(angle),
                )
    return points
