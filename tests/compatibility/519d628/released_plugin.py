"""A plugin written against release 519d628. Never edit it.

It claims the features for buying and for detours by name, and reads what they put in the problem.
"""

import itertools

from anycast_protect.plugin import (
    FEATURES,
    Detour,
    DetouredRoute,
    InfeasibleError,
    Method,
    Route,
    Solution,
    usage,
)
from anycast_protect.testing import MethodConformance

BY_NAME = {"installed", "modules", "setup-costs", "link-limits", "kept-routes", "working-limits"}
BY_NAME |= {"restoration", "reconfiguration", "single-path", "continuous", "one-way"}
BY_NAME |= {"routing-units", "admissible-paths", "module-fractions", "one-module"}


class Exhaustive(Method):
    description = "Tries every way to put each demand on one route"
    features = frozenset(FEATURES) | BY_NAME

    def refusal(self, problem):
        return "it is too large" if len(problem.arcs) > 20 else None

    def solve(self, problem, run):
        assert problem.features <= self.features, "handed a feature that the release did not have"
        assert run.threads >= 1 and len(problem.installed) == len(problem.resources)
        assert all(route.units > 0 for route in (*problem.earlier, *problem.kept))
        for link in problem.spec.links:
            assert link.setup_cost >= 0 and link.routing_cost >= 0 and link.counting
            assert all(module.size and module.price for module in link.modules or ())
        choices = [_cheapest(problem, k) for k in range(len(problem.demands))]
        for routes in itertools.product(*choices):
            if not usage(problem, routes).overloaded:
                run.report(routes)
            if run.stopped:
                break
        return Solution(stop_reason="tried them all")


def _cheapest(problem, k):
    demand, routes = problem.demands[k], []
    assert demand.units % problem.served[k].grain == 0
    workings, others = (_allowed(problem, k, working) for working in (True, False))
    for end, (last, working) in itertools.product(demand.ends, workings):
        if last != end.node:
            continue
        hit = problem.failures_hitting(end, working)
        escapes = [
            (problem.failures_touching(node, path), path)
            for node, path in others
            if node in end.backup_ends
        ]
        if problem.spec.protection not in ("restoration", "reconfiguration"):
            backups = [path for struck, path in escapes if hit.isdisjoint(struck)]
            routes += [Route(k, demand.units, working, b if hit else working) for b in backups]
            continue
        ways = {f: [path for struck, path in escapes if f not in struck] for f in sorted(hit)}
        if all(ways.values()):
            detours = (Detour(f, demand.units, min(paths, key=len)) for f, paths in ways.items())
            routes.append(DetouredRoute(k, demand.units, working, working, tuple(detours)))
    if not routes:
        raise InfeasibleError("a demand has no route", "Add links.")
    return sorted(set(routes), key=lambda r: (len(r.working) + len(r.backup), r))[:8]


def _allowed(problem, k, working):
    demand, listed = problem.demands[k], problem.admissible[k]
    paths = _paths(problem, [demand.source], (), *problem.limits(demand, working=working))
    return [(last, path) for last, path in paths if listed is None or path in listed]


def _paths(problem, nodes, path, hops, km):
    yield nodes[-1], path
    for a in problem.arcs_from[nodes[-1]] if hops else ():
        _tail, head, _resource, length = problem.arcs[a]
        if head not in nodes and length <= km:
            yield from _paths(problem, [*nodes, head], (*path, a), hops - 1, km - length)


class TestExhaustive(MethodConformance):
    method = Exhaustive()
