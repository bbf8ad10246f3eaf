"""How far routes go, and limits on working paths."""

from dataclasses import replace

import pytest
from helpers import network, read_csv

import anycast_protect as ap

RING = network("AS AB BS", km=[400, 100, 100])
CASE = {"servers": "S", "demands": {"A": 1, "B": 3}, "gap": 0}


def test_the_summary_the_json_and_the_table(tmp_path):
    plan = ap.solve(RING, **CASE, max_working_hops=1)
    lines = [line.split() for line in plan.summary().splitlines()]
    assert ["Working", "175", "400", "0.88", "2.00"] in lines
    assert ["Backup", "425", "500", "2.12", "2.50"] in lines
    assert (
        "1 unit (25.0%) on working paths over 1.5 times the way to the nearest site"
        in plan.summary()
    )
    assert plan.to_dict()["path_lengths"]["working"] == {
        "mean_km": 175,
        "worst_km": 400,
        "mean_delay_ms": 0.875,
        "worst_delay_ms": 2,
    }
    plan.write(tmp_path / "routes.csv")
    row = read_csv(tmp_path / "routes.csv")[0]
    figures = ("working_km", "working_delay_ms", "backup_km", "backup_delay_ms", "shortest_km")
    assert [float(row[name]) for name in figures] == [400, 2, 200, 1, 200]


@pytest.mark.parametrize("km", [[400, None, 100], [400, "far", 100]])
def test_an_unknown_length_is_left_out_and_said_to_be(km):
    plan = ap.solve(network("AS AB BS", km=km), **CASE, max_working_hops=1)
    assert [(r["working_km"], r["backup_km"]) for r in plan.route_records()] == [
        (400, None),
        (100, None),
    ]
    assert "1 link of unknown length" in plan.summary()


def test_without_lengths_nothing_is_made_up():
    plan = ap.solve(network("AS AB BS"), servers="S", demands={"A": 1, "S": 1})
    assert "km" not in plan.summary() and plan.to_dict()["path_lengths"] == {}
    assert {record["working_km"] for record in plan.route_records()} == {None}


def test_the_routes_table_names_nodes_one_way():
    graph = network("AB BC CD DB")
    for node in graph.nodes:
        node.label = f"Town {node.id}"
    options = {"failures": "link,node", "allow_unprotected": True}
    (row,) = ap.solve(graph, demands={("A", "C"): 1}, **options).route_records()
    assert (row["source"], row["target"], row["server"]) == ("Town A", "Town C", "Town C")
    assert row["working_path"].startswith("Town A > Town B > ")
    assert row["exposed"] == "link L0; node Town B"


def test_a_working_limit_leaves_the_backup_free():
    plan = ap.solve(RING, **CASE, max_working_km=200)
    assert [(r.working.nodes, r.backup.nodes) for r in plan.routes] == [
        (("A", "B", "S"), ("A", "S")),
        (("B", "S"), ("B", "A", "S")),
    ]
    assert plan.to_dict()["format_version"] == 4
    assert ap.read_plan(plan.to_dict()).spec == ap.read_plan(plan.to_networkx()).spec == plan.spec
    for tighter in ({"max_working_km": 199}, {"max_working_hops": 1}):
        faults = ap.verify(replace(plan, spec=replace(plan.spec, **tighter))).faults
        assert len(faults) == 1 and "route of A: the working path" in faults[0]


def test_a_source_beyond_the_working_limit():
    with pytest.raises(ap.InfeasibleError, match="A: no path to any server within 150 km"):
        ap.solve(RING, **CASE, max_working_km=150)
    plan = ap.solve(RING, **CASE, max_working_km=150, allow_unprotected=True)
    assert [demand.source for demand in plan.unserved] == ["A"]


def test_what_cannot_keep_a_working_limit_says_so():
    with pytest.raises(ap.UnsupportedError, match="working paths alone"):
        ap.solve(RING, **CASE, max_working_hops=1, method="h2")
    earlier = ap.solve(RING, **CASE, max_working_hops=1)
    with pytest.raises(ap.InfeasibleError, match="longer than the limit"):
        ap.solve(RING, **CASE, max_working_km=200, installed=earlier, keep_routes=True)
