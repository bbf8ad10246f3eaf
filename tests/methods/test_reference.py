"""Against independently computed bounds and costs, and on every SNDlib network."""

import math
import re

import pytest
from helpers import MORE, reference_arguments, reference_rows
from shared_files import CORPUS, needs_shared

import anycast_protect as ap

pytestmark = needs_shared
CASES = reference_rows("cases.csv")
LARGE = [row for row in reference_rows("large.csv") if row["best_known"]]
WITH_BRIDGES = {"abilene", "brain", "ta2", "zib54"}
SLOW_AND_ALIKE = "brain|cost266|giul39|india35|janos|norway|pioro40|ta2"


def name(row):
    return row["case"]


def quick(cases, slow):
    """Without those whose name matches, unless more tests are asked for."""
    return [case for case in cases if MORE > 1 or not re.search(slow, str(case))]


@pytest.mark.parametrize("row", quick(CASES, r"(k20|k100|k400)-csp|s[37]-k\d+-spr"), ids=name)
def test_cg_reaches_the_relaxation(row):
    result = ap.solve(**reference_arguments(row), method="cg", gap=0)
    relaxation, best = float(row["lp_bound"]), int(row["best_known"])
    assert result.details["relaxation"] == pytest.approx(relaxation, abs=1e-3)
    assert result.lower_bound == math.ceil(relaxation) <= best
    assert result.cost <= max(1.01 * best, best + 2)


@pytest.mark.parametrize("row", [row for row in CASES if "s7-k20-csp" in row["case"]], ids=name)
def test_auto_finds_a_plan_on_routes_that_the_relaxation_has_left(row):
    assert ap.solve(**reference_arguments(row)).cost == int(row["best_known"])


@pytest.mark.skipif(MORE == 1, reason="test_brute_force.py checks ilp far more quickly")
@pytest.mark.parametrize("row", [row for row in CASES if "-k5-" in row["case"]], ids=name)
def test_ilp_proves_five_requests(row):
    result = ap.solve(**reference_arguments(row), method="ilp")
    assert (result.status, result.cost) == ("optimal", int(row["best_known"]))


@pytest.mark.parametrize("row", quick(CASES + LARGE, r"s[37]-k|-k(5|10)-"), ids=name)
def test_a_bound_is_valid_whenever_auto_is_stopped(row):
    for limit in (0.02, 0.06, 0.25):
        result = ap.solve(**reference_arguments(row), gap=0, time_limit=limit)
        assert (result.lower_bound or 0) <= int(row["best_known"])
        assert result.cost >= float(row["lp_bound"])


def test_auto_proves_optima_above_the_relaxation():
    row = next(row for row in CASES if row["case"] == "nobel-eu-s7-k100-spr-a")
    result = ap.solve(**reference_arguments(row), gap=0)
    assert (float(row["lp_bound"]), result.lower_bound, result.status) == (289, 290, "optimal")


def test_search_is_within_three_percent_and_cheaper_than_h1():
    gaps = []
    for row in (row for row in CASES if "-k100-" in row["case"]):
        search, h1 = (ap.solve(**reference_arguments(row), method=m) for m in ("search", "h1"))
        assert search.cost < h1.cost
        gaps.append(search.cost / float(row["lp_bound"]) - 1)
    assert sum(gaps) / len(gaps) <= 0.03


def test_failing_one_arc_at_a_time_is_cheaper_and_does_not_survive_a_cut():
    result = ap.solve(CORPUS / "sndlib-native/polska.txt", failures="arc", gap=0)
    assert result.cost == 33_604
    assert ap.what_if(result, "link").losses


@pytest.mark.parametrize(
    "path", quick(sorted(CORPUS.glob("sndlib-native/*.txt")), SLOW_AND_ALIKE), ids=lambda p: p.stem
)
def test_every_sndlib_network_solves_and_verifies(path):
    network = ap.load_network(path)
    servers = [node.id for node in network.nodes[:3]]
    allow = path.stem in WITH_BRIDGES
    anycast = ap.solve(network, servers=servers, gap=0.02, allow_unprotected=allow)
    pairs = ap.solve(network, scheme="csp", method="h2", allow_unprotected=allow)
    assert ap.verify(anycast.to_dict()).ok and ap.verify(pairs.to_dict()).ok
    assert any(route.exposed for route in pairs.routes) == allow


@pytest.mark.parametrize("failures", ["link", "link,node"])
def test_long_sparse_networks_full_of_traps(failures):
    options = {"servers": "10,200,400,600,700", "requests": 150, "allow_unprotected": True}
    kdl = CORPUS / "graphml/zoo-Kdl.graphml"
    result = ap.solve(kdl, scheme="csp-a", failures=failures, gap=0.99, **options)
    assert sum(route.units for route in result.routes) == 150


def test_ten_thousand_bridges():
    tree = CORPUS / "graphml/igraph-10000.graphml"
    result = ap.solve(tree, servers="n1", requests=5, allow_unprotected=True)
    assert all(len(route.exposed) == len(route.working.links) for route in result.routes)
