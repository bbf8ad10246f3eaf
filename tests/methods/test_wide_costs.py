"""Bounds and proofs where costs span the whole documented range, and demands are large."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from brute_force import optimum, random_mix
from helpers import MORE, network

import anycast_protect as ap
from sndlib_io import Link


def wide_case(seed):
    rng, case = random.Random(f"wide {seed}"), random_mix(seed)
    dear = 10.0 ** rng.randint(2, 14)
    draw = rng.choice(
        [
            lambda: 10 ** rng.uniform(-15, 15),
            lambda: rng.randint(1, 9) * 10.0 ** rng.randint(0, 14),
            lambda: rng.randint(1, 9) + dear * (rng.random() < 0.3),
            lambda: (rng.randint(1, 9) + dear * (rng.random() < 0.2)) / 2**27,
            lambda: rng.choice([0, 1e-15, 1.5, 1e15]),
        ]
    )
    case.links = [(i, u, v, draw() or (i == "L0"), km) for i, u, v, _, km in case.links]
    case.links = [(i, u, v, float(price), km) for i, u, v, price, km in case.links]
    case.options["cost"] = "price"
    if "server_cost" in case.options:
        case.options["server_cost"] = {node: draw() for node in case.servers}
    return case


def exact_optimum(case):
    links = [(i, u, v, Fraction(price), km) for i, u, v, price, km in case.links]
    servers = {node: Fraction(c) for node, c in case.options.get("server_cost", {}).items()}
    return optimum(replace(case, links=links, options=case.options | {"server_cost": servers}))


def assert_honest(result, best):
    costs = [part.cost for part in (*result.spec.links, *result.spec.servers) if part.cost]
    slack = 1e-13 * best + min(1e-7 * best, 1e-3 * min(costs)) * any(cost % 1 for cost in costs)
    assert (result.lower_bound or 0) <= best + slack, result.method
    assert result.status != "optimal" or result.cost <= best + slack, result.method


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_no_bound_or_proof_is_false(batch):
    for seed in range(12 * batch, 12 * batch + 12):
        case = wide_case(seed)
        if (best := exact_optimum(case)) == math.inf:
            continue
        for method in ["auto", "search", "cg", *["ilp", "cg-mip", "h1", "h2"] * (seed % 12 == 0)]:
            try:
                result = ap.solve(case.network(), **case.arguments(), method=method, gap=0)
            except ap.UnsupportedError:
                continue
            assert_honest(result, best)
            if method == "auto":
                assert result.gap < 1e-4, seed


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_large_demands(batch):
    """The optimum of the small case, many times over, is a plan for the large one."""
    for seed in range(1000 + 12 * batch, 1012 + 12 * batch):
        case, times = wide_case(seed), 10 ** (3 + seed % 10)
        if (best := exact_optimum(case) * times) == math.inf:
            continue
        case.demands = [(s, t, units * times, hops) for s, t, units, hops in case.demands]
        if limits := case.options.get("server_capacity"):
            case.options["server_capacity"] = {node: n * times for node, n in limits.items()}
        for method in ("auto", "cg"):
            result = ap.solve(case.network(), **case.arguments(), method=method)
            assert_honest(result, best)
            assert method == "cg" or result.cost <= 1.01 * best, seed


@pytest.mark.parametrize("method", ["auto", "search", "cg", "h1"])
@pytest.mark.parametrize("price", [1e8 + 1, 1e14])
@pytest.mark.parametrize("factor", [50, 2**-27])
def test_a_link_that_no_good_plan_uses_changes_nothing(method, price, factor):
    prices = [factor * (1 + i % 4) for i in range(9)]
    mesh = network("AB BC CD DE EF FA BE CF AC", price=prices)
    options = {"servers": "A,D", "demands": {"B": 300, "C": 401, "F": 7}, "cost": "price"}
    without = ap.solve(mesh, method=method, **options)
    mesh.links.insert(2, Link("dear", "B", "D", {"price": price * min(factor, 1)}))
    found = ap.solve(mesh, method=method, **options)
    assert (found.routes, found.cost, found.gap) == (without.routes, without.cost, without.gap)
    assert len(found.links) == 10


def test_a_dear_link_is_used_where_limits_leave_no_other_way():
    line = network("AB AB AC AC", price=[1, 1, 1e12, 1e12])
    options = {"servers": "B,C", "demands": {"A": 2}, "cost": "price", "scheme": "csp-a"}
    assert ap.solve(line, **options).cost == 4
    assert ap.solve(line, **options, server_capacity={"B": 1}).cost == 2 + 2e12


@pytest.mark.parametrize("price", [300, 3000])
def test_a_fairly_dear_link_does_not_spoil_the_search(price):
    """It is too cheap to be ruled out in advance, so the search has to leave it alone."""
    europe = ap.load_network("eu-base")
    europe.links.append(Link("dear", "Oslo", "Madrid"))
    for link in europe.links:
        link.attributes["price"] = price if link.id == "dear" else 1
    result = ap.solve(europe, requests=400, seed=1, cost="price")
    assert result.cost == 1283
    assert result.gap <= 0.005
