"""Certificates: what honest ones prove, and that forged ones never prove more than the optimum."""

import json
import random

import pytest
from brute_force import optimum, random_case, random_mix, working_limits
from helpers import MORE, OPERATOR, OPERATORS_TRAFFIC, network, run, run_json
from shared_files import DATA

import anycast_protect as ap


def forged(document, rng):
    """Prices that keep their conditions: each place's total stays, but moves between states. Where
    there is a limit, the total may rise too."""
    states = [(period, None) for period in document.get("periods") or [None]]
    failures = [state["failure"] for state in document["certificate"]["prices"]]
    failures += [f"link {link['id']}" for link in document["links"]] * (
        "link" in document["failures"]
    )
    if document["protection"] != "none":
        states += [(period, failure) for period, _ in states for failure in failures]
    totals, kept = {}, rng.choice([0, 0.5, 0.9])
    found = json.loads(json.dumps(document))
    for state in found["certificate"]["prices"]:
        for item in (*state["arcs"], *state["servers"]):
            totals[tuple(item[:-1])] = totals.get(tuple(item[:-1]), 0) + (1 - kept) * item[-1]
            item[-1] *= kept
    for server in (server for server in document["servers"] if server["limit"] is not None):
        totals[server["node"],] = totals.get((server["node"],), 0) + rng.choice([0, 1, 30])
    for place, total in totals.items():
        weights = [rng.random() for _ in range(rng.randint(1, 3))]
        for weight in weights:
            (period, failure), item = rng.choice(states), [*place, total * weight / sum(weights)]
            entry = {"period": period, "failure": failure, "arcs": [], "servers": []}
            entry["arcs" if len(place) == 2 else "servers"].append(item)
            found["certificate"]["prices"].append(entry)
    return found


def check(plan, best, seed, forgeries=6):
    """Returns what the plan's own certificate proves."""
    document, rng = plan.to_dict(), random.Random(seed)
    verdict = ap.verify(document)
    assert verdict.ok and verdict.proven_bound <= best + 1e-6
    for _ in range(forgeries):
        other = ap.verify(forged(document, rng))
        assert other.ok and other.proven_bound <= best + 1e-6
    return verdict.proven_bound


@pytest.mark.parametrize("batch", range(3 * MORE))
def test_no_prices_prove_more_than_brute_force_finds(batch):
    for seed in range(12 * batch, 12 * batch + 12):
        case = random_mix(seed)
        if seed % 4 == 0 and "allow_unprotected" not in case.options:
            case.options |= working_limits(seed)
        if (best := optimum(case)) < float("inf"):
            plan = ap.solve(case.network(), **case.arguments(), method="cg", certificate=True)
            proven = check(plan, best, seed)
            assert proven >= plan.details.get("relaxation", 0) - 1e-5


VARIANTS = [
    {"protection": "restoration"},
    {"protection": "reconfiguration"},
    {"protection": "restoration", "routing": "continuous"},
    {"protection": "none", "link_capacity": 2},
    {"modules": "2:3,5:4"},
    {"installed": "km", "growth": 4},
    {"modules": "3:2", "installed": "price", "link_capacity": 9},
    {"wavelengths": 3, "reach_km": 12},
]


@pytest.mark.parametrize("options", VARIANTS, ids=str)
def test_nor_more_than_a_plan_costs(options):
    proven = costs = 0
    for seed in range(5 * MORE):
        scheme = ["spr-a", "csp-a", "spr", "csp"][seed % 4]
        extras = random.Random(seed).sample(["node", "srlg", "symmetric", "hops", "server-cost"], 2)
        case = random_case(seed, scheme, extras=tuple(extras))
        try:
            plan = ap.solve(case.network(), **case.arguments() | options, certificate=True)
        except ap.InfeasibleError:
            continue
        proven, costs = proven + check(plan, plan.cost, seed), costs + plan.cost
    assert proven >= (0.5 if "modules" in options else 0.9) * costs > 0


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"scheme": "csp-a", "failures": "link,node", "cost": "km"},
        {"failures": "link,site", "server_capacity": 30, "server_cost": 2},
        {"protection": "reconfiguration"},
    ],
    ids=str,
)
def test_the_solvers_bound_is_worked_out_again(options):
    plan = ap.solve("eu-base", requests=100, gap=0.01, certificate=True, **options)
    verdict = ap.verify(plan)
    assert plan.lower_bound * (1 - 1e-6) <= verdict.proven_bound <= plan.cost
    assert verdict.bound_checked


def test_services_and_periods():
    plan = ap.solve(OPERATOR, **OPERATORS_TRAFFIC, gap=0.02, certificate=True)
    assert check(plan, plan.cost, 0, forgeries=1) >= plan.lower_bound * (1 - 1e-6)


def test_the_bound_on_the_wavelengths():
    plan = ap.solve("eu-base", requests=40, wavelengths="fewest", method="search", certificate=True)
    assert ap.verify(plan).proven_wavelengths_bound == plan.wavelengths_bound > 0


def test_links_that_are_left_out_as_too_dear_have_prices_too():
    graph = network("AB BC CD DA AC", price=[1, 1, 1, 1, 10_000])
    plan = ap.solve(graph, demands={("A", "C"): 2}, cost="price", certificate=True)
    assert ap.verify(plan).proven_bound == plan.cost == 8


def test_the_papers_pricing_gives_one_too():
    given = {"demands": {("A", "B"): 2}, "method": "cg-mip", "certificate": True}
    assert ap.verify(ap.solve(network("AB AB AB"), **given)).proven_bound == 3


def test_a_method_without_prices_is_refused():
    with pytest.raises(ap.UnsupportedError, match="h2 gives no certificate"):
        ap.solve("eu-base", requests=5, method="h2", certificate=True)


@pytest.fixture
def document():
    """Two units on three parallel links. Each link has the price ½ when another fails."""
    return json.loads((DATA / "plan-v1-certificate.json").read_text())


def test_a_raised_bound_is_not_confirmed(document, tmp_path):
    assert (ap.verify(document).proven_bound, document["cost"]) == (3, 3)
    document["certificate"]["prices"].pop()
    (tmp_path / "plan.json").write_text(json.dumps(document))
    found = run_json("verify", tmp_path / "plan.json")
    assert (found["ok"], found["proven_bound"], found["bound_checked"]) == (True, 2, False)
    assert "66.67% of the plan's own bound (3)" in run("verify", tmp_path / "plan.json").stdout


def test_it_travels_in_graphml(document, tmp_path):
    ap.load_result(document).write(tmp_path / "plan.graphml")
    assert ap.read_plan(tmp_path / "plan.graphml").certificate == ap.read_plan(document).certificate


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"arcs": [["L0", "A", 0.01]]}, "the prices of link L0 add up to 1.01, but a unit costs 1"),
        ({"arcs": [["L0", "A", -0.5]]}, "link L0 from A has the price -0.5"),
        ({"arcs": [["L0", "A", 1e200]]}, "has the price 1e+200"),
        ({"arcs": [["L9", "A", 0]]}, "link L9 from A has a price, but is not in the plan"),
        ({"servers": [["B", 1]]}, "server B has a price, but is not in the plan"),
        ({"failure": "node A"}, "node A is not a state of the plan"),
        ({"period": "night"}, "the normal state in night is not a state"),
    ],
)
def test_prices_that_break_their_conditions_are_a_fault(document, change, fault):
    state = {"period": None, "failure": None, "arcs": [], "servers": []} | change
    document["certificate"]["prices"].append(state)
    verdict = ap.verify(document)
    assert fault in verdict.faults[0] and verdict.proven_bound is None


@pytest.mark.parametrize("item", [["L0", "A"], ["L0", "A", "1"], [], 7, ["L0", "A", 1, 1]])
def test_a_damaged_price_names_its_place(document, item):
    document["certificate"]["prices"][0]["arcs"][0] = item
    with pytest.raises(ap.InputError, match=r"certificate.prices\[0\].arcs\[0\]"):
        ap.verify(document)
