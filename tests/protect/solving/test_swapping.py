"""The shorter of a route's two paths works, wherever that costs nothing."""

from contextlib import suppress
from dataclasses import replace

import pytest
from brute_force import random_mix
from helpers import MORE, network

import anycast_protect as ap
from anycast_protect.model.accounting import usage
from anycast_protect.model.naming import plan_content
from anycast_protect.solving import runner

DUCT = network("AB AH BC BF CD DE EF FG GH", km=[190, 290, 230, 100, 180, 90, 130, 280, 240])
OPTIONS = {"demands": {("A", "D"): 2}, "scheme": "csp", "srlg": {"duct": ["L0", "L3"]}}


@pytest.mark.parametrize(
    "options",
    [
        {"protection": "dedicated", "cost": "km"},
        {"protection": "dedicated", "method": "cg"},
        {"protection": "dedicated", "wavelengths": 4, "reach_km": 700},
        {"cost": "km"},
        {"modules": "10:1"},
        {"wavelengths": 4},
    ],
)
def test_the_path_of_600_km_works_and_that_of_1030_is_the_backup(options):
    for route in ap.solve(DUCT, **OPTIONS, **options).routes:
        assert "".join(route.working.nodes) == "ABCD"


def test_installed_routes_are_not_swapped():
    options = OPTIONS | {"protection": "dedicated"}
    old = ap.solve(DUCT, **options)
    routes = tuple(replace(r, working=r.backup, backup=r.working) for r in old.routes)
    links = tuple(
        replace(
            k,
            forward=replace(k.forward, working=k.forward.spare, spare=k.forward.working),
            reverse=replace(k.reverse, working=k.reverse.spare, spare=k.reverse.working),
        )
        for k in old.links
    )
    new = ap.solve(DUCT, installed=replace(old, routes=routes, links=links), **options)
    assert (new.routes, new.moved) == (routes, 0)


def test_the_papers_heuristics_keep_their_own_cost():
    assert ap.solve("eu-base", requests=100, seed=1, method="h2").cost == 362


def test_swaps_never_raise_the_cost_or_the_exposure(monkeypatch):
    swap, swapped = runner.with_shorter_working_paths, []

    def watched(problem, routes, deadline):
        new = swap(problem, routes, deadline)
        before, after = (plan_content(problem, own, usage(problem, own)) for own in (routes, new))
        assert after["cost"] <= before["cost"] * (1 + 1e-12)
        assert exposure(after) <= exposure(before)
        swapped.append(new is not routes)
        return new

    def exposure(content):
        return sum(route.units * len(route.exposed) for route in content["routes"])

    monkeypatch.setattr(runner, "with_shorter_working_paths", watched)
    for seed in range(80 * MORE):
        case = random_mix(seed)
        with suppress(ap.NoPlanError):
            ap.solve(case.network(), method="search", **case.arguments())
    assert any(swapped)
