"""Building on a plan, and what is said about bad input to the options for buying."""

import pytest
from helpers import network, run, run_json

import anycast_protect as ap
from sndlib_io import write_network

RING = {"servers": ["C"], "demands": {"A": 7}}


def ring(**attributes):
    return network("AB BC CD DA", **attributes)


def table(folder, text):
    (folder / "links.csv").write_text(text)
    return folder / "links.csv"


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"modules": "10:1,40:3"},
        {"scheme": "csp-a", "cost": "km", "capacity": "symmetric"},
        {"modules": "100:1", "unit": 10},
        {"server_cost": 2, "failures": "link,site"},
        {"servers": ["London", "Vienna", "Rome", "Oslo"], "site_cost": 30},
    ],
)
@pytest.mark.parametrize("name", ["plan.json", "plan.graphml"])
def test_the_same_traffic_buys_and_moves_nothing(tmp_path, options, name):
    options = {"requests": 40, "method": "search", **options}
    today = ap.solve("eu-base", **options)
    today.write(tmp_path / name)
    again = ap.solve("eu-base", **options | {"method": "auto"}, installed=tmp_path / name)
    assert (again.cost, again.moved, again.status) == (0, 0, "optimal")
    assert set(again.routes) == set(today.routes)


def test_unused_room_in_a_module_is_installed_both_ways():
    today = ap.solve(ring(), **RING, modules={10: 1})
    assert today.cost == 4
    backwards = {"servers": ["A"], "demands": {"C": 10}, "modules": {10: 1}, "installed": today}
    assert ap.solve(ring(), **backwards).cost == 0
    assert ap.solve(ring(), **backwards, growth=1.1).cost == 4


def test_the_unit_applies_to_sizes_limits_and_installed_capacity():
    links = ring(there=[25] * 4)
    result = ap.solve(
        links, servers=["C"], demands={"A": 70}, unit=10, modules="55:1", installed="there"
    )
    assert {(link.installed, link.bought, link.needed) for link in result.links} == {(2, 5, 7)}
    assert "55 holds 5" in " ".join(result.notices) and "Modules of 55 " in result.summary()
    with pytest.raises(ap.InfeasibleError, match="holds only 6"):
        ap.solve(links, servers=["C"], demands={"A": 70}, unit=10, link_capacity=69)


def test_a_plan_as_the_network_is_not_divided_by_the_unit_again(tmp_path):
    options = {"unit": 10, "modules": "100:1"}
    ap.solve(ring(), servers=["C"], demands={"A": 70}, **options).write(tmp_path / "a.graphml")
    later = ap.solve(tmp_path / "a.graphml", installed=tmp_path / "a.graphml", growth=2, **options)
    assert (later.spec.demands[0].units, later.cost) == (14, 4)


def test_growth_comes_before_rounding():
    result = ap.solve(ring(), servers=["C"], demands={"A": 2.5, "B": 10}, growth=1.1)
    assert [demand.units for demand in result.spec.demands] == [3, 11]


def test_free_capacity_gives_short_paths():
    links = network("AB BC AC AD DE EC", there=[50] * 6)
    (route,) = ap.solve(links, **RING, installed="there").routes
    assert (route.working.nodes, route.backup.nodes) == (("A", "C"), ("A", "B", "C"))


def test_a_candidate_is_paid_for_once(tmp_path):
    links = table(tmp_path, "source,target,setup_cost\nA,C,3\nB,D,3\n")
    today = ap.solve(ring(), **RING, links=links, protection="none")
    assert "Build link A-C (A - C)" in today.summary() and "Build link B-D" not in today.summary()
    later = ap.solve(ring(), **RING, links=links, installed=today, growth=2, protection="none")
    assert (today.cost, later.cost) == (7 + 3, 7)
    with pytest.raises(ap.InputError, match=r"lacks its link A-C"):
        ap.solve(ring(), **RING, installed=today)


def test_a_table_sets_attributes_and_names_those_that_are_not_used(tmp_path):
    links = table(tmp_path, "link;Installed;km;owner\nL0;7;5;us\nL1;7;5;\nL2;;9;\nL3;;9;\n")
    result = ap.solve(ring(), **RING, links=links, cost="km")
    assert result.cost == 2 * 7 * 9
    assert any(notice.endswith("Not used: 'owner'.") for notice in result.notices)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"modules": "10"}, "'10', which is not SIZE:PRICE"),
        ({"modules": "10:1,40:x"}, "'40:x'"),
        ({"modules": "10:1,40:2,5"}, "'5', which is not"),
        ({"modules": "10:-1"}, "'10:-1'"),
        ({"modules": "0:1"}, "size or price is 0"),
        ({"modules": "10:nan"}, "'10:nan'"),
        ({"modules": "10:1,10:2"}, "two prices for the size 10"),
        ({"modules": ""}, "--modules"),
        ({"modules": "0.5:1"}, "smaller than one unit"),
        ({"modules": "network"}, "no link has modules"),
        ({"installed": "ther"}, "'ther' is neither a file nor a link attribute"),
        ({"installed": "missing.json"}, "missing.json"),
        ({"link_capacity": "wide"}, "'wide' is neither a number nor"),
        ({"link_capacity": -1}, "--link-capacity"),
        ({"growth": 0}, "--growth"),
        ({"keep_routes": True}, "needs routes to keep"),
        ({"keep_sites": ["C"]}, "needs a choice of sites"),
        ({"keep_sites": ["Z"], "site_cost": 1}, "'Z'"),
        ({"keep_sites": ["B", "C"], "sites": 1}, "--sites"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ap.InputError, match=message):
        ap.solve(ring(there=[1] * 4), **RING, **options)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("link,km\nL0,1\nL9,2\n", "line 3.*'L9'"),
        ("source,target,km\nA,C,2\n", "line 2.*no link joins 'A' and 'C'"),
        ("source,target,setup_cost\nA,Z,2\n", "line 2.*'Z'"),
        ("link,source,target,km\nL0,B,C,2\n", "line 2.*'L0' does not join"),
        ("link,setup_cost\nL0,1\nL1,$2\n", "line 3.*setup_cost cell is '.2'"),
        ("link,installed\nL0,-1\n", "line 2.*negative"),
        ("link,km\nL0,1\nL0,2\n", "line 3.*a second km"),
    ],
)
def test_bad_tables(tmp_path, text, message):
    with pytest.raises(ap.InputError, match=f"links.csv.*{message}"):
        ap.solve(ring(), **RING, links=table(tmp_path, text))


def test_a_plan_for_another_network_or_unit(tmp_path):
    ap.solve(ring(), **RING).write(plan := tmp_path / "today.graphml")
    with pytest.raises(ap.InputError, match=r"today.graphml.*another network.*L2 \(C - D\)"):
        ap.solve(network("AB BC CA AD DB"), **RING, installed=plan)
    with pytest.raises(ap.InputError, match=r"today.graphml.*unit of 1, and this solve one of 5"):
        ap.solve(ring(), **RING, installed=plan, unit=5)


def test_the_installed_plan_is_not_overwritten(tmp_path):
    write_network(ring(), tmp_path / "ring.graphml")
    command = ["solve", "ring.graphml", "--servers", "C", "--requests", 3, "-o", "plan.json"]
    before = run_json(*command, cwd=tmp_path)
    run(*command, "--installed", "plan.json", "--growth", 2, status=2, cwd=tmp_path)
    assert ap.read_plan(tmp_path / "plan.json").cost == before["cost"]


def test_a_cut_that_is_too_small_is_named():
    with pytest.raises(ap.InfeasibleError, match=r"7 units must leave.*only 6: link L2 \(D -> C\)"):
        ap.solve(ring(most=[9, 9, 6, 9]), **RING, link_capacity="most")


def test_a_route_that_cannot_be_kept_is_named():
    today = ap.solve(ring(), **RING)
    with pytest.raises(ap.InfeasibleError, match="a route of A cannot be kept"):
        ap.solve(ring(), servers=["B"], demands={"A": 7}, installed=today, keep_routes=True)


@pytest.mark.parametrize("method", ["cg", "cg-mip", "ilp", "h1", "h2"])
@pytest.mark.parametrize("options", [{"modules": "5:1"}, {"link_capacity": 8}, {"installed": "n"}])
def test_the_papers_methods_refuse(method, options):
    with pytest.raises(ap.UnsupportedError, match=method):
        ap.solve(ring(n=[1] * 4), **RING, **options, method=method)


def test_compare_prices_each_design_in_modules():
    options = {"servers": ["B", "C"], "demands": {"A": 7}, "modules": "10:1"}
    costs = {name: plan.cost for name, plan in ap.compare(ring(), **options).results.items()}
    assert sorted(costs.values()) == [1, 3, 4, 4] and costs["spr-a"] == 3
