"""The best plan and bound of a search by state, which may start above the limits."""

from __future__ import annotations

import math
import threading
import time

from anycast_methods.auto.cuts import Cuts
from anycast_methods.costs.overflow import dearest_plan
from anycast_methods.kernel.state_engine import Layout, StateEngine
from anycast_protect.feasibility.bottlenecks import cut_error, limits_remedy, overloads
from anycast_protect.model.plan import relative_gap
from anycast_protect.plugin import InfeasibleError, Problem, Run
from anycast_protect.solving.method import BOUND_SLACK

_SHARE_FOR_REPORTS = 0.05
_TOLERANCE = 1e-5
"""By which a plan of fractional flows may undercut a bound."""


class Incumbent:
    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.plan = Layout({})
        self.relaxed: Layout | None = None
        """The relaxation's fractional plan, once there is one."""
        self._lock = threading.RLock()
        self._dearest = dearest_plan(problem)
        self._reported = self.plan
        self._next_report = 0.0
        run.stage = "first plan"
        self.offer(StateEngine(problem, run).buy(Layout.of(problem.earlier), patience=300))
        run.report(lower_bound=0)
        self.cuts = Cuts(problem, most_sets=1 if run.stopped else None)
        if not self.feasible:
            self._check_cuts()

    @property
    def feasible(self) -> bool:
        return not self.plan.overflow

    def ceiling_of(self, plan: Layout) -> float:
        """Given this plan, no optimal one costs more."""
        return self._dearest if plan.overflow else plan.cost * (1 + 1e-9)

    @property
    def is_near_enough(self) -> bool:
        bound = self.run.lower_bound
        if bound is None or not self.feasible:
            return False
        return relative_gap(self.plan.cost, bound) <= max(self.run.gap, BOUND_SLACK)

    def offer(self, plan: Layout) -> None:
        with self._lock:
            if plan.rank < self.plan.rank:
                self.plan = plan
            if time.monotonic() > self._next_report:
                self._report()

    def close(self) -> Layout:
        """The best plan. No later one is reported."""
        with self._lock:
            self._next_report = math.inf
            return self.plan

    def _report(self) -> None:
        """Large plans take long to hand in, so not every one is."""
        if self.feasible and self.plan is not self._reported:
            started, self._reported = time.monotonic(), self.plan
            self.run.report(self.plan.routes())
            self._next_report = started + (time.monotonic() - started) / _SHARE_FOR_REPORTS

    def prove(self, bound: float) -> None:
        if not self.feasible and bound > self._dearest:
            raise InfeasibleError(
                f"no plan keeps the capacity limits; in the closest one found, {self.overloads()}",
                limits_remedy(self.problem),
            )
        if (
            self.feasible
            and self.plan.cost < bound < self.plan.cost * (1 + _TOLERANCE) + _TOLERANCE
        ):
            bound = self.plan.cost
        self.run.report(lower_bound=bound)

    def overloads(self) -> str:
        return overloads(self.problem, self.plan.routes())

    def _check_cuts(self) -> None:
        problem = self.problem
        limits = [problem.resources[arc.resource].limit for arc in problem.arcs]
        room = self.cuts.across([problem.most_units if n is None else n for n in limits])
        missing = self.cuts.units - room - self.cuts.slack
        if len(missing) and missing.max() > 0:
            cut = int(missing.argmax())
            raise cut_error(
                problem, *self.cuts.sides(cut), self.cuts.arcs(cut), self.cuts.units[cut], room[cut]
            )
