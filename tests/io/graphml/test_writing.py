"""The GraphML that we write: as a record, and as a picture."""

import re
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from shared_files import CORPUS, needs_shared

from sndlib_io import (
    Demand,
    Link,
    LinkStyle,
    Network,
    Node,
    NodeStyle,
    from_igraph,
    from_networkx,
    read_network,
    write_network,
)

FLAVORS = pytest.mark.parametrize("flavor", ["viewer", "plain"])
AWKWARD = ["weight", "Size", "x", "id", "label", "input_x", "input_a", "json:a", "link_id", "key"]
AWKWARD += ["sndlib_id", "shape_type", "name", "a b", "1", "01", "_x0041_", "_x0041\0", "<&\"'>"]

names = st.sampled_from(AWKWARD) | st.text(st.characters(), min_size=1, max_size=4)
finite = st.floats(allow_nan=False, allow_infinity=False)
values = st.one_of(
    names,
    st.sampled_from(["", " ", "a\r\nb", "]]>", 2**64, 2**53 + 1, None, [1, "a"]]),
    st.integers(),
    st.floats(allow_nan=False),
    st.booleans(),
)
attributes = st.dictionaries(names, values, max_size=3)


@st.composite
def networks(draw):
    ids = draw(st.lists(names, min_size=2, max_size=4, unique=True))
    points = st.just((None, None)) | st.tuples(finite, finite)
    nodes = [Node(i, draw(st.none() | names), *draw(points), draw(attributes)) for i in ids]
    links = [
        Link(name, *draw(st.permutations(ids))[:2], draw(attributes))
        for name in draw(st.lists(names, max_size=4, unique=True))
    ]
    demands = [Demand(draw(names), ids[1], draw(st.sampled_from([None, ids[0]])), 1.5)]
    kind = draw(st.sampled_from(["geographic", "pixel"]))
    return Network(draw(names), nodes, links, demands, kind, {"a": draw(names)}, draw(attributes))


def rewritten(path):
    nx.write_graphml(nx.read_graphml(path), path)
    return path


@pytest.fixture
def parallel():
    nodes = [Node("A & B", "Köln", 7, 51, {"server": True, "size": "XL"}), Node("C", x=9, y=48)]
    links = [
        Link("1", "A & B", "C", {"weight": 0, "spare": 2**62 + 1}),
        Link("01", "C", "A & B", {"a b": "[1, 2]" * 50_000}),
    ]
    return Network("parallel", nodes, links, coordinates="geographic")


@FLAVORS
@settings(max_examples=80, derandomize=True, database=None, deadline=None)
@given(network=networks())
def test_any_network_reads_back_equal(written, flavor, network):
    path = written(network, flavor=flavor)
    assert read_network(path) == network
    assert read_network(rewritten(path)) == network


@FLAVORS
def test_writing_again_changes_nothing(written, parallel, flavor):
    path = written(parallel, flavor=flavor)
    first = path.read_bytes()
    assert written(read_network(rewritten(path)), flavor=flavor).read_bytes() == first


def test_edits_are_read_back(written, parallel):
    path = written(parallel)
    graph = nx.read_graphml(path)
    graph.edges["C", "A _x0026_ B", 1]["spare"] = 5
    graph.nodes["C"].update(label="Ulm", demand=4)
    graph.add_edge("C", "new")
    nx.write_graphml(graph, path)
    network = read_network(path)
    assert network.links[0].attributes == {"weight": 0, "spare": 5}
    assert network.nodes[1:] == [Node("C", "Ulm", 9, 48, {"demand": 4}), Node("new")]
    assert network.links[2] == Link("L3", "C", "new")


def test_renumbered_nodes_get_their_ids_back(written, rhine):
    path = written(rhine())
    nx.write_graphml(nx.convert_node_labels_to_integers(nx.read_graphml(path)), path)
    assert read_network(path) == rhine()


def test_removed_node_takes_its_demands_along(written, rhine):
    graph = nx.read_graphml(written(rhine()))
    graph.remove_node("Mainz")
    network = from_networkx(graph)
    assert [demand.id for demand in network.demands] == ["D2"]
    assert "1 demand to nodes that are no longer" in network.notices[0]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ('"value":7', '"value":-7', "'sndlib_demands' of node 'Bonn' is '-7', which is negative"),
        ('"value":7', '"value"7', "'sndlib_demands' of node 'Bonn' is not the JSON"),
        ("[[63,", "[[", "'sndlib_modules' of link 'L1'"),
    ],
)
def test_damaged_attribute_is_named(refusal, written, rhine, old, new, expected):
    message = refusal(written(rhine()).read_text("utf-8").replace(old, new))
    assert re.match(r"input, line \d+", message)
    assert expected in message


@FLAVORS
@pytest.mark.filterwarnings("error")
def test_networkx_and_igraph_see_the_picture(written, parallel, flavor):
    styles = {"1": LinkStyle("#CC0000", 4, "40G"), "01": LinkStyle("#999999", 0, dashed=True)}
    path = written(parallel, flavor=flavor, link_styles=styles)
    server, other = nx.read_graphml(path).nodes.values()
    assert (server["label"], server["input_size"]) == ("Köln", "XL")
    assert server["size"] > other["size"]
    assert server["color"] != other["color"]
    assert server["y"] > other["y"]
    assert server["x"] < other["x"]
    graph = igraph.Graph.Read_GraphML(str(path))
    assert graph.vs["x"] == [server["x"], other["x"]]
    assert (graph.es["color"], graph.es["label"]) == (["#CC0000", "#999999"], ["40G", ""])
    assert min(graph.es["weight"]) > 0
    assert [(k.id, k.source) for k in from_igraph(graph).links] == [("1", "A & B"), ("01", "C")]


def test_what_gephi_and_yed_need(written, parallel):
    path = written(parallel, node_styles={"C": NodeStyle("#0088FF", 30, "rectangle")})
    root = ElementTree.parse(path).getroot()
    keys = root.findall("{*}key")
    assert {key.get("for") for key in keys} == {"node", "edge"}
    assert {key.get("id") for key in keys if key.get("yfiles.type")} == {"nodelabel", "edgelabel"}
    assert len({edge.get("label") for edge in root.findall(".//{*}edge")}) == 2
    assert len({(bend.get("x"), bend.get("y")) for bend in root.findall(".//{*}Point")}) == 2
    shape = root.find(".//{*}node[@id='C']")[0].find("{*}ShapeNode")
    box, seen = shape.find("{*}Geometry").attrib, nx.read_graphml(path).nodes["C"]
    assert (box["width"], seen["size"]) == ("30", 15)
    assert float(box["x"]) + 15 == pytest.approx(seen["x"])
    assert float(box["y"]) + 15 == pytest.approx(-seen["y"])
    assert shape.find("{*}Shape").get("type") == "rectangle"


def test_respelling_is_said(tmp_path, parallel):
    parallel.attributes["when"] = {1, 2}
    notices = write_network(parallel, tmp_path / "out.graphml", flavor="plain")
    assert "A & B, a b" in notices[0]
    assert "no type for when" in notices[1]


@pytest.fixture(scope="module")
def schema():
    document = etree.parse(CORPUS / "schemas/graphml.xsd", etree.XMLParser(no_network=True))
    for element in document.iter("{*}import"):
        element.set("schemaLocation", (CORPUS / "schemas/xlink.xsd").as_uri())
    return etree.XMLSchema(document)


@needs_shared
@settings(max_examples=60, derandomize=True, database=None, deadline=None)
@given(network=networks())
def test_plain_flavor_is_valid(written, schema, network):
    assert schema.validate(etree.parse(written(network, flavor="plain"))), schema.error_log
