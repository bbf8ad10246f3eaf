"""At a given price, working paths are as short as they can be."""

import pytest
from helpers import network
from shared_files import ROOT

import anycast_protect as ap

OPERATOR = ROOT / "tests/data/traps/operator.xlsx"


def working_km(plan):
    km = {link.id: link.km for link in plan.spec.links}
    paths = [(route.units, sum(km[link] for link in route.working.links)) for route in plan.routes]
    mean = sum(units * length for units, length in paths) / sum(units for units, _ in paths)
    return mean, max(length for _, length in paths)


def test_an_order_has_paths_as_short_as_a_limit_gives_at_its_price():
    """With `max_working_km=580`, this price gives a mean of 284 km and at most 551 km."""
    plan = ap.solve(OPERATOR, unit=10, modules="100:4000,400:10000")
    mean, longest = working_km(plan)
    assert plan.cost == 240_000
    assert mean <= 1.03 * 284
    assert longest <= 1.2 * 551


@pytest.mark.parametrize("protection", ["shared", "dedicated", "restoration", "none"])
@pytest.mark.parametrize("modules", [None, "10:1"])
@pytest.mark.parametrize("near", "BC")
def test_of_two_ways_at_one_price_the_working_path_takes_that_with_fewer_km(
    near, modules, protection
):
    lengths = [10, 10, 500, 500] if near == "B" else [500, 500, 10, 10]
    square = network("AB BD AC CD", length=lengths)
    plan = ap.solve(square, servers=["D"], demands={"A": 3}, modules=modules, protection=protection)
    worst = max(route.working.nodes != ("A", near, "D") for route in plan.routes)
    is_split_cheaper = modules is None and protection == "restoration"
    assert not worst or (is_split_cheaper and plan.cost < 12)
