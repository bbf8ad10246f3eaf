"""networkx, igraph and topohub."""

import copy
import sys

import igraph
import networkx as nx
import numpy as np
import pytest

from sndlib_io import (
    InputError,
    Link,
    Node,
    from_igraph,
    from_networkx,
    read_network,
    to_igraph,
    to_networkx,
)


@pytest.mark.parametrize("parallel", [False, True])
@pytest.mark.parametrize("coordinates", ["geographic", "pixel"])
def test_round_trips(rhine, tmp_path, parallel, coordinates):
    network = rhine()
    network.coordinates = coordinates
    if parallel:
        network.links.append(Link("L4", "Bonn", "Köln"))
    graph = to_networkx(network)
    assert graph.is_multigraph() == parallel
    assert from_networkx(graph) == network
    assert from_igraph(to_igraph(network)) == network
    nx.write_graphml(graph, tmp_path / "networkx.graphml")
    assert read_network(tmp_path / "networkx.graphml") == network
    to_igraph(network).write_graphml(str(tmp_path / "igraph.graphml"))
    assert read_network(tmp_path / "igraph.graphml").demands == network.demands


def test_callers_graph_is_read_and_left_alone():
    graph = nx.Graph(name="grid")
    graph.add_node((0, 0), label="Ulm", pos=np.array([1.0, 2.0]), demand=np.int64(3), note=None)
    graph.add_edge((0, 0), 1, weight=np.float32(0.5), id="fibre")
    graph.add_edge(1, "1")
    before = repr(copy.deepcopy((graph.graph, graph.nodes(data=True), graph.edges(data=True))))
    network = from_networkx(graph)
    assert repr((graph.graph, graph.nodes(data=True), graph.edges(data=True))) == before
    assert network.name == "grid"
    assert network.nodes == [Node("(0, 0)", "Ulm", 1, -2, {"demand": 3}), Node("1"), Node("1_2")]
    assert type(network.nodes[0].attributes["demand"]) is int
    back = to_networkx(network)
    assert list(back) == [(0, 0), 1, "1"]
    expected = {"link_id": "fibre", "link_source": (0, 0), "link_order": 0, "weight": 0.5}
    assert back.edges[1, (0, 0)] == expected
    assert from_networkx(back) == network


def test_two_way_digraph_is_merged():
    assert len(from_networkx(nx.cycle_graph(4).to_directed()).links) == 4


def test_removed_link_takes_its_paths_along(rhine):
    graph = to_networkx(rhine())
    graph.remove_edge("Mainz", "Bonn")
    network = from_networkx(graph)
    assert [path.id for path in network.demands[0].paths] == ["P1"]
    assert "1 admissible path" in network.notices[0]


def test_igraph_missing_values():
    graph = igraph.Graph([(0, 1)])
    graph.vs["name"] = ["A", "B"]
    graph.vs["lon"], graph.vs["lat"] = [7.0, float("nan")], [50.0, None]
    network = from_igraph(graph)
    assert network.nodes == [Node("A", x=7, y=50), Node("B")]
    assert graph.vs["name"] == ["A", "B"]
    graph.vs["name"] = ["A", "A"]
    assert [(node.id, node.label) for node in from_igraph(graph).nodes] == [("0", "A"), ("1", "A")]


def test_wrong_kind_of_graph():
    with pytest.raises(InputError, match="not a networkx graph"):
        from_networkx(igraph.Graph())
    with pytest.raises(InputError, match="not an igraph graph"):
        from_igraph(nx.Graph())


@pytest.mark.parametrize(
    ("key", "expected"),
    [
        ("sndlib/germany50", (50, 88, 662, "geographic")),
        ("sndlib/india35", (35, 80, 595, "pixel")),
        ("topozoo/abilene", (11, 14, 0, "geographic")),
        ("gabriel/25/0", (25, 40, 0, "pixel")),
    ],
)
def test_topohub(key, expected):
    pytest.importorskip("topohub")
    network = read_network(f"topohub:{key}")
    counts = len(network.nodes), len(network.links), len(network.demands)
    assert (*counts, network.coordinates) == expected


def test_unknown_topohub_name():
    pytest.importorskip("topohub")
    with pytest.raises(InputError, match="Did you mean 'sndlib/polska'"):
        read_network("topohub:polska")


def test_topohub_not_installed(monkeypatch):
    monkeypatch.setitem(sys.modules, "topohub", None)
    with pytest.raises(InputError, match="pip install topohub"):
        read_network("topohub:sndlib/polska")
