"""Capacities and cost of a set of routes. Methods return routes; the figures come from here."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

from anycast_protect.model.plan import Capacity, LinkCapacity, ServerLoad, plain_number
from anycast_protect.model.prices import Order, order_for
from anycast_protect.model.problem import Problem, Route
from anycast_protect.model.route import Path, PlannedRoute


class Footprint(NamedTuple):
    """What one unit on a route asks of the resources."""

    working: list[int]
    backup: list[int]
    scenarios: Sequence[int]
    """The failures that activate the backup. Under dedicated protection all backups count
    together, in the one scenario `len(problem.failures)`."""


def footprint(problem: Problem, route: Route) -> Footprint:
    demand = problem.demands[route.demand]
    end = problem.end_of(demand, route.working)
    working = [problem.arcs[a].resource for a in route.working]
    backup = [problem.arcs[a].resource for a in route.backup]
    if end.node in problem.server_resource:
        working.append(problem.server_resource[end.node])
    backup_end = problem.last_node(demand, route.backup)
    if backup_end != end.node and backup_end in problem.server_resource:
        backup.append(problem.server_resource[backup_end])
    hit = sorted(problem.failures_hitting(end, route.working))
    return Footprint(working, backup, [len(problem.failures)] if hit and problem.dedicated else hit)


class Usage(NamedTuple):
    """Working and spare units of each resource, and what they cost."""

    working: list[int]
    spare: list[int]
    cost: float
    overloaded: list[int]
    """The resources above their limit."""


def usage(problem: Problem, routes: Iterable[Route]) -> Usage:
    """Of these routes and the problem's kept ones. The price of opening sites is not in it."""
    working = [0] * len(problem.resources)
    spare = list(working)
    loads: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for route in chain(problem.kept, routes):
        used = footprint(problem, route)
        for r in used.working:
            working[r] += route.units
        for scenario in used.scenarios:
            load = loads[scenario]
            for r in used.backup:
                load[r] += route.units
    for load in loads.values():
        for r, units in load.items():
            if units > spare[r]:
                spare[r] = units
    needs = [w + s for w, s in zip(working, spare, strict=True)]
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
        [r for r, ((_, limit), units) in enumerate(totals) if limit is not None and units > limit],
    )


def link_orders(problem: Problem, needs: Sequence[int]) -> list[Order]:
    """What to buy for each link, given the units that each resource needs."""
    on_arcs = [needs[arc.resource] for arc in problem.arcs]
    return [
        order_for(link, (on_arcs[2 * i], on_arcs[2 * i + 1]), problem.most_units)
        for i, link in enumerate(problem.spec.links)
    ]


def merged(problem: Problem, routes: Iterable[Route]) -> Counter[Route]:
    """Units by route, with 0 for the keys' own. What nothing can move repeats its working path."""
    units: Counter[Route] = Counter()
    for route in routes:
        end = problem.end_of(problem.demands[route.demand], route.working)
        backup = route.backup if problem.failures_hitting(end, route.working) else route.working
        units[route._replace(units=0, backup=backup)] += route.units
    return units


def plan_content(problem: Problem, routes: Sequence[Route]) -> dict[str, Any]:
    """The fields of a `Plan` that follow from its routes."""
    used, spec = usage(problem, routes), problem.spec
    units = merged(problem, chain(problem.kept, routes))
    routes = [route._replace(units=count) for route, count in sorted(units.items())]
    unserved = set(problem.unserved)
    served = [demand for i, demand in enumerate(spec.demands) if i not in unserved]
    named = tuple(_named(problem, route, served[route.demand].max_hops) for route in routes)
    return {
        "spec": spec,
        "cost": plain_number(used.cost + spec.opening_cost),
        "routes": named,
        "links": _link_capacities(problem, used),
        "servers": _server_loads(problem, routes, used),
        "unserved": tuple(spec.demands[i] for i in problem.unserved),
        "moved": None if spec.earlier is None else _moved(spec.earlier, named),
    }


def _link_capacities(problem: Problem, used: Usage) -> tuple[LinkCapacity, ...]:
    arcs = [(used.working[arc.resource], used.spare[arc.resource]) for arc in problem.arcs]
    needs = [w + s for w, s in zip(used.working, used.spare, strict=True)]
    orders = link_orders(problem, needs) if problem.spec.is_order else None
    links = []
    for i, link in enumerate(problem.spec.links):
        bought, modules, price = orders[i] if orders else ((0, 0), (), None)
        forward, reverse = (
            Capacity(*arcs[2 * i + way], link.installed[way], bought[way]) for way in (0, 1)
        )
        price = None if price is None else plain_number(price)
        links.append(
            LinkCapacity(link.id, link.source, link.target, forward, reverse, modules, price)
        )
    return tuple(links)


def _moved(earlier: Sequence[PlannedRoute], now: Sequence[PlannedRoute]) -> int:
    """The units that both plans carry, less those that they carry on the same two paths."""

    def common(key: Callable[[PlannedRoute], Hashable]) -> int:
        counts = Counter[Hashable](), Counter[Hashable]()
        for units, routes in zip(counts, (earlier, now), strict=True):
            for route in routes:
                units[key(route)] += route.units
        return (counts[0] & counts[1]).total()

    return common(lambda r: (r.source, r.target)) - common(
        lambda r: (r.target, r.working, r.backup)
    )


def _named(problem: Problem, route: Route, max_hops: int | None) -> PlannedRoute:
    demand = problem.demands[route.demand]
    end = problem.end_of(demand, route.working)

    def path(arcs: Sequence[int]) -> Path:
        nodes = [demand.source, *(problem.arcs[a].head for a in arcs)]
        links = tuple(problem.spec.links[a >> 1].id for a in arcs)
        return Path(tuple(problem.nodes[node] for node in nodes), links)

    hit = problem.failures_touching(end.node, route.working)
    return PlannedRoute(
        source=problem.nodes[demand.source],
        target=None if demand.target is None else problem.nodes[demand.target],
        units=route.units,
        working=path(route.working),
        backup=path(route.backup),
        exposed=tuple(problem.failures[f].name for f in sorted(hit & end.exposed)),
        max_hops=max_hops,
    )


def _server_loads(problem: Problem, routes: Sequence[Route], used: Usage) -> tuple[ServerLoad, ...]:
    normal: Counter[int] = Counter()
    change: dict[int, Counter[int]] = defaultdict(Counter)
    for route in routes if problem.servers else ():
        demand = problem.demands[route.demand]
        end = problem.end_of(demand, route.working)
        normal[end.node] += route.units
        for f in problem.failures_touching(end.node, route.working):
            change[end.node][f] -= route.units
            if f not in end.exempt:
                change[problem.last_node(demand, route.backup)][f] += route.units
    loads = []
    for node in problem.servers:
        worst = normal[node] + max([0, *change[node].values()])
        r = problem.server_resource.get(node)
        capacity = None if r is None else used.working[r] + used.spare[r]
        loads.append(ServerLoad(problem.nodes[node], normal[node], worst, capacity))
    return tuple(loads)
