"""A row that every plan keeps."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

TOLERANCE = 1e-3
"""A row that is violated by less is not added. Less gives more rounds that gain little."""


class Inequality(NamedTuple):
    """The sum of coefficient times column is at least `least`."""

    terms: dict[int, float]
    least: float

    def violation(self, values: Sequence[float]) -> float:
        short = self.least - sum(factor * values[column] for column, factor in self.terms.items())
        return short / (sum(factor**2 for factor in self.terms.values()) ** 0.5 or 1)
