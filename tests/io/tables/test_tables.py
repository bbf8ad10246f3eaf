"""Demand tables, shared-risk tables and the names in them."""

import unicodedata

import pytest

from sndlib_io import Demand, InputError, Link, Network, Node, read_demands, read_link_groups
from sndlib_io.model.names import NodeFinder, suggestion

NETWORK = Network(
    nodes=[Node("0", "Köln"), Node("1", "New York"), Node("2", "Paris"), Node("3", "Paris")],
    links=[Link("L1", "0", "1"), Link("L2", "1", "0"), Link("sea cable", "1", "2")],
    twins={"L9": "L1"},
)


@pytest.fixture
def table(tmp_path):
    def save(text, encoding="utf-8"):
        (tmp_path / "table.csv").write_bytes(text.encode(encoding))
        return tmp_path / "table.csv"

    return save


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "source,units\nKöln,1200.5\nNew York,3",
        "Source;UNITS\r\nköln;1200,5\r\nNEW YORK;3\r\n",
        "Demands (Gb/s)\n\nsource\tunits\n\nKöln\t1.200,5\n\t\n1\t3\n",
        'sep=;\n;"Units (Gb/s)";"Source node";\n;1 200,5;"Köln";\n;3;New York;\n',
        '# by hand\nsource, target, units\nKöln, , "1,200.5"\n# next\nNew York,,3e0',
        'source units\nKöln   1200.5\n"New York" 3',
    ],
)
def test_tables_as_people_save_them(table, text, encoding):
    expected = [Demand("D1", "0", None, 1200.5), Demand("D2", "1", None, 3)]
    assert read_demands(table(text, encoding), NETWORK) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("source,units\n0,1.200", 1.2),
        ("source;units\n0;1,200", 1.2),
        ("source;units\n0;1.200\n1;2,5", 1200),
        ("source\tunits\n0\t1,200\n1\t1,000,000", 1200),
        ("source\tunits\n0\t0,125", 0.125),
    ],
)
def test_doubtful_number_follows_its_column(table, text, expected):
    assert read_demands(table(text), NETWORK)[0].value == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("source,units\n\n0,-1", "line 3: the units cell is '-1', which is negative"),
        ("source,units\n0,inf", "line 2: the units cell is 'inf', which is not finite"),
        ("source,units\n0,many", "not a number"),
        ("source,units\n0", "line 2: the units cell is empty"),
        ("source,units\n0,1,5", "line 2: the row has more cells"),
        ("source;units\n0;1.200", "Write 1200 for the whole number, or 1.2000 for the fraction"),
        ('source,units\n0,"1,200"', "decimal mark or a thousands separator"),
        ("source,units\nKoln,1", "line 2: the network has no node 'Koln'. Did you mean 'Köln'?"),
        ("source,units\nParis,1", "'Paris' is the name of 2 nodes. Use one of their ids: 2, 3."),
        ("source,target\n0,1", "line 1: the header 'source,target' has no column units"),
        ("source,units,Units\n0,1,2", "appears twice"),
        ("Oslo,four", "no header row"),
        ("<html>Not found</html>", "web page"),
    ],
)
def test_bad_demand_table(table, text, expected):
    with pytest.raises(InputError) as caught:
        read_demands(table(text), NETWORK)
    assert expected in str(caught.value)
    assert caught.value.file.endswith("table.csv")


def test_targets_and_unused_columns(table):
    notices = []
    demands = read_demands(table("from,to,units,note\nKöln,3,2,hi"), NETWORK, notices)
    assert demands == [Demand("D1", "0", "3", 2)]
    assert "Not used: 'note'" in notices[0]


def test_sndlib_file_as_demands(table, native):
    network = Network(nodes=[Node("0", "KÖLN"), Node("1", "Bonn"), Node("2", "Mainz")])
    expected = [Demand("D1", "0", "2", 2.5, 63, 2), Demand("D2", "1", "0", 7)]
    assert read_demands(table(native), network) == expected
    with pytest.raises(InputError, match="line 18: the network has no node 'Mainz'"):
        read_demands(table(native), NETWORK)


@pytest.mark.parametrize(
    "text",
    [
        "group,link\nDuct,L1\nduct,l2\nsea,sea cable",
        "SRLG;Links\nDuct;L1 L2 L9\nsea;Sea Cable",
        "group,source,target\nDuct,New York,Köln\nsea,1,2",
    ],
)
def test_link_groups(table, text):
    assert read_link_groups(table(text), NETWORK) == {"Duct": ("L1", "L2"), "sea": ("sea cable",)}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("group,link\na,L22", "line 2: the network has no link 'L22'. Did you mean 'L2'"),
        ("group,source,target\na,0,2", "line 2: no link joins '0' and '2'"),
        ("group,link\n,L1", "the group cell is empty"),
        ("group,link\n", "no groups"),
    ],
)
def test_bad_link_groups(table, text, expected):
    with pytest.raises(InputError, match=expected):
        read_link_groups(table(text), NETWORK)


def test_exact_names_come_first():
    finder = NodeFinder(Network(nodes=[Node("ab", "x"), Node("AB", "ab"), Node("c", "Köln")]))
    assert [finder.find(name) for name in ("ab", "AB", "X")] == ["ab", "AB", "ab"]
    assert finder.find(unicodedata.normalize("NFD", " KÖLN ")) == "c"
    with pytest.raises(InputError, match="ids: ab, AB"):
        finder.find("Ab")


def test_no_suggestion_when_nothing_is_near():
    assert suggestion("Oslo", ["Madrid"]) == ""
