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

import highspy
import numpy as np

from anycast_methods.auto.cutsets import Cutsets, Inequality
from anycast_methods.auto.purchases import Purchases, new_highs
from anycast_methods.costs.scaling import Scale, can_prove, typical_cost
from anycast_methods.costs.tariffs import convex_tariff, link_resources
from anycast_methods.kernel.engine import Candidate, Engine, Schedule
from anycast_protect.plugin import Problem, Route, Run

_Status = highspy.HighsModelStatus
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
_EASY_NODES = 10
_LEAST_STRIDE = 0.006
"""The share by which a budget exceeds the bound. It doubles for as long as proofs come easily."""
_SOLUTIONS_CUT_OFF = 4
_ROUNDS_OF_RELAXING = 12
_CUTS_PER_ROUND = 60
_MOST_IDLE_ROUNDS = 3
_STEEPER = 3.0
"""The factor on a module's price for each unit that the purchases lack."""


class CapacityBound:
    def __init__(self, problem: Problem, run: Run, routes: Sequence[Route], ceiling: float) -> None:
        self._problem, self._run = problem, run
        self._engine = Engine(problem, run)
        self._engine.start_relaxation(routes)
        self._scale = Scale.of(problem, ceiling)
        self._highs = new_highs(run, _OPTIONS)
        self._highs.cbMipInterrupt.subscribe(self._interrupt_if_stopped)
        self._highs.cbSimplexInterrupt.subscribe(self._interrupt_if_stopped)
        self._highs.cbMipImprovingSolution.subscribe(self._note_solution)
        self._purchases = Purchases(self._highs, problem, self._scale, ceiling)
        self._budget_row = self._highs.getNumRow()
        self._purchases.add_row(self._purchases.costs)
        self._fixed_rows = self._highs.getNumRow()
        self._stride = _LEAST_STRIDE
        self._idle_rounds: list[int] = []
        self._cutsets = Cutsets(problem, self._purchases)
        self._tariff = convex_tariff(problem)
        self._solutions: list[list[float]] = []
        self.bound = 0.0
        self.plans: list[Candidate] = []
        """Rounded from the relaxations of whole purchases. Their costs mean nothing."""

    def _interrupt_if_stopped(self, event: Any) -> None:
        if self._run.stopped:
            event.interrupt()

    def _note_solution(self, event: Any) -> None:
        self._solutions.append(list(event.data_out.mip_solution))

    def add_proof(self, prices: Sequence[float], revenue: float) -> Inequality | None:
        """The row for these multipliers, scaled so that the solver's tolerance is a share of it."""
        if not 0 < revenue < math.inf:
            return None
        scale, most = 100 / revenue, self._problem.most_units
        terms = {
            need: price * scale for need, price in zip(self._purchases.needs, prices, strict=True)
        }
        faint = {need: factor for need, factor in terms.items() if factor < 1e-8}
        row = Inequality(
            {need: min(factor, 100) for need, factor in terms.items() if need not in faint},
            100 * (1 - 1e-9) - most * sum(faint.values()),
        )
        self._purchases.add_row(*row)
        return row

    def tighten(self, rounds: int) -> None:
        """With fractional purchases, for as long as rows are found."""
        highs = self._highs
        self._set_whole(False)
        for _ in range(rounds):
            highs.run()
            if highs.getModelStatus() != _Status.kOptimal or self._run.stopped:
                return
            value = highs.getInfo().objective_function_value
            self._prove(value)
            solution = highs.getSolution()
            values = solution.col_value
            self._drop_idle_rows(solution.row_dual)
            if not self._separate(values):
                return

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
        highs.setOptionValue("mip_max_nodes", nodes)
        highs.run()
        status, bound = highs.getModelStatus(), highs.getInfo().mip_dual_bound
        spent: int = highs.getInfo().mip_node_count
        highs.changeRowBounds(self._budget_row, -math.inf, math.inf)
        if status == _Status.kInfeasible:
            self._prove(cutoff)
        elif status in (_Status.kOptimal, _Status.kSolutionLimit, _Status.kInterrupt):
            self._prove(min(bound, cutoff))
        is_cut_off = False
        for values in self._solutions[-_SOLUTIONS_CUT_OFF:]:
            is_cut_off = not self._run.stopped and self._separate(values)
        if self._solutions and not self._run.stopped:
            self.plans.append(self._engine.round(Schedule(200 * len(self._problem.demands))))
        if not is_cut_off:  # the next solve would end at the same purchases
            self._solutions = []
        return max(0, spent)

    def _drop_idle_rows(self, duals: Sequence[float]) -> None:
        """Branching is quicker without the rows that have long had no price."""
        ages = self._idle_rounds + [0] * (len(duals) - self._fixed_rows - len(self._idle_rounds))
        ages = [
            0 if dual else age + 1
            for age, dual in zip(ages, duals[self._fixed_rows :], strict=True)
        ]
        idle = [self._fixed_rows + i for i, age in enumerate(ages) if age > _MOST_IDLE_ROUNDS]
        self._highs.deleteRows(len(idle), np.array(idle, dtype=np.int32))
        self._idle_rounds = [age for age in ages if age <= _MOST_IDLE_ROUNDS]

    def _prove(self, solvers_bound: float) -> None:
        if can_prove(self._problem) and math.isfinite(solvers_bound):
            self.bound = max(self.bound, self._scale.bound(solvers_bound))

    def _set_whole(self, is_whole: bool) -> None:
        columns = self._purchases.whole
        kinds = np.full(len(columns), is_whole, dtype=np.uint8)
        self._highs.changeColsIntegrality(len(columns), np.array(columns), kinds)

    def _separate(self, values: Sequence[float]) -> bool:
        """Add rows that these purchases break. Returns whether there are any."""
        problem, purchases, most = self._problem, self._purchases, self._problem.most_units
        installed, rise = list(self._tariff.installed), list(self._tariff.rise)
        steep = 20 * typical_cost(problem)
        for i, link in enumerate(problem.spec.links):
            bought = sum(size * values[column] for size, column in purchases.modules[i].items())
            is_shut = link.setup_cost and values[purchases.setups[i]] * most < 0.5
            for r in link_resources(problem, i):
                if link.modules is not None:
                    installed[r] += 0 if is_shut else bought
                    rise[r] *= _STEEPER
                elif link.setup_cost:
                    installed[r] = values[purchases.setups[i]] * most
                    rise[r] = min(link.setup_cost, steep)
        rows = self._cutsets.violated(values, _CUTS_PER_ROUND)
        for row in rows:
            purchases.add_row(*row)
        self._engine.change_tariff(installed, rise)
        for _ in range(_ROUNDS_OF_RELAXING):
            self._engine.relax(sweeps=8, budget=100)
        proof = self.add_proof(*self._engine.proof())
        return bool(rows) or (proof is not None and proof.violation(values) > 1e-3)
