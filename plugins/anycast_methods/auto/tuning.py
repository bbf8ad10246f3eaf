"""How the benchmarks switch one part of the solver off, to measure what it gains."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Literal, NamedTuple

Stage = Literal[
    "backups first",
    "peaks first",
    "folding",
    "dive",
    "enumeration",
    "flow program",
    "capacity program",
    "branching",
    "route annealing",
    "purchase annealing",
    "purchase dive",
    "known cuts",
]


class Tuning(NamedTuple):
    without: frozenset[Stage] = frozenset()
    kernel: Mapping[str, float] | None = None
    """Values for the kernel's parameters, by name."""
