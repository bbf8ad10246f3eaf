"""What all programs on HiGHS have in common. No option is lost silently."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import highspy
import numpy as np

from anycast_protect.plugin import Run

Status = highspy.HighsModelStatus
ENDED_WELL = Status.kOptimal, Status.kSolutionLimit, Status.kInterrupt, Status.kTimeLimit
"""After these, its bound holds."""
HEURISTICS = [
    f"mip_heuristic_run_{name}"
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
]
"""The options that switch them on and off."""
_ONLY_FOR_SPEED = ("mip_allow_cut_separation_at_nodes", *HEURISTICS)
"""Older versions of HiGHS may lack these, and solve the same programs without them."""


def new_highs(run: Run, is_cancelled: Callable[[], bool] = lambda: False, **options: object) -> Any:
    """It returns early once the run stops, or once it `is_cancelled`."""
    highs = highspy.Highs()
    for callback in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
        callback.subscribe(lambda event: event.interrupt(run.stopped or is_cancelled()))
    set_options(highs, output_flag=False, threads=1, mip_rel_gap=0.0, random_seed=run.seed % 2**31)
    set_options(highs, **options)
    return highs


def add_batch(add: Callable[..., object], batch: Sequence[tuple[Any, ...]]) -> None:
    """With `addRows` or `addCols`. Each member has the figures that those take, and then a mapping
    with its entries."""
    if batch:
        *figures, entries = zip(*batch, strict=True)
        starts = np.cumsum([0, *map(len, entries)], dtype=np.int32)
        keys = np.array([key for own in entries for key in own], dtype=np.int32)
        values = np.array([value for own in entries for value in own.values()], dtype=float)
        add(len(batch), *np.array(figures, dtype=float), len(keys), starts[:-1], keys, values)


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        is_refused = highs.setOptionValue(name, value) == highspy.HighsStatus.kError
        if is_refused and name not in _ONLY_FOR_SPEED:
            raise RuntimeError(f"HiGHS {highs.version()} refuses the option {name} = {value!r}")
