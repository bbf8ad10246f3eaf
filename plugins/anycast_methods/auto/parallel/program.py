"""The master problem of a folded network.

Each of its rows is the sum of the real rows for a class of failures and a class of arcs, and each
spare is that of a whole class. So it is a relaxation, and by symmetry it has the same optimum.
"""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from anycast_methods.auto.parallel.folding import Folding
from anycast_methods.auto.parallel.spare_cuts import spare_cuts
from anycast_methods.kernel.translation import Prices
from anycast_methods.programs.master import Master, Relaxed
from anycast_protect.plugin import Run

_CUTS_PER_ROUND = 20
"""More need fewer rounds, and make each slower."""


class FoldedMaster(Master):
    def __init__(self, folding: Folding, run: Run, ceiling: float) -> None:
        self._folding, problem = folding, folding.problem
        self._resource_leader = {
            problem.arc_resources[a]: problem.arc_resources[first]
            for a, first in enumerate(folding.leader)
        }
        self._arc_of = {r: a for a, r in enumerate(problem.arc_resources)}
        super().__init__(problem, run, ceiling)
        leaving, self._least = spare_cuts(folding.real)
        self._cuts = np.zeros((len(leaving), len(problem.resources)))
        """For each cut, 1 for each class that leaves it."""
        for a in range(len(folding.real.arcs)):
            self._cuts[:, problem.arc_resources[folding.leader_of_real(a)]] += leaving[:, a]
        self._cuts = self._cuts.clip(max=1)
        self._cut_rows: dict[int, int] = {}
        self.work = 0
        """Simplex iterations times rows."""

    def relax(self) -> Relaxed | None:
        relaxed = super().relax()
        self.work += (1 + self._highs.getInfo().simplex_iteration_count) * self._highs.getNumRow()
        return relaxed

    def _is_link(self, failure: int) -> bool:
        return failure < len(self.problem.spec.links)

    def _failure_leader(self, failure: int) -> int:
        return self._folding.leader[2 * failure] >> 1 if self._is_link(failure) else failure

    def _row_key(self, scenario: int, resource: int) -> tuple[int, int]:
        return self._failure_leader(scenario), self._resource_leader[resource]

    def _copies(self, scenario: int, resource: int) -> float:
        if not self._is_link(scenario):
            return 1.0
        return self._folding.size(2 * scenario) - (self._arc_of[resource] >> 1 == scenario)

    def add_cuts(self) -> int:
        """Those that the last optimum breaks most. Returns how many."""
        spare = np.array(self._highs.getSolution().col_value[: len(self.problem.resources)])
        lacking = self._least - self._cuts @ spare
        lacking[list(self._cut_rows)] = 0
        broken = [
            cut
            for cut in np.argsort(-lacking, kind="stable")[:_CUTS_PER_ROUND]
            if lacking[cut] > 1e-3
        ]
        for cut in broken:
            self._cut_rows[cut] = self._highs.getNumRow()
            columns = np.flatnonzero(self._cuts[cut])
            self._highs.addRow(
                self._least[cut], math.inf, len(columns), columns, np.ones(len(columns))
            )
        return len(broken)

    def proof(self, relaxed: Relaxed) -> tuple[Prices, float]:
        """Of the last optimum: prices for the folded problem, and what the cuts add to the bound
        that these prove. Whatever the solver's errors, no spare is sold above its cost."""
        problem, duals = self.problem, self._highs.getSolution().row_dual
        cuts = self._cuts[list(self._cut_rows)]
        on_cuts = self._scale.unit * np.maximum([duals[row] for row in self._cut_rows.values()], 0)
        sold = on_cuts @ cuts
        for key, price in relaxed.prices.items():
            sold[key[1]] += price * self._copies(*key)
        costs = np.array([resource.cost for resource in problem.resources])
        fit = np.divide(costs, sold, out=np.ones(len(costs)), where=sold > costs)
        on_cuts *= np.where(cuts, fit, 1).min(axis=1, initial=1)

        failures, resources = defaultdict(list), defaultdict(list)
        for f in range(len(problem.failures)):
            failures[self._failure_leader(f)].append(f)
        for r, leader in self._resource_leader.items():
            resources[leader].append(r)
        prices, unsold = {}, costs.astype(float)
        for (scenario, leader), price in relaxed.prices.items():
            for f in failures[scenario]:
                for r in resources[leader]:
                    if self._arc_of[r] not in problem.failures[f].arcs and fit[leader]:
                        prices[f, r] = price * fit[leader]
                        unsold[r] -= prices[f, r]
        # The kernel scales a resource's prices up to its cost. No route meets this scenario.
        prices |= {(len(problem.failures), r): rest for r, rest in enumerate(unsold) if rest > 0}
        return prices, float(on_cuts @ self._least[list(self._cut_rows)]) * (1 - 1e-12)
