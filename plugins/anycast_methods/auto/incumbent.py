"""The best plan and bound of a search that may pass through plans above the limits."""

from __future__ import annotations

import math

from anycast_methods.costs.overflow import dearest_plan, margin, penalised_cost
from anycast_methods.costs.tariffs import has_steps, is_buying
from anycast_methods.kernel.engine import Candidate, Engine
from anycast_protect.feasibility.bottlenecks import limits_remedy, overloads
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
        if plan is not None and plan.cost < math.inf and has_steps(self.problem):
            plan = plan._replace(cost=penalised_cost(self.problem, plan.routes))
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
        """The error for limits that are proven too tight."""
        what = "capacity limits" if "link-limits" in self.problem.features else "server capacities"
        return InfeasibleError(
            f"no plan keeps the {what}; in the closest one found, "
            + overloads(self.problem, self.plan.routes),
            limits_remedy(self.problem),
        )

    def conclude(self, reason: str) -> Solution:
        if self.feasible and not self.run.stopped and not is_buying(self.problem):
            self.run.report(self.engine.shorten(self.plan.routes).routes)
        if not self.feasible and self.plan.routes:
            reason += f"; in the closest attempt, {overloads(self.problem, self.plan.routes)}"
        return Solution(stop_reason=reason)
