"""Column generation on the simplex method, then an integer step (the paper's section III-B)."""

from __future__ import annotations

from collections.abc import Callable

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.schedule import conclude, first_state
from anycast_methods.auto.stages.listing import close_gap
from anycast_methods.auto.state import State
from anycast_methods.kernel.engine import Schedule
from anycast_methods.programs.master import Master, Relaxed
from anycast_protect.plugin import FEATURES, Method, Problem, Route, Run, Solution

Pricing = Callable[[Relaxed], tuple[float, list[tuple[Route, float]]]]
"""From the master's optimum to a proven bound, and routes with their prices."""

_INTEGER_NODES = 200
"""For the integer step. More rarely find a better plan among the same columns."""
_SHARE_FOR_COLUMNS = 0.8
"""Of a time limit; the rest is kept for the integer step."""


class ColumnGeneration(Method):
    description = "Column generation with exact path-search pricing, then an integer step"
    features = frozenset([*FEATURES, "working-limits", "srlg-nodes", "srlg-sites", "double-link"])
    stops_at_gap = True
    certifies = True
    always_returns = True

    def solve(self, problem: Problem, run: Run) -> Solution:
        state = first_state(problem, run)
        return generate_columns(state, lambda relaxed: state.engine.price(relaxed.prices))


def generate_columns(state: State, pricing: Pricing) -> Solution:
    problem, run, best = state.problem, state.run, state.best
    if best.done:
        return conclude(state, "finished")
    budget = Budget(run, _SHARE_FOR_COLUMNS)
    master = Master(problem, run, best.ceiling)
    master.add(best.plan.routes)
    flows = list(best.plan.routes)
    reason = "time limit"
    while not budget.is_spent:
        if (relaxed := master.relax()) is None:
            reason = "the LP solver gave up"
            break
        run.stage = f"generating columns ({len(master.routes):,})"
        flows = list(relaxed.flows)
        bound, priced = pricing(relaxed)
        best.prove(bound)
        wanted = relaxed.demand_prices
        improving = [r for r, price in priced if price < wanted[r.demand] * (1 - 1e-8)]
        is_solved = not master.add(improving) or relaxed.value - best.bound < 1e-7 * relaxed.value
        if is_solved and not run.stopped:
            if master.has_true_costs:
                run.details["relaxation"] = round(relaxed.value, 6)
            reason = "integer step finished"
            break

    run.stage = "integer step"
    best.offer(state.engine.anneal(flows, Schedule(2_000 * min(len(problem.demands), 500))))
    if not best.done:
        master.add(best.plan.routes)
        # The integer program knows only these columns, so its bound proves nothing.
        state.offer(master.solve_integer(best.ceiling - problem.cost_step, _INTEGER_NODES)[0])
    if not best.feasible and not run.stopped:
        close_gap(state, most_routes=20_000, nodes=100 * _INTEGER_NODES)
    return conclude(state, reason)
