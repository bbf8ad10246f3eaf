"""From the relaxation's flows to a plan: at once and then annealed, or step by step in a dive."""

from __future__ import annotations

import math
import time
from itertools import count

from anycast_methods.auto.relaxation import Relaxation
from anycast_methods.kernel.engine import Schedule
from anycast_methods.kernel.plans import Candidate

_SMALL = 60
"""Up to so many demands, annealing is as good as diving, and every turn tries both. With several
periods a dive is slow and gains no more, so there is none."""
_POLISH_PER_DEMAND, _POLISHED_DEMANDS = 20, (60, 2_000)
"""The moves after a dive. They mend what its last steps got wrong, and gain little beyond."""
_FIRST_MOVES, _MOST_MOVES = 6_000, 6_000_000
"""For annealing in place of a dive. They double while rounding accounts for most of the gap."""
_MOVES_PER_UNIT = 200
"""For each turn so far, at most. Few units have few plans, and more moves find no better one."""
_FEWEST_STEPS = 40
"""A dive with fewer is worse than annealing."""
_MOST_STEPS = 2_000
"""Each dive takes twice the steps of the last, and loses less by rounding, up to here."""
_STEPS_PER_PRICING = 8
"""More make a dive quicker, and leave it fewer working paths to turn to."""
_MOST_EXTRA_STEPS = 5
"""Beyond those planned, while flows are still fractional."""
_SHARE_FOR_LAST_DIVE = 0.5
"""Of a time limit. The rest goes to the bound."""
_SWEEPS_FOR_ANNEALING, _SHARE_FOR_ONLY_TURN = 10, 0.2
"""The first annealing is left as long as so many sweeps take, or that share of a time limit if that
is less. More lose less by rounding, and leave a weaker bound."""
_MANY_ROUTES = 6
"""For each demand. With more, and time for few moves, a search gains more than a choice among the
relaxation's pairs: it also finds their combinations."""
_SHARE_FOR_MOVES = 0.85
"""Of the time left. In the rest, the kernel prices the plan and hands it over."""
_TEMPERATURES = 0.08, 0.13, 0.08, 0.2
"""Later turns take them in rotation. Hotter runs leave the relaxation further behind."""


class Rounding:
    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation, self._best = relaxation, relaxation.best
        self._run, demands = self._best.run, len(self._best.problem.demands)
        self._has_periods = self._best.problem.period_count > 1
        self._is_small = demands <= _SMALL or self._has_periods
        self._polish = _POLISH_PER_DEMAND * sorted([demands, *_POLISHED_DEMANDS])[1]
        """The moves after a dive."""
        self._moves = max(self._polish, _FIRST_MOVES)
        self._steps = min(20 + demands // 5, 60)
        self._for_last_dive = _SHARE_FOR_LAST_DIVE * self._run.seconds_left
        self._for_only_turn = _SHARE_FOR_ONLY_TURN * self._run.seconds_left
        self._annealing_seconds = self._annealing_loss = 0.0
        """Of the last time: how long it took, and what its plan cost beyond the flows."""

    def seconds_needed(self) -> float:
        """Of a time limit, what the relaxation should leave for the next turn here."""
        left = self._run.seconds_left
        if left == math.inf:
            return 0
        if not self._annealing_seconds:
            return min(_SWEEPS_FOR_ANNEALING * self._relaxation.pace, self._for_only_turn)
        for_dive = self._for_last_dive if left > self._for_last_dive else 0.9 * left
        if self._can_dive_in(for_dive):
            return for_dive
        return 1.2 * self._annealing_seconds if self._loses_most() else 0

    def _loses_most(self) -> bool:
        """Whether rounding accounts for more of the gap than the unfinished relaxation does."""
        best, value = self._best, self._relaxation.value
        return best.ceiling - value > value - best.bound

    def _can_dive_in(self, seconds: float) -> bool:
        is_whole = self._best.problem.spec.routing != "continuous" and self._best.uses("dive")
        return is_whole and self._has_time(seconds) and not self._has_periods

    def _has_time(self, seconds: float) -> bool:
        return seconds >= _FEWEST_STEPS * self._relaxation.pace

    def take_turn(self, turn: int) -> None:
        run, best = self._run, self._best
        if turn == 1 and not self._has_time(_SHARE_FOR_LAST_DIVE * run.seconds_left):
            return self._take_only_turn()
        can_dive = turn > 1 and self._can_dive_in(run.seconds_left)
        may_suffice = self._is_small or self._annealing_loss <= run.gap * best.ceiling
        if (may_suffice or not can_dive) and run.seconds_left > self._annealing_seconds:
            self._anneal(turn)
        if can_dive and (self._loses_most() or not may_suffice):
            is_last = run.seconds_left < 3 * self._steps * self._relaxation.pace
            left, taken = 3 * self._steps if is_last else self._steps, 0
            while left > taken and not best.done:  # a small problem has time for several
                left -= (taken := self._dive(left))
                left *= self._has_time(run.seconds_left)
            self._steps = min(2 * self._steps, _MOST_STEPS)

    def _take_only_turn(self) -> None:
        """A second rounding would take its time from the relaxation, so the one comes last."""
        relaxation, run = self._relaxation, self._run
        relaxation.go_on_until(run.gap, self.seconds_needed)
        started = time.monotonic()
        is_spread = relaxation.routes > _MANY_ROUTES * len(self._best.problem.demands)
        moves = _MOST_MOVES if relaxation.is_out_of_time else self._moves
        self._round(Schedule(moves, search_every=int(is_spread)))
        self._annealing_seconds = time.monotonic() - started

    def _round(self, schedule: Schedule) -> Candidate:
        best = self._best
        if best.problem.spec.routing == "continuous":
            schedule = Schedule()
        seconds = _SHARE_FOR_MOVES * self._run.seconds_left
        plan = best.engine.anneal(None, schedule._replace(seconds=seconds))
        if plan.overflow:
            plan = best.engine.fit(plan)
        best.offer(plan)
        return plan

    def _anneal(self, turn: int) -> None:
        started = time.monotonic()
        hot = _TEMPERATURES[turn % 4 if turn > 4 else 0]
        plan = self._round(Schedule(self._moves, hot=hot))
        self._annealing_loss = self._best.ceiling_of(plan) - self._relaxation.value
        self._annealing_seconds = time.monotonic() - started
        if self._is_small and self._loses_most():
            units = math.ceil(sum(demand.units for demand in self._best.problem.demands))
            most = min(_MOVES_PER_UNIT * units * turn, _MOST_MOVES)
            self._moves = max(self._moves, min(2 * self._moves, most))
            self._annealing_seconds *= 1 + self._has_periods  # a large problem must plan for that

    def _dive(self, steps: int) -> int:
        """Each step rounds some flows up, and the others make room. Where time is short, the steps
        grow. Returns how many it took."""
        run, engine, pace = self._run, self._best.engine, self._relaxation.pace
        for step in count():
            started = time.monotonic()
            seconds = run.seconds_left - self._annealing_seconds * self._polish / self._moves
            left = min(steps - step, max(seconds, 0) / max(pace, 1e-6))
            if run.stopped or left < -_MOST_EXTRA_STEPS or not engine.pin(max(left, 1)):
                break
            if step % _STEPS_PER_PRICING == 0:
                engine.relax(0, self._relaxation.quick_budget)
            pace += (time.monotonic() - started - pace) / 4
        self._round(Schedule(self._polish, hot=0.06, cold=0.03))
        engine.unpin()
        return step + 1
