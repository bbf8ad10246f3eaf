"""At a fixed price, makes paths short: working paths first, and in km where those are known."""

from __future__ import annotations

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_methods.costs.tariffs import (
    has_steps,
    is_buying,
    lengths_in_km,
)
from anycast_methods.kernel.engine import PurchaseSchedule


def shorten(state: State, budget: Budget) -> None:
    """Afterwards the engine measures lengths in km."""
    best, engine, own = state.best, state.engine, state.parameters.settling
    if lengths := lengths_in_km(state.problem):
        engine.change_lengths(lengths)
    best.settle(engine.shorten(best.plan))
    if steps := min(_steps(state), budget.seconds_left * own.steps_per_second):
        schedule = PurchaseSchedule(steps, own.hot, own.cold, own.patience)
        best.settle(engine.shorten(engine.shorten_working_paths(best.plan, schedule)))


def share_for_settling(state: State) -> float:
    """Of a time limit, what the search for the price leaves to this stage and its neighbours."""
    own, seconds = state.parameters.settling, state.run.seconds_left or 1
    share = own.share_with_periods if state.problem.period_count > 1 else own.share
    return share + min(own.most_for_shortening, _steps(state) / own.steps_per_second / seconds)


def _steps(state: State) -> float:
    """Only an order has capacity to spare, and an SNDlib problem is judged by its cost alone."""
    problem, own = state.problem, state.parameters.settling
    if not is_buying(problem) or problem.spec.model:
        return 0
    new_units = sum(d.units for d in problem.demands) - sum(r.units for r in problem.earlier)
    by_links = own.steps_per_link * len(problem.spec.links)
    share = 1 if has_steps(problem) and not state.is_quick else own.quick_share
    return share * float(min(own.steps_per_unit * max(new_units, 0), by_links, own.most_steps))
