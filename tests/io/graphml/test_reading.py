"""GraphML as other programs write it."""

import pytest

from sndlib_io import Link, Node
from sndlib_io.drawing.layout import positions


def graphml(body, keys=""):
    return f'<graphml>{keys}\n<graph edgedefault="directed">\n{body}\n</graph></graphml>'


def key(name, kind="string", scope="node", default=""):
    default = default and f"<default>{default}</default>"
    return f'<key id="{name}" for="{scope}" attr.name="{name}" attr.type="{kind}">{default}</key>'


def node(name, **data):
    cells = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
    return f'<node id="{name}">{cells}</node>'


def drawn(name, label, x, y, inner=""):
    return (
        f'<node id="{name}"><data key="g"><y:ShapeNode>'
        f'<y:Geometry x="{x}" y="{y}" width="30" height="10"/>'
        f"<y:NodeLabel>{label}<y:LabelModel> </y:LabelModel></y:NodeLabel>"
        f"</y:ShapeNode></data>{inner}</node>"
    )


def test_types_and_defaults(parse):
    keys = key("server", "boolean", default="false") + key("demand", "long") + key("w", "double")
    keys += key("v", "vector_float")
    body = node("A", server="True", demand=2**63 - 1, v="1, 2") + node("B", demand="3.0", w="NaN")
    first, second = parse(graphml(body, keys)).nodes
    assert first.attributes == {"server": True, "demand": 2**63 - 1, "v": "1, 2"}
    assert second.attributes == {"server": False, "demand": 3}
    assert type(second.attributes["demand"]) is int


def test_value_of_the_wrong_type_is_kept_as_text(parse):
    network = parse(graphml(node("A", demand="many"), key("demand", "int")))
    assert network.nodes[0].attributes == {"demand": "many"}
    assert "demand = 'many'" in network.notices[0]


def test_keys_after_the_graph_reused_or_in_the_wrong_scope(parse):
    network = parse(
        '<g:graphml xmlns:g="urn:x"><g:graph><g:data key="k">7</g:data>'
        '<g:node id="A"><g:data key="k">7</g:data></g:node><g:node id="B"/>'
        '<g:edge source="A" target="B"><g:data key="w">2</g:data></g:edge></g:graph>'
        '<g:key id="k" for="node" attr.name="name"/>'
        '<g:key id="k" for="graph" attr.name="year" attr.type="int"/>'
        '<g:key id="w" for="node" attr.name="length" attr.type="double"/></g:graphml>'
    )
    assert network.attributes == {"year": 7}
    assert network.nodes[0] == Node("A", "7")
    assert network.links == [Link("L1", "A", "B", {"length": 2.0})]


@pytest.mark.parametrize(
    ("edges", "expected"),
    [
        ([("a", None), ("b", "x")], ["a", "b"]),
        ([(None, "x"), (None, None)], ["x", "L2"]),
        ([("0", None), ("1", None), ("0", None)], ["L1", "L2", "L3"]),
        ([("0", "x"), ("0", "y")], ["x", "y"]),
        ([("a", None), ("a", None), ("a_2", None)], ["a", "a_3", "a_2"]),
        ([(None, None), ("L1", None)], ["L1_2", "L1"]),
    ],
)
def test_link_ids(parse, edges, expected):
    body = node("A") + node("B")
    for own, attribute in edges:
        body += f'<edge id="{own}"' if own else "<edge"
        body += ' source="A" target="B">'
        body += f'<data key="id">{attribute}</data></edge>' if attribute else "</edge>"
    assert [link.id for link in parse(graphml(body)).links] == expected


@pytest.mark.parametrize(
    ("data", "crs", "expected"),
    [
        ({"Longitude": 7, "Latitude": "50,5"}, "", ("geographic", 7, 50.5)),
        ({"lon": 7, "lat": 50, "x": 1, "y": 2}, "", ("geographic", 7, 50)),
        ({"x": 7.5, "y": 50.5}, "", ("pixel", 7.5, -50.5)),
        ({"x": 7.5, "y": 50.5}, "EPSG:4326", ("geographic", 7.5, 50.5)),
        ({"x": 7.5, "y": 50.5}, "+proj=utm +datum=WGS84", ("pixel", 7.5, -50.5)),
        ({"pos": "(1, 2)"}, "", ("pixel", 1, -2)),
        ({"Longitude": 50, "Latitude": 120}, "", ("pixel", None, None)),
    ],
)
def test_coordinates(parse, data, crs, expected):
    network = parse(graphml(f'<data key="crs">{crs}</data>' + node("A", **data)))
    assert (network.coordinates, network.nodes[0].x, network.nodes[0].y) == expected


def test_unusable_coordinates_are_reported(parse):
    network = parse(graphml(node("A", lon=7, lat=50) + node("B", lon=7, lat="?")))
    assert network.nodes[1].x is None
    assert network.notices == ["The lon and lat of 1 node cannot be used as coordinates: B."]


def test_yed_drawing_is_kept(parse):
    network = parse(graphml(drawn("n0", "New\n York", 0, 0) + drawn("n1", "Ulm", 20, 30)))
    assert network.nodes == [Node("n0", "New York", 15, 5), Node("n1", "Ulm", 35, 35)]
    assert positions(network) == {"n0": (15, -5), "n1": (35, -35)}


def test_yed_live(parse):
    body = node(
        "n0",
        a='<x:List><y:Label Text="Ulm"/></x:List>',
        b='<y:RectD X="0" Y="10" Width="20" Height="20"/>',
        z=1,
    )
    state = '<key id="z" for="node" attr.name="zOrder" y:attr.uri="urn:z"/>'
    assert parse(graphml(body, state)).nodes == [Node("n0", "Ulm", 10, 20)]


def test_group_is_a_node_only_if_a_link_ends_at_it(parse):
    body = drawn("g", "Frame", 0, 0, f"<graph>{node('g::a')}</graph>")
    body += drawn("h", "Site", 0, 0, f"<graph>{node('h::a')}</graph>")
    network = parse(graphml(body + '<edge source="g::a" target="h"/>'))
    assert [node.id for node in network.nodes] == ["g::a", "h", "h::a"]
    assert "frames of 1 group" in network.notices[0]
    assert "Links end at 1 group (Site)" in network.notices[1]


def test_further_graphs_and_hyperedges_are_reported(parse):
    network = parse(graphml(node("A") + "<hyperedge/></graph><graph>" + node("B")))
    assert network.nodes == [Node("A")]
    assert "2 graphs" in network.notices[0]
    assert "1 hyperedge" in network.notices[1]


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        ('<edge source="Bonn" target="Bon"/>', "'Bon', which is not declared. Did you mean 'Bonn'"),
        ('<edge source="Bonn"/>', "an <edge> has no target"),
        ("<node/>", "a <node> has no id"),
        (node("Bonn"), "the node id 'Bonn' is used twice"),
        (node("A", label="AT&T"), "write & as &amp;"),
        (drawn("A", "A", "left", 0), "'left', which is not a number"),
    ],
)
def test_bad_graphml(refusal, element, expected):
    message = refusal("\n" + graphml(f"{node('Bonn')}\n{element}"))
    assert message.startswith("input, line 5: ")
    assert expected in message


def test_whole_numbers_as_labels_lose_their_point(parse):
    key = '<key id="k" for="node" attr.name="name" attr.type="double"/>'
    node = '<node id="a"><data key="k">7.0</data></node>'
    assert parse(f"<graphml>{key}<graph>{node}</graph></graphml>").nodes == [Node("a", "7")]


def test_an_alias_in_a_file_of_the_first_release_is_kept(parse):
    node = '<node id="a"><data key="sndlib_id">a</data><data key="xpos">3</data></node>'
    assert parse(f"<graphml><graph>{node}</graph></graphml>").nodes[0].attributes == {"xpos": "3"}
