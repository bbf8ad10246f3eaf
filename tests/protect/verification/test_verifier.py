"""Every kind of damage to a plan is caught, and said where."""

import copy

import pytest
from helpers import network
from hypothesis import given, settings
from hypothesis import strategies as st

import anycast_protect as ap
from anycast_protect.cli.findings import verdict_lines


@pytest.fixture(scope="module")
def ring():
    """Two units work on A-B, and fall back on A-D-C-B."""
    options = {"servers": "B", "demands": {"A": 2}, "server_capacity": 5, "max_hops": 3}
    return ap.solve(network("AB BC CD DA"), **options).to_dict()


def changed(document, path, value):
    document = part = copy.deepcopy(document)
    *way, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in way:
        part = part[step]
    part[last] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("links.2.reverse.spare", 1, "when link L0 (A - B) fails, arc D -> C of link L2 needs 2"),
        ("links.0.forward.working", 1, "with no failure, arc A -> B of link L0 needs 2 working"),
        ("links.0.reverse.spare", -1, "negative capacity"),
        ("routes.0.backup", {"nodes": ["A", "B"], "links": ["L0"]}, "lose both"),
        ("routes.0.backup", {"nodes": ["A", "D"], "links": ["L3"]}, "ends at D"),
        ("routes.0.working", {"nodes": ["A"], "links": []}, "ends at A"),
        ("routes.0.working", {"nodes": [], "links": []}, "does not lead from the source"),
        ("routes.0.working.links", ["L9"], "which the network lacks"),
        ("routes.0.working.links", ["L1"], "which it does not join"),
        ("routes.0.units", 1, "asks for 2 unit(s), but routes carry 1"),
        ("routes.0.units", -2, "carries -2"),
        ("routes.0.exposed", ["link L0"], "lose both"),
        ("routes", [], "routes carry 0"),
        ("cost", 7, "capacities cost 8"),
        ("lower_bound", 9, "above the cost"),
        ("lower_bound", 7, "called optimal"),
        ("max_hops", 2, "above the limit of 2"),
        ("max_km", 2, "above the limit of 2"),
        ("failures", ["site"], "when site B fails"),
        ("groups", {"duct": ["L0", "L2"]}, "when srlg duct fails"),
        ("capacity", "symmetric", "arc B -> A of link L0"),
        ("servers.0.worst_load", 3, "states 2 and 3"),
        ("servers.0.capacity", 1, "needs a capacity of 2"),
        ("servers.0.limit", 1, "above its limit"),
    ],
)
def test_tampering(ring, path, value, fault):
    assert ap.verify(ring).ok
    assert any(fault in found for found in ap.verify(changed(ring, path, value)).faults)


@pytest.mark.parametrize("loose", [{"max_hops": None}, {"max_hops": 3}, {"groups": {"g": ["L1"]}}])
def test_excuses_must_be_true(ring, loose):
    lenient = ring | {"allow_unprotected": True, **loose}
    exposed = changed(lenient, "routes.0.exposed", ["link L0"])
    assert "although a path survives" in ap.verify(exposed).faults[0]
    unserved = lenient | {"routes": [], "unserved": ring["demands"]}
    assert any("routes carry 0" in fault for fault in ap.verify(unserved).faults)


def test_shared_spare_does_not_pass_as_dedicated(eu):
    assert "every backup lit" in ap.verify(eu.to_dict() | {"protection": "dedicated"}).faults[0]


def test_no_unit_of_capacity_is_to_spare(eu):
    document = eu.to_dict()
    for i, link in enumerate(document["links"]):
        for way in ("forward", "reverse"):
            if spare := link[way]["spare"]:
                less = changed(document, f"links.{i}.{way}.spare", spare - 1)
                assert f"of link {link['id']} needs" in ap.verify(less).faults[0]


def paths_in(value, prefix=""):
    members = value.items() if isinstance(value, dict) else enumerate(value)
    for key, member in members:
        yield f"{prefix}{key}"
        if isinstance(member, dict | list):
            yield from paths_in(member, f"{prefix}{key}.")


@settings(max_examples=600, derandomize=True, deadline=None, database=None)
@given(data=st.data())
def test_a_damaged_document_gives_a_verdict_or_an_input_error(ring, data):
    junk = [None, True, -1, 0, 1.5, 10**400, float("nan"), "", "A", "L0", [], ["A"], [[]], {}]
    path = data.draw(st.sampled_from(list(paths_in(ring))))
    try:
        verdict = ap.verify(changed(ring, path, data.draw(st.sampled_from(junk))))
    except ap.InputError as error:
        assert error.file and error.remedy
    else:
        assert verdict.ok == (not verdict.faults)


def test_what_if_lists_double_cuts_and_lost_nodes(ring):
    double = ap.what_if(ring, "double-link")
    assert double.failures_replayed == 6
    assert len(double.losses) == 3
    assert all("L0" in loss.failure and loss.units == 2 for loss in double.losses)
    assert ap.what_if(ring, "node").units_lost == {"node B": 2}
    assert not ap.what_if(ring, "link,arc").losses


def test_what_if_finds_backups_that_compete_for_spare():
    plan = ap.solve(network("AB AB AB"), demands={("A", "B"): 2}, gap=0)
    assert plan.cost == 3
    working = [link.id for link in plan.links if link.working]
    losses = ap.what_if(plan, srlg={"both": working}).losses
    assert [(loss.units, loss.reason) for loss in losses] == [(1, "no capacity")]


@pytest.fixture(scope="module")
def order():
    net = network("AB BC CD DA AC", km=[10, 20, 30, 40, 500])
    options = {"servers": "B", "demands": {"A": 20}, "unit": 10, "modules": "50:3", "cost": "km"}
    return ap.solve(net, **options).to_dict()


@pytest.mark.parametrize(
    ("path", "value", "fault"),
    [
        ("gap", 0.5, "shows gap = 0.5"),
        ("gap", 0.00002, "shows gap"),
        ("gap", None, "shows gap = None"),
        ("path_lengths.backup.worst_km", 9, "worst_km = 9, but its plan gives 90"),
        ("path_lengths.working.mean_delay_ms", 0, "mean_delay_ms = 0"),
        ("moved", 3, "3 units are said to have moved, but there are 2"),
        ("moved", -1, "negative moved"),
        ("status", "feasible", "said to be proven optimal"),
        ("unit", 1, "its volume of 50 holds 50"),
        ("links.4.cost", 1, "L4 costs 1 a unit, but by km that is 500"),
        ("links.4.offer.setup_cost", -5, "negative setup_cost"),
        ("links.4.offer.modules.0.price", -3, "negative price"),
        ("links.0.offer.modules.0.volume", 400, "its volume of 400 holds 40"),
        ("servers.0.capacity", 7, "servers have no limit and no cost"),
        ("routes.0.exposed", ["link L9"], "none of the plan's failures"),
    ],
)
def test_figures_that_follow_from_others(order, path, value, fault):
    assert ap.verify(order).ok
    assert any(fault in found for found in ap.verify(changed(order, path, value)).faults)


def test_a_negative_demand_does_not_hide_one_without_routes(ring):
    pair = [{"source": "C", "units": units} for units in (5, -5)]
    verdict = ap.verify(ring | {"demands": ring["demands"] + pair})
    assert verdict.faults == ("the demand of C is negative: -5 units",)


@pytest.mark.parametrize("certificate", [False, True])
def test_the_first_line_says_whether_optimal_was_checked(certificate):
    plan = ap.solve(network("AB BC CA"), servers="B", demands={"A": 2}, certificate=certificate)
    first = verdict_lines(plan, ap.verify(plan))[0]
    assert plan.status == "optimal"
    assert first.endswith("that it is optimal was not checked") != certificate
