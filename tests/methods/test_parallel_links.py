"""The bound from a network whose parallel links are folded."""

import math
import random

import pytest
from anycast_methods.auto.budget import Budget
from anycast_methods.auto.parallel.folding import link_classes
from anycast_methods.auto.schedule import first_state
from anycast_methods.auto.stages import folding
from brute_force import optimum, random_case
from helpers import MORE, network

import anycast_protect as ap
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.plugin import Run

SCHEMES = ["spr-a", "csp-a", "spr", "csp"]


def folded_run(graph, **options):
    """None if the network is not folded."""
    problem = build_problem(ap.solve(graph, method="search", **options).spec)
    if not link_classes(problem):
        return None
    state = first_state(problem, Run(problem, gap=0))
    state.parameters.listing.tiny_arcs = 0
    folding.solve(state, Budget(state.run))
    assert state.is_relaxation_solved or state.best.gap_reached
    best = state.best
    best.run.report(best.plan.routes)
    return best.run


def test_each_source_rounds_up_its_own_spare():
    """Ten units over four links need 10 / 3 spare in the relaxation, and 4 in a plan."""
    graph = network("AS SA AS AS BS BS SB BS CS CS CS CS")
    run = folded_run(graph, servers=["S"], demands={"A": 10, "B": 10, "C": 10})
    assert (run.lower_bound, run.cost) == (42, 42)
    assert (
        ap.solve(graph, servers=["S"], demands=dict.fromkeys("ABC", 10), method="cg").lower_bound
        == 40
    )


@pytest.mark.parametrize(
    "extra", ["node", "site", "srlg", "cost", "symmetric", "hops", "km", "unprotected"]
)
def test_the_bound_holds_against_brute_force(extra):
    folded = 0
    for seed in range(40 * MORE):
        rng, scheme = random.Random(seed), SCHEMES[seed % 4]
        case = random_case(seed, scheme, extras=(extra,))
        if len(case.links) > 5 or (extra == "site" and scheme.startswith("csp")):
            continue
        for name, u, v, price, km in rng.sample(case.links, 3):
            case.links += [
                (f"{name}.{i}", *rng.sample([u, v], 2), price, km) for i in range(rng.randint(1, 2))
            ]
        case.demands = [(s, t, 2, hops) for s, t, _, hops in case.demands[:1]]
        if (best := optimum(case)) < math.inf and (
            run := folded_run(case.network(), **case.arguments())
        ):
            assert run.lower_bound <= best + 1e-6 <= run.cost + 2e-6
            folded += 1
    assert folded >= 3


@pytest.mark.parametrize("options", [{}, {"capacity": "symmetric"}, {"failures": "link,node"}])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_it_is_no_weaker_than_the_relaxation(scheme, options):
    graph = network("AB AB BA BC BC CD DC CD CD DA AD AC")
    options = {"servers": ["A", "D"], "requests": 40, "seed": 1, "scheme": scheme, **options}
    plain = ap.solve(graph, method="cg", gap=0, **options)
    assert plain.lower_bound <= folded_run(graph, **options).lower_bound <= plain.cost


def test_links_that_differ_are_not_folded():
    graph = network("AS AS AS AS", price=[1, 2, 3, 4])
    assert folded_run(graph, servers=["S"], demands={"A": 5}, cost="price") is None
