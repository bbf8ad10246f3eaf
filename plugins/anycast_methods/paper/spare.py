"""The running cost of a plan that the paper's heuristics build route by route."""

from __future__ import annotations

from collections import defaultdict

from anycast_protect.plugin import Problem, Route, footprint

HEURISTIC_FEATURES = frozenset(["link", "arc", "costs", "symmetric", "exposed"])


class SharedSpare:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.cost = 0.0
        self.spare = [0] * len(problem.resources)
        self._loads: list[dict[int, int]] = [defaultdict(int) for _ in problem.resources]

    def add(self, route: Route, sign: int = 1) -> None:
        used, units = footprint(self.problem, route), sign * route.units
        resources = self.problem.resources
        self.cost += units * sum(resources[r].cost for r in used.working)
        for r in used.backup if used.scenarios else ():
            for scenario in used.scenarios:
                self._loads[r][scenario] += units
            spare = max(self._loads[r].values())  # the paper's (28)
            self.cost += resources[r].cost * (spare - self.spare[r])
            self.spare[r] = spare

    def remove(self, route: Route) -> None:
        self.add(route, -1)
