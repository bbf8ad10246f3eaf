"""Where each demand may end, and which failures it cannot survive.

With link, arc, node and site failures alone, a demand that survives each failure on some path
also has one backup that survives them all (Menger's theorem), so reachability decides. Path
limits, shared-risk groups, pairs of cuts, admissible paths and one-way links break that rule and
need a search. Where detours may depend on the failure, each failure is looked at by itself.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from anycast_protect.feasibility.route_finder import Arcs, RouteFinder
from anycast_protect.feasibility.separation import Separation
from anycast_protect.model.ends import End, OwnEnds
from anycast_protect.model.problem import Demand, Failure, Problem
from anycast_protect.model.spec import relocates

_MOST_COPIED = 100
"""More ends than this are not copied for each source that has an exemption of its own."""


class ExposureCheck:
    def __init__(self, problem: Problem, any_end: bool = False) -> None:
        self.problem, self._any_end = problem, any_end
        self._finder = RouteFinder(problem)
        spec = problem.spec
        self._needs_search = spec.limits_length or spec.one_way
        self._needs_search |= spec.has_joint_failures and not spec.reroutes
        self._servers = frozenset(problem.servers)
        self._separation = Separation(problem)
        self._node_failures: dict[int, frozenset[int]] = {}
        """By node, the failures that take its switch down."""
        for f, nodes in problem.switches.items():
            for node in nodes:
                self._node_failures[node] = self._node_failures.get(node, frozenset()) | {f}
        wide = (f for f in problem.switches if len(problem.failures[f].sites) > 1)
        self._exposing = self._separation.splitting.union(wide)
        """Of those, the ones that other sources may be exposed to."""
        closing = {node for sites in spec.group_sites.values() for node in sites}
        self._may_close = {index for index, node in enumerate(problem.nodes) if node in closing}
        """Sites that fail in a group. Their own traffic may be safer elsewhere."""
        self._known: dict[Hashable, tuple[tuple[End, ...], tuple[End, ...]]] = {}

    def assess(
        self, demand: Demand, admissible: Sequence[Arcs] | None = None
    ) -> tuple[Demand, str | None]:
        """The demand with its least exposed ends, and what keeps it from full protection."""
        problem, self._finder.admissible = self.problem, admissible
        ends, best = self._ends(demand)
        goal = "any server" if demand.target is None else problem.name(demand.target)
        if not ends:
            return demand, f"no connection to {goal}"
        if (self._needs_search or admissible is not None) and (
            problem.spec.reroutes or not self._finder.may_have_any_route(demand, best)
        ):
            return self._assess_by_search(demand, ends, goal)
        obstacle = None
        if exposed := best[0].exposed:
            cut_from = goal if relocates(problem.scheme) else problem.name(best[0].node)
            obstacle = f"cut off from {cut_from} by the loss of {self._list(exposed, bridge=True)}"
        return demand._replace(ends=best), obstacle

    def _ends(self, demand: Demand) -> tuple[Sequence[End], Sequence[End]]:
        """Those within reach, and the least exposed. Sources that are cut off alike share them."""
        source, target, separation = demand.source, demand.target, self._separation
        is_end = source in self._servers if target is None else source == target
        if is_end and not self.problem.server_resource and source not in self._may_close:
            target = source  # served where it is, unless the server has a limit or a price
        own = self._node_failures.get(source, frozenset())
        is_alone = own and (is_end or source in self._servers or own & self._exposing)
        key = (
            target,
            separation.component[source],
            separation.pieces[source],
            own if is_alone else 0,
        )
        if key not in self._known:
            ends = self._find_ends(source, target, own if is_alone else frozenset())
            self._known[key] = ends, ends if self._any_end else _least_exposed(ends)
        ends, best = self._known[key]
        if not own or is_alone:
            return ends, best
        shown = OwnEnds(best, own)
        return OwnEnds(ends, own), shown if len(best) > _MOST_COPIED else tuple(shown)

    def _find_ends(self, source: int, target: int | None, own: frozenset[int]) -> tuple[End, ...]:
        servers, separation = self.problem.servers, self._separation
        from_servers, ends = None, []
        for node in servers if target is None else (target,):
            if separation.component[node] != separation.component[source]:
                continue
            backup_ends: tuple[int, ...] = (node,)
            exempt = own
            if not relocates(self.problem.scheme):
                exempt |= self._node_failures.get(node, own)
                exposed = separation.from_all(source, backup_ends)
            elif node in self._servers:
                if from_servers is None:
                    from_servers = separation.from_all(source, servers)
                backup_ends, exposed = servers, from_servers
            else:
                backup_ends = node, *servers
                exposed = separation.from_all(source, backup_ends)
            ends.append(End(node, backup_ends, exempt | exposed, exposed - exempt))
        return tuple(ends)

    def _assess_by_search(
        self, demand: Demand, ends: Sequence[End], goal: str
    ) -> tuple[Demand, str | None]:
        problem = self.problem
        backup, working = (
            problem.spec.path_limits(demand.max_hops, working=w) for w in (False, True)
        )
        within = _within(*backup)
        if working != backup:
            within += ("," if within else "") + f" with its working path{_within(*working)}"
        if self._finder.admissible is not None:
            within += " on its admissible paths"
        within += " along the links' directions" if problem.spec.one_way else ""
        relaxed = [self._relax(demand, end, *pair) for end, pair in self._starts(demand, ends)]
        if not relaxed:
            return demand, f"no path to {goal}{within if working == backup else _within(*working)}"
        best = _least_exposed(relaxed)
        obstacle = f"no route{within} survives the loss of {self._list(best[0].exposed)}"
        return demand._replace(ends=best), obstacle if best[0].exposed else None

    def _starts(
        self, demand: Demand, ends: Sequence[End]
    ) -> Iterator[tuple[End, tuple[Arcs, Arcs]]]:
        """Ends, each with a working path and a backup that `_relax` may improve on."""
        if (single := self._single_cuts) is None:
            paths = ((end, self._finder.path(demand, (end.node,))) for end in ends)
            yield from ((end, (path, path)) for end, path in paths if path is not None)
            return
        by_node = {end.node: end for end in ends}
        for end in single.assess(demand)[0].ends:
            if pair := single._finder.route(demand, end):
                yield by_node[end.node], pair

    @cached_property
    def _single_cuts(self) -> ExposureCheck | None:
        """A cut on each of its two paths stops any route. So under pairs of cuts, a route is first
        chosen to survive single ones, as this check of those alone finds it."""
        problem, spec = self.problem, self.problem.spec
        if "double-link" not in spec.failures or not spec.has_backups:
            return None
        others = problem.failures[: len(problem.failures) - math.comb(len(spec.links), 2)]
        links = enumerate(() if "link" in spec.failures else spec.links)
        cuts = (Failure(f"link {link.id}", frozenset((2 * i, 2 * i + 1))) for i, link in links)
        kinds = tuple({*spec.failures, "link"} - {"double-link"})
        single = replace(problem, spec=replace(spec, failures=kinds), failures=(*others, *cuts))
        return ExposureCheck(single, self._any_end)

    def _relax(self, demand: Demand, end: End, path: Arcs, backup: Arcs) -> End:
        """Of the failures that hit both paths, excuse as few as will do: no one of them can be
        taken back."""
        problem = self.problem

        def excusing(failures: set[int]) -> End:
            return end._replace(exempt=end.exempt | failures, exposed=end.exposed | failures)

        needed = self._finder.unavoidable(demand, end, path)
        if problem.spec.reroutes or self._finder.may_have_route(demand, excusing(needed)):
            return excusing(needed)
        excused = problem.failures_hitting(end, path) & self._finder.meets(demand, backup)
        for failure in sorted(excused - needed):
            if self._finder.may_have_route(demand, excusing(excused - {failure})):
                excused.remove(failure)
        return excusing(excused)

    def _list(self, failures: frozenset[int], *, bridge: bool = False) -> str:
        problem, names = self.problem, []
        for f in sorted(failures)[:3]:
            name, arcs, sites = problem.failures[f]
            kind = name.partition(" ")[0]
            if kind in ("node", "site") and sites:
                name = f"{kind} {problem.name(min(sites))}"
            elif kind in ("link", "arc"):
                links = {a >> 1: problem.arcs[a] for a in sorted(arcs, reverse=True)}
                ends = [" - ".join(map(problem.name, links[i][:2])) for i in sorted(links)]
                name += f" ({' and '.join(ends)}{', a bridge' * (bridge and len(ends) == 1)})"
            names.append(name)
        return " or ".join(names) + (f" or {len(failures) - 3} more" if len(failures) > 3 else "")


def _least_exposed(ends: Sequence[End]) -> tuple[End, ...]:
    fewest = min((len(end.exposed) for end in ends), default=0)
    return tuple(end for end in ends if len(end.exposed) == fewest)


def _within(hops: float, km: float) -> str:
    limits = [f"{hops} hop(s)"] * (hops < math.inf) + [f"{km:g} km"] * (km < math.inf)
    return f" within {' and '.join(limits)}" if limits else ""
