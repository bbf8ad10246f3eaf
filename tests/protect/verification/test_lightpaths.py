"""The verifier on forged lightpaths, and on failures that meet on one channel."""

import json

import pytest
from helpers import network
from shared_files import DATA

import anycast_protect as ap


@pytest.fixture
def document():
    """A and B each reach S directly, and share the backup's channel from H to S."""
    return json.loads((DATA / "plan-v6.json").read_text())


def route_from(document, source):
    return next(route for route in document["routes"] if route["source"] == source)


def test_the_saved_plan_is_sound_and_whole(document):
    for name in ("plan-v6.json", "plan-v6.graphml"):
        plan = ap.read_plan(DATA / name)
        assert ap.verify(plan).ok
        assert (plan.spec.wavelengths, plan.spec.reach_km) == ("fewest", 100)
        assert (plan.wavelengths, plan.wavelengths_bound, plan.cost) == (2, 2, 10)
        assert [(r.units, len(r.lightpaths), r.backup.regenerators) for r in plan.routes] == [
            (2, 2, ("H",)),
            (2, 2, ()),
        ]
    assert ap.load_result(document).to_dict() == document


def set_lightpath(source, role, wavelengths, unit=0):
    def forge(document):
        route_from(document, source)["lightpaths"][unit][role] = wavelengths

    return forge


def set_regenerators(source, nodes):
    return lambda document: route_from(document, source)["backup"].update(regenerators=nodes)


def repeat_first(role):
    def forge(document):
        first, second = route_from(document, "B")["lightpaths"]
        second[role] = first[role]

    return forge


@pytest.mark.parametrize(
    ("forge", "fault"),
    [
        (set_lightpath("B", "backup", [1, 2]), "changes from wavelength 1 to 2 at H"),
        (set_lightpath("B", "backup", [1]), "has 2 link(s), but 1 wavelength(s)"),
        (set_lightpath("B", "working", [0]), "uses wavelength 0"),
        (set_lightpath("B", "working", [3]), "the highest wavelength in use is 3"),
        (set_lightpath("B", "backup", [3, 3]), "has 3 spare channel(s), but the plan states 2"),
        (repeat_first("working"), "on arc B -> S of link L1 is needed by both B and B"),
        (repeat_first("backup"), "when link L1 (B - S) fails, wavelength"),
        (lambda d: route_from(d, "A")["lightpaths"].pop(), "2 unit(s) on 1 lightpath(s)"),
        (set_regenerators("A", []), "runs 120 km without a regenerator"),
        (set_regenerators("A", ["H", "H"]), "not on its way"),
        (set_regenerators("A", ["S"]), "not on its way"),
        (set_regenerators("B", ["H"]), "has 1 regenerators, where 0 will do"),
        (lambda d: d.update(reach_km=None), "the plan has no reach"),
        (lambda d: d.update(reach_km=55), "above the reach of 55"),
        (lambda d: d.update(wavelength_limit=1), "uses wavelength 2, which a fibre does not have"),
        (lambda d: d.update(wavelengths_bound=3), "lower bound of 3 wavelengths is above"),
        (lambda d: d.update(wavelengths_bound=1), "its wavelengths do not meet their lower bound"),
        (lambda d: d.update(protection="dedicated"), "on arc H -> S of link L4 is needed by both"),
        (lambda d: d.update(groups={"duct": ["L0", "L1"]}), "when srlg duct fails, wavelength"),
    ],
)
def test_forgeries(document, forge, fault):
    forge(document)
    assert any(fault in found for found in ap.verify(document).faults), ap.verify(document).faults


def test_a_backup_needs_its_own_channel_although_the_arc_has_room():
    graph = network("AS BS CS AH BH CH HS", km=[1] * 7)
    given = {"servers": "S", "srlg": {"duct": ["L0", "L2"]}, "demands": dict.fromkeys("ABC", 1)}
    plan = ap.solve(graph, **given, wavelengths=4, max_working_hops=1)
    backup = {route.source: route.lightpaths[0].backup[-1] for route in plan.routes}
    assert plan.links[6].spare == 2
    for other, link in (("A", "link L0"), ("C", "link L2")):
        losses = ap.what_if(plan, fail=["link L1", link]).losses
        assert len(losses) == (backup[other] == backup["B"])
        assert all(f"wavelength {backup['B']} of H -> S" in loss.cause for loss in losses)
