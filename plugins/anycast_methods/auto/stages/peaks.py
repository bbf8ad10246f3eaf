"""A start for several periods: each takes the routes that would suit every demand's peak.

A greedy plan would send each period another way, which wastes capacity and reroutes most units.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_protect.plugin import (
    AnyRoute,
    DetouredRoute,
    NoPlanError,
    Problem,
    Route,
    build_problem,
    detours_of,
)


def start(state: State, budget: Budget, by: Callable[[State], object]) -> None:
    """The routes have fractional units, which the first plan rounds. With many demands that takes
    long, so they get whole ones, and are handed in as they are."""
    problem, by_demand = state.problem, defaultdict(list)
    with suppress(NoPlanError):  # the peaks together may break a limit that no period does
        peaks = build_problem(problem.spec.at_peaks())
        with budget.run_on(peaks) as run:
            other = state.related(peaks, run)
            other.is_quick = False  # a brief first plan will do, as the relaxation follows
            by(other)
        for route in other.best.plan.routes:
            by_demand[_key(peaks, route.demand)].append(route)
    if not by_demand:
        return
    is_large = len(problem.demands) > state.parameters.first_plan.many_period_demands
    is_whole = is_large and other.best.feasible and not problem.spec.reroutes
    share_out = _whole_units if is_whole else _equal_shares
    state.start = [
        route
        for k, demand in enumerate(problem.demands)
        for route in share_out(by_demand[_key(problem, k)], k, demand.units)
    ]
    if is_whole:
        state.run.report(state.start)
        state.is_start_handed_in = True


def _key(problem: Problem, demand: int) -> Hashable:
    """The same in every period."""
    own = problem.served[demand]
    return own.source, own.target, own.max_hops, own.service


def _equal_shares(routes: list[AnyRoute], demand: int, units: float) -> Iterator[AnyRoute]:
    peak = sum(route.units for route in routes)
    return (_scaled(route, demand, units / peak) for route in routes)


def _whole_units(routes: list[AnyRoute], demand: int, units: float) -> Iterator[AnyRoute]:
    """On the fullest routes first, since fewer routes are quicker to verify. None gets more than at
    the peak, so the plan keeps the limits and costs no more than the peaks' does."""
    for route in sorted(routes, key=lambda route: -route.units):
        if units > 0:
            yield Route(demand, min(units, route.units), route.working, route.backup)
            units -= route.units


def _scaled(route: AnyRoute, demand: int, share: float) -> AnyRoute:
    detours = tuple(detour._replace(units=share * detour.units) for detour in detours_of(route))
    return DetouredRoute(demand, share * route.units, route.working, route.backup, detours)
