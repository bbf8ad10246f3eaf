"""What goes round the map: its legend, and for a picture of its own a title."""

from __future__ import annotations

import math
from dataclasses import replace

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures.scene import TIMES, NetworkMap, brief
from anycast_protect.pictures.shapes import FAINT_INK, WARNING, WIDTH, Line, Marker, Scene, Text
from anycast_protect.reports import style
from anycast_protect.reports.summary import headline, shortfall
from sndlib_io import LinkStyle, NodeStyle
from sndlib_io.wording import counted

_HEIGHT, _SYMBOLS, _NOTES = 84, 40j, 66j


def legend(drawn: NetworkMap) -> list[Scene]:
    """Blocks that fit side by side under the map."""
    return [_kinds(drawn), _demand(drawn), _capacity(drawn), _colours(drawn.result)]


def _block(heading: str, width: float) -> Scene:
    return Scene(width, _HEIGHT, texts=[Text(4 + 14j, heading, 13, bold=True)])


def _note(x: float, text: str, anchor: str = "middle") -> Text:
    return Text(x + _NOTES, text, 12, anchor, color=FAINT_INK)


def _nodes(heading: str, step: float, samples: list[tuple[NodeStyle, str]]) -> Scene:
    block = _block(heading, max(step * len(samples), 70) + 14)
    for i, (look, name) in enumerate(samples):
        block.markers.append(Marker(step * (i + 0.5) + _SYMBOLS, look))
        block.texts.append(_note(step * (i + 0.5), name))
    return block


def _lines(heading: str, step: float, samples: list[tuple[LinkStyle, str]]) -> Scene:
    block = _block(heading, max(step * len(samples), 7.6 * len(heading)) + 14)
    for i, (look, name) in enumerate(samples):
        start = step * i + 10 + _SYMBOLS
        block.lines.append(Line(((start, start + step - 20),), look))
        block.texts.append(_note(step * (i + 0.5), name))
    return block


def _kinds(drawn: NetworkMap) -> Scene:
    shown = {marker.style.color for marker in drawn.scene.markers}
    kinds = {
        "server": style.SERVER,
        "new site": style.NEW_SERVER,
        "node": style.NODE,
        "exposed": style.EXPOSED_NODE,
        "unserved": style.UNSERVED_NODE,
    }
    samples = [(drawn.sized(look), name) for name, look in kinds.items() if look.color in shown]
    return _nodes("Nodes", 58, samples)


def _demand(drawn: NetworkMap) -> Scene:
    largest = style.largest_demand(drawn.result)
    sizes = {n: style.node_size(n, largest) for n in sorted({0, math.ceil(largest / 3), largest})}
    samples = [(drawn.sized(replace(style.NODE, size=size)), brief(n)) for n, size in sizes.items()]
    return _nodes("Demand", 42, samples)


def _capacity(drawn: NetworkMap) -> Scene:
    largest = math.ceil(drawn.largest)
    samples = [(style.UNUSED_LINK, "unused")]
    for units in sorted({math.ceil(largest / 4), largest} - {0}):
        width = style.link_width(units, largest) * drawn.scale
        samples.append((LinkStyle(FAINT_INK, width), brief(units)))
    heading = "Capacity" if drawn.result.spec.one_way else "Capacity, both directions"
    if len(drawn.bundles) == len(drawn.result.links):
        return _lines(heading, 62, samples)
    block = _lines(heading, 60, [*samples, (LinkStyle(FAINT_INK, 2), "3 links")])
    block.texts.append(Text(sum(block.lines[-1].segments[0]) / 2, f"{TIMES}3", 11, "middle", True))
    return block


def _colours(result: SolvedPlan) -> Scene:
    if result.spec.is_order:
        names = {"installed": "nothing new", "extended": "new capacity", "built": "new link"}
        samples = [(LinkStyle(color, 7), names[kind]) for kind, color in style.ORDER_COLORS.items()]
        return _lines("Order", 82, samples)
    block = _block("Share that is spare", 220)
    for step in range(49):
        start = 10 + 4 * step + _SYMBOLS
        block.lines.append(Line(((start, start + 4),), LinkStyle(style.spare_color(step / 48), 10)))
    for share, anchor in ((0, "start"), (0.5, "middle"), (1, "end")):
        block.texts.append(_note(5 + 206 * share, f"{share:.0%}", anchor))
    return block


def placing_note(result: SolvedPlan) -> str:
    """Empty unless the map mixes real places with made-up ones."""
    bare = sum(node.x is None for node in result.network.nodes)
    if not 0 < bare < len(result.network.nodes):
        return ""
    return f"The place on the map is made up for {counted(bare, 'node')} without coordinates."


def with_legend(drawn: NetworkMap) -> Scene:
    scene, blocks = Scene(WIDTH, 0), legend(drawn)
    scene.put(drawn.scene, 0j)
    gap = (WIDTH - 40 - sum(block.width for block in blocks)) / (len(blocks) - 1)
    corner = complex(26, scene.height + 4)
    for block in blocks:
        scene.put(block, corner)
        corner += block.width + gap
    return scene


def poster(result: SolvedPlan) -> Scene:
    """Title, map and legend in one picture."""
    facts = dict(headline(result))
    figures = f"Cost {facts['Cost']}; capacity {facts['Capacity']}"
    if result.lower_bound is not None:
        figures += f"; lower bound {facts['Lower bound']}, gap {facts['Gap']}"
    lines = [
        f"{facts['Traffic']}; {facts['Design']}",
        figures,
        shortfall(result),
        placing_note(result),
    ]
    scene = Scene(WIDTH, 52, texts=[Text(30 + 28j, facts["Network"][:80], 19, bold=True)])
    for line in filter(None, lines):
        is_warning = line is lines[2]
        size, color = min(13, 1700 / len(line)), WARNING if is_warning else FAINT_INK
        scene.texts.append(
            Text(30 + 1j * (scene.height + 2), line, size, bold=is_warning, color=color)
        )
        scene.height += 20
    scene.put(with_legend(NetworkMap(result)), 1j * scene.height)
    return scene
