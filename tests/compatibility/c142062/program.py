"""A program written against release c142062. Never edit it. It writes to the current folder."""

import json
from pathlib import Path

import networkx as nx
import openpyxl

import anycast_protect as ap

PAIR = {"scheme": "csp", "demands": {("A", "C"): 2}, "gap": 0}


def ring():
    graph = nx.cycle_graph("ABCD")
    nx.set_edge_attributes(graph, 100.0, "km")
    return graph


def services_and_periods():
    case = {
        "servers": ["C"],
        "services": {"video": {"down": 3}, "bulk": {"protection": "preemptible"}},
        "periods": ["day", "night"],
        "demands": {"video": {"A": {"day": 1, "night": 2}}, "bulk": {"A": {"day": 2}}},
        "gap": 0,
    }
    result = ap.solve(ring(), **case)
    assert (result.cost, result.status, result.scheme) == (32, "optimal", "spr-a")
    assert {(r.service, r.period) for r in result.routes} == {
        (r.service, r.period) for r in result.graph_routes()
    }
    assert [record["service"] for record in result.service_records()] == ["video", "bulk"]
    assert {link.forward.sized_in for link in result.links} <= {"day", "night"}
    document = result.to_dict()
    assert (document["format_version"], document["periods"]) == (5, ["day", "night"])
    assert document["moved_between_periods"] == result.moved_between_periods
    assert [service["down"] for service in document["services"]] == [3, 0]
    assert all("needed_in_night" in data for *_, data in result.to_networkx().edges(data=True))
    comparison = ap.compare(ring(), **case)
    assert comparison.joint_saving.share > 0 and comparison.period_saving.share >= 0


def wavelengths():
    result = ap.solve(
        ring(), wavelengths="fewest", reach_km=150, capacity="symmetric", certificate=True, **PAIR
    )
    assert (result.cost, result.wavelengths, result.wavelengths_bound) == (16, 2, 2)
    for route in result.routes:
        assert len(route.lightpaths) == route.units and len(route.working.regenerators) == 1
        assert all(len(own.working) == len(own.backup) == 2 for own in route.lightpaths)
    assert {record["wavelength"] for record in result.lightpath_records()} == {1, 2}
    document = result.to_dict()
    assert (document["wavelength_limit"], document["reach_km"]) == ("fewest", 150)
    verdict = ap.verify(document)
    assert verdict.ok and verdict.proven_wavelengths_bound <= 2
    result.write("gnpy", flavor="gnpy")
    assert json.loads(Path("gnpy/topology.json").read_text())["elements"]
    assert len(json.loads(Path("gnpy/normal.json").read_text())["path-request"]) == 4
    assert len(list(Path("gnpy").glob("failure-*.json"))) == 4
    assert result.plot_spectrum().figure is not None


def certificates():
    ap.solve(ring(), certificate=True, **PAIR).write("certified.graphml")
    verdict = ap.verify("certified.graphml")
    assert (verdict.ok, verdict.proven_bound, verdict.bound_checked) == (True, 8, True)
    verdict = ap.verify(ap.solve(ring(), **PAIR))
    assert (verdict.ok, verdict.proven_bound, verdict.bound_checked) == (True, None, False)


def handing_over():
    Path("ring.csv").write_text("source,target,km\nA,B,100\nB,C,100\nC,D,100\nD,A,100\n")
    Path("places.csv").write_text("name,latitude,longitude,server\nA,50,7,no\nC,51,8,yes\n")
    Path("north.csv").write_text("source,volume\nA,20\n")
    Path("south.csv").write_text("source,volume\nB,10\n")
    Path("case.toml").write_text(
        'network = "ring.csv"\nnodes = "places.csv"\ndemands = "north.csv"\n'
        'unit = 10\nmodules = "40:3"\ngap = 0\n'
    )
    assert ap.load_network("ring.csv", nodes="places.csv").nodes[0].y == 50
    assert ap.info("ring.csv", nodes=["places.csv"])["servers"] == ["C"]
    today = ap.solve("case.toml")
    later = ap.solve("case.toml", demands=["north.csv", "south.csv"], growth=2)
    assert (today.cost, later.cost) == (12, 21)
    today.write("order.xlsx")
    book = openpyxl.load_workbook("order.xlsx")
    assert book.sheetnames == ["Order", "Links", "Nodes", "Routes", "Options"]

    assert ap.diff(today, today).same
    difference = ap.diff(today, later)
    assert not difference.same and difference.summary() and difference.moved <= 2
    assert difference.to_dict()["new"]["cost"] == 21 and not difference.retuned
    difference.write("changes.svg")

    outcome = ap.what_if(today, fail=[("A", "B"), "A,D"])
    assert len(outcome.named) == 2 and list(outcome.units_lost.values()) == [2]
    assert all(loss.reason == "no path" and loss.cause for loss in outcome.losses)


if __name__ == "__main__":
    services_and_periods()
    wavelengths()
    certificates()
    handing_over()
    print("all is well")
