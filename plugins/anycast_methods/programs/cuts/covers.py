"""Rows that say what the modules across a cut must add up to, and how such rows are rounded.

docs/mathematics.md derives them. Everything here works on many cuts at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np


class Covers(NamedTuple):
    """For each cut: the modules across it, each counted with its size's factor, and the units that
    need not cross it after all, each counted with `relief`, add up to at least `least`.

    Each field has a row for each cut. Only `factors` has several columns, one for each size.
    """

    factors: Any
    relief: Any
    least: Any

    @classmethod
    def of(
        cls, sizes: Sequence[int], lacking: Any, widths: Any, divisor: int | None, is_robust: bool
    ) -> Covers:
        """For cuts of so many arcs that lack so many units. Only robust ones need no divisor."""
        plain = cls(np.array([sizes], dtype=float), 1, lacking[:, None])
        if divisor is None:
            return plain.shared()
        rounded = plain.rounded(divisor)
        return rounded.summed(widths[:, None]) if is_robust else rounded

    def rounded(self, divisor: Any) -> Covers:
        """Mixed-integer rounding, after dividing by this."""
        least = np.ceil(self.least / divisor - 1e-12)
        rest = np.minimum(self.least - (least - 1) * divisor, divisor)
        whole = np.floor(self.factors / divisor)
        factors = whole + np.clip((self.factors - whole * divisor) / rest, 0, 1)
        return Covers(np.minimum(factors, least), self.relief / rest, least)

    def summed(self, widths: Any) -> Covers:
        """For robust cuts: the rows without each of its arcs in turn, added up and rounded.

        If any two of three links must hold a module, twice the modules on all three are at least
        3. So there are at least 2.
        """
        others = widths - 1
        return Covers(others * self.factors, widths * self.relief, widths * self.least).rounded(
            others
        )

    def shared(self) -> Covers:
        """For robust cuts: a module that holds 1/n of the units counts as 1/(n + 1) of the need,
        since it takes n + 1 links like that to survive the loss of one."""
        held = np.minimum(self.factors, self.least)
        return Covers(held / (held + self.least), self.relief / self.least, self.least / self.least)
