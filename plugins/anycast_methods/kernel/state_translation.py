"""Rules and detoured plans as named arrays. boundary/state_translation.hpp is the other half."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

from anycast_methods.costs.tariffs import link_resources
from anycast_methods.kernel.arrays import Arrays, ints, lists, lists_in, real, reals, whole
from anycast_methods.kernel.translation import route_arrays
from anycast_protect.model.plan import plain_units
from anycast_protect.model.prices import single_modules, staircase
from anycast_protect.model.problem import AnyRoute, detours_of, fraction_price
from anycast_protect.plugin import Detour, DetouredRoute, Problem, Route

_PROTECTIONS = {"shared": 0, "dedicated": 0, "none": 1, "restoration": 1, "reconfiguration": 2}
_FINEST = 2.0**-34


class _Offer(NamedTuple):
    """See Offer in states/rules.hpp."""

    resources: list[int]
    unit_price: float = 0
    is_joint: bool = False
    routing_cost: float = 0
    setup_cost: float = 0
    steps: tuple[tuple[float, float], ...] = ()
    period: tuple[float, float] = (1, 0)


def _link_offer(problem: Problem, i: int) -> _Offer:
    link, resources, most = problem.spec.links[i], link_resources(problem, i), problem.most_units
    offer = _Offer(resources, 0, link.modules is not None, link.routing_cost, link.setup_cost)
    if link.modules is None:
        return offer._replace(unit_price=problem.resources[resources[0]].cost)
    if link.counting == "fractions" or not link.modules:
        return offer._replace(unit_price=fraction_price(link))
    if link.counting == "one":  # a limit keeps the link from the repeated steps
        steps = [
            (0, 0.0),
            *((module.size, module.price) for module in single_modules(link.modules)),
        ]
        period = steps[-1]
    else:
        stairs = staircase(link.modules, most)
        steps = list(zip(stairs.capacities, stairs.prices, strict=True))
        period = stairs.best.size, stairs.best.price
    return offer._replace(
        steps=tuple((size, link.cost * price) for size, price in steps),
        period=(period[0], link.cost * period[1]),
    )


def finest(problem: Problem) -> float:
    """The smallest amount: a power of two, so that the kernel's sums are exact."""
    if problem.spec.routing != "continuous":
        return 1
    return max(_FINEST, 2.0 ** (math.ceil(math.log2(problem.most_units)) - 51))


def grains(problem: Problem) -> list[float]:
    """For each demand, the amount of which its paths carry multiples."""
    if problem.spec.routing == "single":
        return [demand.units or 1 for demand in problem.demands]
    return [demand.grain * finest(problem) for demand in problem.served]


def rule_arrays(problem: Problem) -> Arrays:
    offers = [_link_offer(problem, i) for i in range(len(problem.spec.links))]
    offers += [_Offer([r], problem.resources[r].cost) for r in problem.server_resource.values()]
    listed = [(k, path) for k, paths in enumerate(problem.admissible) for path in paths or ()]
    return {
        "protection": whole(_PROTECTIONS[problem.spec.protection]),
        "slack": real(problem.spec.slack / 4),
        "finest": real(finest(problem)),
        "most_units": real(problem.most_units),
        "demand_grain": reals(grains(problem)),
        "admissible_demand": ints(k for k, _ in listed),
        "offer_is_joint": ints(offer.is_joint for offer in offers),
        "offer_unit_price": reals(offer.unit_price for offer in offers),
        "offer_routing_cost": reals(offer.routing_cost for offer in offers),
        "link_step_count": ints(len(offer.steps) for offer in offers),
        "link_period_capacity": reals(offer.period[0] for offer in offers),
        "link_period_price": reals(offer.period[1] for offer in offers),
        "link_setup_cost": reals(offer.setup_cost for offer in offers),
        "step_capacity": reals(size for offer in offers for size, _ in offer.steps),
        "step_price": reals(price for offer in offers for _, price in offer.steps),
        **lists(
            link_resources=(offer.resources for offer in offers),
            admissible_path=(path for _, path in listed),
        ),
        **layout_arrays(problem.kept, "kept"),
    }


def layout_arrays(routes: Iterable[AnyRoute], kind: str = "route") -> Arrays:
    routes = list(routes)
    detours = [(i, detour) for i, route in enumerate(routes) for detour in detours_of(route)]
    return {
        **route_arrays(routes, kind),
        f"{kind}_detour_route": ints(i for i, _ in detours),
        f"{kind}_detour_failure": ints(detour.failure for _, detour in detours),
        f"{kind}_detour_units": reals(detour.units for _, detour in detours),
        **lists(**{f"{kind}_detour_path": [detour.path for _, detour in detours]}),
    }


def layout_in(arrays: Arrays) -> list[AnyRoute]:
    paths = (lists_in(arrays, name) for name in ("route_working", "route_backup"))
    units = map(plain_units, arrays["route_units"])
    routes: list[Route] = list(map(Route, arrays["route_demand"], units, *paths))
    detours: list[list[Detour]] = [[] for _ in routes]
    for i, failure, amount, path in zip(
        *(arrays[f"route_detour_{name}"] for name in ("route", "failure", "units")),
        lists_in(arrays, "route_detour_path"),
        strict=True,
    ):
        detours[i].append(Detour(failure, plain_units(amount), path))
    return [
        DetouredRoute(*route, tuple(own)) if own else route
        for route, own in zip(routes, detours, strict=True)
        if route.units
    ]
