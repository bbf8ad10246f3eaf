"""What prices must obey, and what capacity can be worth at them beyond its cost."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from anycast_protect.model.certificate import StatePrices
from anycast_protect.model.plan import Plan
from anycast_protect.model.spec import FEWEST, LinkSpec, Spec
from anycast_protect.verification.replay import ArcName, designed_events

_ROUNDING = 1e-9
"""The share by which a sum of prices may pass a cost. The bound pays for it all the same."""
_DEAREST = 1e100
"""Sums of higher prices could overflow."""

Place = ArcName | str
"""An arc or a server."""


class Purchase(NamedTuple):
    """Places whose capacity is bought together, at a price that is never above the true one."""

    name: str
    places: tuple[tuple[Place, ...], ...]
    """For each of its one or two needs, the places that have it."""
    installed: tuple[float, ...]
    limit: tuple[float, ...]
    rate: float
    """For each unit that the need furthest beyond its installed capacity lacks."""
    routing: float = 0
    """For each unit of the highest need."""

    def surplus(self, totals: Counter[Place], most: float) -> float:
        """The most by which capacity at these prices is worth more than it costs. That is concave
        and piecewise linear in the needs, so a corner has it."""
        prices = [sum(totals[place] for place in places) for places in self.places]
        tops = [min(limit, most) for limit in self.limit]
        lead = self.installed[0] - self.installed[-1]
        kinks = {kink + shift for kink in (0, *self.installed, *tops) for shift in (-lead, 0, lead)}
        corners = product(*({min(max(kink, 0), top) for kink in kinks} for top in tops))
        return max(
            sum(price * need for price, need in zip(prices, needs, strict=True))
            - self.rate * max(0, *(n - has for n, has in zip(needs, self.installed, strict=True)))
            - self.routing * max(needs)
            for needs in corners
        )


def most_units(spec: Spec) -> int:
    """Some optimal plan needs no more anywhere: a unit takes an arc once in each of its two paths,
    or as often as an admissible path repeats it."""
    paths = [path for demand in spec.demands for path in demand.paths or ()]
    turns = 1 + max((len(path) - len(set(path)) for path in paths), default=0)
    return 2 * turns * spec.widest * math.ceil(sum(demand.units for demand in spec.demands))


def purchases(plan: Plan) -> Iterator[Purchase]:
    spec, most = plan.spec, max(1, most_units(plan.spec))
    fibre = plan.wavelengths if spec.wavelengths == FEWEST else spec.wavelengths
    for link in spec.links:
        limits = (own for own in (link.limit, fibre) if isinstance(own, int))
        yield from _of_link(link, spec, min(limits, default=math.inf), most)
    yield from server_purchases(spec)


def server_purchases(spec: Spec) -> Iterator[Purchase]:
    for server in spec.servers:
        name = f"server {spec.nodes[server.node]}"
        limit = math.inf if server.limit is None else server.limit
        yield Purchase(name, ((server.node,),), (server.installed,), (limit,), server.cost)


def _of_link(link: LinkSpec, spec: Spec, limit: float, most: int) -> Iterator[Purchase]:
    """A setup cost is spread over the most units that the link could need."""
    name, arcs = f"link {link.id}", ((link.id, link.source), (link.id, link.target))
    is_symmetric, setup = spec.capacity == "symmetric", link.setup_cost / most
    places = (arcs,) if is_symmetric else ((arcs[0],), (arcs[1],))
    installed = (max(link.installed),) if is_symmetric else link.installed
    if link.modules is None:
        rate = (2 * link.cost + setup) / len(places)
        for own, has in zip(places, installed, strict=True):
            yield Purchase(name, (own,), (has,), (limit,), rate)
        return
    is_cut_up = link.counting == "fractions"
    rates = [m.price / (m.size if is_cut_up else min(m.size, most)) for m in link.modules if m.size]
    on_offer = math.inf
    if link.counting == "one" or not link.modules:
        on_offer = max((module.size for module in link.modules), default=0)
    limits = tuple(min(limit, has + on_offer) for has in installed)
    rate = link.cost * min(rates, default=0) + setup
    yield Purchase(name, places, installed, limits, rate, link.routing_cost)


def totals_of(states: Sequence[StatePrices]) -> Counter[Place]:
    """Each place's prices, added up over all states."""
    totals = Counter[Place]()
    for state in states:
        for link, tail, price in state.arcs:
            totals[link, tail] += price  # type: ignore[assignment]
        for node, price in state.servers:
            totals[node] += price  # type: ignore[assignment]
    return totals


def certificate_faults(plan: Plan) -> Iterator[str]:
    if (certificate := plan.certificate) is None:
        return
    spec, further = plan.spec, certificate.wavelength_prices
    faults = list(_strangers(spec, [*certificate.prices, *(further or ())]))
    if further is not None and spec.wavelengths != FEWEST:
        faults.append("it has prices for the wavelengths, but the fewest were not asked for")
    if not faults:
        faults += _too_dear(purchases(plan), certificate.prices)
        free = (own._replace(rate=0) for own in server_purchases(spec))
        faults += _too_dear(free, further or ())
    yield from (f"in the certificate, {fault}" for fault in faults)


def _strangers(spec: Spec, states: Sequence[StatePrices]) -> Iterator[str]:
    failures = {None, *(event.name for event in designed_events(spec))}
    known: set[Place] = {(k.id, end) for k in spec.links for end in (k.source, k.target)}
    known |= spec.server_nodes
    for period, failure, arcs, servers in states:
        state = (failure or "the normal state") + (f" in {period}" if period else "")
        if failure not in failures or period not in spec.period_names:
            yield f"{state} is not a state of the plan"
        for place, price in (*(((k, tail), p) for k, tail, p in arcs), *servers):
            name = f"server {place}" if isinstance(place, str) else "link {} from {}".format(*place)
            if place not in known:
                yield f"{name} has a price, but is not in the plan"
            elif not 0 <= price < _DEAREST:
                yield f"{name} has the price {price:g} under {state}"


def _too_dear(every: Iterator[Purchase], states: Sequence[StatePrices]) -> Iterator[str]:
    """Without a limit, capacity would then be worth ever more than it costs."""
    totals = totals_of(states)
    for own in every:
        total = sum(totals[place] for places in own.places for place in places)
        if math.inf in own.limit and total > (cost := own.rate + own.routing) * (1 + _ROUNDING):
            yield f"the prices of {own.name} add up to {total:.10g}, but a unit costs {cost:.10g}"
