"""What one protection finds or proves, the others get.

A shared backup is a valid detour, and restoration is a kind of reconfiguration. So plans pass from
shared protection to those two, and bounds from reconfiguration to restoration.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.relaxation import sweep_work
from anycast_methods.auto.state import State
from anycast_methods.auto.variants import with_protection
from anycast_protect.plugin import NoPlanError


def plan_backups(state: State, budget: Budget, by: Callable[[State], object]) -> None:
    shared = with_protection(state.problem, ("restoration", "reconfiguration"), "shared")
    state.has_planned_backups = True
    with budget.run_on(shared) as run, suppress(NoPlanError):
        by(other := state.related(shared, run))
        state.best.offer(state.engine.complete(other.best.plan))


def bound_by_reconfiguration(state: State, budget: Budget) -> Iterator[None]:
    """Once. On long paths, restoration's own search for the cheapest route cannot finish, and so
    proves little. Reconfiguration's is a shortest path in each state, and always does."""
    own = state.parameters.relaxing
    free = with_protection(state.problem, ("restoration",), "reconfiguration")
    sweeps = max(own.least_sweeps, int(own.borrowing_work / sweep_work(free, state.parameters)))
    with budget.run_on(free) as run:
        other = state.related(free, run)
        other.best.plan = state.best.plan
        other.relaxation.improve(
            sweeps * (own.timed_borrowing if budget.is_timed else 1), own.borrowing_own_gap
        )
    state.best.prove(other.best.bound)
    other.engine.certify(state.run)
    yield
