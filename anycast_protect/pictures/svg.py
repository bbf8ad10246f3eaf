"""A scene as SVG. Shapes that stand for a link or node carry its position in `data-` attributes."""

from __future__ import annotations

from lxml import etree

from anycast_protect.pictures.shapes import (
    BAND_OPACITY,
    BORDER,
    COAST,
    OUTLINE,
    ZONE_OPACITY,
    Area,
    Box,
    Line,
    Marker,
    Scene,
    Segment,
    Text,
    printable,
)
from sndlib_io.files.xml_input import Element
from sndlib_io.files.xml_output import add

_NAMESPACE = "http://www.w3.org/2000/svg"


def element(scene: Scene, *, zoomable: bool = False) -> str:
    """With `zoomable`, crowded texts are included for the page to reveal."""
    size = {"width": f"{scene.width:g}", "height": f"{scene.height:g}"}
    svg = etree.Element("svg", xmlns=_NAMESPACE, role="img", **size)
    svg.set("viewBox", f"0 0 {scene.width:g} {scene.height:g}")
    svg.set("font-family", "Helvetica, Arial, sans-serif")
    _add(svg, "rect", fill="#FFFFFF", **size)
    for is_border, color in ((True, BORDER), (False, COAST)):
        lines = (line.points for line in scene.outlines if line.is_border == is_border)
        if steps := "".join("M" + " ".join(map(_point, points)) for points in lines):
            ground = _add(svg, "g", class_="outlines", fill="none", stroke_linejoin="round")
            _add(ground, "path", d=steps, stroke=color)
    if scene.boxes:
        boxes = _add(svg, "g", class_="boxes", shape_rendering="crispEdges")
        for box in scene.boxes:
            _box(boxes, box)
    if scene.areas:
        areas = _add(svg, "g", class_="areas", stroke_linecap="round", stroke_linejoin="round")
        for area in scene.areas:
            _area(areas, area, scene.decimals)
    links = _add(svg, "g", class_="links", fill="none", stroke_linecap="round")
    links.set("stroke-linejoin", "round")
    for line in scene.lines:
        _line(links, line, scene.decimals)
    nodes = _add(svg, "g", class_="nodes", stroke=OUTLINE)
    for marker in scene.markers:
        _marker(nodes, marker, scene.decimals)
    names = _add(svg, "g", class_="names")
    for text in scene.texts:
        if zoomable or not text.crowded:
            _text(names, text)
    return str(etree.tostring(svg, encoding="unicode", pretty_print=True))


def _add(parent: Element, tag: str, text: str | None = None, **attributes: str | None) -> Element:
    """Underscores in an attribute's name are hyphens. Those that are None are left out."""
    given = {k.strip("_").replace("_", "-"): v for k, v in attributes.items() if v is not None}
    return add(parent, tag, text and printable(text), **given)


def _point(point: complex, decimals: int = 1) -> str:
    return f"{point.real:.{decimals}f} {point.imag:.{decimals}f}"


def _steps(part: Segment, decimals: int) -> str:
    first, *rest = (_point(point, decimals) for point in part)
    return f"M{first} L{' '.join(rest or [first])}"


def _tag(shape: Element, kind: str, position: int | None, tip: str) -> None:
    if position is not None:
        shape.set(f"data-{kind}", str(position))
    if position is not None or tip:
        _add(shape, "title", tip)


def _area(parent: Element, area: Area, decimals: int) -> None:
    shape = _add(
        parent,
        "path",
        d=" ".join(_steps(part, decimals) for part in area.parts),
        fill="none" if area.width else area.color,
        fill_opacity=None if area.width else f"{ZONE_OPACITY:g}",
        stroke=area.color,
        stroke_opacity=f"{BAND_OPACITY:g}",
        stroke_width=f"{area.width or 1:g}",
    )
    _tag(shape, "group", area.group, area.tip)


def _line(parent: Element, line: Line, decimals: int) -> None:
    shape = _add(
        parent,
        "path",
        d=" ".join(_steps(segment, decimals) for segment in line.segments),
        stroke=line.style.color,
        stroke_width=f"{line.style.width:g}",
        stroke_dasharray="4 4" if line.style.dashed else None,
    )
    _tag(shape, "link", line.link, line.tip)


def _box(parent: Element, box: Box) -> None:
    corner = {"x": f"{box.corner.real:.2f}", "y": f"{box.corner.imag:.2f}"}
    size = {"width": f"{box.size.real:.2f}", "height": f"{box.size.imag:.2f}"}
    shape = _add(parent, "rect", fill=box.color, **corner, **size)
    if box.tip:
        _add(shape, "title", box.tip)


def _marker(parent: Element, marker: Marker, decimals: int) -> None:
    x, y, size = marker.centre.real, marker.centre.imag, marker.style.size
    if marker.style.shape == "rectangle":
        corner = {"x": f"{x - size / 2:.{decimals}f}", "y": f"{y - size / 2:.{decimals}f}"}
        shape = _add(parent, "rect", width=f"{size:g}", height=f"{size:g}", **corner)
    else:
        centre = {"cx": f"{x:.{decimals}f}", "cy": f"{y:.{decimals}f}"}
        shape = _add(parent, "circle", **centre, r=f"{size / 2:g}")
    shape.set("fill", marker.style.color)
    _tag(shape, "node", marker.node, marker.tip)


def _text(parent: Element, text: Text) -> None:
    shape = _add(
        parent,
        "text",
        text.text,
        x=f"{text.at.real:.1f}",
        y=f"{text.at.imag + 0.35 * text.size:.1f}",
        font_size=f"{text.size:.1f}",
        text_anchor=text.anchor,
        fill=text.color,
        font_weight="bold" if text.bold else None,
        class_="crowded" if text.crowded else None,
    )
    for kind, position in (("name", text.node), ("figure", text.link)):
        if position is not None:
            shape.set(f"data-{kind}", str(position))
    if text.anchor == "middle":  # a halo, where it may lie on a line
        shape.attrib.update({"stroke": "#FFFFFF", "stroke-width": "3"})
        shape.attrib.update({"stroke-linejoin": "round", "paint-order": "stroke"})
