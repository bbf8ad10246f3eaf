"""Closing the last units of a gap exactly.

A plan's cost is at least the bound plus the reduced cost of any route that it uses. So only
routes whose reduced cost is below the gap can be in a better plan, and an integer program over
all of those either finds that plan or proves that there is none.
"""

from __future__ import annotations

from anycast_methods.incumbent import Incumbent
from anycast_methods.kernel.engine import Engine


def close_gap(engine: Engine, best: Incumbent, most_routes: int, nodes: int) -> bool:
    """Returns False where the routes were too many to list."""
    from anycast_methods.master import Master  # imports HiGHS, which most runs never need

    problem, run = best.problem, best.run
    step = problem.cost_step
    ceiling = best.plan.cost - step if best.feasible else best.dearest
    floor = run.round_up(best.bound)
    for _ in range(3):  # failing the whole gap, settle the cheapest part of it
        if (routes := engine.enumerate(ceiling, most_routes)) is not None or run.stopped:
            break
        ceiling = floor + (step * ((ceiling - floor) // (2 * step)) if step else (ceiling - floor) / 3)
    if routes is None or run.stopped:
        return False
    run.stage = f"closing the gap over {len(routes):,} routes"
    master = Master(problem, run)
    master.add(routes)
    found, bound = master.solve_integer(ceiling, nodes)
    best.offer(found)
    best.prove(min(bound, best.plan.cost))
    return True
