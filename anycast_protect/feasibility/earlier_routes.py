"""The installed plan's routes, as far as they still fit the problem."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from anycast_protect.errors import InfeasibleError
from anycast_protect.feasibility.bottlenecks import arc_name, overloads
from anycast_protect.model.accounting import tidied, usage
from anycast_protect.model.channels import first_clash, regenerated_after
from anycast_protect.model.plan import plain_units
from anycast_protect.model.problem import (
    AnyRoute,
    Demand,
    Detour,
    DetouredRoute,
    End,
    LitRoute,
    Problem,
    Route,
)
from anycast_protect.model.route import Lightpath, PlannedRoute, Units
from anycast_protect.model.spec import DemandSpec

_LET_GO = "Leave out --keep-routes: the plan then moves as few units as its price allows."
_SPLIT = "the demand takes several paths, and --routing single allows one"


class _Misfit(Exception):
    """Why an earlier route does not fit the problem."""


def with_earlier_routes(problem: Problem) -> Problem:
    """Where a demand has shrunk, its shortest routes stay."""
    spec = problem.spec
    demands = defaultdict(list)
    for k, wanted in enumerate(problem.served):
        demands[wanted.source, wanted.target, wanted.service, wanted.period].append(k)
    failures = {failure.name: f for f, failure in enumerate(problem.failures)}

    left, routes = [demand.units for demand in problem.demands], list[AnyRoute]()
    for old in sorted(
        spec.earlier or (), key=lambda r: (len(r.working.links), len(r.backup.links))
    ):
        units, fault = old.units, None
        own = demands[old.source, old.target, old.service, old.period]
        for k in own:
            if (share := min(units, left[k])) <= 0:
                continue
            share = left[k] if spec.routing == "single" else share  # growth follows the one path
            try:
                route = _fitted(problem.seen_by(k), k, share, old, failures)
                if spec.wavelengths:
                    route = _lit(problem, route, old.lightpaths[int(old.units - units) :])
                routes.append(route)
            except _Misfit as misfit:
                fault = str(misfit)
                continue
            units, left[k] = max(0, units - share), plain_units(left[k] - share, 7)
        if spec.keep_routes and spec.routing == "single" and units and units == old.units:
            fault = fault or (_SPLIT if own else None)
        if spec.keep_routes and fault and units:
            raise _cannot_keep(problem, old, fault)
    routes = tidied(problem, routes)
    if not spec.keep_routes:
        return replace(problem, earlier=tuple(routes))
    rest = (demand._replace(units=n) for demand, n in zip(problem.demands, left, strict=True))
    problem = replace(problem, demands=tuple(rest), kept=tuple(routes))
    if clash := first_clash(problem, routes if spec.wavelengths else ()):
        k, (resource, wavelength) = clash
        arc = arc_name(problem, problem.arc_resources.index(resource))
        fault = f"another lightpath now needs its wavelength {wavelength} on {arc} too"
        raise _cannot_keep(problem, problem.served[k], fault)
    if usage(problem, ()).overloaded:
        raise InfeasibleError(f"on the kept routes, {overloads(problem, ())}", _LET_GO)
    return problem


def _fitted(
    problem: Problem, k: int, units: Units, old: PlannedRoute, failures: Mapping[str, int]
) -> AnyRoute:
    """So many units of demand `k` on the old route."""
    spec, demand = problem.spec, problem.demands[k]
    working, backup = (problem.arcs_along(old.source, p.links) for p in (old.working, old.backup))
    end = problem.end_at(demand, problem.last_node(demand, working))
    if end is None:
        name = problem.name(problem.last_node(demand, working))
        raise _Misfit(f"it may no longer end at {name}")
    if spec.routing == "integer" and (old.units % 1 or any(d.units % 1 for d in old.detours)):
        raise _Misfit("it carries fractions of units")
    _check_length(problem, demand, working, working=True)
    hit = problem.failures_hitting(end, working)
    if not spec.reroutes:
        if hit:
            _check_refuge(problem, demand, end, backup, hit)
        return Route(k, units, working, backup)

    ways: dict[int, list[tuple[Units, tuple[int, ...]]]] = defaultdict(list)
    for detour in old.detours:
        f = failures.get(detour.failure)
        if f in hit or (f not in (None, *end.exempt) and spec.protection == "reconfiguration"):
            path = problem.arcs_along(old.source, detour.path.links)
            ways[failures[detour.failure]].append((detour.units, path))
    detours = []
    for f in sorted(hit.union(ways)):
        if spec.routing == "single" and len(ways[f]) > 1:
            raise _Misfit(_SPLIT)
        left = units
        for position, (share, path) in enumerate(ways[f] or [(units, backup)], 1):
            _check_refuge(problem, demand, end, path, {f})
            share = left if position >= len(ways[f]) else min(share, left)
            detours += [Detour(f, share, path)] if share > 0 else []
            left = plain_units(left - share)
    return DetouredRoute(k, units, working, working, tuple(detours))


def _lit(problem: Problem, route: AnyRoute, lightpaths: Sequence[Lightpath]) -> AnyRoute:
    """With the first of these lightpaths. Unless it must be kept, it does without those that no
    longer fit."""
    lit = LitRoute(
        route.demand, route.units, route.working, route.backup, tuple(lightpaths[: route.units])
    )
    most, fault = problem.spec.wavelengths, None
    if not lightpaths:
        fault = "the installed plan has no wavelengths"
    for path, *lit_on_it in zip(route[2:4], *lit.lightpaths, strict=True):
        stops = regenerated_after(problem, path)
        for own in lit_on_it:
            if isinstance(most, int) and max(own, default=0) > most:
                fault = f"it uses wavelength {max(own)}"
            if any(own[i] != own[i - 1] and i not in stops for i in range(1, len(own))):
                fault = "it changes its wavelength where this reach puts no regenerator"
    if fault and problem.spec.keep_routes:
        raise _Misfit(fault)
    return route if fault else lit


def _check_length(
    problem: Problem, demand: Demand, path: tuple[int, ...], *, working: bool
) -> None:
    if not problem.keeps_limits(demand, path, working=working):
        raise _Misfit("it is longer than the limit")
    if problem.spec.reach_km and not all(map(problem.is_open, path)):
        raise _Misfit("it crosses a link that is longer than the reach")


def _check_refuge(
    problem: Problem, demand: Demand, end: End, path: tuple[int, ...], failures: set[int]
) -> None:
    """Whether the path can take the units during these failures."""
    _check_length(problem, demand, path, working=False)
    if (refuge := problem.last_node(demand, path)) not in end.backup_ends:
        raise _Misfit(f"its backup may no longer end at {problem.name(refuge)}")
    if fatal := failures & problem.failures_touching(refuge, path):
        raise _Misfit(f"it does not survive the loss of {problem.failures[min(fatal)].name}")


def _cannot_keep(problem: Problem, route: PlannedRoute | DemandSpec, fault: str) -> InfeasibleError:
    who = problem.spec.name_of(route)
    return InfeasibleError(f"a route of {who} cannot be kept: {fault}", _LET_GO)
