"""The best plan and bound of a search that may pass through plans above the limits."""

from __future__ import annotations

import math
import threading

from anycast_methods.auto.budget import Stopwatch
from anycast_methods.costs.overflow import dearest_plan, margin
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import InfeasibleError, Problem, Run, limits_remedy, overloads

_SHARE_FOR_REPORTS = 0.05
"""Of the time. A large plan takes long to hand in, so not every one is."""
_TOLERANCE = 1e-5
"""By which a plan of fractional flows may undercut a bound."""


class Incumbent:
    """Safe to use from threads."""

    def __init__(self, problem: Problem, run: Run) -> None:
        self.problem, self.run = problem, run
        self.plan = self._reported = Candidate({})
        self.bound = 0.0
        """Not rounded up, unlike the run's."""
        self.dearest = dearest_plan(problem)
        self._lock = threading.RLock()
        self._clock, self._next_report = Stopwatch(), 0.0
        self._is_closed = False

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

    def offer(self, plan: Candidate, is_known: bool = False) -> None:
        """`is_known`: the run has one as good already, so it need not check this one."""
        with self._lock:
            if self._is_closed:
                return
            if plan.rank < self.plan.rank:
                self.plan = plan
            if is_known:
                self._reported = plan
            if self._clock.seconds > self._next_report:
                self.report()

    def keep_quiet(self) -> None:
        """Hand in no plan unasked, since each takes a check."""
        self._next_report = math.inf

    def report(self) -> None:
        """Hand the plan in to the run, if it is new."""
        with self._lock:
            if self.feasible and self.plan is not self._reported:
                started, self._reported = self._clock.seconds, self.plan
                self.run.report(self.plan.routes)
                self._next_report = started + (self._clock.seconds - started) / _SHARE_FOR_REPORTS

    def close(self, run: Run) -> None:
        """The price is now fixed, and the plan goes to this run."""
        with self._lock:
            self._is_closed, self.run = True, run

    def settle(self, plan: Candidate) -> None:
        """Take another plan of the same price."""
        if plan.rank <= (0, self.plan.cost * (1 + 1e-9)):
            self.plan = plan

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


class Draft(Incumbent):
    """A second thread's copy. It tells the run nothing, so that no plan depends on which thread is
    faster. The scheduler passes on what it has when the threads meet."""

    @property
    def gap_reached(self) -> bool:
        return False

    def report(self) -> None:
        pass

    def prove(self, bound: float) -> None:
        self.bound = max(self.bound, bound)
