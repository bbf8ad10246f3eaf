"""Gives a plan wavelengths: so many as there are, or as few as can be found."""

from __future__ import annotations

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State


def first_fit(state: State, budget: Budget) -> None:
    lighting = state.lighting
    lighting.assign(lighting.greedy)
    state.run.report(lower_bound=lighting.engine.working_bound())
    if lighting.plan.wavelengths > lighting.most:
        lighting.check_enough(is_thorough=False)


def fit(state: State, budget: Budget) -> None:
    lighting, most = state.lighting, int(state.lighting.most)
    lighting.fit(most, budget, state.parameters.wavelengths.first_patience)
    if not state.best.feasible:
        lighting.check_enough(is_thorough=True)
        lighting.fit(most, budget)
    if not state.best.feasible:
        raise lighting.not_found()


def fewest(state: State, budget: Budget) -> None:
    """Long strides first, and at last one wavelength at a time."""
    lighting, run, own = state.lighting, state.run, state.parameters.wavelengths
    lighting.fit(2 * lighting.plan.wavelengths, budget)  # into the limits, if it breaks any
    if not state.best.feasible:
        raise lighting.not_found()
    plan, bound, too_few, is_proof_tried = lighting.best(), lighting.bound, 0, False
    lighting.prove(plan.wavelengths, is_thorough=False)
    while plan.wavelengths > max(1, bound.least) and not budget.is_spent:
        run.wavelengths_bound = bound.least
        run.stage = f"{plan.wavelengths} wavelengths, at least {bound.least}"
        stride = max(1, round(own.stride * (plan.wavelengths - max(bound.least, too_few + 1))))
        wanted, lighting.plan = plan.wavelengths - stride, plan
        lighting.fit(wanted, budget, own.quick_patience if state.is_quick else own.stride_patience)
        if lighting.plan.overflow and stride == 1:
            if not is_proof_tried and (is_proof_tried := bound.may_reach(plan.wavelengths)):
                lighting.prove(plan.wavelengths, is_thorough=True)
            if wanted >= bound.least:
                lighting.fit(wanted, budget)
        if not lighting.plan.overflow:
            plan = lighting.plan
        elif stride == 1:
            break
        else:
            too_few = wanted
    lighting.plan, run.wavelengths_bound = plan, bound.least
    state.best.report()
    if run.wants_certificate:
        run.wavelength_prices = bound.prices()
