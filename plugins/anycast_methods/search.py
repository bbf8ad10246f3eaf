"""Local search: units are taken off their route and put back at the least true marginal cost."""

from __future__ import annotations

from anycast_methods.incumbent import Incumbent
from anycast_methods.kernel.engine import Engine, Schedule
from anycast_protect.plugin import FEATURES, Method, Problem, Run, Solution

_CHUNKS_PER_DEMAND = 16
"""Large demands move in chunks, so the work does not grow with the number of units."""
_MOST_MOVES = 300_000


def _grain(problem: Problem) -> int:
    units = sum(demand.units for demand in problem.demands)
    return max(1, round(units / (_CHUNKS_PER_DEMAND * len(problem.demands))))


def first_plan(problem: Problem, run: Run) -> tuple[Engine, Incumbent]:
    """A greedy plan, briefly improved, and the bound that the working paths alone give."""
    run.stage = "first plan"
    engine, best = Engine(problem, run), Incumbent(problem, run)
    moves = min(20 * len(problem.demands), 5_000)
    best.offer(engine.search(Schedule(moves, 5, _grain(problem), hot=0.2, cold=0.05)))
    if not run.stopped:
        best.prove(engine.price({}, budget=20)[0])
    return engine, best


class Search(Method):
    description = "Fast local search by true marginal cost; its bound counts working paths only"
    features = frozenset(FEATURES)

    def solve(self, problem: Problem, run: Run) -> Solution:
        run.stage = "local search"
        engine, best, grain = Engine(problem, run), Incumbent(problem, run), _grain(problem)
        chunks = sum(-(-demand.units // grain) for demand in problem.demands)
        moves = min(max(25 * chunks, 1_000), _MOST_MOVES)
        hot = 0.7 if moves > 20 * chunks else 0.2  # with few moves a hot start is never made good
        best.offer(engine.search(Schedule(moves, 10, grain, hot, cold=0.08)))
        if not best.feasible:
            _fit_limits(engine, best, moves)
        if not run.stopped:
            best.prove(engine.price({}, budget=20)[0])
        return best.conclude("finished")


def _fit_limits(engine: Engine, best: Incumbent, moves: int) -> None:
    """Where server limits are too tight for single moves, let prices share out the room."""
    engine.start_relaxation(best.plan.routes)
    for _ in range(6):
        if best.feasible or best.run.stopped:
            break
        best.prove(max(engine.relax(sweeps=10, budget=100).bound for _ in range(30)))
        best.offer(engine.round(Schedule(moves)))
