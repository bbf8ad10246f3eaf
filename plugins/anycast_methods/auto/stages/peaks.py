"""A start for several periods: each takes the routes that would suit every demand's peak.

A greedy plan would send each period another way, which wastes capacity and reroutes most units.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_protect.plugin import (
    AnyRoute,
    DetouredRoute,
    NoPlanError,
    build_problem,
    detours_of,
)


def start(state: State, budget: Budget, by: Callable[[State], object]) -> None:
    """The routes have fractional units, which the first plan rounds."""
    problem, by_demand = state.problem, defaultdict(list)
    with suppress(NoPlanError):  # the peaks together may break a limit that no period does
        peaks = build_problem(problem.spec.at_peaks())
        with budget.run_on(peaks) as run:
            by(other := State(peaks, run, state.parameters))
        for route in other.best.plan.routes:
            demand = peaks.served[route.demand]
            by_demand[replace(demand, units=0)].append((route, demand.units))
    state.start = [
        _scaled(route, k, demand.units / peak)
        for k, demand in enumerate(problem.served)
        for route, peak in by_demand[replace(demand, units=0, period=None)]
    ]


def _scaled(route: AnyRoute, demand: int, share: float) -> AnyRoute:
    detours = tuple(detour._replace(units=share * detour.units) for detour in detours_of(route))
    return DetouredRoute(demand, share * route.units, route.working, route.backup, detours)
