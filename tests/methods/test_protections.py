"""Every protection, routing and SNDlib model against exact optima, on seeded random multigraphs."""

import math
import random
from dataclasses import replace
from itertools import pairwise

import pytest
from anycast_methods.auto.method import Auto
from anycast_methods.costs.overflow import dearest_plan
from anycast_methods.kernel.engine import Engine
from anycast_methods.parameters import Parameters
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.flow_program import FlowProgram
from anycast_methods.programs.path_flows import PathFlows
from brute_force import working_limits
from brute_orders import BUYING, Order
from exact_flows import PROTECTIONS, ROUTINGS, optimum_of, random_problem, sndlib_optimum
from helpers import MORE
from solution_checker import checked_cost

import anycast_protect as ap
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.plugin import Run


def agree(network, best, **options):
    """Returns the plan of `auto`, if there is one."""
    for method in ("search", "auto"):
        if best == math.inf:
            with pytest.raises(ap.InfeasibleError if method == "auto" else ap.NoPlanError):
                ap.solve(network, **options, method=method, gap=0)
            continue
        result = ap.solve(network, **options, method=method, gap=0)
        assert result.lower_bound - 1e-5 <= best <= result.cost + 1e-4, method
        assert ap.verify(result.to_dict()).ok
    if best < math.inf:
        assert result.cost == pytest.approx(best, abs=1e-4) and result.gap < 1e-5
        return result


def some_order(seed, folder):
    order = Order(seed, tuple(sorted(random.Random(seed).sample(BUYING, seed % 3))), folder, True)
    order.options.pop("protection", None)
    order.case.options.pop("protection", None)
    return order


@pytest.mark.parametrize("batch", range(5 * MORE))
def test_sndlib_models(batch, tmp_path):
    solved = 0
    for seed in range(12 * batch, 12 * batch + 12):
        network, model = random_problem(seed)
        print(seed, model)
        if result := agree(network, sndlib_optimum(network, model), model=model):
            result.write(file := tmp_path / "solution.txt")
            assert checked_cost(file.read_text(), network, model) == pytest.approx(result.cost)
            assert ap.load_solution(file, network, model).cost == pytest.approx(result.cost)
            assert ap.verify(result.to_networkx()).ok
            solved += 1
    assert solved >= 3


@pytest.mark.parametrize("routing", ROUTINGS)
@pytest.mark.parametrize("protection", PROTECTIONS)
def test_designs_with_the_other_options(protection, routing, tmp_path):
    start = 1000 * (3 * PROTECTIONS.index(protection) + ROUTINGS.index(routing))
    for seed in range(start, start + (12 if protection.startswith("re") else 5) * MORE):
        order = some_order(seed, tmp_path)
        print(seed, order.options)
        best = optimum_of(order, protection, routing)
        agree(order.network, best, **order.options, protection=protection, routing=routing)


@pytest.mark.parametrize("protection", PROTECTIONS)
def test_designs_with_limits_on_working_paths(protection, tmp_path):
    for seed in range(40_000, 40_000 + 12 * MORE):
        order, routing = some_order(seed, tmp_path), ROUTINGS[seed % 3]
        for options in (order.options, order.case.options):
            options.pop("allow_unprotected", None)
            options |= working_limits(seed)
        print(seed, order.options)
        best = optimum_of(order, protection, routing)
        agree(order.network, best, **order.options, protection=protection, routing=routing)


@pytest.mark.parametrize("seed", range(6 * MORE))
def test_optimal_costs_are_ordered(seed, tmp_path):
    order, costs = some_order(20_000 + seed, tmp_path), {}
    order.options.pop("allow_unprotected", None)  # designs may excuse different failures
    for protection in PROTECTIONS:
        for routing in ROUTINGS:
            try:
                result = ap.solve(
                    order.network, **order.options, protection=protection, routing=routing, gap=0
                )
            except ap.InfeasibleError:
                result = None
            costs[protection, routing] = result.cost if result else math.inf
    for chain in (
        *([(p, routing) for p in PROTECTIONS] for routing in ROUTINGS),
        *([(protection, r) for r in ROUTINGS] for protection in PROTECTIONS),
    ):
        assert all(costs[one] <= costs[other] + 1e-4 for one, other in pairwise(chain)), costs


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_building_on_a_plan(batch, tmp_path):
    for seed in range(30_000 + 8 * batch, 30_008 + 8 * batch):
        order, rng = some_order(seed, tmp_path), random.Random(seed)
        design = {"protection": rng.choice(PROTECTIONS[1:4]), "routing": rng.choice(ROUTINGS)}
        print(seed, order.options, design)
        *others, last = order.network.demands
        smaller = replace(order.network, demands=[*others, replace(last, value=last.value / 2)])
        try:
            earlier = ap.solve(smaller, **order.options, **design)
        except ap.NoPlanError:
            continue
        order.build_on(earlier)
        for keep in (False, True):
            same = ap.solve(smaller, **order.options, **design, keep_routes=keep)
            assert same.moved == 0 and not any(link.bought for link in same.links)
        best = optimum_of(order, **design)
        agree(order.network, best, **order.options, **design)
        try:
            kept = ap.solve(order.network, **order.options, **design, keep_routes=True, gap=0)
        except ap.InfeasibleError:
            continue
        assert kept.moved == 0 and kept.cost >= best - 1e-4 and kept.gap < 1e-5


@pytest.mark.parametrize("dear", [1e8, 1e14])
@pytest.mark.parametrize("routing", ROUTINGS)
def test_a_dear_link_changes_nothing(routing, dear, tmp_path):
    for seed in range(40_000, 40_004 + MORE):
        order = Order(seed, (), tmp_path)
        design = {"protection": PROTECTIONS[1 + seed % 3], "routing": routing}
        order.options["cost"] = order.case.options["cost"] = "price"
        best = optimum_of(order, **design)
        first = order.network.links[0]
        order.network.links.append(replace(first, id="dear", attributes={"price": dear}))
        agree(order.network, best, **order.options, **design)


@pytest.mark.parametrize("batch", range(2 * MORE))
def test_the_program_alone_finds_the_optimum_from_a_poor_start(batch):
    """Annealing usually finds it first, which would hide a bound that merely repeats the start."""
    improved = 0
    for seed in range(50_000 + 20 * batch, 50_020 + 20 * batch):
        network, model = random_problem(seed)
        if (best := sndlib_optimum(network, model)) == math.inf:
            continue
        problem = build_problem(prepare(network, ProblemOptions(model=model), 0).spec)
        run, best = Run(problem), best - problem.spec.fixed_cost
        start = (engine := Engine(problem, run)).complete([])
        ceiling = dearest_plan(problem) if start.overflow else start.cost
        flows = PathFlows(problem, 1, 10**6, 10**4)
        program = FlowProgram(engine, run, ceiling, Cuts(problem), flows, lambda *_: None)
        program.relax()
        assert program.is_linear or program.branch(start, nodes=10**6)
        assert program.bound == pytest.approx(best, abs=1e-3), seed
        improved += start.cost > best + 1e-3
    assert improved


def test_restoration_gets_the_bound_of_reconfiguration_with_its_certificate(monkeypatch):
    """Here its own pricing may take no step, which is what long paths do to it."""
    case = {"requests": 200, "seed": 1, "servers": ["London", "Vienna"], "certificate": True}
    blind = "pricing.first_steps=0,pricing.quick_steps=0.1,patience.turns=4,relaxing flows,pooling"
    bounds = []
    for changes in (f"{blind},borrowing a bound", blind):
        monkeypatch.setattr(Auto, "parameters", Parameters(changes))
        plan = ap.solve("eu-base", protection="restoration", **case)
        bounds.append(plan.lower_bound)
    free = ap.solve("eu-base", protection="reconfiguration", **case)
    assert bounds[0] < 0.99 * free.lower_bound and free.lower_bound <= bounds[1] <= plan.cost
    verdict = ap.verify(plan)
    assert verdict and verdict.bound_checked


@pytest.mark.parametrize(("scheme", "gap"), [("spr-a", None), ("csp-a", 0.02), ("csp", 0.05)])
def test_detours_are_never_dearer_than_shared_backups(monkeypatch, scheme, gap):
    """Even if they gain nothing themselves."""
    monkeypatch.setattr(Auto, "parameters", Parameters("convex prices"))
    case = {"requests": 150, "seed": 2, "scheme": scheme, "gap": gap}
    plan = ap.solve("eu-base", protection="restoration", **case)
    monkeypatch.undo()
    assert plan.cost <= ap.solve("eu-base", **case).cost
