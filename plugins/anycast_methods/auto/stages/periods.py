"""At a fixed price, lets units keep their route from one period to the next."""

from __future__ import annotations

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_methods.costs.tariffs import (
    room_paid_for,
)


def align(state: State, budget: Budget) -> None:
    problem, best, own = state.problem, state.best, state.parameters.settling
    most = own.moves_times_links // max(1, len(problem.spec.links))
    moves = min(own.moves_per_demand * len(problem.demands), most)
    room = room_paid_for(problem, best.plan.needs)
    best.settle(state.engine.align_periods(best.plan, room, moves))
