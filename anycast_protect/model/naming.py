"""From a method's routes to the content of a `Plan`, in the user's own names."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any

from anycast_protect.model.accounting import Usage, leaving_failures, link_orders, merged
from anycast_protect.model.plan import Capacity, LinkCapacity, ServerLoad, plain_number, plain_units
from anycast_protect.model.problem import AnyRoute, Problem, Route, detours_of
from anycast_protect.model.route import Path, PlannedDetour, PlannedRoute, Units


def plan_content(problem: Problem, routes: Sequence[AnyRoute], used: Usage) -> dict[str, Any]:
    """The fields of a `Plan` that follow from its routes, and from their usage."""
    spec, routes = problem.spec, [*problem.kept, *routes]
    if spec.reroutes:
        routes = [route._replace(backup=route.working) for route in routes]
        routes.sort(key=lambda route: (route.demand, route.working))
    else:
        routes = [Route(d, n, w, b) for (d, _, w, b), n in sorted(merged(problem, routes).items())]
    named = tuple(map(_Namer(problem).route, routes))
    return {
        "spec": spec,
        "cost": plain_number(used.cost + spec.fixed_cost),
        "routes": named,
        "links": _link_capacities(problem, used),
        "servers": _server_loads(problem, routes, used),
        "unserved": tuple(spec.demands[i] for i in problem.unserved),
        "moved": None if spec.earlier is None else _moved(spec.earlier, named, spec.reroutes),
    }


def _link_capacities(problem: Problem, used: Usage) -> tuple[LinkCapacity, ...]:
    arcs = [(used.working[arc.resource], used.spare[arc.resource]) for arc in problem.arcs]
    needs = [plain_units(w + s) for w, s in zip(used.working, used.spare, strict=True)]
    orders = link_orders(problem, needs) if problem.spec.is_order else None
    links = []
    for i, link in enumerate(problem.spec.links):
        bought, modules, price = orders[i] if orders else ((0, 0), (), None)
        forward, reverse = (
            Capacity(*arcs[2 * i + way], link.installed[way], bought[way]) for way in (0, 1)
        )
        price = None if price is None else plain_number(price + link.fixed_cost)
        links.append(
            LinkCapacity(link.id, link.source, link.target, forward, reverse, modules, price)
        )
    return tuple(links)


def _moved(earlier: Sequence[PlannedRoute], now: Sequence[PlannedRoute], reroutes: bool) -> Units:
    """The units that both plans carry, less those that they carry on the same working path and
    backup. Detours do not count."""

    def common(key: Callable[[PlannedRoute], Hashable]) -> int:
        counts = Counter[Hashable](), Counter[Hashable]()
        for units, routes in zip(counts, (earlier, now), strict=True):
            for route in routes:
                units[key(route)] += route.units
        return (counts[0] & counts[1]).total()

    staying = common(lambda r: (r.target, r.working, reroutes or r.backup))
    return plain_units(common(lambda r: (r.source, r.target)) - staying, 6)


class _Namer:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._head_names = [problem.nodes[head] for head in problem.heads]
        self._link_names = [link.id for link in problem.spec.links for _ in range(2)]
        self._known: dict[Any, Path] = {}
        """The paths named so far, since many are the same."""

    def route(self, route: AnyRoute) -> PlannedRoute:
        problem = self._problem
        demand, wanted = problem.demands[route.demand], problem.served[route.demand]
        end, source = problem.end_of(demand, route.working), problem.nodes[demand.source]
        exposed = end.exposed and end.exposed & problem.failures_touching(end.node, route.working)
        return PlannedRoute(
            source=source,
            target=None if demand.target is None else problem.nodes[demand.target],
            units=plain_units(route.units),
            working=self._path(source, route.working),
            backup=self._path(source, route.backup),
            exposed=tuple(problem.failures[f].name for f in sorted(exposed)),
            max_hops=wanted.max_hops,
            demand=wanted.id,
            detours=tuple(
                PlannedDetour(
                    problem.failures[f].name, plain_units(units), self._path(source, arcs)
                )
                for f, units, arcs in sorted(detours_of(route))
            ),
        )

    def _path(self, source: str, arcs: tuple[int, ...]) -> Path:
        if (path := self._known.get(arcs or source)) is None:
            nodes = source, *map(self._head_names.__getitem__, arcs)
            path = Path(nodes, tuple(map(self._link_names.__getitem__, arcs)))
            self._known[arcs or source] = path
        return path


def _server_loads(
    problem: Problem, routes: Sequence[AnyRoute], used: Usage
) -> tuple[ServerLoad, ...]:
    normal: Counter[int] = Counter()
    change: dict[int, Counter[int]] = defaultdict(Counter)
    for route in routes if problem.servers else ():
        demand = problem.demands[route.demand]
        end = problem.end_of(demand, route.working)
        normal[end.node] += route.units
        for f in leaving_failures(problem, route):
            change[end.node][f] -= route.units
            if f not in end.exempt and not problem.spec.reroutes:
                change[problem.last_node(demand, route.backup)][f] += route.units
        for f, units, path in detours_of(route):
            change[problem.last_node(demand, path)][f] += units
    loads = []
    for node in problem.servers:
        worst = normal[node] + max([0, *change[node].values()])
        r = problem.server_resource.get(node)
        capacity = None if r is None else plain_units(used.working[r] + used.spare[r])
        figures = plain_units(normal[node]), plain_units(worst), capacity
        loads.append(ServerLoad(problem.nodes[node], *figures))
    return tuple(loads)
