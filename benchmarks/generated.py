"""Cases that a plain clone can make: `eu-base`, and Gabriel graphs of random points."""

from __future__ import annotations

import math
import random
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

EU_SERVERS = ["London", "Vienna", "Berlin", "Lyon", "Zurich", "Munich", "Zagreb"]
SCHEMES = "spr-a", "csp-a"
_NEIGHBOURS = 15
"""The nearest points, among which a point's links are sought."""
_NODES_PER_SERVER, _REQUESTS_PER_NODE = 12, 20
_folder = cache(tempfile.TemporaryDirectory)


def case(name: str) -> list[object]:
    """The arguments of `solve`. `eu-s5-k400-spr-a` is `eu-base` with 5 servers and 400 requests,
    and `gabriel-100-csp-a` has 100 nodes."""
    family, *sizes = name[:-6].split("-")
    if family == "eu":
        network: object = "eu-base"
        servers, requests = EU_SERVERS[: int(sizes[0][1:])], int(sizes[1][1:])
    else:
        (network, servers), requests = gabriel(int(sizes[0])), _REQUESTS_PER_NODE * int(sizes[0])
    traffic = ["--requests", requests, "--seed", 1]
    return [network, "--servers", ",".join(servers), *traffic, "--scheme", name[-5:]]


def drawn_case(nodes: int, servers: int, draw: int) -> list[object]:
    """Each draw has its own network, servers and requests."""
    network, chosen = gabriel(nodes, servers, draw)
    traffic = ["--requests", _REQUESTS_PER_NODE * nodes, "--seed", draw]
    return [network, "--servers", ",".join(chosen), *traffic]


@cache
def gabriel(count: int, servers: int = 0, draw: int = 0) -> tuple[Path, list[str]]:
    """A network and its servers."""
    import networkx as nx

    graph, _ = gabriel_graph(count, rng := random.Random(count + 10**6 * draw))
    nx.write_graphml(graph, path := Path(_folder().name, f"gabriel-{count}-{draw}.graphml"))
    chosen = rng.sample(range(count), servers or count // _NODES_PER_SERVER)
    return path, [str(node) for node in chosen]


def gabriel_graph(count: int, rng: random.Random) -> tuple[Any, list[tuple[float, float]]]:
    """With its points. Two are linked if no third is in the circle on that link. Short links are
    then added until there is no bridge."""
    import networkx as nx

    points = [(rng.random(), rng.random()) for _ in range(count)]

    def square(one: int, other: int) -> float:
        return math.dist(points[one], points[other]) ** 2

    graph, others = nx.empty_graph(count), []
    for u in graph:
        near = sorted(graph, key=lambda v: square(u, v))[1 : _NEIGHBOURS + 1]
        for v in near:
            if all(square(u, w) + square(w, v) >= square(u, v) for w in near if w != v):
                graph.add_edge(u, v)
            else:
                others.append((square(u, v), u, v))
    while bridge := next(nx.bridges(graph), None):
        side = nx.node_connected_component(nx.restricted_view(graph, [], [bridge]), bridge[0])
        across = (link for link in others if (link[1] in side) != (link[2] in side))
        graph.add_edge(*min(link for link in across if not graph.has_edge(*link[1:]))[1:])
    return graph, points
