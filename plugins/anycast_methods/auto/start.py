"""The plan and the bound that every method on the kernel starts from."""

from __future__ import annotations

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.kernel.engine import Schedule
from anycast_protect.feasibility.bottlenecks import too_small_cut
from anycast_protect.plugin import Problem, Run

_CHUNKS_PER_DEMAND = 16
"""Large demands move in chunks, so the work does not grow with the number of units."""


def grain_of(problem: Problem) -> int:
    units = sum(demand.units for demand in problem.demands)
    return max(1, round(units / (_CHUNKS_PER_DEMAND * len(problem.demands))))


def first_plan(problem: Problem, run: Run) -> Incumbent:
    """A greedy plan, briefly improved, and the bound that the working paths alone give."""
    run.stage = "first plan"
    best = Incumbent(problem, run)
    moves = min(20 * len(problem.demands), 5_000)
    best.offer(best.engine.search(Schedule(moves, 5, grain_of(problem), hot=0.2, cold=0.05)))
    build_on_earlier(best, moves)
    check_cuts(best)
    if not run.stopped:
        best.prove(best.engine.price({}, budget=20)[0])
    return best


def build_on_earlier(best: Incumbent, moves: int) -> None:
    """Offer the installed plan's routes, with the further units added to them."""
    problem = best.problem
    if problem.earlier and not best.run.stopped:
        schedule = Schedule(moves, 5, grain_of(problem), hot=0.05, cold=0.02)
        best.offer(best.engine.round(schedule, ((route, route.units) for route in problem.earlier)))


def check_cuts(best: Incumbent) -> None:
    """Where a plan breaks link limits, a cut may prove at once that every plan does."""
    is_in_doubt = not best.feasible and "link-limits" in best.problem.features
    if is_in_doubt and (error := too_small_cut(best.problem)):
        raise error
