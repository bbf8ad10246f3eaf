"""What lets the work grow with the network, and not with its square."""

import pickle
import random

import networkx as nx
import pytest
from helpers import network

import anycast_protect as ap
from anycast_protect.feasibility.builder import build_problem
from anycast_protect.inputs import size

GRID = nx.grid_2d_graph(15, 15)


@pytest.mark.parametrize("scheme", ["spr-a", "csp-a"])
def test_sources_share_their_ends_but_keep_their_own_exemption(scheme):
    options = {"servers": list(GRID)[::2], "requests": 300, "failures": "link,node"}
    result = ap.solve(GRID, scheme=scheme, method="search", **options)
    built = build_problem(result.spec)
    for problem in (built, pickle.loads(pickle.dumps(built))):
        assert len(problem.shared_ends) == 1
        for demand in problem.demands:
            assert len(demand.ends) == len(list(demand.ends)) == 113
            end = demand.ends[5]
            assert problem.end_at(demand, end.node) == end == demand.ends[4:6][1]
            own = {demand.source} if scheme == "spr-a" else {demand.source, end.node}
            names = {problem.failures[f].name for f in end.exempt}
            assert names == {f"node {problem.nodes[node]}" for node in own}


@pytest.mark.parametrize("seed", range(25))
def test_exposures_are_what_removal_shows(seed):
    rng = random.Random(seed)
    names = "ABCDEFGHIJKL"
    pairs = [node + rng.choice(names[:i]) for i, node in enumerate(names) if i]
    pairs += ["".join(rng.sample(names, 2)) for _ in range(rng.randint(0, 6))]
    groups = {"G": [f"L{i}" for i in rng.sample(range(len(pairs)), 3)]}
    demands = {tuple(rng.sample(names, 2)): 1 for _ in range(8)}
    options = {"failures": "link,arc,node", "protection": "restoration", "method": "search"}
    spec = ap.solve(
        network(" ".join(pairs)), demands=demands, srlg=groups, allow_unprotected=True, **options
    ).spec
    problem = build_problem(spec)
    for demand in problem.demands:
        fatal = set()
        for f, failure in enumerate(problem.failures):
            graph = nx.DiGraph(
                arc[:2] for a, arc in enumerate(problem.arcs) if a not in failure.arcs
            )
            graph.add_nodes_from(demand[:2])
            if failure.sites.isdisjoint(demand[:2]) and not nx.has_path(graph, *demand[:2]):
                fatal.add(f)
        assert demand.ends[0].exposed == fatal


@pytest.mark.parametrize("kind", ["nodes", "links", "demands"])
def test_a_problem_past_the_size_limit_is_refused(kind, monkeypatch):
    monkeypatch.setitem(size.LIMITS, kind, 20)
    with pytest.raises(ap.UnsupportedError, match=f"{kind}, and the limit is 20"):
        ap.solve("eu-base", requests=400)


def test_too_many_pairs_are_refused_before_they_are_drawn():
    with pytest.raises(ap.UnsupportedError, match="demands, and the limit is 1,000,000"):
        ap.solve(nx.cycle_graph(5_000), requests=10**9)
