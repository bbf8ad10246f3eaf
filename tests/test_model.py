"""What the options mean, on networks small enough to work out by hand."""

import pytest
from helpers import network

import anycast_protect as ap
from sndlib_io import Demand, Node

RING = "AB BC CD DA"


def units(result):
    return {(d.source, d.target): d.units for d in result.spec.demands}


def test_relocation_saves_the_way_round_the_ring():
    options = {"servers": "B,D", "demands": {"A": 3}}
    assert ap.solve(network(RING), scheme="spr-a", **options).cost == 6
    assert ap.solve(network(RING), scheme="csp-a", **options).cost == 12


def test_the_default_scheme_follows_the_servers():
    assert ap.solve(network(RING), demands={("A", "C"): 1}).scheme == "csp"
    assert ap.solve(network(RING), demands={("A", "C"): 1}, servers="B").scheme == "spr-a"


def test_local_demand_is_free_until_its_site_can_fail():
    options = {"servers": "A,B", "demands": {"A": 5}}
    assert ap.solve(network(RING), **options).cost == 0
    result = ap.solve(network(RING), failures="site", **options)
    assert result.cost == 5
    assert [(s.load, s.worst_load) for s in result.servers] == [(5, 5), (0, 5)]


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


def test_symmetric_circuits_take_both_directions():
    result = ap.solve(network(RING), demands={("A", "B"): 1, ("B", "A"): 2}, capacity="symmetric")
    assert all(link.forward == link.reverse for link in result.links)
    assert result.cost == 2 * 3 * 4


def test_shared_risks_from_the_attribute_and_from_a_file(tmp_path):
    options = {"servers": "B", "demands": {"A": 1}}
    assert ap.solve(network("AB AB AC CB"), **options).cost == 2
    assert ap.solve(network("AB AB AC CB", srlg=["duct; x", "duct", "", None]), **options).cost == 3
    (tmp_path / "risks.csv").write_text("group,link\nduct,L0\nduct,L1\n")
    assert ap.solve(network("AB AB AC CB"), srlg=tmp_path / "risks.csv", **options).cost == 3


def test_a_bridge_is_named_and_can_be_excused():
    spur, options = network("SA AB BT AT"), {"servers": "T", "demands": {"S": 2, "B": 1}}
    with pytest.raises(ap.InfeasibleError, match=r"S: cut off .* link L0 \(S - A, a bridge\)"):
        ap.solve(spur, **options)
    result = ap.solve(spur, allow_unprotected=True, **options)
    assert {route.exposed for route in result.routes if route.source == "S"} == {("link L0",)}
    assert ap.what_if(result, "link").units_lost == {"link L0 (S - A)": 2}
    assert "S (2 units): link L0 (S - A)" in result.summary()


def test_a_protectable_server_is_preferred_to_a_nearer_one_behind_a_bridge():
    result = ap.solve(network(RING + " AT"), servers="C,T", demands={"A": 1}, scheme="csp-a")
    assert result.routes[0].working.nodes[-1] == "C"


def test_a_source_without_connection_is_named_and_can_be_left_out():
    islands, options = network(RING + " XY"), {"servers": "B", "demands": {"A": 1, "X": 4}}
    with pytest.raises(ap.InfeasibleError, match="X: no connection to any server"):
        ap.solve(islands, **options)
    result = ap.solve(islands, allow_unprotected=True, **options)
    assert [(d.source, d.units) for d in result.unserved] == [("X", 4)]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"max_hops": 2}, r"Barcelona: no route within 2 hop\(s\) survives"),
        ({"max_km": 300}, "Athens: no path to any server within 300 km"),
        ({"server_capacity": 10}, "100 units must be served, but .*Zurich hold only 50"),
        ({"server_capacity": 30, "sites": 3}, r"any 3 site\(s\) hold at most 90"),
        ({"server_capacity": 21, "failures": "site"}, "when Berlin is lost"),
    ],
)
def test_impossible_limits_name_the_source_or_site(options, message):
    with pytest.raises(ap.InfeasibleError, match=message):
        ap.solve("eu-base", requests=100, **options)


@pytest.mark.parametrize("method", ["auto", "search", "cg", "ilp"])
def test_a_site_too_small_for_the_sources_within_reach_is_named(method):
    options = {"demands": {"A": 2}, "servers": "L,B", "max_hops": 1, "server_capacity": "9,L=1"}
    with pytest.raises(ap.InfeasibleError, match="L would need 2 units and holds 1"):
        ap.solve(network("AL AL AX XB XB"), method=method, **options)


@pytest.mark.parametrize("method", ["auto", "search", "cg"])
def test_servers_filled_to_the_last_unit(method):
    result = ap.solve("eu-base", requests=400, seed=1, server_capacity=80, method=method)
    assert [server.worst_load for server in result.servers] == [80] * 5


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


def test_a_method_that_cannot_use_the_gap_says_so():
    assert "--gap has no effect" in ap.solve("eu-base", requests=9, method="h2", gap=0.1).summary()


def test_chosen_sites_beat_the_papers_and_say_what_their_bound_covers(eu):
    chosen = ap.solve("eu-base", requests=100, seed=1, sites=5)
    assert units(chosen) == units(eu)
    assert chosen.cost <= eu.cost
    assert (len(chosen.servers), chosen.bound_scope, chosen.status) == (
        5,
        "chosen sites",
        "feasible",
    )
    assert "for the chosen sites only" in chosen.summary()
    few = ap.solve("eu-base", requests=100, servers="Paris,Rome,Oslo,Vienna", sites=2, gap=0.02)
    assert "for any choice of sites" in few.summary()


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


def test_sites_are_found_under_a_tight_hop_limit():
    result = ap.solve("eu-base", requests=100, sites=5, max_hops=3, gap=0.05)
    assert max(len(route.backup.links) for route in result.routes) <= 3


def test_server_names_may_hold_commas():
    ring = network(RING)
    ring.nodes[1].label = "Washington, DC"
    result = ap.solve(ring, servers="C, washington, dc,D", demands={"A": 1})
    assert [server.node for server in result.servers] == ["B", "C", "D"]


def test_a_time_limit_that_does_not_cut_in_changes_nothing():
    options = {"requests": 200, "scheme": "csp-a", "seed": 2}
    free, limited = (ap.solve("eu-dense", time_limit=limit, **options) for limit in (None, 3600))
    assert free.stop_reason == "gap reached"
    assert free.routes == limited.routes
