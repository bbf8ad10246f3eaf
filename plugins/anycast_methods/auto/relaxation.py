"""Steers the kernel's relaxation: how many sweeps, how much pricing, and when to stop."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

from anycast_methods.auto.incumbent import Incumbent
from anycast_protect.plugin import Problem, split_ends

_SWEEPS_PER_PRICING = 4
"""More save pricing, and find new working paths later."""
_LEAST_SWEEPS = 20
"""Before them, the value says little about how near the relaxation is to its optimum."""
_SLOWING = 1.3
"""Rounds grow slower as flows spread, by up to this factor from one to the next."""
_SHARE_OF_GAP = 0.5
"""Of the gap that is asked for, what the relaxation may take up. The rest is for rounding."""
_QUICK_BUDGET = 10
"""Enough to find most new working paths, but on long ones too little to prove much."""
_LARGE_NODES, _LARGE_QUICK_BUDGET = 300, 500
"""From so many nodes on, paths are too long for that. More finds new ones in fewer sweeps, and
leaves less time for sweeps."""
_FIRST_BUDGET, _BUDGET_GROWTH = 2_000, 4
"""For a thorough pricing. More proves more on long paths, and takes longer there. Many periods get
less each."""
_THOROUGH_GROWTH, _THOROUGH_PAUSE = 1.2, 12
"""The next thorough pricing is due once the sweeps have grown by this factor, and so many more."""
_DETOUR_STEPS = 200_000
"""The first budget of all demands together under restoration, whose searches always use it up."""
_FAILURES_PER_PATH = 5
"""Roughly, for estimates of work."""
_MOST_WORK = {False: 1e5, True: 5e7}
"""Pricing detours takes a search for each failure and set of goals, over nodes in proportion to the
way to those goals. This is the most of that work for a quick and for a thorough pricing; beyond it
there is none."""


def sweep_work(problem: Problem) -> int:
    """About how many searches one sweep makes."""
    each = {"restoration": _FAILURES_PER_PATH, "reconfiguration": len(problem.failures)}
    protections = (problem.seen_by(k).spec.protection for k in range(len(problem.demands)))
    return sum(max(1, each.get(protection, 1)) for protection in protections)


def pricing_budget(problem: Problem, thorough: float | None = None) -> float:
    """For a quick pricing, or for a thorough one that is so many times the first."""
    if not problem.spec.reroutes:
        if thorough is not None:
            return thorough * _FIRST_BUDGET / math.sqrt(problem.period_count)
        return _LARGE_QUICK_BUDGET if len(problem.nodes) >= _LARGE_NODES else _QUICK_BUDGET
    rerouted = (d for k, d in enumerate(problem.demands) if problem.seen_by(k).spec.reroutes)
    end_lists = {id(ends): ends for ends, _ in (split_ends(demand.ends) for demand in rerouted)}
    every = (end.backup_ends for ends in end_lists.values() for end in ends)
    goal_sets = set({id(goals): goals for goals in every}.values())
    ways = sum(math.sqrt(len(problem.nodes) / max(1, len(goals))) for goals in goal_sets)
    if ways * len(problem.failures) > _MOST_WORK[thorough is not None]:
        return 0
    if thorough is None:
        return _QUICK_BUDGET
    return _QUICK_BUDGET + min(_FIRST_BUDGET, thorough**0.5 * _DETOUR_STEPS / len(problem.demands))


class Relaxation:
    def __init__(self, best: Incumbent, is_proven: bool = False) -> None:
        """`is_proven`: its optimum is known already, so only its flows are wanted."""
        self.best = best
        self._is_proven = is_proven
        self.value = math.inf
        self.routes = 0.0
        """About how many its flows will have once they are rounded."""
        self.sweeps = 0
        self.pace = 0.0
        """The seconds that a sweep has lately taken, with its part of the pricing."""
        self.is_out_of_time = False
        self.quick_budget = pricing_budget(best.problem)
        self._bound = best.bound if is_proven else 0.0
        self._thoroughness = 1.0
        self._priced_at, self._thorough_seconds = 0, 0.0
        best.engine.start_relaxation(best.plan)

    def improve(
        self, sweeps: int, share: float, keep_seconds: Callable[[], float] = lambda: 0
    ) -> None:
        """Go on until the relaxation's own gap is only this share of the whole, or only
        `keep_seconds` are left."""
        best, last = self.best, self.sweeps + sweeps
        thorough_budget = pricing_budget(best.problem, self._thoroughness)
        while True:
            seconds = best.run.seconds_left - keep_seconds()
            for_quick = _SWEEPS_PER_PRICING * self.pace
            for_thorough = _SLOWING * max(for_quick, self._thorough_seconds)
            self.is_out_of_time = seconds < for_quick + for_thorough
            if seconds < for_thorough / 2 and self.sweeps == self._priced_at > 0:
                break
            self.sweeps += _SWEEPS_PER_PRICING
            is_last = self.sweeps >= last or self.is_out_of_time
            due = _THOROUGH_GROWTH * self._priced_at + _THOROUGH_PAUSE
            is_due = due <= self.sweeps < last - _SWEEPS_PER_PRICING
            is_thorough = (is_last or is_due) and not self._is_proven
            started = time.monotonic()
            self._relax(thorough_budget if is_thorough else self.quick_budget)
            pace = (taken := time.monotonic() - started) / _SWEEPS_PER_PRICING
            self.pace = min(pace, _SLOWING * self.pace) if is_thorough else pace
            if is_thorough:
                self._priced_at, self._thorough_seconds = self.sweeps, taken
            whole = min(best.ceiling, 1.1 * self.value) - self._bound
            is_close = abs(self.value - self._bound) <= share * whole
            if is_last or (is_close and self.sweeps >= _LEAST_SWEEPS) or best.done:
                break
        self._thoroughness *= _BUDGET_GROWTH

    def go_on_until(self, gap: float, keep_seconds: Callable[[], float]) -> None:
        """Until a plan that costs what the flows do would be well within this gap."""
        while not (self.is_out_of_time or self.best.done):
            if self.value - self._bound <= _SHARE_OF_GAP * gap * self.value:
                break
            self.improve(self.sweeps, 0, keep_seconds)

    def _relax(self, budget: float) -> None:
        self.value, bound, self.routes = self.best.engine.relax(_SWEEPS_PER_PRICING, budget)
        self.best.run.expect_routes(self.routes)
        self._bound = max(self._bound, bound)
        self.best.prove(bound)
