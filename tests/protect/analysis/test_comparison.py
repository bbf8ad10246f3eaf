"""`compare`, on networks small enough to work out by hand."""

import pytest
from helpers import network

import anycast_protect as ap

RING = "AB BC CD DA"


def test_compare_on_a_ring():
    found = ap.compare(network(RING), servers="B,D", demands={"A": 1, "C": 1})
    costs = {design: result.cost for design, result in found.results.items()}
    assert costs == {"none": 2, "dedicated": 8, "csp-a": 6, "spr-a": 4}
    assert found.saving == pytest.approx(1 / 3)
    assert found.saving_range == pytest.approx((1 / 3, 1 / 3))


def test_compare_explains_the_design_that_cannot_work():
    found = ap.compare(network(RING), servers="B,D", demands={"A": 1}, failures="link,site")
    assert found.saving is None
    assert "cannot survive site failures" in found.missing["csp-a"]


def test_compare_warns_that_node_failures_ask_more_of_relocation():
    options = {"servers": "B,D", "demands": {"A": 1}}
    assert ap.compare(network(RING), **options).caveat is None
    assert "exempt" in ap.compare(network(RING), failures="link,node", **options).caveat


@pytest.mark.parametrize("sites", [None, 1])
def test_compare_shows_the_others_where_only_relocation_is_impossible(sites):
    options = {"servers": "C", "demands": {"A": 1}, "failures": "link,node", "sites": sites}
    found = ap.compare(network(RING), **options)
    assert {design: result.cost for design, result in found.results.items()} == {
        "none": 2,
        "dedicated": 4,
        "csp-a": 4,
    }
    assert "node C" in found.missing["spr-a"] and found.saving is None
    assert any(line.startswith("spr-a: no plan") for line in found.summary().splitlines())
    with pytest.raises(ap.InfeasibleError):
        ap.compare(network("AB BC"), **options)


def test_pairs_of_cuts_compare_the_designs_with_detours():
    options = {"servers": "B", "demands": {"A": 1}, "failures": "double-link"}
    found = ap.compare(network("AB AC AD BC BD CD"), protection="restoration", **options)
    assert found.results["spr-a restoration"].cost == 5 and "spr-a" in found.missing
