"""Links so dear that no optimal plan uses them, which is how people say "avoid this".

Suppose that every demand has a route without them that costs at most R, backup included. A plan
holds at least 1 / F of a unit on a link for each unit that touches it, where F counts the failures.
So moving all those units pays if the link costs more than F times R, and a method need never see
it. Where limits or modules keep a unit from moving alone, it must cost more than a whole plan.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from itertools import accumulate

from anycast_protect.errors import InfeasibleError
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.model.accounting import footprint, usage
from anycast_protect.model.ends import End, split
from anycast_protect.model.features import STATE_FEATURES
from anycast_protect.model.prices import order_for
from anycast_protect.model.problem import AnyRoute, Problem, Route
from anycast_protect.model.spec import LinkSpec


def reductions(problem: Problem) -> list[Problem]:
    """The problem without links that look too dear, the fewest links first. Usually none.

    `bound_on_the_rest` then says whether a reduction's plan confirms that they were.
    """
    spec = problem.spec
    if spec.model or spec.wavelengths or not spec.is_plain or problem.features & {*STATE_FEATURES}:
        return []
    if "double-link" in spec.failures:  # a link that no path takes is still half of a failure
        return []
    movers = max(1, len(problem.failures)) if _units_move_alone(problem) else problem.most_units
    links = sorted(spec.links, key=_entry_price)
    costs = list(map(_entry_price, links))
    carrying = (order_for(link, (movers, movers), problem.most_units).price for link in links)
    serving = 2 * movers * max((server.cost for server in spec.servers), default=0)
    # If the links up to a key can carry every demand, those above its value are of no use.
    useless_above = {
        c: total + serving for c, total in zip(costs, accumulate(carrying), strict=True)
    }
    found: list[Problem] = []
    dearest = max(costs, default=0)
    while levels := [cost for cost in useless_above if useless_above[cost] < dearest]:
        dearest = max(cost for cost in costs if cost <= useless_above[levels[-1]])
        reduced = _up_to(problem, levels[-1])
        if reduced and dearest > levels[-1]:
            reduced = _up_to(problem, dearest)
        if reduced is None:
            break
        found.insert(0, reduced)
    return found


def bound_on_the_rest(whole: Problem, reduced: Problem, routes: Sequence[AnyRoute]) -> float:
    """A bound on the plans that need a link left out; infinite if no optimal plan does."""
    kept = {link.id for link in reduced.spec.links}
    cheapest = min(
        (_entry_price(k) for k in whole.spec.links if k.id not in kept), default=math.inf
    )
    if cheapest == math.inf or cheapest >= usage(reduced, routes).cost:
        return math.inf
    prices = [math.inf] * len(reduced.demands)
    for route in routes:
        used = footprint(reduced, route)
        price = sum(reduced.resources[r].cost for r in (*used.working, *used.backup))
        prices[route.demand] = min(prices[route.demand], price)
    is_useless = _units_move_alone(whole) and cheapest >= max(1, len(whole.failures)) * max(prices)
    return math.inf if is_useless else cheapest


def renumbered(whole: Problem, reduced: Problem, routes: Sequence[AnyRoute]) -> Sequence[AnyRoute]:
    """The reduced problem's routes, on the arcs of the whole one."""
    if reduced is whole:
        return routes
    position = {link.id: i for i, link in enumerate(whole.spec.links)}
    arcs = [2 * position[link.id] + way for link in reduced.spec.links for way in (0, 1)]
    return [
        Route(
            r.demand, r.units, tuple(arcs[a] for a in r.working), tuple(arcs[a] for a in r.backup)
        )
        for r in routes
    ]


def _units_move_alone(problem: Problem) -> bool:
    """Whether a unit can always take another route, at no more than that route's unit costs."""
    is_limited = any(resource.limit is not None for resource in problem.resources)
    return not is_limited and not problem.spec.is_order


def _entry_price(link: LinkSpec) -> float:
    """The least that a plan pays for using the link at all."""
    if any(link.installed):
        return 0
    first = 1 if link.modules is None else min((module.price for module in link.modules), default=0)
    return link.cost * first + link.routing_cost + link.setup_cost


def _up_to(problem: Problem, most: float) -> Problem | None:
    """The problem on the links up to this cost, unless it then asks for something else."""
    spec = problem.spec
    links = {link.id: link for link in spec.links if _entry_price(link) <= most}
    linked = {end for link in links.values() for end in (link.source, link.target)}
    for demand in problem.demands:  # spares most networks the full check below
        if problem.nodes[demand.source] not in linked and not problem.end_at(demand, demand.source):
            return None
    try:
        reduced = build_problem(spec.with_links(links.values()))
    except InfeasibleError:
        return None
    if reduced.unserved != problem.unserved:
        return None
    must_match = problem.excuses_depend_on_links
    lists = zip(reduced.demands, problem.demands, strict=True)
    shared = ((split(own.ends)[0], split(whole.ends)[0]) for own, whole in lists)
    distinct = {(id(own), id(whole)): (own, whole) for own, whole in shared}.values()
    pairs = ((_choices(reduced, own), _choices(problem, whole)) for own, whole in distinct)
    fits = all(own == whole if must_match else own <= whole for own, whole in pairs)
    return reduced if fits else None


def _choices(problem: Problem, ends: Iterable[End]) -> set[tuple[int, frozenset[str]]]:
    """The ends, with the failures that they are exposed to."""
    return {(end.node, frozenset(problem.failures[f].name for f in end.exposed)) for end in ends}
