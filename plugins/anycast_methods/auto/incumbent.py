"""The best plan and bound of a search that may pass through plans above the server limits."""

from __future__ import annotations

import math

from anycast_methods.costs.overflow import dearest_plan, margin, overloads
from anycast_methods.kernel.engine import Candidate, Engine
from anycast_protect.plugin import InfeasibleError, Problem, Run, Solution


class Incumbent:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.engine = Engine(problem, run)
        self.plan = Candidate(math.inf, [])
        self.bound = 0.0
        """Not rounded up, unlike the run's."""
        self.dearest = dearest_plan(problem)

    @property
    def feasible(self) -> bool:
        return self.plan.cost <= self.dearest

    @property
    def ceiling(self) -> float:
        """No optimal plan costs more."""
        return min(self.plan.cost, self.dearest)

    def offer(self, plan: Candidate | None) -> None:
        if plan is not None and plan.cost < self.plan.cost:
            self.plan = plan
            if self.feasible:
                self.run.report(plan.routes)

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
        if not self.feasible and self.bound > self.dearest - margin(self.problem) / 2:
            raise self.no_room()
        self.run.report(lower_bound=self.bound)

    def no_room(self) -> InfeasibleError:
        """The error for server limits that are proven too tight."""
        return InfeasibleError(
            "no plan keeps the server capacities; in the closest one found, "
            + overloads(self.problem, self.plan.routes),
            "Raise --server-capacity, add servers, or relax the path limits.",
        )

    def conclude(self, reason: str) -> Solution:
        if self.feasible and not self.run.stopped:
            self.run.report(self.engine.shorten(self.plan.routes).routes)
        if not self.feasible and self.plan.routes:
            reason += f"; in the closest attempt, {overloads(self.problem, self.plan.routes)}"
        return Solution(stop_reason=reason)
