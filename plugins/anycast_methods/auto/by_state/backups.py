"""A start for restoration and its kin: the best plan with one backup for each route.

Unless demands may not split, that plan is valid for them too, so they never come out dearer.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from anycast_methods.auto.runs import SideRun
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.state_engine import Layout
from anycast_protect import NoPlanError
from anycast_protect.model.problem import AnyRoute
from anycast_protect.plugin import Detour, DetouredRoute, End, Problem, Route, Run, Solution

_SHARE_OF_TIME = 0.25
_UNSUITED = {"path-limits", "working-limits", "srlg"}
"""With these, one backup may not exist where detours do."""
_MOST_ROUNDS = 60

Solver = Callable[[Problem, Run], Solution]


def plan_with_backups(problem: Problem, run: Run, solve: Solver) -> Layout | None:
    """Reports the bounds that it finds on the way."""
    spec = problem.spec
    if spec.model or spec.earlier:
        return None
    run.report(lower_bound=_working_bound(problem, run))
    if spec.reroutes and not problem.features.isdisjoint(_UNSUITED):
        return None
    protection = "shared" if spec.reroutes else spec.protection
    plain = replace(problem, spec=replace(spec, protection=protection, routing="integer"))
    with SideRun(run, plain, _SHARE_OF_TIME) as own, suppress(NoPlanError):
        solve(plain, own)
    if own.routes is None:
        return None
    if spec.reroutes:
        return Layout.of(_with_detours(problem, route) for route in own.routes)
    is_single = spec.routing == "single"
    run.report(lower_bound=own.lower_bound if is_single else _relaxed_bound(own, run))
    return Layout.of(own.routes)


def _working_bound(problem: Problem, run: Run) -> float:
    """What the working paths alone cost."""
    spec = replace(problem.spec, protection="none", routing="integer")
    demands = (
        demand._replace(ends=tuple(End(end.node, end.backup_ends) for end in demand.ends))
        for demand in problem.demands
    )
    bare = replace(problem, spec=spec, failures=(), demands=tuple(demands))
    return Engine(bare, run).price({}, budget=20)[0]


def _relaxed_bound(solved: Run, whole: Run) -> float:
    """The solved run's own bound holds for whole units only."""
    bound = 0.0
    with SideRun(whole, solved.problem, _SHARE_OF_TIME) as run:
        engine = Engine(solved.problem, run)
        engine.start_relaxation(Route(*route[:4]) for route in solved.routes or ())
        for _ in range(_MOST_ROUNDS):
            value, proven = engine.relax(sweeps=8, budget=500)
            bound = max(bound, proven)
            if run.stopped or value - bound < whole.gap / 4 * value:
                break
    return bound


def _with_detours(problem: Problem, route: AnyRoute) -> DetouredRoute:
    end = problem.end_of(problem.demands[route.demand], route.working)
    hit = sorted(problem.failures_hitting(end, route.working))
    detours = tuple(Detour(failure, route.units, route.backup) for failure in hit)
    return DetouredRoute(route.demand, route.units, route.working, route.working, detours)
