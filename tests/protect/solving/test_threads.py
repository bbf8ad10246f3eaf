"""`--threads`: who is told what, and that no plan depends on it."""

import networkx as nx
import pytest
from anycast_methods.paper.h2 import H2
from helpers import run

import anycast_protect as ap
from anycast_protect.solving.method import core_count

GRID = nx.grid_2d_graph(12, 12)
CASES = {
    "in several teams": {
        "network": GRID,
        "servers": list(GRID)[::7],
        "requests": 1500,
        "gap": 0.03,
        "scheme": "csp-a",
    },
    "closed exactly": {"network": "eu-base", "requests": 20, "gap": 0},
    "with modules": {"network": "eu-sparse", "requests": 30, "modules": "4:1,16:3", "gap": 0.1},
    "with detours": {
        "network": "eu-sparse",
        "requests": 20,
        "protection": "restoration",
        "gap": 0.05,
    },
    "by search": {"network": "eu-base", "requests": 100, "method": "search"},
}


@pytest.mark.parametrize("case", CASES)
def test_a_seed_gives_one_plan(case):
    options = dict(CASES[case])
    graph = options.pop("network")
    first, *others = (ap.solve(graph, seed=3, threads=n, **options) for n in (1, 2, 7))
    for other in others:
        assert (other.routes, other.lower_bound) == (first.routes, first.lower_bound)


@pytest.mark.parametrize(("given", "told"), [(None, core_count()), (3, 3), (10**12, 1024)])
def test_a_method_is_told_its_threads(given, told):
    class Telling(H2):
        def solve(self, problem, run):
            run.details["threads"] = run.threads
            return super().solve(problem, run)

    assert ap.solve("eu-base", requests=5, threads=given, method=Telling()).details == {
        "threads": told
    }


@pytest.mark.parametrize("count", ["0", "-1", "1.5"])
def test_a_count_that_is_none_is_refused(count):
    assert (
        "--threads" in run("solve", "eu-base", "--requests", 5, "--threads", count, status=2).stderr
    )
