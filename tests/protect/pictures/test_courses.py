"""Plans on fibre maps: in pictures, in their files, and as GeoJSON and KML."""

import json
import math
import random
import re
from dataclasses import replace

import pytest
from helpers import run
from lxml import etree

import anycast_protect as ap
from anycast_protect.pictures.survey import write_survey
from sndlib_io import Link, Network, Node, write_network
from sndlib_io.drawing import thinning


def segments(path):
    return [
        [complex(float(x), float(y)) for x, y in re.findall(r"(-?[\d.]+) (-?[\d.]+)", part)]
        for part in path.get("d").split("M")[1:]
    ]


def lines_in(file):
    return {
        int(p.get("data-link")): segments(p) for p in etree.parse(file).xpath("//*[@data-link]")
    }


def test_parallel_links_are_drawn_along_their_own_courses(flooded, two_cuts, tmp_path):
    """North bends beyond all nodes, so the frame must make room for it."""
    ap.diff(two_cuts, flooded).write(tmp_path / "diff.svg")
    flooded.write(tmp_path / "plan.svg")
    for name in ("plan.svg", "diff.svg"):
        lines = lines_in(tmp_path / name)
        (north,), (south,) = lines[0], lines[1]
        assert len(lines) == 7 and (north[0], north[-1]) == (south[-1], south[0])
        assert 100 < min(p.imag for p in north) < north[0].imag - 100
        assert max(p.imag for p in south) > north[0].imag + 50
    picture = etree.parse(tmp_path / "plan.svg")
    assert {"zone", "trench"} <= {text.text for text in picture.iter("{*}text")}
    (zone,) = segments(picture.xpath("//*[@data-group][*='<b>Flood']")[0])
    radii = [abs(point - lines_in(tmp_path / "plan.svg")[0][0][-1]) for point in zone]
    assert max(radii) < 1.05 * min(radii)  # a circle round B
    for figure in picture.xpath("//*[@data-figure='0']"):
        assert float(figure.get("y")) < north[0].imag - 50
    flooded.write(tmp_path / "plan.png")


@pytest.mark.parametrize(
    "others", [[170], [-100, -30, 30, 100]], ids=["in the frame", "round the globe"]
)
def test_a_course_crosses_the_180th_meridian(others, tmp_path):
    nodes = [Node(f"N{x}", None, x, 10) for x in (150, -150, *others)]
    course = ((150, 10), (175, 30), (-175, 30), (-150, 10))
    links = [Link("L", "N150", "N-150", course=course)]
    write_survey(Network("", nodes, links, coordinates="geographic"), {}, tmp_path / "map.svg")
    parts = lines_in(tmp_path / "map.svg")[0]
    assert len(parts) == (1 if others == [170] else 2)
    for part in parts:
        assert [p.real for p in part] == sorted(p.real for p in part)
        assert part[0].real >= 0 and part[-1].real <= 1000


def test_thinning_keeps_the_shape_and_the_budget(monkeypatch):
    rng = random.Random(0)
    wave = [complex(x / 10, 50 * math.sin(x / 300) + rng.random() / 10) for x in range(5000)]
    (thin,) = thinning.thinned([wave], 0.2)
    assert 10 < len(thin) < 200 and (thin[0], thin[-1]) == (wave[0], wave[-1])
    assert max(point.imag for point in thin) > 49.7
    monkeypatch.setattr(thinning, "_MOST_POINTS", 100)
    assert 10 < len(thinning.thinned([wave], 0.001)[0]) <= 102


@pytest.mark.parametrize("name", ["plan.json", "plan.graphml", "plan.geojson"])
def test_a_saved_plan_keeps_its_courses_and_zones(flooded, fibre_map, tmp_path, name):
    flooded.write(tmp_path / name)
    again = ap.load_result(tmp_path / name)
    assert [k.course for k in again.network.links] == [k.course for k in fibre_map.links]
    assert again.spec.group_places.keys() == flooded.spec.group_places.keys() != set()
    assert again.cost == flooded.cost and ap.verify(tmp_path / name).ok


def test_a_damaged_course_is_named(flooded):
    document = flooded.to_dict()
    document["links"][2]["course"][0] = [0, 99]
    with pytest.raises(ap.InputError, match=r"links\[2\].course"):
        ap.load_result(document)


def test_a_plan_becomes_geojson_and_kml(flooded, tmp_path):
    flooded.write(tmp_path / "plan.graphml")
    for name in ("plan.geojson", "plan.kml"):
        run("convert", tmp_path / "plan.graphml", tmp_path / name)
    features = json.loads((tmp_path / "plan.geojson").read_text())["features"]
    lines = [f["properties"] for f in features if f["geometry"]["type"] == "LineString"]
    assert [(own["id"], own["capacity"]) for own in lines] == [
        (k.id, k.total) for k in flooded.links
    ]
    lines.sort(key=lambda own: own["capacity"])
    assert lines[0]["stroke-width"] < lines[-1]["stroke-width"] and len(features) == 7 + 5
    text, root = (tmp_path / "plan.kml").read_text(), etree.parse(tmp_path / "plan.kml")
    assert {"Servers", "Links", "Zones", "Trenches"} <= {f[0].text for f in root.iter("{*}Folder")}
    assert "anycast_plan" not in text and "<td>Spare is for</td>" in "".join(
        root.getroot().itertext()
    )


def test_a_map_is_refused_before_solving_where_nodes_have_no_degrees(fibre_map, tmp_path):
    """The spur cannot be protected, which solving would say."""
    write_network(replace(fibre_map, coordinates="pixel"), file := tmp_path / "net.graphml")
    done = run(
        "solve", file, "--servers", "A", "--requests", 50, "-o", tmp_path / "p.kml", status=2
    )
    assert "p.kml: a map needs the longitude and latitude" in done.stderr


def test_info_draws_all_that_it_finds(fibre_map, tmp_path):
    nodes = [*fibre_map.nodes, Node("F", "<i>", 6, 48), Node("G", None, 7, 48)]
    island = Link("island", "F", "G", course=((6, 48), (6.5, 48.3)))
    network = replace(fibre_map, nodes=nodes, links=[*fibre_map.links, island])
    facts = ap.info(network, servers="A", trench_m=100, suggest_links=True)
    facts["gaps"] = [{"node": "E", "metres": 900, "at": [5, 45], "to": [5, 45.01]}]
    write_survey(network, facts, tmp_path / "info.svg")
    picture = etree.parse(tmp_path / "info.svg")
    legend = {"server", "loose end", "gap", "bridge", "not joined", "suggested", "other piece"}
    assert legend | {"trench", "<i>"} <= {text.text for text in picture.iter("{*}text")}
    tips = " ".join(title.text for title in picture.iter("{*}title"))
    for tip in ("(spur): a bridge", "A gap of 900 m at E", "km from G", "Suggested: "):
        assert tip in tips
    run("info", "eu-base", "-o", tmp_path / "eu.pdf")
    assert (tmp_path / "eu.pdf").read_bytes().startswith(b"%PDF")
    assert ".svg" in run("info", "eu-base", "-o", tmp_path / "eu.json", status=2).stderr
