"""The elements that yEd draws."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from sndlib_io.attributes.escapes import markup, quote
from sndlib_io.drawing.styles import LinkStyle, NodeStyle
from sndlib_io.model.network import Link

Point = tuple[float, float]

NAMESPACE = 'xmlns:y="http://www.yworks.com/xml/graphml"'
# Gephi reports an error for these keys under any other id.
KEYS = (
    '<key id="nodelabel" for="node" yfiles.type="nodegraphics"/>',
    '<key id="edgelabel" for="edge" yfiles.type="edgegraphics"/>',
)
_BEND_SPACING = 24


def node_graphics(label: str, centre: Point, style: NodeStyle) -> str:
    size = style.size
    left, top = centre[0] - size / 2, -centre[1] - size / 2
    return (
        '<data key="nodelabel"><y:ShapeNode>'
        f'<y:Geometry x="{left:.2f}" y="{top:.2f}" width="{size:g}" height="{size:g}"/>'
        f'<y:Fill color={quote(style.color)} transparent="false"/>'
        '<y:BorderStyle color="#333333" type="line" width="1.0"/>'
        f'<y:NodeLabel modelName="sandwich" modelPosition="s">{markup(label)}</y:NodeLabel>'
        f"<y:Shape type={quote(style.shape)}/></y:ShapeNode></data>"
    )


def link_graphics(style: LinkStyle, width: float, bend: Point | None) -> str:
    path = label = ""
    if bend:
        point = f'<y:Point x="{bend[0]:.2f}" y="{-bend[1]:.2f}"/>'
        path = f'<y:Path sx="0.0" sy="0.0" tx="0.0" ty="0.0">{point}</y:Path>'
    if style.label:
        label = f"<y:EdgeLabel>{markup(style.label)}</y:EdgeLabel>"
    line = "dashed" if style.dashed else "line"
    return (
        f'<data key="edgelabel"><y:PolyLineEdge>{path}'
        f'<y:LineStyle color={quote(style.color)} type="{line}" width="{width:.2f}"/>'
        f'<y:Arrows source="none" target="none"/>{label}'
        f'<y:BendStyle smoothed="{"true" if bend else "false"}"/></y:PolyLineEdge></data>'
    )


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
