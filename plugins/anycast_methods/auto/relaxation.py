"""Steers the kernel's relaxation: how many sweeps, how much pricing, and when to stop."""

from __future__ import annotations

import math
from collections.abc import Callable

from anycast_methods.auto.budget import Stopwatch, cut_off
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.costs.tariffs import has_steps
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_methods.parameters import Parameters
from anycast_protect.plugin import Problem, split_ends


def sweep_work(problem: Problem, parameters: Parameters) -> int:
    """About how many searches one sweep makes."""
    each = {
        "restoration": parameters.relaxing.failures_per_path,
        "reconfiguration": len(problem.failures),
    }
    protections = (problem.seen_by(k).spec.protection for k in range(len(problem.demands)))
    return sum(max(1, each.get(protection, 1)) for protection in protections)


def pricing_steps(problem: Problem, parameters: Parameters, thorough: float | None = None) -> float:
    """For a quick pricing, or for a thorough one that is so many times the first."""
    own = parameters.pricing
    if not problem.spec.reroutes:
        if thorough is None:
            return own.quick_steps
        return thorough * own.first_steps / math.sqrt(problem.period_count)
    rerouted = (d for k, d in enumerate(problem.demands) if problem.seen_by(k).spec.reroutes)
    end_lists = {id(ends): ends for ends, _ in (split_ends(demand.ends) for demand in rerouted)}
    every = (end.backup_ends for ends in end_lists.values() for end in ends)
    goal_sets = set({id(goals): goals for goals in every}.values())
    ways = sum(math.sqrt(len(problem.nodes) / max(1, len(goals))) for goals in goal_sets)
    work = ways * len(problem.failures)
    if thorough is None:
        return own.quick_steps if work <= own.most_quick_work else 0
    steps = min(own.first_steps, thorough**0.5 * own.detour_steps / len(problem.demands))
    return own.quick_steps + steps if work <= own.most_thorough_work else 0


class Relaxation:
    def __init__(self, best: Incumbent, engine: Engine, parameters: Parameters) -> None:
        self._best, self._engine, self._parameters = best, engine, parameters
        self._wants_bound = True
        self.value, self.routes = math.inf, 0.0
        self.sweeps = 0
        self.pace = 0.0
        """The seconds that a sweep has lately taken, with its part of the pricing."""
        self.is_out_of_time = False
        self.quick_steps = pricing_steps(best.problem, parameters)
        self._growth = parameters.pricing.growth
        self.is_short = best.plan.mean_hops <= parameters.pricing.long_hops
        if not (self.is_short or best.problem.spec.reroutes):
            self.quick_steps, self._growth = 0, parameters.pricing.long_growth
        self._due_steps = pricing_steps(best.problem, parameters, 1)
        self.may_price_longer = True
        """Whether the next turn's last pricing gets more steps than this one's."""
        self._bound = 0.0
        self._thoroughness = 1.0
        self._priced_at, self._thorough_seconds = 0, 0.0
        engine.start_relaxation(best.plan)

    def improve(
        self, sweeps: int, share: float, keep_seconds: Callable[[], float] = lambda: 0
    ) -> None:
        """Go on until the relaxation's own gap is only this share of the whole, or only
        `keep_seconds` are left."""
        best, last = self._best, self.sweeps + sweeps
        own, pricing = self._parameters.relaxing, self._parameters.pricing
        if self.sweeps and self.may_price_longer:
            self._thoroughness *= self._growth
        last_steps = pricing_steps(best.problem, self._parameters, self._thoroughness)
        while True:
            seconds = best.run.seconds_left - keep_seconds()
            for_quick = own.sweeps_per_pricing * self.pace
            for_thorough = own.slowing * max(for_quick, self._thorough_seconds)
            self.is_out_of_time = seconds < for_quick + for_thorough
            if seconds < for_thorough / 2 and self.sweeps == self._priced_at > 0:
                break
            self.sweeps += own.sweeps_per_pricing
            is_last = self.sweeps >= last or self.is_out_of_time
            due = pricing.thorough_growth * self._priced_at + pricing.thorough_pause
            is_due = due <= self.sweeps < last - own.sweeps_per_pricing
            is_thorough = (is_last or is_due) and self._wants_bound
            watch = Stopwatch()
            steps = (
                (last_steps if is_last else self._due_steps) if is_thorough else self.quick_steps
            )
            with cut_off(self._engine, best.run, (1 - own.overrun) * keep_seconds()):
                self._relax(own.sweeps_per_pricing, steps)
            pace = (taken := watch.seconds) / own.sweeps_per_pricing
            self.pace = min(pace, own.slowing * self.pace) if is_thorough else pace
            if is_thorough:
                self._priced_at, self._thorough_seconds = self.sweeps, taken
            whole = min(best.ceiling, own.rounding_loss * self.value) - self._bound
            is_close = abs(self.value - self._bound) <= share * whole
            if is_last or (is_close and self.sweeps >= own.least_sweeps) or best.done:
                break

    def start_again(self, plan: Candidate) -> None:
        """From a plan whose working paths are better than its own pricing would find. The bound is
        then left to other means too."""
        self._engine.start_relaxation(plan)
        self._wants_bound, self._bound, self.sweeps, self._priced_at = False, 0.0, 0, 0
        self._thorough_seconds = 0.0

    def go_on_until(self, gap: float, keep_seconds: Callable[[], float]) -> None:
        """Until a plan that costs what the flows do would be well within this gap."""
        own_gap = self._parameters.relaxing.share_of_gap * gap
        while not (self.is_out_of_time or self._best.done):
            if self.value - self._bound <= own_gap * self.value:
                break
            self.improve(self.sweeps, 0, keep_seconds)

    def _relax(self, sweeps: int, steps: float) -> None:
        self.value, bound, self.routes = self._engine.relax(sweeps, steps)
        if not has_steps(self._best.problem):  # or the last plan is far from these flows
            self._best.run.expect_routes(self.routes)
        self._bound = max(self._bound, bound)
        self._best.prove(bound)
