"""From the relaxation's flows to a plan, where there is time for only one rounding."""

import random

import networkx as nx
import pytest
from anycast_methods.auto.method import Auto
from anycast_methods.kernel.engine import Engine, Schedule
from anycast_methods.parameters import Parameters

import anycast_protect as ap
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.plugin import Run, usage


def grid(side, **options):
    graph = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side))
    servers = random.Random(1).sample(range(side**2), side**2 // 8)
    options = ProblemOptions(servers=servers, requests=6 * side**2, **options)
    return build_problem(prepare(graph, options, 0).spec)


def relaxed(problem, rounds, threads=2, **parameters):
    engine = Engine(problem, Run(problem, threads=threads), parameters)
    engine.start_relaxation(engine.complete([]))
    return engine, [engine.relax(4, 10) for _ in range(rounds)][-1]


def assert_complete(problem, plan):
    carried = [0] * len(problem.demands)
    for route in plan.routes:
        carried[route.demand] += route.units
    assert carried == [demand.units for demand in problem.demands]
    assert usage(problem, plan.routes).cost == plan.cost


def test_two_replicas_share_a_wide_network_whatever_the_threads():
    problem, schedule = grid(50), Schedule(2_000, search_every=2)
    engine, on_one_thread = (relaxed(problem, 2, threads)[0] for threads in (2, 1))
    shared = engine.anneal(None, schedule)
    assert_complete(problem, shared)
    assert shared.routes == on_one_thread.anneal(None, schedule).routes
    rounded, alone = engine.complete(None), engine.anneal(None, schedule, replicas=1)
    assert rounded.cost - shared.cost > 1.4 * (rounded.cost - alone.cost) > 0


def test_rounding_gains_by_following_the_spare_of_the_flows():
    problem = grid(14, scheme="csp-a")
    following, blind = (relaxed(problem, 10, paid_margin=m)[0].complete(None) for m in (0.5, -99))
    assert_complete(problem, following)
    assert following.cost < blind.cost


def test_searching_afresh_gains_more_than_choosing_among_spread_flows():
    problem = grid(14, scheme="csp-a")
    engine, _ = relaxed(problem, 4)
    searched, chosen = (engine.anneal(None, Schedule(10_000, every)) for every in (1, 0))
    assert_complete(problem, searched)
    assert searched.cost < chosen.cost


def test_annealing_ends_on_the_clock_with_a_complete_plan():
    problem = grid(8)
    engine, _ = relaxed(problem, 2)
    assert_complete(problem, engine.anneal(None, Schedule(1e15, seconds=0.02)))


def test_the_flows_foretell_the_routes_and_so_the_time_to_verify_them():
    problem = grid(14, scheme="csp-a")
    engine, last = relaxed(problem, 8)
    plan = engine.complete(None)
    assert len(plan.routes) == pytest.approx(last.routes, rel=0.35)
    run = Run(problem)
    run.report(plan.routes)
    run.expect_routes(len(plan.routes))
    reserve = run.reserve
    run.expect_routes(100 * len(plan.routes))
    assert run.reserve > reserve


def test_without_time_to_dive_the_relaxation_goes_on_to_the_gap(monkeypatch):
    monkeypatch.setattr(Auto, "parameters", Parameters("rounding.fewest_steps=1e12"))
    plan = ap.solve("eu-base", requests=400, seed=1, time_limit=60)
    assert plan.stop_reason in ("gap reached", "proven optimal")
