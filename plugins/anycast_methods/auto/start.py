"""The plan and the bound that every method on the kernel starts from."""

from __future__ import annotations

from collections.abc import Iterable

from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.auto.tuning import Tuning
from anycast_methods.costs.tariffs import has_steps
from anycast_methods.kernel.engine import Schedule
from anycast_protect.plugin import AnyRoute, Problem, Run, too_small_cut

_CHUNKS_PER_DEMAND = 16
"""Large demands move in chunks, so the work does not grow with the number of units."""
_MOVES_PER_DEMAND, _MOST_MOVES = 20, 5_000
"""For a first plan. More make it better, and later."""
_SHARE_OF_TIME = 0.05
"""Of a limit, after which those moves end. The relaxation gains more from the time."""
_SEARCH_MOVES = 1_000, 300_000
"""The fewest and the most for the method `search`."""
_SEARCH_MOVES_PER_CHUNK = {True: 25, False: 50}
"""By whether backups may relocate. Others are longer and share more, so they take longer."""
_FITTING_PATIENCE = 300
"""Moves without progress, in a first try at keeping the limits."""


def chunk_of(problem: Problem) -> int:
    units = sum(demand.units for demand in problem.demands)
    return max(1, round(units / (_CHUNKS_PER_DEMAND * len(problem.demands))))


def first_plan(
    problem: Problem,
    run: Run,
    tuning: Tuning | None = None,
    is_final: bool = False,
    start: Iterable[AnyRoute] = (),
) -> Incumbent:
    """The start completed greedily and annealed, briefly unless it `is_final`, and the working
    paths' bound."""
    run.stage = "local search" if is_final else "first plan"
    best = Incumbent(problem, run, tuning)
    schedule = _search_schedule(problem) if is_final else _brief_schedule(problem)
    if has_steps(problem):
        schedule = Schedule()
    elif not is_final:
        schedule = schedule._replace(seconds=_SHARE_OF_TIME * run.seconds_left)
    best.offer(best.engine.anneal(start, schedule))
    if problem.earlier and not run.stopped:
        best.offer(best.engine.anneal(problem.earlier, schedule._replace(hot=0.05, cold=0.02)))
    if not best.feasible:
        best.offer(best.engine.fit(best.plan, patience=_FITTING_PATIENCE))
    if (
        not best.feasible
        and "link-limits" in problem.features
        and (error := too_small_cut(problem))
    ):
        raise error
    best.prove(0 if has_steps(problem) else best.engine.working_bound())
    return best


def _brief_schedule(problem: Problem) -> Schedule:
    moves = min(_MOVES_PER_DEMAND * len(problem.demands), _MOST_MOVES)
    return Schedule(moves, search_every=5, chunk=chunk_of(problem), hot=0.2, cold=0.05)


def _search_schedule(problem: Problem) -> Schedule:
    chunk, (fewest, most) = chunk_of(problem), _SEARCH_MOVES
    chunks = sum(-(-demand.units // chunk) for demand in problem.demands)
    moves = min(max(_SEARCH_MOVES_PER_CHUNK[problem.scheme == "spr-a"] * chunks, fewest), most)
    hot = 0.7 if moves > 20 * chunks else 0.2  # with few moves a hot start is never made good
    return Schedule(moves, search_every=10, chunk=chunk, hot=hot, cold=0.08)
