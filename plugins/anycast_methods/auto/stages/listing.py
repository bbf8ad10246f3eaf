"""Closes the last units of a gap exactly, with an integer program over all pairs that matter.

A plan's cost is at least the bound plus the reduced cost of any route that it uses. So only pairs
whose reduced cost is below the gap can be in a better plan, and the kernel lists those.
"""

from __future__ import annotations

from collections.abc import Sequence

from anycast_methods.auto.budget import Budget
from anycast_methods.auto.state import State
from anycast_protect.plugin import (
    Route,
)


def attempt(state: State, budget: Budget) -> None:
    """Each takes more effort than the last."""
    own = state.parameters.listing
    effort = min(state.attempts, len(own.margins) - 1)
    promising = state.engine.columns(own.margins[effort])
    if len(promising) <= (
        own.most_promising_if_waiting if state.is_waiting else own.most_promising
    ):
        close_gap(state, own.routes[effort], own.nodes[effort], promising)
        state.attempts += 1


def for_order(state: State, budget: Budget) -> None:
    """Where prices rise in steps, the relaxation does not tell which pairs are promising."""
    own, tries = state.parameters.listing, state.attempts
    routes = min(own.order_routes * own.order_growth**tries, own.routes[-1])
    close_gap(state, routes, min(own.order_nodes * (1 + tries) ** 2, own.nodes[-1]))
    state.attempts += 1


def close_gap(state: State, most_routes: int, nodes: int, promising: Sequence[Route] = ()) -> None:
    """Solve the program over all pairs that matter, if they are few enough to list.

    Meanwhile the other core looks for a better plan among the `promising` ones alone. That
    proves nothing, but is often much quicker.
    """
    from anycast_methods.auto.side_thread import side_thread
    from anycast_methods.programs.master import Master  # most runs need no HiGHS

    problem, run, best = state.problem, state.run, state.best
    better = best.plan.cost - problem.cost_step if best.feasible else best.dearest
    ceiling, routes = _all_routes(state, better, most_routes)
    complete, quick = Master(problem, run, best.ceiling), Master(problem, run, best.ceiling)
    with side_thread(run) as other_core:
        proof = None
        if routes is not None:
            complete.add(routes)
            proof = other_core.submit(complete.solve_integer, ceiling, nodes)
        if promising and (routes is None or ceiling < better or len(routes) > len(promising)):
            quick.add([*promising, *best.plan.routes])
            state.offer(quick.solve_integer(better, nodes)[0])
        if best.gap_reached:  # how far the proof got depends on timing, so none of it is used
            complete.cancelled.set()
        elif proof:
            found, bound = proof.result()
            state.offer(found)
            best.prove(min(bound, best.plan.cost) if best.feasible else bound)


def _all_routes(state: State, ceiling: float, most: int) -> tuple[float, list[Route] | None]:
    """The routes of all plans up to `ceiling`; where they are too many, up to a lower one."""
    step, floor = state.problem.cost_step, state.run.round_up(state.best.bound)
    for _ in range(1 + state.parameters.listing.halvings):
        routes = state.engine.enumerate(ceiling, most)
        if routes is not None or ceiling <= floor:
            return ceiling, routes
        half = (ceiling - floor) / 2
        ceiling = floor + (half // step * step if step else half)
    return ceiling, None
