"""Plans and bounds where prices do not rise in steps, so that the relaxation is nearly exact.

Each turn solves the relaxation more closely and rounds it with more care. Once little is left
open, closing.py tries to settle it.
"""

from __future__ import annotations

import math
from itertools import count

from anycast_methods.auto.closing import TINY_ARCS, Closing
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.parallel.folding import link_classes
from anycast_methods.auto.relaxation import Relaxation, sweep_work
from anycast_methods.auto.rounding import Rounding
from anycast_methods.kernel.engine import Schedule

_PATIENCE = {False: (7, 2), True: (12, 4)}
"""Without a time limit: the most turns and attempts at closing, by whether a gap was asked for."""
_MOST_DETOUR_WORK = 2e6
"""The searches after which a plan with detours, whose sweeps are slow, takes no further turn."""
_IDLE_DETOUR_TURNS = 3
"""It also ends after so many turns that changed neither cost nor bound. The last turns take most of
the time, and now and then gain a unit."""
_FIRST_SWEEPS, _MOST_DOUBLINGS = 16, 12
"""Each turn may sweep twice as often as the last. Fewer give a first rounding sooner."""
_OWN_GAP = {False: 1 / 6, True: 1 / 40}
"""The share of the gap that the relaxation may leave, by whether an exact finish comes next or its
flows are the plan. Less costs sweeps, and leaves fewer routes to list."""
_CERTIFYING_SWEEPS = 256
"""For a certificate, where the bound itself needs no relaxation. More prove more of it."""
_QUICK_SWEEPS, _QUICK_WORK = 96, 500_000
"""For the bound of `search`, where working paths alone prove nothing."""
_FITTING_TRIES, _FITTING_SWEEPS, _FITTING_MOVES = 4, 300, 5_000
"""For `search`, where its own moves cannot keep the limits."""


def improve(best: Incumbent) -> None:
    problem, run = best.problem, best.run
    is_proven = False
    classes = link_classes(problem) if best.uses("folding") else None
    is_linear = problem.spec.model and problem.spec.routing == "continuous"
    if run.wants_certificate and (classes or is_linear):  # HiGHS's proofs leave no prices
        Relaxation(best).improve(_CERTIFYING_SWEEPS, _OWN_GAP[True])
    if classes:
        from anycast_methods.auto.parallel.solving import solve_folded  # loads HiGHS

        # A tiny network is priced all the same, so that its routes can be listed.
        is_proven = solve_folded(best, classes) and len(problem.arcs) > TINY_ARCS
        if best.done:
            return
    relaxation, closing = Relaxation(best, is_proven), Closing(best)
    if is_linear:
        closing.attempt(run.seconds_left < math.inf)  # HiGHS solves this linear program exactly
        if best.done:
            return
    rounding = Rounding(relaxation)
    most_turns, most_attempts = _PATIENCE[run.gap_given]
    standings: list[tuple[float, float | None]] = []
    for turn in count(1):
        is_closing = closing.is_due(turn)
        run.stage = "improving the bound"
        sweeps = _FIRST_SWEEPS * 2 ** min(turn, _MOST_DOUBLINGS)
        is_exact = is_closing or problem.spec.routing == "continuous"
        relaxation.improve(sweeps, _OWN_GAP[is_exact], rounding.seconds_needed)
        if best.gap_reached:
            break
        run.stage = "improving the plan"
        rounding.take_turn(turn)
        if is_closing and not best.done:
            # A time limit only prolongs a run; it must not change the turns before.
            closing.attempt(is_waiting=run.gap_given or turn > most_turns)
        is_patient = turn < most_turns and (closing.attempts < most_attempts or not best.feasible)
        if problem.spec.reroutes and best.feasible and not run.gap_given:
            is_patient &= relaxation.sweeps * sweep_work(problem) < _MOST_DETOUR_WORK
            standings.append((best.plan.cost, run.lower_bound))
            is_patient &= standings.count(standings[-1]) <= _IDLE_DETOUR_TURNS
        if best.done or (run.seconds_left == math.inf and not is_patient):
            break


def search(best: Incumbent) -> None:
    """The rest of the method `search`. Where limits are too tight for single moves, prices share
    out the room, and as a last resort an integer program."""
    problem, engine = best.problem, best.engine
    has_free_capacity = not problem.features.isdisjoint(("installed", "modules", "periods"))
    if best.feasible and not (has_free_capacity or problem.spec.reroutes):
        return
    relaxation = Relaxation(best)
    relaxation.improve(min(_QUICK_SWEEPS, _QUICK_WORK // sweep_work(problem)), _OWN_GAP[False])
    if problem.spec.model or problem.spec.reroutes:
        best.offer(engine.complete(None))
    for _ in range(_FITTING_TRIES):
        if not best.feasible and not best.run.stopped:
            relaxation.improve(_FITTING_SWEEPS, share=0)
            plan = engine.anneal(None, Schedule(_FITTING_MOVES))
            best.offer(engine.fit(plan, patience=_FITTING_MOVES))
    if not best.feasible and not best.run.stopped:
        Closing(best).attempt(is_waiting=True)
