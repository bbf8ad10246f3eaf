"""The default method: a plan at once, then bound and plan improved in turn.

Each turn solves the relaxation more closely (kernel/bound/) and rounds it with more care. Once
little is left open, closing.py tries to settle it. Effort is counted in sweeps and moves, so that a
seed gives the same plan on any machine. Seconds count only when a time limit is about to cut in.
"""

from __future__ import annotations

import math
from itertools import count
from typing import NamedTuple

from anycast_methods.auto.closing import close_gap
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.parallel.folding import link_classes
from anycast_methods.auto.relaxation import Relaxation
from anycast_methods.auto.rounding import Rounding
from anycast_methods.auto.search import Search
from anycast_methods.auto.stages import EVERY_FEATURE, solve_in_stages
from anycast_methods.auto.start import first_plan
from anycast_methods.auto.steps import improve_with_steps
from anycast_methods.costs.scaling import can_prove, typical_cost
from anycast_methods.costs.tariffs import has_steps, is_by_state
from anycast_protect.plugin import Method, Problem, Run, Solution

_CLOSABLE_ARCS = 6
"""The widest gap, in typical arc costs, that an integer program may be able to close."""
_TINY_ARCS = 40
_MOST_PROMISING = {False: 550, True: 5_000}
"""The most routes for the quick integer program, by whether the user is known to be waiting."""


class _Attempt(NamedTuple):
    """The effort for one try at closing the gap."""

    margin: float
    most_routes: int
    nodes: int


_ATTEMPTS = [
    _Attempt(0.002, 1_000, 100),
    _Attempt(0.1, 2_000, 300),
    _Attempt(0.3, 6_000, 2_000),
    _Attempt(1, 20_000, 20_000),
    _Attempt(1, 50_000, 10**9),
]
_PATIENCE = {False: (7, 2), True: (12, 4)}
"""Without a time limit: the most turns and attempts, by whether the user asked for a gap."""


class Auto(Method):
    description = "The default: near-optimal in seconds, with a proven bound"
    features = EVERY_FEATURE
    stops_at_gap = True
    always_returns = True

    def solve(self, problem: Problem, run: Run) -> Solution:
        if is_by_state(problem):
            from anycast_methods.auto.by_state.solving import solve_by_state  # loads numpy

            with_backups = Search() if has_steps(problem) else self
            return solve_by_state(problem, run, with_backups.solve, is_quick=False)
        return solve_in_stages(problem, run, _solve)


def _solve(problem: Problem, run: Run) -> tuple[Incumbent, str]:
    best = first_plan(problem, run)
    if run.done:
        return best, "finished"
    return best, improve_with_steps(best) if has_steps(problem) else _improve(best)


def _improve(best: Incumbent) -> str:
    problem, run = best.problem, best.run
    is_proven = False
    if classes := link_classes(problem):
        from anycast_methods.auto.parallel.solving import solve_folded  # loads HiGHS

        is_proven = solve_folded(best, classes)
        if run.done:
            return "finished"
    relaxation = Relaxation(best, is_proven and len(problem.arcs) > _TINY_ARCS)
    rounding = Rounding(relaxation)
    most_turns, most_attempts = _PATIENCE[run.gap_given]
    attempts = 0
    for turn in count(1):
        closing = turn >= 4 and _is_closable(best)
        run.stage = "improving the bound"
        share = 1 / (40 if closing else 6)
        relaxation.improve(16 * 2 ** min(turn, 12), share, rounding.seconds_needed)
        if run.gap_reached:
            break
        run.stage = "improving the plan"
        rounding.take_turn(turn)
        if closing and not run.done:
            attempt = _ATTEMPTS[min(attempts, len(_ATTEMPTS) - 1)]
            promising = best.engine.columns(attempt.margin)
            # A time limit only prolongs a run; it must not change the turns before.
            if len(promising) <= _MOST_PROMISING[run.gap_given or turn > most_turns]:
                close_gap(best, attempt.most_routes, attempt.nodes, promising)
                attempts += 1
        is_patient = turn < most_turns and (attempts < most_attempts or not best.feasible)
        if run.done or (run.seconds_left == math.inf and not is_patient):
            break
    return "little further progress"


def _is_closable(best: Incumbent) -> bool:
    problem = best.problem
    is_tiny = len(problem.arcs) <= _TINY_ARCS
    is_near = best.plan.cost - best.bound <= _CLOSABLE_ARCS * typical_cost(problem)
    return (can_prove(problem) and (is_tiny or is_near)) or not best.feasible
