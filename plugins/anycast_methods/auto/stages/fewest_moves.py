"""At a fixed price, puts as many units as it can back on their earlier routes."""

from __future__ import annotations

import math
from collections.abc import Sequence

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_methods.costs.tariffs import (
    has_plain_pairs,
    has_steps,
    room_paid_for,
)
from anycast_protect.plugin import (
    AnyRoute,
    Problem,
    Route,
    merged,
)


def restore(state: State, budget: Budget) -> None:
    problem, best, own = state.problem, state.best, state.parameters.settling
    moves = min(own.moves_per_earlier_route * len(problem.earlier), own.most_moves)
    room = room_paid_for(problem, best.plan.needs)
    best.settle(state.engine.restore_earlier(best.plan, room, moves))
    moved = _moved(problem, best.plan.routes)
    if not (moved and has_plain_pairs(problem)) or state.run.stopped:
        return
    # Other purchases of the same price may move fewer, if all their routes can be listed.
    if (listed := _all_routes(state)) is None:
        return
    from anycast_methods.programs.master import Master  # loads HiGHS

    best.report()  # HiGHS may not notice in time that the run has stopped
    master = Master(problem, state.run, best.ceiling)
    master.add([*listed, *best.plan.routes])
    routes = master.fewest_moves(best.plan.cost, own.most_nodes, budget.seconds_left)
    if routes and _moved(problem, routes) < moved:
        best.settle(state.engine.complete(routes))


def _all_routes(state: State) -> list[Route] | None:
    engine, plan, own = state.engine, state.best.plan, state.parameters.settling
    if len(state.problem.arcs) > state.parameters.listing.tiny_arcs:
        return engine.enumerate(plan.cost, own.most_routes) if state.best.bound else None
    if has_steps(state.problem):  # an order may have ended before its relaxation gave prices
        engine.start_relaxation(plan)
        for _ in range(own.pricings):
            engine.relax(own.sweeps, math.inf)
    return engine.enumerate(plan.cost, own.most_tiny_routes)


def _moved(problem: Problem, routes: Sequence[AnyRoute]) -> float:
    return (merged(problem, problem.earlier) - merged(problem, routes)).total()
