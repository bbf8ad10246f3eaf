"""Means with 95% confidence intervals (Student's t)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import cache
from statistics import fmean, stdev
from typing import NamedTuple


class Estimate(NamedTuple):
    mean: float | None
    margin: float | None
    """Half the width of the interval; None with fewer than two values."""


def estimate(values: Iterable[float | None]) -> Estimate:
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return Estimate(known[0] if known else None, None)
    return Estimate(fmean(known), t_975(len(known) - 1) * stdev(known) / math.sqrt(len(known)))


@cache
def t_975(freedom: int) -> float:
    """By integration: with t = sqrt(freedom) tan(angle), the density is a power of cos(angle)."""
    scale = (
        2 * math.exp(math.lgamma((freedom + 1) / 2) - math.lgamma(freedom / 2)) / math.sqrt(math.pi)
    )
    step = 1e-4 / math.sqrt(freedom)
    angle = mass = 0.0
    while mass + (more := scale * step * math.cos(angle + step / 2) ** (freedom - 1)) < 0.95:
        angle, mass = angle + step, mass + more
    return math.sqrt(freedom) * math.tan(angle + step * (0.95 - mass) / more)
