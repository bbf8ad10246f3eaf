"""The paper's heuristic H2 (Algorithm IV.3)."""

from __future__ import annotations

from anycast_methods.paper import paths
from anycast_methods.paper.spare import HEURISTIC_FEATURES, SharedSpare
from anycast_protect.plugin import Method, Problem, Route, Run, Solution


class H2(Method):
    description = "The paper's heuristic H2: one pass, all units of a demand on one route"
    features = HEURISTIC_FEATURES

    def solve(self, problem: Problem, run: Run) -> Solution:
        costs = paths.arc_costs(problem)
        shared = SharedSpare(problem)
        routes = []
        for k, demand in enumerate(problem.demands):
            if run.stopped and len(problem.demands) - k > k:
                return Solution()  # with less than half done, no plan will be ready in time
            source = demand.source
            working = paths.shortest_path(problem, source, {e.node for e in demand.ends}, costs)
            assert working is not None
            end = problem.end_of(demand, working)
            cut = paths.cut_by(problem, problem.failures_hitting(end, working))
            most = max(shared.spare, default=0)
            weights = [
                cost * (most - shared.spare[arc.resource] + 1)
                for arc, cost in zip(problem.arcs, costs, strict=True)
            ]
            backup = paths.shortest_path(problem, source, end.backup_ends, weights, cut)
            if backup is None:  # a trap: the shortest path leaves no backup
                working, backup = paths.lightest_pair(problem, demand, costs)
            routes.append(Route(k, demand.units, working, backup))
            shared.add(routes[-1])
        return Solution(routes)
