"""A plan as an SNDlib solution."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from anycast_protect.model.plan import (
    Plan,
    plain_units,
)
from anycast_protect.model.route import Path, PlannedRoute
from anycast_protect.model.spec import Spec
from sndlib_io import Flow, InputError, Network, Solution
from sndlib_io.problems.solution import DEFAULT_BACKUP, NORMAL


def to_solution(plan: Plan, network: Network) -> Solution:
    spec, solution = plan.spec, Solution(routings={NORMAL: {}})
    if not network.demands:
        cause = "a plan's JSON lacks the network's own figures, which an SNDlib solution needs"
        raise InputError(cause, "Write the solution with 'solve -o'.", network.file)
    if clash := [link.id for link in spec.links if link.id in (NORMAL, DEFAULT_BACKUP)]:
        cause = f"a link is called {clash[0]}, which in a solution file names a state"
        raise InputError(cause, "Rename the link.", network.file)
    for link, offer, held in zip(network.links, spec.links, plan.links, strict=True):
        volumes = {module.size: module.volume for module in offer.modules or ()}
        counts: dict[Any, Any] = Counter({volumes[m.size]: m.count for m in held.modules})
        if link.preinstalled_capacity:
            counts[link.preinstalled_capacity] += 1
        solution.links[link.id] = dict(counts)

    routes: dict[str | None, list[PlannedRoute]] = defaultdict(list)
    for route in plan.routes:
        if route.working.links:
            routes[route.demand].append(route)
    states: dict[str, dict[str, tuple[Flow, ...]]] = defaultdict(dict)
    for demand in network.demands:
        per_unit = Decimal(repr(spec.unit)) / demand.routing_unit
        for state, units in _states(routes[demand.id], spec):
            states[state][demand.id] = tuple(
                Flow(float(Decimal(repr(plain_units(n))) * per_unit), path.links)
                for path, n in units.items()
                if n
            )
    for state in (NORMAL, DEFAULT_BACKUP, *solution.links):
        if state in states:
            solution.routings[state] = states[state]
    return solution


def _states(routes: Sequence[PlannedRoute], spec: Spec) -> Iterator[tuple[str, Counter[Path]]]:
    """One demand's flows, in each state in which they are not the normal ones."""
    normal: Counter[Path] = Counter()
    changes: dict[str, Counter[Path]] = defaultdict(Counter)
    for route in routes:
        normal[route.working] += route.units
        if spec.protection == "dedicated":
            yield DEFAULT_BACKUP, Counter({route.backup: route.units})
        for failure in {detour.failure for detour in route.detours}:
            changes[failure][route.working] -= route.units
        for detour in route.detours:
            changes[detour.failure][detour.path] += detour.units
    if routes:
        yield NORMAL, normal
    for failure, change in changes.items():
        change.update(normal)
        yield failure.removeprefix("link "), change
