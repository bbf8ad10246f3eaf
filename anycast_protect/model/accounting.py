"""Capacities and cost of a set of routes. Methods return routes; the figures come from here."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import NamedTuple

from anycast_protect.model.plan import plain_number, plain_units
from anycast_protect.model.prices import Order, order_for
from anycast_protect.model.problem import AnyRoute, Demand, Problem, Route, detours_of
from anycast_protect.model.route import Units


class Footprint(NamedTuple):
    """What one unit on a route asks of the resources."""

    working: list[int]
    backup: list[int]
    scenarios: Sequence[int]
    """The failures that activate the backup. Under dedicated protection all backups count
    together, in the one scenario `len(problem.failures)`."""


def footprint(problem: Problem, route: AnyRoute) -> Footprint:
    demand = problem.demands[route.demand]
    end = problem.end_of(demand, route.working)
    working = resources_on(problem, route.demand, route.working)
    backup = _backup_resources(problem, demand, end.node, route.backup)
    hit = sorted(problem.failures_hitting(end, route.working))
    return Footprint(working, backup, [len(problem.failures)] if hit and problem.dedicated else hit)


def _backup_resources(problem: Problem, demand: Demand, end: int, path: Sequence[int]) -> list[int]:
    """It takes nothing more from the server at the working path's `end`."""
    resources = list(map(problem.arc_resources.__getitem__, path))
    servers = problem.server_resource
    if servers and (refuge := problem.last_node(demand, path)) != end and refuge in servers:
        resources.append(servers[refuge])
    return resources


class Usage(NamedTuple):
    """Working and spare units of each resource, and what they cost."""

    working: list[Units]
    spare: list[Units]
    cost: float
    overloaded: list[int]
    """The resources above their limit."""


def resources_on(problem: Problem, demand: int, path: Sequence[int]) -> list[int]:
    """The path's arcs', and that of the server at its end."""
    resources = list(map(problem.arc_resources.__getitem__, path))
    end = problem.last_node(problem.demands[demand], path)
    if end in problem.server_resource:
        resources.append(problem.server_resource[end])
    return resources


def state_loads(
    problem: Problem, routes: Iterable[AnyRoute]
) -> tuple[list[Units], dict[int, dict[int, Units]]]:
    """Each resource's working units; and by scenario and resource, the units beyond those."""
    working: list[Units] = [0] * len(problem.resources)
    loads: dict[int, dict[int, Units]] = defaultdict(lambda: defaultdict(int))
    if problem.spec.reroutes:
        for route in routes:
            resources = footprint(problem, route).working
            for r in resources:
                working[r] += route.units
            for failure in leaving_failures(problem, route):
                load = loads[failure]
                for r in resources:
                    load[r] -= route.units
            for failure, units, path in detours_of(route):
                load = loads[failure]
                for r in resources_on(problem, route.demand, path):
                    load[r] += units
        return working, loads
    for group in by_working_path(routes):
        used, demand = footprint(problem, group[0]), problem.demands[group[0].demand]
        end, total = problem.last_node(demand, group[0].working), 0
        backups: dict[int, Units] = defaultdict(int)
        for route in group:
            total += route.units
            for r in _backup_resources(problem, demand, end, route.backup):
                backups[r] += route.units
        for r in used.working:
            working[r] += total
        for scenario in used.scenarios:
            load = loads[scenario]
            for r, units in backups.items():
                load[r] += units
    return working, loads


def by_working_path(routes: Iterable[AnyRoute]) -> Iterable[list[AnyRoute]]:
    """Routes that differ in their backups alone are hit by the same failures."""
    groups: dict[tuple[int, tuple[int, ...]], list[AnyRoute]] = defaultdict(list)
    for route in routes:
        groups[route.demand, tuple(route.working)].append(route)
    return groups.values()


def leaving_failures(problem: Problem, route: AnyRoute) -> set[int]:
    """The failures that hit the route or that it has detours for."""
    end = problem.last_node(problem.demands[route.demand], route.working)
    return problem.failures_touching(end, route.working).union(d.failure for d in detours_of(route))


def usage(problem: Problem, routes: Iterable[AnyRoute]) -> Usage:
    """Of these routes and the problem's kept ones. The spec's fixed cost is not in it."""
    working, loads = state_loads(problem, chain(problem.kept, routes))
    spare: list[Units] = [0] * len(working)
    for load in loads.values():
        for r, units in load.items():
            if units > spare[r]:
                spare[r] = units
    if slack := problem.spec.slack:
        working = list(map(plain_units, working))
        spare = [plain_units(units) if units > slack / 8 else 0 for units in spare]
    needs = [plain_units(w + s) for w, s in zip(working, spare, strict=True)]
    totals = list(zip(problem.resources, needs, strict=True))
    if problem.spec.is_order:
        prices = [order.price for order in link_orders(problem, needs)]
        for r in problem.server_resource.values():
            prices.append(problem.resources[r].cost * max(0, needs[r] - problem.installed[r]))
    else:
        prices = [resource.cost * units for resource, units in totals]
    return Usage(
        working,
        spare,
        plain_number(math.fsum(prices)),
        [
            r
            for r, ((_, top), units) in enumerate(totals)
            if top is not None and units > top + slack
        ],
    )


def link_orders(problem: Problem, needs: Sequence[Units]) -> list[Order]:
    """What to buy for each link, given the units that each resource needs."""
    on_arcs = [needs[arc.resource] for arc in problem.arcs]
    return [
        order_for(
            link, (on_arcs[2 * i], on_arcs[2 * i + 1]), problem.most_units, problem.spec.slack
        )
        for i, link in enumerate(problem.spec.links)
    ]


def merged(problem: Problem, routes: Iterable[AnyRoute]) -> Counter[Route]:
    """Units by route, with 0 for the keys' own. What nothing can move repeats its working path.

    Detours are left out.
    """
    units: Counter[Route] = Counter()
    for group in by_working_path(routes):
        demand, working = group[0].demand, group[0].working
        is_hit = problem.failures_hitting(problem.end_of(problem.demands[demand], working), working)
        for route in group:
            units[Route(demand, 0, working, route.backup if is_hit else working)] += route.units
    return units
