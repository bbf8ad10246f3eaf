"""The master problem, the paper's (11) to (13), over the routes found so far. On HiGHS."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from threading import Event
from typing import Any, NamedTuple

import highspy
import numpy as np

from anycast_methods.costs.overflow import dearest_plan, overflow_cost
from anycast_methods.costs.scaling import Scale, can_prove
from anycast_methods.costs.tariffs import is_buying
from anycast_methods.kernel.translation import LIMIT, Prices
from anycast_methods.programs.highs import (
    ENDED_WELL,
    HEURISTICS,
    Status,
    add_batch,
    new_highs,
    set_options,
)
from anycast_methods.programs.purchases import Purchases
from anycast_protect.plugin import AnyRoute, Problem, Route, Run, all_units, footprint, merged

_HAS_BOUND = *ENDED_WELL, Status.kObjectiveTarget
_OPTIONS = {
    # The root bound is nearly tight here; on paper-sized cases these three only cost time.
    "mip_allow_restart": False,
    "mip_pscost_minreliable": 0,
    "mip_allow_cut_separation_at_nodes": False,
}
_ONLY_BRANCHING = {
    "mip_heuristic_effort": 0.0,
    **dict.fromkeys(HEURISTICS, False),
    "mip_pool_soft_limit": 1,
    "mip_lp_age_limit": 0,
}
"""At linear costs, a few dozen branches close the last unit. HiGHS's heuristics and its many cuts
take several times as long to do the same."""


class Relaxed(NamedTuple):
    value: float
    flows: list[Route]
    """With fractional units."""
    prices: Prices
    demand_prices: Sequence[float]


class Master:
    """Columns: each resource's spare, each limit's overflow, then the routes. Rows: the demands,
    the limits, then a (scenario, resource) row from when a route first touches it.

    Where capacity is bought, `Purchases` bears all the cost, and the rows of the limits tie each
    resource's working units and spare to its need. Only `solve_integer` serves then.
    """

    def __init__(self, problem: Problem, run: Run, ceiling: float) -> None:
        """For plans that cost at most `ceiling`."""
        self.problem, self.run = problem, run
        self.routes: dict[Route, int] = {}
        self._rows: dict[tuple[int, int], int] = {}
        self.cancelled = Event()
        """Makes a solve in another thread return early."""
        self._highs = highs = new_highs(run, self.cancelled.is_set, **_OPTIONS)
        self._known_cost = ceiling if ceiling < dearest_plan(problem) else math.inf
        self._scale = Scale.of(problem, ceiling)

        self._costs = [self._scale.cost(resource.cost) for resource in problem.resources]
        self._too_dear = {r for r, (cost, _) in enumerate(problem.resources) if cost > ceiling}
        if is_buying(problem):
            self._costs, self._too_dear = [0] * len(problem.resources), set()
        self._barred = list(self._too_dear)
        """Columns that no plan within the ceiling uses. Only the relaxation may."""
        add_batch(highs.addCols, [(cost, 0, math.inf, {}) for cost in self._costs])
        for units in all_units(problem):
            highs.addRow(units, units, 0, [], [])
        self._purchases = None
        if is_buying(problem):
            self._purchases = Purchases(highs, problem, self._scale, ceiling)
        for r, (_, limit) in enumerate(problem.resources):
            if self._purchases:
                self._rows[LIMIT, r] = highs.getNumRow()
                self._purchases.add_row({r: 1, self._purchases.needs[r]: -1}, most=0)
            elif limit is not None:
                self._rows[LIMIT, r] = highs.getNumRow()
                self._barred.append(highs.getNumCol())
                highs.addCol(self._scale.cost(overflow_cost(problem)), 0, math.inf, 0, [], [])
                highs.addRow(-math.inf, limit, 2, [r, highs.getNumCol() - 1], [1.0, -1.0])
        self._kept = merged(problem, problem.kept)
        self.add(self._kept)
        for route, units in self._kept.items():
            highs.changeColBounds(self.routes[route], units, math.inf)

    def add(self, routes: Iterable[AnyRoute]) -> int:
        """Returns how many of the routes were new."""
        columns, new_rows = list[tuple[Any, ...]](), list[tuple[Any, ...]]()
        first_row, first_column = self._highs.getNumRow(), self._highs.getNumCol()
        for route in routes:
            if (route := Route(route.demand, 0, route.working, route.backup)) in self.routes:
                continue
            self.routes[route] = first_column + len(columns)
            used = footprint(self.problem, route)
            rows = [route.demand]
            rows += [self._rows[LIMIT, r] for r in used.working if (LIMIT, r) in self._rows]
            for r in used.backup:
                for scenario in used.scenarios:
                    if (key := (scenario, r)) not in self._rows:
                        self._rows[key] = first_row + len(new_rows)
                        new_rows.append((-math.inf, 0, {r: -1}))
                    rows.append(self._rows[key])
            if not self._too_dear.isdisjoint(used.working):
                self._barred.append(self.routes[route])
            cost = sum(self._costs[r] for r in used.working)
            columns.append((cost, 0, math.inf, Counter(rows)))
        add_batch(self._highs.addRows, new_rows)
        add_batch(self._highs.addCols, columns)
        return len(columns)

    @property
    def has_true_costs(self) -> bool:
        """Whether scaling has left every resource's cost as it is."""
        true_costs = [resource.cost for resource in self.problem.resources]
        return true_costs == [cost * self._scale.unit for cost in self._costs]

    def _optimise(self) -> Any:
        self._highs.run()
        return self._highs.getModelStatus()

    def relax(self) -> Relaxed | None:
        """The optimum of the linear relaxation, or None if the run stopped first."""
        status = self._optimise()
        if status != Status.kOptimal and not self.run.stopped:
            self._highs.clearSolver()  # numerical trouble: once more, without the old basis
            status = self._optimise()
        if status != Status.kOptimal:
            return None
        set_options(self._highs, simplex_strategy=4)  # primal: new columns keep it feasible
        solution = self._highs.getSolution()
        unit = self._scale.unit
        values, duals = solution.col_value, [unit * dual for dual in solution.row_dual]
        return Relaxed(
            unit * self._highs.getInfo().objective_function_value,
            [route._replace(units=values[column]) for route, column in self.routes.items()],
            {key: -duals[row] for key, row in self._rows.items() if duals[row] < -1e-12 * unit},
            duals[: len(self.problem.demands)],
        )

    def solve_integer(self, below: float, nodes: int) -> tuple[list[Route] | None, float]:
        """The best plan on these routes that costs at most `below`, and a bound on all such plans.

        Stops at a plan within the run's gap, or after `nodes` branches. The master is then spent.
        """
        highs, count = self._highs, self._highs.getNumCol()
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
        for column in self._barred:  # their costs would swamp the others
            highs.changeColBounds(column, 0, 0)
            highs.changeColCost(column, 0)
        highs.clearSolver()
        cutoff = (below + self.problem.cost_step / 2) / self._scale.unit
        if not self.problem.cost_step:
            cutoff = self._scale.cutoff(below)
        enough = (self.run.lower_bound or 0) / (1 - self.run.gap) / self._scale.unit
        options = {"objective_bound": cutoff, "objective_target": enough, "mip_max_nodes": nodes}
        options |= {"simplex_strategy": 1, "time_limit": highs.getRunTime() + self.run.seconds_left}
        set_options(highs, **options, **({} if self._purchases else _ONLY_BRANCHING))
        status = self._optimise()
        info, found = highs.getInfo(), self._plan()
        if not can_prove(self.problem):
            return found, -math.inf
        bound = info.mip_dual_bound if status in _HAS_BOUND else -math.inf
        if status in (Status.kInfeasible, Status.kObjectiveBound) or bound >= cutoff:
            # It found nothing below the cutoff, which is its fault if the known plan lies there.
            bound = cutoff if self._known_cost > cutoff * self._scale.unit else -math.inf
        return found, self._scale.bound(bound)

    def fewest_moves(self, cost: float, nodes: int, seconds: float) -> list[Route] | None:
        """Of the plans on these routes that cost no more, one that keeps most earlier units."""
        highs, purchases = self._highs, self._purchases
        assert purchases is not None
        earlier = merged(self.problem, self.problem.earlier)
        self.add(earlier)
        count = highs.getNumCol()
        highs.changeColsIntegrality(count, np.arange(count), np.ones(count, dtype=np.uint8))
        highs.changeColsCost(count, np.arange(count), np.zeros(count))
        purchases.add_row(purchases.costs, most=cost / self._scale.unit * (1 + 1e-9))
        for route, units in earlier.items():
            highs.addCol(-1, 0, units, 0, [], [])
            stays = {highs.getNumCol() - 1: 1, self.routes[route]: -1}
            purchases.add_row(stays, most=0)
        set_options(highs, mip_max_nodes=nodes, time_limit=highs.getRunTime() + seconds)
        self._optimise()
        return self._plan()

    def _plan(self) -> list[Route] | None:
        """The solver's plan, without the kept routes."""
        if self._highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return None
        values = self._highs.getSolution().col_value
        units = {r: round(values[c]) - self._kept.get(r, 0) for r, c in self.routes.items()}
        routes = [route._replace(units=count) for route, count in units.items() if count > 0]
        if sum(r.units for r in routes) != sum(d.units for d in self.problem.demands):
            return None
        return routes
