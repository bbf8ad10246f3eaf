"""The installed plan's routes, as far as they still fit the problem."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import replace

from anycast_protect.errors import InfeasibleError
from anycast_protect.feasibility.bottlenecks import overloads
from anycast_protect.model.accounting import merged, usage
from anycast_protect.model.problem import Demand, Problem, Route
from anycast_protect.model.route import Path, PlannedRoute

_LET_GO = "Leave out --keep-routes: the plan then moves as few units as its price allows."


def with_earlier_routes(problem: Problem) -> Problem:
    """Where a demand has shrunk, its shortest routes stay."""
    spec = problem.spec
    demands = defaultdict(list)
    for k, demand in enumerate(problem.demands):
        target = None if demand.target is None else problem.nodes[demand.target]
        demands[problem.nodes[demand.source], target].append(k)
    arcs = {
        (link.id, tail): 2 * i + way
        for i, link in enumerate(spec.links)
        for way, tail in enumerate((link.source, link.target))
    }

    def indexed(path: Path) -> tuple[int, ...]:
        return tuple(arcs[step] for step in zip(path.links, path.nodes, strict=False))

    left, routes = [demand.units for demand in problem.demands], []
    for old in sorted(
        spec.earlier or (), key=lambda r: (len(r.working.links), len(r.backup.links))
    ):
        units, fault = old.units, None
        working, backup = indexed(old.working), indexed(old.backup)
        for k in demands[old.source, old.target]:
            if share := min(units, left[k]):
                if reason := _fault(problem, problem.demands[k], working, backup):
                    fault = reason
                    continue
                routes.append(Route(k, share, working, backup))
                units, left[k] = units - share, left[k] - share
        if spec.keep_routes and fault and units:
            raise _cannot_keep(problem, old, fault)
    earlier = tuple(route._replace(units=n) for route, n in merged(problem, routes).items())
    if not spec.keep_routes:
        return replace(problem, earlier=earlier)
    rest = (demand._replace(units=n) for demand, n in zip(problem.demands, left, strict=True))
    problem = replace(problem, demands=tuple(rest), kept=earlier)
    if usage(problem, ()).overloaded:
        raise InfeasibleError(f"on the kept routes, {overloads(problem, ())}", _LET_GO)
    return problem


def _fault(
    problem: Problem, demand: Demand, working: tuple[int, ...], backup: tuple[int, ...]
) -> str | None:
    end = next((e for e in demand.ends if e.node == problem.last_node(demand, working)), None)
    if end is None:
        return f"it may no longer end at {problem.name(problem.last_node(demand, working))}"
    hit, refuge = problem.failures_hitting(end, working), problem.last_node(demand, backup)
    for path in (working, backup) if hit else (working,):
        is_long = demand.max_hops is not None and len(path) > demand.max_hops
        if is_long or sum(problem.arcs[a].km for a in path) > problem.km_limit:
            return "it is longer than the limit"
    if hit and refuge not in end.backup_ends:
        return f"its backup may no longer end at {problem.name(refuge)}"
    if fatal := hit & problem.failures_touching(refuge, backup):
        return f"it does not survive the loss of {problem.failures[min(fatal)].name}"
    return None


def _cannot_keep(problem: Problem, route: PlannedRoute, fault: str) -> InfeasibleError:
    who = problem.spec.describe(route.source, route.target)
    return InfeasibleError(f"a route of {who} cannot be kept: {fault}", _LET_GO)
