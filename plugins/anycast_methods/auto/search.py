"""Local search: units are taken off their route and put back at the least true marginal cost."""

from __future__ import annotations

from anycast_methods.auto.closing import close_gap
from anycast_methods.auto.incumbent import Incumbent
from anycast_methods.kernel.engine import Schedule
from anycast_protect.plugin import FEATURES, Method, Problem, Run, Solution

_CHUNKS_PER_DEMAND = 16
"""Large demands move in chunks, so the work does not grow with the number of units."""
_MOST_MOVES = 300_000


def _grain(problem: Problem) -> int:
    units = sum(demand.units for demand in problem.demands)
    return max(1, round(units / (_CHUNKS_PER_DEMAND * len(problem.demands))))


def first_plan(problem: Problem, run: Run) -> Incumbent:
    """A greedy plan, briefly improved, and the bound that the working paths alone give."""
    run.stage = "first plan"
    best = Incumbent(problem, run)
    moves = min(20 * len(problem.demands), 5_000)
    best.offer(best.engine.search(Schedule(moves, 5, _grain(problem), hot=0.2, cold=0.05)))
    if not run.stopped:
        best.prove(best.engine.price({}, budget=20)[0])
    return best


class Search(Method):
    description = "Fast local search by true marginal cost; its bound counts working paths only"
    features = frozenset(FEATURES)

    def solve(self, problem: Problem, run: Run) -> Solution:
        run.stage = "local search"
        best, grain = Incumbent(problem, run), _grain(problem)
        chunks = sum(-(-demand.units // grain) for demand in problem.demands)
        # Backups that cannot relocate are longer and share more, so they take longer to settle.
        per_chunk = 25 if problem.scheme == "spr-a" else 50
        moves = min(max(per_chunk * chunks, 1_000), _MOST_MOVES)
        hot = 0.7 if moves > 20 * chunks else 0.2  # with few moves a hot start is never made good
        best.offer(best.engine.search(Schedule(moves, 10, grain, hot, cold=0.08)))
        if not best.feasible and not run.stopped:
            _fit_limits(best, moves)
        if not run.stopped:
            best.prove(best.engine.price({}, budget=20)[0])
        return best.conclude("finished")


def _fit_limits(best: Incumbent, moves: int) -> None:
    """Where server limits are too tight for single moves, let prices share out the room, and as
    a last resort an integer program."""
    best.engine.start_relaxation(best.plan.routes)
    for _ in range(4):
        best.prove(max(best.engine.relax(sweeps=10, budget=100).bound for _ in range(30)))
        best.offer(best.engine.round(Schedule(moves)))
        if best.feasible or best.run.stopped:
            return
    close_gap(best, most_routes=1_000, nodes=100, promising=best.engine.columns(0.01))
