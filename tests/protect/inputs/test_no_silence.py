"""Inputs that are easy to misread, and changes to the traffic that must be told."""

import numpy as np
import pytest
from helpers import network
from shared_files import CORPUS, DATA, needs_shared

import anycast_protect as ap
from sndlib_io import Demand, Node

INPUTS = DATA / "inputs"
RING = "AB BC CD DA"


def solve(name, **options):
    return ap.solve(INPUTS / f"{name}.graphml", **{"servers": "a", "requests": 6, **options})


def notes(result):
    return "\n".join(result.notices)


def test_a_dear_link():
    result = ap.solve(INPUTS / "dear-link.graphml", cost="price")
    assert result.lower_bound <= result.cost == 8050


@pytest.mark.parametrize(
    ("name", "demands", "units", "notice"),
    [
        ("id-column.csv", 2, 500, "Not used: 'demand_id'"),
        ("matrix.csv", 6, 16, "traffic matrix"),
        ("volume-header.csv", 1, 100, "'Gbps'"),
        ("demands.xlsx", 2, 15, ""),
    ],
)
def test_demand_tables(name, demands, units, notice):
    result = ap.solve(INPUTS / "ring.txt", demands=INPUTS / name, scheme="csp")
    assert (len(result.spec.demands), sum(d.units for d in result.spec.demands)) == (demands, units)
    assert notice in notes(result)


def test_an_id_beside_a_name():
    result = ap.solve(INPUTS / "ring.txt", demands=INPUTS / "id-and-name.csv", servers="Ulm")
    assert [(demand.source, demand.units) for demand in result.spec.demands] == [("Kiel", 3)]


def test_shared_risks():
    listed = solve("srlg-list")
    assert (listed.cost, listed.spec.groups) == (
        19,
        {"1": ("L1",), "2": ("L1", "L5"), "5": ("L5",)},
    )
    assert solve("srlg-none").spec.groups == {"x": ("L2",), "y": ("L3",)}
    table = ap.solve(INPUTS / "ring.txt", srlg=INPUTS / "srlg-columns.csv")
    assert table.spec.groups == {"duct": ("L1", "L6")}


def test_groups_of_one_name_are_one_wherever_they_come_from():
    mesh = network("AB AB AB AB", SRLG=["Duct", "duct-1", "duct_01", None])
    result = ap.solve(mesh, demands={("A", "B"): 1}, srlg={"DUCT": ["l3"]})
    assert result.spec.groups["Duct"] == ("L0", "L3")
    assert "differ only slightly are kept apart: 'duct-1' and 'duct_01'" in notes(result)


def test_names():
    numbered = solve("number-labels", servers="1")
    assert numbered.servers[0].node == "1"
    assert "Another node has the label '1': its id is '0'" in notes(numbered)
    assert solve("hidden-names", servers="Cole").servers[0].node == "c"


def test_lengths():
    assert [k.km for k in solve("hex-floats", cost="km").spec.links] == [10.5, 11.5, 12.5, 13.5]
    assert all(link.km > 0 for link in solve("added-coordinates", cost="km").spec.links)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("entity.graphml", "line 5: the entity 'ouml'"),
        ("planner.n2p", "Net2Plan"),
        ("matrix.csv", "goes with --demands"),
        ("junction.graphml", r"1 node: d \(None\).*--estimate-km"),
    ],
)
def test_refusals_name_the_cause(name, message):
    with pytest.raises(ap.InputError, match=message):
        ap.solve(INPUTS / name, servers="a", requests=6, cost="km")


def test_estimated_lengths_are_marked(tmp_path):
    result = solve("junction", cost="km", estimate_km=True)
    links = result.spec.links
    assert [link.km_estimated for link in links] == [False, False, True, True]
    assert links[2].km == pytest.approx(links[3].km) == pytest.approx(177.6, abs=0.1)
    assert "estimates, and likely too short: L3 (178 km), L4 (178 km)" in notes(result)
    assert "junction(s) or external node(s)" in notes(result)
    for name in ("plan.json", "plan.graphml"):
        result.write(tmp_path / name)
        assert ap.read_plan(tmp_path / name).spec == result.spec
    assert "no effect" in notes(solve("junction", estimate_km=True))


def test_estimates_cross_the_date_line_and_need_an_anchor():
    ring = network("AB BC CD DA XY")
    ring.coordinates = "geographic"
    ring.nodes[0], ring.nodes[2] = Node("A", x=179, y=0), Node("C", x=-179, y=0)
    options = {"demands": {("A", "C"): 1}, "cost": "km", "estimate_km": True}
    with pytest.raises(ap.InputError, match=r"2 nodes: X, Y.*cannot place"):
        ap.solve(ring, **options)
    ring.links.pop()
    assert ap.solve(ring, **options).cost == pytest.approx(4 * 111.2, abs=0.1)


@needs_shared
@pytest.mark.parametrize("name", ["Geant2012", "Interoute", "Cogentco"])
def test_estimates_on_the_zoo(name):
    options = {"servers": "0,9", "requests": 20, "allow_unprotected": True, "method": "h2"}
    result = ap.solve(
        CORPUS / f"graphml/zoo-{name}.graphml", cost="km", estimate_km=True, **options
    )
    assert 0 < sum(link.km_estimated for link in result.spec.links) < len(result.links) / 2


def test_rounding_is_told_in_figures():
    result = ap.solve(network(RING), servers="D", demands={"A": 2000, "B": 365}, unit=1400)
    assert "a volume of 2,365 became 4,200 (+77.6%), in 3 units" in notes(result)


def test_pooling_says_how_much_became_local():
    result = ap.solve(network(RING), servers="B", demands={("A", "B"): 6, ("A", "C"): 2})
    assert "Of 8, 3 (37.5%) starts at servers" in notes(result)


def test_exempt_units_are_counted():
    options = {"servers": "C", "demands": {"A": 3, "B": 1}, "scheme": "csp-a"}
    result = ap.solve(network(RING), failures="link,node", **options)
    assert "source or destination, and are lost with it: up to 4 of 4, at C" in notes(result)
    assert ap.what_if(result, "node").units_exempt == {"node C": 4, "node A": 3, "node B": 1}


def test_unused_capacity_and_traffic_are_told():
    ring = network(RING)
    ring.links[0].preinstalled_capacity = ring.links[1].preinstalled_capacity = 40
    ring.demands, ring.nodes[0].attributes = [Demand("D", "A", "C", 1)], {"demand": 2}
    told = notes(ap.solve(ring))
    assert "pre-installed capacity (80 on 2 links) is not used" in told
    assert "and not the node attribute 'demand'" in told


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demands": np.ones((4, 4))}, r"type ndarray.*\(source, target\): volume"),
        ({"demands": [[0, 1], [1, 0]]}, "type list"),
        ({"requests": 1, "srlg": 7}, "type int"),
        ({"requests": 1, "servers": 7}, "type int"),
        ({"requests": 1, "server_cost": [1, 2]}, "type list"),
        ({"requests": 1, "cost": None}, "hops, km"),
        ({"requests": 1, "scheme": np.ones(2)}, "not known"),
        ({"requests": 1, "failures": "link,srlg"}, "--srlg FILE"),
    ],
)
def test_values_of_the_wrong_kind(options, message):
    with pytest.raises(ap.InputError, match=message):
        ap.solve(network(RING), **options)
