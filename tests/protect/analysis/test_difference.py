"""`diff`."""

import pytest
from helpers import OPERATOR, OPERATORS_TRAFFIC, network, run, run_json
from lxml import etree

import anycast_protect as ap

RING = "AB BC CD DA"


def solved(links=RING, **options):
    return ap.solve(network(links), **{"servers": "C", "demands": {"A": 4}} | options)


@pytest.mark.parametrize("protection", ["shared", "dedicated", "restoration"])
def test_moved_is_what_an_installed_plan_counts(protection):
    options = {"requests": 40, "method": "search", "protection": protection}
    old = ap.solve("eu-base", servers="London,Vienna", **options)
    new = ap.solve("eu-base", servers="London,Lyon", installed=old, growth=2, **options)
    found = ap.diff(old, new).to_dict()
    assert found["moved"] == new.moved == sum(move["units"] for move in found["moves"]) > 0
    assert all(move["old"] != move["new"] for move in found["moves"])


def test_moved_is_counted_in_each_period(operator):
    new = ap.solve(OPERATOR, **OPERATORS_TRAFFIC, installed=operator, growth=1.3, method="search")
    assert ap.diff(operator, new).moved == new.moved > 0


def test_a_plan_is_the_same_in_either_file(operator, tmp_path):
    for name in ("plan.json", "plan.graphml"):
        operator.write(tmp_path / name)
    found = run_json("diff", "plan.json", "plan.graphml", cwd=tmp_path)
    assert (found["same"], found["moved"], found["links"]) == (True, 0, [])


def test_options_purchases_links_servers_and_demands(tmp_path):
    solved(modules="10:3", protection="none", cost="hops").write(tmp_path / "old.json")
    solved("AB BC CD DA AC", modules="10:3", servers="B,C", demands={"A": 14}).write(
        tmp_path / "new.json"
    )
    found = run_json(
        "diff", "old.json", "new.json", "-o", "map.svg", "-o", "all.html", cwd=tmp_path
    )
    assert {"name": "protection", "old": "none", "new": "shared"} in found["options"]
    assert found["purchases"][0]["old"] == {"count": 2, "price": 6}
    assert [(k["id"], k["new"]["modules"]) for k in found["links"] if not k["old"]] == [
        ("L4", "2 x 10")
    ]
    assert [server["node"] for server in found["servers"] if not server["old"]] == ["B"]
    assert [(demand["old"], demand["new"]) for demand in found["demands"]] == [(4, 14)]
    assert "+20" in [text.text for text in etree.parse(tmp_path / "map.svg").iter("{*}text")]
    assert "added, buys 2 x 10" in (tmp_path / "all.html").read_text()


def test_links_are_matched_by_their_ends():
    """A row is inserted above them, and one is turned round."""
    found = ap.diff(solved(demands={"B": 4}), solved("AE BA BC CD DA", demands={"B": 4}))
    assert [(link.old, link.new.offer.id) for link in found.links] == [(None, "L0")]
    assert found.moved == 0


def test_a_removed_link_and_node_are_listed_and_drawn(tmp_path):
    found = ap.diff(solved(), solved("AB BC AC"))
    assert sum(link.new is None for link in found.links) == 2
    assert (found.moved, found.summary().count("removed")) == (4, 2)
    found.write(tmp_path / "map.svg")
    assert len(etree.parse(tmp_path / "map.svg").xpath("//*[@data-node]")) == 4


def test_plans_with_different_units_are_compared_by_volume():
    old, new = (solved("AC AC", demands={"A": 40}, unit=unit) for unit in (10, 20))
    found = ap.diff(old, new)
    assert found.moved is None
    assert ["Traffic", "40", "in", "both,", "in", "volume"] in map(
        str.split, found.summary().splitlines()
    )


def test_names_stay_text(tmp_path):
    ring = network(RING)
    ring.name = ring.nodes[0].label = "<script>alert(1)</script>"
    old, new = (ap.solve(ring, servers="C", demands={"A": units}) for units in (1, 2))
    ap.diff(old, new).write(tmp_path / "all.html")
    assert "<script" not in (tmp_path / "all.html").read_text()


def test_refusals(tmp_path):
    solved().write(tmp_path / "old.json")
    with pytest.raises(ap.InputError, match="no node in common"):
        ap.diff(solved(), ap.solve(network("XY XY"), servers="X", demands={"Y": 1}))
    for output, cause in (("old.json", "overwrite an input"), ("d.xlsx", "names no format")):
        done = run("diff", "old.json", "old.json", "-o", output, cwd=tmp_path, status=2)
        assert cause in done.stderr
