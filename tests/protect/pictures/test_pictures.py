"""Maps as SVG, PNG and PDF."""

import re

import networkx as nx
import pytest
from lxml import etree
from matplotlib.image import imread

import anycast_protect as ap
from anycast_protect.pictures.scene import TIMES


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
