"""Each turn solves the relaxation more closely, and rounds its flows with more care.

They are rounded at once and then annealed, or step by step in a dive.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import count

from anycast_methods.auto import conditions
from anycast_methods.auto.budget import Budget, Stopwatch
from anycast_methods.auto.state import State
from anycast_methods.kernel.engine import Schedule
from anycast_methods.kernel.plans import Candidate


def in_turns(state: State, budget: Budget) -> Iterator[None]:
    own, rounding = state.parameters.relaxing, _Rounding(state, budget)
    while True:
        state.is_closing = conditions.may_close(state)
        is_exact = state.is_closing or state.problem.spec.routing == "continuous"
        sweeps = own.first_sweeps * 2 ** min(state.turn, own.most_doublings)
        own_gap = own.exact_own_gap if is_exact else own.own_gap
        before = state.relaxation.sweeps, rounding.count
        state.relaxation.improve(sweeps, own_gap, rounding.seconds_needed)
        if not state.best.gap_reached:
            rounding.take_turn(state.turn)
        state.relaxation.may_price_longer = is_exact or not rounding.loses_most()
        state.is_out_of_time = before == (state.relaxation.sweeps, rounding.count)
        yield


class _Rounding:
    def __init__(self, state: State, budget: Budget) -> None:
        self._best, self._engine, self._relaxation = state.best, state.engine, state.relaxation
        self._problem, self._budget, self._own = state.problem, budget, state.parameters.rounding
        own, demands = self._own, len(state.problem.demands)
        self._is_small = demands <= own.small_demands
        is_whole = state.problem.spec.routing != "continuous"
        self._may_dive = is_whole and "dives" not in state.parameters.without
        self._polish = own.polish_per_demand * sorted([demands, *own.polished_demands])[1]
        """The moves after a dive."""
        self._moves = max(self._polish, own.first_moves)
        self._prefers_dives = conditions.has_many_failures(state)
        if self._prefers_dives:
            self._is_small = False
            self._polish = self._moves = state.parameters.many_failures.moves
        self._steps = min(own.first_steps[0] + demands // own.demands_per_step, own.first_steps[1])
        self._for_last_dive = own.share_for_last_dive * budget.seconds_left
        self._for_only_turn = own.share_for_only_turn * budget.seconds_left
        self._for_any_rounding = min(own.first_plans * state.first_seconds, self._for_last_dive)
        self._annealing_seconds = self._annealing_loss = 0.0
        """Of the last time: how long it took, and what its plan cost beyond the flows."""
        self.count = 0
        """Of the roundings so far."""

    def seconds_needed(self) -> float:
        """Of a time limit, what the relaxation should leave for the next rounding."""
        left = self._budget.seconds_left
        if not self._budget.is_timed:
            return 0
        if not self._annealing_seconds:
            wanted = self._own.sweeps_for_only_turn * self._relaxation.pace
            return max(min(wanted, self._for_only_turn), self._for_any_rounding)
        for_dive = self._for_last_dive if left > self._for_last_dive else 0.9 * left
        if self._may_dive and self._has_time(for_dive):
            return for_dive
        return 1.2 * self._annealing_seconds if self.loses_most() else 0

    def take_turn(self, turn: int) -> None:
        budget, best, own = self._budget, self._best, self._own
        if turn == 1 and budget.seconds_left < own.sweeps_for_turns * self._relaxation.pace:
            return self._take_only_turn()
        can_dive = turn > 1 and self._may_dive and self._has_time(budget.seconds_left)
        may_suffice = self._is_small or self._annealing_loss <= best.run.gap * best.ceiling
        may_suffice &= not self._prefers_dives
        if (may_suffice or not can_dive) and budget.seconds_left > self._annealing_seconds:
            self._anneal(turn)
        if can_dive and (self.loses_most() or not may_suffice):
            is_last = budget.seconds_left < 3 * self._steps * self._relaxation.pace
            left, taken = 3 * self._steps if is_last else self._steps, 0
            while left > taken and not best.done:  # a small problem has time for several
                left -= (taken := self._dive(left))
                left *= self._has_time(budget.seconds_left)
            self._steps = min(2 * self._steps, own.most_steps)

    def loses_most(self) -> bool:
        """Whether rounding accounts for more of the gap than the unfinished relaxation does."""
        best, value = self._best, self._relaxation.value
        return best.ceiling - value > value - best.bound

    def _has_time(self, seconds: float) -> bool:
        return seconds >= self._own.fewest_steps * self._relaxation.pace

    def _take_only_turn(self) -> None:
        """A second rounding would take its time from the relaxation, so the one comes last."""
        relaxation, own = self._relaxation, self._own
        relaxation.go_on_until(self._best.run.gap, self.seconds_needed)
        watch = Stopwatch()
        for_dive = self._budget.seconds_left - self._for_any_rounding
        if relaxation.is_out_of_time and self._may_dive and self._has_time(for_dive):
            self._annealing_seconds = self._for_any_rounding
            self._dive(own.most_steps)
        else:
            is_spread = relaxation.routes > own.many_routes * len(self._problem.demands)
            moves = own.most_moves if relaxation.is_out_of_time else self._moves
            self._round(Schedule(moves, search_every=int(is_spread and relaxation.is_short)))
        self._annealing_seconds = watch.seconds

    def _round(self, schedule: Schedule) -> Candidate:
        if self._problem.spec.routing == "continuous":
            schedule = Schedule()
        seconds = self._own.share_for_moves * self._budget.seconds_left
        plan = self._engine.anneal(None, schedule._replace(seconds=seconds))
        self.count += 1
        if plan.overflow:
            plan = self._engine.fit(plan)
        self._best.offer(plan)
        return plan

    def _anneal(self, turn: int) -> None:
        own, watch = self._own, Stopwatch()
        rotation = len(own.temperatures)
        hot = own.temperatures[turn % rotation if turn > rotation else 0]
        plan = self._round(Schedule(self._moves, hot=hot))
        self._annealing_loss = self._best.ceiling_of(plan) - self._relaxation.value
        self._annealing_seconds = watch.seconds
        if self._is_small and self.loses_most():
            units = math.ceil(sum(demand.units for demand in self._problem.demands))
            most = min(own.moves_per_unit * units * turn, own.most_moves)
            self._moves = max(self._moves, min(2 * self._moves, most))

    def _dive(self, steps: int) -> int:
        """Each step rounds some flows up, and the others make room. Where time is short, the steps
        grow. Returns how many it took."""
        budget, engine, own, pace = self._budget, self._engine, self._own, self._relaxation.pace
        for step in count():
            watch = Stopwatch()
            seconds = budget.seconds_left - self._annealing_seconds * self._polish / self._moves
            left = min(steps - step, max(seconds, 0) / max(pace, 1e-6))
            if left < 1 or not engine.pin(left + own.steps_for_annealing):
                break
            if step % own.steps_per_pricing == 0:
                engine.relax(0, self._relaxation.quick_steps)
            pace += (watch.seconds - pace) / 4
        self._round(Schedule(self._polish, hot=own.polish_hot, cold=own.polish_cold))
        engine.unpin()
        return step + 1
