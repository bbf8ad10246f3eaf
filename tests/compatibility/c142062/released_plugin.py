"""A plugin written against release c142062. Never edit it.

It claims services, periods and wavelengths by name, and gives a certificate.
"""

import itertools

import networkx as nx

import anycast_protect as ap
from anycast_protect.plugin import (
    FEATURES,
    FEWEST,
    NORMAL,
    Lightpath,
    LitRoute,
    Method,
    Route,
    Solution,
    highest_wavelength,
    period_loads,
    usage,
    uses_on,
)
from anycast_protect.testing import MethodConformance


class Exhaustive(Method):
    description = "Tries every way to put each demand on one route"
    features = frozenset(FEATURES) | {"services", "periods", "wavelengths"}
    certifies = True
    always_returns = True

    def solve(self, problem, run):
        assert problem.features <= self.features, "handed a feature that the release did not have"
        assert all(period < problem.period_count for period in problem.period_of)
        run.expect_routes(len(problem.demands))
        for routes in itertools.product(
            *(_routes(problem, k) for k in range(len(problem.demands)))
        ):
            if not usage(problem, routes).overloaded:
                assert len(list(period_loads(problem, routes))) == problem.period_count
                run.report(_lit(problem, routes) if problem.spec.wavelengths else routes)
            if run.stopped or run.reaches_gap(run.cost):
                break
        if run.wants_certificate:
            run.certify(0, {(0, NORMAL, r): own.cost for r, own in enumerate(problem.resources)})
        return Solution(stop_reason="tried them all")


def _routes(problem, k):
    own, demand, routes = problem.seen_by(k), problem.demands[k], []
    paths = list(_paths(own, [demand.source], (), *own.limits(demand, working=False)))
    for end, (last, working) in itertools.product(demand.ends, paths):
        if last == end.node:
            assert own.spec.amounts[0] and uses_on(own, k, working) is not None
            hit = own.failures_hitting(end, working)
            routes += [
                Route(k, demand.units, working, path if hit else working)
                for node, path in paths
                if node in end.backup_ends and hit.isdisjoint(own.failures_touching(node, path))
            ]
    return sorted(set(routes), key=lambda r: (len(r.working) + len(r.backup), r))[:8]


def _paths(problem, nodes, path, hops, km):
    yield nodes[-1], path
    for a in problem.arcs_from[nodes[-1]] if hops else ():
        _tail, head, _resource, length = problem.arcs[a]
        if head not in nodes and length <= min(km, problem.reach_limit) and problem.is_open(a):
            yield from _paths(problem, [*nodes, head], (*path, a), hops - 1, km - length)


def _lit(problem, routes):
    """Each unit on a wavelength of its own."""
    numbers = itertools.count(1)
    lit = [
        LitRoute(
            *route,
            tuple(
                Lightpath((n,) * len(route.working), (n,) * len(route.backup))
                for n in itertools.islice(numbers, route.units)
            ),
        )
        for route in routes
    ]
    assert problem.spec.wavelengths == FEWEST or highest_wavelength(lit) <= problem.spec.wavelengths
    return lit


class TestExhaustive(MethodConformance):
    method = Exhaustive()

    def test_wavelengths_and_a_certificate(self):
        case = {"demands": {(0, 2): 2}, "method": self.method}
        result = ap.solve(nx.cycle_graph(4), wavelengths=FEWEST, **case)
        assert (result.cost, result.wavelengths) == (8, 2)
        assert ap.verify(ap.solve(nx.cycle_graph(4), certificate=True, **case)).proven_bound == 4
