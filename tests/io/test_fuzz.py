"""Damaged input is read as a consistent network or refused with an InputError."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sndlib_io import InputError, read_demands, read_link_groups, read_network

QUICK = settings(max_examples=250, derandomize=True, database=None, deadline=None)
SPLINTERS = b"""( ) # < > / " & , ; = [ ] { } -1 0 nan 1e999 1e308 null true [] {} UNLIMITED META
Bonn L1 data node edge graph key default _x0000_ \xff \0 <graph> </node> boolean long""".split()
FOREIGN = b"""<graphml><key id="a" for="node" attr.name="lat" attr.type="double">
<default>1</default></key>
<key id="b" attr.name="lon" attr.type="int"/><graph edgedefault="directed">
<node id="A"><data key="b">7</data><data key="pos">1,2</data><graph><node id="B"><data key="g">
<y:Geometry x="1" y="2" width="3"/><y:NodeLabel>Ulm</y:NodeLabel></data></node></graph></node>
<node id="C"><data key="g"><y:RectD X="5" Y="2"/></data></node>
<edge source="A" target="B"/><edge id="e" source="B" target="C"/></graph></graphml>"""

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
    return ours | {"native": native.encode(), "foreign": FOREIGN}


@pytest.mark.parametrize("kind", ["native", "xml", "graphml", "foreign"])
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
    ],
    ids=["demands", "groups"],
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
