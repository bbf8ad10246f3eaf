"""What `info` says of a map, and the links that it suggests."""

import json
import math
import random
from itertools import combinations

import networkx as nx
import pytest
from helpers import run, run_json

import anycast_protect as ap
from sndlib_io import Link, Network, Node

POINTS = {"A": [0, 0], "B": [1, 0], "C": [1, 1], "D": [0.5, 0.006], "E": [3, 3]}
LINES = [
    ([[0, 0], [1, 0], [1, 1]], {}),
    ([[0, 0], [0.3, 0.0005], [0.9, 0.9]], {"source": "A", "target": "C"}),
    ([[1, 0], [2, 0]], {}),
]


@pytest.fixture
def untidy(tmp_path):
    shapes = [("Point", at, {"name": name}) for name, at in POINTS.items()]
    shapes += [("LineString", *line) for line in LINES]
    features = [
        {"geometry": {"type": k, "coordinates": at}, "properties": p} for k, at, p in shapes
    ]
    path = tmp_path / "map.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def test_what_a_planner_must_know(untidy):
    facts = run_json("info", untidy, "--trench-m", 100)
    assert facts["pieces"] == [["A", "B", "C", "end 1"], ["D"], ["E"]]
    assert facts["loose_ends"] == [{"node": "end 1", "is_point": False}]
    assert [(m["link"], m["node"], round(m["km"])) for m in facts["missed_nodes"]] == [
        ("L3", "C", 16)
    ]
    assert [(gap["node"], gap["link"], round(gap["metres"])) for gap in facts["gaps"]] == [
        ("D", "L1", 663)
    ]
    assert [(own["links"], round(own["km"])) for own in facts["trenches"]] == [(["L1", "L3"], 32)]
    assert "D is 664 m from L1" in run("info", untidy).stdout
    assert ap.info(untidy, snap_m=664)["pieces"][1:] == [["E"]]


def test_suggested_links_are_a_table_that_protects_every_node(untidy, tmp_path):
    done = run("info", untidy, "--servers", "A", "--suggest-links", table := tmp_path / "new.csv")
    assert "straight lines" in done.stdout and "straight line" in done.stderr
    demands = dict.fromkeys(["B", "C", "D", "E", "end 1"], 1)
    assert ap.verify(ap.solve(untidy, servers="A", demands=demands, links=table, gap=0.5))
    assert "overwrite" in run("info", table, "--suggest-links", table, status=2).stderr


@pytest.mark.parametrize("seed", range(12))
def test_suggestions_against_every_set_of_links(seed):
    rng = random.Random(seed)
    places = {str(n): (rng.random(), rng.random()) for n in range(7)}
    pairs = [(str(n), str(rng.randrange(n))) for n in range(1, 7) if seed % 3 or n != 4]
    servers = rng.sample(sorted(places), seed % 3)
    nodes = [Node(name, None, *at) for name, at in places.items()]
    links = [Link(f"L{n}", *pair) for n, pair in enumerate(pairs)]
    network = Network("", nodes, links, coordinates="geographic")
    found = ap.info(network, servers=servers or None, suggest_links=True)["suggested_links"]

    def protects(new):
        graph = nx.MultiGraph([*pairs, *new, *[servers] * 2 * (len(servers) == 2)])
        return len(graph) == 7 and nx.is_connected(graph) and not nx.has_bridges(graph)

    def length(new):
        return sum(math.dist(places[a], places[b]) for a, b in new)

    new = [(link["source"], link["target"]) for link in found]
    assert protects(new) and not any(protects(set(new) - {link}) for link in new)
    if seed % 3:  # connected, so that the choice is exact: no set as small is shorter
        free = [pair for pair in combinations(places, 2) if pair[::-1] not in pairs]
        rivals = (own for size in range(len(new) + 1) for own in combinations(free, size))
        assert not any(length(own) < 0.98 * length(new) and protects(own) for own in rivals)
