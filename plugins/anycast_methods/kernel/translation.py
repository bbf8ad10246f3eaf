"""Problems, routes and prices as named arrays. boundary/translation.hpp is the other half."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Mapping

from anycast_methods.costs.overflow import overflow_cost
from anycast_methods.costs.scaling import typical_cost
from anycast_methods.costs.tariffs import convex_tariff, is_by_state, lengths, link_resources
from anycast_methods.kernel.arrays import Arrays, ints, lists, lists_in, real, reals, whole
from anycast_protect.model.ends import split
from anycast_protect.model.prices import staircase
from anycast_protect.model.problem import AnyRoute
from anycast_protect.plugin import Problem, Route

Flows = Iterable[tuple[AnyRoute, float]]
"""Routes with fractional units; their own `units` do not count."""

Prices = Mapping[tuple[int, int], float]
"""Multipliers by (scenario, resource). The scenario `LIMIT` holds a limit's surcharge."""

LIMIT = -1


def problem_arrays(problem: Problem, threads: int) -> Arrays:
    tariff = convex_tariff(problem)
    arcs, demands, nodes = problem.arcs, problem.demands, len(problem.nodes)
    servers_differ = problem.features & {"site", "server-limits", "exposed"}
    return {
        "nodes": whole(nodes),
        "threads": whole(threads),
        "by_state": whole(is_by_state(problem)),
        "one_way": whole(problem.spec.one_way),
        "dedicated": whole(problem.dedicated),
        "first_end_suffices": whole(problem.scheme == "spr-a" and not servers_differ),
        "limits_paths": whole("path-limits" in problem.features),
        "max_km": real(problem.km_limit),
        "limits_working": whole(problem.spec.limits_length),
        "max_working_hops": whole(min(problem.spec.max_working_hops or nodes, nodes)),
        "max_working_km": real(problem.limits(demands[0], working=True)[1]),
        "overflow_cost": real(overflow_cost(problem)),
        "typical_cost": real(typical_cost(problem)),
        "arc_tail": ints(arc.tail for arc in arcs),
        "arc_head": ints(arc.head for arc in arcs),
        "arc_resource": ints(arc.resource for arc in arcs),
        "arc_km": reals(arc.km if problem.spec.limits_km else 0 for arc in arcs),
        "resource_cost": reals(tariff.cost),
        "resource_joint_cost": reals(tariff.joint_cost),
        "resource_rise": reals(tariff.rise),
        "resource_installed": reals(tariff.installed),
        "resource_partner": ints(tariff.partner),
        "resource_length": reals(lengths(problem)),
        "resource_limit": reals(math.inf if n is None else n for _, n in problem.resources),
        "server_resource": ints(problem.server_resource.get(node, -1) for node in range(nodes)),
        "demand_source": ints(demand.source for demand in demands),
        "demand_max_hops": ints(min(demand.max_hops or nodes, nodes) for demand in demands),
        "demand_units": reals(demand.units for demand in demands),
        **route_arrays(problem.kept, "kept"),
        **route_arrays(problem.earlier, "earlier"),
        **lists(
            failure_arcs=(failure.arcs for failure in problem.failures),
            failure_sites=(failure.sites for failure in problem.failures),
        ),
        **_end_arrays(problem),
    }


def _end_arrays(problem: Problem) -> Arrays:
    """Each list of ends, and each set of nodes or failures, is sent once."""
    if is_by_state(problem):  # its searches look for exemptions in the ends alone
        parts = [(demand.ends, frozenset[int]()) for demand in problem.demands]
    else:
        parts = [split(demand.ends) for demand in problem.demands]
    end_lists = {id(ends): ends for ends, _ in parts}
    position = {key: i for i, key in enumerate(end_lists)}
    sets: dict[Collection[int], int] = {}
    by_id: dict[int, int] = {}  # hashing all the servers once for each of them would be slow

    def number(items: Collection[int]) -> int:
        return sets.setdefault(items, len(sets))

    def number_of_nodes(nodes: tuple[int, ...]) -> int:
        if id(nodes) not in by_id:
            by_id[id(nodes)] = number(nodes)
        return by_id[id(nodes)]

    every = end_lists.values()
    return {
        "demand_end_list": ints(position[id(ends)] for ends, _ in parts),
        "demand_exempt_set": ints(number(exempt) for _, exempt in parts),
        **lists(
            end_nodes=([end.node for end in ends] for ends in every),
            end_backup_sets=[[number_of_nodes(end.backup_ends) for end in ends] for ends in every],
            end_exempt_sets=[[number(end.exempt) for end in ends] for ends in every],
            sets=sets,
        ),
    }


def flow_arrays(flows: Flows, kind: str = "route") -> Arrays:
    flows = list(flows)
    paths = {
        f"{kind}_working": [route.working for route, _ in flows],
        f"{kind}_backup": [route.backup for route, _ in flows],
    }
    return {
        f"{kind}_demand": ints(route.demand for route, _ in flows),
        f"{kind}_units": reals(units for _, units in flows),
        **lists(**paths),
    }


def route_arrays(routes: Iterable[AnyRoute], kind: str = "route") -> Arrays:
    return flow_arrays(((route, route.units) for route in routes), kind)


def staircase_arrays(problem: Problem) -> Arrays:
    """Of the links for which modules can be bought."""
    links = {i: link for i, link in enumerate(problem.spec.links) if link.modules}
    stairs = [(k.cost, staircase(k.modules, problem.most_units)) for k in links.values()]
    return {
        "link_step_count": ints(len(own.prices) for _, own in stairs),
        "link_period_capacity": reals(own.best.size for _, own in stairs),
        "link_period_price": reals(factor * own.best.price for factor, own in stairs),
        "link_setup_cost": reals(link.setup_cost for link in links.values()),
        "step_capacity": reals(capacity for _, own in stairs for capacity in own.capacities),
        "step_price": reals(factor * price for factor, own in stairs for price in own.prices),
        **lists(link_resources=(link_resources(problem, i) for i in links)),
    }


def price_arrays(problem: Problem, prices: Prices) -> Arrays:
    rows = [row for row in prices if row[0] != LIMIT]
    return {
        "price_scenario": ints(scenario for scenario, _ in rows),
        "price_resource": ints(resource for _, resource in rows),
        "price": reals(prices[row] for row in rows),
        "surcharge": reals(prices.get((LIMIT, r), 0) for r in range(len(problem.resources))),
    }


def routes_in(arrays: Arrays) -> list[Route]:
    """With the whole part of their units."""
    paths = (lists_in(arrays, name) for name in ("route_working", "route_backup"))
    return list(map(Route, arrays["route_demand"], map(int, arrays["route_units"]), *paths))
