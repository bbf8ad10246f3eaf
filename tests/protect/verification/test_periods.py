"""The verifier, and the files, of plans with services and periods."""

from collections import Counter

import networkx as nx
import pytest
from helpers import network, read_csv
from shared_files import DATA

import anycast_protect as ap


@pytest.fixture
def document():
    """Two parallel links. By night the video needs 2 up and 6 down on each, and by day the bulk
    rides on that."""
    return ap.solve(
        network("AB AB"),
        servers="B",
        services={"video": {"down": 3}, "bulk": {"protection": "preemptible"}},
        demands={"video": {"A": {"day": 1, "night": 2}}, "bulk": {"A": {"day": 3}}},
        periods=["day", "night"],
        gap=0,
    ).to_dict()


def faults(document):
    return " | ".join(ap.verify(document).faults)


def test_the_highest_period_sizes_an_arc(document):
    assert (document["cost"], document["format_version"]) == (16, 5)
    for link in document["links"]:
        assert link["reverse"]["working"] + link["reverse"]["spare"] == 6
        assert link["reverse"]["sized_in"] == "night"


def test_a_shortage_in_one_period_is_found(document):
    arc = max((link["reverse"] for link in document["links"]), key=lambda arc: arc["spare"])
    arc["spare"] -= 1
    assert "in night, when link" in faults(document) and "in day" not in faults(document)


def test_the_way_down_is_checked(document):
    document["services"][0]["down"] = 4
    assert "arc B -> A" in faults(document) and "arc A -> B" not in faults(document)


def test_only_preemptible_units_make_room(document):
    document["services"][1]["protection"] = "none"
    assert "in day, when link" in faults(document)


def test_each_period_must_carry_its_own_traffic(document):
    for route in document["routes"]:
        route["period"] = "night"
    assert "asks for 3 unit(s), but routes carry 0" in faults(document)


def test_a_wrong_period_as_the_reason_is_a_fault(document):
    document["links"][0]["reverse"]["sized_in"] = "day"
    assert "night" in faults(document)


def test_a_service_is_served_at_its_own_servers(operator):
    document = operator.to_dict()
    document["services"][1]["servers"] = ["Lisboa"]
    assert "which csp-a forbids" in faults(document)


@pytest.mark.parametrize("name", ["plan.json", "plan.graphml"])
def test_a_file_holds_the_whole_plan(operator, tmp_path, name):
    operator.write(tmp_path / name)
    again = ap.load_result(tmp_path / name)
    assert Counter(again.routes) == Counter(operator.routes) and again.links == operator.links
    assert again.spec.services == operator.spec.services
    assert again.spec.periods == ("day", "evening", "night")


@pytest.mark.parametrize("name", ["plan-v5.json", "plan-v5.graphml"])
def test_the_first_files_of_this_version_open(name):
    plan = ap.load_result(DATA / name)
    assert [service.name for service in plan.spec.services] == ["video", "bulk"]
    assert (plan.cost, plan.spec.periods) == (16, ("day", "night"))


def test_gephi_and_the_tables_get_each_service_and_period(operator, tmp_path):
    for name in ("plan.graphml", "links.csv", "services.csv"):
        operator.write(tmp_path / name)
    graph = nx.read_graphml(tmp_path / "plan.graphml")
    video = [r for r in operator.routes if (r.service, r.period) == ("video", "evening")]
    for link, row in zip(operator.links, read_csv(tmp_path / "links.csv"), strict=True):
        edge = graph.edges[link.source, link.target]
        load = sum((1 + 8) * route.units for route in video if link.id in route.working.links)
        assert (
            edge["working_of_video_in_evening"] == int(row["working_of_video_in_evening"]) == load
        )
        assert edge["sized_in_forward"] == row["sized_in_forward"] == link.forward.sized_in
    units = {row["service"]: row["units"] for row in read_csv(tmp_path / "services.csv")}
    assert units == {"video": "23", "database": "40", "leased": "30", "bulk": "90"}


def test_no_failure_sizes_an_arc_without_spare(operator):
    arcs = [arc for link in operator.links for arc in (link.forward, link.reverse) if not arc.spare]
    assert arcs and {arc.sized_by for arc in arcs} == {None}
