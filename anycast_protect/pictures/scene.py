"""The map of a plan, its legend and its title."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import replace

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures.labels import place_names
from anycast_protect.pictures.shapes import FAINT_INK, Curve, Marker, Scene, Text
from anycast_protect.reports import style
from anycast_protect.reports.summary import headline
from anycast_protect.reports.text import number
from sndlib_io import LinkStyle, NodeStyle
from sndlib_io.drawing.layout import positions

WIDTH = 1000
_TALLEST, _MARGIN = 900, 30


def _symbol_scale(result: SolvedPlan) -> float:
    """Symbols shrink as the map fills up."""
    return float(min(1.0, max(0.3, (110 / (len(result.spec.nodes) + len(result.links))) ** 0.45)))


def _sized(node: NodeStyle, scale: float) -> NodeStyle:
    return replace(node, size=round(0.7 * node.size * scale, 1))


def _fitted(result: SolvedPlan) -> tuple[dict[str, complex], float]:
    """Node centres in the frame, and the frame's height."""
    points = positions(result.network)
    xs, ys = zip(*points.values(), strict=True)
    wide, tall = max(xs) - min(xs), max(ys) - min(ys)
    zoom = min((WIDTH - 5 * _MARGIN) / (wide or 1), (_TALLEST - 2 * _MARGIN) / (tall or 1))
    height = round(max(tall * zoom + 2 * _MARGIN, 160))
    middle_x, middle_y = (max(xs) + min(xs)) / 2, (max(ys) + min(ys)) / 2
    return {
        node: complex(WIDTH / 2 + (x - middle_x) * zoom, height / 2 - (y - middle_y) * zoom)
        for node, (x, y) in points.items()
    }, height


def network_map(result: SolvedPlan) -> Scene:
    at, height = _fitted(result)
    scene, scale, names = Scene(WIDTH, height), _symbol_scale(result), result.spec.nodes
    bundles = defaultdict(list)
    for i, link in enumerate(result.links):
        bundles[min(link.source, link.target), max(link.source, link.target)].append(i)
    looks = style.link_styles(result)
    for (u, v), members in bundles.items():
        across = (at[v] - at[u]) / (abs(at[v] - at[u]) or 1) * 1j
        spacing = min(30 * scale, (12 + abs(at[v] - at[u]) / 4) / len(members))
        for rank, i in enumerate(members):
            link = result.links[i]
            control = (at[u] + at[v]) / 2 + across * spacing * (rank - (len(members) - 1) / 2)
            look = replace(looks[link.id], width=round(looks[link.id].width * scale, 2))
            tip = f"{names[link.source]} - {names[link.target]} ({link.id}): "
            tip += f"{number(link.working)} working + {number(link.spare)} spare"
            if result.spec.is_order:
                needed, installed, new = map(number, (link.needed, link.installed, link.bought))
                tip += f"; needs {needed} of {installed} installed + {new} new"
            scene.curves.append(Curve(at[link.source], control, at[link.target], look, i, tip))
    scene.curves.sort(key=lambda curve: curve.style.width)
    for i, (node, shape) in enumerate(style.node_styles(result).items()):
        scene.markers.append(Marker(at[node], _sized(shape, scale), i, names[node]))
    scene.markers.sort(key=lambda marker: marker.style.size)
    scene.texts = place_names(scene, list(names.values()), max(10, 14 * scale))
    return scene


def legend(result: SolvedPlan) -> Scene:
    scene, scale = Scene(WIDTH, 96), _symbol_scale(result)

    def line(start: complex, length: float, look: LinkStyle) -> None:
        scene.curves.append(Curve(start, start + length / 2, start + length, look))

    def note(at: complex, text: str, anchor: str = "start") -> None:
        scene.texts.append(Text(at, text, 12, anchor, color=FAINT_INK))

    for x, heading in (
        (30, "Nodes"),
        (330, "Capacity" if result.spec.one_way else "Capacity, both directions"),
        (700, "Order" if result.spec.is_order else "Share that is spare"),
    ):
        scene.texts.append(Text(x + 18j, heading, 13, bold=True))
    shown = set(style.node_styles(result).values())
    kinds = [
        (style.SERVER, "server"),
        (style.NEW_SERVER, "new site"),
        (style.NODE, "node"),
        (style.EXPOSED_NODE, "exposed"),
    ]
    for i, (shape, name) in enumerate(kind for kind in kinds if kind[0] in shown):
        scene.markers.append(Marker(48 + 70 * i + 46j, _sized(shape, scale)))
        note(48 + 70 * i + 72j, name, "middle")

    largest = max((style.drawn_capacity(result, link) for link in result.links), default=0)
    largest = math.ceil(largest)
    samples = sorted({0, -(-largest // 10), -(-largest // 2), largest})
    for i, units in enumerate(samples):
        look = style.UNUSED_LINK
        if units:
            look = LinkStyle(FAINT_INK, style.link_width(units, largest) * scale)
        line(334 + 82 * i + 46j, 56, look)
        text = f"{units:,}" if units < 10**7 else f"{units:.1e}"
        note(362 + 82 * i + 72j, text if units else "unused", "middle")

    if result.spec.is_order:
        names = {"installed": "nothing new", "extended": "new capacity", "built": "new link"}
        for i, (kind, color) in enumerate(style.ORDER_COLORS.items()):
            line(706 + 92 * i + 46j, 60, LinkStyle(color, 7))
            note(736 + 92 * i + 72j, names[kind], "middle")
        return scene
    for step in range(49):
        line(705 + 5 * step + 46j, 5, LinkStyle(style.spare_color(step / 48), 10))
    for share, anchor in ((0, "start"), (0.5, "middle"), (1, "end")):
        note(700 + 255 * share + 72j, f"{share:.0%}", anchor)
    return scene


def poster(result: SolvedPlan) -> Scene:
    """Title, map and legend in one picture."""
    facts = dict(headline(result))
    figures = f"Cost {facts['Cost']}; capacity {facts['Capacity']}"
    if result.lower_bound is not None:
        figures += f"; lower bound {facts['Lower bound']}, gap {facts['Gap']}"
    scene = Scene(WIDTH, 92)
    scene.texts = [
        Text(30 + 28j, facts["Network"][:80], 19, bold=True),
        Text(30 + 54j, f"{facts['Traffic']}; {facts['Design']}"[:140], 13, color=FAINT_INK),
        Text(30 + 74j, figures, 13 if len(figures) < 130 else 10, color=FAINT_INK),
    ]
    scene.append(network_map(result))
    scene.append(legend(result))
    return scene
