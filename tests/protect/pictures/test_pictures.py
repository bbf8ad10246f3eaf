"""Maps as SVG, PNG and PDF."""

import re

import networkx as nx
import pytest
from helpers import network
from lxml import etree
from matplotlib.image import imread

import anycast_protect as ap
from anycast_protect.pictures.drawing import TIMES


def test_svg_has_the_map_and_its_legend(tmp_path, eu):
    eu.write(tmp_path / "plan.svg")
    picture = etree.parse(tmp_path / "plan.svg")
    texts = {text.text: float(text.get("y")) for text in picture.iter("{*}text")}
    assert texts["Oslo"] < texts["Paris"] < texts["Athens"] < texts["Share that is spare"]
    assert texts.keys() >= {*eu.spec.nodes, "server", "unused"}
    widths = {
        int(p.get("data-link")): float(p.get("stroke-width"))
        for p in picture.xpath("//*[@data-link]")
    }
    by_capacity = sorted(range(41), key=lambda i: eu.links[i].total)
    assert [widths[i] for i in by_capacity] == sorted(widths.values())


def test_png_shows_the_servers(tmp_path, eu):
    eu.write(tmp_path / "plan.png")
    pixels = (imread(tmp_path / "plan.png")[..., :3] * 255).round()
    assert (pixels == (0xC2, 0x18, 0x5B)).all(axis=2).sum() > 6 * 28**2


def test_names_stay_text_in_svg_and_png(tmp_path, hostile):
    hostile.write(tmp_path / "plan.svg")
    hostile.write(tmp_path / "plan.png")
    hostile.write(tmp_path / "plan.pdf")
    picture = etree.parse(tmp_path / "plan.svg")
    assert set(hostile.spec.nodes.values()) <= {title.text for title in picture.iter("{*}title")}
    assert not list(picture.iter("{*}script", "{*}img"))


def test_pdf_is_drawn_in_vectors_with_embedded_truetype(tmp_path, eu):
    eu.write(tmp_path / "plan.pdf")
    data = (tmp_path / "plan.pdf").read_bytes()
    assert data.startswith(b"%PDF") and b"/FontFile2" in data
    assert b"/Type3" not in data and b"/Subtype /Image" not in data


@pytest.fixture
def picture(tmp_path, pacific):
    pacific.write(tmp_path / "plan.svg")
    return etree.parse(tmp_path / "plan.svg")


def test_parallel_links_are_one_line_that_goes_the_short_way_round(picture, pacific):
    lines = {int(line.get("data-link")): line for line in picture.xpath("//*[@data-link]")}
    assert sorted(lines) == [0, 3, 4, 5]
    tokyo, east, west, seattle = map(float, re.findall(r"[ML](\S+)", lines[0].get("d")))
    assert west < 10 < seattle < tokyo < 990 < east
    assert lines[3].get("d").count("M") == 1
    total = sum(link.total for link in pacific.links[:3])
    assert {text.text for text in picture.xpath("//*[@data-figure='0']")} == {
        f"{TIMES}3",
        str(total),
        "to S",
        "to T",
    }


def test_nodes_show_their_demand_and_what_is_left_out(picture):
    nodes = {node[0].text: node for node in picture.xpath("//*[@data-node]")}
    assert float(nodes["S"].get("r")) > float(nodes["L"].get("r")) > float(nodes["M"].get("r"))
    assert len({nodes[name].get("fill") for name in ("S", "M", "Island 0")}) == 3
    texts = [text.text for text in picture.iter("{*}text")]
    assert {"exposed", "unserved"} <= set(texts)
    assert any(text.startswith("12 of 29 units are unserved") for text in texts)


def test_the_page_has_the_whole_of_a_notice_that_the_terminal_shortens(tmp_path):
    ring = nx.cycle_graph(300)
    ring.edges[0, 1]["limit"] = 9
    result = ap.solve(ring, servers=[0, 2], demands={1: 1}, link_capacity="limit")
    unlimited = ", ".join(link.id for link in result.links[1:])
    result.write(tmp_path / "plan.html")
    assert f"have no limit: {unlimited}." in (tmp_path / "plan.html").read_text()
    assert "(289 more)" in result.summary() and unlimited not in result.summary()


def drawn(result, folder):
    result.write(folder / "plan.svg")
    return etree.parse(folder / "plan.svg")


@pytest.mark.parametrize(
    "places",
    [
        {"A": (-9.5, 38.78), "B": (3.32, 42.32), "C": (-3.7, 40.42)},
        {"A": (-124.4, 40.44), "B": (140.87, 35.72), "C": (-170, 20)},
    ],
    ids=["Iberia", "across the date line"],
)
def test_coastlines_pass_the_capes_and_stay_in_the_frame(places, tmp_path):
    """A and B are capes, and C is far from any coast."""
    graph = network("AB BC CA")
    graph.coordinates = "geographic"
    for node in graph.nodes:
        node.x, node.y = places[node.id]
    picture = drawn(ap.solve(graph, servers="C", demands={"A": 1}), tmp_path)
    figures = re.findall(r"-?[\d.]+", picture.xpath("//*[@class='outlines']/*/@d")[-1])
    coast = list(map(complex, map(float, figures[::2]), map(float, figures[1::2])))
    assert all(0 <= point.real <= 1000 for point in coast)
    for node in picture.xpath("//*[@data-node]"):
        at = complex(*(float(node.get(f"c{axis}", node.get(axis))) for axis in "xy"))
        assert (min(abs(point - at) for point in coast) < 6) == (node[0].text != "C")


def test_a_made_up_layout_says_so_and_has_no_coasts(tmp_path, hostile, eu):
    for result, is_made_up in ((hostile, True), (eu, False)):
        picture = drawn(result, tmp_path)
        assert ("made up" in "".join(picture.getroot().itertext())) == is_made_up
        assert bool(picture.xpath("//*[@class='outlines']")) != is_made_up


def test_a_rejected_candidate_looks_different_from_an_unused_link(tmp_path):
    graph = network("AB AB BC CA", setup_cost=[0, 0, 0, 99])
    picture = drawn(ap.solve(graph, servers="B", demands={"A": 1}, modules="5:1"), tmp_path)
    unused, rejected = (picture.xpath(f"//*[@data-link='{i}']")[0] for i in (2, 3))
    assert unused.get("stroke") != rejected.get("stroke")
    assert [text.text for text in picture.iter("{*}text")].count("not built") == 2
