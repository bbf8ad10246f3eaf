"""The same problem with a converter at every node. Its bounds hold without them too, and its
routes are the best start."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.relaxation import sweep_work
from anycast_methods.auto.state import State
from anycast_methods.kernel.plans import Candidate
from anycast_protect.plugin import (
    InfeasibleError,
    Problem,
    Route,
    Solution,
    merged,
)

Solver = Callable[[State], Solution]


def within_given(state: State, budget: Budget, by: Solver) -> None:
    lighting, most = state.lighting, int(state.lighting.most)
    is_tight = lighting.plan.wavelengths > most
    try:
        _plan(state, budget, by, most if is_tight else None)
    except InfeasibleError:
        if not is_tight or not _plan(state, Budget(state.run, budget.share), by, None):
            raise
        lighting.check_enough(is_thorough=True)
        raise lighting.bound.too_few(most, most + 1) from None


def unlimited(state: State, budget: Budget, by: Solver) -> None:
    _plan(state, budget, by, None)


def within_none(state: State, budget: Budget, by: Solver) -> None:
    """A plan with one wavelength has the fewest, unless every unit can be served where it is."""
    try:
        _plan(state, budget, by, 0)
    except InfeasibleError:
        state.run.wavelengths_bound = 1


def within_fewest(state: State, budget: Budget, by: Solver) -> None:
    lighting, most = state.lighting, state.lighting.keep_to_best()
    if _plan(state, budget, by, most):
        lighting.fit(most, Budget(state.run), state.parameters.wavelengths.first_patience)


def bound_cost(state: State, budget: Budget) -> None:
    """The same by the relaxation alone."""
    run, lighting, own = state.run, state.lighting, state.parameters.wavelengths
    problem = _with_converters(state.problem, lighting.keep_to_best())
    with budget.run_on(problem, run.gap) as side:
        other = state.related(problem, side)
        other.best.plan = other.engine.complete(Candidate(lighting.best().arrays))
        other.relaxation.improve(
            own.cost_work // sweep_work(problem, state.parameters), own.own_gap
        )
    run.report(lower_bound=side.lower_bound)
    other.engine.certify(run)


def _plan(state: State, budget: Budget, by: Solver, most: int | None) -> bool:
    """Returns whether there is a plan with converters. First fit then gives it wavelengths."""
    run, problem = state.run, _with_converters(state.problem, most)
    with budget.run_on(problem, run.gap if run.gap_given else None) as side:
        by(state.related(problem, side))
    if side.routes is None:
        return False
    run.report(lower_bound=side.lower_bound)
    if side.prices:
        run.certify(*side.prices)
    run.details["cost_with_converters"] = side.cost + problem.spec.fixed_cost
    state.lighting.known += (Route(*route[:4]) for route in side.routes)
    state.lighting.assign(side.routes)
    return True


def _with_converters(problem: Problem, most: int | None) -> Problem:
    """No arc may then hold more than `most` units."""
    resources = list(problem.resources)
    for r in set(problem.arc_resources) if most is not None else ():
        limits = (limit for limit in (resources[r].limit, most) if limit is not None)
        resources[r] = resources[r]._replace(limit=min(limits))
    earlier, kept = (
        tuple(Route(k, units, *paths) for (k, _, *paths), units in merged(problem, own).items())
        for own in (problem.earlier, problem.kept)
    )
    spec = replace(problem.spec, wavelengths=None)
    return replace(problem, spec=spec, resources=tuple(resources), earlier=earlier, kept=kept)
