"""Runs of the kernel's annealing, by whichever recipes have lately done well."""

from __future__ import annotations

import random
import statistics
import time

import numpy as np

from anycast_methods.auto.by_state.incumbent import Incumbent
from anycast_methods.auto.by_state.relaxation import state_count
from anycast_methods.costs.tariffs import has_steps
from anycast_methods.kernel.state_engine import Layout, Recipe, StateEngine

_MOVES_PER_LINK = 150_000
_MOST_MOVES = 10_000_000
_FEW_LINKS = 20
_KINDS = ("melt", "polish", "shake", "remelt")
_GROWTH = 1.25
_LONGEST_SHARE = 0.3
"""Of the time that is left, for one run."""


class Annealing:
    """One for each thread."""

    def __init__(self, best: Incumbent, number: int) -> None:
        self._best, problem = best, best.problem
        self.engine = StateEngine(problem, best.run, number)
        self._random = random.Random(2 * best.run.seed + number)
        self._knows_cuts = False
        links = len(problem.spec.links)
        self._moves = min(_MOVES_PER_LINK * links * min(1, links / _FEW_LINKS) ** 2, _MOST_MOVES)
        self._effort = 0.15
        self._untried = list(_KINDS)
        self._merits = dict.fromkeys(_KINDS, 1.0)
        sizes = [link.modules[0].size for link in problem.spec.links if link.modules]
        demand = statistics.fmean(demand.units for demand in problem.demands)
        self._blur = 0.3 * (
            min(demand, min(sizes) / 5) if has_steps(problem) and sizes else max(1, demand / 15)
        )

    def run(self, plan: Layout, effort: float, kind: str | None = None) -> Layout:
        """The better of this plan and what a run makes of it."""
        best = self._best
        if not self._knows_cuts:
            self._teach_cuts()
        if kind is None and self._untried:
            kind = self._untried.pop(0)
        kind = kind or self._random.choices(_KINDS, list(self._merits.values()))[0]
        moves = round(effort * self._moves)
        start = best.relaxed if kind == "melt" and best.relaxed else plan
        found = self.engine.buy(start, self._recipe(kind, moves), patience=2_000 + moves // 500)
        is_better = found.rank < (plan.overflow, plan.cost * (1 - 1e-9))
        self._merits[kind] = 0.1 + 0.6 * self._merits[kind] + is_better
        return found if is_better else plan

    def run_in_time(self, kind: str | None = None) -> None:
        """A run on the best plan, longer than the last as far as the time left allows."""
        best, started = self._best, time.monotonic()
        best.offer(self.run(best.plan, self._effort, kind))
        seconds = max(time.monotonic() - started, 1e-3)
        self._effort *= min(_GROWTH, max(0.3, _LONGEST_SHARE * best.run.seconds_left / seconds))
        self._effort = max(self._effort, 0.05)

    def _recipe(self, kind: str, moves: int) -> Recipe:
        def around(value: float) -> float:
            return value * 2 ** self._random.uniform(-0.7, 0.7)

        if kind == "polish":
            return Recipe(moves, around(0.1), 0.03, round(around(24)))
        if kind == "shake":
            return Recipe(moves, around(0.4), 0.06, round(around(45)))
        problem = self._best.problem
        heat = 0.015 if state_count(problem) == 1 else 0.005
        if not has_steps(problem):
            heat = 0.03
        hardness = 1.05 if kind == "melt" else 1 + around(0.3)
        return Recipe(moves // 2, 0.06, 0.03, 16, moves, around(heat), hardness, around(self._blur))

    def _teach_cuts(self) -> None:
        cuts, self._knows_cuts = self._best.cuts, True
        resources = np.array([arc.resource for arc in self._best.problem.arcs], dtype=np.int32)
        sizes = np.bincount(cuts.cut_of, minlength=len(cuts.units))
        units = cuts.units - cuts.slack
        self.engine.add_cuts(resources[cuts.arc_of].tolist(), sizes.tolist(), units.tolist())
