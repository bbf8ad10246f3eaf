"""A plan as a map: SVG, PNG, PDF, on matplotlib's axes, or in an interactive HTML page."""

from __future__ import annotations

from typing import Any

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures import figures, page, svg
from anycast_protect.pictures.legend import poster
from anycast_protect.pictures.scene import NetworkMap
from anycast_protect.pictures.shapes import Scene
from anycast_protect.pictures.spectrum import spectrum_poster


def render(result: SolvedPlan, kind: str, of_spectrum: bool = False) -> bytes:
    if kind == "html":
        return page.document(result).encode()
    return picture_bytes(spectrum_poster(result) if of_spectrum else poster(result), kind)


def picture_bytes(scene: Scene, kind: str) -> bytes:
    return svg.element(scene).encode() if kind == "svg" else figures.file_bytes(scene, kind)


def plot(result: SolvedPlan, axes: Any, bare: bool) -> Any:
    return figures.draw(NetworkMap(result).scene if bare else poster(result), axes)


def plot_spectrum(result: SolvedPlan, axes: Any) -> Any:
    return figures.draw(spectrum_poster(result), axes)
