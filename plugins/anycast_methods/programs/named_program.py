"""A program whose rows and variables have names, and reach HiGHS in batches."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import highspy
import numpy as np

from anycast_methods.programs.highs import ENDED_WELL, Status, add_batch, new_highs, set_options
from anycast_protect.plugin import Run

Name = tuple[Any, ...]
"""Its first member says what kind of row or variable it is."""

_PRIMAL, _DUAL = 4, 1


class NamedProgram:
    def __init__(self, run: Run, unit: float) -> None:
        """`unit` is the cost that the solver sees as 1."""
        self._run, self._unit = run, unit
        self._highs = new_highs(run, simplex_strategy=_PRIMAL)
        self.rows: dict[Name, int] = {}
        self.variables: dict[Name, int] = {}
        self._new_rows: list[tuple[float, float, Mapping[int, float]]] = []
        self._new_variables: list[tuple[float, float, float, Mapping[int, float]]] = []

    def row(self, name: Name, least: float = 0, entries: Mapping[int, float] = {}) -> int:
        """Made if it is new. Its entries must be for variables that have been flushed."""
        if name not in self.rows:
            self.rows[name] = len(self.rows)
            self._new_rows.append((least, math.inf, entries))
        return self.rows[name]

    def variable(
        self,
        name: Name,
        cost: float,
        entries: Mapping[int, float],
        least: float = 0,
        most: float = math.inf,
    ) -> None:
        self.variables[name] = len(self.variables)
        self._new_variables.append((cost / self._unit, least, most, entries))

    def flush(self) -> None:
        highs = self._highs
        for batch, add in ((self._new_rows, highs.addRows), (self._new_variables, highs.addCols)):
            add_batch(add, batch)
            batch.clear()

    def make_zero(self, rows: str = "", variables: str = "") -> None:
        """All those of one kind."""
        self.flush()
        for kind, named, change in (
            (rows, self.rows, self._highs.changeRowBounds),
            (variables, self.variables, self._highs.changeColBounds),
        ):
            for position in [position for name, position in named.items() if name[0] == kind]:
                change(position, 0, 0)

    def relax(self) -> dict[Name, float] | None:
        """The rows' prices that are above 0. None if the run has stopped."""
        if self._solve() not in (Status.kOptimal, Status.kModelEmpty):
            return None
        duals = self._highs.getSolution().row_dual
        return {name: duals[row] * self._unit for name, row in self.rows.items() if duals[row] > 0}

    def solve_integer(self, below: float, gap: float, nodes: int) -> tuple[bool, float]:
        """Whether a solution was found that costs less than that, and a bound on all such."""
        self.flush()
        highs, count, cutoff = self._highs, len(self.variables), below / self._unit
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
        if cutoff < math.inf:  # as a row, since the option leaves the bound short of it
            costs = np.array(highs.getLp().col_cost_)
            paid = np.flatnonzero(costs).astype(np.int32)
            highs.addRow(-math.inf, cutoff, len(paid), paid, costs[paid])
        set_options(highs, simplex_strategy=_DUAL, mip_max_nodes=nodes, mip_rel_gap=gap)
        status, info = self._solve(), highs.getInfo()
        bound = info.mip_dual_bound if status in ENDED_WELL else -math.inf
        bound = cutoff if status == Status.kInfeasible else min(bound, cutoff)
        has_solution = info.primal_solution_status == highspy.kSolutionStatusFeasible
        return has_solution, (bound * (1 - 1e-9) - 2e-5) * self._unit

    def solution(self) -> tuple[float, dict[Name, float]]:
        """Its cost, and the variables that are not 0."""
        values = self._highs.getSolution().col_value
        cost = self._highs.getInfo().objective_function_value * self._unit
        return cost, {name: values[i] for name, i in self.variables.items() if values[i]}

    @property
    def last_work(self) -> int:
        """As a measure of time."""
        return len(self.rows) * max(1, int(self._highs.getInfo().simplex_iteration_count))

    def _solve(self) -> Any:
        self.flush()
        highs = self._highs
        set_options(highs, time_limit=highs.getRunTime() + self._run.seconds_left)
        highs.run()
        return highs.getModelStatus()
