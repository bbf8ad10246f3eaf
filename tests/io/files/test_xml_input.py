"""XML is read in pieces, and faults keep their lines."""

import pytest

from sndlib_io import Link, Network, Node, read_network, write_network
from sndlib_io.files import xml_input


@pytest.mark.parametrize("size", [1, 7, 100])
@pytest.mark.parametrize("name", ["net.graphml", "net.xml"])
def test_pieces_may_end_anywhere(tmp_path, monkeypatch, name, size):
    nodes = [Node(f"N{i}", x=i + 0.5, y=i * i) for i in range(4)]
    links = [Link(f"L{i}", f"N{i}", f"N{(i + 1) % 4}", routing_cost=i) for i in range(4)]
    write_network(Network("net", nodes, links), tmp_path / name)
    monkeypatch.setattr(xml_input, "_CHUNK", size)
    found = read_network(tmp_path / name)
    assert (found.nodes, found.links) == (nodes, links)


@pytest.mark.parametrize("before", [3, 70_000])
@pytest.mark.parametrize(
    "content", ["/>", ">\n<data key='k'>\n</data></edge>", "><data>1</data></edge>"]
)
def test_line_numbers_in_long_files(refusal, before, content):
    nodes = "".join(f'<node id="{i}"/>\n' for i in range(before))
    text = f'\n<graphml><graph>\n{nodes}<edge source="0" target="x"{content}\n\n</graph></graphml>'
    assert f"line {before + 3}: a link refers to node 'x'" in refusal(text)


def test_an_unknown_entity_is_named_wherever_it_stands(refusal):
    for node in ('<node id="K&ouml;ln"/>', '<node id="a"><data key="k">K&ouml;ln</data></node>'):
        for doctype in ("", '<!DOCTYPE graphml SYSTEM "graphml.dtd">'):
            message = refusal(f"{doctype}\n<graphml><graph>{node}</graph></graphml>")
            assert "line 2: the entity 'ouml' is not defined" in message


def test_another_vocabularys_node_is_no_node(parse):
    network = parse(
        '<graphml xmlns:v="urn:v"><graph><node id="a"/><v:node id="b"/></graph></graphml>'
    )
    assert network.nodes == [Node("a")]
    assert "another XML namespace" in network.notices[0]


@pytest.mark.parametrize("declared", ["", 'xmlns="a b" xmlns:y="http://x/ y"'])
def test_lost_or_garbled_namespace_declarations(parse, declared):
    node = '<node id="a" v:mark="1"><data key="k"><y:NodeLabel>Ulm</y:NodeLabel></data></node>'
    assert parse(f"<graphml {declared}><graph>{node}</graph></graphml>").nodes == [Node("a", "Ulm")]


def test_a_text_of_twelve_megabytes(parse):
    node = f'<node id="a"><data key="k">{"x" * 12_000_000}</data></node>'
    assert len(parse(f"<graphml><graph>{node}</graph></graphml>").nodes[0].attributes["k"]) > 1e7
