"""Plans that are hard to draw."""

import pytest
from helpers import network

import anycast_protect as ap
from sndlib_io import Link, Network, Node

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


@pytest.fixture(scope="module")
def fibre_map():
    """A square with a diagonal, and a spur to E. North and south are two ways from A to B. West and
    the diagonal leave A in one trench."""
    places = {"A": (0, 49), "B": (4, 49), "C": (4, 46), "D": (0, 46), "E": (5, 45)}
    bends = {
        "north": ("A", "B", (1, 50.5), (3, 50.5)),
        "south": ("B", "A", (2, 48.4)),
        "east": ("B", "C", (4.5, 47.5)),
        "bottom": ("C", "D", (2, 45.6)),
        "west": ("A", "D", (0, 48)),
        "diagonal": ("A", "C", (0, 48)),
        "spur": ("C", "E"),
    }
    return Network(
        "Square",
        [Node(name, None, *place) for name, place in places.items()],
        [
            Link(name, source, target, course=(places[source], *between, places[target]))
            for name, (source, target, *between) in bends.items()
        ],
        coordinates="geographic",
    )


@pytest.fixture(scope="module")
def flooded(fibre_map, tmp_path_factory):
    """The flood takes the server at B. The group takes the node D and the site C."""
    folder = tmp_path_factory.mktemp("risks")
    (folder / "zones.csv").write_text("name,latitude,longitude,radius_km\n<b>Flood,49,4,60\n")
    (folder / "groups.csv").write_text("srlg,link\npower,node D\npower,site C\n")
    return ap.solve(
        fibre_map,
        servers="B,C",
        demands={"A": 3, "D": 2, "E": 1},
        srlg=[folder / "zones.csv", folder / "groups.csv"],
        trench_m=100,
        allow_unprotected=True,
    )


@pytest.fixture(scope="module")
def two_cuts(fibre_map):
    design = {"failures": "double-link", "protection": "restoration", "allow_unprotected": True}
    return ap.solve(fibre_map, servers="B", demands={"A": 3, "D": 2, "E": 1}, **design)
