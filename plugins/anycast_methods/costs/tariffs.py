"""Convex costs that never exceed the true prices: see kernel/model/tariff.hpp."""

from __future__ import annotations

from typing import NamedTuple

from anycast_protect.model.features import BUYING_FEATURES, STATE_FEATURES
from anycast_protect.model.prices import module_slope
from anycast_protect.plugin import Problem


class Tariff(NamedTuple):
    """Each member has an entry for each resource."""

    cost: list[float]
    joint_cost: list[float]
    rise: list[float]
    installed: list[float]
    partner: list[int]


def is_buying(problem: Problem) -> bool:
    """Whether the problem has more to it than unit costs and server limits."""
    return not problem.features.isdisjoint(BUYING_FEATURES)


def is_by_state(problem: Problem) -> bool:
    """Whether the problem is one for kernel/states."""
    return problem.spec.model is not None or not problem.features.isdisjoint(STATE_FEATURES)


def has_steps(problem: Problem) -> bool:
    """Whether some price rises in steps, so that the tariff is below it."""
    features = problem.features
    return "setup-costs" in features or (
        "modules" in features and "module-fractions" not in features
    )


def link_resources(problem: Problem, link: int) -> list[int]:
    """Two, or one for symmetric circuits."""
    return sorted({problem.arcs[2 * link + way].resource for way in (0, 1)})


def convex_tariff(problem: Problem) -> Tariff:
    count, most = len(problem.resources), problem.most_units
    units = list(zip(problem.resources, problem.installed, strict=True))
    tariff = Tariff(
        cost=[0 if installed else resource.cost for resource, installed in units],
        joint_cost=[0] * count,
        rise=[resource.cost if installed else 0 for resource, installed in units],
        installed=list(problem.installed),
        partner=[-1] * count,
    )
    for i, link in enumerate(problem.spec.links):
        own = link_resources(problem, i)
        for r, other in zip(own, reversed(own), strict=True):
            if link.modules is None:
                tariff.rise[r] += link.setup_cost / (most * len(own))
                continue
            tariff.rise[r] = module_slope(link, most) + link.setup_cost / most
            tariff.cost[r] = link.routing_cost if r == other else 0
            if r != other:
                tariff.partner[r], tariff.joint_cost[r] = other, link.routing_cost
    return tariff


def lengths(problem: Problem) -> list[float]:
    """What "short" means for each resource: a link's cost, as a share of the usual one."""
    costs = [link.cost for link in problem.spec.links]
    if is_by_state(problem):  # whose searches are also led by it
        costs = [problem.resources[arc.resource].cost for arc in problem.arcs[::2]]
    paid = sorted(filter(None, costs))
    usual = paid[len(paid) // 2] if paid else 1
    found = [0.0] * len(problem.resources)
    for i, cost in enumerate(costs):
        for r in link_resources(problem, i):
            found[r] = min(max(cost / usual, 0.01), 20)
    return found
