"""The price comes first. Then, at that price, few units should move and paths should be short."""

from __future__ import annotations

import math
from collections.abc import Sequence

from anycast_methods.auto.closing import TINY_ARCS
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.shortening import shortened
from anycast_methods.costs.tariffs import has_plain_pairs, has_steps, room_paid_for
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import AnyRoute, Problem, Run, Solution, merged, usage

_MOVES_PER_EARLIER_ROUTE, _MOST_MOVES = 1_000, 200_000
"""For putting units back on their earlier routes. More put back a few more."""
_MOVES_PER_DEMAND, _MOVES_TIMES_LINKS = 100, 2_000_000
"""The same for keeping their route from period to period. On many links a move is slow."""
_MOST_ROUTES, _MOST_NODES = {True: 1_500, False: 500}, 200
"""For an integer program to find the fewest moves, by whether the network is tiny. Beyond them it
takes many seconds."""
_SHARE_FOR_FEWEST_MOVES = 0.5
"""Of the time that is left, for that program."""
_PRICINGS, _SWEEPS = 24, 4
"""For solving a tiny relaxation again, to list those routes. More make the list shorter."""


def is_enough(problem: Problem) -> bool:
    """Whether the earlier routes carry all the traffic on what is installed."""
    slack = problem.spec.slack
    if sum(r.units for r in problem.earlier) < sum(d.units for d in problem.demands) - slack:
        return False
    used = usage(problem, problem.earlier)
    needs = zip(used.working, used.spare, problem.installed, strict=True)
    return not used.overloaded and all(w + s <= installed + slack for w, s, installed in needs)


def conclude(best: Incumbent, run: Run, reason: str, is_quick: bool = False) -> Solution:
    """Hands the best plan in to `run`, settled if that has time left."""
    plan = best.close()
    best.engine.certify(run)
    if not best.feasible:
        return Solution(stop_reason=f"{reason}; in the closest attempt, {best.overloads()}")
    if not run.stopped:
        run.stage = "settling the routes"
        engine = best.engine if run is best.run else Engine(best.problem, run, best.tuning.kernel)
        settled = _with_fewest_moves(best, run, engine, plan)
        settled = shortened(engine, settled, run.seconds_left, is_quick)
        if best.problem.spec.periods:
            most = _MOVES_TIMES_LINKS // max(1, len(best.problem.spec.links))
            moves = min(_MOVES_PER_DEMAND * len(best.problem.demands), most)
            room = room_paid_for(best.problem, settled.needs)
            settled = engine.align_periods(settled, room, moves)
        plan = settled if settled.rank <= (0, plan.cost * (1 + 1e-9)) else plan
    best.hand_in(plan, run)
    return Solution(stop_reason=reason)


def _with_fewest_moves(best: Incumbent, run: Run, engine: Engine, plan: Candidate) -> Candidate:
    problem = best.problem
    if not problem.earlier:
        return plan
    moves = min(_MOVES_PER_EARLIER_ROUTE * len(problem.earlier), _MOST_MOVES)
    plan = engine.restore_earlier(plan, room_paid_for(problem, plan.needs), moves)
    moved = _moved(problem, plan.routes)
    if not (moved and has_plain_pairs(problem)) or run.stopped:
        return plan
    # Other purchases of the same price may move fewer, if all their routes can be listed.
    lister = best.engine
    # That engine stops with its run, and has no prices if an order ended before its relaxation.
    is_tiny = len(problem.arcs) <= TINY_ARCS
    cannot_list = best.run.stopped or (has_steps(problem) and not best.bound)
    if cannot_list and is_tiny:
        (lister := engine).start_relaxation(plan)
        for _ in range(_PRICINGS):
            lister.relax(_SWEEPS, math.inf)
    elif cannot_list:
        return plan
    if (listed := lister.enumerate(plan.cost, _MOST_ROUTES[is_tiny])) is None:
        return plan
    from anycast_methods.programs.master import Master  # loads HiGHS

    run.report(plan.routes)  # HiGHS may not notice in time that the run has stopped
    master = Master(problem, run, best.ceiling)
    master.add([*listed, *plan.routes])
    routes = master.fewest_moves(plan.cost, _MOST_NODES, _SHARE_FOR_FEWEST_MOVES * run.seconds_left)
    if routes and _moved(problem, routes) < moved:
        return min(engine.complete(routes), plan, key=lambda own: own.rank > plan.rank)
    return plan


def _moved(problem: Problem, routes: Sequence[AnyRoute]) -> float:
    return (merged(problem, problem.earlier) - merged(problem, routes)).total()
