"""A program on HiGHS over what is bought, which cuts tighten. Its bound holds for every plan."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from anycast_methods.costs.overflow import dearest_plan
from anycast_methods.costs.scaling import Scale, can_prove
from anycast_methods.costs.tariffs import has_plain_pairs
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.programs.cuts.connectivity import Connectivity, needs_connecting
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.cuts.cutsets import Cutsets
from anycast_methods.programs.cuts.inequality import Inequality
from anycast_methods.programs.cuts.zero_half import zero_half_cuts
from anycast_methods.programs.flows import Flows
from anycast_methods.programs.highs import Status, new_highs
from anycast_methods.programs.purchases import Purchases
from anycast_protect.plugin import AnyRoute, Run

Found = Callable[[Candidate | Sequence[AnyRoute], Sequence[float]], None]
"""Takes a solution's flows, and the capacities that it pays for."""


class Root(NamedTuple):
    """What the first program has found out, as a start for others."""

    cuts: Cuts
    tight_rows: Sequence[Inequality] = ()
    """The rows that had a price in the end."""
    flows: Flows | None = None
    """Where they are few enough to be written into a program."""


class PurchaseProgram:
    """Subclasses add their columns and lasting rows, and then call `_start_cutting`."""

    has_flows = False

    def __init__(self, engine: Engine, run: Run, ceiling: float, cuts: Cuts) -> None:
        self._engine, self._run, self._parameters = engine, run, cuts.parameters
        self._problem = problem = engine.problem
        self._scale, volume = Scale.of(problem, ceiling), 1.0
        if not (has_plain_pairs(problem) and can_prove(problem)):
            self._scale, volume = Scale.with_volume(problem, ceiling)
        self._may_be_infeasible = ceiling >= dearest_plan(problem)
        self._highs = new_highs(run)
        self._purchases = Purchases(self._highs, problem, self._scale, ceiling, volume)
        self._whole = self._purchases.whole
        """The columns that are whole numbers in a plan."""
        self._cutsets = Cutsets(engine, self._purchases, cuts, self.has_flows)
        self._connectivity = None
        is_small = len(problem.nodes) <= self._parameters.cutting.connected_nodes
        if is_small and needs_connecting(problem, self._purchases):
            self._connectivity = Connectivity(engine, self._purchases)
        self._fixed_rows = 0
        self._added: list[tuple[Inequality, int]] = []
        """The rows after those, each with the rounds since it had a price."""
        self.bound = 0.0
        """Infinite once it is proven that there is no plan."""

    def _start_cutting(self) -> None:
        self._fixed_rows = self._highs.getNumRow()

    def tighten(
        self, rounds: int, patience: int | None = None, keep_seconds: float = 0
    ) -> list[float] | None:
        """With fractional purchases, for as long as rows are found, and `patience` rounds raise
        the bound, and more than `keep_seconds` are left. Returns the last solution."""
        own = self._parameters.cutting
        patience = patience or own.patience
        highs, values, bounds = self._highs, None, [-math.inf] * patience
        self._set_whole(False)
        for _ in range(rounds):
            highs.run()
            if highs.getModelStatus() == Status.kInfeasible:
                self._on_infeasible()
            if highs.getModelStatus() != Status.kOptimal or self._run.stopped:
                break
            bounds.append(highs.getInfo().objective_function_value)  # 0 once a row is dropped
            self._prove(bounds[-1])
            solution = highs.getSolution()
            values = solution.col_value
            self._drop_idle_rows(solution.row_dual)
            is_stalled = bounds[-1] <= bounds[-1 - patience] * (1 + own.slow_progress)
            is_stalled &= not self._cutsets.are_far_from_met
            if is_stalled or self._run.seconds_left < keep_seconds:
                break
            rows = self._violated(np.array(values))
            whole = set(self._purchases.whole)
            rows += zero_half_cuts(self.added_rows(), whole, values, self._parameters.zero_half)
            if not rows:
                break
            self.add_rows(rows)
        return values

    def add_rows(self, rows: Sequence[Inequality]) -> None:
        self._purchases.add_rows([(*row, math.inf) for row in rows])
        self._added += [(row, 1) for row in rows]

    def added_rows(self, most_idle_rounds: float = math.inf) -> list[Inequality]:
        return [row for row, idle in self._added if idle <= most_idle_rounds]

    def guide_by(self, plan: Candidate) -> None:
        """Look first for the cuts that are nearly full in this plan."""
        needs = np.array(plan.needs)[list(self._problem.arc_resources)]
        if any(self._purchases.modules):
            needs = np.repeat(needs.reshape(-1, 2).max(axis=1), 2)
        self._cutsets.guide = needs

    def _on_infeasible(self) -> None:
        """Where a plan is known, that can only be a fault of the solver's."""
        if self._may_be_infeasible:
            self.bound = math.inf

    def _violated(self, values: Any) -> list[Inequality]:
        """Rows that these purchases break."""
        rows = self._cutsets.violated(values, self._parameters.cutting.rows_per_round)
        return rows + self._connectivity.violated(values) if self._connectivity else rows

    def _drop_idle_rows(self, duals: Sequence[float]) -> None:
        """Branching is quicker without the rows that have long had no price."""
        added = [
            (row, 0 if dual else idle + 1)
            for (row, idle), dual in zip(self._added, duals[self._fixed_rows :], strict=True)
        ]
        most = self._parameters.cutting.most_idle_rounds
        dropped = [i for i, (_, idle) in enumerate(added) if idle > most]
        self._highs.deleteRows(len(dropped), np.array(dropped, dtype=np.int32) + self._fixed_rows)
        self._added = [(row, idle) for row, idle in added if idle <= most]

    def _prove(self, solvers_bound: float) -> None:
        if math.isfinite(solvers_bound):
            self.bound = max(self.bound, self._scale.bound(solvers_bound))

    def _set_whole(self, is_whole: bool) -> None:
        columns = self._whole
        kinds = np.full(len(columns), is_whole, dtype=np.uint8)
        self._highs.changeColsIntegrality(len(columns), np.array(columns, dtype=np.int32), kinds)
