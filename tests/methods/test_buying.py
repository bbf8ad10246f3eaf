"""Every option for buying capacity against exact optima, on seeded random multigraphs."""

import math
import random
from collections import Counter
from dataclasses import replace
from itertools import combinations, combinations_with_replacement, product

import pytest
from brute_force import _cost, _routes, optimum
from brute_orders import BUYING, Order, cover
from helpers import MORE, network

import anycast_protect as ap
from anycast_protect.model.prices import Staircase
from anycast_protect.model.spec import ModuleSpec


def agree(order, best=None, **more):
    """Returns the plan of `auto`, if there is one."""
    best = optimum(order.case) if best is None else best
    for method in ("search", "auto"):
        arguments = {**order.options, "method": method, "gap": 0, **more}
        if best == math.inf:
            with pytest.raises(ap.InfeasibleError if method == "auto" else ap.NoPlanError):
                ap.solve(order.network, **arguments)
            continue
        result = ap.solve(order.network, **arguments)
        assert result.lower_bound - 1e-6 <= best <= result.cost + 1e-6, method
        assert ap.verify(result.to_dict()).ok
    if best < math.inf:
        assert (result.status, result.cost) == ("optimal", pytest.approx(best))
        return result


def some_options(seed):
    return tuple(sorted(random.Random(seed).sample(BUYING, 1 + seed % 3)))


@pytest.mark.parametrize("option", BUYING)
def test_each_option(option, tmp_path):
    for seed in range(5 * MORE):
        agree(Order(seed, (option,), tmp_path))


@pytest.mark.parametrize("batch", range(4 * MORE))
def test_options_combined_with_the_others(batch, tmp_path):
    for seed in range(12 * batch, 12 * batch + 12):
        agree(Order(seed, some_options(seed), tmp_path, mixed=True))


def grown(seed, folder):
    """An order whose last unit is new, and the plan for the others."""
    order = Order(seed, tuple(set(some_options(seed)) - {"growth"}), folder, mixed=seed % 2)
    *others, last = order.network.demands
    smaller = replace(order.network, demands=[*others, replace(last, value=last.value - 1)])
    try:
        earlier = ap.solve(smaller, **order.options, method="search")
    except ap.NoPlanError:
        return None, None
    order.build_on(earlier)
    return order, earlier


@pytest.mark.parametrize("batch", range(2 * MORE))
def test_building_on_a_plan_moves_the_fewest_units(batch, tmp_path):
    for seed in range(500 + 10 * batch, 510 + 10 * batch):
        order, earlier = grown(seed, tmp_path)
        if not order or not (result := agree(order)) or not result.moved:
            continue
        before = Counter((k, route[3]) for k, route in order.units_of(earlier))
        choices = [
            combinations_with_replacement([(k, r) for r in _routes(order.case, s, t, hops)], units)
            for k, (s, t, units, hops) in enumerate(order.case.demands)
        ]
        for choice in product(*choices):
            units = [unit for demand in choice for unit in demand]
            if (before - Counter((k, route[3]) for k, route in units)).total() < result.moved:
                assert _cost(order.case, [route for _, route in units]) > result.cost + 1e-9, seed


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_kept_routes(batch, tmp_path):
    for seed in range(700 + 10 * batch, 710 + 10 * batch):
        order, earlier = grown(seed, tmp_path)
        if order:
            kept = [route for _, route in order.units_of(earlier)]
            source, target, _, hops = order.case.demands[-1]
            best = optimum(replace(order.case, kept=kept, demands=[(source, target, 1, hops)]))
            result = agree(order, best, keep_routes=True)
            assert result is None or result.moved == 0


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_the_price_of_sites(batch, tmp_path):
    for seed in range(900 + 8 * batch, 908 + 8 * batch):
        order, rng = Order(seed, some_options(seed), tmp_path, mixed=True), random.Random(seed)
        servers = order.case.servers
        if order.options["scheme"] == "csp" or "allow_unprotected" in order.options:
            continue
        prices, kept = {node: rng.randint(0, 5) for node in servers}, servers[: seed % 2]
        count = rng.choice([None, None, len(servers) - (len(servers) > 1)])
        costs = [
            optimum(replace(order.case, servers=list(sites)))
            + sum(prices[node] for node in sites if node not in kept)
            for size in ([count] if count else range(1, len(servers) + 1))
            for sites in combinations(servers, size)
            if set(kept) <= set(sites)
        ]
        agree(order, min(costs), site_cost=prices, keep_sites=kept or None, sites=count)


@pytest.mark.parametrize("seed", range(20))
def test_the_cheapest_mix_of_modules(seed):
    rng = random.Random(seed)
    offer = tuple((size, rng.randint(size, 2 * size)) for size in rng.sample(range(1, 25), 3))
    stairs = Staircase(tuple(ModuleSpec(*module) for module in offer), 10**6)
    for need in range(700):
        assert sum(module.size * count for module, count in stairs.mix(need).items()) >= need
        assert stairs.price(need) == cover(offer, need)


def test_an_order_that_costs_nothing_may_still_move_units():
    """Its first plan is optimal, so no relaxation has put prices on the routes."""
    links, options = network("AB AC CB DA"), {"modules": "4:1", "protection": "none", "gap": 0}
    pairs = dict.fromkeys(map(tuple, ["AB", "AC", "CB", "DA"]), 4)
    earlier = ap.solve(links, demands=pairs, max_hops=1, **options)
    demands = {("A", "B"): 4, ("D", "B"): 4}
    plan = ap.solve(links, demands=demands, max_hops=2, installed=earlier, **options)
    assert (plan.cost, plan.moved) == (0, 4)
