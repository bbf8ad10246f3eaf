"""Few and short new links that give every node two separate ways to the servers.

The pieces are first joined by their shortest gaps. With the servers as one node, the bridges then
form a tree, and a new link protects those on the tree's path between its ends. Which links to add
is a covering problem, over each node's nearest partners.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median
from typing import Any

import highspy
import networkx as nx
import numpy as np

from sndlib_io import Network
from sndlib_io.maps.geometry import in_space, metres_between, node_positions

_PARTNERS = 8
"""Of each kind, for each node behind a bridge. More find a little shorter links, more slowly."""
_SETUP_SHARE = 0.25
"""What a link counts beyond its length, as a share of the usual link's. More prefers few links to
short ones."""
_BESIDE_A_LINK = 1000
"""How many times dearer a link beside an existing one counts. It would share that one's trench."""
_MOST_BRANCHES = 200
"""Of the search for the best cover, which seldom needs any."""

_Pair = tuple[int, int]


def suggested_links(network: Network, servers: Sequence[str]) -> list[dict[str, Any]]:
    """Without servers, they give every two nodes two separate ways."""
    positions = node_positions(network, "--suggest-links")
    places, index = in_space(positions), {node.id: i for i, node in enumerate(network.nodes)}
    links = [(index[link.source], index[link.target]) for link in network.links]
    sites = [index[server] for server in servers]
    # Two links between each server and the next make them one node that no cut parts.
    given = [*links, *pairwise(sites), *pairwise(sites)]
    joins = list(_joining_the_pieces(_graph(places, given), places))
    added = _covering_the_bridges(_graph(places, [*given, *joins]), places, sites, [*links, *joins])
    for join in reversed(joins):  # the links that cover may have made it needless
        graph = _graph(places, [*given, *added, *(other for other in joins if other != join)])
        if nx.is_connected(graph) and not nx.has_bridges(graph):
            joins.remove(join)
    pairs = np.array([*joins, *added], int).reshape(-1, 2)
    metres = metres_between(positions[pairs[:, 0]], positions[pairs[:, 1]]).tolist()
    return [
        {
            "source": network.nodes[one].id,
            "target": network.nodes[other].id,
            "km": round(m / 1e3, 3),
        }
        for m, (one, other) in sorted(zip(metres, pairs.tolist(), strict=True))
    ]


def _graph(places: Any, links: Sequence[_Pair]) -> nx.MultiGraph:
    graph = nx.empty_graph(len(places), nx.MultiGraph)
    graph.add_edges_from(links)
    return graph


def _metres_from(node: int, places: Any) -> Any:
    return np.linalg.norm(places - places[node], axis=1)


def _joining_the_pieces(graph: nx.MultiGraph, places: Any) -> Iterator[_Pair]:
    """Each time, the smallest piece gets its shortest link to another."""
    pieces = sorted(map(sorted, nx.connected_components(graph)), key=len)
    while len(pieces) > 1:
        own, gaps = pieces.pop(0), []
        for node in own:
            metres = _metres_from(node, places)
            metres[own] = np.inf
            gaps.append((metres.min(), node, int(metres.argmin())))
        _, node, other = min(gaps)
        next(piece for piece in pieces if other in piece).extend(own)
        pieces.sort(key=len)
        yield node, other


def _covering_the_bridges(
    graph: nx.MultiGraph, places: Any, sites: Sequence[int], links: Sequence[_Pair]
) -> list[_Pair]:
    if not (bridges := list(nx.bridges(graph))):
        return []
    graph.remove_edges_from(bridges)
    blocks = sorted(nx.connected_components(graph), key=len, reverse=True)
    block = np.empty(len(places), int)
    for number, nodes in enumerate(blocks):
        block[list(nodes)] = number
    tree = nx.Graph((block[one], block[other]) for one, other in bridges)
    root = block[sites[0]] if sites else 0
    parent, depth = dict(nx.bfs_predecessors(tree, root)), nx.shortest_path_length(tree, root)

    def protected(pair: _Pair) -> Iterator[int]:
        """The bridges between them, each known by the block behind it."""
        one, other = block[pair[0]], block[pair[1]]
        while one != other:
            one, other = sorted((one, other), key=depth.get)
            yield other
            other = parent[other]

    is_leaf = np.isin(block, [own for own, degree in tree.degree if degree == 1])
    kinds = np.ones(len(places), bool), is_leaf, block == root
    pairs = sorted({*_partners(np.flatnonzero(block != root).tolist(), places, block, kinds)})
    usual = median(float(np.linalg.norm(places[one] - places[other])) for one, other in links)
    existing = {(min(link), max(link)) for link in links}
    prices = [
        (float(np.linalg.norm(places[one] - places[other])) / max(usual, 1) + _SETUP_SHARE)
        * (_BESIDE_A_LINK if (one, other) in existing else 1)
        for one, other in pairs
    ]
    chosen = _cheapest_cover(prices, [list(protected(pair)) for pair in pairs], len(blocks), root)
    return [pairs[number] for number in chosen]


def _partners(nodes: list[int], places: Any, block: Any, kinds: Sequence[Any]) -> Iterator[_Pair]:
    """The nearest of all, the nearest dead ends, and the nearest that have two ways already."""
    for node in nodes:
        metres = _metres_from(node, places)
        for kind in kinds:
            others = np.flatnonzero(kind & (block != block[node]))
            if len(others) > _PARTNERS:
                others = others[np.argpartition(metres[others], _PARTNERS)[:_PARTNERS]]
            yield from ((min(node, other), max(node, other)) for other in others.tolist())


def _cheapest_cover(prices: list[float], sets: list[list[int]], size: int, root: int) -> list[int]:
    """The sets that together hold every number below `size`, but for `root`."""
    highs = highspy.Highs()
    options = {"output_flag": False, "mip_rel_gap": 0.005, "mip_max_nodes": _MOST_BRANCHES}
    for name, value in options.items():
        highs.setOptionValue(name, value)
    least = (np.arange(size) != root).astype(float)
    highs.addRows(size, least, np.full(size, highspy.kHighsInf), 0, [], [], [])
    for number, (price, members) in enumerate(zip(prices, sets, strict=True)):
        highs.addCol(price, 0, 1, len(members), np.array(members, np.int32), np.ones(len(members)))
        highs.changeColIntegrality(number, highspy.HighsVarType.kInteger)
    highs.run()
    chosen = [number for number, own in enumerate(highs.getSolution().col_value) if own > 0.5]
    if len({member for number in chosen for member in sets[number]}) < size - 1:
        raise RuntimeError("HiGHS found no links that protect every bridge")
    return chosen
