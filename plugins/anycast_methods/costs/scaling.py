"""Costs brought into the range that solvers' absolute tolerances are made for."""

from __future__ import annotations

import math
from typing import NamedTuple

from anycast_protect.plugin import Problem


def typical_cost(problem: Problem) -> float:
    total = sum(problem.resources[arc.resource].cost for arc in problem.arcs)
    return total / len(problem.arcs) if total else 1.0


class Scale(NamedTuple):
    unit: float
    """The cost that a solver sees as 1: a power of two, so that dividing by it is exact."""

    @classmethod
    def of(cls, problem: Problem) -> Scale:
        typical = typical_cost(problem)
        if problem.cost_step and typical <= 1e4:
            return cls(1.0)
        return cls(2.0 ** round(math.log2(typical / 1e3)))

    def bound(self, solvers_bound: float) -> float:
        """In true costs. With a large unit the solver's tolerance is real money, and comes off."""
        return self.unit * (solvers_bound - (2e-5 if self.unit > 1 else 0))
