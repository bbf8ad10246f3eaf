"""The kernel's operations on metrics. boundary/metric_engine.hpp is the other half."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from anycast_methods.kernel.arrays import ints, lists, real, reals, whole
from anycast_methods.kernel.engine import Engine
from anycast_methods.kernel.layers import Layers
from anycast_protect.plugin import Metered, Problem, Run, goals_of, whole_metrics


class MetricSchedule(NamedTuple):
    """See metrics/metrics.hpp."""

    steps: float
    seconds: float
    hot: float
    cold: float


class Priced(NamedTuple):
    overflow: float
    """The units above limits."""
    cost: float
    plan: Metered
    steps: float
    """The work of finding its loads."""

    @property
    def rank(self) -> tuple[float, float]:
        return self.overflow, float(f"{self.cost:.12g}")


class MetricEngine(Engine):
    def __init__(self, problem: Problem, run: Run, parameters: Mapping[str, float]) -> None:
        super().__init__(problem, run, parameters)
        nodes, resources = len(problem.nodes), len(problem.resources)
        periods = range(problem.period_count)
        self._resources = [[p * resources + r for p in periods] for r in range(resources)]
        """Like the next, the meters of each in every period."""
        self._servers: dict[int, list[int]] = {}
        meters = resources * len(periods)
        for node in problem.servers:
            if node in problem.server_resource:
                self._servers[node] = self._resources[problem.server_resource[node]]
            else:
                self._servers[node] = [meters + p for p in periods]
                meters += len(periods)
        keys = [
            (layer.node // nodes, demand.target)
            for layer, demand in zip(Layers(problem).of_demand, problem.demands, strict=True)
        ]
        demand_of = {key: k for k, key in enumerate(keys)}
        position = {key: i for i, key in enumerate(demand_of)}
        servers = [set(own.servers) for own in problem.designs]
        self._kernel.call(
            "set_traffic",
            server_meter=ints(
                self._servers[node][p] if node in own else -1
                for p in periods
                for own in servers
                for node in range(nodes)
            ),
            meters=whole(meters),
            links=whole(len(problem.spec.links)),
            max_utilisation=real(problem.spec.max_utilisation),
            demand_destination=ints(map(position.__getitem__, keys)),
            destination_layer=ints(layer for layer, _ in position),
            **lists(destination_goals=(goals_of(problem, k) for k in demand_of.values())),
        )

    def route(self, metrics: Sequence[float]) -> Priced:
        """The loads under these metrics, one for each arc. It finishes even once the run stops."""
        found = self._kernel.call("route_by_metrics", metric=reals(whole_metrics(metrics)))

        def loads(meters: list[int]) -> tuple[float, float]:
            return max(found["normal"][m] for m in meters), max(found["peak"][m] for m in meters)

        on_resources, served = map(loads, self._resources), map(loads, self._servers.values())
        plan = Metered(metrics, list(on_resources), list(served))
        return Priced(found["overflow"][0], found["cost"][0], plan, found["steps"][0])

    def search(
        self, start: Sequence[float], today: Sequence[int], schedule: MetricSchedule, restores: bool
    ) -> Priced:
        """Anneal from whole metrics that are the same both ways: towards a lower price, or with
        `restores` towards today's at no higher one. `today` has one for each link, or 0."""
        both = {"metric": reals(start), "today": reals(today)}
        found = self._search("search_metrics", schedule._asdict(), **both, restores=whole(restores))
        return self.route(list(map(int, found["metric"])))
