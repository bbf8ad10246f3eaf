"""A lower bound where prices rise in steps, from an integer program over purchases alone.

Its rows hold for every plan, so its bound does too. Some round up the capacity across a cut. The
others come from the kernel: under any multipliers, a plan's capacities are worth at least what its
traffic pays. Those that the program's purchases break are found by relaxing the problem with these
purchases installed (Benders' method).
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from anycast_methods.costs.scaling import typical_cost
from anycast_methods.costs.tariffs import convex_tariff, link_resources
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.cuts.inequality import Inequality
from anycast_methods.programs.purchase_program import Found, PurchaseProgram
from anycast_methods.programs.tree import Leaf, Tree
from anycast_protect.plugin import Run

_FIRST_STEPS, _MOST_STEPS, _STEP_GROWTH = 5e7, 5e8, 1.3
"""Of the tree, between two searches for rows. Fewer find more rows, and leave less time to
branch."""
_STEPS_FOR_BENDERS = 5e8
"""What a row from the relaxation counts as."""
_TRIES_FOR_BENDERS = 3
"""To cut off whole purchases, each going on from the last. If all fail, the bound can rise no
further. More succeed more often, and waste time where the purchases do suffice."""
_RELAXING = {False: (12, 8), True: (4, 4)}
"""Pricings, and sweeps before each, for one row; by whether routes have detours, whose sweeps are
slower. More give a deeper one, and fewer in the same time."""
_STEEPER = 3.0
"""The factor on a module's price for each unit that the purchases lack."""


class CapacityBound(PurchaseProgram):
    def __init__(self, engine: Engine, run: Run, ceiling: float, cuts: Cuts, found: Found) -> None:
        """It changes the tariff of the engine's relaxation."""
        problem = engine.problem
        super().__init__(engine, run, ceiling, cuts, {})
        self._engine, self._found = engine, found
        self.budget = 0.0
        """For the relaxation's pricing. While it is 0, rows come from cuts alone."""
        self._capacities: list[float] = []
        """Of the last purchases that were relaxed."""
        self._start_cutting()
        self._tariff = convex_tariff(problem)
        self._tree: Tree | None = None
        self._cutoff, self._steps = math.inf, _FIRST_STEPS
        self._last_values: Any = None

    def guide_by(self, plan: Candidate) -> None:
        """Look first for the cuts that are nearly full in this plan."""
        needs = np.array(plan.needs)[list(self._problem.arc_resources)]
        if any(self._purchases.modules):
            needs = np.repeat(needs.reshape(-1, 2).max(axis=1), 2)
        self._cutsets.guide = needs

    def add_proof(self, prices: Sequence[float], revenue: float) -> None:
        if row := self._row(prices, revenue):
            self.add_rows([row])

    def add_rows(self, rows: Sequence[Inequality]) -> None:
        return self._tree.add(rows) if self._tree else super().add_rows(rows)

    def _row(self, prices: Sequence[float], revenue: float) -> Inequality | None:
        """For these multipliers, scaled so that the solver's tolerance is a share of it."""
        if not 0 < revenue < math.inf:
            return None
        needs, volume = self._purchases.needs, self._purchases.volume
        scale, most = 100 * volume / revenue, self._problem.most_units / volume
        terms = {need: price * scale for need, price in zip(needs, prices, strict=True)}
        faint = {need: factor for need, factor in terms.items() if factor < 1e-8}
        # A need that is not 0 is at least one unit, and then meets the row with this factor.
        top = math.inf if self._problem.spec.routing == "continuous" else 100 * volume
        return Inequality(
            {need: min(factor, top) for need, factor in terms.items() if need not in faint},
            100 * (1 - 1e-9) - most * sum(faint.values()),
        )

    def branch(self, ceiling: float, steps: float) -> bool:
        """For about so many of the tree's steps. Returns whether more can raise the bound."""
        unit, step = self._scale.unit, self._problem.cost_step
        tree = self._tree = self._tree or Tree(
            self._engine, self._highs, self._purchases, step / unit
        )
        self._cutoff = min(self._cutoff, (ceiling - step / 2) / unit)
        while steps > 0:
            leaf = tree.grow(self._cutoff, self._steps)
            self.bound = max(self.bound, unit * tree.bound)
            if leaf is None or self._run.stopped:
                return False
            rows = super()._violated(leaf.values)
            steps -= _FIRST_STEPS if leaf.is_whole else self._steps
            if not leaf.is_whole:
                self._steps = min(self._steps * _STEP_GROWTH, _MOST_STEPS)
            elif np.array_equal(leaf.values, self._last_values):  # the rows were too weak
                self._cutoff = leaf.cost
            elif not rows:
                rows, steps = self._cut_off(leaf), steps - _STEPS_FOR_BENDERS
            self._last_values = leaf.values if leaf.is_whole else None
            tree.add(rows)
        return True

    def _cut_off(self, leaf: Leaf) -> list[Inequality]:
        """For whole purchases that meet all cuts. If they may suffice, a plan is fitted in."""
        for _ in range(_TRIES_FOR_BENDERS):
            if rows := self._benders(leaf.values):
                return rows
        self._cutoff = leaf.cost
        if self._capacities and not self._run.stopped:
            self._found(self._engine.complete(None), self._capacities)
        return []

    def _violated(self, values: Any) -> list[Inequality]:
        return super()._violated(values) + self._benders(values)

    def _benders(self, values: Any) -> list[Inequality]:
        if not self.budget:
            return []
        problem, purchases, most = self._problem, self._purchases, self._problem.most_units
        installed, rise = list(self._tariff.installed), list(self._tariff.rise)
        steep = 20 * typical_cost(problem)
        for i, link in enumerate(problem.spec.links):
            bought = sum(size * values[column] for size, column in purchases.modules[i].items())
            is_shut = link.setup_cost and values[purchases.setups[i]] * most < 0.5
            for r in link_resources(problem, i):
                if link.counting == "fractions":
                    installed[r] = 0 if is_shut else values[purchases.needs[r]] * purchases.volume
                    rise[r] *= _STEEPER
                elif link.modules is not None:
                    installed[r] += 0 if is_shut else bought
                    rise[r] *= _STEEPER
                elif link.setup_cost:
                    installed[r] = values[purchases.setups[i]] * most
                    rise[r] = min(link.setup_cost, steep)
        self._capacities = [
            math.inf if new == old else units
            for units, new, old in zip(installed, rise, self._tariff.rise, strict=True)
        ]
        self._engine.change_tariff(installed, rise)
        rounds, sweeps = _RELAXING[problem.spec.reroutes]
        for _ in range(rounds):
            self._engine.relax(sweeps, self.budget)
        row = self._row(*self._engine.proof())
        return [row] if row and row.violation(values) > 1e-3 else []
