"""Files as planners and programs write them, each of which could pass for something else."""

import networkx as nx
import pytest
from helpers import run
from shared_files import DATA

import anycast_protect as ap

SERVERS = ["Paris", "Lyon", "Marseille", "Bordeaux"]


@pytest.fixture(autouse=True)
def among_the_files(monkeypatch):
    monkeypatch.chdir(DATA / "traps")


def units(result):
    return sum(demand.units for demand in result.spec.demands)


@pytest.mark.parametrize(
    ("network", "options"),
    [
        ("operator.xlsx", {}),
        ("operator.xlsx", {"demands": "operator.xlsx", "servers": SERVERS}),
        ("operator.xlsx#Links", {"demands": "operator.xlsx#traffic", "nodes": "operator.xlsx"}),
    ],
)
def test_a_planners_workbook(network, options):
    result = ap.solve(network, unit=10, **options)
    assert units(result) == 318
    assert [server.node for server in result.servers] == sorted(
        SERVERS, key=[node.id for node in result.network.nodes].index
    )
    paris = result.network.nodes[0]
    assert (result.network.coordinates, paris.x, paris.y) == ("geographic", 2.35, 48.86)
    assert result.spec.links[0].km == 265
    line = "318 units in 16 demands, from operator.xlsx, sheet 'Traffic', column 'Gb/s'"
    assert line in result.summary()


def test_sheets_in_every_command(tmp_path):
    parts = ["operator.xlsx#Links", "--nodes", "operator.xlsx#Cities"]
    assert "Servers      Paris" in run("info", *parts).stdout
    run("convert", *parts, tmp_path / "net.graphml")
    assert nx.read_graphml(tmp_path / "net.graphml").nodes["Lyon"]["latitude"] == 45.76
    run("compare", *parts, "--demands", "operator.xlsx#Traffic", "--unit", 100)
    book = (DATA / "traps/operator.xlsx").as_posix()
    (tmp_path / "study.toml").write_text(
        f'network = ["{book}", "{book}#Links"]\nnodes = "{book}#Cities"\n'
        f'demands = ["{book}#Traffic", "{book}#Links"]\nunit = 10\n'
    )
    from anycast_protect.study import run_study

    rows = run_study(tmp_path / "study.toml", tmp_path / "out", jobs=1).rows
    assert [row["cost"] is not None for row in rows] == [True, False, True, False]
    assert f"{book}, sheet 'Links', row 1" in rows[1]["error"]


@pytest.mark.parametrize(
    ("network", "demands", "expected"),
    [
        ("net.csv", "id-column.csv", [3, 4]),
        ("numbered.csv", "numbered-demands.csv", [4, 10, 20]),
        ("net.csv", "hidden-sheet.xlsx", [1, 2, 3, 5]),
        ("net.csv", "names-on-top.csv", [1, 2, 3, 4, 5, 6]),
        ("net.csv", "merged-target.xlsx", [3, 5]),
    ],
)
def test_traffic(network, demands, expected):
    result = ap.solve(network, demands=demands)
    assert sorted(demand.units for demand in result.spec.demands) == expected


def test_a_merged_duct():
    assert ap.solve("net.csv", demands="one.csv", links="merged-srlg.xlsx", cost="km").cost == 120


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"demands": "formula-matrix.xlsx"}, "B3, B4, C4. Open the file in a spreadsheet program"),
        ({"links": "error-cells.xlsx"}, "C2 (#REF!), C3 (#REF!)"),
        ({"demands": "text-thousands.xlsx"}, "row 2: the units cell is '1.200', which could have"),
        ({"links": "dirty-km.csv"}, "the km cell is 'about 430', which is not a number. Give"),
        ({"demands": "far-row.xlsx"}, "beyond the end of any sheet"),
        ({"demands": "net.csv"}, "Ids, lengths and coordinates are no volumes"),
        ({"demands": "one.csv#Traffic"}, "no .xlsx workbook, so it has no sheet 'Traffic'"),
        ({"demands": "operator.xlsx#Trafic"}, "Did you mean 'Traffic'? Its sheets are Cities, L"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(ap.InputError) as caught:
        ap.solve("net.csv", **{"demands": "one.csv"} | options)
    assert message in str(caught.value)


def test_a_misspelt_city(tmp_path):
    summary = ap.solve("typo.csv", demands="one.csv", scheme="csp").summary()
    assert summary.startswith("Note: Check the name 'Bermen': it occurs only once (line 6) and is")
    (tmp_path / "nodes.csv").write_text("city\nKiel\nBonn\nUlm\nBremen\n")
    with pytest.raises(ap.InputError, match=r"line 6: the node 'Bermen' is not.*mean 'Bremen'"):
        ap.solve("typo.csv", demands="one.csv", nodes=tmp_path / "nodes.csv")


@pytest.mark.parametrize(
    ("name", "links"),
    [
        ("nested-edges.gexf", {"L1": "Kiel Bonn", "L2": "Bonn Ulm", "L3": "Ulm Kiel"}),
        ("nested-ids.gexf", {"ab": "a b", "ac": "a c", "bc": "b c"}),
        ("edges-and-links.json", {"L1": "Kiel Bonn", "L2": "Bonn Ulm"}),
        ("igraph-inf.gml", {"L1": "1 0", "L2": "2 1", "L3": "2 0"}),
        ("one-line.gml", {"L1": "1 2", "L2": "2 3", "L3": "3 1"}),
        ("int-then-float.gexf", {"L1": "Kiel Bonn", "L2": "Kiel Ulm", "L3": "Bonn Ulm"}),
        ("null-value.gexf", {"L1": "Kiel Bonn", "L2": "Bonn Ulm", "L3": "Kiel Ulm"}),
        ("index-links.json", {"L1": "Kiel Bonn", "L2": "Bonn Ulm", "L3": "Ulm Kiel"}),
        ("text-and-number-ids.json", {"L1": "1 2", "L2": "2 3", "L3": "3 1"}),
        ("self.json", {"L1": "a b", "L2": "c b", "L3": "a c"}),
        ("cytoscape.json", {"L1": "Kiel Bonn", "L2": "Kiel Ulm", "L3": "Bonn Ulm"}),
        ("east-west.csv", {"L1": "Kiel Bonn", "L2": "Bonn Ulm", "L3": "Ulm Kiel"}),
    ],
)
def test_networks(name, links, tmp_path):
    network = ap.load_network(name)
    assert {k.id: f"{k.source} {k.target}" for k in network.links} == links
    assert len(network.nodes) == 3
    result = ap.solve(network, requests=2, allow_unprotected=True)
    result.write(tmp_path / "plan.graphml")
    assert len(result.to_networkx()) == result.to_igraph().vcount() == 3


def test_values_that_other_readers_drop():
    with pytest.raises(ap.InfeasibleError):
        ap.solve("bare-attvalue.gexf", demands="one.csv")
    assert ap.solve("igraph-length.gml", demands="one.csv", cost="km").cost == 3_000
    assert ap.solve("int-then-float.gexf", demands="one.csv", cost="km").cost == 1_470.5
    limited = ap.solve("igraph-inf.gml", demands="one.csv", link_capacity="capacity")
    assert [link.limit for link in limited.spec.links] == [None, 10, 10]


@pytest.mark.parametrize("volume", [25, 2_500_000_000])
def test_the_bound_with_large_numbers(volume):
    modules = {volume * 2 // 5: 1, volume * 8 // 5: 3}
    traffic = "bits.csv" if volume > 25 else {("Kiel", "Ulm"): volume}
    result = ap.solve("net.csv", demands=traffic, modules=modules)
    assert (result.cost, result.lower_bound) == (8, 8)
