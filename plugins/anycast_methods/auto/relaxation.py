"""Steers the kernel's relaxation: how many sweeps, how much pricing, and when to stop."""

from __future__ import annotations

import math

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.kernel.engine import Schedule

_MOST_PINS_PER_DEMAND = 25
_PRICING_EVERY = 3


class Relaxation:
    def __init__(self, best: Incumbent) -> None:
        self.best = best
        self.value = math.inf
        self._bound = 0.0
        self._sweeps = 4
        self._budget = 2_000
        best.engine.start_relaxation(best.plan.routes)

    def improve(self, rounds: int, share: float) -> None:
        """Go on until the relaxation's own gap is only this share of the whole."""
        best = self.best
        for done in range(1, rounds + 1):
            self.value, restricted, bound = best.engine.relax(self._sweeps, self._budget)
            self._bound = max(self._bound, bound)
            best.prove(bound)
            # Sweep more where the known routes are badly balanced, less where routes are missing.
            is_unbalanced = self.value - restricted > 3 * (restricted - bound)
            self._sweeps = min(max(self._sweeps + (2 if is_unbalanced else -2), 4), 20)
            whole = min(best.plan.cost, 1.1 * self.value) - self._bound
            if best.run.done or (done >= 10 and abs(self.value - self._bound) <= share * whole):
                break
        self._budget = min(4 * self._budget, 10**9)

    def dive(self, share: float, sweeps: int, moves: int) -> None:
        """Offer a plan that is rounded little by little, while the other flows make room."""
        best, engine = self.best, self.best.engine
        for step in range(round(_MOST_PINS_PER_DEMAND / share)):
            if best.run.stopped or not engine.pin(share, sweeps):
                break
            if step % _PRICING_EVERY == 0:
                engine.relax(sweeps // 2, budget=100)
        if not best.run.stopped:
            best.offer(engine.round(Schedule(moves, hot=0.06, cold=0.03)))
        engine.unpin()
