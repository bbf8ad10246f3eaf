"""A plugin written against release cd80eda. Never edit it.

It claims every feature, replaces `refusal` without calling the base, and unpacks tuples.
"""

import itertools
import math

from anycast_protect.plugin import (
    FEATURES,
    InfeasibleError,
    Method,
    Route,
    Solution,
    footprint,
    usage,
)
from anycast_protect.testing import MethodConformance

KNOWN = {"link", "arc", "node", "site", "srlg", "costs", "symmetric", "path-limits"}
KNOWN |= {"server-limits", "exposed", "dedicated", "no-protection"}


class Exhaustive(Method):
    description = "Tries every way to put each demand on one route"
    features = frozenset(FEATURES)

    def refusal(self, problem):
        return "it is too large" if len(problem.arcs) > 20 else None

    def solve(self, problem, run):
        assert problem.features <= KNOWN, "handed a feature that the release did not have"
        choices = [_cheapest(problem, k) for k in range(len(problem.demands))]
        for routes in itertools.product(*choices):
            working, spare, cost, overloaded = usage(problem, routes)
            held = zip(problem.resources, working, spare, strict=True)
            assert math.isclose(cost, sum(price * (w + s) for (price, _limit), w, s in held))
            if not overloaded:
                run.report(routes)
            if run.stopped:
                break
        return Solution(None, 0, "tried them all")


def _cheapest(problem, k):
    source, _target, units, ends, max_hops = problem.demands[k]
    paths = list(_paths(problem, [source], (), max_hops or len(problem.nodes), problem.km_limit))
    routes = []
    for end in ends:
        node, backup_ends, _exempt, _exposed = end
        for working in (path for last, path in paths if last == node):
            hit = problem.failures_hitting(end, working)
            for last, backup in paths:
                if last in backup_ends and hit.isdisjoint(problem.failures_touching(last, backup)):
                    routes.append(Route(k, units, working, backup if hit else working))
    if not routes:
        raise InfeasibleError("a demand has no route", "Add links.")

    def size(route):
        _demand, _units, _working, _backup = route
        working, backup, _scenarios = footprint(problem, route)
        return len(working) + len(backup), route

    return sorted(set(routes), key=size)[:8]


def _paths(problem, nodes, path, hops, km):
    yield nodes[-1], path
    for a in problem.arcs_from[nodes[-1]] if hops else ():
        _tail, head, _resource, length = problem.arcs[a]
        if head not in nodes and length <= km:
            yield from _paths(problem, [*nodes, head], (*path, a), hops - 1, km - length)


class TestExhaustive(MethodConformance):
    method = Exhaustive()
