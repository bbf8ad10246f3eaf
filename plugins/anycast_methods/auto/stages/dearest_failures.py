"""The relaxation for those failures alone that it prices highest.

Of thousands of pairs of cuts, a few hundred set nearly all the spare. The rest keep small, noisy
prices, which take many sweeps to die away and make every pricing slow. A plan for all failures is
also one for a part of them, so the part's bound holds. Its working paths suit the whole too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from anycast_methods.auto.budget import Budget, Stopwatch
from anycast_methods.auto.state import State
from anycast_methods.auto.variants import with_protection
from anycast_protect.plugin import AnyRoute, Failure, NoPlanError, Problem, Route


def relax(state: State, budget: Budget) -> Iterator[None]:
    """Each time from the newest prices, and with more sweeps."""
    own = state.parameters.many_failures
    for attempt in count():
        watch = Stopwatch()
        part, routes = _with_dearest_failures(state), state.best.plan.routes
        sweeps, is_restoration = own.first_sweeps * 2**attempt, "restoration" in part.features
        if not is_restoration or len(part.nodes) >= own.borrowing_nodes:
            free = with_protection(part, ("restoration",), "reconfiguration")
            share = Budget(state.run, own.share_for_borrowing)
            routes = _solve(state, share, free, routes, sweeps, own.borrowing_pause)
        if is_restoration:
            share = Budget(state.run, budget.share)
            routes = _solve(state, share, part, routes, sweeps, own.pricing_pause)
        if not attempt and not state.best.done:
            with suppress(NoPlanError):
                state.relaxation.start_again(state.engine.complete(_without_detours(routes)))
        needed = own.time_to_repeat * watch.seconds
        yield
        if state.run.seconds_left < needed:
            return


def _solve(
    state: State, budget: Budget, part: Problem, start: list[AnyRoute], sweeps: int, pause: int
) -> list[AnyRoute]:
    """Proves the part's bound, and returns its rounded flows. `pause` sweeps lie between pricings.

    A round that is cut short proves nothing, so the last one may pass the budget.
    """
    own = state.parameters.many_failures
    with Budget(state.run).run_on(part) as run, suppress(NoPlanError):
        engine = state.related(part, run).engine
        engine.start_relaxation(engine.complete(_without_detours(start)))
        for _ in range(sweeps // pause):
            value, bound, _ = engine.relax(pause, own.pricing_steps / len(part.demands))
            state.best.prove(bound)
            if value - bound <= own.own_gap * value or budget.is_spent or state.best.done:
                break
        engine.certify(state.run)
        return engine.complete(None).routes
    return start


def _without_detours(routes: Sequence[AnyRoute]) -> list[Route]:
    return [Route(*route[:4]) for route in routes]


def _with_dearest_failures(state: State) -> Problem:
    """The other failures of links hit nothing. All keep their numbers, which prices go by."""
    problem, paid = state.problem, defaultdict[int, float](float)
    for (_, failure, _), price in state.engine.certificate()[1].items():
        paid[failure] += price
    most = state.parameters.many_failures.kept_per_link * len(problem.spec.links)
    kept = set(sorted(paid, key=paid.__getitem__, reverse=True)[:most])
    failures = (
        failure if f in kept or failure.sites else Failure(failure.name, frozenset())
        for f, failure in enumerate(problem.failures)
    )
    return replace(problem, failures=tuple(failures), earlier=())
