"""With --unit, people see one figure for one thing: its volume, for one direction."""

import pytest
from helpers import network
from lxml import etree

import anycast_protect as ap


@pytest.fixture(scope="module")
def order():
    demands = {("A", "B"): 350, ("B", "A"): 120}
    return ap.solve(network("AB"), demands=demands, protection="none", unit=10, modules="400:1")


def test_a_module_is_400_everywhere(order, tmp_path):
    lines = [line.split() for line in order.summary().splitlines()]
    assert ["A", "-", "B", "(L0)", "0", "400", "350", "88%"] in lines
    assert "Busiest links (volume, one direction)" in order.summary()
    order.write(tmp_path / "map.svg")
    picture = etree.parse(tmp_path / "map.svg")
    assert [text.text for text in picture.xpath("//*[@data-figure]")] == ["400"]
    assert "Capacity (volume, one direction)" in [text.text for text in picture.iter("{*}text")]
    order.write(tmp_path / "plan.graphml")
    assert ">350 of 0+400<" in (tmp_path / "plan.graphml").read_text()


def test_keys_and_columns_still_count_units(order):
    [link] = order.link_records()
    assert (link["bought"], link["needed"], link["capacity"]) == (40, 35, 47)
    assert (link["bought_volume"], link["needed_volume"]) == (400, 350)
    assert order.to_dict()["links"][0]["bought"] == 40
    assert sorted((r["units"], r["volume"]) for r in order.route_records()) == [
        (12, 120),
        (35, 350),
    ]


def test_a_fractional_unit_leaves_no_dust():
    plan = ap.solve(network("AB"), demands={("A", "B"): 0.3}, protection="none", unit=0.1)
    assert plan.link_records()[0]["needed_volume"] == 0.3


@pytest.mark.parametrize(
    ("scheme", "words"),
    [
        ("spr-a", "any server may serve a request, and its backup may go to another"),
        ("csp-a", "any server may serve a request, and its backup goes to the same one"),
        ("spr", "each request goes to its own target, and its backup may go to any server"),
    ],
)
def test_the_summary_says_what_the_scheme_means(scheme, words):
    assert f"{scheme}: {words}" in ap.solve("eu-base", requests=2, scheme=scheme).summary()
