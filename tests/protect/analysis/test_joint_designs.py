"""Services and periods in `compare`, `availability`, `what_if`, growth, site choice and studies."""

import shutil

import pytest
from helpers import OPERATOR, OPERATORS_TRAFFIC, network, read_csv, run

import anycast_protect as ap

TWO_LINKS = {
    "servers": "B",
    "services": {"web": {}, "bulk": {"protection": "preemptible"}},
    "demands": {"web": {"A": {"day": 4, "night": 1}}, "bulk": {"A": {"night": 6}}},
    "periods": ["day", "night"],
    "gap": 0,
}


def test_what_a_joint_design_and_periods_save():
    found = ap.compare(network("AB AB"), **TWO_LINKS)
    costs = {name: result.cost for name, result in found.results.items()}
    assert costs == {"joint": 8, "alone: web": 8, "alone: bulk": 6, "peaks": 10}
    assert found.joint_saving.share == pytest.approx(1 - 8 / 14)
    assert found.to_dict()["period_saving"]["saving"] == pytest.approx(1 - 8 / 10)
    assert "one joint design saves 42.9%" in found.summary()


def test_availability_is_by_service(operator):
    report = ap.availability(operator, cuts_per_1000_km_year=2, repair_hours=12).to_dict()
    lost = {row["service"]: row["minutes_lost_per_year"] for row in report["services"]}
    assert lost["bulk"] > 20 * max(lost["video"], lost["database"], lost["leased"]) > 0


def test_a_planned_failure_costs_only_preemptible_units(operator):
    losses = ap.what_if(operator, "link").losses
    assert {loss.service for loss in losses} == {"bulk"}


def test_growth_builds_on_a_plan_and_may_keep_its_routes(operator):
    same = ap.solve(OPERATOR, **OPERATORS_TRAFFIC, installed=operator)
    assert (same.cost, same.moved) == (0, 0)
    grown = ap.solve(OPERATOR, **OPERATORS_TRAFFIC, installed=operator, growth=2, keep_routes=True)
    assert grown.moved == 0 and 0.9 * operator.cost < grown.cost <= 1.02 * operator.cost


def test_sites_are_chosen_for_all_services_together():
    services = {"near": {"servers": "B,C"}, "far": {"servers": "C,D"}}
    demands = {"near": {"A": 1}, "far": {"A": 1}}
    plan = ap.solve(network("AB BC CD DA"), services=services, demands=demands, sites=1, gap=0)
    assert [server.node for server in plan.servers] == ["C"]
    assert plan.cost == 8


def test_a_study(tmp_path):
    shutil.copytree(OPERATOR.parent, tmp_path, dirs_exist_ok=True)
    (tmp_path / "study.toml").write_text(
        'network = "iberia.xlsx"\nservices = "services.csv"\ndemands = "hours.csv"\n'
        'periods = "day,evening,night"\nunit = 10\ngrowth = [1, 2]\n'
    )
    run("study", "study.toml", "-o", "out", cwd=tmp_path)
    small, large = read_csv(tmp_path / "out/results.csv")
    assert float(large["cost"]) == pytest.approx(2 * float(small["cost"]), rel=0.02)
    assert int(small["moved_between_periods"]) >= 0
