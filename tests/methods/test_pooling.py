"""The program over cuts on its own, against exact optima and against the relaxation over routes."""

import math
import random

import networkx as nx
import pytest
from anycast_methods.auto.method import Auto
from anycast_methods.kernel.engine import Engine
from anycast_methods.parameters import Parameters
from brute_force import random_case, with_places, with_two_cuts
from brute_orders import Order
from exact_flows import optimum_of
from helpers import MORE

import anycast_protect as ap

DETOURS = "reconfiguration", "restoration"
ALONE = "pooling.few_links=0,planning backups,relaxing flows,branching on flows"
ALONE += ",first_plan.most_moves=0"  # or the first plan would be optimal in most small cases


@pytest.fixture
def dives(monkeypatch):
    """The plans that came from cuts. Small networks get no other stage."""
    plans, dive = [], Engine.dive_pooled
    monkeypatch.setattr(Auto, "parameters", Parameters(ALONE))
    monkeypatch.setattr(Engine, "dive_pooled", lambda *own: plans.append(dive(*own)) or plans[-1])
    return plans


def small_order(seed, folder):
    rng = random.Random(seed)
    extras = tuple(rng.sample(["node", "site", "srlg", "cost", "symmetric"], seed % 3))
    if seed % 5 == 1:  # CBC takes minutes over pairs of cuts with much else
        case = with_two_cuts(random_case(seed, "spr-a", extras=("cost",)), seed)
    else:
        case = random_case(seed, "spr-a", rng.choice(["link", "arc"]), extras)
        case = case if seed % 5 else with_places(case, seed)
        case.demands = [(source, end, 5 * units, hops) for source, end, units, hops in case.demands]
    return Order(seed, ("installed",) if seed % 4 == 0 else (), folder, case=case)


def grid(side):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    return graph, {"servers": random.Random(1).sample(range(side**2), 3), "requests": 10 * side**2}


@pytest.mark.parametrize("protection", DETOURS)
def test_small_plans_lie_close_to_the_exact_optima(protection, dives, tmp_path):
    excess = []
    for seed in range(60 * MORE):
        order = small_order(seed, tmp_path)
        print(seed, order.options)
        if (best := optimum_of(order, protection, "integer")) == math.inf:
            continue
        dives.clear()
        plan = ap.solve(order.network, **order.options, protection=protection, certificate=True)
        verdict = ap.verify(plan)
        assert verdict and plan.lower_bound - 1e-6 <= best <= plan.cost + 1e-6
        assert plan.lower_bound >= 0.98 * optimum_of(order, "reconfiguration", "continuous")
        excess += [(plan.cost - best) / max(best, 1)] if dives else []
    assert len(excess) >= 5 and sum(excess) < 0.01 * len(excess)


@pytest.mark.parametrize("options", [{}, {"capacity": "symmetric"}, {"failures": "link,node,site"}])
def test_cuts_and_routes_agree_on_reconfiguration(options, dives, monkeypatch):
    graph, traffic = grid(6)
    options = {**traffic, **options, "protection": "reconfiguration", "certificate": True}
    by_cuts = ap.solve(graph, **options)
    assert dives and by_cuts.gap <= 0.01 and ap.verify(by_cuts).bound_checked
    monkeypatch.setattr(Auto, "parameters", Parameters("pooling"))
    by_routes = ap.solve(graph, **options, gap=0.02)
    assert by_cuts.lower_bound <= by_routes.cost and by_routes.lower_bound <= by_cuts.cost


@pytest.mark.parametrize("protection", DETOURS)
def test_the_plan_does_not_depend_on_the_threads(protection, dives):
    graph, traffic = grid(7)
    one, two = (ap.solve(graph, **traffic, protection=protection, threads=n) for n in (1, 2))
    assert dives and one == two


@pytest.mark.parametrize(
    "options", [{"scheme": "csp-a"}, {"max_hops": 9}, {"server_capacity": 200}, {"server_cost": 1}]
)
def test_what_cuts_cannot_express_is_left_to_routes(options, dives):
    graph, traffic = grid(5)
    assert ap.solve(graph, **traffic, **options, protection="reconfiguration", gap=0.05)
    assert not dives
