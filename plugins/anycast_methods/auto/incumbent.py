"""The best plan and bound of a search that may pass through plans above the limits."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterable

from anycast_methods.auto.tuning import Stage, Tuning
from anycast_methods.costs.overflow import dearest_plan, margin
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import (
    AnyRoute,
    InfeasibleError,
    Problem,
    Run,
    limits_remedy,
    overloads,
)

_SHARE_FOR_REPORTS = 0.05
"""Of the time. A large plan takes long to hand in, so not every one is."""
_TOLERANCE = 1e-5
"""By which a plan of fractional flows may undercut a bound."""


class Incumbent:
    """Safe to use from threads, apart from its engine."""

    def __init__(self, problem: Problem, run: Run, tuning: Tuning | None = None) -> None:
        self.problem, self.run, self.tuning = problem, run, tuning or Tuning()
        self.engine = self.new_engine(problem, 0)
        self.plan = self._reported = Candidate({})
        self.bound = 0.0
        """Not rounded up, unlike the run's."""
        self.dearest = dearest_plan(problem)
        self._lock = threading.RLock()
        self._next_report = 0.0

    def new_engine(self, problem: Problem, number: int) -> Engine:
        return Engine(problem, self.run, self.tuning.kernel, number)

    def uses(self, stage: Stage) -> bool:
        return stage not in self.tuning.without

    @property
    def feasible(self) -> bool:
        return not self.plan.overflow

    @property
    def ceiling(self) -> float:
        return self.ceiling_of(self.plan)

    def ceiling_of(self, plan: Candidate) -> float:
        """Given this plan, no optimal one costs more."""
        return self.dearest if plan.overflow else plan.cost * (1 + 1e-12)

    @property
    def gap_reached(self) -> bool:
        return self.feasible and self.run.reaches_gap(self.plan.cost)

    @property
    def done(self) -> bool:
        return self.run.stopped or self.gap_reached

    def offer(self, plan: Candidate | Iterable[AnyRoute] | None) -> None:
        if plan is None:
            return
        plan = plan if isinstance(plan, Candidate) else self.engine.complete(plan)
        with self._lock:
            if plan.rank < self.plan.rank:
                self.plan = plan
            if time.monotonic() > self._next_report:
                self._report()

    def close(self) -> Candidate:
        """The best plan. No later one is reported."""
        with self._lock:
            self._next_report = math.inf
            return self.plan

    def hand_in(self, plan: Candidate, run: Run) -> None:
        if plan is not self._reported:
            run.report(plan.routes)

    def _report(self) -> None:
        if self.feasible and self.plan is not self._reported:
            started, self._reported = time.monotonic(), self.plan
            self.run.report(self.plan.routes)
            self._next_report = started + (time.monotonic() - started) / _SHARE_FOR_REPORTS

    def prove(self, bound: float) -> None:
        """An infinite bound says that there is no plan. Once there is one, that proves nothing."""
        plan = self.plan
        if bound == math.inf and not plan.overflow:
            return
        if plan.overflow and bound > self.dearest - margin(self.problem) / 2:
            raise self.no_room()
        if not plan.overflow and plan.cost < bound < plan.cost * (1 + _TOLERANCE) + _TOLERANCE:
            bound = plan.cost
        self.bound = max(self.bound, bound)
        self.run.report(lower_bound=bound)

    def no_room(self) -> InfeasibleError:
        """The error for limits that are proven too tight."""
        what = "capacity limits" if "link-limits" in self.problem.features else "server capacities"
        return InfeasibleError(
            f"no plan keeps the {what}; in the closest one found, {self.overloads()}",
            limits_remedy(self.problem),
        )

    def overloads(self) -> str:
        return overloads(self.problem, self.plan.routes)
