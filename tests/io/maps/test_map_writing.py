"""Courses in every format, and networks written as GeoJSON and KML."""

import json
import math
from dataclasses import replace

import igraph
import networkx as nx
import pytest
from lxml import etree

import sndlib_io
from sndlib_io import Demand, InputError, Link, Module, Network, Node, read_network, write_network

HOSTILE = '<img src=x onerror="1"> & $[name] ]]>'
BENT = ((179.0, -17.0), (179.7, -16.2), (-179.6, -16.4), (-179.0, -17.0))


@pytest.fixture
def fiji():
    """Over the 180th meridian, with attributes that clash with the writers' own and each other."""
    return Network(
        "Fiji",
        [
            Node("A", HOSTILE, 179.0, -17.0, {"capacity": "large", "id": 7, "tags": ["a", 1]}),
            Node("B", None, -179.0, -17.0, {"server": True, "height": 2}),
            Node("C", "Suva", 178.4, -18.1, {"height": math.inf}),
        ],
        [
            Link("bent", "A", "B", {"capacity": 4, "source": "survey", "km": 2}, course=BENT),
            Link("bare", "B", "C", {"capacity": 5, "km": 2.5}, modules=(Module(10, 3),)),
            Link("back", "C", "A", {"stroke": 1}, course=((178.4, -18.1), (178, -17), (179, -17))),
        ],
        [Demand("D", "A", "C", 3)],
        "geographic",
        attributes={"year": 2020},
    )


@pytest.mark.parametrize("name", ["n.graphml", "n.geojson", "n.geojson.gz"])
def test_a_file_reads_back_as_the_same_network(fiji, tmp_path, name):
    assert write_network(fiji, tmp_path / name) == []
    assert read_network(tmp_path / name) == fiji


def test_courses_keep_their_direction_through_other_libraries(fiji, tmp_path):
    """Both turn the link from C to A round."""
    write_network(fiji, file := tmp_path / "n.graphml")
    for network in (
        sndlib_io.from_networkx(sndlib_io.to_networkx(fiji)),
        sndlib_io.from_igraph(sndlib_io.to_igraph(fiji)),
        sndlib_io.from_networkx(nx.read_graphml(file)),
        sndlib_io.from_igraph(igraph.Graph.Read_GraphML(str(file))),
    ):
        assert [(k.source, k.course) for k in network.links] == [
            (k.source, k.course) for k in fiji.links
        ]
    assert etree.parse(file).xpath("//*[@id='back']//*[local-name()='Point']")  # yEd's bend


def test_a_merged_twin_hands_over_its_course_turned_round(fiji):
    from sndlib_io.model.draft import Draft
    from sndlib_io.model.twins import finish

    def merged(*courses):
        ends = ("AB", "AB", "BA", "BA")
        links = [Link(f"L{i}", *ends[i], course=own) for i, own in enumerate(courses)]
        return finish(Draft(replace(fiji, links=links, notices=[])), "merge")

    other = (BENT[0], BENT[-1])
    assert merged((), (), BENT[::-1]).links[0].course == BENT
    both = merged(BENT, other, other[::-1], BENT[::-1])
    assert both.twins == {"L2": "L1", "L3": "L0"} and "differ" not in both.notices[0]
    assert "differ in course" in merged(BENT, BENT, other[::-1]).notices[0]


def test_formats_say_what_they_cannot_hold(fiji, tmp_path):
    for name, dropped in (("n.txt", "2 courses"), ("n.xml", "2 courses"), ("n.kml", "1 demand")):
        assert dropped in " ".join(write_network(fiji, tmp_path / name))


def test_geojson_has_one_type_for_a_property_and_no_line_round_the_globe(fiji, tmp_path):
    write_network(fiji, tmp_path / "n.geojson")
    features = json.loads((tmp_path / "n.geojson").read_text(), parse_constant=pytest.fail)
    types = {}
    for feature in features["features"]:
        for name, value in feature["properties"].items():
            assert types.setdefault(name, type(value)) is type(value) is not list
    bent, bare, *_ = features["features"]
    assert [bent["properties"][key] for key in ("id", "source", "capacity")] == ["bent", "A", 4]
    assert bare["geometry"] == {"type": "LineString", "coordinates": [[181, -17], [178.4, -18.1]]}
    assert [x for x, _ in bent["geometry"]["coordinates"]] == [179, 179.7, 180.4, 181]


def test_what_is_edited_in_a_gis_counts(fiji, tmp_path):
    write_network(fiji, file := tmp_path / "n.geojson")
    document = json.loads(file.read_text())
    _, bare, _, a, *_ = document["features"]
    bare["geometry"]["coordinates"].insert(1, [180, -19])
    a["geometry"]["coordinates"] = [179.1, -17.2]
    file.write_text(json.dumps(document))
    edited = read_network(file)
    assert edited.links[1].course[1] == (180, -19) and edited.nodes[0].x == 179.1
    document["features"].append({"type": "Feature", "properties": {}, "geometry": bare["geometry"]})
    file.write_text(json.dumps(document))
    extended = read_network(file)
    assert len(extended.links) == 4 and "read as any other map" in " ".join(extended.notices)


def test_kml_has_folders_and_balloons_in_which_text_stays_text(fiji, tmp_path):
    write_network(fiji, file := tmp_path / "n.kml")
    root = etree.parse(file)
    folders = {f[0].text: len(f.findall("{*}Placemark")) for f in root.iter("{*}Folder")}
    assert folders == {"Servers": 1, "Nodes": 2, "Links": 3}
    styles = {f"#{style.get('id')}" for style in root.iter("{*}Style")}
    assert {url.text for url in root.iter("{*}styleUrl")} == styles
    (balloon,) = (m[2].text for m in root.iter("{*}Placemark") if m[0].text == HOSTILE)
    assert etree.HTML(balloon).findtext(".//h3") == HOSTILE and "$[" not in balloon
    again = read_network(file)
    assert [(k.id, k.source, k.target) for k in again.links] == [
        (k.id, k.source, k.target) for k in fiji.links
    ]
    assert again.links[0].course == BENT


def test_gdal_reads_both_and_what_it_saves_is_still_the_same_network(fiji, tmp_path):
    pyogrio = pytest.importorskip("pyogrio")
    import shapely

    def columns(name, layer=None):
        meta, _, shapes, fields = pyogrio.raw.read(tmp_path / name, layer)
        return dict(zip(meta["fields"], fields, strict=True)), shapely.from_wkb(shapes)

    for name in ("n.geojson", "n.kml"):
        write_network(fiji, tmp_path / name)
    fields, shapes = columns("n.geojson")
    assert [shape.geom_type for shape in shapes] == ["LineString"] * 3 + ["Point"] * 3
    assert list(fields["id"]) == ["bent", "bare", "back", "A", "B", "C"]
    assert list(fields["capacity"][:2]) == [4, 5] and fields["label"][3] == HOSTILE
    assert list(pyogrio.list_layers(tmp_path / "n.kml")[:, 0]) == ["Servers", "Nodes", "Links"]
    fields, shapes = columns("n.kml", "Links")
    assert tuple(map(tuple, shapely.get_coordinates(shapes[0]))) == BENT
    assert fields["Name"][1] == "B - Suva"
    if "LIBKML" in pyogrio.list_drivers():
        assert list(fields["km"][:2]) == [2, 2.5]

    meta, _, shapes, fields = pyogrio.raw.read(tmp_path / "n.geojson")
    saved = tmp_path / "saved.geojson"
    pyogrio.raw.write(
        saved, shapes, fields, meta["fields"], geometry_type="Unknown", crs="EPSG:4326"
    )
    again = read_network(saved)
    assert [(k.id, k.course, k.modules) for k in again.links] == [
        (k.id, k.course, k.modules) for k in fiji.links
    ]
    assert again.demands == fiji.demands


@pytest.mark.parametrize("name", ["n.geojson", "n.kml"])
def test_a_map_needs_every_node_on_the_globe(fiji, tmp_path, name):
    with pytest.raises(InputError, match="this network has none"):
        write_network(replace(fiji, coordinates="pixel"), tmp_path / name)
    fiji.nodes[2].x = fiji.nodes[2].y = None
    with pytest.raises(InputError, match="missing at Suva"):
        write_network(fiji, tmp_path / name)
    assert not list(tmp_path.iterdir())
