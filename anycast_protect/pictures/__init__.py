"""A plan as a map: SVG, PNG, or an interactive HTML page."""

from __future__ import annotations

from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures import page, png, svg
from anycast_protect.pictures.scene import poster


def render(result: SolvedPlan, kind: str) -> bytes:
    if kind == "html":
        return page.document(result).encode()
    return png.draw(poster(result)) if kind == "png" else svg.element(poster(result)).encode()
