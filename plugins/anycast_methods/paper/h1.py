"""The paper's heuristic H1 (Algorithms IV.1 and IV.2)."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from anycast_methods.paper import paths
from anycast_methods.paper.spare import HEURISTIC_FEATURES, SharedSpare
from anycast_protect.plugin import Method, Problem, Route, Run, Solution

MAX_UNITS = 20_000


class H1(Method):
    description = "The paper's heuristic H1: disjoint pairs, then rerouting request by request"
    features = HEURISTIC_FEATURES

    def refusal(self, problem: Problem) -> str | None:
        if (units := sum(demand.units for demand in problem.demands)) > MAX_UNITS:
            return (
                f"it reroutes units one at a time, and {units:,} are above its limit of "
                f"{MAX_UNITS:,} (a larger --unit makes them fewer; h2 and search have no limit)"
            )
        return super().refusal(problem)

    def solve(self, problem: Problem, run: Run) -> Solution:
        plan = _Plan(problem)
        requests: list[Route] = []
        for k, demand in enumerate(problem.demands):
            route = Route(k, 1, *paths.lightest_pair(problem, demand, plan.costs))
            plan.change(route, demand.units)
            requests += [route] * demand.units
        run.report(plan.routes())

        run.stage = "rerouting"
        unchanged = i = 0
        while unchanged < len(requests) and not run.stopped:
            better = plan.reroute(requests[i])
            unchanged = unchanged + 1 if better == requests[i] else 0
            requests[i], i = better, (i + 1) % len(requests)
        return Solution(plan.routes(), stop_reason="no further improvement")


class _Plan:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.costs = paths.arc_costs(problem)
        self.choices = [paths.choices(demand) for demand in problem.demands]
        self._shared = SharedSpare(problem)
        self._units: Counter[Route] = Counter()
        self._hit: dict[Route, set[int]] = {}

    def routes(self) -> list[Route]:
        return [route._replace(units=units) for route, units in self._units.items()]

    def change(self, route: Route, units: int) -> None:
        self._shared.add(route._replace(units=units))
        self._units[route] += units
        if not self._units[route]:
            del self._units[route]
        elif route not in self._hit:
            end = self.problem.end_of(self.problem.demands[route.demand], route.working)
            self._hit[route] = self.problem.failures_hitting(end, route.working)

    def reroute(self, route: Route) -> Route:
        """Step 3 for one request. A change that does not lower the cost is undone."""
        best, least = route, self._shared.cost * (1 - 1e-12)
        self.change(route, -1)
        for candidate in list(self._candidates(route.demand)):
            self._shared.add(candidate)
            if self._shared.cost < least:
                best, least = candidate, self._shared.cost * (1 - 1e-12)
            self._shared.remove(candidate)
        self.change(best, 1)
        return best

    def _candidates(self, k: int) -> Iterator[Route]:
        """A shortest working path, and a backup that rides free on those it may share with."""
        problem, demand = self.problem, self.problem.demands[k]
        for choice in self.choices[k]:
            working = paths.shortest_path(problem, demand.source, choice.ends, self.costs)
            assert working is not None
            hit = problem.failures_hitting(problem.end_of(demand, working), working)
            free = {
                problem.arcs[a].resource
                for other in self._units
                if self._hit[other] and hit.isdisjoint(self._hit[other])
                for a in other.backup
            }
            weights = [
                0 if arc.resource in free else c
                for arc, c in zip(problem.arcs, self.costs, strict=True)
            ]
            cut = paths.cut_by(problem, hit)
            backup = paths.shortest_path(problem, demand.source, choice.backup_ends, weights, cut)
            if backup is not None:
                yield Route(k, 1, working, backup)
