"""One request's working and backup path as 0/1 flows in a python-mip model.

These are the paper's (2) to (5) and (8) to (10), which its pricing problem repeats as (15) to
(21). Disjointness is stated per failure, which covers nodes, sites and shared risks as well.
"""

from __future__ import annotations

import importlib
import math
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import mip

from anycast_protect.plugin import MethodError, Problem, Route, Run


def new_model(run: Run) -> Any:
    if not importlib.import_module("mip.cbc").has_cbc:
        raise MethodError(
            "this method needs the CBC library, which python-mip cannot load",
            "Reinstall it with 'pip install --force-reinstall mip cbcbox', check PMIP_CBC_LIBRARY "
            "if you set it, or use --method auto, which needs no CBC.",
        )
    model = mip.Model(solver_name=mip.CBC)
    model.verbose, model.threads, model.seed = 0, 1, run.seed % 2**31
    model.max_mip_gap = 0
    return model


def optimise(model: Any, run: Run) -> Any:
    left = run.seconds_left
    return model.optimize() if left == math.inf else model.optimize(max_seconds=max(left, 0.01))


class RouteVariables:
    def __init__(self, model: Any, problem: Problem, k: int) -> None:
        self.model, self.problem, self.k = model, problem, k
        self.demand = demand = problem.demands[k]
        refuges = sorted({node for end in demand.ends for node in end.backup_ends})
        self.working_end = {end.node: model.add_var(var_type=mip.BINARY) for end in demand.ends}
        self.backup_end = {node: model.add_var(var_type=mip.BINARY) for node in refuges}
        self.working = self._path(self.working_end, working=True)
        self.backup = self._path(self.backup_end, working=False)
        for end in demand.ends:
            if len(end.backup_ends) < len(refuges):
                allowed = mip.xsum(self.backup_end[node] for node in end.backup_ends)
                model.add_constr(self.working_end[end.node] <= allowed)
        self.hit = {}
        """For each failure, an expression that is 1 if it activates the backup."""
        for f in range(len(problem.failures)):
            if (hit := self._survive(f)) is not None:
                self.hit[f] = hit

    def _path(self, ends: Mapping[int, Any], *, working: bool) -> list[Any]:
        model, problem, demand = self.model, self.problem, self.demand
        flow = [model.add_var(var_type=mip.BINARY) for _ in problem.arcs]
        model.add_constr(mip.xsum(ends.values()) == 1)
        for node, leaving in enumerate(problem.arcs_from):
            if leaving:
                out, back = (mip.xsum(flow[a ^ way] for a in leaving) for way in (0, 1))
                model.add_constr(out - back + ends.get(node, 0) == (node == demand.source))
                model.add_constr(back <= (node != demand.source))  # a simple path
        for a in range(0, len(flow), 2):
            model.add_constr(flow[a] + flow[a + 1] <= 1)
        max_hops, max_km = problem.spec.path_limits(demand.max_hops, working=working)
        if flow and max_hops < math.inf:
            model.add_constr(mip.xsum(flow) <= max_hops)
        if flow and max_km < math.inf:
            lengths = (arc.km * used for arc, used in zip(problem.arcs, flow, strict=True))
            model.add_constr(mip.xsum(lengths) <= max_km)
        return flow

    def _contacts(self, f: int, flow: list[Any], ends: Mapping[int, Any]) -> list[Any]:
        """0/1 expressions, of which one is 1 exactly if the failure touches the path."""
        failure = self.problem.failures[f]
        if failure.name.startswith("node ") and self.demand.source not in failure.sites:
            (node,) = failure.sites  # the path enters it
            return [mip.xsum(flow[a ^ 1] for a in self.problem.arcs_from[node])]
        by_link = defaultdict(list)
        for a in sorted(failure.arcs):
            by_link[a >> 1].append(flow[a])
        at_sites = [ends[node] for node in failure.sites if node in ends]
        return [mip.xsum(arcs) for arcs in by_link.values()] + at_sites

    def _survive(self, f: int) -> Any:
        excusing = [self.working_end[end.node] for end in self.demand.ends if f in end.exempt]
        contacts = self._contacts(f, self.working, self.working_end)
        if len(excusing) == len(self.demand.ends) or not contacts:
            return None
        hit = contacts[0]
        if len(contacts) > 1 or excusing:
            hit = self.model.add_var(ub=1)
            for contact in contacts:
                self.model.add_constr(hit >= contact - mip.xsum(excusing))
        for contact in self._contacts(f, self.backup, self.backup_end):
            self.model.add_constr(hit + contact <= 1)
        return hit

    def any_hit(self) -> Any:
        """A variable that is 1 if any failure activates the backup."""
        problem, demand = self.problem, self.demand
        any_hit = self.model.add_var(ub=1)
        for hit in self.hit.values():
            self.model.add_constr(any_hit >= hit)
        # Implied for whole flows, but it keeps the relaxation from splitting the path to hide.
        excused = frozenset().union(*(end.exempt for end in demand.ends))
        first_arcs = problem.arcs_from[demand.source]
        at_risk = [a for a in first_arcs if not excused.issuperset(problem.failures_of_arc[a])]
        self.model.add_constr(any_hit >= mip.xsum(self.working[a] for a in at_risk))
        return any_hit

    def working_use(self) -> dict[int, Any]:
        """For each resource, an expression that is 1 if the working path takes it."""
        servers = self.problem.server_resource
        at_ends = {servers[n]: chosen for n, chosen in self.working_end.items() if n in servers}
        return self._arc_use(self.working) | at_ends

    def backup_use(self) -> dict[int, Any]:
        """The same for the backup; at the working server it is 0 or less."""
        servers = self.problem.server_resource
        return self._arc_use(self.backup) | {
            servers[node]: chosen - self.working_end.get(node, 0)
            for node, chosen in self.backup_end.items()
            if node in servers
        }

    def _arc_use(self, flow: list[Any]) -> dict[int, Any]:
        arcs = defaultdict(list)
        for arc, used in zip(self.problem.arcs, flow, strict=True):
            arcs[arc.resource].append(used)
        return {resource: mip.xsum(used) for resource, used in arcs.items()}

    def route(self) -> Route:
        """The solution's paths, without any stray cycles."""
        paths = (
            self._trace(self.working, self.working_end),
            self._trace(self.backup, self.backup_end),
        )
        return Route(self.k, 1, *paths)

    def _trace(self, flow: list[Any], ends: Mapping[int, Any]) -> tuple[int, ...]:
        node, path = self.demand.source, list[int]()
        while not (node in ends and ends[node].x > 0.5):
            path.append(next(a for a in self.problem.arcs_from[node] if flow[a].x > 0.5))
            node = self.problem.arcs[path[-1]].head
        return tuple(path)
