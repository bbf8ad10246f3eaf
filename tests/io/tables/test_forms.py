"""Tables without the usual header, matrices, workbooks, and networks as lists of edges."""

import pytest

from sndlib_io import InputError, Link, Network, Node, read_demands, read_link_groups, read_network

NETWORK = Network(
    nodes=[Node("1", "Bonn"), Node("2", "Ulm"), Node("3", "Kiel")],
    links=[Link("L1", "1", "2"), Link("L2", "2", "3"), Link("L3", "3", "1")],
)
PAIRS = [("1", "2", 100), ("3", "1", 400)]


def traffic(path, notices=None):
    return [(d.source, d.target, d.value) for d in read_demands(path, NETWORK, notices)]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Demand ID,source,target,Gbps\n7,Bonn,Ulm,100\n8,Kiel,Bonn,400", "'Gbps'"),
        ("demand,source,target,Gbps\nD1,Bonn,Ulm,100\nD2,Kiel,Bonn,400", "Not used: 'demand'"),
        (",Node A,Node Z,Mb/s\n0,Bonn,Ulm,100\n1,Kiel,Bonn,400", "'Mb/s'"),
        ("SourceNode,TargetNode,Traffic\nBonn,Ulm,100\nKiel,Bonn,400", ""),
        ("source_id,source_name,target,units\n71,Bonn,Ulm,100\n72,Kiel,Bonn,400", "source_id"),
        ("Nr;Von;Nach;Menge\n1;Bonn;Ulm;100\n2;Kiel;Bonn;400", "source = 'Von'"),
        ("Bonn,Ulm,100\nKiel,Bonn,400", "volume = 'column 3'"),
        ("Traffic\n1 2 100\n3 1 400", "no known header"),
        (",Bonn,Ulm,Kiel\nBonn,,100,0\nUlm,0,-,0\nKiel,400,,", "traffic matrix"),
        ("Gb/s\nfrom/to;Bonn;Ulm;Total\nBonn;0;100;100\nKiel;400;0;400", "Not used: 'Total'"),
        ("Bonn Ulm Kiel\nBonn 0 100 0\nUlm 0 0 0\nKiel 400 0 0", "traffic matrix"),
        (",1,2,3\n1,0,100,0\n2,0,0,0\n3,400,0,0", "traffic matrix"),
    ],
)
def test_traffic_in_other_forms(saved, text, notice):
    notices = []
    assert traffic(saved(text), notices) == PAIRS
    assert notice in " ".join(notices)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("source,target,day,night\nBonn,Ulm,1,2", "any of the columns day, night"),
        ("demand,source,Gbps\n1,Bonn,40\n2,Ulm,10", "any of the columns demand, Gbps"),
        ("node_id,node_name,units\n1,Ulm,4", "'1' and 'Ulm' are different nodes"),
        ("Bon,4\nUlm,3\nKiel,1", "line 1: the network has no node 'Bon'"),
        (",Bonn,Ulm,Kiev\nBonn,0,1,2", "line 1: the network has no node 'Kiev'"),
        (",Bonn,Ulm\nBonn,0,1\nUlm,lots,0", "line 3: the cell under 'Bonn'"),
        ("Bonn,Ulm,n/a\nUlm,Kiel,3\nKiel,Ulm,1", "line 1"),
        ("Bonn,Olm,1\nKiel,Olm,3\nKiel,Ulm,1", "line 1: the network has no node 'Olm'"),
        (",Bonn,Ulm\nBonn,NaN,NaN\nUlm,1,x", "line 2: the cell under 'Ulm'"),
        ("demand_id,source\n1,Bonn", "no column units"),
    ],
)
def test_doubtful_traffic_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        traffic(saved(text))


def test_workbooks(saved):
    rows = [["Forecast"], [], [None, "source", "units"], [None, 1.0, 1.234], [None, "Ulm", "2,5"]]
    notices = []
    found = traffic(saved({"About": [["By the planning team"]], "2030": rows}), notices)
    assert found == [("1", None, 1.234), ("2", None, 2.5)]
    assert "sheet '2030', 2 rows" in notices[0] and notices[1].endswith("sheet 'About'.")
    with pytest.raises(InputError, match="sheet 'A', row 2: the units cell is '-1'"):
        traffic(saved({"A": [["source", "units"], ["Ulm", -1]]}))
    groups = saved({"A": [["SRLG", "Link"], [7, "L1"], [7.0, "L2"]]})
    assert read_link_groups(groups, NETWORK) == {"7": ("L1", "L2")}
    assert read_network(saved({"A": [["from", "to", "km"], [1, 2, 1.234]]})).links == [
        Link("L1", "1", "2", {"km": 1.234})
    ]
    groups.write_bytes(groups.read_bytes()[:-30])
    with pytest.raises(InputError, match="workbook cannot be read"):
        traffic(groups)


@pytest.mark.parametrize(
    "text",
    [
        "group,link,link 2\nduct,L1,L2",
        "group,Link A,Link B,note\nduct,L1,L2,x",
        "group,links\nduct,\"['L1', 'L2']\"",
        "link,srlg\nL1,duct\nL2,Duct\nL3,None",
    ],
)
def test_groups_in_other_forms(saved, text):
    assert read_link_groups(saved(text), NETWORK) == {"duct": ("L1", "L2")}


@pytest.mark.parametrize(
    "text",
    [
        "source,target,weight\nBonn,Ulm,2.5\nUlm,Kiel,1\nKiel,Bonn,",
        "Links\nNode A;Node Z;weight\nBonn;Ulm;2,5\nulm;Kiel;1\nKiel;Bonn;NA",
        "Von\tNach\tweight\nBonn\tUlm\t2.5\nUlm\tKiel\t1\nKiel\tBonn\t",
        "# by hand\nBonn Ulm 2.5\nUlm Kiel 1\nKiel Bonn",
        "Bonn Ulm {'weight': 2.5}\nUlm Kiel {'weight': 1}\nKiel Bonn {}",
    ],
)
def test_edge_lists(saved, text):
    assert read_network(saved(text)).links == [
        Link("L1", "Bonn", "Ulm", {"weight": 2.5}),
        Link("L2", "Ulm", "Kiel", {"weight": 1}),
        Link("L3", "Kiel", "Bonn"),
    ]


def test_an_edge_lists_ids_lengths_and_risks(saved):
    text = 'Link ID,source,target,Length (km),srlg\nsea,A,B,12,"1,2"\nland,A,B,15,2'
    assert read_network(saved(text)).links == [
        Link("sea", "A", "B", {"length_km": 12, "srlg": "1,2"}),
        Link("land", "A", "B", {"length_km": 15, "srlg": "2"}),
    ]
