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


@pytest.mark.parametrize("kind", WRITERS)
def test_a_multigraphs_keys_are_the_links_ids(tmp_path, kind):
    graph = nx.MultiGraph([("a", "b", "sea"), ("a", "b", "land"), ("b", "c", "rail")])
    WRITERS[kind](graph, tmp_path / "net")
    assert [link.id for link in read_network(tmp_path / "net").links] == ["sea", "land", "rail"]


def test_lists_and_odd_numbers_in_gml(parse):
    graph = nx.Graph()
    graph.add_edge("a", "b", srlg=["x"], two=[1, 2], none=[], big=1e300, top=-float("inf"))
    graph.edges["a", "b"]["text"] = 'R&D "1" &amp; ß'
    [link] = parse("\n".join(nx.generate_gml(graph))).links
    assert link.attributes == graph.edges["a", "b"]


def gexf(edge, declared='<attribute id="0" title="srlg" type="string"/>', more=""):
    return f"""<gexf><graph><attributes class="edge">{declared}</attributes>
      <nodes><node id="a"/><node id="b"/></nodes>
      <edges{more}><edge source="a" target="b" {edge}</edge></edges></graph></gexf>"""


def pair(links, nodes='{"id": "a"}, {"id": "b"}', more=""):
    return f'{{"nodes": [{nodes}], "links": [{links}]{more}}}'


AB = '{"source": "a", "target": "b"}'
TWICE = '><attvalue for="0" value="x" end="1"/><attvalue for="0" value="y" start="1"/>'


@pytest.mark.parametrize(
    ("text", "attributes"),
    [
        (gexf(TWICE), {"srlg": ["x", "y"]}),
        (gexf('km="5" srlg="01">'), {"km": 5, "srlg": "01"}),
        (gexf('><attvalue for="srlg" value="x"/>'), {"srlg": "x"}),
        (gexf('><attvalue for="0" value="x"/>', '<attribute id="0" title="viz"/>'), {"viz": "x"}),
        (pair('{"source": "a", "target": "b", "data": {"srlg": "x"}}'), {"srlg": "x"}),
        (pair('{"source": {"id": "a"}, "target": "Ulm"}', '{"id":"a"},{"name":"Ulm"}'), {}),
        (pair(AB, '{"key": "a"}, {"key": "b"}', ', "graph": {"node_default": 3}'), {}),
        ('{"elements": [{"data":{"id":"a"}}, {"data":{"id":"b"}}, {"data":' + AB + "}]}", {}),
    ],
)
def test_values_count_wherever_they_stand(parse, text, attributes):
    assert [link.attributes for link in parse(text).links] == [attributes]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (gexf("><srlg>x</srlg>"), "not read: <srlg>"),
        (gexf(">", more=' count="3"'), "announces '3', and holds 1"),
        (gexf(TWICE, '<attribute id="0" title="owner"/>'), "several for owner. The last counts"),
        (pair(AB, more=', "demands": [1]'), "not read: 'demands'"),
        (pair(f"{AB}, {AB}", more=', "multigraph": false'), "joins 'a' and 'b' 2 times"),
        (pair(", ".join([AB[:-1] + ', "id": "e"}'] * 2)), "the file repeats e"),
        (pair('{"source": 0, "target": 1}', '{"id": 1}, {"id": 2}'), "read as positions"),
        ("graph [ node [ id 1 ] link [ source 1 target 1 ] ]", "not read: link [ ... ]"),
        ("graph [ node [ id 1 ] ] edge [ source 1 target 1 ]", "not read: edge"),
    ],
)
def test_what_is_not_read_is_told(parse, text, notice):
    assert notice in " ".join(parse(text).notices)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (gexf('><attvalue for="7" value="x"/>'), "line 3: an <attvalue> is for the edge attribute"),
        ("<gexf><graph/><graph/></gexf>", "2 <graph> elements"),
        ("graph [ node [ id 1 ] ]\ngraph [ ]", "line 2: the GML holds 2 graphs"),
        ("graph [ node [ id 1\nnode [ id 2 ] ] ]", "line 2: the node has further nodes"),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 target 1 ] ]", "more than one"),
        ("graph [ " + "a [ " * 5_000, "nested too deeply"),
        (pair(AB, more=', "edges": [' + f"{AB}, {AB}]"), "2 under 'edges' and 1 under 'links'"),
        (pair(AB, more=', "links": []'), "two values for 'links'"),
        (pair(AB, more=', "x": ' + "[" * 500 + "]" * 500), "nested too deeply"),
        ('{"elements": [], "connections": []}', "no nodes"),
    ],
    ids=lambda value: value[-30:],
)
def test_what_has_no_single_reading_is_refused(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("fault", [MemoryError, RecursionError])
def test_running_out_of_memory_or_stack(refusal, monkeypatch, fault):
    def fail(*_):
        raise fault

    monkeypatch.setattr("sndlib_io.graphs.gml.parse_gml", fail)
    assert ("memory" if fault is MemoryError else "too deeply") in refusal("graph [ ]")
