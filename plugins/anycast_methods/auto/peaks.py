"""A start for several periods: each takes the routes that would suit every demand's peak.

A greedy plan would send each period another way, which wastes capacity and reroutes most units.
"""

from __future__ import annotations

from collections import defaultdict
from contextlib import suppress
from dataclasses import replace

from anycast_methods.auto.relaxation import Relaxation
from anycast_methods.auto.runs import SideRun
from anycast_methods.auto.start import first_plan
from anycast_methods.auto.tuning import Tuning
from anycast_protect.plugin import (
    AnyRoute,
    DetouredRoute,
    NoPlanError,
    Problem,
    Run,
    build_problem,
    detours_of,
)

_SHARE_OF_TIME, _SWEEPS = 0.1, 32
"""At most. More give a better start, and leave less time to fit each period."""


def routes_for_peaks(problem: Problem, run: Run, tuning: Tuning) -> list[AnyRoute]:
    """With fractional units. There are none where an installed plan is the better start."""
    has_earlier = problem.earlier or problem.kept
    if problem.period_count < 2 or has_earlier or "peaks first" in tuning.without:
        return []
    by_demand = defaultdict(list)
    with suppress(NoPlanError):  # the peaks together may break a limit that no period does
        peaks = build_problem(problem.spec.at_peaks())
        with SideRun(run, peaks, _SHARE_OF_TIME) as own:
            best = first_plan(peaks, own, tuning)
            Relaxation(best).improve(_SWEEPS, share=0)
            plan = min(best.plan, best.engine.complete(None), key=lambda plan: plan.rank)
        for route in plan.routes:
            demand = peaks.served[route.demand]
            by_demand[replace(demand, units=0)].append((route, demand.units))
    return [
        _scaled(route, k, demand.units / peak)
        for k, demand in enumerate(problem.served)
        for route, peak in by_demand[replace(demand, units=0, period=None)]
    ]


def _scaled(route: AnyRoute, demand: int, share: float) -> AnyRoute:
    detours = tuple(detour._replace(units=share * detour.units) for detour in detours_of(route))
    return DetouredRoute(demand, share * route.units, route.working, route.backup, detours)
