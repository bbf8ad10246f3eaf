"""Routes in the nodes and edges of the networkx graph that was solved."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any, NamedTuple

from anycast_protect.model.route import Path, PlannedRoute, Units
from sndlib_io import Network


class GraphPath(NamedTuple):
    nodes: list[Hashable]
    edges: list[tuple[Hashable, ...]]
    """`(u, v)`, or in a multigraph `(u, v, key)`, each way round as the graph has it."""


class GraphRoute(NamedTuple):
    source: Hashable
    target: Hashable | None
    units: Units
    working: GraphPath
    backup: GraphPath
    detours: list[tuple[str, Units, GraphPath]]
    """A failure's name, and the units that then take this path."""


class GraphServiceRoute(NamedTuple):
    """The same in a plan with services or periods."""

    source: Hashable
    target: Hashable | None
    units: Units
    working: GraphPath
    backup: GraphPath
    detours: list[tuple[str, Units, GraphPath]]
    service: str | None
    period: str | None


def in_graph_terms(routes: Iterable[PlannedRoute], network: Network) -> list[GraphRoute]:
    """Where the network was no networkx graph, nodes are their ids."""
    own: dict[str | None, Hashable] = {
        n.id: n.id if n.key is None else n.key for n in network.nodes
    }
    edges = {
        link.id: (own[link.source], own[link.target], *([] if link.key is None else [link.key]))
        for link in network.links
    }

    def path(named: Path) -> GraphPath:
        return GraphPath([own[node] for node in named.nodes], [edges[k] for k in named.links])

    def converted(route: PlannedRoute) -> Any:
        plain = GraphRoute(
            own[route.source],
            own.get(route.target),
            route.units,
            path(route.working),
            path(route.backup),
            [(detour.failure, detour.units, path(detour.path)) for detour in route.detours],
        )
        labels = route.service, route.period
        return GraphServiceRoute(*plain, *labels) if any(labels) else plain

    return list(map(converted, routes))
