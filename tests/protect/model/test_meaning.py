"""What schemes, failures and capacity mean, on networks small enough to work out by hand."""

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
