"""Damaged input is read as a consistent network or refused with an InputError."""

import io
import re
import zipfile

import pytest
from helpers import MORE
from hypothesis import given, settings
from hypothesis import strategies as st
from shared_files import DATA

from sndlib_io import InputError, read_demands, read_link_groups, read_network

QUICK = settings(max_examples=120 * MORE, derandomize=True, database=None, deadline=None)
SPLINTERS = b"""( ) # < > / " & , ; = [ ] { } -1 0 nan 1e999 1e308 null true [] {} UNLIMITED META
Bonn L1 data node edge graph key default _x0000_ \xff \0 <graph> </node> boolean long""".split()
FOREIGN = b"""<graphml><key id="a" for="node" attr.name="lat" attr.type="double">
<default>1</default></key>
<key id="b" attr.name="lon" attr.type="int"/><graph edgedefault="directed">
<node id="A"><data key="b">7</data><data key="pos">1,2</data><graph><node id="B"><data key="g">
<y:Geometry x="1" y="2" width="3"/><y:NodeLabel>Ulm</y:NodeLabel></data></node></graph></node>
<node id="C"><data key="g"><y:RectD X="5" Y="2"/></data></node>
<edge source="A" target="B"/><edge id="e" source="B" target="C"/></graph></graphml>"""
GRAPHS = {
    "gml": b"""Creator "x" graph [ directed 1 node_default [ a 1 ] node [ id 1 label "A &amp; B"
lat 5.5 lon Inf graphics [ x 1 y 2 ] ] node [ id 2 isGroup 1 LabelGraphics [ text "G" ] ]
edge [ source 1 target 2 key "k" srlg 1 srlg 2 ] edge [ source 2 target 1 id 5 ] ]""",
    "gexf": b"""<gexf xmlns:viz="v"><graph mode="dynamic"><attributes class="node">
<attribute id="0" title="server" type="boolean"><default>false</default></attribute></attributes>
<attributes class="edge"><attribute id="0" title="km" type="long"/></attributes>
<nodes count="2"><node id="g"><nodes><node id="a" label="A"><viz:position x="1" y="2"/></node>
</nodes></node><node id="b" pid="g"><attvalues><attvalue for="0" value="1"/></attvalues></node>
</nodes><edges><edge id="e" source="a" target="b" weight="2"><attvalue for="0" value="3"/></edge>
</edges></graph></gexf>""",
    "json": b"""{"multigraph": false, "graph": {"name": "n", "edge_default": {"km": 1}},
"nodes": [{"id": 1, "pos": [1, 2]}, {"id": [0, 1], "name": "B", "lat": 1, "lon": 2}, {"id": "c"}],
"links": [{"source": 1, "target": [0, 1], "key": "k", "srlg": [1]},
{"source": "B", "target": "c"}]}""",
    "cytoscape": b"""{"data": {"name": "n"}, "elements": {"nodes": [{"data": {"id": "a"},
"position": {"x": 1, "y": 2}}, {"data": {"id": "b"}}],
"edges": [{"data": {"id": "e", "source": "a", "target": "b"}}]}}""",
    "topohub": b"""{"graph": {"stats": {}, "demands": {"0": {"1": 2}}}, "edges": [{"source": 0,
"target": 1, "dist": 3}], "nodes": [{"id": 0, "name": "a", "pos": [1, 2]},
{"id": 1, "name": "b"}]}""",
    "edge list": b"id,source,target,km,srlg\ne,Bonn,Mainz,1.5,a\nf,Mainz,Ulm,2,\nTotal,,,3.5,\n",
}

edits = st.lists(
    st.tuples(
        st.integers(0, 5000),
        st.sampled_from([0, 1, 1, 1, 2, 9, 5000]),
        st.sampled_from([b"", b"\n", *SPLINTERS]) | st.binary(max_size=3),
    ),
    min_size=1,
    max_size=3,
)


def damaged(data, changes):
    tokens = re.findall(rb"(?s)[\w.]+|\s+|.", data)
    for position, removed, inserted in changes:
        start = position % (len(tokens) + 1)
        tokens[start : start + removed] = [inserted]
    return b"".join(tokens)


@pytest.fixture(scope="module")
def samples(native, rhine, written):
    ours = {kind: written(rhine(), kind).read_bytes() for kind in ("xml", "graphml")}
    return ours | {"native": native.encode(), "foreign": FOREIGN} | GRAPHS


@pytest.mark.parametrize("kind", ["native", "xml", "graphml", "foreign", *GRAPHS])
@QUICK
@given(changes=edits)
def test_networks(samples, parse, written, kind, changes):
    try:
        network = parse(damaged(samples[kind], changes))
    except InputError as error:
        assert error.file and error.remedy
    else:
        assert read_network(written(network)) == network
        assert len(read_network(written(network, "txt")).links) == len(network.links)


@pytest.mark.parametrize(
    ("read", "sample"),
    [
        (read_demands, b'Title\nsource;target;units\nBonn;Mainz;1.200,5\n"Mainz";;3\n'),
        (read_link_groups, b"group,link,source,target\na,L1 L2,,\nb,,Bonn,Mainz\n"),
        (read_demands, b"Gb/s,Bonn,Mainz,Total\nBonn,0,1,1\nMainz,2,-,2\n"),
        (read_demands, b"Nr Von Nach Menge\n1 Bonn Mainz 4\n2 Mainz Bonn 9\n"),
    ],
    ids=["demands", "groups", "matrix", "unknown header"],
)
@QUICK
@given(changes=edits)
def test_tables(tmp_path_factory, rhine, read, sample, changes):
    path = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    path.write_bytes(damaged(sample, changes))
    try:
        result = read(path, rhine())
    except InputError as error:
        assert error.file and error.remedy
    else:
        if read is read_demands:
            assert all(0 <= demand.value < float("inf") for demand in result)
        else:
            assert all(set(links) <= {"L1", "L2", "L3"} for links in result.values())


@QUICK
@given(changes=edits, part=st.integers(0, 5))
def test_workbooks(parse, part, changes):
    with zipfile.ZipFile(DATA / "traps/operator.xlsx") as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = [name for name in parts if re.search("sheet|workbook|styles", name)][part]
    parts[name] = damaged(parts[name], changes)
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    try:
        network = parse(content.getvalue())
    except InputError as error:
        assert error.file and error.remedy
    else:
        assert len(network.links) <= 30 and len(network.demands) <= 16
        assert all(node.y is None or abs(node.y) <= 90 for node in network.nodes)
