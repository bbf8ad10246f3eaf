"""What cannot be protected or served is named, and can be excused."""

import pytest
from helpers import network

import anycast_protect as ap

RING = "AB BC CD DA"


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
