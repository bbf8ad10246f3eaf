"""SNDlib's native and XML formats."""

import pytest

from sndlib_io import Demand, Link, Module, Network, Node, read_network, write_network


def two_nodes(first, second, links=""):
    return f"NODES (\n A {first}\n B {second}\n)\nLINKS (\n{links}\n)\nDEMANDS ( )"


def test_native_keeps_everything(parse, native, rhine):
    assert parse(native) == rhine()


@pytest.mark.parametrize("extension", ["txt", "sndlib", "xml", "TXT.GZ", "xml.gz"])
def test_written_file_reads_back_equal(rhine, written, extension):
    assert read_network(written(rhine("Cologne"), extension)) == rhine("Cologne")


def test_hand_typed_native(parse):
    text = "META ( unit = Gb/s )\nnodes\n(\nMETA (1.5, 2.5)\n1.b-c ()\n)\n"
    network = parse(text + "LINKS (1(META 1.b-c)0 0 0 0())")
    assert network.meta == {"unit": "Gb/s"}
    assert network.nodes == [Node("META", x=1.5, y=2.5), Node("1.b-c")]
    assert network.links == [Link("1", "META", "1.b-c")]
    assert "no DEMANDS section" in network.notices[0]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("63 2.5", "63 -2.5", "line 18: the demand value of 'D1' is '-2.5', which is negative"),
        ("63 2.5", "63 nan", "line 18: the demand value of 'D1' is 'nan', which is not finite"),
        ("63 2.5", "63 1e999", "not finite"),
        ("63 2.5", "63 2,5", "with a decimal point"),
        ("63 2.5", "0 2.5", "routing unit of 'D1'"),
        ("L2 ( Mainz Bonn", "L2 ( Mainz Bon", "line 14: link 'L2' refers to node 'Bon'"),
        ("D2 ( Bonn", "D2 ( Bon", "Did you mean 'Bonn'?"),
        ("L2 (", "L1 (", "line 14: the link id 'L1' is used twice"),
        ("  Mainz\n", "  Bonn\n", "line 10: the node id 'Bonn' is used twice"),
        ("( L3 )", "( L4 )", "path 'P1' of demand 'D1' refers to link 'L4'"),
        ("D1 ( P1", "D9 ( P1", "line 22: paths are listed for demand 'D9'"),
        ("0 0 0 0 ( )", "0 0 0 ( )", "line 14: expected the setup cost but found '('"),
        ("LINKS", "LINK", "line 12: 'LINK' is not a section. Did you mean 'LINKS'?"),
        ("type: network", "type: model", "line 1: this is an SNDlib model file"),
        ("type: network", "type: solution", "line 1: this is an SNDlib solution file"),
        ("a#b\n)", "a#b", "in META is not of the form key = value"),
    ],
)
def test_bad_native(refusal, native, old, new, expected):
    assert expected in refusal(native.replace(old, new))


@pytest.mark.parametrize(
    ("stop", "expected"),
    [
        ("origin", "line 3: the file ends inside META"),
        ("LINKS", "line 11: the file ends without a LINKS section"),
        ("UNLIMITED 1200", "line 13: the file ends inside LINKS"),
    ],
)
def test_truncated_native(refusal, native, stop, expected):
    assert expected in refusal(native[: native.index(stop)])


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (">2.5<", ">-1<", "<demandValue> of demand 'D1' is '-1', which is negative"),
        (">2.5<", ">INF<", "not finite"),
        ("<demandValue>2.5</demandValue>", "", "demand 'D1' has no <demandValue>"),
        ("<target>Bonn", "<target>Ulm", "link 'L1' refers to node 'Ulm'"),
        ('<node id="Mainz"/>', "<node/>", "a <node> has no id"),
        ("</network>", "", "the XML ends before its elements are closed"),
        ("</links>", "</link>", "tag mismatch"),
    ],
)
def test_bad_xml(refusal, rhine, written, old, new, expected):
    message = refusal(written(rhine(), "xml").read_text().replace(old, new))
    assert message.startswith("input, line ")
    assert expected in message


def test_misspelled_xml_element_is_reported(parse, rhine, written):
    network = parse(written(rhine(), "xml").read_text().replace("setupCost", "setupcost"))
    assert "<setupcost> on line" in network.notices[0]


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("( 6.96 50.94 )", "( 7 51 )", "geographic"),
        ("( 20 30 )", "( 40 50 )", "pixel"),
        ("( 6.96 50.94 )", "( 7.5 451 )", "pixel"),
        ("( 0.1 0.9 )", "( 0.5 0.2 )", "pixel"),
        ("", "", "pixel"),
    ],
)
def test_kind_of_native_coordinates(parse, first, second, expected):
    assert parse(two_nodes(first, second)).coordinates == expected


@pytest.mark.parametrize("extension", ["txt", "xml"])
@pytest.mark.parametrize("kind", ["geographic", "pixel"])
@pytest.mark.parametrize("point", [(0, 0), (7.5, 50.5)])
def test_kind_of_coordinates_survives_writing(written, extension, kind, point):
    network = Network("two words", [Node("A", None, *point), Node("B", x=9, y=9)], coordinates=kind)
    assert read_network(written(network, extension)) == network


def test_grid_that_claims_degrees_is_pixels(parse, written):
    network = Network(nodes=[Node("A", x=0, y=28), Node("B", x=13, y=0)])
    read = parse(written(network, "xml").read_text().replace('"pixel"', '"geographical"'))
    assert read.coordinates == "pixel"
    assert "not real degrees" in read.notices[0]


def test_what_sndlib_cannot_hold_is_said(tmp_path):
    network = Network(
        nodes=[
            Node("0", "Łódź Główna", attributes={"server": True}),
            Node("1", "東京"),
            Node("a b"),
        ],
        links=[
            Link("#1", "0", "1", {"srlg": "duct"}, modules=(Module(1, 5), Module(1, 4))),
            Link("1", "1", "a b"),
        ],
        demands=[Demand("any", "0", None, 1), Demand("zero", "0", "1", 0)],
        meta={"author": "me", "unit": "Gb/s"},
    )
    notices = " ".join(write_network(network, tmp_path / "out.xml"))
    for part in ("server", "srlg", "0 to Lodz_Glowna", "#1 to 1_2", "without a target", "author"):
        assert part in notices
    assert "1 demand of zero" in notices
    assert "1 module" in notices
    read = read_network(tmp_path / "out.xml")
    assert [node.id for node in read.nodes] == ["Lodz_Glowna", "1", "a_b"]
    assert read.links[0].modules == (Module(1, 4),)
    assert len(network.links[0].modules) == 2
