"""A bound from those failures alone that the relaxation prices highest.

Of thousands of pairs of cuts, a few hundred set all the spare. The rest keep small, noisy prices,
which take many sweeps to die away and make every pricing slow. A plan for all failures is also one
for a part of them, so the part's bound holds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import count

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_protect.plugin import Failure, NoPlanError, Problem


def bound(state: State, budget: Budget) -> Iterator[None]:
    """Each time from the newest prices, and with more sweeps."""
    own = state.parameters.many_failures
    for attempt in count():
        part = _with_dearest_failures(state)
        with Budget(state.run, budget.share).run_on(part) as run, suppress(NoPlanError):
            other = state.related(part, run)
            other.best.offer(other.engine.complete(()))
            other.relaxation.improve(own.first_sweeps * 2**attempt, own.own_gap)
            if other.best.bound > state.best.bound:
                state.best.prove(other.best.bound)
                state.relaxation.leave_the_bound()
            other.engine.certify(state.run)
        yield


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
