"""Closing the last units of a gap exactly.

A plan's cost is at least the bound plus the reduced cost of any route that it uses. So only
routes whose reduced cost is below the gap can be in a better plan, and an integer program over
all of those either finds that plan or proves that there is none.
"""

from __future__ import annotations

from collections.abc import Sequence

from anycast_methods.auto.incumbent import Incumbent
from anycast_protect.plugin import Route


def close_gap(
    best: Incumbent, most_routes: int, nodes: int, promising: Sequence[Route] = ()
) -> None:
    """Solve the program over all such routes, if they are few enough to list.

    Meanwhile the other core looks for a better plan among the `promising` routes alone. That
    proves nothing, but is often much quicker.
    """
    # Most runs need neither threads nor HiGHS.
    from anycast_methods.auto.master import Master
    from anycast_methods.auto.side_thread import side_thread

    problem, run = best.problem, best.run
    run.stage = "closing the gap"
    better = best.plan.cost - problem.cost_step if best.feasible else best.dearest
    ceiling, routes = _all_routes(best, better, most_routes)
    complete, quick = Master(problem, run, best.ceiling), Master(problem, run, best.ceiling)
    with side_thread(run) as other_core:
        proof = None
        if routes is not None:
            complete.add(routes)
            proof = other_core.submit(complete.solve_integer, ceiling, nodes)
        if promising and (routes is None or ceiling < better or len(routes) > len(promising)):
            quick.add([*promising, *best.plan.routes])
            best.offer(quick.solve_integer(better, nodes)[0])
        if run.gap_reached:  # how far the proof got depends on timing, so none of it is used
            complete.cancel()
        elif proof:
            found, bound = proof.result()
            best.offer(found)
            best.prove(min(bound, best.plan.cost))


def _all_routes(best: Incumbent, ceiling: float, most: int) -> tuple[float, list[Route] | None]:
    """The routes of all plans up to `ceiling`; where they are too many, up to a lower one."""
    step, floor = best.problem.cost_step, best.run.round_up(best.bound)
    for _ in range(3):
        routes = best.engine.enumerate(ceiling, most)
        if routes is not None or ceiling <= floor:
            return ceiling, routes
        half = (ceiling - floor) / 2
        ceiling = floor + (half // step * step if step else half)
    return ceiling, None
