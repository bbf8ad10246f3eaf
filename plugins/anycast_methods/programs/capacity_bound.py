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

from anycast_methods.costs.scaling import typical_cost
from anycast_methods.costs.tariffs import convex_tariff, link_resources
from anycast_methods.kernel.engine import Engine
from anycast_methods.programs.cuts import Cuts
from anycast_methods.programs.cutsets import Inequality
from anycast_methods.programs.highs import set_options
from anycast_methods.programs.purchase_program import Found, PurchaseProgram, Status
from anycast_protect.plugin import Run

_OPTIONS = {
    # Only the bound is wanted of this program, and these cost more nodes than they save.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
}
_NODES_FOR_A_START = 100
"""What starting a solve costs, counted in nodes."""
_EASY_NODES = 10
"""A proof with fewer counts as easy."""
_LEAST_STRIDE = 0.006
"""The share by which a budget exceeds the bound. It doubles for as long as proofs come easily."""
_SOLUTIONS_CUT_OFF = 4
"""Of each solve, the last so many. More give more rows for each solve, at a relaxation each."""
_RELAXING = {False: (12, 8), True: (4, 4)}
"""Pricings, and sweeps before each, for one row; by whether routes have detours, whose sweeps are
slower. More give a deeper one, and fewer in the same time."""
_STEEPER = 3.0
"""The factor on a module's price for each unit that the purchases lack."""


class CapacityBound(PurchaseProgram):
    def __init__(self, engine: Engine, run: Run, ceiling: float, cuts: Cuts, found: Found) -> None:
        """It changes the tariff of the engine's relaxation."""
        problem = engine.problem
        super().__init__(problem, run, ceiling, cuts, _OPTIONS)
        self._engine, self._found = engine, found
        self.budget = 0.0
        """For the relaxation's pricing. While it is 0, rows come from cuts alone."""
        self._capacities: list[float] = []
        """Of the last purchases that were relaxed."""
        self._highs.cbMipImprovingSolution.subscribe(self._note_solution)
        self._budget_row = self._highs.getNumRow()
        self._purchases.add_row(self._purchases.costs)
        self._start_cutting()
        self._stride = _LEAST_STRIDE
        self._tariff = convex_tariff(problem)
        self._solutions: list[list[float]] = []

    def _note_solution(self, event: Any) -> None:
        self._solutions.append(list(event.data_out.mip_solution))

    def add_proof(self, prices: Sequence[float], revenue: float) -> None:
        if row := self._row(prices, revenue):
            self._purchases.add_row(*row)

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

    def branch(self, ceiling: float, nodes: int) -> None:
        """Prove that ever larger budgets are too small, until about so many nodes are spent.

        A tight budget prunes far more than a plan's cost does. Purchases that fit it but do not
        work are cut off.
        """
        step, goal = self._problem.cost_step or 0, (1 - self._run.gap) * ceiling
        while nodes > 0 and not self._run.stopped and self.bound <= min(goal, ceiling - step):
            budget = self.bound + self._stride * max(self.bound, typical_cost(self._problem))
            if step:
                budget = step * (max(math.ceil(self.bound / step), math.floor(budget / step)) + 0.5)
            before = self.bound
            spent = self._branch_once(min(budget, ceiling - step / 2), nodes)
            nodes -= _NODES_FOR_A_START + spent
            is_easy = spent < _EASY_NODES
            self._stride = 2 * self._stride if is_easy else max(self._stride / 2, _LEAST_STRIDE)
            if self.bound == before and not self._solutions:
                return

    def _branch_once(self, budget: float, nodes: int) -> int:
        highs, self._solutions = self._highs, []
        self._set_whole(True)
        cutoff = budget / self._scale.unit
        highs.changeRowBounds(self._budget_row, -math.inf, cutoff)
        set_options(highs, mip_max_nodes=nodes)
        highs.run()
        status, bound = highs.getModelStatus(), highs.getInfo().mip_dual_bound
        spent: int = highs.getInfo().mip_node_count
        highs.changeRowBounds(self._budget_row, -math.inf, math.inf)
        if status == Status.kInfeasible:
            self._prove(cutoff)
        elif status in (Status.kOptimal, Status.kSolutionLimit, Status.kInterrupt):
            self._prove(min(bound, cutoff))
        is_cut_off = False
        for values in self._solutions[-_SOLUTIONS_CUT_OFF:]:
            is_cut_off = not self._run.stopped and self._separate(values)
        if self._solutions and self._capacities and not self._run.stopped:
            self._found(self._engine.complete(None), self._capacities)
        if not is_cut_off:  # the next solve would end at the same purchases
            self._solutions = []
        return max(0, spent)

    def _separate(self, values: Sequence[float]) -> bool:
        """Add rows that these purchases break. Returns whether there are any."""
        is_cut_off = super()._separate(values)
        if not self.budget:
            return is_cut_off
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
        if row := self._row(*self._engine.proof()):
            purchases.add_row(*row)
        return is_cut_off or (row is not None and row.violation(values) > 1e-3)
