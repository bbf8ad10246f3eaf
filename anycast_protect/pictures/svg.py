"""A scene as SVG. Shapes that stand for a link or node carry its position in `data-` attributes."""

from __future__ import annotations

from html import escape

from anycast_protect.pictures.shapes import OUTLINE, Curve, Marker, Scene, Text, printable


def text_node(text: str) -> str:
    return escape(printable(text))


def element(scene: Scene, *, zoomable: bool = False) -> str:
    """With `zoomable`, crowded names are included for the page to reveal."""
    size = f'width="{scene.width:g}" height="{scene.height:g}"'
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" '
            f'viewBox="0 0 {scene.width:g} {scene.height:g}" '
            'font-family="Helvetica, Arial, sans-serif">',
            f'<rect {size} fill="#FFFFFF"/>',
            '<g class="links" fill="none" stroke-linecap="round">',
            *map(_curve, scene.curves),
            f'</g><g class="nodes" stroke="{OUTLINE}">',
            *map(_marker, scene.markers),
            '</g><g class="names">',
            *(_text(text) for text in scene.texts if zoomable or not text.crowded),
            "</g></svg>\n",
        ]
    )


def _point(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _tagged(name: str, attributes: str, kind: str, position: int | None, tip: str) -> str:
    if position is None:
        return f"<{name} {attributes}/>"
    return f'<{name} {attributes} data-{kind}="{position}"><title>{text_node(tip)}</title></{name}>'


def _curve(curve: Curve) -> str:
    attributes = f'd="M{_point(curve.start)} Q{_point(curve.control)} {_point(curve.end)}" '
    attributes += f'stroke="{curve.style.color}" stroke-width="{curve.style.width:g}"'
    attributes += ' stroke-dasharray="4 4"' if curve.style.dashed else ""
    return _tagged("path", attributes, "link", curve.link, curve.tip)


def _marker(marker: Marker) -> str:
    x, y, size = marker.centre.real, marker.centre.imag, marker.style.size
    name, shape = "circle", f'cx="{x:.1f}" cy="{y:.1f}" r="{size / 2:g}"'
    if marker.style.shape == "rectangle":
        name = "rect"
        shape = f'x="{x - size / 2:.1f}" y="{y - size / 2:.1f}" width="{size:g}" height="{size:g}"'
    return _tagged(name, f'{shape} fill="{marker.style.color}"', "node", marker.node, marker.tip)


def _text(text: Text) -> str:
    attributes = f'x="{text.at.real:.1f}" y="{text.at.imag + 0.35 * text.size:.1f}" '
    attributes += f'font-size="{text.size:.1f}" text-anchor="{text.anchor}" fill="{text.color}"'
    attributes += ' font-weight="bold"' if text.bold else ""
    attributes += ' class="crowded"' if text.crowded else ""
    if text.node is not None:
        attributes += f' data-name="{text.node}" stroke="#FFFFFF" stroke-width="3"'
        attributes += ' stroke-linejoin="round" paint-order="stroke"'
    return f"<text {attributes}>{text_node(text.text)}</text>"
