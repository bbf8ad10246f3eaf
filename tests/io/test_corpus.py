"""Real files, checked against independent readers."""

import re
import warnings
from collections import Counter
from xml.etree import ElementTree

import igraph
import networkx as nx
import pytest
from lxml import etree
from shared_files import CORPUS, needs_shared

from sndlib_io import InputError, read_demands, read_network, write_network

pytestmark = needs_shared

OTHER = CORPUS / "sndlib-other"
MERGED = {"janos-us": 42, "janos-us-ca": 61, "giul39": 86, "sun": 51, "brain": 166}
NOT_DEGREES = {"india35", "brain"}


def files(*patterns):
    paths = sorted(path for pattern in patterns for path in CORPUS.glob(pattern))
    return pytest.mark.parametrize("path", paths, ids=[path.name for path in paths])


def ends(pairs):
    return Counter(frozenset(pair) for pair in pairs if pair[0] != pair[1])


@pytest.fixture(scope="module")
def schema():
    return etree.XMLSchema(etree.parse(OTHER / "xsd/network.xsd"))


@files("sndlib-xml/*.xml")
def test_sndlib_xml_agrees_with_element_tree_and_native(path):
    network, root = read_network(path), ElementTree.parse(path).getroot()
    assert [node.id for node in network.nodes] == [n.get("id") for n in root.findall(".//{*}node")]
    assert len(network.links) == MERGED.get(path.stem, len(root.findall(".//{*}link")))
    values = [float(value.text) for value in root.findall(".//{*}demandValue")]
    assert [demand.value for demand in network.demands] == values
    declared = root.find(".//{*}nodes").get("coordinatesType") == "geographical"
    assert (network.coordinates == "geographic") == (declared and path.stem not in NOT_DEGREES)
    native = read_network(CORPUS / "sndlib-native" / f"{path.stem}.txt")
    assert native.coordinates == network.coordinates
    assert [(k.id, k.source) for k in native.links] == [(k.id, k.source) for k in network.links]
    assert [(d.id, d.paths) for d in native.demands] == [(d.id, d.paths) for d in network.demands]


@files("sndlib-native/*.txt", "sndlib-other/example-network.txt")
def test_native_survives_graphml_and_xml(path, tmp_path, schema):
    original = network = read_network(path)
    text = re.sub(r"#.*", "", path.read_text())
    assert len(original.demands) == len(
        re.findall(r"\) +\d+ +[\d.]+ +(?:UNLIMITED|\d+)( \(\))? *\n", text)
    )
    for name in ("a.graphml", "b.xml", "c.txt"):
        assert write_network(network, tmp_path / name) == []
        network = read_network(tmp_path / name)
        assert network == original
    assert schema.validate(etree.parse(tmp_path / "b.xml")), schema.error_log


@files("graphml/*.graphml")
def test_graphml_agrees_with_other_readers(path):
    network = read_network(path, twins="keep")
    ours = ends((link.source, link.target) for link in network.links)
    root = ElementTree.parse(path).getroot()
    leaves = [n.get("id") for n in root.findall(".//{*}node") if n.find("{*}graph") is None]
    assert [node.id for node in network.nodes] == leaves
    assert ours == ends((e.get("source"), e.get("target")) for e in root.findall(".//{*}edge"))
    if path.name.startswith("yed"):
        elements = {element.get("id"): element for element in root.findall(".//{*}node")}
        for node in network.nodes:
            texts = [label.text or "" for label in elements[node.id].findall(".//{*}NodeLabel")]
            assert node.label == next((" ".join(t.split()) for t in texts if t.strip()), None)
    if path.name.startswith(("zoo", "gephi", "igraph")):
        graph = nx.read_graphml(path)
        assert ours == ends(graph.edges())
        for node in network.nodes:
            data = graph.nodes[node.id]
            assert node.label == (data.get("label", data.get("name", "")).strip() or None)
            if "Latitude" in data:
                assert (node.x, node.y) == (data["Longitude"], data["Latitude"])


@files("graphml/[cgyz]*.graphml", "graphml/igraph-miserables.graphml")
def test_graphml_survives_other_programs(path, written, schema):
    network = read_network(path)
    copy = written(network)
    with warnings.catch_warnings(action="error"):
        seen = igraph.Graph.Read_GraphML(str(copy))
        nx.write_graphml(nx.read_graphml(copy), copy)
    assert (seen.vs["label"], seen.ecount()) == (
        [n.name for n in network.nodes],
        len(network.links),
    )
    assert read_network(copy) == network
    assert schema.validate(etree.parse(written(network, "xml"))), schema.error_log


@files("sndlib-other/*model*", "sndlib-other/*solution*")
def test_models_and_solutions_are_named_as_such(path):
    with pytest.raises(InputError, match=r"SNDlib (model|solution) file"):
        read_network(path)


@files("sndlib-other/demandMatrix-*")
def test_demand_matrices(path):
    network = read_network(CORPUS / "sndlib-native" / f"{path.name.split('-')[1]}.txt")
    values = [float(value.text) for value in ElementTree.parse(path).findall(".//{*}demandValue")]
    assert [demand.value for demand in read_demands(path, network)] == values


def test_reindented_xml():
    reindented = read_network(OTHER / "reindented-abilene.xml")
    assert reindented.demands == read_network(CORPUS / "sndlib-xml/abilene.xml").demands
