"""Plans with detours: what the verifier refuses, and what they lose under other failures."""

import copy

import pytest
from helpers import network
from shared_files import DATA

import anycast_protect as ap

MESH = "AB BC CD DE EF FA BE CF"
CASE = {"servers": ["D", "F"], "demands": {"A": 2, "B": 4}, "failures": ["link", "node"], "gap": 0}


@pytest.fixture(scope="module")
def sound():
    return ap.solve(network(MESH), **CASE, scheme="csp-a", protection="restoration").to_dict()


def hit_route(plan):
    return next(route for route in plan["routes"] if route["detours"])


def drop_a_detour(plan):
    hit_route(plan)["detours"].pop()


def split_a_unit(plan):
    hit_route(plan)["detours"][0]["units"] -= 0.5


def stay_on_the_failed_link(plan):
    hit_route(plan)["detours"][0] |= hit_route(plan)["working"]


def move_without_being_hit(plan):
    route = hit_route(plan)
    used = {*route["working"]["links"], *route["detours"][0]["links"]}
    idle = next(link["id"] for link in plan["links"] if link["id"] not in used)
    route["detours"].append(
        route["detours"][0] | {"failure": f"link {idle}", "units": route["units"]}
    )


def relocate(plan):
    route = next(route for route in plan["routes"] if route["source"] == "B")
    other = "F" if route["working"]["nodes"][-1] == "D" else "D"
    route["detours"][0] |= {
        "nodes": ["B", "C", other],
        "links": ["L1", "L7" if other == "F" else "L2"],
    }


def name_another_failure(plan):
    hit_route(plan)["detours"][0]["failure"] = "site D"


def sell_the_spare(plan):
    next(
        arc for link in plan["links"] for arc in (link["forward"], link["reverse"]) if arc["spare"]
    )["spare"] -= 1


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (drop_a_detour, "has detours for"),
        (split_a_unit, "not whole"),
        (stay_on_the_failed_link, "does not survive"),
        (move_without_being_hit, "restoration forbids"),
        (relocate, "which csp-a forbids"),
        (name_another_failure, "the design does not allow"),
        (sell_the_spare, "total unit(s) but has"),
        (lambda plan: plan.update(protection="shared"), "the design does not allow"),
    ],
)
def test_forged_plans(sound, forge, fault):
    assert ap.verify(sound).ok
    forge(plan := copy.deepcopy(sound))
    assert fault in "\n".join(ap.verify(plan).faults)


def test_freed_capacity_is_reused():
    """A backup pays again for the first hop, which the working path has too."""
    case = {"demands": {("S", "T"): 1}, "failures": ["link"], "allow_unprotected": True, "gap": 0}
    costs = {
        p: ap.solve(network("SA AB BT AC CT"), **case, protection=p).cost
        for p in ("shared", "restoration")
    }
    assert costs == {"shared": 6, "restoration": 5}


def test_what_if_uses_the_detours():
    ring = network("AB BC CA AD DB")
    result = ap.solve(
        ring, demands={("A", "B"): 3}, protection="restoration", routing="continuous", gap=0
    )
    assert result.cost == pytest.approx(7.5)
    assert ap.what_if(result, "link").losses == ()
    lost = ap.what_if(result, "double-link").units_lost
    assert lost and set(lost.values()) <= {1.5, 3}


def test_routes_of_one_demand_never_merely_swap_paths():
    design = {"protection": "reconfiguration", "routing": "continuous", "method": "search"}
    routes = ap.solve("eu-base", requests=400, **design).routes
    taken = {
        (detour.failure, route.working, detour.path)
        for route in routes
        for detour in route.detours
        if detour.path != route.working
    }
    assert taken and not any((failure, to, start) in taken for failure, start, to in taken)


def test_compare_shows_further_designs_on_request():
    case = {**CASE, "failures": "link"}
    plain = ap.compare(network(MESH), **case)
    assert (
        list(plain.results) == ["none", "dedicated", "csp-a", "spr-a"]
        and not plain.rerouting_savings
    )
    more = ap.compare(network(MESH), **case, protection="reconfiguration,restoration")
    costs = {design: result.cost for design, result in more.results.items()}
    for scheme in ("csp-a", "spr-a"):
        assert costs[f"{scheme} reconfiguration"] <= costs[f"{scheme} restoration"] <= costs[scheme]
    saving = more.to_dict()["rerouting_savings"]["restoration"]["saving"]
    assert saving == pytest.approx(1 - costs["spr-a restoration"] / costs["csp-a restoration"])


@pytest.mark.parametrize("routing", ["integer", "continuous"])
def test_choosing_sites_and_a_seed(routing):
    case = {
        "demands": {"A": 3, "C": 2, "E": 1},
        "sites": 2,
        "failures": "link,site",
        "routing": routing,
    }
    first, second = (
        ap.solve(network(MESH), **case, protection="reconfiguration", seed=3) for _ in "12"
    )
    assert len(first.servers) == 2 and first.routes == second.routes


@pytest.mark.parametrize("name", ["plan-v3-detours", "plan-v3-model"])
@pytest.mark.parametrize("form", ["json", "graphml"])
def test_files_of_version_3_open(name, form):
    plan = ap.read_plan(DATA / f"{name}.{form}")
    assert ap.verify(plan).ok and any(route.detours for route in plan.routes)
    assert plan == ap.read_plan(DATA / f"{name}.json")
