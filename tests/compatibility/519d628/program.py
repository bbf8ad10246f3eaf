"""A program written against release 519d628. Never edit it. It writes to the current folder."""

import json
from pathlib import Path

import networkx as nx
import openpyxl

import anycast_protect as ap
import sndlib_io
from anycast_protect.study import run_study


def ring():
    graph = nx.cycle_graph("ABCD")
    nx.set_edge_attributes(graph, 100.0, "km")
    return graph


def orders():
    case = {"servers": "B,D", "demands": {"A": 30}, "unit": 10, "gap": 0, "threads": 1}
    today = ap.solve(ring(), modules={40: 1, 160: 3}, **case)
    assert (today.cost, today.status, today.moved) == (2, "optimal", None)
    assert sum(link.price for link in today.links) == 2
    assert all(link.needed <= link.installed + link.bought for link in today.links)
    today.write("today.json")
    later = {"modules": "40:1,160:3", "growth": 4, **case}
    assert ap.solve(ring(), installed="today.json", **later).cost == 4
    assert ap.solve(ring(), installed=today, keep_routes=True, **later).moved == 0
    assert ap.solve(ring(), installed=today, **case).cost == 0

    Path("offers.csv").write_text("source,target,km,setup_cost\nA,C,50,1\n")
    by_edge = dict.fromkeys(ring().edges, 20)
    options = {"demands": {("A", "C"): 2}, "gap": 0}
    assert ap.solve(ring(), links=["offers.csv"], link_capacity=5, **options).cost == 6
    assert ap.solve(ring(), installed=by_edge, **options).cost == 0
    assert ap.solve(ring(), cost=by_edge, estimate_km=False, **options).cost == 160
    sites = ap.solve(ring(), demands={"A": 1}, site_cost=10, keep_sites=["C"], gap=0)
    assert [server.node for server in sites.servers] == ["C"]
    # A server's capacity counts units, and a link's counts volume.
    assert ap.solve(ring(), server_capacity=3, link_capacity=30, **case).cost == 6


def designs():
    case = {"servers": ["B", "D"], "demands": {"A": 2}, "gap": 0}
    for protection in ("restoration", "reconfiguration"):
        for routing in ("integer", "single", "continuous"):
            result = ap.solve(ring(), protection=protection, routing=routing, **case)
            assert result.cost == 4 and ap.verify(result).ok
            assert all(d.failure and d.units and d.path.nodes for d in result.routes[0].detours)
    result = ap.solve(ring(), max_working_hops=1, max_working_km=100, **case)
    assert {route.source for route in result.graph_routes()} == {"A"}
    assert len(result.link_records()) == 4 and len(result.server_records()) == 2
    assert sum(record["units"] for record in result.route_records()) == 2
    result.write("plan.json")
    assert ap.load_result("plan.json").cost == 4
    found = ap.availability("plan.json", cuts_per_1000_km_year=2, repair_hours=12)
    assert found.summary() and json.dumps(found.to_dict())
    assert ap.what_if(result, ["node"]).units_exempt == {"node A": 2}
    comparison = ap.compare(ring(), protection=["restoration"], **case)
    assert comparison.rerouting_savings["restoration"].share == 0.5


def sndlib_problems():
    network = sndlib_io.from_networkx(ring())
    network.demands.append(sndlib_io.Demand("D1", "A", "C", 3.0))
    for link in network.links:
        link.modules = (sndlib_io.Module(4, 1),)
    sndlib_io.write_network(network, "ring.txt")
    model = sndlib_io.read_model("U-U-M-N-C-A-N-N")
    sndlib_io.write_model(model, "model.xml")
    result = ap.solve("ring.txt", model="model.xml")
    result.write("solution.txt")
    solution = sndlib_io.read_solution("solution.txt")
    assert result.cost == ap.load_solution(solution, "ring.txt", model).cost == 2
    assert ap.verify("solution.txt", network="ring.txt", model=model).cost == 2


def formats():
    nx.write_gml(ring(), "ring.gml")
    nx.write_gexf(ring(), "ring.gexf")
    nx.write_edgelist(ring(), "ring.edges")
    Path("ring.json").write_text(json.dumps(nx.node_link_data(ring(), edges="links")))
    Path("ring.csv").write_text("From;To;Length (km)\nA;B;100\nB;C;100\nC;D;100\nD;A;100\n")
    Path("matrix.csv").write_text(",A,B,C\nA,0,0,2\nB,0,0,0\n")
    Path("bare.csv").write_text("A,C,2\n")
    book = openpyxl.Workbook()
    book.active.append(["By the planners"])
    sheet = book.create_sheet("Traffic")
    for row in (["From", "To", "Gbps"], ["A", "C", 2]):
        sheet.append(row)
    book.save("traffic.xlsx")
    for name in ("ring.gml", "ring.gexf", "ring.edges", "ring.json", "ring.csv"):
        for demands in ("matrix.csv", "bare.csv", Path("traffic.xlsx")):
            assert ap.solve(name, demands=demands, cost="km", gap=0).cost == 800, (name, demands)
    notices = []
    network = sndlib_io.parse_network(Path("ring.csv").read_bytes(), "ring.csv", twins="keep")
    assert sndlib_io.read_demands("traffic.xlsx", network, notices)[0].value == 2 and notices

    study = 'network = "ring.csv"\ndemands = "traffic.xlsx"\nmodules = "4:1"\ngrowth = [1, 3]\n'
    Path("study.toml").write_text(study + "gap = 0\n")
    assert [row["cost"] for row in run_study("study.toml", "results", jobs=1).rows] == [4, 8]


if __name__ == "__main__":
    orders()
    designs()
    sndlib_problems()
    formats()
    print("all is well")
