"""The spectrum of a plan: a row for each link, and a column for each wavelength."""

from __future__ import annotations

from itertools import groupby

from anycast_protect.model.plan import LinkCapacity
from anycast_protect.model.solved import SolvedPlan
from anycast_protect.pictures.legend import titled
from anycast_protect.pictures.shapes import FAINT_INK, WIDTH, Box, Scene, Text
from anycast_protect.reports import style
from anycast_protect.reports.lightpaths import frequency_thz, spectrum
from anycast_protect.reports.summary import headline, shortfall
from sndlib_io.wording import counted

_COLORS = {"working": style.spare_color(0), "spare": style.spare_color(1), "free": "#EDF1F5"}
_LEFT, _RIGHT, _TOP, _ROW, _GAP = 250, 30, 76, 17, 3
_MOST_LINKS = 250
"""The fullest are drawn. More make a picture that nobody scrolls through."""
_MOST_LETTERS, _MOST_TICKS = 36, 12


def spectrum_poster(result: SolvedPlan) -> Scene:
    facts = dict(headline(result))
    lines = [f"{name}: {facts[name]}" for name in ("Design", "Wavelengths", "Capacity")]
    return titled(spectrum_scene(result), facts["Network"], lines, shortfall(result))


def spectrum_scene(result: SolvedPlan) -> Scene:
    taken, count = spectrum(result), max(1, result.wavelengths or 0)
    used = sorted((link for link in result.links if link.total), key=lambda link: -link.total)
    links, column = used[:_MOST_LINKS], (WIDTH - _LEFT - _RIGHT) / count
    is_alike = all(taken[k.id, k.source] == taken[k.id, k.target] for k in links)
    scene = Scene(WIDTH, _TOP + _ROW * len(links) + 36)
    _add_key(scene, is_alike)
    _add_scale(scene, count, column)
    for row, link in enumerate(links):
        top, height = _TOP + _ROW * row, (_ROW - _GAP) / (2 - is_alike)
        middle = complex(_LEFT - 8, top + (_ROW - _GAP) / 2)
        scene.texts.append(Text(middle, _name(result, link), 11, "end"))
        for way, ends in enumerate([(link.source, link.target), (link.target, link.source)]):
            arc = (" - " if is_alike else " -> ").join(map(result.spec.nodes.__getitem__, ends))
            kinds = [taken[link.id, ends[0]].get(n, "free") for n in range(1, count + 1)]
            first = 0
            for kind, run in groupby(kinds) if not (way and is_alike) else ():
                width = len(list(run))
                corner = complex(_LEFT + column * first, top + way * height)
                which = f"{first + 1}" + f" to {first + width}" * (width > 1)
                tip = f"{arc} ({link.id}), wavelength {which}: {kind}"
                scene.boxes.append(Box(corner, complex(column * width, height), _COLORS[kind], tip))
                first += width
    if left_out := len(result.links) - len(links):
        which = "emptier" if len(used) > len(links) else "unused"
        note = f"Not shown: {counted(left_out, f'{which} link')}."
        scene.texts.append(Text(complex(_LEFT, scene.height - 22), note, 12, color=FAINT_INK))
    return scene


def _name(result: SolvedPlan, link: LinkCapacity) -> str:
    names = result.spec.nodes
    text = f"{names[link.source]} - {names[link.target]} ({link.id})"
    return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"


def _add_key(scene: Scene, is_alike: bool) -> None:
    for i, (kind, color) in enumerate(_COLORS.items()):
        scene.boxes.append(Box(complex(_LEFT + 82 * i, 10), 14 + 14j, color))
        scene.texts.append(Text(complex(_LEFT + 82 * i + 19, 17), kind, 12))
    note = "A link's upper half runs from its first node, and the lower half back."
    note = "Both directions of a link are alike." if is_alike else note
    scene.texts.append(Text(complex(WIDTH - _RIGHT, 17), note, 12, "end", color=FAINT_INK))


def _add_scale(scene: Scene, count: int, column: float) -> None:
    steps = (digit * 10**power for power in range(9) for digit in (1, 2, 5))
    step = next(step for step in steps if count / step <= _MOST_TICKS)
    scene.texts.append(Text(complex(_LEFT - 24, 46), "Wavelength", 11, "end", bold=True))
    scene.texts.append(Text(complex(_LEFT - 24, 61), "THz", 11, "end", color=FAINT_INK))
    for wavelength in dict.fromkeys([1, *range(step, count + 1, step)]):
        x, thz = _LEFT + column * (wavelength - 0.5), f"{frequency_thz(wavelength):.2f}"
        scene.texts.append(Text(complex(x, 46), f"{wavelength:,}", 11, "middle", bold=True))
        scene.texts.append(Text(complex(x, 61), thz, 10, "middle", color=FAINT_INK))
        scene.boxes.append(Box(complex(x - 0.5, _TOP - 7), 1 + 5j, FAINT_INK))
