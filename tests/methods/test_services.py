"""Services and periods against exact optima."""

import math

import pytest
from exact_services import ServiceCase
from helpers import MORE, reference_rows
from shared_files import REFERENCE

import anycast_protect as ap

SLOW = {25, 29} if MORE == 1 else set()
"""Their integer programs take many seconds."""


@pytest.mark.parametrize("row", reference_rows("services/optima.csv"), ids=lambda row: row["case"])
def test_the_reference_optima_are_proven(row):
    folder = REFERENCE / "services" / row["case"]
    files = {name: folder / f"{name}.csv" for name in ("demands", "services")}
    plan = ap.solve(folder / "links.csv", **files, periods="period", cost="price", gap=0)
    assert (plan.status, plan.cost) == ("optimal", int(row["optimum"]))


@pytest.mark.parametrize("seed", [158, *(seed for seed in range(30 * MORE) if seed not in SLOW)])
def test_random_services_with_the_other_options(seed, tmp_path):
    case = ServiceCase(seed, tmp_path)
    best = case.optimum()
    for method in ("search", "auto"):
        if best == math.inf:
            with pytest.raises(ap.InfeasibleError if method == "auto" else ap.NoPlanError):
                ap.solve(case.network, **case.arguments(), method=method, gap=0)
            continue
        plan = ap.solve(case.network, **case.arguments(), method=method, gap=0)
        assert plan.lower_bound - 1e-5 <= best <= plan.cost + 1e-4, method
        assert ap.verify(plan.to_dict()).ok and ap.verify(plan.to_networkx()).ok
    assert best == math.inf or (plan.cost == pytest.approx(best, abs=1e-4) and plan.gap < 1e-5)


def test_units_keep_their_route_where_that_costs_nothing():
    volumes = {"day": 6, "dusk": 3, "night": 5, "dawn": 1}
    demands = dict.fromkeys(["Madrid", "Oslo", "Athens", "Dublin"], volumes)
    plan = ap.solve("eu-base", demands=demands, periods=list(volumes), gap=0)
    assert plan.cost == ap.solve("eu-base", demands=dict.fromkeys(demands, 6), gap=0).cost
    assert plan.moved_between_periods == 0
