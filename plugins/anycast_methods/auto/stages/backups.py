"""A plan with shared backups. Those are valid detours, so no plan with detours is dearer."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_protect.plugin import (
    NoPlanError,
)


def offer(state: State, budget: Budget, by: Callable[[State], object]) -> None:
    spec = state.problem.spec
    services = [
        replace(own, protection="shared") if spec.of_service(own.name).reroutes else own
        for own in spec.services
    ]
    spec = spec.with_services(services) if services else replace(spec, protection="shared")
    shared = replace(state.problem, spec=spec)
    with budget.run_on(shared) as run, suppress(NoPlanError):
        by(other := state.related(shared, run))
        state.best.offer(state.engine.complete(other.best.plan))
