"""Format version 2: what is installed and bought, in every file, and under the verifier's eye."""

import copy

import networkx as nx
import pytest
from helpers import read_csv, small_order
from shared_files import DATA

import anycast_protect as ap


@pytest.fixture(scope="module")
def order(tmp_path_factory):
    return small_order(tmp_path_factory.mktemp("order"))


def content(plan):
    return plan.spec, plan.routes, plan.links, plan.servers, plan.cost, plan.moved


def test_a_plan_that_buys_nothing_new_keeps_version_1(order):
    assert order.to_dict()["format_version"] == 2
    assert ap.solve("eu-base", requests=5, growth=2).to_dict()["format_version"] == 1


@pytest.mark.parametrize("name", ["plan.json", "plan.graphml"])
def test_a_file_holds_the_whole_order(tmp_path, order, name):
    order.write(tmp_path / name)
    assert content(ap.read_plan(tmp_path / name)) == content(order)


@pytest.mark.parametrize("name", ["plan-v2.json", "plan-v2.graphml"])
def test_format_version_2_still_opens(name):
    plan = ap.read_plan(DATA / name)
    assert ap.verify(plan).ok and plan.cost == 20
    assert content(plan) == content(ap.read_plan(DATA / "plan-v2.json"))


@pytest.mark.parametrize("name", ["plan-v1.json", "plan-v1.graphml"])
def test_a_plan_of_version_1_can_be_built_on(name):
    old = ap.read_plan(DATA / name)
    later = ap.solve(DATA / "plan-v1.graphml", installed=DATA / name, allow_unprotected=True)
    assert [link.forward.installed for link in later.links] == [k.forward.total for k in old.links]


def test_networkx_sees_the_order_and_can_rewrite_it(tmp_path, order):
    order.write(tmp_path / "plan.graphml")
    graph = nx.read_graphml(tmp_path / "plan.graphml")
    figures = [graph["A"]["B"][name] for name in ("installed", "bought", "needed", "utilisation")]
    assert figures == [2, 5, 6, 0.8571]
    colors = [graph[u][v]["color"] for u, v in ("AB", "BC", "AC")]
    assert len(set(colors)) == 3, "more capacity, nothing new, and a new link"
    nx.write_graphml(graph, tmp_path / "again.graphml")
    assert ap.verify(tmp_path / "again.graphml").ok
    graph["A"]["B"]["bought"] = 0
    assert "bought" in ap.verify(graph).faults[0]


def test_tables_name_modules_by_their_volume(tmp_path, order):
    for name in ("links.csv", "nodes.csv"):
        order.write(tmp_path / name)
    links = {row["link"]: row for row in read_csv(tmp_path / "links.csv")}
    assert [links["A-C"][key] for key in ("modules", "built", "cost")] == ["1 x 200", "True", "7"]
    assert [links["L0"][key] for key in ("installed", "bought", "needed")] == ["2", "5", "6"]
    ends = {
        r["node"]: (r["modules_50"], r["modules_200"]) for r in read_csv(tmp_path / "nodes.csv")
    }
    assert ends == {"A": ("1", "1"), "B": ("1", "0"), "C": ("0", "1"), "D": ("0", "0")}


def fewer_modules(link):
    link["modules"] = []


def nothing_bought(link):
    link |= {"modules": [], "bought": 0}
    link["forward"]["bought"] = link["reverse"]["bought"] = 0


@pytest.mark.parametrize(
    ("damage", "fault"),
    [
        (fewer_modules, "its modules hold 0"),
        (nothing_bought, "needs 6 units forward, but has 2 installed and 0 bought"),
        (lambda link: link["modules"][0].update(size=6), "which it cannot"),
        (lambda link: link["offer"]["modules"][0].update(price=4), "costs 4"),
        (lambda link: link["offer"].update(limit=5), "above its limit of 5"),
        (lambda link: link["offer"].update(setup_cost=1), "costs 4"),
        (lambda link: link.update(utilisation=0.1), "utilisation"),
    ],
)
def test_the_verifier_checks_the_order(order, damage, fault):
    document = copy.deepcopy(order.to_dict())
    damage(document["links"][0])
    assert fault in " ".join(ap.verify(document).faults)


def test_the_verifier_adds_up_the_price(order):
    document = copy.deepcopy(order.to_dict())
    document["servers"][0]["opening_cost"] = 0
    assert not ap.verify(document).ok
