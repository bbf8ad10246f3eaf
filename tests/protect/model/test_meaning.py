"""What schemes, failures and capacity mean, on networks small enough to work out by hand."""

import pytest
from helpers import network

import anycast_protect as ap

RING = "AB BC CD DA"


def test_relocation_saves_the_way_round_the_ring():
    options = {"servers": "B,D", "demands": {"A": 3}}
    assert ap.solve(network(RING), scheme="spr-a", **options).cost == 6
    assert ap.solve(network(RING), scheme="csp-a", **options).cost == 12


def test_local_demand_is_free_until_its_site_can_fail():
    options = {"servers": "A,B", "demands": {"A": 5}}
    assert ap.solve(network(RING), **options).cost == 0
    result = ap.solve(network(RING), failures="site", **options)
    assert result.cost == 5
    assert [(s.load, s.worst_load) for s in result.servers] == [(5, 5), (0, 5)]


def test_symmetric_circuits_take_both_directions():
    result = ap.solve(network(RING), demands={("A", "B"): 1, ("B", "A"): 2}, capacity="symmetric")
    assert all(link.forward == link.reverse for link in result.links)
    assert result.cost == 2 * 3 * 4


def test_a_symmetric_circuit_moves_when_its_return_arc_fails():
    options = {"demands": {("A", "B"): 1, ("B", "A"): 1}, "capacity": "symmetric"}
    result = ap.solve(network(RING), failures="arc", **options)
    assert result.cost == ap.solve(network(RING), failures="link", **options).cost == 16
    document = result.to_dict()
    for link in document["links"]:
        link["forward"]["spare"] = link["reverse"]["spare"] = link["forward"]["spare"] // 2
    assert "needs 2 spare unit(s) but has 1" in ap.verify(document).faults[0]


@pytest.mark.parametrize("method", ["auto", "ilp", "cg-mip"])
def test_a_route_that_nothing_can_move_repeats_its_working_path(method):
    options = {"servers": "A,C", "demands": {"A": 2, "B": 1, "C": 1, "D": 1}, "gap": 0}
    result = ap.solve(network(RING + " AC"), method=method, **options)
    local = [route for route in result.routes if not route.working.links]
    assert len(local) == 2 and all(route.backup == route.working for route in local)
