"""The inequalities on what is bought, and the bound from them, against exact optima."""

import math
import random
from dataclasses import replace
from itertools import combinations_with_replacement, product

import numpy as np
import pytest
from anycast_methods.costs.overflow import dearest_plan
from anycast_methods.kernel.engine import Engine
from anycast_methods.parameters import Parameters, ZeroHalf
from anycast_methods.programs.capacity_bound import CapacityBound
from anycast_methods.programs.cuts.covers import Covers
from anycast_methods.programs.cuts.cuts import Cuts
from anycast_methods.programs.cuts.inequality import Inequality
from anycast_methods.programs.cuts.zero_half import zero_half_cuts
from anycast_methods.programs.diving import Diving
from anycast_methods.programs.flow_program import flows_for
from anycast_methods.programs.purchase_program import Root
from brute_force import random_case
from brute_orders import Order
from exact_flows import PROTECTIONS, ROUTINGS, optimum_of, random_problem, sndlib_optimum
from exact_services import ServiceCase
from helpers import MORE, network

from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs.options import ProblemOptions
from anycast_protect.inputs.preparation import prepare
from anycast_protect.plugin import Run


@pytest.mark.parametrize("is_robust", [False, True])
def test_rounded_rows_hold_for_all_modules_that_suffice(is_robust):
    rng = random.Random(1)
    for _ in range(40 * MORE):
        sizes, width = sorted(rng.sample(range(1, 13), 2)), rng.randint(2, 4)
        lacking = rng.randint(1, 40) / rng.choice([1, 2, 3])
        counts = np.array(list(combinations_with_replacement(product(range(4), repeat=2), width)))
        held = counts @ sizes
        staying = np.maximum(0, lacking - held.sum(axis=1) + is_robust * held.max(axis=1))
        for divisor in [*sizes, None] if is_robust else sizes:
            row = Covers.of(sizes, np.array([lacking]), np.array([width]), divisor, is_robust)
            have = counts.sum(axis=1) @ row.factors[0] + row.relief.item() * staying
            assert have.min() >= row.least.item() - 1e-9


def test_three_parts_that_need_three_modules_each_need_five():
    rows = [Inequality({i: 1, (i + 1) % 3: 1}, 3) for i in range(3)]
    assert zero_half_cuts(rows, range(3), [1.5] * 3, ZeroHalf()) == [
        Inequality({0: 1, 1: 1, 2: 1}, 5)
    ]
    assert not zero_half_cuts(rows, range(2), [1.5] * 3, ZeroHalf())


def test_zero_half_cuts_remove_the_values_and_no_whole_solution():
    """The last column may be fractional, and so may some factors."""
    rng, found = random.Random(1), 0
    points = np.array(list(product(*[range(4)] * 4, [0, 0.5, 1.5])))
    for _ in range(300 * MORE):
        values, rows, is_kept = [rng.randint(0, 5) / 2 for _ in range(5)], [], True
        for _ in range(rng.randint(2, 8)):
            terms = {c: rng.choice([1, 1, 1, 2, 3, -1, 0.5]) for c in rng.sample(range(5), 2)}
            least = math.floor(sum(f * values[c] for c, f in terms.items()))
            rows.append(Inequality(terms, least))
            is_kept &= points[:, list(terms)] @ list(terms.values()) >= least
        for cut in zero_half_cuts(rows, range(4), values, ZeroHalf()):
            found += 1
            assert cut.violation(values) > 0
            assert all(cut.violation(point) <= 0 for point in points[is_kept].tolist())
    assert found > 30


def problem_of(graph, **options):
    return build_problem(prepare(graph, ProblemOptions(**options), 0).spec)


def bounds(graph, **options):
    """From cuts alone, and after branching with rows from the relaxation. No plan is known."""
    problem = problem_of(graph, **options)
    engine = Engine(problem, run := Run(problem))
    start, ceiling = engine.complete([]), dearest_plan(problem)
    program = CapacityBound(engine, run, ceiling, Cuts(problem), lambda *_: None)
    program.guide_by(start)
    program.tighten(50)
    root = program.bound
    program.benders.start(start, budget=100)
    while program.branch(ceiling, 1e9):
        pass
    return root + problem.spec.fixed_cost, program.bound + problem.spec.fixed_cost


def random_order(seed, folder):
    rng = random.Random(seed)
    scheme = rng.choice(["spr-a", "csp-a", "csp-a", "spr", "csp"])
    extras = rng.sample(["node", "srlg", "cost", "symmetric", "server-cost"], rng.randint(0, 2))
    case = random_case(seed, scheme, rng.choice(["link", "link", "arc"]), tuple(sorted(extras)))
    case.demands = [(s, t, n * rng.randint(1, 4), hops) for s, t, n, hops in case.demands]
    wanted = [rng.choice(["modules", "own-modules"]), rng.choice(["installed", "candidates", ""])]
    order = Order(seed, tuple(wanted), folder, case=case)
    design = {"protection": rng.choice(PROTECTIONS), "routing": rng.choice(ROUTINGS)}
    return order.network, order.options | design, optimum_of(order, **design)


def random_model(seed, _):
    graph, model = random_problem(seed)
    return graph, {"model": model}, sndlib_optimum(graph, model)


def random_services(seed, folder):
    case = ServiceCase(seed, folder)
    return case.network, case.arguments(), case.optimum() if case.order.modules else math.inf


@pytest.mark.parametrize("batch", range(MORE))
@pytest.mark.parametrize(
    ("draw", "count"), [(random_order, 40), (random_model, 20), (random_services, 20)]
)
def test_the_bound_never_passes_the_optimum_and_often_meets_it(draw, count, batch, tmp_path):
    is_met = []
    for seed in range(count * batch, count * (batch + 1)):
        graph, options, best = draw(seed, tmp_path)
        if best < math.inf:
            bound = bounds(graph, **options)[1]
            assert bound <= best + 1e-6, seed
            is_met.append(bound > best - 1e-3)
    assert 3 * sum(is_met) >= len(is_met)


def test_connecting_five_nodes_takes_four_links():
    """Cuts alone are met by half a module on each link of a ring."""
    demands = dict.fromkeys([("A", "B"), ("B", "C"), ("C", "D"), ("D", "E")], 1)
    options = {"demands": demands, "modules": "100:1", "protection": "none"}
    assert bounds(network("AB BC CD DE EA"), **options)[0] == pytest.approx(4, abs=1e-3)


def test_surviving_a_failure_takes_two_links_out_of_each_node():
    """Each failure's cut alone is met by half a module on each of a node's three links."""
    options = {"servers": ["A"], "demands": dict.fromkeys("BCD", 1), "modules": "100:1"}
    assert bounds(network("AB AC AD BC BD CD"), **options)[0] == pytest.approx(4, abs=1e-3)


@pytest.mark.parametrize(("scheme", "cost"), [("spr-a", 2), ("csp-a", 3)])
def test_staying_with_one_server_shows_in_the_cuts(scheme, cost):
    options = {"servers": ["A", "B"], "demands": {"C": 4}, "modules": "4:1", "scheme": scheme}
    assert bounds(network("AB AC BC"), **options)[1] == pytest.approx(cost, abs=1e-3)


@pytest.mark.parametrize("other", [{"modules": None}, {"counting": "fractions"}])
def test_a_cut_needs_no_module_where_one_of_its_links_sells_single_units(other):
    """Three units cost at most 3 on the first link, and a module of 10 on the second."""
    options = ProblemOptions(servers=["A"], demands={"B": 3}, modules="10:10", protection="none")
    spec = prepare(network("AB AB"), options, 0).spec
    problem = build_problem(replace(spec, links=(replace(spec.links[0], **other), spec.links[1])))
    engine = Engine(problem, run := Run(problem))
    program = CapacityBound(engine, run, dearest_plan(problem), Cuts(problem), lambda *_: None)
    program.tighten(50)
    assert program.bound == pytest.approx(3, abs=1e-3)


def test_a_dive_turns_most_greedy_plans_into_optimal_ones(tmp_path):
    gains = []
    for seed in range(100, 130):
        graph, options, best = random_order(seed, tmp_path)
        if best < math.inf:
            engine = Engine(problem := problem_of(graph, **options), run := Run(problem))
            start = engine.complete([])
            if not start.overflow and start.cost > best + 1e-3:
                root, flows = Root(Cuts(problem)), flows_for(problem, math.inf, Parameters())
                plan = Diving(engine, run, start, root, flows).improve(start)
                assert best - 1e-6 <= plan.cost <= start.cost and not plan.overflow, seed
                gains.append(plan.cost < best + 1e-3)
    assert 2 * sum(gains) > len(gains)


def test_cutting_goes_on_while_it_gains():
    """HiGHS forgets its objective once a row is dropped, which must not look like a stall."""
    options = {"requests": 400, "scheme": "csp-a", "modules": "4:2,16:5"}
    problem = problem_of("eu-sparse", **options)
    engine = Engine(problem, run := Run(problem))
    brief, whole = (
        CapacityBound(engine, run, 1e4, Cuts(problem, most_sets=100), None) for _ in range(2)
    )
    brief.tighten(11)
    whole.tighten(25)
    assert whole.bound > brief.bound


def test_cutting_finds_sets_next_to_those_that_gave_rows():
    """Minimum cuts serve one stream of traffic. For the others, only this finds further sets."""
    problem = problem_of("eu-base", requests=400, modules="4:2,16:5")
    engine, bounds = Engine(problem, run := Run(problem)), []
    for changes in ("", "cutting.varied_sets=0"):
        parameters = Parameters(f"cutting.most_arcs_times_failures=0,{changes}")
        program = CapacityBound(engine, run, 1e4, Cuts(problem, parameters, most_sets=30), None)
        program.tighten(30)
        bounds.append(program.bound)
    assert bounds[0] > 1.05 * bounds[1]
