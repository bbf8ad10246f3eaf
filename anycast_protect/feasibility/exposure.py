"""Where each demand may end, and which failures it cannot survive.

With link, arc, node and site failures alone, a demand that survives each failure on some path
also has one backup that survives them all (Menger's theorem), so reachability decides. Path
limits, shared-risk groups and admissible paths break that rule and need a search, as do one-way
links. Where detours may depend on the failure, each failure is looked at by itself.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache, lru_cache

from anycast_protect.feasibility import connectivity
from anycast_protect.feasibility.route_finder import Arcs, RouteFinder
from anycast_protect.model.problem import Demand, End, Problem
from anycast_protect.model.spec import relocates


class ExposureCheck:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self._finder = RouteFinder(problem)
        spec = problem.spec
        self._needs_search = spec.limits_paths or spec.one_way
        self._needs_search |= bool(spec.groups) and not spec.reroutes
        self._connected = connectivity.components(problem)
        self._node_failure = {
            node: f
            for f, failure in enumerate(problem.failures)
            if failure.name.startswith("node ")
            for node in failure.sites
        }
        bridges = connectivity.bridges(problem)
        self._parts: dict[int, list[int]] = {}
        """For each failure that can cut anything off, the parts it leaves, as bit masks."""
        for f, failure in enumerate(problem.failures):
            links = {a >> 1 for a in failure.arcs}
            if len(links) == 1 and min(links) in bridges:
                self._parts[f] = [bridges[min(links)], ~bridges[min(links)]]
            elif len(links) > 1 or failure.sites:
                self._parts[f] = connectivity.components(problem, links)
        self._reach = lru_cache(1)(self._find_reach)  # demands come grouped by source
        self._cut_off = cache(self._find_cut_off)

    def assess(
        self, demand: Demand, admissible: Sequence[Arcs] | None = None
    ) -> tuple[Demand, str | None]:
        """The demand with its least exposed ends, and what keeps it from full protection."""
        problem, self._finder.admissible = self.problem, admissible
        nodes = problem.servers if demand.target is None else (demand.target,)
        if demand.source in nodes and not problem.server_resource:
            nodes = (demand.source,)  # served where it is, unless the server has a limit or a price
        ends = [self._end(demand, n) for n in nodes if self._reach(demand.source)[-1] >> n & 1]
        goal = "any server" if demand.target is None else problem.name(demand.target)
        if not ends:
            return demand, f"no connection to {goal}"
        best = _least_exposed(ends)
        if (self._needs_search or admissible is not None) and (
            problem.spec.reroutes or not any(self._finder.may_have_route(demand, e) for e in best)
        ):
            return self._assess_by_search(demand, ends, goal)
        obstacle = None
        if exposed := best[0].exposed:
            cut_from = goal if relocates(problem.scheme) else problem.name(best[0].node)
            obstacle = f"cut off from {cut_from} by the loss of {self._list(exposed, bridge=True)}"
        return demand._replace(ends=best), obstacle

    def _end(self, demand: Demand, node: int) -> End:
        backup_ends: tuple[int, ...] = (node,)
        excused = [demand.source, node]
        if relocates(self.problem.scheme):
            servers = self.problem.servers
            backup_ends, excused = servers if node in servers else (node, *servers), excused[:1]
        exempt = frozenset(self._node_failure[n] for n in excused if n in self._node_failure)
        exposed = self._cut_off(demand.source, backup_ends)
        return End(node, backup_ends, exempt | exposed, exposed - exempt)

    def _find_reach(self, source: int) -> dict[int, int]:
        """The nodes that can serve `source`: with no failure (-1), and under each that matters."""
        own = 1 << source
        reach = {-1: next(part for part in self._connected if part & own)}
        for f, parts in self._parts.items():
            _, arcs, sites = self.problem.failures[f]
            part = next(part for part in parts if part & own)
            if len(arcs) == 1 and not part >> self.problem.arcs[min(arcs)].tail & 1:
                continue  # the cut arc leads towards the source, and its opposite still works
            reach[f] = reach[-1] & part & ~sum(1 << site for site in sites)
        return reach

    def _find_cut_off(self, source: int, ends: tuple[int, ...]) -> frozenset[int]:
        """The failures under which none of `ends` can serve `source`."""
        goals = sum(1 << node for node in ends)
        return frozenset(f for f, reach in self._reach(source).items() if not reach & goals)

    def _assess_by_search(
        self, demand: Demand, ends: list[End], goal: str
    ) -> tuple[Demand, str | None]:
        problem = self.problem
        limits = [f"{demand.max_hops} hop(s)"] if demand.max_hops is not None else []
        limits += [f"{problem.max_km:g} km"] if problem.max_km is not None else []
        within = f" within {' and '.join(limits)}" if limits else ""
        if self._finder.admissible is not None:
            within += " on its admissible paths"
        within += " along the links' directions" if problem.spec.one_way else ""
        relaxed = []
        for end in ends:
            if (path := self._finder.path(demand, (end.node,))) is not None:
                relaxed.append(self._relax(demand, end, path))
        if not relaxed:
            return demand, f"no path to {goal}{within}"
        best = _least_exposed(relaxed)
        obstacle = f"no route{within} survives the loss of {self._list(best[0].exposed)}"
        return demand._replace(ends=best), obstacle if best[0].exposed else None

    def _relax(self, demand: Demand, end: End, path: Arcs) -> End:
        """Excuse as few of this path's failures as will do: no one of them can be taken back."""
        problem = self.problem

        def excusing(failures: set[int]) -> End:
            return end._replace(exempt=end.exempt | failures, exposed=end.exposed | failures)

        needed = self._finder.unavoidable(demand, end, path)
        if problem.spec.reroutes or self._finder.may_have_route(demand, excusing(needed)):
            return excusing(needed)
        excused = problem.failures_hitting(end, path)
        for failure in sorted(excused - needed):
            if self._finder.may_have_route(demand, excusing(excused - {failure})):
                excused.remove(failure)
        return excusing(excused)

    def _list(self, failures: frozenset[int], *, bridge: bool = False) -> str:
        problem, names = self.problem, []
        for f in sorted(failures)[:3]:
            name, arcs, sites = problem.failures[f]
            kind = name.partition(" ")[0]
            if sites:
                name = f"{kind} {problem.name(min(sites))}"
            elif kind in ("link", "arc"):
                tail, head, *_ = problem.arcs[min(arcs)]
                name += f" ({problem.name(tail)} - {problem.name(head)}"
                name += ", a bridge)" if bridge else ")"
            names.append(name)
        return " or ".join(names) + (f" or {len(failures) - 3} more" if len(failures) > 3 else "")


def _least_exposed(ends: list[End]) -> tuple[End, ...]:
    fewest = min(len(end.exposed) for end in ends)
    return tuple(end for end in ends if len(end.exposed) == fewest)
