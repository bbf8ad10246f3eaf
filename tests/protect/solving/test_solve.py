"""Limits on a solve, and the choice of sites."""

import pytest

import anycast_protect as ap


@pytest.mark.parametrize("method", ["auto", "search", "cg"])
def test_servers_filled_to_the_last_unit(method):
    result = ap.solve("eu-base", requests=400, seed=1, server_capacity=80, method=method)
    assert [server.worst_load for server in result.servers] == [80] * 5


def test_a_method_that_cannot_use_the_gap_says_so():
    assert "--gap has no effect" in ap.solve("eu-base", requests=9, method="h2", gap=0.1).summary()


def test_chosen_sites_beat_the_papers_and_say_what_their_bound_covers(eu):
    chosen = ap.solve("eu-base", requests=100, seed=1, sites=5)
    assert chosen.spec.demands == eu.spec.demands
    assert chosen.cost <= eu.cost
    assert (len(chosen.servers), chosen.bound_scope, chosen.status) == (
        5,
        "chosen sites",
        "feasible",
    )
    assert "for the chosen sites only" in chosen.summary()
    few = ap.solve("eu-base", requests=100, servers="Paris,Rome,Oslo,Vienna", sites=2, gap=0.02)
    assert "for any choice of sites" in few.summary()


def test_sites_are_found_under_a_tight_hop_limit():
    result = ap.solve("eu-base", requests=100, sites=5, max_hops=3, gap=0.05)
    assert max(len(route.backup.links) for route in result.routes) <= 3


def test_a_time_limit_that_does_not_cut_in_changes_nothing():
    options = {"requests": 200, "scheme": "csp-a", "seed": 2}
    free, limited = (ap.solve("eu-dense", time_limit=limit, **options) for limit in (None, 3600))
    assert free.stop_reason == "gap reached"
    assert free.routes == limited.routes
