"""A scene as PNG, drawn by matplotlib without any of its global state."""

from __future__ import annotations

import io
from typing import Any

from anycast_protect.pictures.shapes import OUTLINE, Scene, printable

_ALIGNMENT = {"start": "left", "middle": "center", "end": "right"}


def png_bytes(figure: Any, dpi: float) -> bytes:
    out = io.BytesIO()
    figure.savefig(out, format="png", dpi=dpi, facecolor="white", metadata={"Software": None})
    return out.getvalue()


def draw(scene: Scene) -> bytes:
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure
    from matplotlib.patheffects import withStroke

    figure = Figure(
        figsize=(scene.width / 72, scene.height / 72)
    )  # a pixel of the scene is a point
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, scene.width), ylim=(scene.height, 0))
    axes.set_axis_off()
    lines = LineCollection(
        [
            [(p.real, p.imag) for p in (curve.at(i / 12) for i in range(13))]
            for curve in scene.curves
        ],
        colors=[curve.style.color for curve in scene.curves],
        linewidths=[curve.style.width for curve in scene.curves],
        linestyles=["dashed" if curve.style.dashed else "solid" for curve in scene.curves],
        capstyle="round",
        zorder=1,
    )
    axes.add_collection(lines, autolim=False)
    for look in dict.fromkeys(marker.style for marker in scene.markers):
        centres = [marker.centre for marker in scene.markers if marker.style == look]
        axes.scatter(
            [centre.real for centre in centres],
            [centre.imag for centre in centres],
            s=look.size**2,
            marker="s" if look.shape == "rectangle" else "o",
            color=look.color,
            edgecolors=OUTLINE,
            linewidths=1,
            zorder=2,
        )
    for text in scene.texts:
        if not text.crowded:
            axes.text(
                text.at.real,
                text.at.imag,
                printable(text.text),
                size=0.92 * text.size,  # matplotlib's font is wider than Helvetica
                color=text.color,
                weight="bold" if text.bold else "normal",
                ha=_ALIGNMENT[text.anchor],
                va="center",
                parse_math=False,
                path_effects=[withStroke(linewidth=3, foreground="white")],
            )
    return png_bytes(figure, dpi=72 * 1.6)
