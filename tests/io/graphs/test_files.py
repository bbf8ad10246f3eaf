"""GML, GEXF and node-link JSON give the network that GraphML gives."""

import json
from pathlib import Path

import networkx as nx
import pytest
from shared_files import CORPUS, DATA, needs_shared

from sndlib_io import read_network

WRITERS = {
    "gml": nx.write_gml,
    "gexf": nx.write_gexf,
    "json": lambda graph, path: path.write_text(
        json.dumps(nx.node_link_data(graph, edges="links"))
    ),
}


def content(network):
    names = {node.id: node.name for node in network.nodes}
    links = [
        (sorted((names[k.source], names[k.target])), k.attributes["km"]) for k in network.links
    ]
    return [(node.name, node.x, node.y) for node in network.nodes], sorted(links)


@pytest.mark.parametrize("kind", WRITERS)
def test_what_networkx_writes(tmp_path, kind):
    graph = nx.MultiGraph()
    for i, name in enumerate(["Köln", "A & B", "Ulm"]):
        graph.add_node(name, Longitude=7.5 + i, Latitude=50.0 - i)
    for km, ends in enumerate([("Köln", "Ulm"), ("Köln", "Ulm"), ("Ulm", "A & B")]):
        graph.add_edge(*ends, km=km + 1e-5)
    WRITERS[kind](graph, tmp_path / "net")
    nx.write_graphml(graph, tmp_path / "net.graphml")
    network = read_network(tmp_path / "net")
    assert content(network) == content(read_network(tmp_path / "net.graphml"))
    assert network.coordinates == "geographic"


def test_gml_as_the_zoo_has_it(parse):
    assert len(read_network(DATA / "inputs/triangle.gml").links) == 3
    network = parse(
        'Creator "x"\ngraph\n[ label "edge [ # no"\n Note "two\nlines"\n'
        ' node [ id 5 label "None" ] node [ id 2 label "None" graphics [ x 1.0 y 2.0 ] ]\n'
        ' edge [ source 2 target 5 id "e7" length 1e3 key 0 ] # edge [\n'
        " edge [ source 5 target 5 ] edge [ source 2 target 5 key 0 ] ]"
    )
    assert [(k.id, k.source, k.target) for k in network.links] == [
        ("e7", "2", "5"),
        ("L3", "2", "5"),
    ]
    assert network.links[0].attributes["length"] == 1000
    assert network.attributes == {"label": "edge [ # no", "Note": "two lines"}
    assert (network.nodes[1].x, network.nodes[1].y) == (1, 2)


@needs_shared
@pytest.mark.parametrize("path", sorted(CORPUS.glob("graphml/zoo-*")), ids=lambda path: path.stem)
def test_the_zoo_as_gml_without_the_multigraph_mark(parse, path):
    def block(kind, data):
        pairs = (f"{key} {json.dumps(value, ensure_ascii=False)}" for key, value in data.items())
        return f"{kind} [\n" + "\n".join(pairs) + "\n]"

    graph = nx.read_graphml(path)
    blocks = [block("node", data | {"id": int(node)}) for node, data in graph.nodes(data=True)]
    blocks += [
        block("edge", {"source": int(u), "target": int(v)} | data)
        for u, v, data in graph.edges(data=True)
    ]
    ours, theirs = parse("\n".join(["graph [", *blocks, "]"])), read_network(path)
    assert [(n.id, n.name, n.x) for n in ours.nodes] == [(n.id, n.name, n.x) for n in theirs.nodes]
    assert len(ours.links) == len(theirs.links)


def test_gexf_as_gephi_writes_it(parse):
    network = parse("""<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz">
      <graph defaultedgetype="undirected">
      <attributes class="node"><attribute id="s" title="server" type="boolean">
        <default>false</default></attribute></attributes>
      <nodes><node id="1" label="Ulm"><viz:size value="3"/><viz:position x="4" y="5"/>
        <attvalues><attvalue for="s" value="true"/></attvalues></node><node id="2"/></nodes>
      <edges><edge id="x" source="2" target="1" type="directed" weight="2.5"/></edges>
      </graph></gexf>""")
    assert [(n.name, n.x, n.y, n.attributes["server"]) for n in network.nodes] == [
        ("Ulm", 4, -5, True),
        ("2", None, None, False),
    ]
    assert [(k.id, k.source, k.attributes) for k in network.links] == [("x", "2", {"weight": 2.5})]


@pytest.mark.parametrize(
    "key", ["sndlib/polska", "sndlib/atlanta", "topozoo/Abilene", "gabriel/25/0"]
)
def test_topohubs_files(key):
    folder = Path(pytest.importorskip("topohub").__file__).parent / "data"
    file, package = read_network(folder / f"{key}.json"), read_network(f"topohub:{key}")
    for part in ("nodes", "links", "demands", "coordinates"):
        assert getattr(file, part) == getattr(package, part)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph [\nnode [ id 0 ]\nedge [ source 0 target 1 ] ]", "undefined target 1"),
        ("graph [\nnode [ id 0 ]\nnode [ id 1,5 ] ]", "line 3"),
        ('<gexf><graph><nodes><node id="a"/>\n<node id="a"/></nodes></graph></gexf>', "line 2"),
        ('<gexf><graph><edges><edge source="a" target="b"/></edges></graph></gexf>', "node 'a'"),
        ('{"nodes": [{"id": 1}], "links": [{"source": 1, "target": 2}]}', "links[0]: a link"),
        ('{"nodes": [{"id": 1}, {"id": 1}], "links": []}', "used twice"),
        ('{"nodes": [{"id": 1}, {"id": "1"}], "links": []}', "used twice"),
        ('{"nodes": [3], "links": []}', "nodes[0]"),
        ('{"nodes": [],\n"links": [', "line 2"),
        ('{"format_version": 1, "routes": [], "nodes": [], "links": []}', "a plan in JSON"),
    ],
)
def test_faults(refusal, text, message):
    assert message in refusal(text)
