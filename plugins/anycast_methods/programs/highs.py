"""HiGHS, with no option lost silently."""

from __future__ import annotations

from typing import Any

import highspy

from anycast_protect.plugin import Run

HEURISTICS = [
    f"mip_heuristic_run_{name}"
    for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
]
"""The options that switch them on and off."""
_ONLY_FOR_SPEED = ("mip_allow_cut_separation_at_nodes", *HEURISTICS)
"""Older versions of HiGHS may lack these, and solve the same programs without them."""


def new_highs(run: Run, **options: object) -> Any:
    highs = highspy.Highs()
    set_options(highs, output_flag=False, threads=1, mip_rel_gap=0.0, random_seed=run.seed % 2**31)
    set_options(highs, **options)
    return highs


def set_options(highs: Any, **options: object) -> None:
    for name, value in options.items():
        is_refused = highs.setOptionValue(name, value) == highspy.HighsStatus.kError
        if is_refused and name not in _ONLY_FOR_SPEED:
            raise RuntimeError(f"HiGHS {highs.version()} refuses the option {name} = {value!r}")
