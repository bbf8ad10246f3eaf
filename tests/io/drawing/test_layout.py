"""Positions in pictures, and distances on the globe."""

import math
from itertools import combinations

import networkx as nx
import pytest

from sndlib_io import InputError, Link, Network, Node, from_networkx
from sndlib_io.drawing.layout import positions
from sndlib_io.model.globe import great_circle_km


def on_the_globe(**places):
    nodes = [Node(name, None, *place) for name, place in places.items()]
    return Network(nodes=nodes, coordinates="geographic")


def closest(points):
    return min(math.dist(a, b) for a, b in combinations(points.values(), 2))


def test_great_circle():
    assert great_circle_km(Node("", x=0, y=0), Node("", x=0, y=90)) == pytest.approx(10_007.6, 1e-5)
    assert great_circle_km(Node("", x=179.5, y=0), Node("", x=-179.5, y=0)) == pytest.approx(
        111.2, 1e-3
    )
    with pytest.raises(InputError, match="'B' has no coordinates"):
        great_circle_km(Node("A", x=0, y=0), Node("B"))


def test_map_keeps_its_shape_with_north_up():
    points = positions(on_the_globe(corner=(10, 60), east=(12, 60), north=(10, 61)))
    width = points["east"][0] - points["corner"][0]
    assert points["north"][1] - points["corner"][1] == pytest.approx(width, rel=0.05)
    assert width > 100


def test_map_is_not_cut_at_the_date_line():
    points = positions(on_the_globe(sydney=(151, -34), fiji=(178, -18), hawaii=(-158, 21)))
    assert points["sydney"][0] < points["fiji"][0] < points["hawaii"][0]


def test_pixels_count_downwards():
    points = positions(Network(nodes=[Node("top", x=0, y=0), Node("bottom", x=0, y=9)]))
    assert points["top"][1] > points["bottom"][1]


def test_nodes_without_coordinates_go_near_their_neighbours():
    network = on_the_globe(west=(0, 50), east=(20, 50), same=(20, 50), a=(), b=(), mid=(), lone=())
    ends = [("a", "west"), ("b", "west"), ("mid", "west"), ("mid", "east")]
    network.links = [Link(str(number), *pair) for number, pair in enumerate(ends)]
    points = positions(network)
    assert closest(points) > 40
    assert math.dist(points["a"], points["west"]) < 120
    assert points["mid"][0] == pytest.approx((points["west"][0] + points["east"][0]) / 2, abs=1)


@pytest.mark.parametrize(
    "graph",
    [
        nx.star_graph(200),
        nx.path_graph(3),
        nx.complete_graph(12),
        nx.empty_graph(30),
        nx.grid_2d_graph(30, 30),
        nx.disjoint_union(nx.cycle_graph(9), nx.path_graph(2)),
    ],
    ids=["star", "path", "complete", "empty", "large", "disconnected"],
)
def test_automatic_layout_is_roomy_and_repeatable(graph):
    points = positions(from_networkx(graph))
    assert len(points) == len(graph)
    assert closest(points) > 40
    assert positions(from_networkx(graph)) == points


def test_automatic_layout_untangles_a_ring():
    points = positions(from_networkx(nx.cycle_graph(20)))
    lengths = [math.dist(points[str(n)], points[str((n + 1) % 20)]) for n in range(20)]
    assert max(lengths) < 1.1 * closest(points)
