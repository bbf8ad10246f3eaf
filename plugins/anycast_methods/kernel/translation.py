"""Problems and prices as named arrays. boundary/translation.hpp is the other half."""

from __future__ import annotations

import math
from array import array
from collections.abc import Collection, Mapping
from typing import Any

from anycast_methods.costs.offers import offers
from anycast_methods.costs.overflow import overflow_cost
from anycast_methods.costs.scaling import typical_cost
from anycast_methods.costs.tariffs import convex_tariff, lengths
from anycast_methods.kernel.arrays import Arrays, ints, lists, real, reals, whole
from anycast_methods.kernel.plans import route_arrays
from anycast_protect.plugin import Problem, split_ends

Prices = Mapping[tuple[int, int], float]
"""Multipliers by (state, resource). The state `LIMIT` holds a limit's surcharge."""

LIMIT = -1

_PROTECTIONS = {"none": 0, "shared": 0, "dedicated": 1, "restoration": 2, "reconfiguration": 3}
"""As in model/route.hpp. Without protection there are no failures, and so no backups."""
_FINEST = 2.0**-34


def problem_arrays(problem: Problem, threads: int) -> Arrays:
    tariff, arcs, nodes = convex_tariff(problem), problem.arcs, len(problem.nodes)
    servers_differ = problem.features & {"site", "server-limits", "exposed"}
    return {
        "nodes": whole(nodes),
        "threads": whole(threads),
        "one_way": whole(problem.spec.one_way),
        "first_end_suffices": whole(problem.scheme == "spr-a" and not servers_differ),
        "overflow_cost": real(overflow_cost(problem)),
        "typical_cost": real(typical_cost(problem)),
        "slack": real(problem.spec.slack / 4),
        "finest": real(_finest(problem)),
        "most_units": real(problem.most_units),
        "arc_tail": ints(problem.tails),
        "arc_head": ints(problem.heads),
        "arc_resource": ints(problem.arc_resources),
        "arc_km": reals(arc.km if problem.spec.limits_km else 0 for arc in arcs),
        "resource_cost": reals(tariff.cost),
        "resource_joint_cost": reals(tariff.joint_cost),
        "resource_rise": reals(tariff.rise),
        "resource_installed": reals(tariff.installed),
        "resource_partner": ints(tariff.partner),
        "resource_length": reals(lengths(problem)),
        "resource_limit": reals(math.inf if n is None else n for _, n in problem.resources),
        "server_resource": ints(problem.server_resource.get(node, -1) for node in range(nodes)),
        **route_arrays(problem.kept, "kept"),
        **route_arrays(problem.earlier, "earlier"),
        **lists(
            failure_arcs=(failure.arcs for failure in problem.failures),
            failure_sites=(failure.sites for failure in problem.failures),
        ),
        **_offer_arrays(problem),
        **_demand_arrays(problem),
        **_end_arrays(problem),
    }


def _finest(problem: Problem) -> float:
    """The smallest amount: a power of two, so that the kernel's sums are exact."""
    if problem.spec.routing != "continuous":
        return 1
    return max(_FINEST, 2.0 ** (math.ceil(math.log2(problem.most_units)) - 51))


def _offer_arrays(problem: Problem) -> Arrays:
    every = offers(problem)
    return {
        "offer_unit_price": reals(offer.unit_price for offer in every),
        "offer_is_joint": ints(offer.is_joint for offer in every),
        "offer_routing_cost": reals(offer.routing_cost for offer in every),
        "offer_setup_cost": reals(offer.setup_cost for offer in every),
        "offer_step_count": ints(len(offer.steps) for offer in every),
        "step_capacity": reals(size for offer in every for size, _ in offer.steps),
        "step_price": reals(price for offer in every for _, price in offer.steps),
        **lists(offer_resources=(offer.resources for offer in every)),
    }


def _demand_arrays(problem: Problem) -> Arrays:
    demands, finest = problem.demands, _finest(problem)
    grains = [demand.grain * finest for demand in problem.served]
    if problem.spec.routing == "single":
        grains = [demand.units or 1 for demand in demands]
    listed = [(k, path) for k, paths in enumerate(problem.admissible) for path in paths or ()]
    arrays: dict[str, array[Any]] = {
        "demand_source": ints(demand.source for demand in demands),
        "demand_units": reals(demand.units for demand in demands),
        "demand_grain": reals(grains),
        "demand_protection": ints([_PROTECTIONS[problem.spec.protection]] * len(demands)),
        "admissible_demand": ints(k for k, _ in listed),
        **lists(admissible_path=(path for _, path in listed)),
    }
    by_hops = {demand.max_hops: demand for demand in demands}
    for kind in ("working", "backup"):
        limits = {n: problem.limits(one, working=kind == "working") for n, one in by_hops.items()}
        arrays[f"demand_hops_{kind}"] = reals(limits[demand.max_hops][0] for demand in demands)
        arrays[f"demand_km_{kind}"] = reals(limits[demand.max_hops][1] for demand in demands)
    return arrays


def _end_arrays(problem: Problem) -> Arrays:
    """Each list of ends, and each set of nodes or failures, is sent once."""
    parts = [split_ends(demand.ends) for demand in problem.demands]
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
        "end_list_node_set": ints(number(tuple(end.node for end in ends)) for ends in every),
        **lists(
            end_nodes=([end.node for end in ends] for ends in every),
            end_backup_sets=[[number_of_nodes(end.backup_ends) for end in ends] for ends in every],
            end_exempt_sets=[[number(end.exempt) for end in ends] for ends in every],
            sets=sets,
        ),
    }


def price_arrays(problem: Problem, prices: Prices) -> Arrays:
    rows = [row for row in prices if row[0] != LIMIT]
    return {
        "price_state": ints(state for state, _ in rows),
        "price_resource": ints(resource for _, resource in rows),
        "price": reals(prices[row] for row in rows),
        "surcharge": reals(prices.get((LIMIT, r), 0) for r in range(len(problem.resources))),
    }
