"""What the options mean, on networks small enough to work out by hand."""

import pytest
from helpers import network

import anycast_protect as ap
from sndlib_io import Demand, Node

RING = "AB BC CD DA"


def units(result):
    return {(d.source, d.target): d.units for d in result.spec.demands}


def test_the_default_scheme_follows_the_servers():
    assert ap.solve(network(RING), demands={("A", "C"): 1}).scheme == "csp"
    assert ap.solve(network(RING), demands={("A", "C"): 1}, servers="B").scheme == "spr-a"


def test_pair_demands_count_half_at_each_end():
    ring = network(RING)
    ring.demands = [Demand("1", "A", "B", 3, routing_unit=2), Demand("2", "A", "C", 1)]
    result = ap.solve(ring, servers="D")
    assert units(result) == {("A", None): 4, ("B", None): 3, ("C", None): 1}
    assert "half of all traffic" in result.summary()


def test_units_are_rounded_up_without_floating_point_error():
    result = ap.solve(network(RING), servers="D", demands={"A": 1.1, "B": 0.11}, unit=0.1)
    assert units(result) == {("A", None): 11, ("B", None): 2}


def test_requests_avoid_servers_and_follow_the_seed():
    one, same, other = (ap.solve("eu-base", requests=300, seed=s, method="h2") for s in (1, 1, 2))
    assert units(one) == units(same) != units(other)
    assert sum(units(one).values()) == 300
    assert not {source for source, _ in units(one)} & {server.node for server in one.servers}


def test_ten_billion_requests_are_no_more_work():
    result = ap.solve("eu-base", requests=10**10)
    assert sum(route.units for route in result.routes) == 10**10
    assert result.gap <= 0.005


def test_servers_and_demands_from_attributes_in_text():
    ring = network(RING)
    ring.nodes[0].attributes = {"Demand": "2"}
    ring.nodes[1].attributes = {"server": "True"}
    ring.nodes[2].attributes = {"server": "false", "demand": ""}
    result = ap.solve(ring)
    assert (units(result), [s.node for s in result.servers]) == ({("A", None): 2}, ["B"])


def test_kilometres_come_from_degrees_and_never_from_pixels():
    pair = network("AB AB")
    pair.nodes = [Node("A", x=0, y=0), Node("B", x=1, y=0)]
    with pytest.raises(ap.InputError, match="coordinates are pixels"):
        ap.solve(pair, demands={("A", "B"): 1}, cost="km")
    pair.coordinates = "geographic"
    assert ap.solve(pair, demands={("A", "B"): 1}, cost="km").cost == pytest.approx(222.4, abs=0.1)


def test_osmnx_lengths_are_metres():
    roads = network("AB AB", length=["1500", "500"], osmid=["1", "2"])
    assert ap.solve(roads, demands={("A", "B"): 1}, cost="km").cost == 2


def test_shared_risks_from_the_attribute_and_from_a_file(tmp_path):
    options = {"servers": "B", "demands": {"A": 1}}
    assert ap.solve(network("AB AB AC CB"), **options).cost == 2
    assert ap.solve(network("AB AB AC CB", srlg=["duct; x", "duct", "", None]), **options).cost == 3
    (tmp_path / "risks.csv").write_text("group,link\nduct,L0\nduct,L1\n")
    assert ap.solve(network("AB AB AC CB"), srlg=tmp_path / "risks.csv", **options).cost == 3


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"servers": "Londn"}, "London"),
        ({"scheme": "csp-a", "failures": "site"}, "csp-a cannot survive site failures.*spr-a"),
        ({"failures": "lnik"}, "Did you mean 'link'"),
        ({"method": "ilp"}, "too many to solve.*--method auto"),
        ({"method": "h1", "requests": 10**6}, "one at a time"),
        ({"method": "h2", "failures": "node"}, "does not support node failures"),
        ({"method": "simplex"}, "not known"),
        ({"cost": "price"}, "link L1: no attribute 'price'"),
        ({"gap": 5}, "0.01 is 1%"),
        ({"gap": float("nan")}, "finite"),
        ({"time_limit": 0}, "above 0"),
        ({"requests": -1}, "above 0"),
        ({"requests": None}, "no demands"),
        ({"demands": {"Oslo": 1}}, "both give the traffic"),
        ({"requests": None, "demands": {"Oslo": -1}}, "0 or more"),
        ({"requests": None, "demands": {"Oslo": 1}, "scheme": "csp"}, "no target"),
        ({"unit": 10}, "no effect"),
        ({"server_capacity": "Oslo=4"}, "Oslo, no server"),
        ({"server_capacity": 2.5}, "whole number"),
        ({"demand_hop_limits": True}, "cannot apply"),
        ({"server_cost": 1e300}, "too large"),
        ({"sites": 99}, "more than the 28 candidates"),
        ({"sheme": "csp"}, "Did you mean 'scheme'"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(ap.InputError, match=message):
        ap.solve("eu-base", **{"requests": 100, **options})


def test_server_names_may_hold_commas():
    ring = network(RING)
    ring.nodes[1].label = "Washington, DC"
    result = ap.solve(ring, servers="C, washington, dc,D", demands={"A": 1})
    assert [server.node for server in result.servers] == ["B", "C", "D"]
