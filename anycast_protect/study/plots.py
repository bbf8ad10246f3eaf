"""A study's plots: one for each grid and measure."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from anycast_protect.pictures.figures import png_bytes
from anycast_protect.pictures.shapes import printable
from anycast_protect.study.analysis import Row, varying
from anycast_protect.study.report import label
from sndlib_io.files.atomic import write_atomically

_MEASURES = {
    "cost": ("cost", "Cost", 1),
    "gap_to_best_bound": ("gap", "Distance from the best bound (%)", 100),
    "seconds": ("time", "Solve time (s)", 1),
    "saving": ("saving", "Saving from relocation (%)", 100),
}
_MARKERS = "osD^vP*X"


def write_plots(folder: Path, title: str, *tables: Sequence[Row]) -> None:
    """`folder` is ours: plots of grids that the study no longer has are removed."""
    folder.mkdir(exist_ok=True)
    stale = {path for name, *_ in _MEASURES.values() for path in folder.glob(f"*-{name}.png")}
    for table in tables:
        for grid in dict.fromkeys(row["grid"] for row in table):
            for measure, (name, *_) in _MEASURES.items():
                rows = [
                    r
                    for r in table
                    if r["grid"] == grid and measure in r and r[measure].mean is not None
                ]
                if rows:
                    path = folder / f"{grid}-{name}.png"
                    write_atomically(path, _plot(f"{title}: {grid}", rows, measure))
                    stale.discard(path)
    for path in stale:
        path.unlink()


def _plain(text: str) -> str:
    return printable(text).replace("$", r"\$")


def _plot(title: str, rows: Sequence[Row], measure: str) -> bytes:
    """A numeric option runs along x, schemes get a panel each, and the rest tell lines apart."""
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    keys = varying(rows)
    numeric = [key for key in keys if all(type(row[key]) in (int, float) for row in rows)]
    across = next(iter(numeric + keys), "network")
    by_scheme = "scheme" in keys and across != "scheme" and len(keys) > 2
    others = [key for key in keys if key != across and not (by_scheme and key == "scheme")]

    def name(row: Row, key: str) -> str:
        text = _plain(label(rows, key, row[key]))
        return text if key == across or isinstance(row[key], str) else f"{key} {text}"

    panels: dict[str, dict[str, list[Row]]] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        series = ", ".join(name(row, key) for key in others)
        panels[row["scheme"] if by_scheme else ""][series].append(row)
    order = list(dict.fromkeys(series for panel in panels.values() for series in panel))

    _, heading, scale = _MEASURES[measure]
    has_intervals = any(row[measure].margin is not None for row in rows)
    figure = Figure(figsize=(3.5 + 4.2 * len(panels), 4.4), layout="constrained")
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)[0]
    handles: dict[str, Any] = {}
    for axes, (panel, lines) in zip(grid, panels.items(), strict=True):
        for series, points in lines.items():
            i = order.index(series)
            points = sorted(points, key=lambda row: row[across]) if numeric else points
            handles[series] = axes.errorbar(
                [row[across] if numeric else name(row, across) for row in points],
                [scale * row[measure].mean for row in points],
                [scale * (row[measure].margin or 0) for row in points] if has_intervals else None,
                color=f"C{i % 10}",
                marker=_MARKERS[i % len(_MARKERS)],
                linestyle="-" if numeric else "none",
                capsize=3,
            )
        axes.set(title=panel, xlabel=across)
        axes.grid(alpha=0.3)
        if numeric and all(type(row[across]) is int for row in rows):
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        if not numeric:
            axes.margins(x=0.25)
            axes.tick_params(axis="x", labelrotation=15)
    grid[0].set_ylabel(heading)
    if measure == "seconds":
        grid[0].set_yscale("log")
    elif min(row[measure].mean for row in rows) >= 0:
        grid[0].set_ylim(bottom=0)
    if others:
        figure.legend(handles.values(), handles.keys(), loc="outside right center", frameon=False)
    about = [] if "network" in keys else [label(rows, "network", rows[0]["network"])]
    about.append("means with 95% confidence intervals" if has_intervals else "one seed")
    figure.suptitle(f"{_plain(title)}\n{_plain('; '.join(about))}", size=11)
    return png_bytes(figure, dpi=110)
