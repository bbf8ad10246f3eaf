"""`auto` and `search` with wavelengths.

The plan with converters gives the bound and the routes to start from. First fit gives them
wavelengths, fitting.py makes do with fewer, and annealing then lowers the number of channels.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from functools import cached_property

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.relaxation import Relaxation, sweep_work
from anycast_methods.auto.runs import SideRun
from anycast_methods.auto.tuning import Tuning
from anycast_methods.auto.wavelengths.bound import WavelengthBound
from anycast_methods.auto.wavelengths.converters import with_converters
from anycast_methods.auto.wavelengths.fitting import Fitting
from anycast_methods.kernel.lightpaths import Lit, WavelengthEngine
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import (
    FEWEST,
    AnyRoute,
    InfeasibleError,
    NoPlanError,
    Problem,
    Route,
    Run,
    Solution,
)

_MOST_CHANNELS = 10_000_000
"""Arcs times wavelengths. Each takes about 100 bytes."""
_SHARE_FOR_COST = 0.12
"""Of a time limit, what the search for the fewest wavelengths leaves."""
_SHARE_FOR_CONVERTERS = 0.35
"""Of the time that is left. More gives a better start and bound, and less annealing."""
_MOST_FOR_CONVERTERS, _BOUND_WORK, _OWN_GAP = 1_000, 600_000, 0.05
"""With more demands, a plan that has the fewest wavelengths only gets its cost bounded: by so many
searches, or until the relaxation leaves only this share of the gap."""
_ROOM = 1.6
"""Annealing uses at most so many times the wavelengths of its start. More make each move slower."""
_STEPS_PER_UNIT, _FIRST_STEPS = 125_000, (2e6, 2e8)
"""For the first annealing, which has at least and at most so many."""
_GROWTH, _TURNS = 4, {False: 2, True: 4}
"""Each takes so many times longer than the last. Without a time limit there are so many, by whether
a gap was asked for."""
_QUICK_SHARE = 0.3
"""Of the first annealing's steps, for the method `search`."""
_HOT, _COLD = 0.35, 0.1
"""In typical costs. A hotter start leaves the plan with converters further behind."""
_SHARE_FOR_REPORTS = 0.05
"""Of the time. A large plan takes long to hand in, so not every one is."""


class Lighting:
    def __init__(
        self,
        problem: Problem,
        run: Run,
        tuning: Tuning,
        is_quick: bool,
        solve_with_converters: Callable[[Problem, Run], Solution],
    ) -> None:
        self._problem, self._run, self._tuning, self._is_quick = problem, run, tuning, is_quick
        self._solve_with_converters = solve_with_converters
        self._engine = WavelengthEngine(problem, run, tuning.kernel)
        self._fitting = Fitting(self._engine, run, is_quick)
        given = problem.spec.wavelengths
        self._most: float = given if isinstance(given, int) else math.inf
        """The wavelengths that a plan may use."""
        self._best: Lit | None = None
        self._reported: Lit | None = None
        self._next_report = 0.0
        self._known: list[Route] = []
        """Routes whose working paths are worth trying."""

    def solve(self) -> Solution:
        run = self._run
        run.stage = "first plan"
        first = self._assign(self._greedy)
        run.report(lower_bound=self._engine.working_bound())
        self._engine.certify(run)
        if self._problem.spec.wavelengths == FEWEST:
            start = self._find_fewest(first)
        else:
            start = self._find_any(first)
        if self._best:
            self._anneal(self._best if start.faults or start.wavelengths > self._most else start)
        self._report()
        return Solution(stop_reason="finished" if self._is_quick else "little further progress")

    @cached_property
    def _greedy(self) -> Candidate:
        return self._engine.complete(self._problem.earlier)

    @cached_property
    def _bound(self) -> WavelengthBound:
        return WavelengthBound(self._problem, self._run, self._greedy)

    def _assign(self, start: Candidate | Sequence[AnyRoute]) -> Lit:
        most = _MOST_CHANNELS // max(1, len(self._problem.resources))
        if (plan := self._engine.assign(start, most)).overflow == math.inf:
            raise NoPlanError(
                f"the traffic takes over {most:,} wavelengths, which is too many to plan",
                "Give the volume of one lightpath with --unit.",
            )
        self._offer(plan)
        return plan

    def _find_any(self, first: Lit) -> Lit:
        """Returns a plan on the routes with converters, which is the best start for annealing."""
        most = int(self._most)
        if is_tight := first.wavelengths > most:
            self._check_enough(is_thorough=False)
        try:
            plan = self._from_converters(most if is_tight else None) or first
        except InfeasibleError:
            if not is_tight or not self._from_converters(None):
                raise
            self._check_enough(is_thorough=True)
            raise self._bound.too_few(most, most + 1) from None
        self._run.stage = "fitting into the wavelengths"
        self._offer(plan := self._fitting.fit(plan, most, patience=2))
        if not self._best:
            self._check_enough(is_thorough=True)
            self._offer(plan := self._fitting.fit(plan, most))
        if not self._best:
            raise self._not_found(plan)
        return plan

    def _check_enough(self, is_thorough: bool) -> None:
        """Where they are too few, the bound is taken further, to say how many are needed."""
        most, bound = int(self._most), self._bound
        if bound.may_reach(most + 1):
            self._fitting.prove(bound, most + 1, is_thorough)
        if bound.least > most:
            self._fitting.prove(bound, _MOST_CHANNELS, is_thorough=True)
            raise bound.too_few(most, bound.least)

    def _not_found(self, closest: Lit) -> NoPlanError:
        if not closest.clashes:
            cause = "no plan was found that keeps the limits of links and servers"
            return NoPlanError(cause, "Allow more time, or relax the limits.")
        return NoPlanError(
            f"no plan was found with --wavelengths {self._most:,}: in the last attempt, lightpaths "
            f"clash on {closest.clashes:,} channel(s). At least {self._bound.least:,} are needed",
            "Allow more time, give more wavelengths, or give --wavelengths fewest.",
        )

    def _find_fewest(self, first: Lit) -> Lit:
        """The same, where there is one with so few wavelengths."""
        run = self._run
        keep = _SHARE_FOR_COST * run.seconds_left if run.seconds_left < math.inf else 0
        if first.faults or self._problem.spec.protects:
            plan = self._from_converters(None, share=_SHARE_FOR_COST) or first
            self._offer(plan := self._fitting.fit(plan, 2 * plan.wavelengths, keep))
        if not self._best:
            raise self._not_found(plan)
        plan = self._fitting.fewest(self._best, self._bound, keep, self._offer)
        if run.wants_certificate:
            run.wavelength_prices = self._bound.prices()
        if plan.wavelengths == 1 and not run.wavelengths_bound:
            try:  # every unit may be served where it starts
                plan = self._from_converters(0) or plan
            except InfeasibleError:
                run.wavelengths_bound = 1
        self._most = most = plan.wavelengths
        self._report()  # the bounds from here on hold only for plans with so few wavelengths
        if run.done:
            return plan
        if len(self._problem.demands) > _MOST_FOR_CONVERTERS:
            self._bound_the_cost(plan)
        elif other := self._from_converters(most):
            self._offer(plan := self._fitting.fit(other, most, patience=2))
        return plan

    def _from_converters(
        self, most: int | None, share: float = _SHARE_FOR_CONVERTERS
    ) -> Lit | None:
        """None if no plan is found with them either."""
        run, problem = self._run, with_converters(self._problem, most)
        with SideRun(run, problem, share, run.gap if run.gap_given else None) as side:
            solution = self._solve_with_converters(problem, side)
            side.report(solution.routes, solution.lower_bound)
        if side.routes is None:
            return None
        run.report(lower_bound=side.lower_bound)
        if side.prices:
            run.certify(*side.prices)
        run.details["cost_with_converters"] = side.cost + problem.spec.fixed_cost
        self._known += (Route(*route[:4]) for route in side.routes)
        return self._assign(side.routes)

    def _bound_the_cost(self, plan: Lit) -> None:
        run, problem = self._run, with_converters(self._problem, plan.wavelengths)
        run.stage = "improving the bound"
        with SideRun(run, problem, _SHARE_FOR_CONVERTERS, run.gap) as side:
            best = Incumbent(problem, side, self._tuning)
            best.plan = best.engine.complete(Candidate(plan.arrays))
            Relaxation(best).improve(_BOUND_WORK // sweep_work(problem), _OWN_GAP)
        run.report(lower_bound=side.lower_bound)
        best.engine.certify(run)

    def _anneal(self, plan: Lit) -> None:
        run = self._run
        run.stage = "improving the plan"
        units = sum(demand.units for demand in self._problem.demands)
        steps = sorted([_STEPS_PER_UNIT * units, *_FIRST_STEPS])[1]
        wavelengths = int(min(self._most, _ROOM * plan.wavelengths + 1))
        turns = _TURNS[run.gap_given] if run.seconds_left == math.inf else math.inf
        if self._is_quick:
            steps, turns = _QUICK_SHARE * steps, 1
        while turns and not run.stopped and not self._is_good_enough():
            started, turns = time.monotonic(), turns - 1
            schedule = {"steps": steps, "hot": _HOT, "cold": _COLD}
            self._offer(
                plan := self._engine.anneal_channels(plan, wavelengths, schedule, self._known)
            )
            in_time = steps * run.seconds_left / (time.monotonic() - started)
            steps = _GROWTH * steps if in_time > _GROWTH * (_GROWTH + 1) * steps else 0.95 * in_time

    def _is_good_enough(self) -> bool:
        """As for its cost. The search for fewer wavelengths is over."""
        cost = self._best.cost if self._best else math.inf
        return cost * (1 - self._run.gap - 1e-9) <= (self._run.lower_bound or 0)

    def _rank(self, plan: Lit) -> tuple[float, ...]:
        wavelengths = plan.wavelengths * (self._problem.spec.wavelengths == FEWEST)
        return wavelengths, float(f"{plan.cost:.10g}"), plan.moved, plan.length

    def _offer(self, plan: Lit) -> None:
        if plan.faults or plan.wavelengths > self._most:
            return
        if not self._best or self._rank(plan) < self._rank(self._best):
            self._best = plan
        if time.monotonic() > self._next_report:
            self._report()

    def _report(self) -> None:
        if self._best and self._best is not self._reported:
            started, self._reported = time.monotonic(), self._best
            self._run.report(self._best.routes())
            self._next_report = started + (time.monotonic() - started) / _SHARE_FOR_REPORTS
