"""Opposite twins, parallel links and loops."""

import networkx as nx
import pytest

from sndlib_io import InputError, from_networkx, read_network


def native(*links, paths=""):
    rows = "\n".join(f"{name} ( {name[0]} {name[1]} ) 0 0 0 {cost} ( )" for name, cost in links)
    return (
        f"NODES ( A B C )\nLINKS (\n{rows}\n)\nDEMANDS ( D ( C A ) 1 1 UNLIMITED )\n"
        f"ADMISSIBLE_PATHS ( {paths} )"
    )


BOTH_WAYS = native(("AB", 1), ("BC", 1), ("BA", 2), ("CB", 1), paths="D ( P ( CB BA ) )")
PARTLY = native(("AB", 1), ("BA", 1), ("BC", 1))


def ids(network):
    return [link.id for link in network.links]


def test_twins_become_one_link(parse):
    network = parse(BOTH_WAYS)
    assert ids(network) == ["AB", "BC"]
    assert network.demands[0].paths[0].links == ("BC", "AB")
    [notice] = network.notices
    assert "--twins keep" in notice
    assert "setup cost (1 pair)" in notice


def test_some_opposite_links_are_parallel_links(parse):
    network = parse(PARTLY)
    assert ids(network) == ["AB", "BA", "BC"]
    assert "--twins merge" in network.notices[0]


def test_option_overrides_the_guess(parse):
    assert len(parse(BOTH_WAYS, twins="keep").links) == 4
    assert ids(parse(PARTLY, twins="merge")) == ["AB", "BC"]
    with pytest.raises(InputError, match="auto, merge or keep"):
        parse(PARTLY, twins="yes")


def test_parallel_pairs_stay_apart(parse):
    assert ids(parse(native(("AB1", 1), ("AB2", 1), ("BA1", 1), ("BA2", 1)))) == ["AB1", "AB2"]


@pytest.mark.parametrize("extension", ["txt", "xml", "graphml"])
def test_written_links_are_not_merged_again(parse, written, extension):
    network = parse(BOTH_WAYS, twins="keep")
    assert read_network(written(network, extension)) == network


def test_loop_is_left_out_of_links_and_paths(parse):
    network = parse(native(("CC", 1), ("CA", 1), paths="D ( P ( CC CA ) )"))
    assert ids(network) == ["CA"]
    assert network.demands[0].paths[0].links == ("CA",)
    assert "1 loop" in network.notices[0]


def test_street_map_merges_two_way_roads_only(tmp_path):
    graph = nx.MultiDiGraph(crs="epsg:4326")
    graph.add_nodes_from((n, {"x": f"13.{n}", "y": "52.5"}) for n in (1, 2, 3))
    for source, target, way, oneway in [
        (1, 2, "a", "False"),
        (1, 2, "b", "False"),
        (2, 1, "b", "False"),
        (2, 1, "a", "False"),
        (2, 3, "c", "True"),
        (3, 2, "d", "True"),
        (3, 3, "e", "False"),
    ]:
        graph.add_edge(source, target, osmid=way, oneway=oneway)
    nx.write_graphml(graph, tmp_path / "streets.graphml")
    for network in (from_networkx(graph), read_network(tmp_path / "streets.graphml")):
        assert [link.attributes["osmid"] for link in network.links] == ["a", "b", "c", "d"]
        assert "differ" not in network.notices[1]
        assert (network.coordinates, network.nodes[0].y) == ("geographic", 52.5)
