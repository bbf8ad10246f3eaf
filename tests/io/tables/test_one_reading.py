"""A table is read where one reading is possible, and refused with both where two are."""

import pytest

from sndlib_io import InputError, Link, Network, Node, read_demands, read_link_groups, read_network
from sndlib_io.model.spelling import near_misses
from sndlib_io.tables.link_table import read_link_table
from sndlib_io.tables.node_table import read_node_table

RING = Network(
    nodes=[Node(name, x=7.5 + i, y=50.5 - i) for i, name in enumerate(["A", "B", "C", "D"])],
    links=[
        Link(u + v, u, v, {"km": 10 * i + 10}) for i, (u, v) in enumerate(["AB", "BC", "CD", "DA"])
    ],
    coordinates="geographic",
)
NUMBERED = Network(nodes=[Node(str(number)) for number in range(1, 5)])
LINKS = "From,To,km A,B,10 B,C,20 C,D,30 D,A,40"


def volumes(path, network=RING):
    return [demand.value for demand in read_demands(path, network)]


@pytest.mark.parametrize(
    "text",
    [
        "Demand #,From,To,Value A,A,C,7 B,B,D,3",
        "DemandID,From,To,Menge 11,A,C,7 5,B,D,3",
        "Circuit,From,To,Menge 101,A,C,7 102,B,D,3",
        "From,To,km,Delay(ms),Gbit/s A,C,30,1,7 B,D,50,2,3",
        "From,To,Value,Units A,C,7,Gb/s B,D,3,Gb/s",
        "From,To,Gbps,units A,C,700,7 B,D,300,3",
        "City,Latitude,Longitude,Traffic A,50,7,7 B,51,8, C,52,9,3",
        "City,Gbps A,7 B,3 Total,10",
        "1,A,C,7 2,B,D,3",
        "From,To,Demand,Cost A,C,7,1 B,D,3,2",
    ],
)
def test_the_volume_is_found(saved, text):
    assert volumes(saved(text.replace("Demand #", "Demand_#").replace(" ", "\n"))) == [7, 3]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Demand,From,To,Value 101,A,C,7 105,B,D,3", "any of the columns Demand, Value"),
        ("Demand,From,To,Menge 101,A,C,7 105,B,D,3", "any of the columns Demand, Menge"),
        ("From,To,Traffic2026,Traffic2030 A,C,7,9", "any of the columns Traffic2026, Traffic2030"),
        ("Demand,From,To 1,A,C 2,B,D", "may only number the rows"),
        ("Ticket,From,To 4711,A,C 815,B,D", "may only number the rows"),
        ("From,To,Ticket A,C,4711 B,D,4712", "may only number the rows"),
        ("From,To,Distance A,C,30", "no column units"),
        ("From,To,Value(km) A,C,30", "no column units"),
        ("From,To,km,Fibres A,C,30,48", "describe links or nodes"),
        ("From,To,Strecke A,B,10 C,D,30", "repeats the network's 'km'"),
        ("Von,Nach,Strecke A,B,11 B,C,22 C,D,33 D,A,44", "just the network's links"),
        ("Stadt,Breite A,50.5 B,49.5", "repeats the network's 'y'"),
        ("City,Lat,Lon A,50,7 B,51,8", "no column units"),
        ("km,A,B A,0,10 B,10,0", "holds lengths"),
        ("source,C A,3 B,9", "no column units"),
        ("City,Peer,Gbps A,C,3", "'Peer' may be the target"),
        ("From,Origin,Gbps A,C,3", "'A' and 'C' are different nodes"),
        ("From,To,units A,C,#DIV/0!", r"line 2 \(#DIV/0!\)"),
        ("From,To,units A,C,1 #REF!,,", r"line 3 \(#REF!\)"),
    ],
)
def test_what_may_not_be_the_volume_is_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        volumes(saved(text.replace(" ", "\n")))


def test_table_or_matrix(saved):
    assert volumes(saved(",von,nach,menge\n0,1,2,4\n1,3,4,10\n2,2,4,20"), NUMBERED) == [4, 10, 20]
    assert volumes(saved("1,2,3\n0,5,6\n7,0,8\n9,9,0"), NUMBERED) == [5, 6, 7, 8, 9, 9]
    assert volumes(saved("1,2,3\n2,3,4\n3,4,1\n4,1,2"), NUMBERED) == [3, 4, 1, 2]
    with pytest.raises(InputError, match="top of a matrix with 6 demands, or the first of 3"):
        volumes(saved("0,1,2,4\n1,3,4,10\n2,2,4,20"), NUMBERED)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,Origin,To\nA,B,C\nB,C,A", "source could be in any of the columns From, Origin"),
        (
            "Nr,Von,Nach,Via\n1,A,B,C\n2,B,C,A\n3,C,D,B",
            "ends could be in the columns 'Von' and 'Nach', or",
        ),
        (
            "From,To,Distance (km),Distance (km)\nA,B,1,2",
            "line 2: the column 'Distance .km.'.*GNPy",
        ),
        ("From,To,srlg\nA,B,#NAME?\nB,C,#NAME?", "error values in line 2"),
    ],
)
def test_doubtful_links_are_refused(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_network(saved(text))


def test_two_sheets_of_traffic(saved):
    path = saved({"Links": LINKS, "Traffic": "City,Gbps A,1", "2030": "City,Gbps A,2"})
    message = "(?s)'Traffic', with the columns 'City,Gbps'.*'2030'.*--demands '.*table#Traffic'"
    with pytest.raises(InputError, match=message):
        volumes(path)
    assert volumes(f"{path}#2030") == [2]
    network = read_network(path)
    assert not network.demands and "could be on any" in str(network.unread["demands"])
    assert "could be on any" in " ".join(network.notices)


@pytest.mark.parametrize(
    "sheets",
    [
        {"Traffic": "From,To,Menge A,C,7", "Links": LINKS},
        {"Sheet1": "From,To,Gb/s A,C,7", "Sheet2": LINKS},
        {"Sheet1": LINKS, "Sheet2": ",A,C A,0,7", "Distances": ",A,C A,0,30"},
        {"Sheet1": LINKS, "Sheet2": ",A,C A,0,7", "Sheet3": "km,A,C A,0,30"},
        {"Links": LINKS, "Ducts": "Duct,From,To x,A,B", "Demands": "City,Erlang A,7"},
        {"Links": LINKS, "Cities": "City,Lat,Lon,Demand A,1,1,7 B,2,2, C,3,3, D,4,4,"},
        {"Links": LINKS, "People": "City,Residents A,9000", "Plan": "City,Gbps A,7"},
    ],
)
def test_each_sheet_for_what_it_holds(saved, sheets):
    network = read_network(path := saved(sheets))
    assert [link.attributes["km"] for link in network.links] == [10, 20, 30, 40]
    assert [demand.value for demand in network.demands] == volumes(path) == [7]


def test_a_workbook_need_not_have_traffic(saved):
    network = read_network(saved({"Links": LINKS, "People": "City,Residents A,9000"}))
    assert not network.demands and network.notices[1].endswith("sheet 'People'.")


def test_two_sheets_of_anything_else(saved):
    with pytest.raises(InputError, match="the links could be on any"):
        read_network(saved({"Links": LINKS, "Planned": LINKS}))
    with pytest.raises(InputError, match=r"--links '.*#A'"):
        read_link_table(saved({"A": LINKS, "B": LINKS}), RING, [])
    with pytest.raises(InputError, match=r"--srlg '.*#A'"):
        read_link_groups(saved({"A": "group,link x,AB", "B": "group,link y,AB"}), RING)
    path = saved({"Links": LINKS, "Now": "City,DC A,yes", "Later": "City,DC B,yes"})
    assert "the servers could be on any" in str(read_network(path).unread["nodes"])


def test_nodes_by_id_with_servers_on_a_sheet_of_their_own(saved):
    sheets = {
        "Links": "From,To 1,2 2,3 3,1",
        "Sites": "ID,Name,Lat,Lon 1,Kiel,54.3,10.1 2,Bonn,50.7,7.1 3,Ulm,48.400,10",
        "Data centres": "City Ulm",
        "Traffic": "City,Gbps Kiel,4",
    }
    network = read_network(saved(sheets))
    assert [(n.id, n.name, n.y, n.attributes.get("server")) for n in network.nodes] == [
        ("1", "Kiel", 54.3, None),
        ("2", "Bonn", 50.7, None),
        ("3", "Ulm", 48.4, True),
    ]
    assert [(demand.source, demand.value) for demand in network.demands] == [("1", 4)]


def test_a_node_table_changes_a_copy(saved):
    changed = read_node_table(saved("Stadt;Lat.;Lon.;DC;demand\nb;1,5;2,5;x;3\nC;;;;"), RING, [])
    assert changed.nodes[1] == Node("B", None, 2.5, 1.5, {"demand": 3, "server": True})
    assert changed.nodes[2] == Node("C", None, 9.5, 48.5, {"server": False})
    assert RING.nodes[1] == Node("B", None, 8.5, 49.5)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("node,server", "the table has no rows"),
        ("node,server\nE,yes", "line 2: the network has no node 'E'"),
        ("node,server\nA,maybe", "line 2: the cell under 'server' is 'maybe'"),
        ("node,server\nA,yes\na,no", "line 3: the node 'a' has a second row"),
        ("node,lat\nA,5", "only one of two coordinates"),
        ("node,lat,lon\nA,139,35", "latitude 139 and longitude 35 are not on the globe"),
        ("node,lat,lon\nA,48N,2E", "line 2: a coordinate is '2E'"),
        ("from,to\nA,B", "node,latitude,longitude,server"),
    ],
)
def test_faults_in_a_node_table(saved, text, message):
    with pytest.raises(InputError, match=message):
        read_node_table(saved(text), RING, [])


def test_a_new_length_replaces_the_old_in_any_spelling(saved):
    table = read_link_table(saved("link,Length (km)\nAB,99"), RING, [])
    assert table.network.links[0].attributes == {"length_km": 99}


@pytest.mark.parametrize(
    ("name", "other", "is_near"),
    [
        *[(slip, "Bremen", True) for slip in ("Bermen", "Bremn", "Bremmen", "Brenen", "Brémen")],
        *[("Uml", "Ulm", True), ("Bon", "Bonn", True), ("St Malo", "St-Malo", True)],
        *[("Node 11", "Node 12", False), ("FRA", "BRA", False), ("Berlin", "Bremen", False)],
    ],
)
def test_near_misses(name, other, is_near):
    assert near_misses([name], [other, name]) == ({name: other} if is_near else {})
