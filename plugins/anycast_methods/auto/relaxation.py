"""Steers the kernel's relaxation: how many sweeps, how much pricing, and when to stop."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from anycast_methods.auto.incumbent import Incumbent

_SWEEPS_PER_PRICING = 4
QUICK_BUDGET = 10
"""Enough to find most new working paths, but on long ones too little to prove much."""


class Relaxation:
    def __init__(self, best: Incumbent, is_proven: bool = False) -> None:
        """`is_proven`: its optimum is known already, so only its flows are wanted."""
        self.best = best
        self._is_proven = is_proven
        self.value = math.inf
        self.sweeps = 0
        self.pace = 0.0
        """The seconds that a sweep has lately taken, with its part of the pricing."""
        self._bound = best.bound if is_proven else 0.0
        self._budget = 2_000
        self._priced_at, self._thorough_seconds = 0, 0.0
        best.engine.start_relaxation(best.plan.routes)

    def improve(
        self, sweeps: int, share: float, keep_seconds: Callable[[], float] = lambda: 0
    ) -> None:
        """Go on until the relaxation's own gap is only this share of the whole, or only
        `keep_seconds` are left."""
        best, last = self.best, self.sweeps + sweeps
        while True:
            self.sweeps += _SWEEPS_PER_PRICING
            is_last = self.sweeps >= last
            for_two_more = _SWEEPS_PER_PRICING * self.pace + 1.3 * self._thorough_seconds
            is_last |= best.run.seconds_left < keep_seconds() + for_two_more
            is_due = 1.2 * self._priced_at + 12 <= self.sweeps < last - _SWEEPS_PER_PRICING
            is_thorough = (is_last or is_due) and not self._is_proven
            started = time.monotonic()
            self._relax(_SWEEPS_PER_PRICING, self._budget if is_thorough else QUICK_BUDGET)
            if is_thorough:
                self._priced_at, self._thorough_seconds = self.sweeps, time.monotonic() - started
            else:
                self.pace = (time.monotonic() - started) / _SWEEPS_PER_PRICING
            whole = min(best.plan.cost, 1.1 * self.value) - self._bound
            is_close = self.sweeps >= 20 and abs(self.value - self._bound) <= share * whole
            if is_last or is_close or best.run.done:
                break
        self._budget = min(4 * self._budget, 10**9)

    def _relax(self, sweeps: int, budget: int) -> None:
        self.value, bound = self.best.engine.relax(sweeps, budget)
        self._bound = max(self._bound, bound)
        self.best.prove(bound)
