"""The bounds that a sound plan's certificate proves, and what they say of the plan's own."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from anycast_protect.model.certificate import StatePrices
from anycast_protect.model.plan import Plan, plain_number, relative_gap
from anycast_protect.model.spec import Spec
from anycast_protect.verification.certificate import conditions
from anycast_protect.verification.certificate.revenue import revenue
from anycast_protect.verification.replay import exemptions
from anycast_protect.verification.verdict import Verdict

_ROUNDING = 1e-10
"""The share of all sums that rounding errors may have added."""
_AS_GOOD = 1e-6
"""A bound that is so little below the plan's confirms it."""


def with_proven_bounds(verdict: Verdict, plan: Plan) -> Verdict:
    certificate, spec = plan.certificate, plan.spec
    assert certificate and verdict.ok
    totals, most = conditions.totals_of(certificate.prices), conditions.most_units(spec)
    paid = revenue(plan, certificate.prices)
    surplus = math.fsum(own.surplus(totals, most) for own in conditions.purchases(plan))
    bound = _rounded_up(_less(paid.total, surplus), _cost_step(spec))
    bound = plain_number(bound + spec.fixed_cost)
    notices = [*_remarks(plan, bound, paid.is_exact)]
    wavelengths = None
    if certificate.wavelength_prices is not None:
        wavelengths = _fewest_wavelengths(plan, certificate.wavelength_prices)
    if plan.wavelengths_bound is not None:
        shown = f"{wavelengths or 0:,} of the lower bound of {plan.wavelengths_bound:,} wavelengths"
        notices.append(f"The certificate proves {shown}.")
    return replace(
        verdict,
        notices=(*notices, *exemptions(plan)),
        proven_bound=bound,
        proven_wavelengths_bound=wavelengths,
        bound_checked=_confirms(bound, plan)
        and (wavelengths or 0) >= (plan.wavelengths_bound or 0),
    )


def _less(paid: float, surplus: float) -> float:
    return max(0.0, paid - surplus - _ROUNDING * (paid + abs(surplus)))


def _rounded_up(bound: float, step: int) -> float:
    return step * math.ceil(bound / step) if step else bound


def _cost_step(spec: Spec) -> int:
    """Every plan costs a multiple of this beyond its fixed cost; 0 if there is no such number."""
    if spec.routing == "continuous" or any(link.counting == "fractions" for link in spec.links):
        return 0
    prices = [server.cost for server in spec.servers]
    sizes = [server.installed for server in spec.servers]
    for link in spec.links:
        is_paired = spec.capacity == "symmetric" and len(set(link.installed)) == 1
        each = [1 + is_paired] if link.modules is None else [m.price for m in link.modules]
        prices += [link.routing_cost, link.setup_cost, *(link.cost * own for own in each)]
        sizes += link.installed
    is_whole = all(figure == int(figure) for figure in (*prices, *sizes))
    return math.gcd(*map(int, prices)) if is_whole else 0


def _fewest_wavelengths(plan: Plan, prices: tuple[StatePrices, ...]) -> int:
    """With W wavelengths, no arc is worth more than W times its prices."""
    totals, most = conditions.totals_of(prices), conditions.most_units(plan.spec)
    servers = (own._replace(rate=0) for own in conditions.server_purchases(plan.spec))
    paid = _less(revenue(plan, prices).total, sum(own.surplus(totals, most) for own in servers))
    on_arcs = math.fsum(total for place, total in totals.items() if not isinstance(place, str))
    return math.ceil(paid / on_arcs) if on_arcs else 0


def _confirms(bound: float, plan: Plan) -> bool:
    stated = plan.lower_bound or 0
    return bound >= stated * (1 - _AS_GOOD) and plan.sites_scope != "any sites"


def _remarks(plan: Plan, bound: float, is_exact: bool) -> Iterator[str]:
    scope = " for the chosen sites" if plan.sites_scope else ""
    gap = max(0.0, relative_gap(plan.cost, bound))
    yield f"The certificate proves a bound of {bound:,.10g}{scope}, and so a gap of {gap:.2%}."
    if not (stated := plan.lower_bound) or _confirms(bound, plan):
        return
    if plan.sites_scope == "any sites":
        yield f"The plan's bound for other choices of sites ({stated:,.10g}) was not checked."
        return
    why = "The solver may have proven it by cuts or branching."
    if plan.spec.keep_routes:
        why = "It may rest on the kept routes, which this check leaves free to move."
    elif not is_exact:
        why = "This check did not price all routes in full."
    share = f"{bound / stated:.2%} of the plan's own bound ({stated:,.10g})"
    yield f"That is {share}. The rest was not checked. {why}"
