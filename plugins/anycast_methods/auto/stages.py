"""Where capacity is bought, the price comes first. Then, at that price, few units should move and
paths should be short."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.runs import SoonerRun
from anycast_methods.costs.tariffs import is_buying, link_resources
from anycast_methods.kernel.engine import Engine
from anycast_protect.model.accounting import link_orders, merged
from anycast_protect.model.features import ALL_FEATURES
from anycast_protect.plugin import Problem, Route, Run, Solution, usage

EVERY_FEATURE = frozenset(ALL_FEATURES)

_MOVES_PER_EARLIER_ROUTE = 1_500
_MOST_MOVES = 400_000
_MOST_ROUTES = 1_500
"""For an integer program to find the fewest moves."""


def solve_in_stages(
    problem: Problem, run: Run, minimise: Callable[[Problem, Run], tuple[Incumbent, str]]
) -> Solution:
    """`minimise` looks for the lowest price, and says why it stopped."""
    if not is_buying(problem):
        best, reason = minimise(problem, run)
        return best.conclude(reason)
    if is_enough(problem):
        run.report(problem.earlier, Engine(problem, run).price({}, budget=20)[0])
        return Solution(stop_reason="the installed plan needs nothing more")
    with SoonerRun(run) as sooner:
        best, reason = minimise(problem, sooner)
        reason = "time limit" if sooner.stopped else reason
    if best.feasible and not run.stopped:
        run.stage = "settling the routes"
        run.report(_settled(best, run))
    return best.conclude(reason)


def is_enough(problem: Problem) -> bool:
    """Whether the earlier routes carry all the traffic on what is installed."""
    slack = problem.spec.slack
    if sum(r.units for r in problem.earlier) < sum(d.units for d in problem.demands) - slack:
        return False
    used = usage(problem, problem.earlier)
    needs = zip(used.working, used.spare, problem.installed, strict=True)
    return not used.overloaded and all(w + s <= installed + slack for w, s, installed in needs)


def _settled(best: Incumbent, run: Run) -> list[Route]:
    problem, engine = best.problem, Engine(best.problem, run)
    moves = min(_MOVES_PER_EARLIER_ROUTE * len(problem.earlier), _MOST_MOVES)
    routes = engine.settle(best.plan.routes, _paid_for(problem, best.plan.routes), moves)
    if _away(problem, routes) and not best.run.stopped:
        other = _fewest_moves(best, routes)
        if other is not None and _away(problem, other) < _away(problem, routes):
            routes = engine.settle(other, _paid_for(problem, other), 0)
    return routes


def _away(problem: Problem, routes: Sequence[Route]) -> int:
    return (merged(problem, problem.earlier) - merged(problem, routes)).total()


def _fewest_moves(best: Incumbent, routes: Sequence[Route]) -> list[Route] | None:
    """Over other purchases of the same price too, where all routes of such plans can be listed."""
    if (listed := best.engine.enumerate(best.plan.cost, _MOST_ROUTES)) is None:
        return None
    from anycast_methods.auto.master import Master  # loads HiGHS

    master = Master(best.problem, best.run, best.ceiling)
    master.add([*listed, *routes])
    found = master.fewest_moves(best.plan.cost, nodes=200)
    return found.routes if found and found.cost <= best.plan.cost else None


def _paid_for(problem: Problem, routes: Sequence[Route]) -> list[float]:
    used = usage(problem, routes)
    return room_paid_for(problem, [w + s for w, s in zip(used.working, used.spare, strict=True)])


def room_paid_for(problem: Problem, needs: Sequence[float]) -> list[float]:
    """For each resource, the most that it can hold at the price of these needs."""
    held = [
        max(need, installed) if resource.cost else math.inf
        for resource, need, installed in zip(
            problem.resources, needs, problem.installed, strict=True
        )
    ]
    for i, order in enumerate(link_orders(problem, needs)):
        link, resources = problem.spec.links[i], link_resources(problem, i)
        for r in resources:
            if link.setup_cost and not any(order.bought):
                held[r] = 0
            elif link.modules is not None and link.cost:
                held[r] = max(needs[r], problem.installed[r] + order.bought[0])
            if link.routing_cost:
                held[r] = min(held[r], max(needs[other] for other in resources))
    limits = (math.inf if limit is None else limit for _, limit in problem.resources)
    return list(map(min, held, limits))
