"""Plans that are hard to draw."""

import pytest
from helpers import network

import anycast_protect as ap
from sndlib_io import Node

_HOSTILE = [
    "<script>window.hacked=1</script>",
    '"><img src=x onerror="window.hacked=1">',
    r"$\x$ <!--",
]


@pytest.fixture(scope="module")
def hostile():
    ring = network("AB BC CA")
    ring.name = "</title>" + _HOSTILE[0]
    for node, label in zip(ring.nodes, _HOSTILE, strict=True):
        node.label = label
    return ap.solve(ring, servers="B", demands={"A": 2})


@pytest.fixture(scope="module")
def pacific():
    """Three parallel links over the date line, a spur, and twelve nodes without any link."""
    graph = network("TS ST TS SL LT LM")
    graph.coordinates = "geographic"
    graph.nodes += [Node(f"Island {i}", x=-30 + 10 * i, y=-20) for i in range(12)]
    places = {"T": (140, 36), "S": (-122, 38), "L": (0, 51), "M": (-4, 30)}
    for node in graph.nodes[:4]:
        node.x, node.y = places[node.id]
    demands = {"S": 12, "L": 4, "M": 1} | {f"Island {i}": 1 for i in range(12)}
    return ap.solve(graph, servers="T", demands=demands, allow_unprotected=True, gap=0)
