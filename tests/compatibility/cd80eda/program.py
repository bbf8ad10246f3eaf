"""A program written against release cd80eda. Never edit it. It writes to the current folder."""

from pathlib import Path

import networkx as nx

import anycast_protect as ap
import sndlib_io
from anycast_protect.study import run_study


def main():
    ring = nx.cycle_graph("ABCD")
    nx.set_edge_attributes(ring, 10.0, "km")
    every_option = {
        "servers": ["B", "D"],
        "demands": {"A": 3},
        "requests": None,
        "unit": 1,
        "failures": ["link"],
        "srlg": None,
        "cost": "hops",
        "capacity": "directed",
        "max_hops": 3,
        "max_km": 30.0,
        "demand_hop_limits": False,
        "server_capacity": {"B": 3, "D": 3},
        "server_cost": 0,
        "sites": None,
        "allow_unprotected": False,
        "twins": "auto",
        "method": "auto",
        "seed": 1,
        "gap": 0,
        "time_limit": 600,
        "progress": lambda progress: len(progress) == 4,
    }
    result = ap.solve(network=ring, scheme="spr-a", protection="shared", **every_option)
    assert isinstance(result, ap.Plan)
    assert (result.cost, result.lower_bound, result.gap, result.status) == (6, 6, 0, "optimal")
    assert sum(route.units * len(route.working.links) for route in result.routes) == result.working
    assert sum(link.forward.spare + link.reverse.spare for link in result.links) == result.spare
    assert sum(server.load for server in result.servers) == 3
    assert result.to_networkx().size("capacity") == sum(result.to_igraph().es["capacity"]) == 6
    assert result.to_dict()["format_version"] == 1
    assert "Cost" in result.summary()

    for name in ("plan.json", "plan.graphml"):
        assert result.write(name, flavor="viewer") == []
        assert ap.read_plan(name).routes == result.routes
        verdict = ap.verify(name)
        assert verdict and verdict.ok and (verdict.faults, verdict.failures_replayed) == ((), 4)
    assert max(ap.what_if(result, "double-link", srlg=None).units_lost.values()) == 3

    comparison = ap.compare(ring, servers="B,D", demands={"A": 1})
    assert list(comparison.results) == ["none", "dedicated", "csp-a", "spr-a"]
    assert (comparison.saving, comparison.saving_range) == (0.5, (0.5, 0.5))
    assert ap.compare(network=ring, **every_option).results["spr-a"].cost == 6
    assert ap.solve(ring, sites=1, requests=4, server_cost="0", failures="link").cost > 0
    assert ap.info("eu-base", servers=None, twins="auto")["links"] == 41
    assert {"auto", "search", "cg", "cg-mip", "ilp", "h1", "h2"} <= ap.methods().keys()

    for wrong, kind in (
        ({"sheme": "csp"}, ap.InputError),
        ({"scheme": "csp-a", "failures": "site"}, ap.UnsupportedError),
        ({"max_hops": 1, "scheme": "csp-a"}, ap.InfeasibleError),
    ):
        try:
            ap.solve(ring, servers="B,D", demands={"A": 1}, **wrong)
        except kind as error:
            assert error.cause and error.remedy
        else:
            raise AssertionError(wrong)

    network = sndlib_io.from_networkx(ring)
    network.demands.append(sndlib_io.Demand("D1", "A", "C", 2.0))
    network.links.append(sndlib_io.Link("X", "A", "C", {}, 0, 0, 0, 0, (sndlib_io.Module(4, 1),)))
    for name in ("ring.txt", "ring.xml", "ring.graphml"):
        sndlib_io.write_network(network, name)
        assert ap.solve(ap.load_network(name), gap=0).cost == 5
    Path("demands.csv").write_text("source,units\nA,2\n")
    Path("ducts.csv").write_text("group,link\nduct,X\n")
    assert sndlib_io.read_demands("demands.csv", network)[0].volume == 2
    assert sndlib_io.read_link_groups("ducts.csv", network) == {"duct": ("X",)}

    Path("study.toml").write_text('network = "ring.txt"\nseeds = 2\ngap = 0\n')
    outcome = run_study("study.toml", "results", jobs=1)
    assert ([row["cost"] for row in outcome.rows], outcome.ran, outcome.failed) == ([5, 5], 2, 0)
    print("all is well")


if __name__ == "__main__":
    main()
