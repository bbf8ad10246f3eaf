"""Groups with nodes and sites, zones, trenches and pairs of cuts, from the input to each output."""

import json
from dataclasses import replace

import pytest
from helpers import network, run, run_json

import anycast_protect as ap
from anycast_protect.model.spec import Group
from sndlib_io import read_link_groups

PLACES = {"S": (1, 1), "A": (2, 1), "B": (1, 2), "T": (2, 2)}
CASE = {"servers": ["A", "B"], "demands": {"S": 2, "T": 1}}
FLAGS = ["--servers", "A,B", "--requests", 4]
CIRCLES = "name,latitude,longitude,radius_km\nflood,1,2,20\nsea,40,40,5\n"


@pytest.fixture
def square(tmp_path):
    """The links SA and SB leave S in one trench, to the south-west."""
    out = [[0.95, 0.95], [0.9, 0.9]]
    between = {"SA": [*out, [1.5, 0.7]], "SB": [*out, [0.7, 1.5]], "AT": [], "BT": [], "ST": []}
    features = [({"name": name}, "Point", place) for name, place in PLACES.items()]
    features += [
        ({"id": u + v, "source": u, "target": v}, "LineString", [PLACES[u], *own, PLACES[v]])
        for (u, v), own in between.items()
    ]
    features = [
        {"type": "Feature", "properties": own, "geometry": {"type": kind, "coordinates": places}}
        for own, kind, places in features
    ]
    file = tmp_path / "square.geojson"
    file.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return file


def table(folder, text, name="groups.csv"):
    (folder / name).write_text(text)
    return folder / name


def checks(result):
    return "\n".join(notice for notice in result.notices if notice.startswith("Check"))


@pytest.mark.parametrize(
    "text",
    [
        "group,link\nG,L0\nG,node T\nG,site A\n",
        "group,member\nG,link L0\n,Node t\n,SITE  A\n",
        'group,links\nG,"L0; node T, site A"\n',
        "group,link 1,link 2,link 3\nG,L0,node T,site A\n",
    ],
)
def test_a_table_names_nodes_and_sites(text, tmp_path):
    plan = ap.solve(network("SA SB AT BT"), **CASE, srlg=table(tmp_path, text))
    assert plan.spec.risks == {"G": Group(("L0",), ("T",), ("A",))}
    assert plan.spec.groups == {"G": ("L0",)}
    assert any("up to 1 of 3, in srlg G" in notice for notice in plan.notices)
    with pytest.raises(ap.InputError, match="node 'T' is no link"):
        read_link_groups(tmp_path / "groups.csv", network("SA SB AT BT"))


@pytest.mark.parametrize(
    ("member", "words"),
    [("site T", "groups.csv.*3.*T has no server"), ("node Z", "groups.csv.*3.*no node 'Z'")],
)
def test_a_wrong_member_is_named_with_its_place(member, words, tmp_path):
    file = table(tmp_path, f"group,link\nG,L0\nG,{member}\n")
    with pytest.raises(ap.InputError, match=words):
        ap.solve(network("SA SB AT BT"), **CASE, srlg=file)


def test_a_links_id_comes_before_a_node():
    ring = network("SA SB AT BT")
    ring.links[0] = replace(ring.links[0], id="node T")
    assert ap.solve(ring, **CASE, srlg={"G": ["node T"]}).spec.risks == {"G": Group(("node T",))}


def test_without_relocation_a_site_in_a_group_is_avoided():
    case = {**CASE, "demands": {"A": 1}, "srlg": {"fire": ["site A"]}}
    plan = ap.solve(network("SA SB AT BT"), **case, scheme="csp-a")
    assert [route.working.nodes[-1] for route in plan.routes] == ["B"]
    with pytest.raises(ap.UnsupportedError, match="groups with sites"):
        ap.solve(network("SA SB AT BT"), **case, method="h1")


def test_zones_fail_and_are_kept_in_plan_files(square, tmp_path):
    plan = ap.solve(square, **CASE, srlg=table(tmp_path, CIRCLES))
    flood = plan.spec.risks["flood"]
    assert (set(flood.links), flood.nodes, flood.place["type"]) == ({"SA", "AT"}, ("A",), "Polygon")
    assert "no node and no link lies in 'sea'" in checks(plan)
    for name in ("plan.json", "plan.graphml"):
        plan.write(tmp_path / name)
        saved = ap.read_plan(tmp_path / name)
        assert ap.verify(saved).failures_replayed == 7
        assert json.dumps(saved.spec.risks) == json.dumps(plan.spec.risks)
    assert plan.to_dict()["format_version"] == 7


def test_zones_of_one_name_in_two_files_fail_apart(square, tmp_path):
    files = [table(tmp_path, f"lat,lon,radius_km\n{n},{3 - n},9\n", f"{n}.csv") for n in (1, 2)]
    plan = ap.solve(square, **CASE, srlg=files)
    assert plan.spec.group_nodes == {"zone 1": ("A",), "zone 1_2": ("B",)}
    assert "'zone 1_2'" in checks(plan)


def test_trenches_are_designed_for_or_tried(square, tmp_path):
    plain = ap.solve(square, **CASE | {"demands": {"S": 2}})
    assert ap.what_if(plain, trench_m=50).units_lost == {"srlg trench 1": 2}
    plan = ap.solve(square, **CASE | {"demands": {"S": 2}}, trench_m=50)
    assert plan.spec.groups == {"trench 1": ("SA", "SB")} and plan.cost == plain.cost + 2
    assert not ap.what_if(plan, trench_m=50).losses and not checks(plan)
    assert ap.diff(plain, plan).to_dict()["options"] != []
    straight = checks(ap.solve("eu-base", requests=3, trench_m=0.001))
    assert "no link has a course" in straight


def test_the_command_line_and_case_files(square, tmp_path):
    zones, plan = table(tmp_path, CIRCLES), tmp_path / "plan.graphml"
    case = 'network = "square.geojson"\nservers = ["A", "B"]\nrequests = 4\ntrench_m = 50\n'
    case += 'srlg = { fire = ["site A", "node T"] }\n'
    found = run_json("solve", table(tmp_path, case, "case.toml"))
    assert set(found["groups"]) == {"fire", "trench 1"} and found["group_sites"] == {"fire": ["A"]}
    run("solve", square, *FLAGS, "--scheme", "csp-a", "-o", plan)
    found = run_json("verify", plan, "--srlg", zones, "--fail", "srlg flood")
    assert found["named"] == ["srlg flood"]
    found = json.loads(run("verify", plan, "--trench-m", 50, "--json", status=1).stdout)
    assert list(found["units_lost"]) == ["srlg trench 1"]


def test_a_group_of_one_node_is_as_available_as_that_node():
    rates = {"cuts_per_1000_km_year": 3, "repair_hours": 12, "default_km": 100}
    groups = {node: [f"node {node}"] for node in "SABT"}
    plan = ap.solve(network("SA SB AT BT"), **CASE, srlg=groups)
    by_group = ap.availability(plan, **rates, group_cuts_per_year=2)
    by_node = ap.availability(plan, **rates, node_failures_per_year=2, node_repair_hours=12)
    assert by_group.availability == pytest.approx(by_node.availability, abs=1e-12)
    assert by_group.availability < ap.availability(plan, **rates).availability


def test_two_cuts():
    mesh, case = network("SA SB ST AT BT"), CASE | {"failures": "link,double-link"}
    with pytest.raises(ap.InfeasibleError, match="Use --protection restoration"):
        ap.solve(mesh, **case)
    plan = ap.solve(mesh, **case, protection="restoration")
    document = plan.to_dict()
    assert (document["failures"], document["groups"]) == (["link", "double-link"], {})
    assert ap.verify(document).failures_replayed == 15 and not checks(plan)
    assert not ap.what_if(plan, "double-link").losses
    assert not ap.what_if(plan, fail="link L0 + link L1").losses
    detours = document["routes"][0]["detours"]
    detours.remove(gone := next(own for own in detours if " + " in own["failure"]))
    assert gone["failure"].split(" + ")[1] in ap.verify(document).faults[0]
    pairs_only = ap.solve(mesh, **CASE, failures="double-link", protection="restoration")
    assert "give link,double-link" in checks(pairs_only)
    with pytest.raises(ap.UnsupportedError, match="the limit is 200 links"):
        ap.solve(network("SA SB AT " + "BT " * 198), **case, protection="restoration")


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("group_nodes", {"flood": ["Z"]}, "the id of a node"),
        ("group_sites", {"flood": ["T"]}, "the node of a server"),
        ("group_nodes", {"other": ["T"]}, "not among 'groups'"),
        ("group_places", {"flood": {"type": "Polygon", "coordinates": [[1]]}}, "expected a list"),
    ],
)
def test_a_damaged_group_in_a_plan(key, value, words):
    plan = ap.solve(network("SA SB AT BT"), **CASE, srlg={"flood": ["node A"]})
    with pytest.raises(ap.InputError, match=words):
        ap.read_plan(plan.to_dict() | {key: value})
